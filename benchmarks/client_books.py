"""A client's books in real bonds, kept in plain loops that share nothing with the engine. Purchases are made up."""

import datetime as dt
import itertools
import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from benchmarks.markets import brazilian_trades, real_market

LGD = 0.6
ONE_YEAR_PD = {"AAA": 5e-4, "AA": 1e-3, "A": 3e-3, "BBB": 8e-3, "BB": 0.02, "B": 0.05, "NR": 0.02}
ONE_YEAR_PD |= {"CCC": 0.15, "CC": 0.3, "C": 0.5}
DEFAULT_RATES = [["rating", "years", "cumulative_pd"], *([name, 1, f"{pd:.2%}"] for name, pd in ONE_YEAR_PD.items())]
EFFECTIVE = {"yield_compounding": "effective"}
# What each market's trades leave unsaid, and its settings.
MARKETS = {
    "brazil_debentures_2026": ({}, EFFECTIVE),
    "india_corporates_2025": ({}, EFFECTIVE),
    "malaysia_corporates_2020": ({}, {}),
    "russia_rated_2026": ({}, {}),
    "euro_corporates_2005": ({"currency": "EUR", "frequency": 1}, {}),
    "euro_governments_2005": ({"currency": "EUR", "frequency": 1}, {}),
    "euro_governments_2008": ({"currency": "EUR", "frequency": 1}, {}),
    "german_daily_2009": ({"currency": "EUR", "frequency": 1}, {}),
    "brazil_government_2025": ({"currency": "BRL", "instrument": "government"}, {}),
    "uk_gilts_2023": ({"currency": "GBP", "frequency": 2, "instrument": "government"}, {}),
}


class Market(NamedTuple):
    trades: pd.DataFrame
    events: pd.DataFrame | None
    settings: dict


def market_of(name):
    """The trades of its main currency. Only Russia's events are kept, as the others list no past payment."""
    if (found := real_market(name)) is None:
        return None
    (trades, events), (unsaid, settings) = found, MARKETS[name]
    trades = (brazilian_trades() if name == "brazil_government_2025" else trades).assign(**unsaid)
    trades = trades[trades["currency"] == trades["currency"].mode()[0]]
    trades = trades.drop(columns=["issue_date", "accrued", "published_yield", "name", "type"], errors="ignore")
    if "clean_price" in trades:
        trades = trades.drop(columns="dirty_price", errors="ignore")
    if "issuer" in trades and "frequency" in trades:
        trades.loc[trades["issuer"] == "ITALY", "frequency"] = 2
    for column in ("trade_date", "maturity"):
        trades[column] = pd.to_datetime(trades[column]).dt.date
    events = events.assign(date=pd.to_datetime(events["date"]).dt.date) if name.startswith("russia") else None
    return Market(trades.reset_index(drop=True), events, settings)


class Bond(NamedTuple):
    """Each payment is a date, interest and principal, per 100 of original face."""

    payments: list

    @classmethod
    def of_terms(cls, coupon, frequency, maturity, since):
        end, months = pd.Timestamp(maturity), 12 // (frequency or 1)
        dates = (end - pd.DateOffset(months=months * back) for back in itertools.count())
        dates = [day + pd.offsets.MonthEnd(0) if end.is_month_end else day for day in itertools.islice(dates, 240)]
        kept = [day.date() for day in dates if day.date() > since - dt.timedelta(400)][::-1]
        return cls([(day, coupon / (frequency or 1), 100.0 * (day == maturity)) for day in kept])

    def owed(self, day):
        return sum(principal for date, _, principal in self.payments if date > day)

    def period(self, day):
        coupons = [(date, interest) for date, interest, _ in self.payments]
        return next((start, end, interest) for (start, _), (end, interest) in itertools.pairwise(coupons) if end > day)

    def accrued(self, day):
        start, end, interest = self.period(day)
        return interest * (day - start).days / (end - start).days

    def worth(self, day, rate):
        due = ((date, interest + principal) for date, interest, principal in self.payments if date > day)
        return sum(amount * (1 + rate) ** ((day - date).days / 365) for date, amount in due)

    def paid(self, after, until):
        return sum(interest + principal for date, interest, principal in self.payments if after < date <= until)

    def loss_in_a_year(self, day, rate, chance):
        year = (pd.Timestamp(day) + pd.DateOffset(years=1)).date()
        ends = sorted(
            {
                day,
                min(year, self.payments[-1][0]),
                *(date for date, *paid in self.payments if any(paid) and day < date < year),
            }
        )

        def alive(date):
            return (1 - chance) ** ((date - day).days / (year - day).days)

        return LGD * sum(
            (alive(start) - alive(end)) * self.worth(start, rate) * (1 + rate) ** ((day - end).days / 365)
            for start, end in itertools.pairwise(ends)
        )


