"""Small made-up files, each with a fault that a real one had."""

import io
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from xlcurves.cli import main

CASES = Path(__file__).with_name("cases")
DAY_END = '--set trade_date=2025-03-14 --set "column.clean_price=DAY END"'
ON_FLAT = "--curve flat5.csv --date 2025-03-14"


@pytest.fixture(autouse=True)
def _among_the_cases(monkeypatch):
    monkeypatch.chdir(CASES)


def run(command):
    return CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)


def printed(command, output):
    done = run(f"{command} --print {output}")
    assert done.exit_code < 2, done.stderr
    return pd.read_csv(io.StringIO(done.stdout))


@pytest.mark.parametrize(("name", "evidence"), [("01-dirty-precio", "sink"), ("01b-dirty-precio-ytm", "own yields")])
def test_prices_with_their_interest_are_found_out(name, evidence):
    np.testing.assert_allclose(printed(f"curve {name}.csv", "trades")["effective_yield"], 0.1, atol=1e-6)
    assert evidence in printed(f"curve {name}.csv", "notes").set_index("code")["message"]["prices_are_dirty"]
    assert printed(f"curve {name}.csv --set price_type=clean", "trades")["effective_yield"].max() < 0.096


def test_frequencies_in_months_and_lists_of_repayments():
    values = printed(f"value 02-frequency-in-months.csv {ON_FLAT}", "values")
    np.testing.assert_allclose(values["clean_price"], [114.92, 108.87, 117.41], atol=0.005)
    np.testing.assert_allclose(values["accrued"], [2.08, 1.87, 2.54], atol=0.005)


def test_a_curve_in_percent_near_zero():
    values = printed("value holding.csv --curve 05-curve-in-percent.csv --date 2025-03-14", "values")
    assert values["clean_price"][0] == pytest.approx(119.15, abs=0.005)


def test_bare_yields_on_business_days_are_effective():
    trades = printed("curve 07-bus252-yields.csv --set day_count=bus/252", "trades")
    assert trades["effective_yield"].between(0.138, 0.141).all()
    assert "day_count = bus/252" in run("curve 07-bus252-yields.csv --print status").stderr


def test_bills_at_a_discount():
    for named in ("", '--set "column.yield=Discount Rate"'):
        yields = printed(f"curve 13-bills.csv {named}", "trades")["effective_yield"]
        np.testing.assert_allclose([yields.min(), yields.max()], [0.05237, 0.05340], atol=5e-6)


@pytest.mark.parametrize(
    ("name", "tenor", "zero"),
    [
        ("09-par-across.csv", 10, 2 * np.log(1.03)),
        ("16a-years-across.xlsx", 1, 0.0405),
        ("16b-series-key.csv", 10, 0.027),
        ("16c-dates-as-tenors.csv", 5, 0.03),
        ("16d-discount-factors.csv", 2, 0.05),
        ("16e-countries-across.xlsx --set column.zero=Yland", 2, np.log(1.032)),
        ("16f-tenor-in-words.xlsx", 10, 0.048),
        ("16g-business-days.csv", 5, np.log(1.125)),
    ],
)
def test_a_published_curve_serves_each_job(name, tenor, zero):
    fitted = printed(f"curve {name} --set model=bootstrap", "curves")
    np.testing.assert_allclose(fitted["zero"][fitted["tenor"] == tenor], zero, atol=1e-6)
    assert printed(f"stats {name} --set tenors={tenor}", "statistics")["latest_rate"][0] == pytest.approx(
        zero, abs=1e-6
    )
    assert (
        printed(f"value holding.csv --date 2025-03-31 --curve {name}", "values")["clean_price"].between(35, 100).all()
    )
    assert printed(f"spread 14-one-defaulted.csv --risk-free {name}", "status")["fitted"].all()


@pytest.mark.parametrize(
    ("command", "used"),
    [
        ("08-one-id-many-maturities.csv", 8),
        ("10-tenor-in-days.csv", 11),
        ("14-one-defaulted.csv", 12),
        (f"17-two-sheets.xlsx {DAY_END}", 13),
        (
            f'17-two-sheets.xlsx {DAY_END} --set "sheet=listed note"',
            9,
        ),
        ("17b-parametros.xlsx", 6),
        ("21-terms-in-name.csv --set trade_date=2025-03-14 --set model=bootstrap", 4),
        ("22-side-by-side.csv --set model=bootstrap", 6),
    ],
)
def test_every_sound_row_counts(command, used):
    assert printed(f"curve {command}", "trades")["used"].sum() == used


def test_a_defaulted_bond_is_named():
    assert "ZDEF (distress_bp)" in printed("curve 14-one-defaulted.csv", "status")["message"][0]


def test_a_quoted_footer():
    assert printed(f"value 15-footer-quote.csv {ON_FLAT}", "values")["fair_value"].notna().sum() == 2


def test_malaysian_words():
    trades = printed("fit 18-words.csv", "trades")
    assert trades["rating"].tolist() == ["AA", "AAA", "AA", "AA"]
    np.testing.assert_allclose(trades["nominal_yield"], 0.045, atol=1e-4)


def test_a_high_yield_like_its_peers_raises_no_alarm():
    assert "Warning" not in run("curve 19-high-yield-market.csv 19-events.csv --print status").stderr


def test_a_sheet_that_is_not_there_is_refused():
    done = run("curve 17b-parametros.xlsx --set sheet=Dat --print status")
    assert (done.exit_code, "Did you mean Data?" in done.stderr) == (2, True)


def test_a_refusal_names_its_cause_and_points_to_inspect():
    assert "holds a curve's tenors and rates" in run("fit 09-par-across.csv --print status").stderr
    assert "xlcurves inspect" in run("curve 17-two-sheets.xlsx --print status").stderr


def test_inspect_gives_the_settings_that_mend_a_file():
    assert '--set "column.clean_price=DAY END"' in run("inspect 17-two-sheets.xlsx").stdout
    shown = run('inspect 17-two-sheets.xlsx --set "column.clean_price=DAY END"').stdout
    for words in ("LISTED NOTE and LISTED BOND", "per 100 of face", "coupon = 0.04", '--set "trade_date=yyyy-mm-dd"'):
        assert words in shown


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir()))
def test_inspect_shows_any_file(name):
    done = run(f"inspect {name}")
    assert (done.exit_code, "header row" in done.stdout) == (0, True)
