"""The lots that some deals make of any opening holdings."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats, Ints, first_known, only_where
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.book.cash import Receipts
from xlcurves.book.deals import Deals, Parts, match
from xlcurves.book.lots import Lots
from xlcurves.book.ratings import ALWAYS, Dated
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import Field, only, refuse
from xlcurves.inputs.loading.stacked import Stacked
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.terms import holidays_of
from xlcurves.inputs.readers.book.deals import BUY, RECEIPT, SELL, DealRows, read_deals
from xlcurves.inputs.readers.book.lots import read_lots
from xlcurves.inputs.readers.trade_dates import settlement_dates
from xlcurves.inputs.schema.vocabulary import BOND_COLUMNS, BONDS, HOLDINGS
from xlcurves.inputs.sheets.sheet import SheetPage
from xlcurves.messages import Text
from xlcurves.messages.book.deals import Dealing
from xlcurves.names.keys import id_key

_TERMS = ("isin", *(column.name for column in BOND_COLUMNS if column.name != "rating"))


@dataclass(frozen=True)
class Dealt:
    """The rows of the holdings, and then those of the deals, are the sources of the parts."""

    holdings: Table | None
    deals: Table
    rows: DealRows
    sources: Lots  # each as if it were a purchase
    faces: Floats
    parts: Parts

    @classmethod
    def read(cls, holdings: Table | None, deals: Table, date: np.datetime64, method: str) -> "Dealt":
        rows = read_deals(deals, date)
        if holdings:
            refuse(holdings["purchase_date"].faults)  # the order of the lots depends on it
        held, faults = read_lots(holdings) if holdings else (Lots.unknown(0), {})
        refuse(faults)
        own = {
            name: getattr(rows, name)
            for name in ("trade_date", "fees", "classification", "loss_allowance", "stage", "lgd")
        }
        dealt = replace(
            Lots.unknown(len(rows)), **own, name=rows.lot, purchase_price=rows.price, is_purchase_dirty=rows.is_dirty
        )
        faces = np.append(holdings["face"].values if holdings else [], rows.face)
        no_parts = Parts(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0))
        read = cls(holdings, deals, rows, held.followed_by(dealt), faces, no_parts)._classified()
        read = replace(read, parts=read._matched(method))
        if not len(read.parts):
            raise InputError(Dealing.NOTHING_BOUGHT_YET(table=deals.name, date=date))
        return read

    @property
    def opening_lots(self) -> int:
        return len(self.holdings or ())

    @property
    def sides(self) -> np.ndarray:
        return np.append(np.full(self.opening_lots, BUY), self.rows.side)

    @property
    def _keys(self) -> np.ndarray:
        return np.append(self.holdings["isin"].map(id_key) if self.holdings else [], self.rows.key)

    def _table(self, sources: Ints, columns: tuple[str, ...], *, of_bonds: bool = False) -> Table:
        parts = {self.holdings: self.holdings.columns} if self.holdings else {}
        rows = np.append(np.arange(self.opening_lots), self.opening_lots + self.rows.at)[sources]
        return Stacked(BONDS if of_bonds else HOLDINGS, {**parts, self.deals: columns}, rows)

    @property
    def table(self) -> Table:
        """A table of holdings, with a row for each part."""
        return self._table(self.parts.purchase, (*_TERMS, "face", "trade_date", "spread", "recovery", "level"))

    @property
    def shared_terms(self) -> Table:
        """What any row says of its bond, for the rows that say less."""
        return self._table(np.flatnonzero(self.sides == BUY), _TERMS, of_bonds=True)

    def place(self, source: int) -> Text:
        if self.holdings and source < self.opening_lots:
            return self.holdings.place(source)
        return self.deals.place(self.rows.at[source - self.opening_lots])

    def _classified(self) -> "Dealt":
        kind = self.sources.classification
        is_open = (kind == "") & (self.sides == BUY) & (self.sources.class_problem == "")
        if is_open.any():
            self.deals.doubt(
                Dealing.DEALS_WITHOUT_CLASS(count=int(is_open.sum()), place=self.place(int(is_open.argmax())))
            )
        kind, keys = np.where(is_open, "FVTPL", kind), self._keys
        classes = pd.Series(kind).where(self.sides == BUY).groupby(keys).transform("nunique").to_numpy()
        is_unclear = ((self.sides == SELL) & (kind == "") & (classes > 1))[self.opening_lots :] & (
            self.rows.named_lot == ""
        )
        if is_unclear.any():
            self.deals.doubt(Dealing.SALES_WITHOUT_CLASS(places=self.deals.places(np.sort(self.rows.at[is_unclear]))))
        return replace(self, sources=replace(self.sources, classification=kind))

    def _matched(self, method: str) -> Parts:
        """A holding that is short, or that has a sale of its own, stands as it is."""
        lots, side, every = self.sources, self.sides, self._table(np.arange(len(self.faces)), ("isin",))
        keys, is_sale = self._keys, ~np.isin(side, (BUY, RECEIPT))
        stands = (np.arange(len(side)) < self.opening_lots) & ~((self.faces > 0) & np.isnat(lots.sale_date))
        for at in np.flatnonzero(stands & np.isnan(self.faces) & np.isin(keys, keys[is_sale]))[:1]:
            raise InputError(Dealing.SOLD_LOT_NEEDS_FACE(place=self.place(at), isin=every["isin"].text[at]))
        self._refuse_repeats(keys)
        dates = np.where(np.isnat(lots.trade_date), ALWAYS, lots.trade_date)
        # Deals keep their order, and holdings take one that doesn't depend on that of their rows.
        ranks = pd.DataFrame({"date": dates, "deal": np.maximum(np.arange(len(side)) - self.opening_lots, -1)})
        ranks = ranks.assign(name=lots.name, kind=lots.classification, price=lots.purchase_price, face=self.faces)
        order = ranks[~stands & (side != RECEIPT)].sort_values(list(ranks)).index.to_numpy()
        deals = Deals(
            key=keys,
            isin=every["isin"].text,
            date=dates,
            face=np.where(is_sale, -self.faces, self.faces),
            lot=np.where(is_sale, np.append(lots.name[: self.opening_lots], self.rows.named_lot), lots.name),
            classification=lots.classification,
            sheet=every.by_block(block.page.name for block in every.blocks),
            row=every.rows,
        )
        parts, apart = match(deals.take(order), method), np.flatnonzero(stands)
        parts = Parts(order[parts.purchase], np.append(order, -1)[parts.sale], parts.face)
        parts = parts.followed_by(Parts(apart, np.full(len(apart), -1), self.faces[apart]))
        return parts.take(np.lexsort((parts.sale, parts.purchase, parts.sale >= 0)))

    def _refuse_repeats(self, keys: np.ndarray) -> None:
        """Refuse a purchase that is among the holdings too."""
        held, lots = self.opening_lots, self.sources
        days = zip(lots.trade_date[:held].tolist(), lots.purchase_date[:held].tolist(), strict=True)
        known = {
            (keys[at], day, lots.purchase_price[at], self.faces[at]): at
            for at, own in enumerate(days)
            for day in own
            if day
        }
        settles = self.deals["settlement_date"].values[self.rows.at]
        for at in np.flatnonzero(self.sides == BUY)[held:].tolist() if known else ():
            for day in (lots.trade_date[at].item(), settles[at - held].item()):
                if (other := known.get((keys[at], day, lots.purchase_price[at], self.faces[at]))) is not None:
                    raise InputError(Dealing.DEAL_IS_A_HOLDING(place=self.place(at), other=self.place(other)))

    @property
    def share(self) -> Floats:
        """Each part's share of its purchase."""
        return np.where(
            self.parts.face == self.faces[self.parts.purchase],
            1,
            first_known(self.parts.face / self.faces[self.parts.purchase], 1),
        )

    def lots(self, convention: Ints) -> Lots:
        """Give each part its purchase and its sale. Its convention settles a deal that has no settlement date."""
        parts, table, at = self.parts, self.deals, self.rows.at
        rows = np.append(np.full(self.opening_lots, len(table)), at)
        by_row, traded = np.zeros(len(table) + 1, dtype=np.int64), np.full(len(table), NO_DATE)
        by_row[rows[parts.purchase]], by_row[rows[parts.sale[parts.sale >= 0]]] = (
            convention,
            convention[parts.sale >= 0],
        )
        traded[at] = self.rows.trade_date
        settles = settlement_dates(table, Field(traded), by_row[:-1], holidays_of(table))
        refuse(only(settles.faults, ~np.isnat(traded)))
        # What the issuer does is done on its day.
        days = np.where(
            np.isin(self.rows.side, (BUY, SELL)) | table["settlement_date"].known[at], settles.values[at], traded[at]
        )
        sources = replace(self.sources, purchase_date=np.append(self.sources.purchase_date[: self.opening_lots], days))

        bought, sale, is_sold = sources.take(parts.purchase), sources.take(parts.sale), parts.sale >= 0
        for part in np.flatnonzero(is_sold & (sale.purchase_date < bought.purchase_date))[:1]:
            place, other = (self.place(own[part]) for own in (parts.sale, parts.purchase))
            raise InputError(Dealing.SALE_SETTLES_FIRST(place=place, other=other, date=sale.purchase_date[part]))
        return replace(
            bought,
            fees=bought.fees * self.share,
            loss_allowance=bought.loss_allowance * self.share,
            sale_trade_date=np.where(is_sold, sale.trade_date, bought.sale_trade_date),
            sale_date=np.where(is_sold, sale.purchase_date, bought.sale_date),
            sale_price=np.where(is_sold, sale.purchase_price, bought.sale_price),
            is_sale_dirty=is_sold & sale.is_purchase_dirty,
            sale_fees=only_where(
                is_sold, sale.fees * parts.face / np.bincount(parts.sale + 1, parts.face)[parts.sale + 1]
            ),
            from_deals=is_sold | (parts.purchase >= self.opening_lots),
        )

    @property
    def receipts(self) -> Receipts:
        rows = self.rows.take(self.rows.side == RECEIPT)
        return Receipts(rows.key, rows.trade_date, rows.amount)

    @property
    def ratings(self) -> Dated:
        texts = self.deals["rating"].text[self.rows.at]
        return Dated(self.rows.key, self.rows.trade_date, texts).take(texts != "").in_order()

    @property
    def first_deal(self) -> np.datetime64:
        return self.rows.trade_date[0] if len(self.rows) else NO_DATE

    @property
    def terms_page(self) -> tuple[SheetPage, ...]:
        """The terms that the deals give, if they give any, for a list of prices that has none."""
        table, rows = self.deals, self.rows.take(self.rows.side == BUY)
        if "maturity" not in table.columns:
            return ()
        columns = {
            table.header(name): table.raw(name)[rows.at] for name in (*_TERMS, "rating") if name in table.columns
        }
        frame = pd.DataFrame(columns | {"from_date": rows.trade_date.astype("datetime64[s]")})
        return (SheetPage.of_frame(table.name, frame, table.blocks[0].page.date_system),)
