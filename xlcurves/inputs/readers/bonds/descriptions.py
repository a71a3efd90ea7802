"""What a table says of its bonds only in their names: their terms, and which rows are one bond."""

import re

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Objects
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.schema.columns import IGNORED
from xlcurves.inputs.values.dates import DateReadings
from xlcurves.inputs.values.descriptions import Described, terms_in
from xlcurves.inputs.values.raw import distinct, is_missing, objects, quoted, text_of
from xlcurves.messages.bonds import Payments
from xlcurves.names.words import fold

_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}[0-9]")


def supply_terms(table: Table) -> None:
    """Fill a blank coupon or maturity from the bond's description."""
    source = "name" if "name" in table.columns else "isin"
    blank = {name: _blanks(table, name) for name in ("coupon", "maturity")}
    if not (blank["coupon"] | blank["maturity"]).any():
        return
    codes, names = distinct(table.raw(source))
    terms = [terms_in(name) if isinstance(name, str) and " " in name else Described(None, None) for name in names]
    coupons = objects([None if each.coupon is None else f"{each.coupon:.6f}%" for each in terms])
    _fill(table, "coupon", blank["coupon"], coupons[codes], source)
    if blank["maturity"].any():
        _fill(
            table,
            "maturity",
            blank["maturity"],
            _maturities(table, [each.maturity for each in terms], source)[codes],
            source,
        )


def _blanks(table: Table, name: str) -> Bools:
    if name not in table.columns:
        return np.full(len(table), fold(table.settings.named_headers.get(name, "")) != IGNORED)
    codes, cells = distinct(table.raw(name))
    return np.array([is_missing(cell) for cell in cells])[codes]


def _fill(table: Table, name: str, blank: Bools, found: Objects, source: str) -> None:
    if (rows := blank & ~pd.isna(found)).any():
        table.supply(name, np.where(rows, found, pd.Series(table.raw(name)).to_numpy(dtype=object)))
        example = table.cite(source, int(rows.argmax()))
        table.note(Payments.TERM_FROM_DESCRIPTION(name=name, count=int(rows.sum()), example=example))


def _maturities(table: Table, written: list[str | None], source: str) -> Objects:
    """A description keeps its vendor's order of day and month, whatever the table's other dates do."""
    readings = DateReadings.of(objects(written))
    day_first, month_first = readings.only("dmy").sum(), readings.only("mdy").sum()
    order = "dmy" if day_first > month_first else "mdy"
    if bool(day_first) == bool(month_first) and readings.ambiguous.any():
        if table.settings.date_order == "auto":
            table.guess(Payments.DESCRIBED_ORDER_UNCLEAR(header=table.header(source)))
        else:
            order = table.settings.date_order
    dates = np.where(readings.ambiguous, readings.dates(order), readings.dates_in_any_order())
    return dates.astype(object)


def part_shared_ids(table: Table, dated_by: str = "trade_date") -> None:
    """Where one id, such as LTN, stands for bonds of many maturities, each is named by both."""
    if "maturity" not in table.columns:
        return
    (ids, names), (due, dates) = distinct(table.raw("isin")), distinct(table.raw("maturity"))
    dated = (
        np.array([not is_missing(cell) for cell in dates])[due]
        & np.array([not is_missing(name) for name in names])[ids]
    )
    is_coupon = all(block.header.places["isin"] == block.header.places.get("coupon") for block in table.blocks)
    if not is_coupon and len(pd.unique((ids * len(dates) + due)[dated])) == len(pd.unique(ids[dated])):
        return
    # A benchmark such as 10Y has a new maturity on each day, and is still one series.
    rows_by_day = pd.DataFrame({"id": ids, "day": distinct(table.raw(dated_by))[0], "block": table.block, "due": due})
    on_a_day = rows_by_day[dated].drop_duplicates().groupby(["id", "day", "block"]).size().groupby("id").max()
    counts = on_a_day.reindex(range(len(names)), fill_value=0).to_numpy()
    # Two maturities for a few ids are more likely slips, and an ISIN is one bond's alone.
    shared = (counts > (1 if np.mean(counts[ids] > 1) > 0.5 else 2)) & ~np.array(
        [bool(_ISIN.fullmatch(text_of(name))) for name in names]
    )
    if not is_coupon and not shared.any():
        return
    maturity = table.if_readable("maturity")
    rows = dated & maturity.known & (is_coupon | shared[ids])
    written = objects([text_of(name) for name in names])[ids]
    if not is_coupon:
        example = quoted(min(written[shared[ids]]))
        table.note(Payments.IDS_PARTED(example=example))
        if "instrument" not in table.columns:
            table.supply("instrument", written)  # it may say that the bond is a bill, or indexed
    table.supply("isin", np.where(rows, written + " " + maturity.values.astype(str).astype(object), table.raw("isin")))
