"""The settings of the pooled method. Its variances come from the data, so there are few."""

from dataclasses import dataclass

from xlcurves.settings import Number, setting

LONG_HISTORY = 18  # the default of `history` for the daily model


@dataclass(frozen=True)
class PooledSettings:
    history: int = setting(
        6,
        Number(0, 36, whole=True),
        "Pooled: how many earlier periods with trades it draws on. "
        f"Unless set, {LONG_HISTORY}; or 6 with pooled_version 1.",
    )
    min_bonds: int = setting(5, Number(2, whole=True), "Pooled: the bonds that a currency needs, its history included.")
    pooled_version: int = setting(
        2,
        Number(1, 2, whole=True),
        "Pooled: 1 is the model of xlcurves 0.1, whose curve is the period's average and stops at max_tenor.",
        before=1,
    )

    @property
    def is_daily(self) -> bool:
        """Tell whether the model follows the market from day to day, and not from one period's average to the next."""
        return self.pooled_version > 1
