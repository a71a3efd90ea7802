import numpy as np
import pandas as pd
import pytest

import xlcurves
from xlcurves import InputError, curve_stats
from xlcurves.udfs import CURVE_ZERO

TENORS = [1, 5, 10]
MONTHS = [f"2024-{month:02}" for month in range(1, 13)]
RANDOM = np.random.default_rng(4)
BASE = 0.05 + np.array([0, 0.004, 0.01]) + np.cumsum(RANDOM.normal(0, 1e-3, (12, 3)), axis=0)
WORSE = BASE + np.array([0.01, 0.012, 0.02]) + RANDOM.normal(0, 1e-3, (12, 3))


def table(rates, **labels):
    rows = [
        (month, tenor, rate)
        for month, own in zip(MONTHS, rates, strict=True)
        for tenor, rate in zip(TENORS, own, strict=True)
    ]
    return pd.DataFrame(rows, columns=["period", "tenor", "zero"]).assign(**labels)


CURVES = pd.concat([table(WORSE, rating="A"), table(BASE, rating="AAA")])
STATS = curve_stats(CURVES, reference=table(BASE - 0.003), tenors="1, 5Y, 120M")


def test_moments_match_pandas():
    series, found = pd.Series(WORSE[:, 1]), STATS.table("statistics", "A").iloc[1]
    names = ["latest_rate", "mean_rate", "sd_bp", "volatility_bp", "autocorrelation"]
    expected = [series.iloc[-1], series.mean(), 1e4 * series.std(), 1e4 * series.diff().std(), series.autocorr()]
    assert found[names].tolist() == pytest.approx(expected)


def test_spreads_and_their_slopes():
    spreads, slopes = STATS.table("spreads", "A"), STATS.table("slopes", "A").groupby("over")["slope_bp"]
    gaps = 1e4 * (WORSE - BASE)
    assert spreads["spread_bp"][spreads["over"] == "AAA"].tolist() == pytest.approx(gaps.ravel())
    assert spreads["spread_bp"][spreads["over"] == "reference"].tolist() == pytest.approx(gaps.ravel() + 30)
    assert slopes.get_group("reference").tolist() == pytest.approx(gaps[:, 2] - gaps[:, 0])
    assert slopes.get_group("").tolist() == pytest.approx(1e4 * (WORSE[:, 2] - WORSE[:, 0]))
    assert STATS.table("spread_statistics", "AAA")["mean_bp"].tolist() == pytest.approx([30] * 3)


def test_correlations():
    found = STATS.correlations.set_index(["rating", "other", "tenor"]).sort_index()
    pair = pd.DataFrame([BASE[:, 2], WORSE[:, 2]]).T
    assert found.loc[("AAA", "A", 10), ["levels", "changes"]].tolist() == pytest.approx(
        [pair.corr()[0][1], pair.diff().corr()[0][1]]
    )
    assert found.loc[("AAA", "reference", 1), "levels"] == pytest.approx(1)


@pytest.mark.parametrize(("of", "values"), [("levels", BASE), ("changes", np.diff(BASE, axis=0))])
def test_components_are_the_covariances_eigenvectors(of, values):
    found = STATS.table("components", "AAA").query("of == @of")
    variances, vectors = np.linalg.eigh(np.cov(values.T))
    assert found["variance_share"].tolist() == pytest.approx(variances[::-1] / variances.sum())
    assert found.filter(like="loading").to_numpy() == pytest.approx((vectors * np.sign(vectors[-1])).T[::-1])


def test_no_change_is_taken_across_a_gap_and_no_rate_past_the_end():
    gapped = CURVES[(CURVES["rating"] == "AAA") | (CURVES["period"] != "2024-06")]
    found = curve_stats(gapped, tenors="1, 20").table("statistics", "A")
    assert found[["tenor", "periods"]].to_numpy().tolist() == [[1, 11]]
    assert found["volatility_bp"][0] == pytest.approx(1e4 * np.delete(np.diff(WORSE[:, 0]), [4, 5]).std(ddof=1))


def test_a_policy_rate_holds_from_its_date():
    series = [["Central bank"], ["Fecha", "Tasa, TPM"], ["2024-05-15", "6,25"], ["2024-02-29", "5,5"]]
    rates = curve_stats(table(BASE), series=series).history["Tasa, TPM"]
    assert rates.fillna(0).tolist() == pytest.approx([0] + [0.055] * 3 + [0.0625] * 8)
    with pytest.raises(InputError, match="Series row 5"):
        curve_stats(table(BASE), series=[*series, ["2024-06-01", "high"]])


def test_a_reference_from_later_is_not_used():
    stats = curve_stats(table(WORSE), table(BASE)[-3:])
    assert set(stats.spreads["period"]) == {"2024-12"}
    assert "11 curves had no reference" in stats.doubts[0]


def flat_on(*periods):
    return [["date", "tenor", "zero"], *([period, 1, (at + 1) / 100] for at, period in enumerate(periods))]


@pytest.mark.parametrize(
    "periods",
    [
        ("30/01/2025", "14/02/2025", "3 March 2025"),
        ("2025-9", "2025-10", "1/2026"),
        ("Nov 2025", "dic 2025", "Abr-2026"),
    ],
)
def test_dates_written_as_text_go_in_order_of_time(periods):
    assert curve_stats(flat_on(*periods)).history["1 year"].tolist() == [0.01, 0.02, 0.03]
    assert CURVE_ZERO(1, flat_on(*periods)) == 0.03


def test_a_period_that_is_no_date_is_never_the_latest():
    curves = flat_on("2025-01-30", "2025-02-27", "2025-02-31")
    stats = curve_stats(curves)
    assert stats.statistics["latest_rate"][0] == CURVE_ZERO(1, curves) == 0.02
    assert "'2025-02-31'" in stats.doubts[0]
    assert "not dates" in curve_stats(flat_on("before", "after")).doubts[0]
    with pytest.raises(InputError, match=r"row 2.*day or the month"):
        curve_stats(flat_on("03/02/2025"))


def test_it_follows_a_rating_fit(example_fit):
    stats, curves = curve_stats(example_fit.curves, rate="par"), example_fit.table("curves", "PYG A all")
    assert stats.table("history", "PYG A")["5 years"].tolist() == pytest.approx(
        curves["par"][curves["tenor"] == 5].tolist()
    )
    assert set(stats.table("spreads", "PYG A")["over"]) == {"AA"}


def test_monthly_averages_and_longer_autocorrelations_agree_with_pandas():
    days = pd.bdate_range("2025-01-01", "2025-03-31")
    rates = pd.Series(0.05 + np.random.default_rng(3).normal(0, 0.001, len(days)).cumsum(), days)
    curves = pd.concat(pd.DataFrame({"period": days.strftime("%Y-%m-%d"), "tenor": at, "zero": rates}) for at in (1, 2))
    found = xlcurves.curve_stats(curves)
    assert list(found.averages["1 year"]) == pytest.approx(list(rates.resample("MS").mean()))
    lags = found.statistics.loc[0, ["autocorrelation", "autocorrelation_6", "autocorrelation_12"]]
    assert list(lags) == pytest.approx([rates.autocorr(lag) for lag in (1, 6, 12)])
