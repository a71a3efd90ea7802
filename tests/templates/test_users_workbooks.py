"""The workbooks of the three users, in Calc, with other data pasted in."""

import datetime as dt
import io
import math
import shutil

import pandas as pd
import pytest

import xlcurves
from tests.calc import WORKBOOKS
from tests.cli.test_fit import run
from tests.fitting.ratings.test_bands import serial_bonds
from tests.made_up import cells
from tests.tiers import but_long

DAY = (dt.date(2025, 6, 30) - dt.date(1899, 12, 30)).days


def paste(book, **tables):
    for sheet, rows in tables.items():
        book.clear(f"'{sheet.replace('_', ' ')}'!A1:Z20000")
        if rows:
            book[f"'{sheet.replace('_', ' ')}'!A1"] = rows


def table(book, sheet, first_header):
    """The filled rows under the first such header, as dicts."""
    rows = book.rows(f"'{sheet}'!")
    top = next(at for at, row in enumerate(rows) if row[0] == first_header)
    body = rows[top + 1 :]
    return [dict(zip(rows[top], row, strict=True)) for row in body[: [*(row[0] for row in body), ""].index("")]]


def labelled(book, sheet):
    return {row[0]: row[2] for row in book.rows(f"'{sheet}'!")}


def zero_coupon_holdings(count):
    rows = [[f"Z{number}", 1000, "EUR", "A", 0, DAY + 730, 90] for number in range(count)]
    return [["ISIN", "Nominal", "Moneda", "Rating", "Coupon", "Maturity", "Quote"], *rows]


@pytest.mark.slow
@pytest.mark.parametrize("count", but_long([2, 620, 5010], 2))
def test_treasury(calc, count):
    with calc.open(WORKBOOKS / "treasury-pricing.xlsx", recalculate=False) as book:
        curve = [["tenor", "zero"], [1, 0.04], [5, 0.04]]
        paste(book, Trades=[], Events=[], Holdings=zero_coupon_holdings(count), Curve=curve)
        assert [book[name] for name in ("Liabilities!B2", "Reporting_currency", "Overview!A3")] == ["", "", ""]
        paste(book, Liabilities=[["date", "amount"], *[[DAY + 365, 100]] * count])
        book["Valuation_date"], book["Liabilities_curve"] = DAY, ""
        total = table(book, "Overview", "currency")[-1]
        assert (total["holdings"], total["fair_value"]) == (count, pytest.approx(count * 1000 * math.exp(-0.08)))
        prices = table(book, "Prices", "isin")
        assert prices[0]["verdict"] == "cheap"
        assert (len(prices), "Cut short" in book["Prices!A4"]) == (min(count, 5000), count > 5000)
        assert labelled(book, "Calculator")["Present value"] == pytest.approx(count * 100 * math.exp(-0.04))
        assert [row["duration"] for row in table(book, "Gap", "currency")[:2]] == pytest.approx([2, 1], abs=1e-3)
        carry = count * 1000 * (math.exp(-0.04 * 730 / 365) - math.exp(-0.04 * 760 / 365))
        assert table(book, "Bridge", "currency")[0]["carry"] == pytest.approx(carry)
        assert [cell for cell in book.rows("Overview!A5:L5")[0] if cell != ""][1:3] == pytest.approx([carry, carry])


@pytest.mark.slow
def test_the_calculator_matches_prices_for_every_kind_of_bond(calc):
    values = run("value", WORKBOOKS / "treasury-pricing.xlsx", "--print", "values").stdout
    margins = pd.read_csv(io.StringIO(values)).groupby("isin")["discount_margin"].first()
    with calc.open(WORKBOOKS / "treasury-pricing.xlsx", recalculate=False) as book:
        prices = {row["isin"]: row for row in table(book, "Prices", "isin") if row["isin"].startswith("SIMK")}
        assert len(prices) >= 5
        for isin, row in prices.items():
            # The page projects a floater's index on the chosen curve, where Prices holds it level.
            spread, slack = (1e4 * margins[isin], 0.01) if margins[isin] > 0 else (row["spread_bp"], 1e-8)
            book["Bond_id"], book["Spread_in_bp"] = isin, spread
            assert labelled(book, "Calculator")["Clean price"] == pytest.approx(row["clean_price"], abs=slack), isin


