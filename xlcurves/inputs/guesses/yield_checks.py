"""Signs, in the trades' own figures, that their yields rest on a wrong assumption."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, DAYS_A_YEAR, Bools, Dates, Floats
from xlcurves.bonds.positions import Positions
from xlcurves.inputs.readers.bonds.terms import named_bonds
from xlcurves.inputs.readers.market import TradeBook
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.messages import Catalogue
from xlcurves.messages.trades import Trading

ACCRUED_NOT_USED = Doubt("trades", Trading.ACCRUED_NOT_PER_HUNDRED())
_FAR = 25 * BP  # from the table's own yield
_ENOUGH = 5  # trades, to show a habit of the whole table


def in_another_unit(given: Floats, implied: Floats) -> bool:
    """Tell whether the given accrued interest is in money, or is a column of zeros."""
    compared = ~np.isnan(given) & (implied > 0.1)
    if not compared.any():
        return False
    given, implied = np.abs(given[compared]), implied[compared]
    far = (given > 6 * implied) | (given < implied / 6)
    return bool(far.mean() >= 0.8 and (len(far) >= _ENOUGH or np.median(given) > 50))


def yield_warnings(
    market: TradeBook, priced: pd.DataFrame, positions: Positions, given_accrued: Floats, *, explained: bool
) -> Iterator[Note]:
    """Warn of each sign that the yields are wrong.

    `explained` says that other conventions were found to give the table's own figures.
    """

    def column(name: str) -> Floats:
        return priced[name].to_numpy(dtype=float)

    def about(rows: Bools, kind: Catalogue, table: str = "trades", **values: object) -> Iterator[Note]:
        if bonds := sorted(pd.unique(priced["isin"].to_numpy()[rows & ~np.isnan(rate)])):
            yield Doubt(table, kind(bonds=named_bonds(bonds), **values))

    rate = column("continuous_yield")
    yield from about(
        positions.stepped_back & np.isnan(given_accrued) & market.trades["dirty_price"].isna().to_numpy(),
        Trading.FUTURE_PAYMENTS_ONLY,
        "events",
    )
    yield from about(positions.skips_coupon, Trading.COUPON_SKIPPED, "events")
    yield from about(
        positions.ends_before(priced["maturity"].to_numpy().astype("datetime64[D]")), Trading.EVENTS_END_EARLY, "events"
    )
    if (stray := _strays(priced["trade_date"].to_numpy().astype("datetime64[D]"))).any():
        first = priced["trade_date"][stray].min().date()
        yield from about(stray, Trading.STRAY_TRADE_DATE, date=first)
    ours = (column(name) for name in ("effective_yield", "nominal_yield", "street_yield"))
    gap = np.fmin.reduce([np.abs(each - column("published_yield")) for each in ours])
    if market.price_basis == "outstanding":
        yield from about(_priced_on_original_face(priced, positions, gap), Trading.PRICES_MAY_BE_OF_ORIGINAL_FACE)
    if explained:
        return
    excess = given_accrued - positions.accrued
    yield from about(np.abs(excess) > 0.5, Trading.ACCRUED_DIFFERS)
    yield from _late_settlement(excess / (100 * column("coupon") / DAYS_A_YEAR))
    if (compared := ~np.isnan(gap)).any():
        compared &= priced["excluded"].to_numpy() == ""
        if (far := compared & (gap > _FAR)).sum() > compared.sum() / 20:
            yield from about(far, Trading.YIELDS_DIFFER, far=far.sum(), count=compared.sum())


def _priced_on_original_face(priced: pd.DataFrame, positions: Positions, gap: Floats) -> Bools:
    """Find the part-repaid bonds that cost about the share that is left, if most do, and their yields stand out."""
    rate, price = priced["continuous_yield"].to_numpy(), priced["clean_price"].to_numpy()
    left = positions.outstanding / positions.original
    suspect = (rate > 0.2) & (np.abs(price / left - 100) < 0.35 * np.abs(price - 100)) & ~(gap < _FAR)
    if suspect.any() and (peers := rate[(left > 0.999) & ~np.isnan(rate)]).size:
        suspect &= rate > np.median(peers) + 0.05
    repaid = (left <= 0.8) & ~np.isnan(rate)
    return np.asarray(suspect & (2 * suspect.sum() > repaid.sum()))


def _strays(dates: Dates) -> Bools:
    """Find the few trades that follow a silence far longer than any other, as a mistyped year does."""
    days = np.sort(pd.unique(dates[~np.isnat(dates)].view(np.int64)))
    if len(days) < _ENOUGH:
        return np.zeros(len(dates), dtype=bool)
    gaps = np.diff(days)
    after: Bools = dates.view(np.int64) > days[gaps.argmax()]
    return after if gaps.max() > max(90, 5 * np.sort(gaps)[-2]) and after.mean() < 0.02 else np.zeros_like(after)


def _late_settlement(days_ahead: Floats) -> Iterator[Note]:
    days_ahead = days_ahead[np.isfinite(days_ahead)]
    if len(days_ahead) >= _ENOUGH and 0.7 < (typical := float(np.median(days_ahead))) < 7:
        yield Doubt("trades", Trading.ACCRUED_RUNS_AHEAD(count=round(typical)))
