"""Whether a column that is only called Price includes accrued interest."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr

from xlcurves.arrays import BP, Floats
from xlcurves.curves.nss import slope_and_hump
from xlcurves.inputs.guesses.conventions import Pricer, Trials, priced_rows
from xlcurves.inputs.readers.market import TradeBook
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.messages import Message
from xlcurves.messages.trades import Trading

_SAMPLE = 2_000  # trades
_CONCLUSIVE, _SUGGESTIVE = 1e-4, 0.01  # the chance of such a sawtooth in clean prices


class PriceEvidence(NamedTuple):
    is_dirty: bool
    is_conclusive: bool
    source: Message


def prices_are_dirty(market: TradeBook, trials: Trials | None, price: Pricer) -> tuple[bool, list[Note]]:
    """Decide whether to read the prices as dirty, and what to say of it. The user's own word is never overruled."""
    if not market.price_header:
        return False, []
    evidence = _own_yields(trials)
    if evidence is None or not evidence.is_conclusive:
        rows = priced_rows(market, market.trades["clean_price"].notna().to_numpy(), _SAMPLE)
        sample = replace(market, trades=market.trades.iloc[rows].reset_index(drop=True))
        clean, dirty = price(sample)[0], price(sample.with_dirty_prices())[0]
        found = filter(None, (_amounts(clean), evidence, _sawtooth(clean, dirty)))
        evidence = max(found, key=lambda each: each.is_conclusive, default=None)
    if evidence is None or not evidence.is_dirty:
        return False, []
    header, source = market.price_header, evidence.source
    if evidence.is_conclusive:
        return True, [Note("trades", Trading.PRICES_ARE_DIRTY(header=header, source=source))]
    return False, [Doubt("trades", Trading.PRICES_MAY_BE_DIRTY(header=header, source=source))]


def _own_yields(trials: Trials | None) -> PriceEvidence | None:
    """Weigh whether clean or dirty prices come nearer to the table's own yields."""
    if trials is None:
        return None
    clean, dirty = trials.least_gap("yield", dirty=False), trials.least_gap("yield", dirty=True)
    source = Trading.DIRTY_BY_YIELDS()
    if clean < 0.5 * BP or clean < dirty / 3:
        return PriceEvidence(False, True, source)
    if clean > 1.5 * dirty + BP:
        return PriceEvidence(True, clean > 3 * dirty + 2 * BP and (len(trials) >= 3 or dirty < 0.5 * BP), source)
    return None


def _amounts(trades: pd.DataFrame) -> PriceEvidence | None:
    """Weigh the amounts paid, which include accrued interest. A volume may or may not, so it can only show clean."""
    trades = trades[trades["accrued"] > 0.1]
    source = Trading.DIRTY_BY_AMOUNTS()
    for column in ("paid", "turnover"):
        if (own := trades[trades[column] > 0]).empty:
            continue
        # A bond's face is a power of ten, so a count of bonds serves as well.
        per_hundred = own[column] / 10 ** np.log10(own[column] / own["clean_price"]).round()
        added = (per_hundred - own["clean_price"]) / own["accrued"]
        if ((added - 1).abs() < 0.2).mean() >= 0.8:
            return PriceEvidence(False, True, source)
        if column == "paid" and (added.abs() < 0.05).mean() >= 0.8:
            return PriceEvidence(True, len(own) >= 3, source)
    return None


def _sawtooth(clean: pd.DataFrame, dirty: pd.DataFrame) -> PriceEvidence | None:
    """A dirty price read as clean counts its interest twice, so its yield sinks until each coupon and then leaps.

    The yields are regressed on that loss: the slope is 1 for dirty prices, and 0 for clean ones.
    """
    trades = clean.assign(loss=dirty["continuous_yield"] - clean["continuous_yield"])
    trades = trades[(trades["tenor"] > 0.25) & trades["loss"].notna()]
    if len(trades) < 6:
        return None
    days = trades.groupby(["bond", "trade_date"], as_index=False).agg(
        rate=("continuous_yield", "median"),
        **{name: (name, "median") for name in ("loss", "tenor")},
        **{name: (name, "min") for name in ("currency", "rating", "issuer")},
    )
    latest = days.groupby("bond").tail(1)
    tests = [_through_time(days), _across_bonds(latest, "rating"), _across_bonds(latest, "issuer")]
    slopes = [each for each in tests if each]
    if not slopes:
        return None
    slope, error, freedom = min(slopes, key=lambda each: each[1])
    chance = stdtr(freedom, -slope / error)
    if slope < 0.5 or chance > _SUGGESTIVE:
        return None
    source = Trading.DIRTY_BY_SAWTOOTH()
    return PriceEvidence(True, bool(chance < _CONCLUSIVE and abs(slope - 1) < 0.3 + error), source)


def _through_time(days: pd.DataFrame) -> tuple[float, float, int] | None:
    """Regress each bond's changes from trade to trade. A move that many bonds share on a day is the market's."""
    changes = days.groupby("bond")[["rate", "loss"]].diff().dropna()
    on = days.loc[changes.index, "trade_date"]
    is_crowded = on.map(on.value_counts()) >= 4
    groups = on.where(is_crowded, days["trade_date"].min())
    return _slope(changes.join(days["tenor"]), groups, np.zeros((len(changes), 0)))


def _across_bonds(latest: pd.DataFrame, peers: str) -> tuple[float, float, int] | None:
    """Regress like bonds in one month, beside the slope and hump of their curve."""
    groups = latest.groupby(["currency", peers, latest["trade_date"].dt.to_period("M")]).ngroup()
    return _slope(latest, groups, np.column_stack(slope_and_hump(latest["tenor"].to_numpy() / 2)))


def _slope(rows: pd.DataFrame, groups: "pd.Series[Any]", controls: Floats) -> tuple[float, float, int] | None:
    """Give the slope within groups, its standard error, and the degrees of freedom. Huber's weights tame outliers."""
    freedom = len(rows) - groups.nunique() - controls.shape[1] - 1
    if freedom < 3:
        return None
    group = pd.factorize(groups)[0]
    columns = np.column_stack([rows["rate"], -rows["loss"], controls])
    usual = np.minimum(rows["tenor"].to_numpy(), 3) ** 2  # a short bond's yield is the noisier
    weights = usual
    for _ in range(6):
        means = np.column_stack(
            [np.bincount(group, weights * each) / np.bincount(group, weights) for each in columns.T]
        )
        within = columns - means[group]
        scaled = within * np.sqrt(weights)[:, None]
        betas = np.linalg.lstsq(scaled[:, 1:], scaled[:, 0], rcond=None)[0]
        misses = np.abs(within[:, 0] - within[:, 1:] @ betas) * np.sqrt(usual)
        shared = np.bincount(group)[group] > 1
        weights = usual * np.minimum(1, (3 * np.median(misses[shared]) + BP) / np.maximum(misses, 1e-12))
    residuals = scaled[:, 0] - scaled[:, 1:] @ betas
    own = scaled[:, 1] - scaled[:, 2:] @ np.linalg.lstsq(scaled[:, 2:], scaled[:, 1], rcond=None)[0]
    if own @ own < BP**2:
        return None
    # The larger of the usual error and White's, and never less than a price's rounding gives.
    variance = max(residuals @ residuals / freedom, (0.3 * BP) ** 2) / (own @ own)
    white = (own**2 @ residuals**2) / (own @ own) ** 2 * len(rows) / freedom
    return float(betas[0]), float(np.sqrt(max(variance, white))), freedom
