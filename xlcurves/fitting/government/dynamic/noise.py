"""How far each observation may be expected to lie from the curve."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats
from xlcurves.fitting.government.dynamic.settings import NoiseSettings

_WIDEST = 20.0  # the log of a factor; more would only overflow


def log_life_factor(life: Floats, alpha_life: float) -> Floats:
    """The log of (e^(−4m) / 4 + m) · e^(m · α), from the Central Bank of Uzbekistan's yield curve methodology."""
    return np.asarray(np.log(np.exp(-4 * life) / 4 + life) + life * alpha_life)


def error_factors(observations: pd.DataFrame, settings: NoiseSettings) -> dict[str, Floats]:
    """The five factors, from the columns market_kind, tenor, off_the_run, bid_ask and volume."""
    markets, life = observations["market_kind"], observations["tenor"].to_numpy()

    def by_market(values: Mapping[str, float | None]) -> Floats:
        return markets.map(values).to_numpy(dtype=float)

    def typical(column: "pd.Series[float]", given: Mapping[str, float | None]) -> Floats:
        medians = column.groupby(markets).transform("median").to_numpy()
        return np.where(np.isnan(by_market(given)), medians, by_market(given))

    spread, volume = observations["bid_ask"], observations["volume"].where(observations["volume"] > 0)
    wider = spread.to_numpy() - typical(spread, settings.typical_spread)
    smaller = np.log(typical(volume, settings.typical_volume)) - np.log(volume.to_numpy())
    logs = {
        "market_factor": by_market(settings.alpha_market),
        "life_factor": settings.life_factor * log_life_factor(life, settings.alpha_life),
        "off_run_factor": settings.alpha_off_run * observations["off_the_run"].to_numpy(dtype=float),
        "spread_factor": by_market(settings.alpha_spread) * wider / 100,
        "volume_factor": by_market(settings.alpha_volume) * smaller,
    }
    return {name: np.exp(np.clip(np.nan_to_num(log), -_WIDEST, _WIDEST)) for name, log in logs.items()}


def off_the_run(days: Dates, issued: Dates, maturities: Dates, margin: float) -> Bools:
    """Whether, on each observation's day, a newer paper of those observed matures at most `margin` years later."""
    papers = pd.DataFrame({"issued": issued, "maturity": maturities}).dropna().drop_duplicates()
    latest = maturities + np.timedelta64(round(margin * DAYS_A_YEAR), "D")
    off = np.zeros(len(days), dtype=bool)
    for start, end in papers.to_numpy():
        off |= (issued < start) & (start <= days) & (days < end) & (end <= latest)
    return off
