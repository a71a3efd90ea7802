"""The settings of a fit by rating, on a few bonds that are quoted by yield."""

import datetime as dt
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import xlcurves
from tests import plain
from tests.made_up import TODAY, quoted_yields

TENORS = (1, 2, 3, 5)
PARAMETERS = ["b0", "b1", "b2", "b3", "l1", "l2"]


def shows(*names):
    return pytest.mark.setting("fit", *names)


def fit(trades, **settings):
    return xlcurves.fit_rating_curves(trades, **{"yield_unit": "decimal", **settings})


def flat(day=TODAY, tenors=TENORS, copies=2, **rates):
    """A flat market for each rating, whose bonds trade on this day alone."""
    trades = quoted_yields({rating: dict.fromkeys(tenors, rate) for rating, rate in rates.items()}, copies, day)
    return trades.assign(isin=trades["isin"] + f"-{day}")


def in_month(month):
    return TODAY.replace(month=month)


def side_by_side(**markets):
    """Each in a currency of its own, so that one fit shows both sides of a threshold."""
    return pd.concat(
        [trades.assign(currency=name, isin=trades["isin"] + name) for name, trades in markets.items()],
        ignore_index=True,
    )


def warned(result, words):
    """The currencies whose status has these words."""
    return result.status["currency"][result.status["message"].str.contains(words)].tolist()


def buckets(*trades, frequency=4, **settings):
    """The anchors of trades that are each a life in years and a yield."""
    lives, yields = zip(*trades, strict=True)
    maturities = [TODAY + dt.timedelta(round(365 * life)) for life in lives]
    table = pd.DataFrame({"isin": [f"B{at}" for at in range(len(lives))], "maturity": maturities, "yield": yields})
    table = table.assign(trade_date=TODAY, rating="A", coupon=0.05, frequency=frequency)
    return fit(table, **{"min_trades": 1, "min_anchors": 99, **settings}).anchors


# The method and the curves


@shows("method", "min_bonds")
def test_the_pooled_method_needs_min_bonds_and_no_anchors():
    trades = side_by_side(USD=flat(copies=1, A=0.05), EUR=flat(copies=1, A=0.05)[:3])
    assert fit(trades, method="anchors").curves.empty
    pooled = fit(trades, method="pooled", min_bonds=4)
    assert (set(pooled.curves["currency"]), warned(pooled, "3 of the 4")) == ({"USD"}, ["EUR"])
    assert pooled.curves["par"].tolist() == approx([0.05] * 40, abs=1e-4)


@shows("period")
@pytest.mark.parametrize(
    ("period", "counts"),
    [
        ("day", {"2025-03-31": 1, "2025-05-30": 1, "2025-06-16": 1, "2025-06-17": 1}),
        ("week", {"2025-W14": 1, "2025-W22": 1, "2025-W25": 2}),
        ("month", {"2025-03": 1, "2025-05": 1, "2025-06": 2}),
        ("quarter", {"2025-Q1": 1, "2025-Q2": 3}),
        ("all", {"all": 4}),
    ],
)
def test_period_is_the_span_whose_trades_are_fitted_together(period, counts):
    trades = flat(copies=1, A=0.05).assign(trade_date=["2025-03-31", "2025-05-30", "2025-06-16", "2025-06-17"])
    assert fit(trades, period=period).status.set_index("period")["trades"].to_dict() == counts


@shows("max_tenor", "moved_warning")
def test_max_tenor_ends_the_curve_and_trades_far_beyond_it_are_warned_of():
    trades = side_by_side(USD=flat(tenors=(*TENORS, 8.4), A=0.05), EUR=flat(tenors=(*TENORS, 8.6), A=0.05))
    result = fit(trades, max_tenor=6, moved_warning=2.5)
    assert result.table("curves", "USD")["tenor"].tolist() == [quarter / 4 for quarter in range(1, 25)]
    assert result.table("anchors", "USD")["tenor"].tolist() == [*TENORS, 6]
    assert result.warnings[["currency", "topic"]].to_numpy().tolist() == [["EUR", "Long bonds"]]


