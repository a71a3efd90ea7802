"""A vendor's and dealers' prices beside the trades, on a simulated market whose true yields are known."""

import numpy as np
import pandas as pd
import pytest

import xlcurves
from tests.daily_market import DAYS, TODAY, daily_market
from xlcurves.errors import InputError

MARKET = daily_market(bonds=20, chance=0.2)
GOOD, POOR = MARKET.quotes(0.0002, "Good"), MARKET.quotes(0.004, "Poor", seed=1)
BOND = "USDAA05"


def vector(quotes, **settings):
    return xlcurves.price_vector(MARKET.trades, quotes=quotes, **settings)


def mean_miss(result):
    return MARKET.misses_bp(result.prices).abs().mean()


def of_today(quotes):
    return quotes[quotes["date"] == TODAY].set_index("isin")["clean_price"]


@pytest.fixture(scope="module")
def alone():
    return vector(None)


def test_a_source_earns_its_weight_by_how_it_foretold_trades(alone):
    both = vector(pd.concat([GOOD, POOR]))
    shares = both.weights.groupby("quoted_by")["weight"].sum() / 40
    assert (shares["Good"] > 0.5, shares.get("Poor", 0) < 0.08) == (True, True)
    assert mean_miss(both) < 0.6 * mean_miss(alone)
    assert mean_miss(vector(POOR)) < 1.15 * mean_miss(alone)


def test_a_quote_is_never_level_1_and_prices_a_bond_that_never_traded():
    terms = MARKET.trades[MARKET.trades["isin"] == BOND].tail(1).drop(columns=["trade_date", "clean_price", "volume"])
    trades = MARKET.trades[MARKET.trades["isin"] != BOND]
    row = xlcurves.price_vector(trades, quotes=GOOD, bonds=terms).prices.set_index("isin").loc[BOND]
    assert list(row[["source", "level"]]) == ["indicative", 2]
    assert row["clean_price"] == pytest.approx(of_today(GOOD)[BOND], abs=0.05)


def test_a_bid_and_an_ask_give_their_middle_and_a_wide_pair_weighs_less():
    def quoted(half):
        pair = GOOD.assign(bid=GOOD["clean_price"] - half, ask=GOOD["clean_price"] + half).drop(columns="clean_price")
        return vector(pair).weights.query("evidence == 'quote'").set_index("isin")

    narrow, wide = quoted(0.02), quoted(1)
    assert narrow["clean_price"][BOND] == pytest.approx(of_today(GOOD)[BOND])
    assert wide["weight"].sum() < 0.7 * narrow["weight"].sum()


@pytest.mark.setting("vector", "official_source")
def test_an_official_price_is_the_value_and_ours_is_the_challenge(alone):
    quotes = GOOD[GOOD["isin"] != "USDBB00"]
    quotes = quotes.assign(clean_price=quotes["clean_price"] + 3 * (quotes["isin"] == BOND))
    prices, ours = (each.prices.set_index("isin") for each in (vector(quotes, official_source="good"), alone))
    official = prices.drop("USDBB00")
    assert list(official["clean_price"]) == pytest.approx(list(of_today(quotes)[official.index]))
    assert (set(official["source"]), set(official["level"])) == ({"official"}, {2})
    assert list(prices["estimate_price"]) == pytest.approx(list(ours["estimate_price"]))
    assert prices.index[prices["code"].str.contains("official_challenged")].tolist() == [BOND]
    assert "no_official_price" in prices["code"]["USDBB00"]

    holdings = pd.DataFrame({"isin": [BOND, "USDAA06"], "face": 1e6})
    valued = xlcurves.fair_value(
        holdings, None, None, TODAY, trades=MARKET.trades, quotes=quotes, official_source="Good"
    )
    assert list(valued.values["clean_price"]) == pytest.approx(list(prices["clean_price"][holdings["isin"]]))
    assert valued.exceptions[["isin", "code"]].to_numpy().tolist() == [[BOND, "official_price"]]
    assert list(valued.payments["present_value"]) == pytest.approx(list(valued.values["fair_value"]))


