import pytest

from xlcurves.names.notches import notch_of


@pytest.mark.parametrize(
    ("text", "notch"),
    [
        ("A+", 1),
        ("AA", 0),
        ("pyA-", -1),
        ("Baa1", 1),
        ("Baa3", -1),
        ("AA-/A+", 1),
        ("A+/A-", -1),
        ("AA (AA+)", 0),
        ("A *-", 0),
    ],
)
def test_notches(text, notch):
    assert notch_of(text) == notch
