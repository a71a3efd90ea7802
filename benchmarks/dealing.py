"""Makes up a treasury's deals in the bonds of a real market, each at that day's real price."""

from itertools import cycle
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.markets import REFERENCE_DATA

BONDS, FOREIGN = 40, 6
DEAL = ["trade_date", "settlement_date", "isin", "side", "face", "clean_price", "fees", "classification", "lot"]


class Treasury(NamedTuple):
    sheets: dict[str, pd.DataFrame]
    month_ends: list[pd.Timestamp]
    settings: dict[str, str]


def with_dates(table):
    names = [name for name in table if name.endswith("date") or name == "maturity"]
    return table.assign(**{name: pd.to_datetime(table[name]) for name in names})


def price_of_yield(trades):
    """For a market that gives only effective yields."""
    years = (trades["maturity"] - trades["trade_date"]).dt.days / 365.25
    rate, each = (1 + trades["yield"] / 100) ** (1 / trades["frequency"]) - 1, trades["coupon"] / trades["frequency"]
    discount = (1 + rate) ** -(years * trades["frequency"])
    return (each * (1 - discount) / rate + 100 * discount).round(2)


def chosen_bonds(trades, home, rng):
    """First those that really defaulted or fell to CC, then some in dollars, and then any."""
    early = trades[trades["trade_date"] == trades["trade_date"].min()]
    troubled = early["isin"][early["isin"].isin(trades["isin"][trades["rating"].isin(["D", "CC"])])]
    sound = early[early["rating"].notna() & (early["clean_price"] > 85) & ~early["isin"].isin(troubled)]
    sound = sound[sound["maturity"] > sound["trade_date"] + pd.Timedelta(days=20)]
    foreign, rest = (
        rng.permutation(sound["isin"][sound["currency"] == name].tolist()).tolist() for name in ("USD", home)
    )
    return [*troubled, *foreign[:FOREIGN], *rest][:BONDS]


def deals_in(isin, rows, kind, rng):
    """A purchase on the first day; and often another, and a sale of a part."""
    later = rows.iloc[1:][lambda own: own["settlement_date"] < own["maturity"]]
    size = 1e5 if rows["currency"].iloc[0] == "USD" else 1e7
    yield rows.iloc[0], "buy", 3 * size, kind, f"{isin[-5:]}-1"
    if len(later) and rng.random() < 0.4:
        yield later.iloc[rng.integers(len(later))], "buy", size, kind, f"{isin[-5:]}-2"
    if len(later) and rng.random() < 0.5:
        yield later.iloc[rng.integers(len(later))], "sell", size, "", ""


def default_rates():
    """S&P's global rates, which stand in for a market's own. An unrated bond takes those of B."""
    table = pd.read_csv(REFERENCE_DATA / "sp_transitions/transitions.csv")[["rating", "years", "D"]]
    return pd.concat([table, table.query("rating == 'B'").assign(rating="NR")]).rename(columns={"D": "cumulative_pd"})


def made_up_treasury(trades, events, rng):
    trades, settings = with_dates(trades), {"reporting_currency": trades["currency"].mode()[0]}
    priced = trades.sort_values(["trade_date", "isin"])
    if "clean_price" not in trades:
        settings["yield_compounding"] = "effective"
        priced = priced.assign(clean_price=price_of_yield, settlement_date=priced["trade_date"])
    bonds, last = chosen_bonds(priced, settings["reporting_currency"], rng), trades["trade_date"].max()
    month_ends = sorted({min(day + pd.offsets.MonthEnd(0), last) for day in trades["trade_date"]})
    lasting = priced["isin"][priced["maturity"] > last + pd.Timedelta(days=90)]
    called, downgraded, failed = [isin for isin in bonds if isin in set(lasting)][-3:]
    day = month_ends[len(month_ends) // 2] - pd.Timedelta(days=15)
    # A bond has no real trades after what is made up of it.
    has_ended = trades["isin"].isin([called, downgraded, failed]) & (trades["trade_date"] >= day)
    trades, priced = trades[~has_ended], priced.drop(trades.index[has_ended])

    deals, ratings = [], [(day, failed, "D", 40), (day, downgraded, "BB", None)]
    for isin, kind in zip(bonds, cycle(["AC", "FVOCI", "FVTPL"])):
        rows = priced[priced["isin"] == isin]
        if (rows["rating"] == "D").any():  # its price shows that it was in default when it was bought
            ratings.append((rows["trade_date"].min(), isin, "D", None))
        for row, side, face, *names in deals_in(isin, rows, {failed: "AC", downgraded: "FVOCI"}.get(isin, kind), rng):
            deals.append((*row[DEAL[:3]], side, face, row["clean_price"], face / 1e4, *names))
    deals += [
        (day, day, called, "call", None, 101, None, "", ""),
        (last, last, failed, "receipt", 1e6, 100, None, "", ""),
    ]
    days = pd.bdate_range(month_ends[0].replace(day=1) - pd.Timedelta(days=7), last)
    rates = (80 * np.exp(rng.normal(0, 0.006, len(days)).cumsum())).round(4)
    sheets = {
        "Trades": trades.sort_values("trade_date"),
        "Deals": pd.DataFrame(deals, columns=DEAL).sort_values("trade_date"),
        "Ratings": pd.DataFrame(ratings, columns=["date", "isin", "rating", "recovery"]).sort_values("date"),
        "Exchange rates by date": pd.DataFrame({"date": days, "currency": "USD", "rate": rates}),
        "Default rates": default_rates(),
    }
    return Treasury(sheets | ({} if events is None else {"Events": with_dates(events)}), month_ends, settings)
