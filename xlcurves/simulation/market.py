"""A simulated thin market whose true curves are known. No name, price or rating in it is real."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, DAYS_A_YEAR, Dates, Floats
from xlcurves.bonds.calendars import A_DAY
from xlcurves.bonds.flows import runs
from xlcurves.bonds.schedules import Schedules
from xlcurves.bonds.settlement import settle
from xlcurves.curves.curve import quarterly_tenors
from xlcurves.curves.nss import slope_and_hump
from xlcurves.fitting.ratings.model import RATINGS

_FIRST_MONTH = np.datetime64("2023-01")
_A_MONTH = np.timedelta64(1, "M")
_CURRENCIES = np.array(["PYG", "USD"])
_SECTORS = np.array(["Agriculture", "Finance", "Industry", "Retail", "Services"])

# By rating, from AAA to B.
_ISSUER_SHARES = np.array([0.09, 0.22, 0.31, 0.26, 0.09, 0.03])
_STEP_BP = np.array([0, 85, 110, 130, 160, 200])  # over the rating above, in the first currency
_RISK = np.array([0.5, 0.75, 1, 1.3, 1.8, 2.5])  # scales the noise, and the issuer and bond effects


@dataclass(frozen=True)
class Scenario:
    """The defaults are the size of the market that the published method was made for."""

    seed: int = 1
    months: int = 36
    trades: int = 61_557
    bonds: int = 1_103
    issuers: int = 102
    inverted: bool = False
    issuer_bp: float = 25  # the spread of an A issuer's own effect; its sector's is half of it
    bond_bp: float = 8
    noise_bp: float = 15
    primary_bp: float = 15  # the extra yield of a new issue
    jump_bp: float = 0  # added to all rates from the middle month on


EXAMPLE = Scenario(seed=23, months=4, trades=2_400, bonds=330, issuers=48)


@dataclass(frozen=True)
class SimulatedMarket:
    trades: pd.DataFrame
    events: pd.DataFrame
    true_curves: pd.DataFrame  # period, currency, rating, tenor, zero: the month's mean, for a typical issuer
    true_issuers: pd.DataFrame  # issuer, rating, sector, spread_bp (its sector's included)
    truth: "TrueCurves"  # the true zero rates of any one day


def simulate(scenario: Scenario) -> SimulatedMarket:
    """The same scenario always gives the same market."""
    random = np.random.default_rng(scenario.seed)
    truth = TrueCurves(scenario, random)
    issuers = _issuers(scenario, random)
    bonds = _bonds(scenario, issuers, truth, random)
    events = _events(bonds)
    trades = _trades(scenario, bonds, events, truth, random)
    return SimulatedMarket(
        trades,
        events.drop(columns="bond"),
        truth.table(),
        issuers[["issuer", "rating", "sector"]].assign(spread_bp=issuers["effect"] / BP),
        truth,
    )


class TrueCurves:
    """Svensson curves whose betas and rating steps wander from day to day."""

    def __init__(self, scenario: Scenario, random: np.random.Generator) -> None:
        self.days = np.arange(_FIRST_MONTH, _FIRST_MONTH + scenario.months * _A_MONTH, dtype="datetime64[D]")
        self._decays = random.uniform([1.2, 4], [2.8, 8], (2, 2))
        slope = 0.8 if scenario.inverted else -1
        start = np.array([[0.090, 0.025 * slope, 0.004, 0.008], [0.058, 0.016 * slope, -0.004, 0.006]])

        def wander(monthly: float | Floats, *shape: int) -> Floats:
            return np.cumsum(random.normal(0, monthly / np.sqrt(30), (len(self.days), *shape)), axis=0)

        common = start + wander(np.array([12, 8, 8, 4]) * BP, 2, 4)
        common[self.days >= _FIRST_MONTH + scenario.months // 2 * _A_MONTH, :, 0] += scenario.jump_bp * BP
        steps = _STEP_BP * BP * np.array([[1], [0.7]]) * np.exp(random.normal(0, 0.15, (2, 6)) + wander(0.03, 2, 6))
        widening = random.uniform(0, 0.4, (2, 6))  # the share of a step that only long bonds pay
        self._betas = np.repeat(common[:, :, None], 6, axis=2)
        self._betas[..., 0] += steps.cumsum(axis=2)
        self._betas[..., 1] -= (steps * widening).cumsum(axis=2)

    def zero(self, dates: Dates, currency: np.ndarray, rating: np.ndarray, tenors: Floats) -> Floats:
        day = np.clip((dates - self.days[0]).astype(np.int64), 0, len(self.days) - 1)
        betas = self._betas[day, currency, rating].T
        slope, hump = slope_and_hump(tenors / self._decays[currency].T)
        return np.asarray(betas[0] + betas[1] * slope[0] + betas[2] * hump[0] + betas[3] * hump[1])

    def table(self) -> pd.DataFrame:
        axes: list[np.ndarray] = [self.days[np.is_busday(self.days)], np.arange(2), np.arange(6), quarterly_tenors(10)]
        date, currency, rating, tenor = (axis.ravel() for axis in np.meshgrid(*axes, indexing="ij"))
        daily = pd.Series(self.zero(date, currency, rating, tenor), name="zero")
        keys = [date.astype("datetime64[M]").astype(np.int64), currency, rating, tenor]
        means = daily.groupby(keys).mean().rename_axis(["period", "currency", "rating", "tenor"]).reset_index()
        return means.assign(
            period=means["period"].to_numpy().astype("datetime64[M]").astype(str),
            currency=_CURRENCIES[means["currency"]],
            rating=np.array(RATINGS)[means["rating"]],
        )


def _issuers(scenario: Scenario, random: np.random.Generator) -> pd.DataFrame:
    count = scenario.issuers
    grade = random.permutation(np.searchsorted(_ISSUER_SHARES.cumsum(), (np.arange(count) + 0.5) / count))
    sector = random.integers(len(_SECTORS), size=count)
    sector_effect = random.normal(0, 0.5, len(_SECTORS))
    effect = (sector_effect - sector_effect.mean())[sector] + _RISK[grade] * random.normal(size=count)
    notch = np.where(grade == 0, "", random.choice(["+", "", "-"], count))
    return pd.DataFrame(
        {
            "issuer": [f"Simulated issuer {number:03}" for number in range(1, count + 1)],
            "grade": grade,
            "rating": np.array(RATINGS)[grade],
            "notch": notch,
            "sector": _SECTORS[sector],
            "effect": effect * scenario.issuer_bp * BP,
            "size": random.lognormal(0, 0.8, count) / np.sqrt(_RISK[grade]),
        }
    )


def _bonds(scenario: Scenario, issuers: pd.DataFrame, truth: TrueCurves, random: np.random.Generator) -> pd.DataFrame:
    count = scenario.bonds
    others = random.choice(len(issuers), count - len(issuers), p=issuers["size"] / issuers["size"].sum())
    bonds = issuers.iloc[np.sort([*range(len(issuers)), *others])].reset_index(drop=True)
    grade = bonds["grade"].to_numpy()
    years = random.choice([1, 2, 3, 4, 5, 6, 7, 8, 10], count, p=np.array([8, 10, 14, 13, 18, 9, 12, 7, 9]) / 100)
    years = np.minimum(years, np.array([10, 10, 10, 10, 7, 4])[grade])  # weak issuers can't borrow for long
    # Every bond lives through at least a few weeks of the market's days.
    issued = truth.days[0] + random.integers(60 - years * 365, len(truth.days) - 10) * A_DAY
    issued = np.busday_offset(issued - np.where(pd.DatetimeIndex(issued).day > 24, 10, 0) * A_DAY, 0, roll="forward")
    currency = (random.random(count) < 0.33).astype(np.int64)
    discounted = (years == 1) & (random.random(count) < 0.6)
    rate = truth.zero(issued, currency, grade, years.astype(float)) + bonds["effect"] + random.normal(0, 0.004, count)
    financial = np.where(random.random(count) < 0.25, "Subordinated bond", "Financial bond")
    return bonds.assign(
        isin=[f"SIM{number:05}" for number in range(1, count + 1)],
        currency=currency,
        issue_date=issued,
        years=years,
        frequency=np.where(discounted, 1, random.choice([12, 4, 2], count, p=[0.2, 0.65, 0.15])),
        coupon=np.where(discounted, 0, np.round(rate * 2000) / 20),
        instalments=np.where((years > 2) & (random.random(count) < 0.2), np.minimum(years, 4), 1),
        instrument=np.select([discounted, bonds["sector"] == "Finance"], ["Commercial paper", financial], "Bond"),
        effect=bonds["effect"] + _RISK[grade] * random.normal(0, scenario.bond_bp * BP, count),
        activity=random.lognormal(0, 0.9, count),
    )


def _events(bonds: pd.DataFrame) -> pd.DataFrame:
    """Each bond's issue row and payments. Principal is repaid in equal parts over its last years."""
    periods = (bonds["years"] * bonds["frequency"]).to_numpy()
    rows = bonds.loc[bonds.index.repeat(periods + 1)]
    number = runs(np.zeros_like(periods), periods + 1)
    frequency, instalments = rows["frequency"].to_numpy(), rows["instalments"].to_numpy()
    years_left, within_year = np.divmod(np.repeat(periods, periods + 1) - number, frequency)
    outstanding = 100 * np.minimum(years_left + 1, instalments) / instalments
    issued = rows["issue_date"].to_numpy().astype("datetime64[D]")
    month = issued.astype("datetime64[M]")
    return pd.DataFrame(
        {
            "bond": rows.index,
            "isin": rows["isin"].to_numpy(),
            "date": (month + number * 12 // frequency * _A_MONTH).astype("datetime64[D]") + (issued - month),
            "interest": np.round((number > 0) * outstanding * rows["coupon"].to_numpy() / 100 / frequency, 6),
            "amortization": ((within_year == 0) & (years_left < instalments) & (number > 0)) * 100 / instalments,
        }
    )


def _deals(scenario: Scenario, bonds: pd.DataFrame, days: Dates, random: np.random.Generator) -> pd.DataFrame:
    """One row a trade, with its bond and date. The trades of one burst share their `deal`."""
    days = days[np.is_busday(days)]
    issued = bonds["issue_date"].to_numpy().astype("datetime64[D]")
    first = np.searchsorted(days, issued)
    end = np.maximum(np.searchsorted(days, issued + (bonds["years"].to_numpy() * 365 - 10) * A_DAY), first + 1)
    chance = bonds["activity"] * (end - first)
    # Every bond trades at least once, and a new one on the day of its issue.
    bond = np.append(bonds.index, random.choice(len(bonds), scenario.trades, p=chance / chance.sum()))
    opening = np.arange(len(bond)) < len(bonds)
    primary = opening & (issued[bond] >= days[0])
    date = days[np.where(primary, first[bond], random.integers(first[bond], end[bond]))]
    burst = np.where(primary | (random.random(len(bond)) < 0.1), random.geometric(1 / 12, len(bond)), 1)
    market = np.select([primary, ~opening & (random.random(len(bond)) < 0.04)], ["Primary", "Repo"], "Secondary")
    deal = np.append(bonds.index, np.repeat(np.arange(len(bond)), burst - opening))[: scenario.trades]
    return pd.DataFrame({"deal": deal, "bond": bond[deal], "trade_date": date[deal], "market": market[deal]})


def _trades(
    scenario: Scenario, bonds: pd.DataFrame, events: pd.DataFrame, truth: TrueCurves, random: np.random.Generator
) -> pd.DataFrame:
    deals = _deals(scenario, bonds, truth.days, random)
    count, deal, bond = len(deals), deals["deal"].to_numpy(), deals["bond"].to_numpy()
    date = deals["trade_date"].to_numpy().astype("datetime64[D]")
    traded = bonds.iloc[bond].reset_index(drop=True)
    currency, grade = traded["currency"].to_numpy(), traded["grade"].to_numpy()
    owner, paid, interest, principal = (
        events[name].to_numpy() for name in ("bond", "date", "interest", "amortization")
    )
    positions = settle(Schedules.from_rows(owner, paid, interest, principal, bonds=len(bonds)), bond, date)

    noise = 0.8 * random.standard_t(4, deal.max() + 1)[deal] + 0.4 * random.standard_t(4, count)
    outlier = (random.random(count) < 0.015) * random.normal(0, 300 * BP, count)
    spread = traded["effect"].to_numpy() + scenario.noise_bp * BP * _RISK[grade] * noise + outlier
    spread += np.select([deals["market"] == "Primary", deals["market"] == "Repo"], [scenario.primary_bp * BP, 0.03])
    flows = positions.flows
    buyer = np.repeat(np.arange(count), flows.counts)
    zero = truth.zero(date[buyer], currency[buyer], grade[buyer], flows.times)
    dirty_price = flows.total(flows.amounts * np.exp(-(zero + flows.each(spread)) * flows.times))
    # Buyers haggle over the price too, which moves the yield most when little life is left.
    haggle = random.normal(0, 0.03, count) * np.minimum(1, positions.remaining_life * DAYS_A_YEAR / 30)

    trades = pd.DataFrame(
        {
            "trade_date": date,
            "isin": traded["isin"],
            "issuer": traded["issuer"],
            "sector": traded["sector"],
            "instrument": traded["instrument"],
            "market": deals["market"],
            "currency": _CURRENCIES[currency],
            "rating": traded["rating"] + traded["notch"],
            "clean_price": np.round(dirty_price - positions.accrued + haggle, 3),
            "volume": np.ceil(random.lognormal(4, 1.4, count)) * np.array([1e6, 1e3])[currency],
        }
    )
    return trades.sort_values(["trade_date", "isin"], kind="stable", ignore_index=True)
