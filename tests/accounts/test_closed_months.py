"""A signed pack as the next opening, and what is booked when its month would now come out differently."""

from itertools import pairwise

import pandas as pd
import pytest

import xlcurves
from tests.accounts.small_books import BONDS, booked, dealt, flat
from tests.dealt_books import MONTH_ENDS, net, tables, valued
from xlcurves.jobs.valuation.job import VALUATION
from xlcurves.verification.verify import verify

BOUGHT = (
    ["2025-01-10", "ALFA", 1e6, 98, "FVOCI"],
    ["2025-01-20", "BETA", 1e6, 101, "FVTPL"],
    ["2025-01-21", "BETA", 5e5, 99, "AC"],
)
DAYS = pd.date_range("2024-12-31", "2025-03-31")
EXCHANGE = {
    "exchange_rates": pd.DataFrame(
        {"date": DAYS, "currency": "EUR", "rate": [1.04 + 0.0005 * at for at in range(len(DAYS))]}
    ),
    "reporting_currency": "USD",
}
ROUND_TRIP = ["2025-01-02", "BETA", 2e5, 97, "FVOCI"], ["2025-01-08", "BETA", -2e5, 99, "FVOCI"]
CHANGES = {
    "a late purchase": ([*BOUGHT, ["2025-02-10", "BETA", 3e5, 95, "FVOCI"]], {}, "face_has_changed"),
    "a late sale": ([*BOUGHT, ["2025-02-10", "ALFA", -4e5, 102]], {}, "face_has_changed"),
    "a deal taken away": (BOUGHT[:2], {}, "face_has_changed"),
    "a late round trip": ([*BOUGHT, *ROUND_TRIP], {}, "cash_has_changed"),
    "a corrected deal": ([["2025-01-10", "ALFA", 1e6, 89, "FVOCI"], *BOUGHT[1:]], {}, "cash_has_changed"),
    "a corrected curve": (BOUGHT, {"curve": flat(A=0.07)}, "price_has_changed"),
    "a late downgrade": (
        BOUGHT,
        {"ratings": [["date", "isin", "rating"], ["2025-02-20", "BETA", "BB"]]},
        "price_has_changed",
    ),
    "a corrected rate": (
        BOUGHT,
        {"exchange_rates": EXCHANGE["exchange_rates"].replace(1.04 + 0.0005 * 59, 1.08)},
        "rate_has_changed",
    ),
}


@pytest.fixture(scope="module")
def february(tmp_path_factory):
    result = dealt(*BOUGHT, opening="2024-12-31", closing="2025-02-28", **EXCHANGE)
    return result, result.save(tmp_path_factory.mktemp("packs") / "february.xlsx")


def test_an_unchanged_month_has_nothing_to_correct_and_its_history_goes_on(february):
    march = dealt(*BOUGHT, since=february[1], **EXCHANGE)
    assert march.corrections.empty
    assert not march.doubts
    pd.testing.assert_frame_equal(march.journal, dealt(*BOUGHT, **EXCHANGE).journal)
    assert list(march.history["profit"][1:3]) == list(february[0].history["profit"][1:])
    assert len(march.history) == 4


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_to_a_closed_month_is_said_and_booked_in_the_open_one(february, change):
    deals, more, code = CHANGES[change]
    march = dealt(*deals, since=february[1], **EXCHANGE | more)
    assert set(march.corrections["code"]) == {code}
    assert any("would now come out differently" in doubt for doubt in march.doubts)
    assert set(march.journal["date"].dt.month) == {3}
    both = net(pd.concat([february[0].journal, march.journal]))
    whole = net(dealt(*deals, opening="2024-12-31", **EXCHANGE | more).journal)
    difference = both.sub(whole, fill_value=0)
    # Only interest and gains in another currency are at other rates than they would have been.
    is_exact = difference.index.isin(["investment", "allowance", "payable", "oci", "cash"])
    assert difference[is_exact].abs().max() < 0.015
    assert abs(difference.sum()) < 0.015
    assert (difference.abs() <= 0.03 * whole.abs().reindex(difference.index, fill_value=0) + 700).all()
    assert march.result["corrections"].iloc[-1] == pytest.approx(march.corrections["profit"].sum())


def test_deals_that_closed_before_the_first_that_is_listed_may_be_put_away(tmp_path):
    pack = dealt(*ROUND_TRIP, *BOUGHT, opening="2024-12-31", closing="2025-02-28").save(tmp_path / "february.xlsx")
    assert dealt(*BOUGHT, since=pack).corrections.empty


def test_what_is_typed_today_is_of_this_month_when_the_opening_is_signed(tmp_path):
    held = {"isin": "ALFA", "currency": "USD", "rating": "A", "face": 1e6, "coupon": "6%", "frequency": 1}
    held |= {"maturity": "2030-03-15", "purchase_date": "2025-01-10", "purchase_price": 100, "classification": "AC"}
    curve = flat(A=0.06)
    pack = xlcurves.fair_value([held], None, curve, "2025-02-28").save(tmp_path / "february.xlsx")
    failed = [held | {"rating": "D", "recovery": 40}]
    march = xlcurves.fair_value(failed, None, curve, "2025-03-31", since=pack)
    assert march.corrections.empty
    assert booked(march.journal, "impairment") == pytest.approx(
        march.accounts["amortised_cost"].item() - 400_000, abs=0.01
    )
    # April knows from that pack that the coupon of 15 March was missed.
    april = xlcurves.fair_value(failed, None, curve, "2025-04-30", since=march.save(tmp_path / "march.xlsx"))
    assert april.corrections.empty
    assert april.accounts["amortised_cost"].item() > march.accounts["amortised_cost"].item() > 1_060_000


