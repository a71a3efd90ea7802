"""The settings of a valuation, on zero-coupon bonds and flat curves, whose values have closed forms.

A threshold is moved from its default, and one book has a holding on each side of it.
"""

import datetime as dt
import math
from statistics import NormalDist

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import xlcurves

DAY = dt.date(2025, 6, 30)
RATE = 0.08


def shows(*names):
    return pytest.mark.setting("value", *names)


def ago(days):
    return DAY - dt.timedelta(days)


def curve(rating="AA", age=0, tenors=(1, 5, 10), **columns):
    facts = {"period": "2025-06", "currency": "PYG", "rating": rating, "as_of": ago(age), "zero": RATE}
    return pd.DataFrame({"tenor": tenors, **facts, "floored": False, "extrapolated": False, **columns})


def bond(isin="Z", years=2, **more):
    terms = {"coupon": 0, "maturity": DAY + dt.timedelta(round(365 * years))}
    return {"isin": isin, "currency": "PYG", "rating": "AA", **terms, **more}


def price(rate=RATE, years=2):
    return 100 * math.exp(-rate * years)


def worth(rate=RATE, years=2):
    return 1e4 * price(rate, years)


def traded(isin, ages, years=2, spread=0.0, **more):
    """At this spread over the curve, on each of these days before the valuation."""
    return [
        bond(isin, years, trade_date=ago(age), clean_price=price(RATE + spread, years + age / 365)) | more
        for age in ages
    ]


def value(bonds, *curves, day=DAY, events=None, **settings):
    """A million of each bond."""
    table = pd.concat(curves or [curve()], ignore_index=True)
    return xlcurves.fair_value(pd.DataFrame(bonds).assign(face=1e6), events, table, day, **settings)


def levels(result):
    return result.values["level"].tolist()


def listed(result, code):
    """The bonds that have this exception."""
    return sorted(result.exceptions.query("code == @code")["isin"])


# Prices, ranges and shifts


@shows("valuation_date")
def test_valuation_date_is_the_day_that_payments_are_discounted_to():
    values = value([bond()], day=DAY + dt.timedelta(73)).values
    assert values.loc[0, ["tenor", "fair_value"]].tolist() == approx([1.8, worth(years=1.8)])


@shows("range_bp")
def test_range_bp_shifts_the_yield_either_way_where_nothing_shows_a_scatter():
    scattered = curve("A", bond_range_bp=30, issuer_range_bp=0)
    values = value([bond(), bond("Y", rating="A")], curve(), scattered, range_bp=120).values
    assert values["low_value"].tolist() == approx([worth(0.092), worth(0.083)])
    assert values["high_value"].tolist() == approx([worth(0.068), worth(0.077)])


@shows("shift_bp")
def test_shift_bp_sizes_the_parallel_shifts_and_the_level_3_sensitivity():
    result = value([bond(spread=0.01)], shift_bp=40)
    changes = [worth(0.094) - worth(0.09), worth(0.086) - worth(0.09)]
    spread = result.level3.set_index("input").loc["spread"]
    assert result.risk.loc[0, ["rise_value", "fall_value"]].tolist() == approx(changes)
    assert spread[["shift_bp", "rise_value", "fall_value"]].tolist() == approx([40, *changes])


@shows("steepening_bp", "steepening_years")
@pytest.mark.parametrize(
    ("settings", "rises"),
    [({"steepening_bp": -200}, [-0.004, -0.012]), ({"steepening_years": 4}, [0.0025, 0.005])],
)
def test_the_steepening_rises_evenly_to_its_size_at_its_tenor_and_no_further(settings, rises):
    changes = value([bond(), bond("Y", 6)], **settings).risk["steepening_value"].tolist()
    assert changes == approx([worth(RATE + rises[0]) - worth(), worth(RATE + rises[1], 6) - worth(years=6)])


@shows("key_rates")
def test_key_rates_on_par_yields_put_a_zero_coupon_bonds_risk_before_its_maturity_too():
    on_zeros, on_par = (value([bond(years=5)], key_rates=way).risk.iloc[0] for way in ("zero", "par"))
    assert on_zeros["key_rate_3y"] == 0
    assert on_par["key_rate_3y"] < 0 < on_zeros["key_rate_5y"] < on_par["key_rate_5y"]


@shows("spread_warning_bp")
def test_spread_warning_bp_warns_of_a_wider_typed_spread_of_either_sign():
    bonds = [bond(f"Z{at}", spread_bp=spread) for at, spread in enumerate([299, 301, -301])]
    messages = value(bonds, spread_warning_bp=300).values["message"]
    assert ["over 300 bp" in message for message in messages] == [False, True, True]


