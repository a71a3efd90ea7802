import datetime as dt
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import least_squares

import xlcurves
from tests import plain
from tests.made_up import TODAY
from tests.planted import (
    CURVE,
    LIVES,
    bond_events,
    effective_yield,
    payments,
    priced_on,
    real,
    svensson,
    worst_bp,
    worth,
)
from xlcurves import InputError, fit_curve
from xlcurves.fitting.descent import Problems

EVENTS = bond_events()
EXACT = priced_on(CURVE, EVENTS)
NOISY = priced_on(CURVE, EVENTS, off_bp=[3, -4, 2, 5, -6, 1, -2, 4, -3, 2, -1, 3])
OBJECTIVES = ["yield", "price", "duration", "iterated"]
DESIGN = [svensson(*unit, l1=1, l2=2) for unit in np.eye(4)]


def curve_of(fit):
    return svensson(*fit.parameters.loc[0, ["b0", "b1", "b2", "b3", "l1", "l2"]])


def days_of(*frames):
    return pd.concat([frame.assign(trade_date=TODAY + dt.timedelta(at)) for at, frame in enumerate(frames)])


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(
    "truth",
    [CURVE, svensson(-0.002, -0.005, -0.01, 0.01), svensson(0.45, 0.2, -0.3, 0.1, 4, 0.8)],
    ids=["usual", "negative", "high"],
)
def test_it_recovers_a_planted_curve(truth, objective):
    events = bond_events(LIVES[:9])
    fit = fit_curve(priced_on(truth, events), events, objective=objective)
    assert worst_bp(fit.curves, truth) < 0.2
    assert list(fit.curves["tenor"]) == [quarter / 4 for quarter in range(1, 39)]


@pytest.mark.parametrize("model", ["ns", "olp3", "olp4", "olp5", "olp6"])
@pytest.mark.parametrize("decay", ["free", "grid", 2])
def test_every_model_spans_nelson_siegel(model, decay):
    truth = svensson(0.05, -0.02, 0.015)
    assert worst_bp(fit_curve(priced_on(truth, EVENTS), EVENTS, model=model, decay=decay).curves, truth) < 0.05


@pytest.mark.setting("curve", "objective")
@pytest.mark.parametrize("objective", OBJECTIVES[:3])
def test_no_start_of_a_plain_optimiser_does_better(objective):
    events = bond_events(LIVES[:8])
    bonds, prices = list(payments(events).values()), NOISY["dirty_price"].to_numpy()[:8]
    yields = np.array([effective_yield(*pair) for pair in zip(bonds, prices, strict=True)])
    times = [sum(t * (i + p) / (1 + y) ** t for t, i, p in own) for own, y in zip(bonds, yields, strict=True)]
    weights = np.sqrt(prices / times / (prices / times).sum()) if objective == "duration" else 1

    def errors(at):
        model = [worth(own, svensson(*at[:3], l1=at[3])) for own in bonds]
        if objective == "yield":
            return np.array([effective_yield(*pair) for pair in zip(bonds, model, strict=True)]) - yields
        return weights * (model - prices)

    bounds = [-0.5] * 3 + [0.1], [0.5] * 3 + [30]
    plain = min(2 * least_squares(errors, [0.05, 0, 0, l1], bounds=bounds, max_nfev=60).cost for l1 in (0.4, 2, 9))
    ours = fit_curve(NOISY[:8], events, model="ns", objective=objective).parameters.loc[0]
    assert ours["objective"] == pytest.approx((errors(ours[["b0", "b1", "b2", "l1"]].tolist()) ** 2).sum(), rel=1e-6)
    assert ours["objective"] <= plain * (1 + 1e-6)


@pytest.mark.parametrize("coupon", [5, 25])
def test_iterated_ols_is_a_fixed_point_even_where_repetition_diverges(coupon):
    events = bond_events(coupon=coupon)
    trades = priced_on(CURVE, events, off_bp=[3, -4, 2, 5, -6, 1])
    fit = fit_curve(trades, events, objective="iterated", decay="fixed")
    lives, stripped = [], []
    for (*earlier, (t, interest, principal)), price in zip(
        payments(events).values(), trades["dirty_price"], strict=True
    ):
        lives.append(t)
        stripped.append(-math.log((price - worth(earlier, curve_of(fit))) / (interest + principal)) / t)
    betas = np.linalg.lstsq([[term(t) for term in DESIGN] for t in lives], stripped, rcond=None)[0]
    assert fit.parameters.loc[0, ["b0", "b1", "b2", "b3"]].tolist() == pytest.approx(betas, abs=1e-8)