@pytest.mark.slow
def test_the_amortised_cost_of_a_floater_and_of_a_linker_is_that_of_their_lots(calc):
    with calc.open(WORKBOOKS / "fair-value-audit.xlsx", recalculate=False) as book:
        lots = {row["isin"]: row for row in table(book, "Accounts", "isin")}
        header = next(at for at, row in enumerate(book.rows("'Amortised cost'!"), 1) if "report_dates" in row)
        book[f"'Amortised cost'!J{header + 1}"] = book["Valuation_date"]
        for isin, at_purchase in (("SIMK0007", 2e9), ("SIMK0012", 2.5e9 * 1.02657)):
            book["Bond_id"] = isin
            (row,) = (row for row in table(book, "Amortised cost", "date") if row["date"] == book["Valuation_date"])
            assert book["'Amortised cost'!A9"] == ""
            assert row["effective_rate"] == pytest.approx(lots[isin]["effective_rate"])
            assert row["carrying_amount"] / 100 * at_purchase == pytest.approx(lots[isin]["amortised_cost"])


@pytest.mark.slow
@pytest.mark.parametrize("workbook", ["treasury-pricing.xlsx", "rating-curves.xlsx"])
def test_the_calculator_gives_the_prices_that_mexico_colombia_and_brazil_publish(calc, workbook):
    published = [
        ("MX_BONO", (2000, 2, 17), (2003, 1, 23), 0.18, 0.19, "Clean", "97.76269"),
        ("CO_TES", (2020, 8, 3), (2021, 6, 8), 0, 0.0233, "Clean", "98.069"),
        ("BR_NTNF", (2008, 5, 21), (2014, 1, 1), 0.1, 0.1366, "Dirty", "90.3075616"),
        ("BR_NTNB", (2008, 5, 21), (2010, 8, 15), 0.06, 0.0829, "Dirty", "97.0813000"),
    ]
    with calc.open(WORKBOOKS / workbook, recalculate=False) as book:
        for convention, settles, matures, coupon, rate, kind, price in published:
            book["Market_convention"], book["Yearly_coupon"], book["Quoted_yield"] = convention, coupon, rate
            book["Settles_on"], book["Matures_on"] = (
                (dt.date(*day) - dt.date(1899, 12, 30)).days for day in (settles, matures)
            )
            shown = labelled(book, "Calculator")
            assert f"{shown[f'{kind} price at that yield']:.{len(price) - 3}f}" == price
            book["Quoted_clean_price"] = shown["Clean price at that yield"]
            assert labelled(book, "Calculator")["Yield at that price"] == pytest.approx(rate, abs=1e-6)


@pytest.mark.slow
def test_one_bonds_amortised_cost_is_that_of_its_lot_with_no_events(calc):
    with calc.open(WORKBOOKS / "fair-value-audit.xlsx", recalculate=False) as book:
        header, lot = zero_coupon_holdings(1)
        holdings = [[*header, "Precio de compra", "Fecha de compra"], [*lot, 80, DAY - 365]]
        paste(book, Trades=[], Events=[], Holdings=holdings, Curve=[["tenor", "zero"], [1, 0.04], [5, 0.04]])
        book["Valuation_date"] = DAY
        assert labelled(book, "Amortised cost")["Effective interest rate"] == pytest.approx((100 / 80) ** (1 / 3) - 1)
        assert book["'Amortised cost'!A9"] == ""
        book["Fees"] = 1
        assert "Accounts has 7.722%" in book["'Amortised cost'!A9"]


