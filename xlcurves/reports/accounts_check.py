"""The accounts of IFRS 9 done again in plain spreadsheet formulas, with no add-in."""

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Objects
from xlcurves.inputs.values.raw import objects
from xlcurves.jobs.result import Job
from xlcurves.jobs.valuation.job import opening_date, valuation_date
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.formulas import Formula

ACCOUNTS_CHECK_SHEET, _PAYMENTS = "IFRS 9 check", Job.title_of("lot_payments")
# The payments' columns: C rate_date, D valuation_date, E date, F amount, G due_amount, H effective_rate,
# I cost_value, J present_value. Each of these letters stands for one lot's run of rows.
_COST, _AMORTISED = "SUM({I})", "SUM({J})"
# The closing amortised cost, and what was paid since the period's start, less the amortised cost then.
_INCOME = "J{row}+SUMPRODUCT(({E}>E{row})*({F}-{G}-{F}/(1+{H})^(({E}-E{row})/365)))"
_CARRYING = 'IF(D{row}="AC",J{row}-P{row},O{row})'


def _formulas(template: str, values: "pd.Series[float]", places: list[dict[str, object]]) -> Objects:
    """Blank where there is no value."""
    pairs = zip(values.tolist(), places, strict=True)
    return objects(["" if np.isnan(value) else Formula(template.format_map(own), value) for value, own in pairs])


def add_accounts_check(book: Book, result: Valuation) -> None:
    payments, keys = result.lot_payments, ["row", "isin", "lot"]
    if payments.empty:
        return
    opening = opening_date(result.settings, valuation_date(result.settings))
    is_first = payments[keys].ne(payments[keys].shift()).any(axis=1) | (payments["date"].diff().dt.days < 0)
    lot, first = is_first.cumsum() - 1, np.flatnonzero(is_first)
    lots = payments.iloc[first].merge(result.accounts.drop_duplicates(keys), on=keys, how="left")
    start = lots["purchase_date"].mask(lambda days: days < pd.Timestamp(opening or "NaT"), opening)

    years = (payments["date"] - lot.map(start)).dt.days / DAYS_A_YEAR
    earned = payments["amount"] * (1 - (1 + payments["effective_rate"]) ** -years) - payments["due_amount"]
    sums = payments[["cost_value", "present_value"]].assign(earned=earned * (years > 0)).groupby(lot).sum()
    again = {
        "cost": (_COST, sums["cost_value"], lots["base_value"]),
        "amortised_cost": (_AMORTISED, sums["present_value"], lots["amortised_cost"]),
        # A floater whose rate was set within the period has earned at more rates than the one that is listed.
        "interest_income": (
            _INCOME,
            (sums["present_value"] + sums["earned"]).where(lots["rate_date"] <= start),
            lots["interest_income"],
        ),
    }
    runs = zip(first + 2, np.append(first[1:], len(payments)) + 1, strict=True)
    places: list[dict[str, object]] = [
        {"row": row, **{letter: f"'{_PAYMENTS}'!{letter}{top}:{letter}{end}" for letter in "EFGHIJ"}}
        for row, (top, end) in enumerate(runs, 2)
    ]
    table = lots[["row", "isin", "currency", "classification"]].assign(start_date=start)

    def add(name: str, template: str, theirs: "pd.Series[float]", ours: "pd.Series[float]") -> None:
        left, right = (chr(ord("A") + len(table.columns) + at) for at in (0, 1))
        table[name], table[f"reperformed_{name}"] = ours, _formulas(template, theirs, places)
        table[f"{name}_check"] = _formulas(
            f"ROUND({right}{{row}}-{left}{{row}},2)", (theirs - ours).round(2) + 0, places
        )

    for name, parts in again.items():
        add(name, *parts)
    table[["fair_value", "loss_allowance"]] = lots[["fair_value", "loss_allowance"]]
    carried = lots["fair_value"].mask(lots["classification"] == "AC", sums["present_value"] - lots["loss_allowance"])
    add("carrying_amount", _CARRYING, carried.where(lots["carrying_amount"].notna()), lots["carrying_amount"])
    book.add_table(ACCOUNTS_CHECK_SHEET, table)

    rows: list[dict[str, object]] = [{"row": row} for row in range(2, len(payments) + 2)]
    discounted = {
        "cost_value": "F{row}/(1+H{row})^((E{row}-C{row})/365)",
        "present_value": "G{row}/(1+H{row})^((E{row}-D{row})/365)",
    }
    book.add_table(_PAYMENTS, payments.assign(**{n: _formulas(f, payments[n], rows) for n, f in discounted.items()}))