@shows("price_source")
@pytest.mark.parametrize(
    ("source", "taken", "rates"),
    [
        ("best", ["quote", "own_trade", "issuer", "curve"], [0.1, 0.11, 0.09, 0.08]),
        ("curve", ["issuer", "curve", "issuer", "curve"], [0.09, 0.08, 0.09, 0.08]),
    ],
)
def test_price_source_says_whether_a_bonds_own_prices_count(source, taken, rates):
    bonds = [bond(isin, issuer=issuer) for isin, issuer in zip("QOIC", "ABAB", strict=True)]
    trades = traded("Q", range(10), spread=0.02) + traded("O", [0], spread=0.03)
    values = value(bonds, trades=trades, issuers=[["issuer", "spread_bp"], ["A", 100]], price_source=source).values
    assert values["source"].tolist() == taken
    assert values["clean_price"].tolist() == approx([price(rate) for rate in rates])


@shows("own_trade_days")
def test_own_trade_days_is_the_half_life_of_a_trade_that_the_markets_drift_would_erase():
    trades = traded("Z", [300], spread=0.004) + traded("Y", [600], spread=0.004)
    spreads = value([bond(), bond("Y")], trades=trades, own_trade_days=300).values["spread_bp"]
    assert spreads.tolist() == approx([20, 10])


@shows("distressed_price")
def test_distressed_price_is_what_a_defaulted_bonds_older_price_must_be_under():
    prices = {"X": 59.9, "Y": 60, "Z": 60.1}
    trades = [row for isin, at in prices.items() for row in traded(isin, [10], clean_price=at, rating=None)]
    values = value([bond(isin, rating="D", recovery=20) for isin in prices], trades=trades, distressed_price=60).values
    assert values["source"].tolist() == ["own_trade", "recovery", "recovery"]
    assert values["clean_price"].tolist() == approx([59.9, 20, 20])


# IFRS 13 levels


@shows("curve_age_days")
def test_curve_age_days_makes_an_older_curve_stale_and_level_3():
    result = value([bond(), bond("Y", rating="A")], curve(age=20), curve("A", age=21), curve_age_days=20)
    assert (levels(result), listed(result, "stale_curve")) == ([2, 3], ["Y"])
    assert ["The curve is old" in message for message in result.values["message"]] == [False, True]


@shows("evidence_days")
def test_evidence_days_says_which_trades_are_recent():
    result = value([bond(), bond("Y", 4)], trades=traded("Z", [12, 13]) + traded("Y", [13], 4), evidence_days=12)
    assert (result.evidence["own_trades"].tolist(), levels(result)) == ([1, 0], [2, 3])


@shows("active_days")
def test_active_days_counts_the_days_of_trading_that_level_1_needs():
    result = value([bond(), bond("Y")], trades=traded("Z", [0, 1, 2]) + traded("Y", [0, 1, 1, 1]), active_days=3)
    assert (levels(result), result.values["source"].tolist()) == ([1, 2], ["quote", "own_trade"])


@shows("quote_age_days")
def test_quote_age_days_is_the_oldest_last_trade_of_level_1():
    trades = traded("Z", range(7, 17)) + traded("Y", range(8, 18))
    result = value([bond(), bond("Y")], trades=trades, quote_age_days=7)
    assert (levels(result), result.values["source"].tolist()) == ([1, 2], ["quote", "own_trade"])
    assert result.values["clean_price"][0] == approx(price(years=2 + 7 / 365))


@shows("near_years")
def test_near_years_reaches_to_both_sides_of_a_holdings_life():
    trades = [row for years in (1.95, 2.05, 5.95, 6.05) for row in traded(f"N{years}", [0], years)]
    result = value([bond(years=4), bond("Y", 8)], trades=trades, near_years=2)
    assert (result.evidence["near_bonds"].tolist(), levels(result)) == ([2, 1], [2, 3])
    assert sorted(result.comparables.query("isin == 'Z'")["traded_isin"]) == ["N2.05", "N5.95"]


@shows("near_bonds")
def test_near_bonds_is_how_many_others_level_2_needs_of_a_bond_with_no_trade():
    trades = [row for years in (1.5, 2, 2.5, 5.5, 6.5) for row in traded(f"N{years}", [1, 2], years)]
    result = value([bond(), bond("Y", 6), bond("N6.5", 6.5)], trades=trades, near_bonds=3)
    assert levels(result) == [2, 3, 2]


@shows("given_spread_bp")
def test_given_spread_bp_is_the_widest_typed_spread_of_level_2():
    bonds = [bond(f"Z{at}", spread_bp=spread) for at, spread in enumerate([70, 70.1, -70, -70.1])]
    assert levels(value(bonds, given_spread_bp=70)) == [2, 3, 2, 3]