@pytest.mark.setting("curve", "decay", "second_decay", "decay_max")
def test_the_grid_holds_the_best_of_its_fixed_decays():
    pairs = [(first / 2, second / 2) for first in range(1, 5) for second in range(first + 1, 5)]
    fixed = {
        pair: fit_curve(NOISY, EVENTS, decay=pair[0], second_decay=pair[1]).parameters.loc[0, "objective"]
        for pair in pairs
    }
    best = fit_curve(NOISY, EVENTS, decay="grid", decay_max=2).parameters.loc[0]
    assert (best["l1"], best["l2"]) == min(fixed, key=fixed.get)


def test_the_bootstrap_prices_each_bond_and_uses_both_of_one_maturity():
    assert fit_curve(NOISY, EVENTS, model="bootstrap").trades["error_bp"].abs().max() < 1e-4
    events = bond_events([1, 2, 2, 5], coupon=0)
    fit = fit_curve(priced_on(lambda t: 0.05, events, off_bp=[0, 10, -4]), events, model="bootstrap")
    assert fit.trades["used"].all()
    assert fit.curves.set_index("tenor")["zero"][[1, 2, 5]].tolist() == pytest.approx([0.05, 0.0503, 0.05], abs=1e-6)


def test_diagnostics_and_bands_are_those_of_ordinary_least_squares():
    zeros = np.array([CURVE(t) for t in LIVES]) + 1e-4 * np.array([3, -9, 2, 8, -6, 1, -2, 4, -7, 2, -1, 3])
    fit = fit_curve(pd.DataFrame({"tenor": LIVES, "zero": zeros}), decay="fixed")
    design = np.array([[term(t) for term in DESIGN] for t in LIVES])
    inverse = np.linalg.inv(design.T @ design)
    errors = zeros - design @ inverse @ design.T @ zeros
    squares, found, bands = errors @ errors, fit.parameters.loc[0], fit.diagnostics.set_index("tenor_band")
    assert fit.trades["leverage"].tolist() == pytest.approx(np.diag(design @ inverse @ design.T))
    assert found["condition"] == pytest.approx(np.linalg.cond(design))
    assert [found["aic"], found["bic"]] == pytest.approx(12 * np.log(squares / 12) + 4 * np.array([2, np.log(12)]))
    assert bands.loc["all", "hit_rate"] == np.mean(np.abs(errors) <= 5e-4)
    assert bands["quotes"].tolist() == [12, 3, 3, 2, 1, 3]
    assert bands.loc["2Y to 5Y", "mae_bp"] == pytest.approx(1e4 * np.abs(errors[3:6]).mean(), rel=1e-5)
    at_five, row = np.array([term(5) for term in DESIGN]), fit.curves.set_index("tenor").loc[5]
    half = stats.t.ppf(0.95, 8) * np.sqrt(squares / 8 * at_five @ inverse @ at_five)
    assert row["high"] - row["zero"] == pytest.approx(half, rel=1e-3)


def test_five_yields_give_a_sane_curve_and_a_note():
    fit = fit_curve([["tenor", "zero"], [1, 0.39], [2, 0.61], [5, 1.66], [10, 2.58], [25, 3.32]])
    assert fit.parameters[["b0", "b1", "b2", "b3"]].abs().max(axis=None) < 0.1
    assert fit.curves["zero"].between(0.003, 0.034).all()
    assert fit.trades["error_bp"].abs().max() < 3
    assert "too few for nss" in fit.notes["message"].iloc[-1] == fit.status.loc[0, "message"]


def test_negative_rates():
    zeros = [-0.568, -0.609, -0.617, -0.602, -0.573, -0.363, -0.184, -0.067, 0.056]
    table = pd.DataFrame({"tenor": [1, 2, 3, 4, 5, 10, 15, 20, 30], "zero": zeros})
    fit = fit_curve(table)
    assert fit.curves.set_index("tenor")["zero"][table["tenor"]].tolist() == pytest.approx(
        table["zero"] / 100, abs=1e-4
    )
    shorter, longer = sorted(fit.parameters.loc[0, ["l1", "l2"]])
    assert 0.1 <= shorter < longer / 1.09
    assert fit_curve(table[::-1]).curves.equals(fit.curves)