@shows("par_frequency")
def test_par_frequency_is_how_often_the_published_par_yields_pay():
    trades = quoted_yields({"A": {1: 0.05, 2: 0.054, 3: 0.057, 5: 0.061}})
    curve = fit(trades, par_frequency=1, monotonic=False).curves[3::4]
    discounts = np.exp(-curve["zero"] * curve["tenor"])
    assert curve["par"].tolist() == approx(((1 - discounts) / discounts.cumsum()).tolist())


# Minimum spreads


def spreads_bp(result):
    """Of each rating's par yield over the best one's, at three years."""
    par = result.par.set_index("tenor").loc[3]
    return (1e4 * (par - par.iloc[0])).tolist()[1:]


@shows("min_spread", "min_spread.*", "min_step")
@pytest.mark.parametrize(
    ("settings", "spreads"),
    [
        ({"min_spread": 20}, [20, 40, 60, 80, 100]),
        ({"min_spread": {"AA": 60, "A": 130, "BBB": 210, "BB": 300, "B": 400}}, [60, 130, 210, 300, 400]),
        ({"min_step": 70}, [70, 140, 210, 280, 350]),
    ],
)
def test_ratings_that_trade_alike_are_parted_by_the_minimum_spreads(settings, spreads):
    # The floors hold in zero rates too, which at these levels adds up to a fiftieth in par yields.
    result = fit(flat(**dict.fromkeys(plain.RATINGS, 0.05)), **settings)
    assert spreads_bp(result) == approx(spreads, rel=0.02)


@shows("spread_history", "spread_share", "spread_step")
@pytest.mark.parametrize(
    ("settings", "least_bp"),
    [({"spread_history": 1}, 50), ({"spread_share": 0.25}, 50), ({"spread_step": 120}, 120)],
)
def test_the_least_spread_is_a_share_of_the_latest_periods_median_or_else_a_step(settings, least_bp):
    """AA paid 300 bp over AAA in April, 100 in May and nothing in June, so that by default it is held 100 over."""
    past = [flat(in_month(month), [1], AAA=0.05, AA=rate) for month, rate in [(4, 0.08), (5, 0.06)]]
    result = fit(pd.concat([*past, flat(AAA=0.05, AA=0.05)]), min_spread_scale="history", **settings)
    assert result.corrections["min_spread_bp"].iloc[-1] == approx(least_bp)
    assert spreads_bp(result) == approx([least_bp], rel=0.02)


# From trades to anchors


@shows("bucket_width", "min_tenor")
@pytest.mark.parametrize(
    ("settings", "counts"),
    [({"bucket_width": 2}, {2: 3, 4: 1}), ({"min_tenor": 1.5}, {1.5: 2, 2: 1, 2.5: 1})],
)
def test_lives_are_rounded_up_to_buckets_that_start_at_min_tenor(settings, counts):
    anchors = buckets((0.2, 0.05), (1.4, 0.05), (1.9, 0.05), (2.1, 0.05), **settings)
    assert anchors.set_index("tenor")["trades"].to_dict() == counts


@shows("min_trades")
def test_min_trades_is_what_a_bucket_needs():
    assert buckets(*[(1, 0.05)] * 2, *[(2, 0.05)] * 3, min_trades=3)["tenor"].tolist() == [2]


@shows("min_anchors")
def test_min_anchors_is_what_a_rating_needs():
    status = fit(pd.concat([flat(tenors=(1, 2, 3), AA=0.05), flat(tenors=(1, 2), A=0.06)]), min_anchors=3).status
    assert status.set_index("rating")["fitted"].to_dict() == {"AA": True, "A": False}


