"""A simulated government bond market whose true curves are known. No bond, price or rate in it is real."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, DAYS_A_YEAR, Dates, Floats, Ints
from xlcurves.bonds.schedules import Schedules
from xlcurves.bonds.settlement import settle
from xlcurves.curves.curve import quarterly_tenors
from xlcurves.curves.nss import slope_and_hump

_A_DAY, _A_MONTH = np.timedelta64(1, "D"), np.timedelta64(1, "M")
_LAST_DAY, _DAYS = np.datetime64("2025-06-27"), 182
_BETAS, _DECAYS = np.array([0.085, -0.03, -0.01, 0.02]), (1.5, 6.0)
_DAILY_BP = np.array([3, 4, 6, 3])
_LIVES = np.array([0.35, 0.6, 0.85, 1.3, 1.8, 2.4, 3.1, 3.8, 4.6, 5.5, 6.7, 8, 9.6, 11.5, 14.2, 17, 19.6])  # at the end
_BOND_BP, _QUOTE_BP, _RATE_BP = 1.5, 1.5, 6
_POLICY_STEP = 0.0025


@dataclass(frozen=True)
class GovernmentMarket:
    quotes: pd.DataFrame  # every bond, each Friday
    thin_trades: pd.DataFrame  # a few trades a week, and a weekly overnight rate
    events: pd.DataFrame
    policy_rate: pd.DataFrame
    true_curves: pd.DataFrame  # period, tenor, zero: for every day


def simulate_government(seed: int = 3, trade_bp: float = 8) -> GovernmentMarket:
    """`trade_bp` is the noise in the yields of the thin trades."""
    world = _World(np.random.default_rng(seed))
    random, days, bonds = world.random, np.arange(_DAYS), np.arange(len(_LIVES))
    fridays, open_days = days[::-7][::-1], days[np.is_busday(world.days)]
    quotes = world.prices(fridays.repeat(len(bonds)), np.tile(bonds, len(fridays)), _QUOTE_BP)

    traded = np.append(np.sort(random.choice(open_days, 4 * len(fridays))), days[-1])
    trades = world.prices(traded, random.choice(bonds, len(traded)), trade_bp)
    trades = trades.assign(market="Secondary", volume=np.round(random.lognormal(2, 1, len(trades)) + 1) * 100_000)
    short = world.zero(fridays, np.full(len(fridays), 1 / DAYS_A_YEAR))
    rates = np.round(100 * (short + random.normal(0, _RATE_BP * BP, len(fridays))), 2)
    overnight = {"trade_date": world.days[fridays], "isin": "Overnight", "market": "Overnight index", "yield": rates}
    thin = pd.concat([trades, pd.DataFrame(overnight)]).sort_values("trade_date", kind="stable", ignore_index=True)

    policy = {"date": world.days[fridays[::4]], "Policy rate": np.round(short[::4] / _POLICY_STEP) * _POLICY_STEP * 100}
    tenors = quarterly_tenors(20)
    every, tenor = days.repeat(len(tenors)), np.tile(tenors, _DAYS)
    truth = {"period": world.days[every].astype(str), "tenor": tenor, "zero": world.zero(every, tenor)}
    return GovernmentMarket(
        quotes, thin, world.events, pd.DataFrame(policy).round({"Policy rate": 2}), pd.DataFrame(truth)
    )


class _World:
    """Svensson curves whose betas wander from day to day, and bonds that pay twice a year."""

    def __init__(self, random: np.random.Generator) -> None:
        self.random = random
        self.days: Dates = _LAST_DAY + np.arange(1 - _DAYS, 1) * _A_DAY
        self._betas = _BETAS + np.cumsum(random.normal(0, _DAILY_BP * BP, (_DAYS, 4)), axis=0)
        self._own = random.normal(0, _BOND_BP * BP, len(_LIVES))
        months = _LAST_DAY.astype("datetime64[M]") + np.round(12 * _LIVES).astype(int) * _A_MONTH
        coupons = np.round(4 * random.uniform(5, 9.5, len(_LIVES))) / 4
        self._ids = np.array([f"SIM {rate:.2f}% {month}" for rate, month in zip(coupons, months, strict=True)])
        payments = [
            (bond, month - 6 * back * _A_MONTH + 14 * _A_DAY, coupons[bond] / 2, 100.0 * (back == 0))
            for bond, month in enumerate(months)
            for back in range(int(2 * _LIVES[bond]) + 3, -1, -1)
        ]
        bond, date, interest, amortization = map(np.array, zip(*payments, strict=True))
        self._schedules = Schedules.from_rows(bond, date, interest, amortization, len(_LIVES))
        self.events = pd.DataFrame(
            {"isin": self._ids[bond], "date": date, "interest": interest, "amortization": amortization}
        )

    def zero(self, days: Ints, tenors: Floats) -> Floats:
        (slope, hump), (_, far_hump) = (slope_and_hump(tenors / decay) for decay in _DECAYS)
        b0, b1, b2, b3 = self._betas[days].T
        return np.asarray(b0 + b1 * slope + b2 * hump + b3 * far_hump)

    def prices(self, days: Ints, bonds: Ints, noise_bp: float) -> pd.DataFrame:
        positions = settle(self._schedules, bonds, self.days[days])
        flows, off = positions.flows, self._own[bonds] + self.random.normal(0, noise_bp * BP, len(bonds))
        rates = self.zero(days.repeat(flows.counts), flows.times) + flows.each(off)
        clean = flows.total(flows.amounts * np.exp(-rates * flows.times)) - positions.accrued
        return pd.DataFrame({"trade_date": self.days[days], "isin": self._ids[bonds], "clean_price": clean.round(3)})