@pytest.mark.setting("curve", "yield_kind", "par_frequency")
@pytest.mark.parametrize("truth", [CURVE, svensson(0.002, -0.009, -0.005)])
def test_par_yields_give_the_zero_curve_behind_them(truth):
    def par(years):
        discounts = [math.exp(-truth(half / 2) * half / 2) for half in range(1, int(2 * years) + 1)]
        return 2 * (1 - discounts[-1]) / sum(discounts)

    table = [["Tenor", "Yield"], *([years, par(years)] for years in (0.5, 1, 2, 3, 5, 7, 10, 20, 30))]
    fit = fit_curve(table, yield_kind="par", par_frequency=2)
    assert worst_bp(fit.curves, truth) < 0.1
    assert fit.curves.set_index("tenor")["par"][10] == pytest.approx(par(10), abs=1e-6)


@pytest.mark.parametrize("kind", ["zero", "par"])
def test_a_date_among_others_gets_the_very_curve_that_it_gets_alone(kind):
    noise = np.random.default_rng(1).normal(0, 0.03, (4, len(LIVES)))
    table = pd.DataFrame(
        {"date": f"2025-03-0{3 + day}", "tenor": life, kind: 100 * CURVE(life) + day + noise[day, at]}
        for day in range(4)
        for at, life in enumerate(LIVES)
    ).iloc[1:]  # the first date has tenors of its own
    alone = pd.concat(fit_curve(own).curves for _, own in table.groupby("date"))
    assert alone["period"].nunique() == 4
    assert fit_curve(table).curves["zero"].tolist() == alone["zero"].tolist()


def test_yields_may_have_tenors_across_or_no_header():
    tenors = {"3M": 0.25, "1 Yr": 1, "2Y": 2, "3Y": 3, "5Y": 5, "7Y": 7, "10Y": 10, "20Y": 20}
    rates = [100 * CURVE(t) for t in tenors.values()]
    wide = fit_curve([["Yields"], ["Date", *tenors], ["2025-03-03", *rates], ["2025-03-04", "N/A", "x", *rates[2:]]])
    assert worst_bp(wide.table("curves", "2025-03-03"), CURVE) < 0.1
    assert wide.trades["row"].tolist() == [3] * 8 + [4] * 7
    assert wide.trades["reason"][8] == "Trades row 4: yield is 'x', but must be a number"
    assert worst_bp(fit_curve(list(zip(tenors, rates, strict=True))).curves, CURVE) < 0.1


@pytest.mark.parametrize("header", ["zero", "yield"])
def test_very_high_rates_are_decimals_with_a_warning(header):
    truth = svensson(0.35, 0.15, -0.1)
    table = pd.DataFrame({"tenor": LIVES, header: map(truth, LIVES)})
    fit = fit_curve(table)
    assert worst_bp(fit.curves, truth) < 0.1
    assert "set yield_unit" in fit.doubts[0] == fit.notes["message"][0]
    assert "Input" in set(fit.warnings["topic"])
    assert worst_bp(fit_curve(table, yield_unit="percent").curves, lambda t: truth(t) / 100) < 0.1


def test_tenors_that_look_like_months_are_doubted():
    fit = fit_curve([[months, 0.05] for months in (1, 3, 6, 12, 60, 120)])
    assert "taken in months" in fit.doubts[0]
    assert fit.trades["tenor"].max() == 10


def test_a_table_of_tenors_is_asked_for_its_yields():
    with pytest.raises(InputError, match=r"column\.yield"):
        fit_curve([["date", "tenor", "Level"], ["2025-03-03", 1, 5]])


def test_sample_rules():
    events = bond_events([0.1, *LIVES, 35])
    trades = priced_on(CURVE, events, market="Secondary", issuer="Ministry of Finance", instrument="Treasury bond")
    trades.loc[3, ["market", "dirty_price"]] = "Repo", 50
    fit = fit_curve(trades, events)
    left_out = fit.trades["reason"][~fit.trades["used"]]
    assert left_out.str.extract(r"\((\w+)\)")[0].to_dict() == {0: "min_life", 3: "exclude_markets", 13: "max_life"}
    assert worst_bp(fit.curves, CURVE) < 0.1


