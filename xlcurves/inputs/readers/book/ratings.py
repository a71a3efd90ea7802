"""Ratings and recoveries with their dates: from a table of ratings, a table of bonds, and the trades."""

import functools
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from xlcurves.arrays import Objects, mapped
from xlcurves.book.ratings import ALWAYS, Dated, grades_of
from xlcurves.inputs.loading.fields import first_faults, refuse
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.book.lots import read_recoveries
from xlcurves.inputs.readers.book.tables import table_of
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.schema.vocabulary import BONDS, RATINGS
from xlcurves.inputs.sheets.sheet import Sheet, SheetPage
from xlcurves.market.names import Names
from xlcurves.messages.bonds import Payments
from xlcurves.messages.book.accounts import Stages
from xlcurves.messages.book.holdings import HoldingNotes
from xlcurves.messages.tables import Loading
from xlcurves.names.keys import id_key
from xlcurves.names.notches import notches_below_best
from xlcurves.names.ratings import letter_grade

_FEW = 5


def with_ratings_apart(sheets: Mapping[str, Sheet]) -> Mapping[str, Sheet]:
    """A workbook's sheet Ratings may be its table of bonds. It is that of ratings if it has a date of their kind."""
    ratings, bonds = sheets.get("ratings"), sheets.get("bonds")
    if ratings is None or bonds is None or ratings.name != bonds.name or ratings.pages[0].top != bonds.pages[0].top:
        return sheets
    as_ratings, as_bonds = (columns_on(ratings.pages[0], kind) for kind in (RATINGS, BONDS))
    is_ratings = not RATINGS.lacks(as_ratings) and as_bonds.keys() <= {column.name for column in RATINGS.columns}
    return {name: sheet for name, sheet in sheets.items() if name != ("bonds" if is_ratings else "ratings")}


def read_ratings(sheet: Sheet | None, settings: ReadingSettings) -> Table | None:
    if (table := table_of(sheet, RATINGS, settings)) is None:
        return None
    days, rating, recovery = table["date"], table["rating"], table["recovery"]
    faults = first_faults(
        table.slid,
        *(table[name].faults for name in ("date", "isin", "issuer", "rating", "recovery")),
        table.faults("date", ~days.filled, Loading.CELL_NOT_ALLOWED(expected=Loading.A_DATE())),
        table.faults("isin", ~table["isin"].filled & ~table["issuer"].filled, Payments.BOND_UNKNOWN()),
        table.faults("rating", rating.map(lambda text: letter_grade(text) is None, bool), Stages.NO_LONG_TERM_RATING()),
        table.faults("recovery", recovery.values < 0, HoldingNotes.RECOVERY_BELOW_ZERO()),
    )
    refuse(faults)
    return table


def note_unused(table: Table, keys: Objects, issuers: Objects, trades: Sequence[pd.DataFrame]) -> None:
    """Name the rows that rate nothing held or traded. A few are likely slips, and many an agency's whole list."""
    bonds = {*keys, *(id_key(name) for own in trades for name in own["isin"].unique())}
    names = set(map(id_key, {*issuers, *(name for own in trades for name in own["issuer"].unique())}))
    is_known = np.where(
        table["isin"].known,
        table["isin"].map(lambda text: id_key(text) in bonds, bool),
        table["issuer"].map(lambda text: id_key(text) in names, bool),
    )
    if (rows := np.flatnonzero(~is_known | ~(table["rating"].filled | table["recovery"].filled))).size:
        say = table.doubt if len(rows) <= _FEW else table.note
        say(Stages.RATINGS_OF_NO_BOND(count=len(rows), places=table.places(rows)))


def as_bonds(table: Table) -> Sheet:
    """Lay out the ratings as a table of bonds, for trades that have none."""
    columns = {
        name: table[name].text for name in ("isin", "issuer", "rating") if name == "isin" or name in table.columns
    }
    frame = pd.DataFrame(columns | {"from_date": table["date"].values.astype("datetime64[s]")})
    return Sheet(table.name, (SheetPage.of_frame(table.name, frame),))