@shows("winsorize")
@pytest.mark.parametrize(("share", "anchor"), [(0, 0.04), (0.25, 0.05)])
def test_winsorize_clips_the_yields_at_each_end(share, anchor):
    """The median of two trades is the lower, and a quarter of the way from 4% to 8% is 5%."""
    assert buckets((2, 0.04), (2, 0.08), winsorize=share)["raw"].tolist() == approx([anchor])


@shows("short_weight")
@pytest.mark.parametrize(("weight", "anchor"), [(0.19, 0.07), (0.21, 0.05)])
def test_short_weight_is_the_least_that_a_short_trade_weighs(weight, anchor):
    """Two short trades outweigh one of 0.4 years once they weigh 0.2 each."""
    anchors = buckets((0.1, 0.05), (0.1, 0.05), (0.4, 0.07), short_weight=weight, winsorize=0)
    assert anchors["raw"].tolist() == approx([anchor])


@shows("anchor_compounding")
@pytest.mark.parametrize(("compounding", "anchor"), [("own", 0.1), ("curve", 4 * (1.1**0.25 - 1))])
def test_anchor_compounding_keeps_or_converts_a_yearly_bonds_yield(compounding, anchor):
    assert buckets((2, 0.1), frequency=1, anchor_compounding=compounding)["raw"].tolist() == approx([anchor])


# How the anchors are fitted

# With a narrow band, every term of the objective bears on these: they start low, fall, and have outliers.
ROUGH = {0.5: 0.01, 1: 0.045, 2: 0.06, 3: 0.066, 4: 0.058, 5: 0.062, 6: 0.059, 7: 0.085, 8: 0.061, 10: 0.056}
NARROW = {"band_percentile": 0.3, "band_margin_bp": 0}
WEIGHTS = {
    "tenor_weight": 20,
    "huber_factor": 0.2,
    "huber_min_bp": 300,
    "monotonic_weight": 0.5,
    "level_weight": 0.5,
    "level_tenor": 2,
    "level_window": 0.5,
    "band_weight": 0.01,
    "band_percentile": 0.4,
    "band_margin_bp": 10,
    "smoothing": 0,
    "bend_weight": 300,
    "slope_weight": 30,
}


def fitted(anchors, **settings):
    return fit(quoted_yields({"A": anchors}), **settings).parameters.iloc[0]


@pytest.fixture(scope="module")
def usual():
    return fitted(ROUGH, **NARROW)[PARAMETERS].tolist()


@shows(*WEIGHTS)
@pytest.mark.parametrize("name", WEIGHTS)
def test_each_weight_enters_the_objective_as_written_and_moves_the_curve_to_suit_it(name, usual):
    settings = NARROW | {name: WEIGHTS[name]}
    objective = plain.objective_of(np.array(list(ROUGH)), np.array(list(ROUGH.values())), **settings)
    found = fitted(ROUGH, **settings)
    assert found["objective"] == approx(objective(found[PARAMETERS].tolist()), rel=1e-7)
    assert found["objective"] < 0.9999 * objective(usual)


HUMPED = dict(zip(plain.QUARTERS[1::2], plain.par(plain.zero([0.09, -0.05, -0.04, 0.04, 1.5, 5]))[1::2], strict=True))
BOUNDS = [
    ({"b0_margin": 0.01}, "b0", 1.01 * max(HUMPED.values())),
    ({"b1_bound": 0.002}, "b1", 0.002),
    ({"b2_bound": 0.002}, "b2", 0.002),
    ({"b3_bound": 0}, "b3", 0),
    ({"b3_bound": 0.002}, "b3", 0.002),
    ({"l1_min": 7}, "l1", 7),
    ({"l1_max": 0.6}, "l1", 0.6),
    ({"l2_min": 14}, "l2", 14),
    ({"l2_max": 1.1}, "l2", 1.1),
]


