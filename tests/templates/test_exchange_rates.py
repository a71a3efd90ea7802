"""The first page says where rates of exchange go, by the codes of what is missing."""

import pytest

from tests.calc import WORKBOOKS

ADVICE = "Type the rates on Exchange rates."


@pytest.mark.slow
def test_a_missing_rate_of_either_date_brings_the_advice(calc):
    with calc.open(WORKBOOKS / "treasury-pricing.xlsx", recalculate=False) as book:

        def advises():
            return any(ADVICE in str(row[0]) for row in book.rows("Overview!A1:A12"))

        row = 1 + [cells[0] for cells in book.rows("'Exchange rates'!")].index("USD")
        closing, opening = (f"'Exchange rates'!{column}{row}" for column in "BC")
        assert not advises()
        book[opening] = ""
        assert advises()
        book[opening], book[closing] = 7180, ""
        assert advises()
