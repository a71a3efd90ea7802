"""Each holding's value and risk, in money."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Floats, Record, only_where
from xlcurves.columns.valuation import KEY_RATES
from xlcurves.risk.measures import Risk
from xlcurves.risk.sensitivities import RateRisk
from xlcurves.valuation.appraisal import Appraisal


@dataclass(frozen=True)
class Values(Record):
    """Values include accrued interest, but for `clean_value`."""

    fair_value: Floats
    clean_value: Floats
    low_value: Floats
    high_value: Floats
    difference_value: Floats  # ours less the book's
    quoted_value: Floats  # at the last price, for Level 1

    @classmethod
    def of(cls, appraisal: Appraisal) -> "Values":
        prices, money = appraisal.prices, appraisal.book.money
        # A short position is worth least at the highest price.
        ends = (prices.low_price + prices.accrued) * money, (prices.high_price + prices.accrued) * money
        return cls(
            fair_value=appraisal.fair_value,
            clean_value=prices.clean_price * money,
            low_value=np.minimum(*ends),
            high_value=np.maximum(*ends),
            difference_value=(prices.clean_price - appraisal.book.book_price) * money,
            quoted_value=only_where(appraisal.levels.level == 1, (prices.last_price + prices.accrued) * money),
        )


@dataclass(frozen=True)
class Exposures(Record):
    """The change in each holding's value under each shock."""

    rise_value: Floats
    fall_value: Floats
    steepening_value: Floats
    downgrade_value: Floats

    @classmethod
    def of(cls, risk: Risk, money: Floats) -> "Exposures":
        shocks = risk.shocks
        return cls(shocks.rise * money, shocks.fall * money, shocks.steepening * money, shocks.downgrade * money)


def rate_columns(rates: RateRisk, money: Floats | float = 1) -> dict[str, Floats]:
    """Give the DV01 and the key rates under their names in a table."""
    return {"dv01": rates.dv01 * money, **dict(zip(KEY_RATES, rates.key_rates.T * money, strict=True))}