def test_a_signed_opening_must_be_of_the_opening_date(february):
    with pytest.raises(xlcurves.InputError, match="is of 2025-02-28, but opening_date is 2025-01-31"):
        dealt(*BOUGHT, since=february[1], opening="2025-01-31")
    values, curve = february[0].values, flat(A=0.06)
    given = {
        "deals": [
            ["trade_date", "isin", "face", "price", "coupon", "maturity", "rating", "currency"],
            [*BOUGHT[0][:4], "6%", "2030-06-15", "A", "USD"],
        ],
        "curve": curve,
    }
    settings = {"valuation_date": "2025-03-31", "opening_date": "2025-01-31"}
    with pytest.raises(xlcurves.InputError, match="Opening is of 2025-02-28"):
        VALUATION.run(given | {"opening": values}, settings)
    undated = VALUATION.run(given | {"opening": values.drop(columns="valuation_date")}, settings)
    assert any("seems to be of 2025-02-28" in doubt for doubt in undated.doubts)


@pytest.mark.slow
def test_a_chain_of_packs_of_every_kind_of_bond_verifies_and_adds_up(tmp_path):
    given, pack, journals = tables(4), None, []
    for opening, closing in pairwise(MONTH_ENDS):
        month = valued(given, opening, closing, since=pack)
        assert month.corrections.empty
        pack = month.save(tmp_path / f"{closing}.xlsx")
        journals.append(month.journal)
    verdict = verify(pack)
    assert not verdict.changes + verdict.differences
    whole = valued(given, MONTH_ENDS[0], MONTH_ENDS[-1])
    assert net(pd.concat(journals)).sub(net(whole.journal)).abs().max() < 0.05
    columns = ["date", "fair_value", "profit", "oci"]
    pd.testing.assert_frame_equal(month.history[columns].reset_index(drop=True), whole.history[columns], atol=0.05)


def test_a_corrected_rate_of_a_deals_day_moves_its_cash(february):
    rates = EXCHANGE["exchange_rates"]
    rates = rates.assign(rate=rates["rate"] + 0.02 * (rates["date"] == "2025-01-21"))
    journal = dealt(*BOUGHT, since=february[1], **EXCHANGE | {"exchange_rates": rates}).journal
    cost = 5e3 * (99 + 6 * 220 / 365)
    assert booked(journal, "exchange_gain", entry="correction") == pytest.approx(0.02 * cost, abs=0.02)


def test_a_late_sale_takes_its_earlier_gains_with_it(february):
    journal = dealt(*BOUGHT, ["2025-02-10", "BETA", -1e6, 102, "FVTPL"], since=february[1], **EXCHANGE).journal
    assert booked(journal, "fair_value_gain") == 0 != booked(journal, "realised_gain", entry="correction")


@pytest.mark.parametrize("dates", [(None, None), ("2025-02-28", "2025-03-31")])
def test_quotes_that_are_pasted_over_last_months_correct_nothing(tmp_path, dates):
    old, new = ([{"isin": "BETA", "clean_price": 105} | ({"date": day} if day else {})] for day in dates)
    pack = dealt(BOUGHT[1], quotes=old, opening="2025-01-31", closing="2025-02-28").save(tmp_path / "pack.xlsx")
    assert dealt(BOUGHT[1], quotes=new, since=pack).corrections.empty


def test_a_late_purchases_fees_are_no_realised_loss(february):
    late = ["2025-02-10", "ALFA", 1e6, 98, "FVTPL", 500]
    assert booked(dealt(*BOUGHT, late, columns=["fees"], since=february[1], **EXCHANGE).journal, "realised_gain") == 0


def test_an_opening_rate_that_was_typed_for_an_earlier_month_gives_way_to_the_signed_one(tmp_path):
    typed = {"holdings": [{"isin": "BETA", "face": 1e6, "classification": "FVTPL"}], "reporting_currency": "USD"}
    typed["opening_fx"] = "EUR 1.04"
    pack = dealt(opening="2025-01-31", closing="2025-02-28", fx="EUR 1.06", **typed).save(tmp_path / "pack.xlsx")
    march = dealt(since=pack, fx="EUR 1.06", **typed)
    assert (len(march.corrections), march.result["exchange_gain"].iloc[-1]) == (0, pytest.approx(0, abs=0.011))


def test_the_rating_at_a_purchase_outlives_the_trades_that_gave_it(tmp_path):
    days = {"2025-01-09": "A", "2025-02-20": "BB", "2025-03-20": "BB"}
    trades = [{"trade_date": day, "isin": "ALFA", "clean_price": 98, "rating": own} for day, own in days.items()]
    given = {"bonds": [row[:2] + row[3:] for row in BONDS]}
    february = dealt(BOUGHT[0], trades=trades, opening="2025-01-31", closing="2025-02-28", **given)
    march = dealt(BOUGHT[0], trades=trades[2:], since=february.save(tmp_path / "pack.xlsx"), **given)
    assert march.impairment["stage"].item() == 2


def test_a_typed_recovery_that_beat_a_dated_one_is_no_correction(tmp_path):
    given = {"holdings": [{"isin": "ALFA", "face": 1e6, "classification": "FVTPL", "recovery": 30}]}
    given["ratings"] = [["date", "isin", "rating", "recovery"], ["2025-01-15", "ALFA", "D", 40]]
    pack = dealt(opening="2025-01-31", closing="2025-02-28", **given).save(tmp_path / "pack.xlsx")
    assert dealt(since=pack, **given).corrections.empty
