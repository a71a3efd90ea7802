"""A price for every bond, on a simulated market whose true yields are known."""

import itertools

import numpy as np
import pandas as pd
import pytest

import xlcurves
from tests.daily_market import DAYS, NOISE, TODAY, daily_market, priced
from tests.made_up import cells, frame
from xlcurves.errors import NotFoundError
from xlcurves.simulation.kinds import other_kinds
from xlcurves.udfs import PRICE_VECTOR

EVERY_CLASS = ("GOV", "AA", "BB", "NR", "DEP")
SHARED = ["clean_price", "accrued", "effective_yield", "low_price", "high_price", "estimate_price", "level"]


@pytest.fixture(scope="module")
def vector():
    return xlcurves.price_vector(daily_market(EVERY_CLASS).trades)


@pytest.fixture(scope="module")
def every_kind(example):
    """Two currencies, with callables, floaters and linkers; and a bond in default."""
    kinds = other_kinds(example)
    trades = pd.concat([example.trades.query("trade_date > '2023-03'"), kinds.trades], ignore_index=True)
    failed = trades.query("rating == 'BB' and trade_date < '2023-04-20'").iloc[[-1]]
    trades = trades[(trades["isin"] != failed["isin"].item()) | (trades["trade_date"] < "2023-04-20")]
    failed = failed.assign(trade_date=pd.Timestamp("2023-04-27"))
    trades = pd.concat([trades, failed.assign(rating="D", clean_price=35)], ignore_index=True)
    return {"trades": trades, "events": example.events, "bonds": kinds.bonds, "indexes": kinds.indexes}


def without_today(isin, **market):
    """The trades, less the bond's own of today; and its estimate from them."""
    trades = daily_market(**market).trades
    trades = trades[(trades["isin"] != isin) | (trades["trade_date"] != TODAY)]
    return trades, row_of(xlcurves.price_vector(trades), isin)["estimate_price"]


def after_trade(trades, isin, price, volume=1e6):
    added = trades[trades["isin"] == isin].tail(1).assign(trade_date=TODAY, clean_price=price, volume=volume)
    return row_of(xlcurves.price_vector(pd.concat([trades, added], ignore_index=True)), isin)


def row_of(vector, isin):
    return vector.prices.set_index("isin").loc[isin]


def test_the_estimate_is_nearer_the_truth_than_the_last_trade(vector):
    market = daily_market(EVERY_CLASS)
    last = market.trades.drop_duplicates("isin", keep="last")
    years = (last["maturity"] - last["trade_date"]).dt.days / 365
    copied = market.misses_bp(last.assign(estimate_yield=(100 / last["clean_price"]) ** (1 / years) - 1))
    ours = market.misses_bp(vector.prices)
    assert len(ours) == 60
    assert ours.abs().mean() < 0.8 * copied.abs().mean()
    assert ours.groupby(ours.index.str[:-2]).mean().abs().max() < 6


def test_nine_in_ten_of_the_next_trades_fall_inside_the_range():
    market, inside = daily_market(bonds=100), []
    for night, day in itertools.pairwise(DAYS[-6:]):
        prices = xlcurves.price_vector(market.trades, None, night).prices.set_index("isin")
        truth = market.truth[market.truth["trade_date"] == day].set_index("isin")["rate"]
        traded = np.expm1(truth + np.random.default_rng(day.day).normal(0, NOISE, len(truth)))
        inside += list(traded.between(prices["low_yield"][truth.index], prices["high_yield"][truth.index]))
    assert 0.85 < np.mean(inside) < 0.95


def test_a_holdings_price_is_its_row_in_the_vector(every_kind):
    prices = xlcurves.price_vector(**every_kind, valuation_date="2023-04-28", volatility=0.01).prices
    prices = prices.set_index("isin")[lambda rows: rows["clean_price"].notna()]
    assert (set(prices["currency"]), "D" in set(prices["rating"])) == ({"PYG", "USD"}, True)
    assert set(every_kind["bonds"]["isin"]) <= set(prices.index)
    held = prices.index[prices.index.str.startswith("SIMK") | (prices["rating"] == "D")].union(prices.index[::9])
    holdings = pd.DataFrame({"isin": held, "face": 250_000})
    values = xlcurves.fair_value(holdings, **every_kind, valuation_date="2023-04-28", volatility=0.01).values
    shared = [name for name in SHARED if name != "effective_yield"]
    pd.testing.assert_frame_equal(values.set_index("isin")[shared], prices.loc[held, shared], check_dtype=False)
    assert list(prices[prices["rating"] == "D"][["clean_price", "accrued"]].iloc[0]) == [35, 0]