WEAKNESSES = {
    "floored_is_level_3": curve("AAA", floored=True),
    "extrapolated_is_level_3": curve("AA", extrapolated=True),
    "borrowed_is_level_3": curve("A", borrowed=True),
    "warned_is_level_3": curve("BBB", message="It is off its bonds.", bond_range_bp=30, issuer_range_bp=0),
}


@shows(*WEAKNESSES)
@pytest.mark.parametrize("name", WEAKNESSES)
def test_each_weakness_of_a_curve_can_be_excused_from_level_3_and_stays_an_exception(name):
    bonds = [bond(each, rating=weak["rating"][0]) for each, weak in WEAKNESSES.items()]
    result = value(bonds, *WEAKNESSES.values(), **{name: False})
    assert levels(result) == [2 if each == name else 3 for each in WEAKNESSES]
    assert listed(result, "weak_curve") == sorted(WEAKNESSES)


@shows("floored_bp")
def test_floored_bp_is_the_lift_beyond_which_a_floor_sets_the_curve():
    result = value([bond(years=5), bond("Y", 10)], curve(lift_bp=[0, 60, 60.1]), floored_bp=60)
    assert (result.values["floored"].tolist(), levels(result)) == ([False, True], [2, 3])


# Exceptions


def booked(years, *gaps):
    """Bonds whose book prices are so far from their fair ones."""
    return [bond(f"{years} {gap}", years, book_price=price(years=years) + gap) for gap in gaps]


@shows("price_tolerance")
@pytest.mark.parametrize("more", [{}, {"tolerance_bp": 0}])
def test_price_tolerance_is_flat_if_set_alone_or_with_no_tolerance_in_yield(more):
    values = value(booked(1, 0.59, -0.61) + booked(9, -0.59, 0.61), price_tolerance=0.6, **more).values
    assert (values["tolerance"].tolist(), values["outside_tolerance"].tolist()) == ([0.6] * 4, [False, True] * 2)


@shows("tolerance_bp")
def test_tolerance_bp_is_in_yield_and_holds_over_a_flat_tolerance_beside_it():
    gaps = [(2, 59), (2, 61), (8, -58), (8, -61)]
    bonds = [bond(f"Z{bp}", years, book_price=price(RATE + bp / 1e4, years)) for years, bp in gaps]
    result = value(bonds, tolerance_bp=60, price_tolerance=50)
    assert result.values["tolerance"].tolist() == approx([0.006 * years * price(years=years) for years, _ in gaps])
    assert listed(result, "outside_tolerance") == ["Z-61", "Z61"]
    assert result.risk["verdict"].tolist() == ["fair", "cheap", "fair", "rich"]


@shows("min_tolerance")
def test_min_tolerance_is_the_least_that_a_short_bond_is_allowed():
    values = value(booked(0.2, 0.29, 0.31) + booked(2, 0.31), min_tolerance=0.3).values
    assert values["tolerance"].tolist() == approx([0.3, 0.3, 0.0025 * 2 * price()])
    assert values["outside_tolerance"].tolist() == [False, True, False]


@shows("materiality")
@pytest.mark.parametrize(
    ("settings", "found"),
    [
        ({"materiality": 20_000}, ["PYG 2.01", "USD 2.01"]),
        ({"materiality.USD": 20_000}, ["PYG 1.99", "PYG 2.01", "USD 2.01"]),
        ({"materiality": 30_000, "materiality.USD": 10_000}, ["USD 1.99", "USD 2.01"]),
    ],
)
def test_materiality_drops_smaller_differences_in_every_currency_or_in_one(settings, found):
    bonds = [
        bond(f"{currency} {gap}", currency=currency, book_price=price() + gap)
        for currency in ("PYG", "USD")
        for gap in (1.99, 2.01)
    ]
    assert listed(value(bonds, curve(), curve(currency="USD"), **settings), "outside_tolerance") == found


@shows("trivial_share")
@pytest.mark.parametrize(("settings", "found"), [({}, ["2100", "1900"]), ({"trivial_share": 0.1}, ["2100"])])
def test_a_misstatement_under_the_trivial_share_of_materiality_is_left_off(settings, found):
    bonds = [bond(str(wrong), book_accrued=wrong) for wrong in (900, 1900, 2100)]
    assert value(bonds, materiality=20_000, **settings).misstatements["isin"].tolist() == found