def test_a_quote_is_stale_from_its_fourth_date_until_it_moves():
    frames = [EXACT.assign(dirty_price=EXACT["dirty_price"] + day / 100) for day in range(6)]
    for frame in frames[:5]:
        frame.loc[4, "dirty_price"] = EXACT.loc[4, "dirty_price"]
    trades = fit_curve(days_of(*frames), EVENTS, decay="fixed").trades
    assert trades["used"][trades["isin"] == "B4"].tolist() == [True, True, True, False, False, True]
    assert (~trades["used"]).sum() == 2
    assert fit_curve(days_of(*frames), EVENTS, decay="fixed", stale_after=0).trades["used"].all()


def test_a_busy_bond_counts_once_and_row_order_never():
    busy = pd.concat([NOISY, *[NOISY[3:4]] * 30])
    assert worst_bp(fit_curve(busy, EVENTS).curves, curve_of(fit_curve(NOISY, EVENTS))) < 1e-3
    mixed = pd.concat([NOISY, EXACT]).assign(volume=range(1, 25))
    assert fit_curve(mixed, EVENTS).curves.equals(fit_curve(mixed.sample(frac=1, random_state=1), EVENTS).curves)


def test_one_bad_date_does_not_stop_the_others():
    alike = bond_events([5] * 8, prefix="S")
    absurd = EXACT.assign(dirty_price=[1e-9, *EXACT["dirty_price"][1:] + 0.1])
    trades = days_of(EXACT, NOISY[:6], priced_on(CURVE, alike), absurd)
    fit = fit_curve(trades, pd.concat([EVENTS, alike]), price_per=100, distress_bp=0)
    assert fit.status["fitted"].tolist() == [True, False, False, False]
    for message, words in zip(
        fit.status["message"][1:], ["needs 7, and there are 6", "singular", "wrong price"], strict=True
    ):
        assert words in message
    assert set(fit.curves["period"]) == {str(TODAY)}
    assert fit.trades["used"].sum() == 12


def test_a_descent_that_is_cut_short_is_no_curve(monkeypatch):
    descend = Problems.fit_all
    monkeypatch.setattr(
        Problems,
        "fit_all",
        lambda self, points, steps, tolerance: descend(self, points, steps * (steps < 3), tolerance),
    )
    assert "did not converge" in fit_curve(EXACT, EVENTS).failure


def test_an_outlier_is_named_and_may_be_left_out():
    events = bond_events(np.linspace(0.5, 15, 25))
    trades = priced_on(CURVE, events, off_bp=[0] * 10 + [150])
    assert "B10 (+1" in fit_curve(trades, events).status.loc[0, "message"]
    fit = fit_curve(trades, events, max_error_bp=10)
    assert fit.trades["isin"][~fit.trades["used"]].tolist() == ["B10"]
    assert worst_bp(fit.curves, CURVE) < 0.1


@pytest.mark.setting("curve", "hold_short_end")
def test_the_short_end_is_held_and_flagged():
    events = bond_events(LIVES[3:])
    trades = priced_on(CURVE, events, off_bp=[12, -6])
    held, free = (fit_curve(trades, events, hold_short_end=hold) for hold in (True, False))
    shortest = math.log1p(effective_yield(payments(events)["B0"], trades["dirty_price"][0]))
    edge = shortest + (0.0025 + 0.05 * shortest) * math.sqrt(2.2)  # the manual's margin
    assert held.curves["zero"].head(8).max() == pytest.approx(edge, abs=5e-4)
    assert free.curves["zero"][0] > edge + 0.05
    assert {"Short end", "Extrapolation"} <= set(held.warnings["topic"])
    assert held.curves["tenor"][held.curves["extrapolated"]].max() == 1.75


def test_noise_buys_no_hook_that_dodges_the_hold():
    events, noise = bond_events(np.linspace(2, 20, 19)), np.random.default_rng(1).normal(0, 5, 19)
    fit = fit_curve(priced_on(CURVE, events, off_bp=noise), events)
    assert fit.parameters[["l1", "l2"]].min(axis=None) >= 2
    assert worst_bp(fit.curves, CURVE) < 15


