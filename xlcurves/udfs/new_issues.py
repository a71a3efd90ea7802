"""Sheet functions for setting a new bond's coupon."""

from typing import Annotated, TypeAlias

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Floats
from xlcurves.bonds.terms import Repayment
from xlcurves.compat.tables import was_unfitted
from xlcurves.errors import InputError, NotFoundError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.outputs import read_output
from xlcurves.inputs.readers.which import select
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.schema.vocabulary import EVENTS
from xlcurves.inputs.values import conventions
from xlcurves.inputs.values.cells import date_from, number_from
from xlcurves.inputs.values.raw import is_error, quoted, text_of
from xlcurves.inputs.values.tenors import tenor_from
from xlcurves.jobs.result import table_cells
from xlcurves.messages.new_issues import IssueTerms
from xlcurves.messages.ratings import Unfitted
from xlcurves.messages.valuation import PricingCells
from xlcurves.messages.values import Values
from xlcurves.names.keys import id_key
from xlcurves.synonyms import word_meant
from xlcurves.udfs.arguments import (
    CurveRange,
    Frequency,
    Spread,
    Tenor,
    Which,
    by_curve,
    periods_a_year,
    sheet_of,
    spreads_of,
    which_from,
)
from xlcurves.udfs.bonds import fail_where, prices_of
from xlcurves.udfs.registry import Answer, Cells, caller, sheet_function, table_function
from xlcurves.udfs.spill import Spill, grid, is_blank, single
from xlcurves.valuation.new_issues import Plan, issue_coupon

RepaymentWord: TypeAlias = Annotated[
    Cells, "bullet (the default), equal (parts of the principal), annuity (equal payments) or custom (the schedule)."
]
Grace: TypeAlias = Annotated[Cells, "The years in which only interest is paid; 0 if left out."]
Schedule: TypeAlias = Annotated[Cells, "Two columns: years after the issue, and the share of the principal repaid."]


def _repayment_from(cell: object) -> Repayment | None:
    """None leaves it to the schedule."""
    if is_blank(cell) or word_meant(text_of(cell), ["custom"]):
        return None
    if (code := conventions.repayment(text_of(cell))) is None:
        raise InputError(PricingCells.UNKNOWN_ISSUE_REPAYMENT(cell=quoted(cell)))
    return Repayment(int(code))


def _custom(schedule: Cells) -> Floats | None:
    """Its rows, less a header and blank ones."""
    rows = [row for row in grid(schedule).tolist() if not all(map(is_blank, row))]
    if rows and not any(letter.isdigit() for cell in rows[0] for letter in text_of(cell)):
        rows = rows[1:]
    if any(len(row) != 2 for row in rows):
        raise InputError(IssueTerms.SCHEDULE_NEEDS_TWO_COLUMNS())
    return np.array([(tenor_from(years), number_from(share, "schedule")) for years, share in rows]) if rows else None


def _plans(spill: Spill, schedule: Cells) -> list[Plan]:
    if is_error(schedule):
        raise InputError(Values.ARGUMENT_IS_ERROR(name="schedule", cell=schedule))
    tenors = np.array(spill.read("tenor", tenor_from, 1.0))
    fail_where(spill, tenors < 1e-6, PricingCells.ISSUE_TENOR_NOT_POSITIVE())
    frequencies = spill.read("frequency", lambda cell: periods_a_year(cell, "frequency", 4), 4.0)
    graces = spill.read("grace", lambda cell: 0.0 if is_blank(cell) else tenor_from(cell), 0.0)

    def repaid(cell: object) -> tuple[Repayment, Floats | None]:
        if (kind := _repayment_from(cell)) is not None:
            return kind, None
        if (custom := _custom(schedule)) is None and not is_blank(cell):
            raise InputError(IssueTerms.SCHEDULE_NEEDS_TWO_COLUMNS())
        return Repayment.BULLET, custom

    terms = zip(tenors, frequencies, graces, spill.read("repayment", repaid, repaid("bullet")), strict=True)
    return [Plan(tenor, frequency, kind, grace, custom) for tenor, frequency, grace, (kind, custom) in terms]


@sheet_function
@np.errstate(all="ignore")
def NEW_ISSUE_COUPON(
    tenor: Tenor,
    curve: CurveRange,
    frequency: Frequency = None,
    price: Annotated[Cells, "The issue price per 100; 100 if left out."] = None,
    spread: Spread = None,
    which: Which = None,
    repayment: RepaymentWord = None,
    grace: Grace = None,
    schedule: Schedule = None,
) -> Answer:
    """The coupon rate at which a new bond sells for its issue price, from the zero curve plus any concession."""
    spill = Spill(
        tenor=tenor, frequency=frequency, price=price, spread=spread, which=which, repayment=repayment, grace=grace
    )
    plans = _plans(spill, schedule)
    prices, spreads = prices_of(spill, "price", 100), spreads_of(spill)
    fail_where(spill, (prices < 10) | (prices > 500), PricingCells.ISSUE_PRICE_OUT_OF_RANGE())
    coupons = np.full(spill.size, np.nan)
    for given, places in by_curve(spill, curve):
        for at in places:
            try:
                coupons[at] = issue_coupon(given.curve, plans[at], prices[at], spreads[at])
            except InputError as error:
                fail_where(spill, np.arange(spill.size) == at, error.message)
    return spill.answer(coupons)


