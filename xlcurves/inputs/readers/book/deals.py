"""A list of deals, as a treasury keeps it or as a custodian sends it. A row that can't be used is an error."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, Record, first_known, only_where
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import Faults, Field, first_faults, only, refuse
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.book.lots import lot_names, read_classes, read_credit_judgements
from xlcurves.inputs.readers.market import UNDONE
from xlcurves.messages import listed
from xlcurves.messages.bonds import Payments
from xlcurves.messages.book.deals import Dealing
from xlcurves.messages.tables import Loading
from xlcurves.messages.trades import Trading
from xlcurves.names.keys import id_key
from xlcurves.names.words import fold, phrase

BUY, SELL, CALL, WRITE_OFF, RECEIPT = "buy", "sell", "call", "write-off", "receipt"
# The first that a cell's words match is its side.
_SIDES = {
    "": r"repo|reporto|pacto|recompra|compromissada|lend\w*|borrow\w*|compra venta|buy sell",
    WRITE_OFF: r"writ\w* ?off|castigo|baixa",
    CALL: r"call|called|put|redemption|redeem\w*|rescate|resgate|redencion|prepago|prepayment",
    SELL: r"^[sv]$|^sl$|sell|sold|sale|sales|vent[ae]s?|vendas?|vendid[oa]|disposal|tender|dvp",
    BUY: r"^[bcp]$|^by$|buy|bought|purchases?|compras?|comprad[oa]|adquisicion|aquisicao|aplicacao|su[bs]+cri\w+|rvp",
    RECEIPT: r"receipt|received|payment|coupon|interest|income|principal|maturity|recovery|amorti\w+|cobro|pago|cupon"
    r"|cupom|interes|intereses|juros|vencimi?ento|recupera\w+|recebimento|pagamento",
}
_USUAL_PRICES = {CALL: 100.0, WRITE_OFF: 0.0}
_COUNTS_BONDS = r"quantity|qty|cant\w*|quantidade|qtd|units|unidades|titulos"
_MOST_ACCRUED = 0.12  # in digits: how far an amount may lie from a power of ten times the price


@dataclass(frozen=True)
class DealRows(Record):
    """The rows that count on a date, in an order that doesn't depend on the table's. Amounts are never negative."""

    at: Ints  # in the table
    key: Objects
    side: Objects
    trade_date: Dates
    face: Floats
    price: Floats
    is_dirty: Bools
    fees: Floats
    amount: Floats
    classification: Objects
    named_lot: Objects
    lot: Objects  # with a name for each purchase that has none
    loss_allowance: Floats
    stage: Floats
    lgd: Floats


def read_deals(table: Table, date: np.datetime64) -> DealRows:
    traded = _trade_dates(table)
    is_undone = table.if_readable("status").map(lambda text: UNDONE.match(fold(text)) is not None, bool)
    if is_undone.any():
        table.note(Dealing.DEALS_UNDONE(count=int(is_undone.sum()), places=table.places(np.flatnonzero(is_undone))))
    refuse(only(first_faults(table.slid, traded.faults), ~is_undone))
    if later := int((~is_undone & (traded.values > date)).sum()):
        table.note(Dealing.LATER_DEALS(count=later))
    counts = ~is_undone & (traded.values <= date)

    side, side_faults = _sides(table)
    (classes, class_faults), judgements = read_classes(table), read_credit_judgements(table)
    clean, dirty, amount = (table[name].values for name in ("clean_price", "dirty_price", "amount"))
    usual = np.array([_USUAL_PRICES.get(own, np.nan) for own in side.tolist()])
    price = first_known(first_known(clean, dirty), usual)
    face = np.abs(table["face"].values) * _faces_of_one(table, price, counts & (side != RECEIPT))
    # A statement may count receipts either way. One that goes against the others is a reversal.
    received = first_known(amount, table["face"].values * price / 100)
    way = np.sign(np.nansum(received[counts & (side == RECEIPT)])) or 1
    amount = np.where(side == RECEIPT, way * received, np.abs(amount))
    fields = (table[name] for name in ("isin", "face", "clean_price", "dirty_price", "fees", "taxes", "amount"))
    is_deal, price_column = side != RECEIPT, "clean_price" if "dirty_price" not in table.columns else "dirty_price"
    faults = first_faults(
        *(field.faults for field in (*fields, table["loss_allowance"], *judgements.values())),
        table.faults("isin", ~table["isin"].filled, Payments.BOND_UNKNOWN()),
        side_faults,
        class_faults,
        table.faults("face", is_deal & ~(face > 0) & ~(np.isnan(face) & ~np.isnan(usual)), Dealing.FACE_IS_ZERO()),
        table.faults(
            price_column, is_deal & ~(price > 0) & ~((price == 0) & (side != BUY)), Dealing.DEAL_NEEDS_PRICE()
        ),
        table.faults("amount", ~is_deal & np.isnan(amount), Dealing.RECEIPT_NEEDS_AMOUNT()),
    )
    refuse(only(faults, counts))
    rows = DealRows(
        at=np.arange(len(table)),
        key=table["isin"].map(id_key),
        side=side,
        trade_date=traded.values,
        face=face,
        price=price,
        is_dirty=(np.isnan(clean) & ~np.isnan(dirty)) | (price == 0),
        fees=sum((_in_money(table, name, face * price / 100) for name in ("fees", "taxes")), np.zeros(len(table))),
        amount=amount,
        classification=classes,
        named_lot=table["lot"].text,
        lot=lot_names(table, traded.values),
        loss_allowance=table["loss_allowance"].values,
        **{name: field.values for name, field in judgements.items()},
    )
    if receipts := int((counts & ~is_deal).sum()):
        table.note(Dealing.RECEIPTS_ARE_FOR_DEFAULTS(count=receipts))
    if (at_par := np.flatnonzero(counts & (side == CALL) & np.isnan(first_known(clean, dirty)))).size:
        table.doubt(Dealing.CALLED_AT_PAR(places=table.places(at_par)))
    return _in_order(table, rows.take(counts))


def _trade_dates(table: Table) -> Field:
    if not table.columns & {"trade_date", "settlement_date"}:
        raise InputError(Dealing.DEALS_NEED_DATES(table=table.name))
    name = "trade_date" if "trade_date" in table.columns else "settlement_date"
    if name != "trade_date":
        table.note(Trading.SETTLEMENT_AS_TRADE_DATE(header=table.header(name)))
    dates = table["trade_date"].otherwise(table["settlement_date"])
    blank = table.faults(name, ~dates.filled, Loading.CELL_NOT_ALLOWED(expected=Loading.A_DATE()))
    return replace(dates, faults=dates.faults | blank)


def _side_of(text: str) -> str:
    return next((side for side, words in _SIDES.items() if re.search(rf"\b(?:{words})\b", phrase(text))), "")


def _sides(table: Table) -> tuple[Objects, Faults]:
    """A blank side goes by the sign of the face. A column that is only called Type may be that of the bond."""
    written, face = table["side"], table["face"].values
    side = written.map(_side_of)
    is_stated = written.known & ((side != "").any() or phrase(table.header("side")) not in ("type", "tipo"))
    faults = first_faults(
        written.faults,
        table.faults("side", is_stated & (side == ""), Loading.CELL_NOT_ALLOWED(expected=Dealing.A_SIDE())),
        table.faults("face", (side == BUY) & (face < 0), Dealing.SIDE_AGAINST_SIGN()),
    )
    return np.where(is_stated, side, np.where(face < 0, SELL, BUY)).astype(object), faults


def _faces_of_one(table: Table, price: Floats, rows: Bools) -> Floats:
    """A quantity is a face, unless the amounts show that it counts bonds of 1,000, say."""
    header = table.header("face")
    digits = np.log10(np.abs(table["amount"].values / (table["face"].values * price / 100)))
    is_count = rows & (digits.round() >= 1) & (np.abs(digits - digits.round()) < _MOST_ACCRUED)
    if not is_count.any() or not re.search(_COUNTS_BONDS, phrase(header)):
        return np.ones(len(table))
    sizes = pd.Series(only_where(is_count, 10 ** digits.round())).groupby(table["isin"].values).transform("median")
    words = (f"{size:,.0f}" for size in sorted(set(sizes.dropna())))
    table.doubt(Dealing.QUANTITY_IS_A_COUNT(header=header, sizes=listed(words, either=True)))
    return sizes.fillna(1).to_numpy()


def _in_money(table: Table, name: str, worth: Floats) -> Floats:
    """A cost is money, of either sign, unless its cell or its header has a percent sign."""
    values = np.abs(np.nan_to_num(table[name].values))
    if name not in table.columns:
        return np.asarray(values)
    share = np.where(table.numbers.readings(name).percent, 1, 0.01 if "%" in table.header(name) else np.nan)
    return first_known(values * share * worth, values)


def _in_order(table: Table, rows: DealRows) -> DealRows:
    """A day's purchases come first, then the sales that name a lot, each by reference. Two like rows are refused."""
    settles, reference = table["settlement_date"].values[rows.at], table["reference"].text[rows.at]
    first = rows.trade_date, rows.side != BUY, rows.named_lot == "", settles, rows.key, rows.named_lot
    rest = rows.classification, rows.price, rows.face, rows.side, np.where(rows.side == RECEIPT, rows.amount, 0)
    keys = pd.DataFrame(dict(enumerate([*first, list(map(len, reference)), reference, *rest])))
    if (is_again := keys.duplicated().to_numpy()).any():
        same = keys.groupby(list(keys), dropna=False).ngroup().to_numpy()
        again = int(is_again.argmax())
        places = (table.place(rows.at[at]) for at in (again, int((same == same[again]).argmax())))
        raise InputError(Dealing.DEAL_ENTERED_TWICE(**dict(zip(("place", "other"), places, strict=True))))
    return rows.take(keys.sort_values(keys.columns.tolist()).index.to_numpy())
