import datetime as dt
import math

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from tests.made_up import cells, column
from xlcurves.udfs import CURVE_DISCOUNT, CURVE_ERRORS, CURVE_FORWARD, CURVE_ZERO, NSS_ZERO, PAR_YIELD

NSS = [[0.08, -0.03, 0.02, -0.01, 1.5, 6.0]]
TABLE = [["tenor", "zero"], [1, 0.04], [2, 0.05], [5, 0.055]]
YEARS = [[year] for year in range(1, 31)]


def last_error():
    return CURVE_ERRORS()[1][2]


def fed_parameters(row, scale=100):
    return [[*(row[f"BETA{number}"] / scale for number in range(4)), row["TAU1"], row["TAU2"]]]


def published(row, series):
    return [row[f"{series}{year:02}"] / 100 for year in range(1, 31)]


def test_the_federal_reserves_zero_yields(reference_data):
    rows = pd.read_csv(reference_data / "fed_svensson/params_zero_yields.csv").to_dict("records")
    for row in rows[::4]:
        np.testing.assert_allclose(
            column(NSS_ZERO(YEARS, fed_parameters(row))), published(row, "SVENY"), atol=1e-6, rtol=0
        )
    for row in rows[::12]:  # in percent, as they are published
        assert NSS_ZERO(5, fed_parameters(row, scale=1)) == pytest.approx(row["SVENY05"] / 100, abs=1e-6)


def test_the_federal_reserves_par_yields_and_forward_rates(reference_data):
    row = pd.read_csv(reference_data / "fed_svensson/full_row_2024-01-02.csv").iloc[0]
    curve = fed_parameters(row)
    np.testing.assert_allclose(column(PAR_YIELD(YEARS, curve, 2)), published(row, "SVENPY"), atol=1e-6, rtol=0)
    np.testing.assert_allclose(column(CURVE_FORWARD(YEARS, YEARS, curve)), published(row, "SVENF"), atol=1e-6, rtol=0)


def test_extreme_real_parameters_are_accepted(reference_data):
    parameters = pd.read_csv(reference_data / "bundesbank_svensson/params.csv").iloc[:, 1:] / [100, 100, 100, 100, 1, 1]
    extremes = {at for _, own in parameters.items() for at in (*own.nsmallest(5).index, *own.nlargest(5).index)}
    for row in parameters.loc[sorted(extremes)].to_numpy().tolist():
        assert -0.02 < NSS_ZERO(5, [row]) < 0.08


def test_tenor_zero_and_nelson_siegel():
    assert NSS_ZERO(0, NSS) == pytest.approx(0.05)
    assert NSS_ZERO(2, [0.08, -0.03, 0.02, 2]) == pytest.approx(0.08 - 0.01 * (1 - 1 / math.e) - 0.02 / math.e)


def test_compounding_and_tenors_as_text():
    flat = [[0.1033, 0, 0, 1]]
    assert column(NSS_ZERO(["6M", "5y", 5], flat, 4)) == pytest.approx([0.1046] * 3, abs=5e-5)
    assert CURVE_ZERO("18M", TABLE) == CURVE_ZERO(1.5, TABLE, "continuous")


def test_a_table_is_read_as_quantlib_reads_log_linear_discounts():
    today = ql.Date(1, 1, 2021)
    dates = [today, *(today + 365 * tenor for tenor, _ in TABLE[1:])]
    peer = ql.DiscountCurve(dates, [1, *(math.exp(-t * zero) for t, zero in TABLE[1:])], ql.Actual365Fixed())
    for tenor in (0.3, 1, 1.7, 4.99):
        assert CURVE_DISCOUNT(tenor, TABLE) == pytest.approx(peer.discount(tenor), abs=1e-14)
        assert CURVE_FORWARD(0.2, tenor, TABLE, 2) == pytest.approx(
            peer.forwardRate(0.2, tenor, ql.Compounded, 2).rate()
        )
    assert CURVE_ZERO(30, TABLE) == pytest.approx(0.055)


@given(st.floats(0.05, 30), st.sampled_from([1, 2, 4, 12]), st.floats(-0.01, 0.4), st.floats(-0.05, 0.05))
def test_a_par_bond_prices_at_100(tenor, frequency, level, slope):
    curve = [[level, slope, 0.01, -0.01, 2, 5]]
    times = [time for k in range(400) if (time := tenor - k / frequency) > 1e-9]
    discounts = np.ravel(CURVE_DISCOUNT(times, curve))
    coupons = 100 * PAR_YIELD(tenor, curve, frequency) * np.minimum(times, 1 / frequency)
    assert coupons @ discounts + 100 * discounts[0] == pytest.approx(100, abs=1e-6)


def test_a_bad_cell_spoils_only_its_own_answer():
    assert CURVE_ZERO([[1, "soon", -1, 2]], TABLE) == [[0.04, "#VALUE!", "#NUM!", 0.05]]


def test_which_picks_one_curve_of_a_fit(example_fit):
    table, five = (
        cells(example_fit.curves),
        example_fit.curves.query("tenor == 5").set_index(["period", "currency", "rating"]),
    )
    assert PAR_YIELD(5, table, None, "PYG AA") == five["par"]["2023-04", "PYG", "AA"]
    assert CURVE_ZERO(5, table, None, "aa- usd 2023-02") == pytest.approx(five["zero"]["2023-02", "USD", "AA"])
    assert PAR_YIELD(5, table, 1, "PYG AA") > PAR_YIELD(5, table, 4, "PYG AA")
    assert CURVE_ZERO(5, table, None, "AA") == "#VALUE!"
    assert "currency PYG, USD" in last_error()
    assert CURVE_ZERO(5, table, None, "EUR AA") == "#N/A"


def test_a_period_that_a_spreadsheet_turned_into_a_date(example_fit):
    table = cells(example_fit.curves.query("currency == 'PYG' and rating == 'A'"))
    assert CURVE_ZERO(5, table, None, dt.datetime(2023, 2, 1)) == CURVE_ZERO(5, table, None, "2023-02")


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ([["tenor", "zero"], [1, 0.04], [2, 0.05], [3, 0.05], [4, 0.05], [5, 5.0]], "divide the zero column by 100"),
        ([["tenor", "zero"], [1, 0.04], [1, 0.05]], "rows 2 and 3 give two zero rates"),
        ([["tenor", "zero"], [1, 0.04], [2, "#REF!"]], "row 3"),
        ([["tenor", "par"], [1, 0.04], [2, 0.05]], "FIT_CURVE turns par yields into a curve"),
        ([[0.08, -0.03, 0.02, -0.01, -1.5, 6.0]], "decay l1 must be above zero"),
        ([[0.08, -0.03, 0.02, 1.5, None, None]], "six NSS parameters"),
        (None, "is empty"),
    ],
)
def test_a_bad_curve_says_what_is_wrong(curve, message):
    assert CURVE_ZERO(1, curve).startswith("#")
    assert message in last_error()


@pytest.mark.parametrize("days", [("28/03/2025", "02/04/2025"), ("03/28/2025", "04/02/2025")])
def test_one_date_of_a_curves_history_settles_the_order_of_the_others(days):
    history = [["date", "tenor", "zero"], [days[0], 1, 0.05], [days[1], 1, 0.06]]
    assert [CURVE_ZERO(1, history, None, which) for which in (None, "2025-03-28", "2025-04-02")] == [0.06, 0.05, 0.06]
    assert CURVE_ZERO(1, history[::2]) == "#VALUE!"