def test_exact_prices_may_show_a_hook_at_the_short_end():
    hooked, events = svensson(0.06, -0.05, 0.09, -0.03, 0.6, 4), bond_events(LIVES[2:])
    fit = fit_curve(priced_on(hooked, events), events)
    assert worst_bp(fit.curves, hooked) < 1
    assert "Short end" not in set(fit.warnings["topic"])


@pytest.mark.setting("curve", "issuers", "group_by")
def test_issuers_are_pooled_chosen_or_parted():
    other = bond_events(prefix="C")
    trades = pd.concat([EXACT.assign(issuer="North Bank"), priced_on(lambda t: CURVE(t) + 0.01, other, issuer="South")])
    events = pd.concat([EVENTS, other])
    assert "One curve serves North Bank and South" in fit_curve(trades, events).status.loc[0, "message"]
    assert worst_bp(fit_curve(trades, events, issuers="north").curves, CURVE) < 0.1
    assert (
        worst_bp(fit_curve(trades, events, group_by="issuer").table("curves", "South"), lambda t: CURVE(t) + 0.01) < 0.1
    )
    with pytest.raises(InputError, match="Did you mean South"):
        fit_curve(trades, events, issuers="Suoth")


def test_bounds_bind_and_say_so():
    fit = fit_curve(EXACT, EVENTS, decay=2, second_decay=7, upper={"b0": 0.05})
    assert fit.parameters.loc[0, "b0"] == pytest.approx(0.05)
    assert "bound of b0" in fit.status.loc[0, "message"]
    with pytest.raises(InputError, match="olp5 has no b0"):
        fit_curve(EXACT, EVENTS, model="olp5", upper={"b0": 0.05})


@pytest.mark.long
def test_it_does_as_well_as_termstrc_on_every_german_day(reference_data):
    trades, events = real(reference_data, "german_daily_2009")
    saved = pd.read_csv(reference_data / "german_daily_2009/reference_fits.csv")
    for theirs, ours in [("ns", "ns"), ("sv", "nss")]:
        objectives = saved[saved["model"] == theirs].set_index("trade_date")["objective"]
        fit = fit_curve(trades[trades["trade_date"].isin(objectives.index)], events, model=ours, objective="duration")
        assert (fit.parameters.set_index("period")["objective"][objectives.index] <= objectives * (1 + 1e-8)).all()
    assert "set settlement_days" in fit.doubts[0]
    assert "Input" in set(fit.warnings["topic"])


@pytest.mark.long
def test_it_recovers_the_feds_curves(reference_data):
    fed = pd.read_csv(reference_data / "fed_svensson/params_zero_yields.csv").set_index("date")
    zeros = fed.filter(like="SVENY").rename(columns=lambda name: int(name[5:]))
    ours = fit_curve(zeros).curves.pivot(index="period", columns="tenor", values="zero")
    assert np.abs(ours[zeros.columns].to_numpy() - zeros.to_numpy() / 100).max() < 0.5e-4


def test_the_real_outliers_of_2008_are_named(reference_data):
    warnings = fit_curve(*real(reference_data, "euro_governments_2008"), group_by="issuer", settlement_days=3).warnings
    assert warnings["issuer"][warnings["topic"] == "Outliers"].tolist() == ["BELGIUM", "SPAIN"]


@pytest.mark.setting("curve", "compare_decays")
def test_the_decays_table_finds_the_decay_that_made_a_history():
    tenors = np.array([0.5, 1, 2, 3, 5, 7, 10, 15, 20])
    days = {"2025-01-02": (0.05, -0.02, 0.03), "2025-01-03": (0.04, 0.01, -0.03)}
    yields = pd.concat(
        pd.DataFrame({"date": day, "tenor": tenors, "zero": plain.zero([*betas, 0, 2.5, 1], tenors)})
        for day, betas in days.items()
    )
    decays = xlcurves.fit_curve(yields, model="ns", compare_decays=True).decays.set_index("decay")
    assert decays[decays["best"]][["dates", "dates_best"]].to_dict("index") == {2.5: {"dates": 2, "dates_best": 2}}
    at_five = xlcurves.fit_curve(yields, model="ns", decay=5)
    assert decays["mean_rmse_bp"][5] == pytest.approx(at_five.parameters["rmse_bp"].mean())
    assert "compare_decays" in at_five.why_empty("decays")