def dated(name: str, tables: Sequence[Table], keys: Objects, issuers: Objects) -> Dated:
    """Gather these bonds' ratings or recoveries. An issuer's row is for a bond that has none of its own by then.

    An issuer's default is for all its bonds, and so is the rating that ends it.
    """
    if not (parts := [_rows(name, table) for table in tables if name in table.columns]):
        return Dated()
    rows = _still_in_default(pd.concat(parts).sort_values(["date", "rank"], kind="stable"), ["key", "issuer"])
    bonds = pd.DataFrame({"key": keys, "issuer": mapped(id_key, issuers)}).drop_duplicates()
    own, of_issuers = rows[rows["key"].isin(bonds["key"])], rows[(rows["key"] == "") & (rows["issuer"] != "")]
    is_default = of_issuers["is_default"]
    of_issuers = of_issuers.assign(
        is_default=is_default | is_default.groupby(of_issuers["issuer"]).shift(fill_value=False)
    )
    of_issuers = of_issuers.drop(columns="key").merge(bonds, on="issuer")
    first_own = own.groupby("key")["date"].min().reindex(of_issuers["key"]).to_numpy()
    both = pd.concat([of_issuers[of_issuers["is_default"] | ~(of_issuers["date"] >= first_own)], own])
    both = _still_in_default(both.sort_values(["date", "rank"], kind="stable"), ["key"])
    days = both["date"].to_numpy().astype("datetime64[D]")
    return Dated(both["key"].to_numpy(dtype=object), days, both["value"].to_numpy(dtype=object)).in_order()


def _still_in_default(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Pass over a rating that is withdrawn after a D, as agencies' are. The rows are in order."""
    rows = rows.reset_index(drop=True)
    in_default = rows["is_default"].astype(float).mask(rows["is_withdrawn"]).groupby([rows[key] for key in by]).ffill()
    return rows[~(rows["is_withdrawn"] & (in_default == 1))]


def _rows(name: str, table: Table) -> pd.DataFrame:
    """Of two for one day, the worse counts. A rating with no date is no part of a history."""
    days, is_rating = table["date" if table.kind is RATINGS else "from_date"], name == "rating"
    field = table.if_readable(name) if is_rating else read_recoveries(table)
    values = field.text if is_rating else field.values
    rows = {
        "key": table["isin"].map(id_key),
        "issuer": table["issuer"].map(id_key),
        "date": np.where(days.known, days.values, ALWAYS).astype("datetime64[s]"),
        "value": values.astype(object),
        "rank": field.map(notches_below_best, float) if is_rating else -values,
        "is_default": grades_of(values) == "D" if is_rating else False,
        "is_withdrawn": grades_of(values) == "" if is_rating else False,
    }
    return pd.DataFrame(rows).fillna({"rank": -np.inf})[field.known & (days.known | (not is_rating))]


def traded_ratings(trades: Sequence[pd.DataFrame], keys: Objects) -> Dated:
    """List the days on which these bonds' ratings changed in some tables of trades."""
    if not trades:
        return Dated()
    rows = pd.concat([table.loc[table["rating"] != "", ["isin", "trade_date", "rating_text"]] for table in trades])
    rows = rows.drop_duplicates().astype({"isin": object, "rating_text": object})
    rows = rows.assign(key=rows["isin"].map(id_key), rank=rows["rating_text"].map(functools.cache(notches_below_best)))
    rows = (
        rows[rows["key"].isin(keys)]
        .sort_values(["rank", "rating_text"])
        .drop_duplicates(["key", "trade_date"], keep="last")
    )
    days = rows["trade_date"].to_numpy().astype("datetime64[D]")
    return (
        Dated(rows["key"].to_numpy(dtype=object), days, rows["rating_text"].to_numpy(dtype=object)).in_order().changes()
    )


def issuers_of(names: Names, trades: Sequence[pd.DataFrame]) -> Objects:
    """Give each lot's issuer, from the trades if its own tables name none."""
    known: dict[str, str] = {}
    for table in trades if (names.issuer == "").any() else ():
        rows = table.loc[table["issuer"] != "", ["trade_date", "isin", "issuer"]].drop_duplicates(["isin", "issuer"])
        known |= {id_key(isin): issuer for _, isin, issuer in sorted(rows.to_numpy().tolist())}
    return np.where(names.issuer != "", names.issuer, mapped(lambda key: known.get(key, ""), names.key))
