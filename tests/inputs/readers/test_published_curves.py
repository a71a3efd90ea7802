"""Curves laid out as publishers do. Every figure is made up."""

import datetime as dt
import math

import numpy as np
import pytest
import QuantLib as ql

from tests.markets import reading, rows, save_xlsx, sheet
from xlcurves import InputError, fit_curve
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.udfs import CURVE_DISCOUNT, CURVE_ERRORS, CURVE_INSPECT, CURVE_ZERO

DAY = dt.date(2025, 3, 14)
# Each has 4% at 2 years on its latest date, compounded continuously unless it says otherwise.
LAYOUTS = {
    "a title, and dashes": "Spot rates (Unit: %)|||\nDate|1Y|2Y|40Y\n2025/3/13|3.1|3.9|-\n"
    "2025/3/14|3.2|4|4.5\nNote: made up|||",
    "hundredths of a year": "Date|ZC025YR|ZC100YR|ZC200YR|ZC3000YR\n2025-03-14|0.03|0.035|0.04|0.045",
    "codes": "Date|SVENF01|SVENF02|SVENF03|SVENY01|SVENY02|SVENY03\n2025-03-14|5|6|7|3|4|5",
    "bare years with commas": "Zero curve||||\nDate|0,25|0,5|2|10\n14.03.2025|3,1|3,3|4,0|4,4",
    "months": "Zero rates|||\nMonths|6|24|60\n2025-03-14|3|4|5",
    "one row": "|1Y|2Y|5Y\nSpot|3|4|5",
    "dates across": "Tenor|2025-03-13|2025-03-14\n1Y|3|3.1\n2Y|3.9|4\n5Y|4.4|4.5",
    "months down": "Zero rates|||\nPeriod|1 year|2 years|5 years\n2025-01|3|3.5|4\n2025-02|3|4|5",
    "particulars under the header": "Series|Spot 1-year|Spot 2-year|Spot 5-year\nUnit|Percent|Percent|Percent\n"
    "Multiplier|1|1|1\n2025-03-13|ND|ND|ND\n2025-03-14|3|4|5",
    "keys of several kinds": "KEY|FREQ|TIME_PERIOD|OBS_VALUE|DECIMALS\n"
    + "\n".join(
        f"YC.B.U2.4F.{key}|B|2025-03-{day}|{value}|6"
        for key, value in {
            "BETA0": 1,
            "IF_1Y": 7,
            "IF_2Y": 8,
            "PY_1Y": 5,
            "PY_2Y": 6,
            "SR_1Y": 3,
            "SR_2Y": 4,
            "SR_2Y6M": 5,
        }.items()
        for day in (13, 14)
    ),
    "a header's days": "Tenor (days)|Zero\n90|3\n730|4\n1825|5",
    "a header's months": "Plazo (meses)|Tasa cero\n6|3\n24|4\n60|5",
    "maturity dates": "Date|Maturity|Zero rate\n"
    "2025-03-14|2026-03-14|3\n2025-03-14|2027-03-14|4\n2025-03-14|2030-03-14|5",
    "factors per 100": f"Years|Discount factor\n0|100\n1|97\n2|{100 * math.exp(-0.08)}",
    "factors that show the compounding": "Tenor|Spot|DF\n"
    + "\n".join(f"{years}Y|{100 * math.expm1(0.04)}|{math.exp(-0.04 * years)}" for years in (1, 2, 5)),
    "a stated compounding": f"Tenor|Zero (annual)\n1|3\n2|{100 * math.expm1(0.04)}",
    "basis points": "Tenor|Zero (bp)\n1|300\n2|400",
    "dates last, and a note": "Discount|Note|Date\n1|x|14/03/2025\n0.97|y|14/03/2026\n"
    f"{math.exp(-0.08)}|z|14/03/2027\n0.8|z|14/03/2030",
    "each history with its own dates": "Spot 1Y||Spot 2Y||Spot 5Y|\n2025-03-13|3|2025-03-14|4|2025-03-14|5\n"
    "2025-03-14|3|2025-03-12|3.5|2025-03-13|5",
    "parameters with a holiday": "Date|BETA0|BETA1|BETA2|BETA3|TAU1|TAU2\n"
    "2025-03-13|4|0|0|0|1|-999.99\n2025-03-14|NA|NA|NA|NA|NA|NA",
    "parameters by key": "KEY|TIME_PERIOD|OBS_VALUE\n"
    + "\n".join(
        f"YC.{key}|2025-03-14|{value}" for key, value in {"BETA0": 4, "BETA1": 0, "BETA2": 0, "TAU1": 2}.items()
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_works_in_a_cell_and_in_a_fit(name):
    assert CURVE_ZERO(2, rows(LAYOUTS[name])) == pytest.approx(0.04, abs=1e-9)
    fitted = fit_curve(rows(LAYOUTS[name]), model="bootstrap").curves
    assert CURVE_ZERO(2, [list(fitted), *fitted.to_numpy().tolist()]) == pytest.approx(0.04, abs=1e-7)


def test_par_yields_are_bootstrapped_as_quantlib_does():
    today, par = ql.Date(15, 1, 2021), {1: 3.0, 2: 3.6, 5: 4.4, 10: 4.1}
    ql.Settings.instance().evaluationDate = today
    days = ql.SimpleDayCounter()
    helpers = [
        ql.FixedRateBondHelper(
            ql.QuoteHandle(ql.SimpleQuote(100)),
            0,
            100,
            ql.MakeSchedule(today, today + ql.Period(years, ql.Years), ql.Period(ql.Semiannual)),
            [rate / 100],
            days,
            ql.Unadjusted,
        )
        for years, rate in par.items()
    ]
    peer = ql.PiecewiseLogLinearDiscount(today, helpers, days)
    table = [["tenor", "par (semiannual)"], *par.items()]
    for tenor in (0.5, 1, 3.5, 10):
        assert CURVE_DISCOUNT(tenor, table) == pytest.approx(peer.discount(tenor), abs=1e-10)


@pytest.mark.parametrize("header", ["Country", "Curve name"])
def test_countries_are_curves_of_their_own(header):
    down = f"{header}|Tenor|Zero\n" + "\n".join(
        f"{name}|{t}|{z}" for name, z in (("Zed", 4), ("Wye", 6)) for t in (1, 5)
    )
    for table in (down, "Spot|1Y|2Y|5Y\nZed|4|4|4\nWye|6|6|6", "Tenor|Zed|Wye\n1|4|6\n2|4|6\n5|4|6"):
        assert CURVE_ZERO(2, rows(table), None, "Wye") == pytest.approx(0.06)
        assert CURVE_ZERO(2, rows(table)) == "#VALUE!"
        by_name = fit_curve(rows(table), model="bootstrap").curves.groupby("issuer")["zero"].mean()
        assert by_name.to_dict() == pytest.approx({"Zed": 0.04, "Wye": 0.06})


@pytest.mark.parametrize(
    ("table", "advice", "zero"),
    [
        ("Plazo|Tasa\n30|4\n90|4\n360|4\n730|4", "tenor (days)", 0.04),
        ("Date|1Y|2Y|5Y\n2025-03-14|4|4|4", "zero rates or par yields", 0.04),
        ("tenor|par\n1|4\n2|4", "par (semiannual)", 2 * math.log(1.02)),
        ("tenor|zero\n1|0.02\n2|0.05\n10|0.3\n20|0.45", "zero (%)", 0.0005),
    ],
)
def test_what_a_job_guesses_with_a_warning_a_cell_refuses(table, advice, zero):
    assert CURVE_ZERO(2, rows(table)) == "#VALUE!"
    assert advice in CURVE_ERRORS()[1][2]
    curves = read_curves(sheet(table, "Curve"), reading())
    assert advice in " ".join(str(doubt.message) for doubt in curves.doubts)
    assert curves.all[0].curve.zero(np.array([2.0])) == pytest.approx(zero)


def test_two_families_of_series_keys_are_two_curves():
    lines = [
        f"YC.{name}.SR_{years}Y|2025-03-14|{rate}" for name, rate in (("G_N_A", 2), ("G_N_C", 3)) for years in (1, 2, 5)
    ]
    table = sheet("\n".join(["KEY|TIME_PERIOD|OBS_VALUE", *lines]), "Curve")
    assert len(read_curves(table, reading()).all) == 2
    assert read_curves(table, reading(column={"zero": "G_N_C"})).pick().curve.zeros == pytest.approx(0.03)


def test_high_rates_as_decimals_stay_so():
    assert CURVE_ZERO(1, [["tenor", "zero"], [1, 0.42], [5, 0.3]]) == 0.42


def test_the_spot_sheet_is_chosen_and_forward_rates_are_refused(tmp_path):
    def across(rate):
        return [["years:", 1, 2, 5], [DAY, rate, rate, rate]]

    path = save_xlsx(tmp_path / "c.xlsx", forward=across(7), spot=across(4), par=across(5))
    assert read_curves(sheet(path, "Curve"), reading()).all[0].curve.zeros == pytest.approx(0.04)
    with pytest.raises(InputError, match="holds forward rates"):
        read_curves(sheet(save_xlsx(tmp_path / "f.xlsx", forward=across(7)), "Curve"), reading())


def test_a_range_can_be_inspected():
    found = CURVE_INSPECT(rows("Our curve|\nPlazo|Tasa\n30|4\n90|4\n360|4\n730|4"))
    assert ["Sheet", "header row", "2"] in found
    assert ["Setting to paste", "tenor_unit", "days"] in found
    assert CURVE_INSPECT([[1]], None, "prices")[0][0] == "#VALUE!"
