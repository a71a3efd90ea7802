import pytest

from tests.made_up import cells, frame
from xlcurves.fitting.ratings.anchors import search
from xlcurves.udfs import FIT_RATING_CURVES


@pytest.fixture
def ranges(example):
    return cells(example.trades), cells(example.events)


@pytest.fixture
def searched(monkeypatch):
    """How many curves each search has fitted."""
    counts, real = [], search._search
    monkeypatch.setattr(
        search, "_search", lambda objective, *rest: counts.append(len(objective.lower)) or real(objective, *rest)
    )
    return counts


def test_cells_give_what_python_gives(ranges, example_fit):
    assert list(frame(FIT_RATING_CURVES(*ranges))["zero"]) == list(example_fit.curves["zero"])
    wide = frame(FIT_RATING_CURVES(*ranges, None, "Par", "USD 2023-02"))
    assert list(wide["A"]) == list(example_fit.table("curves", "2023-02 USD A")["par"])


def test_outputs_share_one_fit_and_a_new_price_refits_only_what_depends_on_it(ranges, searched):
    trades, events = ranges
    settings = [["name", "value"], ["smoothing", 1.5]]
    curves = FIT_RATING_CURVES(trades, events, settings)
    fitted = sum(searched)
    assert fitted == (len(curves) - 1) / 40
    for output in ("anchors", "status", "zero"):
        FIT_RATING_CURVES([list(row) for row in trades], events, settings, output)
    assert sum(searched) == fitted

    for row in trades[1:]:
        if (row[0].month, row[6], row[7][:3]) == (2, "PYG", "BBB"):
            row[8] -= 0.5
    assert FIT_RATING_CURVES(trades, events, settings) != curves
    assert sum(searched) == fitted + 1


def test_a_failure_has_its_message_beside_it(ranges):
    trades, events = ranges
    assert FIT_RATING_CURVES(trades, events, None, "curvs")[0][1].endswith("Did you mean curves?")
    assert FIT_RATING_CURVES(trades, events, [["min_trade", 3]]) == [
        ["#VALUE!", "Settings row 1: there is no setting called 'min_trade'. Did you mean min_trades?"]
    ]
    assert FIT_RATING_CURVES(trades[:3], events)[0][0] == "#N/A"
    assert FIT_RATING_CURVES(trades[:3], events, None, "status")[0][0] == "period"


def test_text_in_a_cell_is_never_opened_as_a_file(example, tmp_path, ranges):
    example.trades.to_csv(tmp_path / "trades.csv", index=False)
    assert FIT_RATING_CURVES(str(tmp_path / "trades.csv"), ranges[1])[0][0] == "#VALUE!"