def test_neither_the_order_of_rows_nor_later_rows_change_a_price():
    market = daily_market(EVERY_CLASS)
    trades, quotes, day = market.trades, market.quotes(0.0005), DAYS[-6]
    known = xlcurves.price_vector(trades[trades["trade_date"] <= day], None, day, quotes=quotes[quotes["date"] <= day])
    shuffled = xlcurves.price_vector(
        trades.sample(frac=1, random_state=0), None, day, quotes=quotes.sample(frac=1, random_state=0)
    )
    pd.testing.assert_frame_equal(known.prices, shuffled.prices, rtol=1e-9)


def test_the_change_is_from_the_vector_of_the_day_before_or_of_the_opening(vector):
    trades = daily_market(EVERY_CLASS).trades
    monthly = xlcurves.price_vector(trades, opening_date=DAYS[-20])
    for today, since in ((vector, DAYS[-2]), (monthly, DAYS[-20])):
        then = xlcurves.price_vector(trades, None, since).prices["effective_yield"]
        assert list(today.prices["change_bp"]) == pytest.approx(list(1e4 * (today.prices["effective_yield"] - then)))
        assert set(today.prices["change_since"]) == {since}


def test_each_price_shows_its_evidence_whose_weights_give_its_spread(vector):
    weights, prices = vector.weights, vector.prices.set_index("isin")
    assert list(weights.groupby("isin")["weight"].sum()) == pytest.approx([1] * 60)
    spreads = (weights["weight"] * weights["spread_bp"]).groupby(weights["isin"]).sum()
    own = prices.index[prices["source"] == "own_trade"]
    assert len(own) > 20
    assert list(spreads[own]) == pytest.approx(list(prices.loc[own, "spread_bp"]), abs=1e-6)


def test_a_larger_trade_weighs_more_but_a_volume_ten_times_too_large_moves_little():
    trades, before = without_today("USDAA06")
    small, usual, large = (
        after_trade(trades, "USDAA06", before + 0.6, size)["estimate_price"] for size in (1e5, 1e6, 1e7)
    )
    assert before < small < usual < large < min(before + 0.6, usual + 0.15)


def test_a_bond_that_did_not_trade_moves_with_its_market():
    trades = daily_market().trades
    trades = trades[(trades["isin"] != "USDAA05") | (trades["trade_date"] < DAYS[-4])]
    years = (trades["maturity"] - trades["trade_date"]).dt.days / 365
    risen = trades["clean_price"] * np.exp(-0.005 * years * (trades["trade_date"] >= DAYS[-4]))
    calm, moved = (
        row_of(xlcurves.price_vector(each), "USDAA05") for each in (trades, trades.assign(clean_price=risen))
    )
    assert np.log1p(moved["estimate_yield"]) - np.log1p(calm["estimate_yield"]) == pytest.approx(0.005, abs=0.0008)


@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_price_with_a_slipped_point_is_left_out_and_named(factor):
    trades, before = without_today("USDAA05")
    row = after_trade(trades, "USDAA05", factor * before)
    assert (row["estimate_price"], "price_slip" in row["code"]) == (pytest.approx(before), True)


def test_a_trade_that_breaks_with_the_past_sets_the_price_and_is_named():
    trades, before = without_today("USDBB05")
    row = after_trade(trades, "USDBB05", before - 15)
    assert (row["estimate_price"], "trade_is_news" in row["code"]) == (pytest.approx(before - 15, abs=0.01), True)