@shows("spike_bp", "spike_share", "spike_ratio")
@pytest.mark.parametrize(
    ("settings", "years", "smooth", "spiked"),
    [
        ({"spike_bp": 200}, 5, [0.03, 0.0509, 0.031], [0.03, 0.0511, 0.031]),
        ({"spike_bp": 200}, 5, [0.03, 0.0101, 0.031], [0.03, 0.0099, 0.031]),
        ({"spike_share": 0.5}, 5, [0.07, 0.1199, 0.08], [0.07, 0.1201, 0.08]),
        ({"spike_ratio": 2}, 1, [0.0401, 0.08, 0.08], [0.0399, 0.08, 0.08]),
        ({"spike_ratio": 2}, 10, [0.08, 0.08, 0.1599], [0.08, 0.08, 0.1601]),
    ],
)
def test_a_zero_rate_is_a_spike_only_beyond_each_limit(settings, years, smooth, spiked):
    bonds = [bond("Smooth", years), bond("Spiked", years, rating="A")]
    assert listed(value(bonds, curve(zero=smooth), curve("A", zero=spiked), **settings), "suspect_input") == ["Spiked"]


@shows("spike_ratio")
def test_a_coupon_is_a_spike_at_spike_ratio_times_its_neighbours_or_as_few():
    odd = [2.9, 3.1, 11.9, 12.1]
    events = [
        {"isin": f"C{coupon}", "date": DAY + dt.timedelta(365 * year - 100)}
        | {"interest": coupon if year == 2 else 6, "amortization": 100 * (year == 4)}
        for coupon in odd
        for year in range(5)
    ]
    result = value([{"isin": f"C{coupon}", "rating": "AA"} for coupon in odd], events=events, spike_ratio=2)
    assert listed(result, "suspect_input") == ["C12.1", "C2.9"]


# Month end and currencies


@shows("opening_date")
def test_opening_date_starts_the_bridge_and_the_income():
    lot = bond(purchase_date=ago(365), purchase_price=price(0.06, 3), classification="AC")
    result = value([lot], curve(age=73, period="2025-04"), opening_date=ago(73))
    opening = worth(years=2.2)
    assert result.bridge.loc[0, ["opening", "carry", "closing"]].tolist() == approx(
        [opening, worth() - opening, worth()]
    )
    assert result.accounts["interest_income"][0] == approx(worth(0.06) - worth(0.06, 2.2))


@shows("reporting_currency", "fx")
@pytest.mark.parametrize(
    ("currency", "fx", "millions"), [("PYG", {"fx.USD": 7300}, 7301), ("USD", {"fx": "PYG 0.25"}, 1.25)]
)
def test_totals_are_given_in_the_reporting_currency_at_the_rates_of_fx(currency, fx, millions):
    bonds = [bond(), bond("U", currency="USD")]
    total = value(bonds, curve(), curve(currency="USD"), reporting_currency=currency, **fx).reporting.iloc[-1]
    assert total["reporting_currency"] == currency
    assert total[["fair_value", "dv01"]].tolist() == approx([millions * worth(), millions * worth() * 2e-4])


@shows("opening_fx")
def test_opening_fx_converts_the_opening_value_and_leaves_the_rest_to_exchange():
    rates = {"reporting_currency": "USD", "fx.PYG": 0.25, "opening_fx.PYG": 0.2}
    total = value([bond()], curve(age=73, period="2025-04"), opening_date=ago(73), **rates).bridge_totals.iloc[-1]
    opening = worth(years=2.2)
    assert total[["opening", "exchange", "closing"]].tolist() == approx([0.2 * opening, 0.05 * opening, worth() / 4])


@shows("client")
def test_client_is_named_on_the_first_page_of_the_pack(tmp_path):
    page = openpyxl.load_workbook(value([bond()], client="Banco Sur").save(tmp_path / "pack.xlsx")).worksheets[0]
    assert ["Client", "Banco Sur"] in [[cell for cell in row if cell is not None] for row in page.values]


# Calls and puts


def call_on_a_zero(strike, expiry, maturity, volatility, reversion):
    """Hull and White's closed form, per 100."""
    sensitivity = -math.expm1(-reversion * (maturity - expiry)) / reversion
    deviation = volatility * sensitivity * math.sqrt(-math.expm1(-2 * reversion * expiry) / (2 * reversion))
    bond_now, strike_now = price(years=maturity), strike * math.exp(-RATE * expiry)
    reach, normal = math.log(bond_now / strike_now) / deviation + deviation / 2, NormalDist().cdf
    return bond_now * normal(reach) - strike_now * normal(reach - deviation)


@shows("volatility", "mean_reversion")
@pytest.mark.parametrize("settings", [{"volatility": 0.01}, {"volatility": 0.02, "mean_reversion": 0.3}])
def test_volatility_and_mean_reversion_price_an_option_as_the_closed_form_does(settings):
    date = DAY + dt.timedelta(730)
    bonds = [bond("C", 7, call_date=date, call_price=67), bond("P", 7, put_date=date, put_price=67)]
    call = call_on_a_zero(67, 2, 7, settings["volatility"], settings.get("mean_reversion", 0.03))
    prices = value(bonds, **settings).values["clean_price"].tolist()
    assert prices == approx([price(years=7) - call, 0.67 * price() + call], abs=0.005)