def quoted_market(count):
    rows = [
        [DAY - 1, f"B{number}", "A", "EUR", 5, 4, DAY + 200 + 3300 * number // count, 0.05] for number in range(count)
    ]
    return [["date", "isin", "rating", "currency", "coupon", "frequency", "maturity", "yield"], *rows]


@pytest.mark.long
@pytest.mark.parametrize("count", [30, 3000])
def test_auditor(calc, count):
    with calc.open(WORKBOOKS / "fair-value-audit.xlsx", recalculate=False) as book:
        holdings = zero_coupon_holdings(3)
        holdings[3][3] = "BB"
        paste(book, Trades=[], Events=[], Holdings=holdings)
        book["Valuation_date"] = DAY
        paste(book, Trades=quoted_market(count))
        levels = {row["level"]: row for row in table(book, "Overview", "currency")}
        assert levels[2]["fair_value"] == pytest.approx(2000 / (1 + 0.05 / 4) ** 8, rel=1e-4)
        assert levels["Total"]["missing"] == 1
        assert "has no curve" in table(book, "Values", "isin")[2]["message"]


@pytest.mark.long
@pytest.mark.parametrize("count", [30, 3000])
def test_issuer(calc, count):
    with calc.open(WORKBOOKS / "new-issue.xlsx", recalculate=False) as book:
        paste(book, Trades=[], Events=[])
        paste(book, Trades=quoted_market(count))
        book["Concession_in_bp"], book["Fees"], book["Repayment"], book["Tenor"] = 0, 0, "annuity", 7
        shown = labelled(book, "Issue")
        assert [shown["Coupon"], shown["All-in cost"]] == pytest.approx([0.05, 0.05], abs=1e-4)
        assert shown["Low coupon"] < shown["Coupon"] < shown["High coupon"]
        assert shown["Extrapolated"] == "no"
        assert abs(table(book, "Comparables", "isin")[0]["tenor"] - shown["Average life"]) < 0.2
        assert sum(row["amortization"] for row in table(book, "Board", "year")) == pytest.approx(book["Amount"])
        book["Rating"] = "A+"
        assert labelled(book, "Issue")["Range in bp"] == shown["Range in bp"] != 25
        book["Repayment"], book["Repayments!A6"] = "custom", [[3, 0.25], [7, 0.75]]
        assert labelled(book, "Issue")["Average life"] == pytest.approx(6)
        book["Tenor"], book["Repayment"] = 12, "bullet"
        assert labelled(book, "Issue")["Extrapolated"] == "yes"


@pytest.mark.long
def test_a_coupon_is_warned_of_where_the_curve_misses_its_bonds(calc):
    bonds = serial_bonds()
    bonds[["trade_date", "maturity"]] = bonds[["trade_date", "maturity"]].astype(str)
    with calc.open(WORKBOOKS / "new-issue.xlsx", recalculate=False) as book:
        paste(book, Trades=[], Events=[])
        book[f"Settings!B{[row[0] for row in book.rows('Settings!')].index('max_tenor') + 1}"] = 10
        paste(book, Trades=cells(bonds))
        book["Rating"] = "AA"
        for tenor, is_missed in [(4, False), (18, True)]:
            book["Tenor"] = tenor
            assert ("misses most of its bonds" in book["Board!A8"]) == is_missed


@pytest.mark.slow
@pytest.mark.parametrize("name", ["treasury-pricing", "fair-value-audit"])
def test_the_command_line_values_the_same_workbook(name, tmp_path):
    done = run("value", WORKBOOKS / f"{name}.xlsx", "--print", "values")
    assert done.exit_code == 0
    assert done.stdout.count(",own_trade,") > 20


@pytest.mark.long
def test_the_coupon_takes_the_fits_own_spreads(calc, example):
    fit = xlcurves.fit_rating_curves(example.trades, example.events, method="pooled")
    effects, issuer = fit.table("effects", "PYG").set_index("name")["spread_bp"], fit.table("issuers", "PYG").iloc[-1]
    with calc.open(WORKBOOKS / "new-issue.xlsx", recalculate=False) as book:
        for cell, typed, spread in (("Rating", "BBB-", effects["BBB-"]), ("Issuer", *issuer[["issuer", "spread_bp"]])):
            book[cell] = typed
            shown = labelled(book, "Issue")
            assert shown["Own spread in bp"] == pytest.approx(spread, abs=1e-3)
            assert shown["New-issue premium in bp"] == pytest.approx(effects[""], abs=1e-3)
            assert 1e4 * (shown["Coupon"] - shown["Par yield"]) == pytest.approx(spread + effects[""], rel=0.05)
        book["Issuer"] = "Nobody"
        assert "That issuer has no spread" in book["Board!A8"]


@pytest.mark.slow
def test_a_treasury_closes_its_months_and_is_told_of_a_late_deal(calc, tmp_path):
    path = shutil.copy(WORKBOOKS / "treasury-pricing.xlsx", tmp_path / "book.xlsx")
    header = ["trade_date", "isin", "face", "clean_price", "classification", "currency", "coupon", "maturity"]
    curve = [["date", "tenor", "zero"], *([day, tenor, 0.04] for day in (DAY - 30, DAY) for tenor in (1, 5))]
    with calc.open(path, recalculate=False) as book:
        deals = [header, [DAY - 10, "Z", 1000, 90, "FVTPL", "EUR", 0, DAY + 730]]
        paste(book, Trades=[], Events=[], Holdings=[], Deals=deals, Curve=curve)
        book["Valuation_date"] = DAY
        assert f"Profit EUR {1000 * math.exp(-0.08) - 900:.2f}" in book.close_month()
        book.save(path)
    with calc.open(path, recalculate=False) as book:
        book["Deals!A3"], book["Valuation_date"] = [[DAY - 5, "Z", -400, 91]], DAY + 31
        assert book["Opening_date"] == DAY
        (changed,) = table(book, "Corrections", "isin")
        assert (changed["signed_face"], changed["face"]) == (1000, 600)
        assert changed["profit"] == pytest.approx(364 - 400 * math.exp(-0.08), abs=0.011)
        assert any("closed month" in str(row[0]) for row in book.rows("Overview!"))
        assert "would now come out differently" in book.close_month()
        months = table(book, "Month by month", "date")
        assert sum(row["profit"] for row in months[1:]) == pytest.approx(
            600 * math.exp(-0.04 * 699 / 365) + 364 - 900, abs=0.01
        )
    assert [own.name for own in sorted((tmp_path / "book closes").iterdir())] == ["2025-06-30", "2025-07-31"]


@pytest.mark.long
@pytest.mark.parametrize("name", ["copy.xlsx", "copy.ods"])
def test_a_copy_that_was_saved_with_its_formulas_bound_follows_its_inputs(calc, tmp_path, name):
    def shown_after_a_change(book):
        book["Deals!A3"], book["Valuation_date"] = [[DAY + 5, "Z", -400, 91]], DAY + 31
        return table(book, "Result", "currency"), table(book, "Journal", "date")

    with calc.open(WORKBOOKS / "treasury-pricing.xlsx", recalculate=False) as book:
        header = ["trade_date", "isin", "face", "clean_price", "classification", "currency", "coupon", "maturity"]
        deals = [header, [DAY - 10, "Z", 1000, 90, "FVTPL", "EUR", 0, DAY + 730]]
        paste(book, Trades=[], Events=[], Holdings=[], Deals=deals, Curve=[["tenor", "zero"], [1, 0.04], [5, 0.04]])
        book["Valuation_date"] = DAY
        book.export(tmp_path / name)
        expected = shown_after_a_change(book)
    with calc.open(tmp_path / name, recalculate=False) as book:
        assert shown_after_a_change(book) == expected