@pytest.mark.parametrize(
    ("name", "source", "spread_bp"), [("GOV", "government", 0), ("NR", "curve", 250), ("DEP", "curve", -50)]
)
def test_a_bond_that_never_traded_takes_the_curve_of_its_own_class(name, source, spread_bp):
    market = daily_market(EVERY_CLASS)
    new = market.truth[market.truth["isin"] == f"USD{name}05"].tail(1).assign(isin="NEW")
    new = new.drop(columns=["trade_date", "rate"]).assign(**{} if name == "GOV" else {"issuer": "Simulated newcomer"})
    row = row_of(xlcurves.price_vector(market.trades, bonds=new), "NEW")
    assert (row["source"], row["government_spread_bp"]) == (
        source,
        pytest.approx(spread_bp, abs=20 if spread_bp else 0.01),
    )
    assert row["low_price"] < row["clean_price"] < row["high_price"]


def test_the_other_classes_shape_no_ratings_curve(vector):
    trades = daily_market(EVERY_CLASS).trades
    alone = xlcurves.price_vector(trades[trades["isin"].str.contains("GOV|AA|BB")]).curves
    assert list(vector.curves["rating"].unique()) == ["government", "AA", "A", "BBB", "BB", "NR", "deposit"]
    assert list(vector.curves.query("rating == 'BB'")["zero"]) == pytest.approx(
        list(alone.query("rating == 'BB'")["zero"])
    )


def test_a_market_with_no_ratings_is_priced_and_told_so():
    market = daily_market(("NR",))
    result = xlcurves.price_vector(market.trades)
    assert (set(result.prices["rating"]), market.misses_bp(result.prices).abs().mean() < 8) == ({"NR"}, True)
    assert "no_ratings" in set(result.notes["code"])
    assert xlcurves.validate_curves(market.trades).scorecard["source"].tolist() == ["ours", "last_trade"]


@pytest.mark.parametrize("given_as", ["trades", "yields", "curves"])
def test_the_government_may_come_as_trades_yields_or_curves(given_as):
    market = daily_market(("GOV", "AA"), chance=0.05, move=0.001)
    is_government = market.trades["isin"].str.contains("GOV")
    truth = market.truth[market.truth["isin"].str.contains("GOV")]
    tenors = (truth["maturity"] - truth["trade_date"]).dt.days / 365
    risk_free = {
        "trades": market.trades[is_government],
        "yields": truth[["trade_date", "isin", "maturity"]].assign(effective_yield=np.expm1(truth["rate"])),
        "curves": pd.DataFrame({"as_of": truth["trade_date"], "tenor": tenors, "zero": truth["rate"]}),
    }[given_as]
    alone, over = (
        xlcurves.price_vector(market.trades[~is_government], None, TODAY, risk_free=each).prices
        for each in (None, risk_free)
    )
    assert market.misses_bp(over).abs().mean() < 0.85 * market.misses_bp(alone).abs().mean()
    rates = market.truth[market.truth["trade_date"] == TODAY]["rate"].to_numpy()
    assert over["government_spread_bp"].mean() == pytest.approx(1e4 * (rates[12:] - rates[:12]).mean(), abs=12)


def test_a_second_currency_leaves_the_first_alone_and_has_no_use_of_its_government(vector):
    both = pd.concat([daily_market(EVERY_CLASS).trades, daily_market(currency="PYG").trades])
    prices = xlcurves.price_vector(both).prices
    first = prices.query("currency == 'USD'").reset_index(drop=True)
    pd.testing.assert_frame_equal(first[SHARED], vector.prices[SHARED], rtol=1e-7)
    assert prices.query("currency == 'PYG'")["government_spread_bp"].isna().all()


def test_bonds_that_are_repaid_or_not_yet_issued_are_left_out_and_counted():
    market = daily_market()
    old = priced(market.truth.head(1).assign(isin="OLD", maturity=DAYS[-5]))
    coming = [{"isin": "COMING", "rating": "AA", "coupon": 5, "issue_date": "2025-08-01", "maturity": "2030-08-01"}]
    result = xlcurves.price_vector(pd.concat([market.trades, old]), bonds=coming)
    assert len(result.prices) == 24
    assert "COMING and OLD" in result.notes.set_index("code")["message"]["not_outstanding"]


def test_a_bond_known_only_by_its_yields_gets_a_yield_and_no_price():
    market = daily_market()
    bare = market.truth.assign(effective_yield=np.expm1(market.truth["rate"])).drop(columns=["rate", "coupon"])
    prices = (result := xlcurves.price_vector(bare)).prices
    assert set(result.weights["isin"]) == set(prices["isin"])
    assert market.misses_bp(prices, "effective_yield").abs().max() < 1e-6
    assert prices["clean_price"].isna().all()


