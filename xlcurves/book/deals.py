"""Deals become lots: each sale closes a part of some earlier purchases."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Dates, Floats, Ints, Objects, Record
from xlcurves.errors import InputError
from xlcurves.messages import listed
from xlcurves.messages.book.deals import Dealing
from xlcurves.messages.tables import Loading

_DUST = 1e-9  # of a face: what proportions leave over


@dataclass(frozen=True)
class Deals(Record):
    """Purchases and sales in the order that they are to be taken. The lots of an opening position are purchases."""

    key: Objects
    isin: Objects
    date: Dates
    face: Floats  # negative for a sale, and blank for a call of all that is held
    lot: Objects  # a purchase's name, or the one that a sale names
    classification: Objects
    sheet: Objects
    row: Ints


@dataclass(frozen=True)
class Parts(Record):
    """Each part of a purchase that one sale closed, or that is still held. Those that are held come first."""

    purchase: Ints
    sale: Ints  # -1 while it is held
    face: Floats


def match(deals: Deals, method: str) -> Parts:
    """Close the oldest lots first (`fifo`), all in proportion (`average`), or those that a sale names."""
    left = np.fmax(deals.face, 0)
    open_lots: dict[str, list[int]] = defaultdict(list)
    closed: list[tuple[Ints, Ints, Floats]] = []
    for at, (key, face) in enumerate(zip(deals.key.tolist(), deals.face.tolist(), strict=True)):
        if face > 0:
            open_lots[key].append(at)
            continue
        every = np.array(open_lots[key], dtype=np.int64)
        lots = _lots_for(deals, at, every, left, method)
        sold = np.fmin(-face, left[lots].sum())
        if method == "average":
            taken = left[lots] * (sold / left[lots].sum())
        else:
            taken = np.clip(sold - (left[lots].cumsum() - left[lots]), 0, left[lots])
        is_taken = taken > sold * _DUST
        lots, taken = lots[is_taken], taken[is_taken]
        left[lots] = np.where(left[lots] - taken > deals.face[lots] * _DUST, left[lots] - taken, 0)
        open_lots[key] = every[left[every] > 0].tolist()
        closed.append((lots, np.full(len(lots), at), taken))
    held = np.flatnonzero(left > 0)
    return Parts(*map(np.concatenate, zip((held, np.full(len(held), -1), left[held]), *closed, strict=True)))


def _lots_for(deals: Deals, sale: int, lots: Ints, left: Floats, method: str) -> Ints:
    """Narrow a bond's open lots to those that a sale may close, and refuse a sale that they can't meet."""
    name, classification, face = deals.lot[sale], deals.classification[sale], -deals.face[sale]
    about = {
        "place": Loading.ROW_OF_SHEET(sheet=deals.sheet[sale], row=deals.row[sale]),
        "isin": deals.isin[sale],
        "date": deals.date[sale],
    }
    if name and len(lots):
        named = lots[[own.casefold() == name.casefold() for own in deals.lot[lots].tolist()]]
        if not len(named):
            raise InputError(Dealing.NO_SUCH_LOT(**about, lot=name, lots=listed(sorted(set(deals.lot[lots])), 8)))
        lots = named
    elif classification and len(lots):
        lots = lots[deals.classification[lots] == classification]
    held, within = left[lots].sum(), name or classification
    where = Dealing.HELD_IN(name=within) if within else ""
    if not held:
        raise InputError(Dealing.SELLS_WHAT_IS_NOT_HELD(**about, where=where))
    if face > held * (1 + _DUST):
        raise InputError(Dealing.SELLS_MORE_THAN_HELD(**about, face=face, held=held, where=where))
    if method == "lot" and not name and len(set(deals.lot[lots])) > 1 and face < held * (1 - _DUST):
        raise InputError(Dealing.SALE_NAMES_NO_LOT(**about, lots=listed(sorted(set(deals.lot[lots])), 8)))
    return lots