@table_function
@np.errstate(all="ignore")
def NEW_ISSUE_SCHEDULE(
    issue_date: Annotated[Cells, "The day on which the bond is sold."],
    tenor: Tenor,
    coupon: Annotated[Cells, "The coupon rate a year, as a decimal."],
    frequency: Frequency = None,
    repayment: RepaymentWord = None,
    grace: Grace = None,
    schedule: Schedule = None,
    amount: Annotated[Cells, "The face value, in money; 100 if left out."] = None,
    output: Annotated[Cells, "payments (the default), years (debt service by year) or life (the average life)."] = None,
) -> Answer:
    """What a new bond will pay, date by date or year by year, and its average life."""
    cells = {"tenor": tenor, "frequency": frequency, "repayment": repayment, "grace": grace}
    spill = Spill(**{name: single(cell, name) for name, cell in cells.items()})
    (plan,) = _plans(spill, schedule)
    if spill.errors:
        raise spill.errors[0]
    issued = pd.Timestamp(date_from(single(issue_date, "issue_date"), "issue_date", caller().date_system))
    face = 100 if (written := single(amount, "amount")) is None else number_from(written, "amount")
    interest, repaid = plan.payments(number_from(single(coupon, "coupon"), "coupon"))
    table = pd.DataFrame(
        {
            "date": [_later(issued, years) for years in (0, *plan.times)],
            "interest": np.append(0, face * interest),
            "amortization": np.append(0, face * repaid),
            "payment": np.append(0, face * (interest + repaid)),
            "outstanding": face * np.append(repaid[::-1].cumsum()[::-1], 0),
        }
    )
    match word_meant(text_of(word := single(output, "output")) or "payments", ["payments", "years", "life"]):
        case "payments":
            return table_cells(table)
        case "years":
            years = table[1:].groupby(table["date"].dt.year.rename("year"))
            sums = years[["interest", "amortization", "payment"]].sum()
            return table_cells(sums.join(years["outstanding"].last()).reset_index())
        case "life":
            return [["average_life", "maturity"], [float(repaid @ plan.times), table["date"].iloc[-1].date()]]
    raise InputError(IssueTerms.UNKNOWN_SCHEDULE_OUTPUT(cell=quoted(word)))


def _later(day: pd.Timestamp, years: float) -> pd.Timestamp:
    months, part = divmod(12 * years + 1e-6, 1)
    return day + pd.DateOffset(months=int(months), days=round(30 * part))


def _average_lives(last: pd.DataFrame, events: Cells) -> "pd.Series[float]":
    """From each bond's last trade. One whose repayments aren't listed is taken to repay all at its end."""
    sheet = sheet_of(events, "Events")
    if (
        sheet is None
        or sheet.is_empty
        or not {"isin", "date", "amortization"} <= set(columns_on(sheet.pages[0], EVENTS))
    ):
        return last["tenor"]
    table = Table(sheet, EVENTS, ReadingSettings())
    keys = pd.Series(table["isin"].text).map(id_key)
    own = pd.Series(last.index, last.index).map(id_key)
    traded = keys.map(dict(zip(own, last["trade_date"], strict=True))).astype("datetime64[s]")
    years = (pd.Series(table["date"].values) - traded).dt.days / DAYS_A_YEAR
    repaid = pd.Series(table["amortization"].values).where(years > 0)
    return own.map((repaid * years).groupby(keys).sum() / repaid.groupby(keys).sum()).fillna(last["tenor"])


@table_function
def NEAREST_TRADES(
    tenor: Annotated[Cells, "Years, or text such as 6M."],
    trades: Annotated[Cells, 'The trades table of a fit: FIT_RATING_CURVES with the output "trades".'],
    which: Annotated[
        Cells, 'Words that keep some trades, such as "PYG AA". The latest period, unless one is named.'
    ] = None,
    count: Annotated[Cells, "How many bonds to list; 10 if left out."] = None,
    events: Annotated[Cells, "The bonds' payments. With them, bonds are compared by average life."] = None,
) -> Answer:
    """The bonds that traded nearest to a tenor, each with its last trade, to compare a new issue with."""
    years = tenor_from(single(tenor, "tenor"))
    most = single(count, "count")
    text = ["period", "currency", "rating", "isin", "issuer", "reason", "code"]
    numbers = ["tenor", "clean_price", "effective_yield", "nominal_yield"]
    sheet = sheet_of(trades, "Trades") or as_sheet([], "Trades")
    needed = ["isin", "tenor", "nominal_yield", "reason"]
    table = read_output(sheet, PricingCells.SOURCE_OF_FITTED_TRADES(), needed, text, numbers, ["trade_date"])
    # A trade that was only too lonely to be fitted is still one to compare with.
    lonely = table["code"].isin([kind.code for kind in Unfitted]) | was_unfitted(table)
    table = table[((table["reason"] == "") | lonely) & table["nominal_yield"].notna()]
    table = select(table.drop(columns=["reason", "code"]), which_from(single(which, "which")))
    if table.empty:
        raise NotFoundError(PricingCells.NO_COMPARABLE_TRADE())
    bonds = table.sort_values(["trade_date", "nominal_yield"]).groupby("isin")
    latest = bonds.last().assign(trades=bonds.size(), average_life=lambda rows: _average_lives(rows, events))
    latest["distance"] = (latest["average_life"] - years).abs()
    nearest = latest.sort_values("distance", kind="stable").head(
        10 if most is None else max(int(number_from(most, "count")), 1)
    )
    return table_cells(
        nearest.reset_index()[
            ["isin", "issuer", "currency", "rating", "trade_date", *numbers, "trades", "average_life"]
        ]
    )