@shows(*(name for settings, *_ in BOUNDS for name in settings))
@pytest.mark.parametrize(("settings", "parameter", "bound"), BOUNDS)
def test_a_parameter_stops_at_a_bound_that_keeps_it_from_the_planted_curve(settings, parameter, bound):
    assert abs(fitted(HUMPED, smoothing=0, **settings)[parameter]) == approx(bound)


# The pooled method


@shows("history")
@pytest.mark.parametrize(("history", "ratings"), [(1, ["A"]), (2, ["AA", "A"])])
def test_history_counts_the_earlier_periods_with_trades_that_a_pooled_curve_draws_on(history, ratings):
    trades = pd.concat([flat(in_month(1), AA=0.04), flat(in_month(3), A=0.05), flat(A=0.05)])
    assert list(fit(trades, method="pooled", history=history).table("par", "2025-06").columns[1:]) == ratings


@shows("pooled_version")
@pytest.mark.parametrize(("version", "rate", "reaches"), [(1, 0.055, False), (2, 0.06, True)])
def test_pooled_version_1_gives_the_periods_average_and_stops_at_max_tenor(version, rate, reaches):
    bonds = flat(tenors=(*TENORS, 12), A=0.05)
    days = [bonds.assign(trade_date=TODAY - dt.timedelta(10)), bonds.assign(**{"yield": 0.06})]
    par = fit(pd.concat(days), method="pooled", pooled_version=version).par.set_index("tenor")["A"]
    assert (par[3], 10 in par, 12 in par) == (approx(rate, abs=5e-4), True, reaches)


# Which trades


@shows("exclude_instruments", "exclude_markets", "exclude_sectors", "exclude_issuers")
@pytest.mark.parametrize(
    ("column", "usually_out"),
    [("instrument", "Share"), ("market", "Repo"), ("sector", "Government"), ("issuer", "Ministry of Works")],
)
def test_a_list_of_words_to_leave_out_takes_the_place_of_the_usual_one(column, usually_out):
    trades = flat(copies=1, A=0.05).assign(**{column: [usually_out, "Blue", "Dark greens", "Bluebell"]})
    assert xlcurves.trade_yields(trades, **{f"exclude_{column}s": "blue, green"})["used"].tolist() == [1, 0, 0, 1]


@shows("keep_instruments", "keep_markets")
@pytest.mark.parametrize(("column", "usually_in"), [("instrument", "Bond"), ("market", "Secondary")])
def test_a_name_on_a_list_to_keep_is_fitted_whatever_it_holds_and_one_on_neither_list_is_noted(column, usually_in):
    trades = flat(copies=1, A=0.05).assign(**{column: ["Sukuk", "Repo note", "Repo backed", usually_in]})
    found = xlcurves.trade_yields(trades, **{f"keep_{column}s": "Sukuk, Repo note"})
    assert found["used"].tolist() == [1, 1, 0, 1]
    assert re.findall(r"'(\w+)' is in neither", " ".join(found.attrs["notes"])) == [usually_in]


@shows("primary_markets")
def test_primary_markets_names_the_trades_whose_premium_is_kept_out_of_a_pooled_curve():
    bonds = flat(copies=3, A=0.05)
    trades = pd.concat([bonds.assign(market="Secondary"), bonds.assign(market="Launch", **{"yield": 0.054})])
    result = fit(trades, method="pooled", primary_markets="Launch")
    assert result.effects.set_index("effect")["spread_bp"]["primary market"] == approx(40, abs=2)
    assert result.par.set_index("tenor")["A"][3] == approx(0.05, abs=2e-4)


# Warnings


@shows("lift_warning_bp")
def test_lift_warning_bp_is_how_far_a_floor_may_lift_a_curve_in_silence():
    trades = side_by_side(USD=flat(AA=0.05, A=0.0541), EUR=flat(AA=0.05, A=0.0539))
    assert warned(fit(trades, lift_warning_bp=10), "The floor, not the market") == ["EUR"]


