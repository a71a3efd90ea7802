"""What the three government jobs share: reading the bonds, and laying out the fits."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from xlcurves.fitting.government.segments import Segments
from xlcurves.fitting.government.settings import GroupSettings
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.market import read_market
from xlcurves.inputs.readers.which import KEYS
from xlcurves.inputs.samples.priced import PricedMarket
from xlcurves.inputs.schema.columns import TableKind
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.curve_tables import stack
from xlcurves.jobs.result import Result
from xlcurves.jobs.trades.yields import priced_for_curves
from xlcurves.messages import Text
from xlcurves.messages.government import Government
from xlcurves.settings import Settings

_IF_GIVEN = ("trade_date", "settlement_date", "clean_price", "volume", "market_kind")


class GovernmentCurves(Result):
    """What the results of these jobs share."""

    def headline(self) -> str:
        status, used = self._tables["status"], self._tables["trades"]["used"]
        fitted = status["fitted"]
        wary = (fitted & (status["code"] != Government.CURVE_FITTED.code)).sum()
        rows = Government.ROWS_USED(used=used.sum(), count=len(used))
        return str(Government.FITS_HEADLINE(count=fitted.sum(), rows=rows, wary=wary, failed=(~fitted).sum()))


def read_bonds(sheets: Mapping[str, Sheet], settings: Settings, kind: TableKind) -> PricedMarket:
    """Read and price the trades, with each day as a period."""
    groups = settings[GroupSettings]
    tables = sheets["trades"], sheets.get("events"), sheets.get("bonds")
    market = read_market(*tables, settings[ReadingSettings], rated=groups.group_by == "rating", kind=kind)
    return priced_for_curves(market, "day", groups.par_frequency)


def fit_tables(segments: Segments) -> dict[str, pd.DataFrame]:
    """Lay out the fitted segments. A table with no rows still has the columns that name a segment."""
    tables = {
        name: in_order(pd.DataFrame(records or dict.fromkeys(segments.keys, ())), segments.keys)
        for name, records in segments.records.items()
    }
    keys = ["period", "currency", *segments.group]
    curves = in_order(stack(segments.curves, [*keys, "as_of"]), keys).astype({"as_of": "datetime64[s]"})
    return {**tables, "curves": curves, "trades": _trades(segments)}


def _trades(segments: Segments) -> pd.DataFrame:
    """Lay out every input row, without the columns that the input lacks or that name no curve."""
    rows, reasons = segments.rows, segments.reasons
    unwanted = [name for name in _IF_GIVEN if name in rows and rows[name].isna().all()]
    unwanted += [name for name in ("issuer", "rating", "sector") if name not in segments.group]
    unwanted += ["sheet"] if rows["sheet"].nunique() < 2 else []
    table = rows.drop(columns=unwanted, errors="ignore")
    table = table.assign(used=reasons == "", reason=reasons, **segments.by_row, **segments.errors())
    return table.assign(**table.select_dtypes(float).replace([np.inf, -np.inf], np.nan))


def in_order(table: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Sort a table by its keys, with ratings from the best down."""
    places = {rating: str(at) for at, rating in enumerate(RATINGS)}
    order = table.sort_values(
        list(keys), kind="stable", key=lambda names: names.replace(places) if names.name == "rating" else names
    )
    return order.reset_index(drop=True)


def why_nothing(tables: Mapping[str, pd.DataFrame]) -> Text:
    """Say why no curve was fitted, or "" if one was."""
    status = tables["status"]
    if status.empty:
        first = tables["trades"].iloc[0]
        return Government.NO_ROW_TO_FIT(row=first["row"], reason=first["reason"])
    if status["fitted"].any():
        return ""
    fullest = status.sort_values("bonds", kind="stable").iloc[-1]
    name = " ".join(filter(None, (fullest.get(key) for key in KEYS)))
    return Government.NO_CURVE_FITTED(name=name, message=fullest["message"])