def test_an_official_source_that_is_not_there_is_refused():
    with pytest.raises(InputError, match=r"'God', but the quotes are from Good.*Good"):
        vector(GOOD, official_source="God")
    with pytest.raises(InputError, match="no quotes were given"):
        vector(None, official_source="Good")


def test_a_source_that_stops_loses_its_weight_and_is_named(alone):
    stopped = GOOD[GOOD["date"] < DAYS[-15]]
    result = vector(stopped)
    assert result.weights.query("evidence == 'quote'")["weight"].sum() / 40 < 0.3
    assert mean_miss(result) < 1.1 * mean_miss(alone)
    assert "source_stopped" in set(result.notes["code"])
    official = vector(stopped, official_source="Good").prices
    assert "official" not in set(official["source"])
    assert official["code"].str.contains("official_stopped").all()


def test_a_stale_quote_counts_as_an_old_one():
    own = GOOD["isin"] == BOND
    frozen = GOOD["clean_price"][own & (GOOD["date"] == DAYS[15])].item() - 2
    quotes = GOOD.assign(clean_price=GOOD["clean_price"].mask(own & (GOOD["date"] >= DAYS[15]), frozen))
    result = vector(quotes)
    assert abs(MARKET.misses_bp(result.prices)[BOND]) < 15
    assert "stale_quotes" in set(result.notes["code"])
    assert "official_unchanged" in vector(quotes, official_source="Good").prices.set_index("isin")["code"][BOND]


@pytest.mark.parametrize("days", [1, 40])
@pytest.mark.parametrize("factor", [10, 0.1, 0.9, 0.3])
def test_a_mistyped_quote_is_left_out_and_named(factor, days):
    is_wrong = (GOOD["isin"] == "USDAA06") & (GOOD["date"] == TODAY)
    quotes = GOOD.assign(clean_price=GOOD["clean_price"] * np.where(is_wrong, factor, 1))
    result = vector(quotes[quotes["date"] >= DAYS[-days]])
    assert abs(MARKET.misses_bp(result.prices)["USDAA06"]) < 20
    assert {"odd_quote", "price_slip"} & set(result.prices.set_index("isin")["code"]["USDAA06"].split())
    assert result.doubts


def test_a_fall_that_the_next_quote_bears_out_is_followed():
    last_trade = MARKET.trades[MARKET.trades["isin"] == BOND]["trade_date"].max()
    has_fallen = (GOOD["isin"] == BOND) & (GOOD["date"] >= DAYS[-2])
    quotes = GOOD.assign(clean_price=GOOD["clean_price"] - 20 * has_fallen)
    trades = MARKET.trades[(MARKET.trades["isin"] != BOND) | (MARKET.trades["trade_date"] < min(last_trade, DAYS[-15]))]
    row = xlcurves.price_vector(trades, quotes=quotes).prices.set_index("isin").loc[BOND]
    assert row["clean_price"] == pytest.approx(of_today(quotes)[BOND], abs=1)


def official(quotes, **settings):
    return vector(quotes, official_source="Good", **settings).prices.set_index("isin")


@pytest.mark.parametrize(("bid", "ask"), [("bid_yield", "ask_yield"), ("Tasa compra", "Tasa venta")])
def test_a_bid_and_an_ask_may_be_yields(bid, ask):
    pair = [{"Fecha": TODAY, "ISIN": BOND, bid: "7.1%", ask: "6.9%"}]
    assert official(pair, yield_compounding="effective")["effective_yield"][BOND] == pytest.approx(0.07)


def test_a_side_of_zero_is_no_price_and_its_row_is_named():
    pair = [{"date": TODAY, "isin": isin, "Compra": bid, "Venta": 76} for isin, bid in ((BOND, 0), ("USDAA06", 75))]
    result = vector(pair, official_source="Good")
    assert result.prices.query("source == 'official'")[["isin", "clean_price"]].to_numpy().tolist() == [
        ["USDAA06", 75.5]
    ]
    assert "in row 2" in result.notes.set_index("code")["message"]["unpriced_quotes"]