def bond_of(trade, events, since):
    """A bond, with the terms that go in the holdings; or None if its payments are not all known."""
    if events is not None:
        own = events[events["isin"] == trade["isin"]].sort_values("date")
        bond = Bond(list(own[["date", "interest", "amortization"]].fillna({"amortization": 0}).itertuples(index=False)))
        is_whole = len(own) > 2 and own["date"].iloc[1] < since and own["date"].is_unique
        is_whole = is_whole and (own["interest"].iloc[1:] > 0).all() and math.isclose(own["amortization"].sum(), 100)
        return (bond, {}) if is_whole else None
    # Where only a yield and a life are known, it is held as a par bond.
    coupon, frequency = trade.get("coupon", round(trade.get("yield", 0))), trade.get("frequency", 1)
    if math.isnan(coupon + frequency):
        return None
    terms = {"coupon": f"{coupon}%", "frequency": int(frequency), "maturity": trade["maturity"], "day_count": "ICMA"}
    return Bond.of_terms(coupon, int(frequency), trade["maturity"], since), terms


def clean_price(trade, bond):
    day = trade["trade_date"]
    if "clean_price" in trade:
        return trade["clean_price"]
    dirty = trade["dirty_price"] if "dirty_price" in trade else bond.worth(day, trade["yield"] / 100)
    return round(dirty - bond.accrued(day), 4)


def kept_by_the_client(bond, day, lot, grade):
    """A lot's figures in money, to the cent."""
    bought, unit = lot["purchase_date"], lot["face"] / 100
    cost = lot["purchase_price"] * bond.owed(bought) / 100 + bond.accrued(bought)
    rate = brentq(lambda rate: bond.worth(bought, rate) - cost, -0.9, 20, xtol=1e-14)
    figures = {
        "book_value": lot["book_price"] * bond.owed(day) / 100 + bond.accrued(day),
        "book_accrued": bond.accrued(day),
        "book_amortised_cost": bond.worth(day, rate),
        "book_income": bond.worth(day, rate) + bond.paid(bought, day) - cost,
        "book_allowance": bond.loss_in_a_year(day, rate, ONE_YEAR_PD[grade]) * (lot["classification"] != "FVTPL"),
    }
    return {name: round(figure * unit, 2) for name, figure in figures.items()}


class Engagement(NamedTuple):
    day: dt.date
    lots: list  # without the client's figures, but for its price
    bonds: list
    old_prices: list  # each bond's real one of about a month before, or None
    trades: pd.DataFrame  # that the auditor has


def engagement(market, seed, most=42):
    """Hold up to a quarter of a day's traded bonds, at those prices. The fit sees none of their last 25 days."""
    rng, trades = np.random.default_rng(seed), market.trades
    counts = trades.groupby("trade_date")["isin"].nunique()
    busy = counts[counts >= counts.max() / 3]
    ends = sorted({(day.year, day.month): day for day in busy.index}.values())[-3:]
    day = ends[seed % len(ends)]
    today = trades[(trades["trade_date"] == day) & (trades["maturity"] > day + dt.timedelta(45))].drop_duplicates(
        "isin"
    )
    today = today[today["rating"] != "D"] if "rating" in today else today
    lots, bonds, old_prices, month_ago = [], [], [], day - dt.timedelta(25)
    for at in rng.permutation(len(today)):
        trade, bought = today.iloc[at].dropna().to_dict(), day - dt.timedelta(int(rng.integers(60, 360)))
        trade = dict.fromkeys(trades.columns.intersection(["coupon", "frequency"]), math.nan) | trade
        if len(lots) >= min(most, len(today) // 4 + 1) or not (found := bond_of(trade, market.events, bought)):
            continue
        bond, terms = found
        price, life = clean_price(trade, bond), min((trade["maturity"] - day).days / 365, 4)
        names = {name: trade[name] for name in ("isin", "issuer", "currency", "rating", "instrument") if name in trade}
        purchase = {"purchase_date": bought, "purchase_price": round(price * (1 + rng.normal(0, 0.015 * life)), 2)}
        size = {"face": 1e4 * round(rng.lognormal(5, 0.5)), "classification": ("AC", "FVOCI", "FVTPL")[len(lots) % 3]}
        lots.append(names | terms | size | purchase | {"book_price": price})
        bonds.append(bond)
        earlier = trades[(trades["isin"] == trade["isin"]) & (trades["trade_date"] <= month_ago)]
        is_recent = len(earlier) and earlier["trade_date"].max() > day - dt.timedelta(200)
        old_prices.append(clean_price(earlier.loc[earlier["trade_date"].idxmax()], bond) if is_recent else None)
    is_hidden = trades["isin"].isin([lot["isin"] for lot in lots]) & (trades["trade_date"] > month_ago)
    return Engagement(day, lots, bonds, old_prices, trades[(trades["trade_date"] <= day) & ~is_hidden])