@shows("inversion_warning_bp")
def test_inversion_warning_bp_is_how_far_yields_may_fall_in_silence():
    def falling(bp):
        return quoted_yields({"A": {tenor: 0.06 - bp / 1e4 * (tenor - 1) / 4 for tenor in TENORS}})

    result = fit(side_by_side(USD=falling(59), EUR=falling(61)), inversion_warning_bp=60)
    assert warned(result, "set monotonic to no") == ["EUR"]


def assert_warns_beyond(figure, name, words, trades, **settings):
    """A limit just under the figure gives the warning, and one just over it gives none."""
    results = [fit(trades, **settings, **{name: figure * share}) for share in (0.99, 1.01)]
    assert [bool(warned(result, words)) for result in results] == [True, False]


@shows("extrapolation_warning_bp")
def test_extrapolation_warning_bp_is_how_far_a_curve_may_move_beyond_its_anchors():
    trades = quoted_yields({"A": {0.5: 0.05, 1: 0.052, 2: 0.056, 3: 0.06}})
    zero = fit(trades).zero.set_index("tenor")["A"]
    assert_warns_beyond(1e4 * (zero.loc[3:] - zero[3]).abs().max(), "extrapolation_warning_bp", "extrapolated", trades)


@shows("scatter_warning_bp")
def test_scatter_warning_bp_is_the_root_mean_square_miss_that_passes():
    """Anchors that lie 30 bp to each side in turn are missed by nearly that much."""
    trades = quoted_yields({"A": {tenor: 0.05 - 0.003 * (-1) ** tenor for tenor in range(1, 11)}})
    miss = 1e4 * np.sqrt(fit(trades).anchors.eval("(fitted - raw) ** 2").mean())
    assert 25 < miss < 45
    assert_warns_beyond(miss, "scatter_warning_bp", "scatter", trades)


@shows("band_warning_bp")
def test_band_warning_bp_is_the_widest_usual_band_of_a_pooled_curve_that_passes():
    trades = quoted_yields({"A": {1: 0.05, 1.5: 0.06, 2: 0.052}})
    curves = fit(trades, method="pooled").curves.query("not extrapolated")
    assert_warns_beyond(1e4 * curves.eval("high - zero").median(), "band_warning_bp", "90%", trades, method="pooled")


@shows("order_warning_bp")
@pytest.mark.parametrize(("limit", "count"), [(10, 2), (60, 0)])
def test_order_warning_bp_is_how_far_keeping_the_order_may_move_a_pooled_curve_in_silence(limit, count):
    """A yields 60 bp less than AA, and the two meet on the way."""
    result = fit(flat(tenors=(1, 3, 5, 10), copies=4, AA=0.056, A=0.05), method="pooled", order_warning_bp=limit)
    assert len(warned(result, "order")) == count


@shows("few_bonds")
@pytest.mark.parametrize(("method", "topic"), [("anchors", "Few bonds"), ("pooled", "Borrowed")])
def test_few_bonds_is_how_many_a_rating_needs_to_pass_unremarked(method, topic):
    trades = pd.concat([flat(copies=3, AA=0.05)[:9], flat(A=0.06)])
    warnings = fit(trades, method=method, few_bonds=9, min_anchors=3).warnings
    assert warnings["rating"][warnings["topic"] == topic].tolist() == ["A"]


# Mistyped figures


@shows("screen_inputs", "slip_margin")
@pytest.mark.parametrize(
    ("settings", "slips"), [({"slip_margin": 0.3}, [0.355, 0.645]), ({"slip_margin": 0.3, "screen_inputs": False}, [])]
)
def test_a_yield_is_a_slip_if_a_tenth_of_it_is_within_slip_margin_of_its_peers(settings, slips):
    trades = flat(copies=3, A=0.05)
    trades.loc[:3, "yield"] = [0.345, 0.355, 0.645, 0.655]
    found = fit(trades, min_anchors=99, **settings).trades
    assert trades["yield"][found["code"] == "yield_slip"].tolist() == slips