def test_quotes_that_cannot_be_what_they_seem_are_refused():
    with pytest.raises(InputError, match="call the two columns bid_yield and ask_yield"):
        vector([{"date": TODAY, "isin": BOND, "bid": 7.1, "ask": 6.9}])
    with pytest.raises(InputError, match="from 'Poor' are about 10 times those from 'Good'"):
        vector(pd.concat([GOOD, POOR.assign(clean_price=10 * POOR["clean_price"])]))


def test_two_figures_from_one_source_on_one_day_get_a_warning():
    assert "quoted_twice" in set(vector(pd.concat([GOOD, GOOD.tail(1).assign(clean_price=40)])).notes["code"])


def test_each_vendors_file_is_a_source_and_a_file_may_be_dated_by_its_name(tmp_path):
    for quotes, name in ((GOOD, "Good"), (POOR, "Poor")):
        quotes.drop(columns="source").to_csv(tmp_path / f"{name}.csv", index=False)
    assert official(tmp_path)["clean_price"][BOND] == pytest.approx(of_today(GOOD)[BOND])
    of_today(GOOD).to_csv(old := tmp_path / "vector 2025-05-30.csv")
    assert "official" not in set(official(old)["source"])


@pytest.mark.parametrize(
    ("header", "price_type", "clean"), [("price", "auto", 99), ("price", "dirty", 96), ("clean price", "dirty", 99)]
)
def test_a_vendors_price_is_clean_unless_a_setting_says_otherwise(header, price_type, clean):
    holdings = [
        {"isin": "B", "face": 100, "coupon": 6, "frequency": 1, "day_count": "30/360", "maturity": "2030-12-30"}
    ]
    quotes = [{"date": TODAY, "isin": "B", header: 99}]
    values = xlcurves.fair_value(holdings, None, None, TODAY, quotes=quotes, price_type=price_type).values
    assert values["clean_price"][0] == pytest.approx(clean)


def test_the_scorecard_puts_ours_beside_each_source_and_the_last_trade():
    scores = xlcurves.validate_curves(MARKET.trades, quotes=pd.concat([GOOD, POOR]), tested_periods=1).scorecard
    scores = scores.set_index("source")
    assert list(scores.index) == ["ours", "Good", "Poor", "last_trade"]
    assert scores["mean_bp"]["ours"] < scores["mean_bp"]["last_trade"] < scores["mean_bp"]["Poor"]

    def yields(rows, date):
        years = (rows["maturity"] - rows[date]).dt.days / 365
        return (100 / rows["clean_price"]) ** (1 / years) - 1

    trades = MARKET.trades.assign(
        traded=yields(MARKET.trades, "trade_date"), date=lambda rows: rows["trade_date"] - pd.offsets.BDay()
    )
    paired = trades[trades["trade_date"] >= DAYS[-20]].drop(columns="clean_price").merge(POOR)
    assert scores["trades"]["Poor"] == len(paired)
    assert scores["mean_bp"]["Poor"] == pytest.approx(1e4 * (yields(paired, "date") - paired["traded"]).abs().mean())


def test_a_quote_rated_d_puts_its_bond_in_default():
    row = vector([{"date": TODAY, "isin": BOND, "price": 30, "rating": "D"}]).prices.set_index("isin").loc[BOND]
    assert list(row[["rating", "clean_price"]]) == ["D", 30]


def test_quotes_with_no_date_play_no_part_in_the_opening_value():
    def opening(quotes):
        tables = {"holdings": [{"isin": BOND, "face": 1e6}], "trades": MARKET.trades, "quotes": quotes}
        return xlcurves.fair_value(**tables, valuation_date=TODAY, opening_date=DAYS[-20]).bridge["opening"][0]

    assert opening(of_today(GOOD).reset_index()) == pytest.approx(opening(None))