def test_the_sheet_function_gives_the_same_prices(vector):
    prices = frame(PRICE_VECTOR(cells(daily_market(EVERY_CLASS).trades), None, TODAY.date()))
    assert list(prices["clean_price"]) == pytest.approx(list(vector.prices["clean_price"]))


def test_a_busy_government_among_the_trades_carries_the_others_as_a_given_one_does():
    market = daily_market(("GOV", "AA"), move=0.002)
    is_government = market.trades["isin"].str.contains("GOV")
    given = xlcurves.price_vector(market.trades[~is_government], risk_free=market.trades[is_government]).prices
    among = xlcurves.price_vector(market.trades).prices.query("rating == 'AA'")
    assert list(among["estimate_yield"]) == pytest.approx(list(given["estimate_yield"]), abs=1e-5)


def test_a_government_bond_takes_its_own_trades_from_risk_free_too():
    trades = daily_market(("GOV", "AA")).trades
    is_government = trades["isin"].str.contains("GOV")
    held = trades[is_government].tail(1)
    holdings = held[["isin", "currency", "coupon", "maturity"]].assign(face=100)
    values = xlcurves.fair_value(
        holdings, None, None, TODAY, trades=trades[~is_government], risk_free=trades[is_government]
    ).values
    assert list(values.loc[0, ["clean_price", "level"]]) == pytest.approx([held["clean_price"].item(), 1])


def test_a_government_table_with_no_currency_is_questioned_beside_two():
    trades = pd.concat([daily_market().trades, daily_market(currency="PYG").trades])
    notes = xlcurves.price_vector(trades, risk_free=[["tenor", "zero"], [1, 0.05], [10, 0.06]]).notes
    assert "government_without_currency" in set(notes["code"])


def test_a_holding_takes_its_terms_from_the_trades_though_another_has_its_own(vector):
    holdings = [{"isin": "USDAA05", "face": 100}, {"isin": "X", "face": 100, "coupon": 5, "maturity": "2030-01-01"}]
    values = xlcurves.fair_value(holdings, None, None, TODAY, trades=daily_market(EVERY_CLASS).trades).values
    assert values["clean_price"][0] == pytest.approx(row_of(vector, "USDAA05")["clean_price"])


def test_a_floaters_quote_is_weighed_with_its_trades(every_kind):
    floater = every_kind["bonds"].dropna(subset="margin")["isin"]
    last = every_kind["trades"][every_kind["trades"]["isin"].isin(floater)].sort_values("trade_date").tail(1)
    quotes = last[["isin", "clean_price"]].assign(date="2023-04-28")
    weights = xlcurves.price_vector(**every_kind, valuation_date="2023-04-28", quotes=quotes).weights
    assert {"quote", "trades"} <= set(weights[weights["isin"] == last["isin"].item()]["evidence"])


def test_such_a_trade_still_stands_weeks_later_with_nothing_to_contradict_it():
    trades = daily_market().trades
    own = trades[(trades["isin"] == "USDBB05") & (trades["trade_date"] < DAYS[-15])]
    fallen = own.tail(1).assign(trade_date=DAYS[-15], clean_price=30)
    row = row_of(xlcurves.price_vector(pd.concat([trades[trades["isin"] != "USDBB05"], own, fallen])), "USDBB05")
    assert row["clean_price"] == pytest.approx(30, abs=1)


def test_a_date_before_every_trade_has_no_prices_and_says_why():
    trades, holdings = daily_market(EVERY_CLASS).trades, [{"isin": "USDAA05", "face": 100}]
    assert xlcurves.price_vector(trades, opening_date="2025-01-31").prices["change_bp"].isna().all()
    month_end = xlcurves.fair_value(holdings, None, None, TODAY, trades=trades, opening_date="2025-01-31")
    assert (month_end.values["fair_value"].notna().all(), month_end.bridge["opening"].isna().all()) == (True, True)
    with pytest.raises(NotFoundError, match="after the valuation date"):
        xlcurves.fair_value(holdings, None, None, "2025-01-31", trades=trades)
