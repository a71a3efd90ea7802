"""Audits of clients' books with errors planted in them, on each real market; and the time that an audit adds."""

import argparse

import numpy as np
import pandas as pd

import xlcurves
from benchmarks import month_end
from benchmarks.client_books import DEFAULT_RATES, MARKETS, engagement, kept_by_the_client, market_of
from benchmarks.planting import ERRORS, Error, Row, listed_twice
from benchmarks.timing import timed

TRIVIAL = 0.05
CENT = 0.01 + 1e-6


def planted_book(market, seed, materiality):
    """Give the client's listing, what the auditor has beside it, the errors by bond, and the sound bonds' ranges."""
    case, rng = engagement(market, seed), np.random.default_rng(seed)
    given = {"events": market.events, "valuation_date": case.day, "trades": case.trades, **market.settings}
    ours = xlcurves.fair_value(pd.DataFrame(case.lots), **given).values
    given |= {"default_rates": DEFAULT_RATES, "materiality": round(materiality * ours["fair_value"].sum())}
    trivial, rows = TRIVIAL * given["materiality"], {}
    for lot, bond, old, own in zip(case.lots, case.bonds, case.old_prices, ours.itertuples(), strict=True):
        if own.fair_value > 0 and own.rating != "D":  # A level is a judgement, so the sound ones are ours.
            cells = lot | kept_by_the_client(bond, case.day, lot, own.rating or "NR") | {"book_level": own.level}
            rows[own.isin] = Row(
                cells, bond, case.day, old, own.low_price, own.high_price, trivial * rng.uniform(1.2, 8)
            )

    listing, errors, sound = {isin: row.cells for isin, row in rows.items()}, {}, list(rng.permutation(list(rows)))
    for kind in (*ERRORS[:5], *rng.permutation(ERRORS[5:])):
        suited = ((isin, error) for isin in sound if (error := kind(rows[isin])) and abs(error.amount) > 1.05 * trivial)
        if len(errors) < len(rows) / 3 and (found := next(suited, None)):
            isin, error = found
            sound.remove(isin)
            listing[isin + " again" * (kind is listed_twice)] = listing[isin] | error.cells
            errors[error.cells.get("isin", isin)] = kind.__name__, error
    table = pd.DataFrame(listing.values())
    totals = table[["face", "book_value", "book_accrued", "book_amortised_cost", "book_income"]].sum().round(2)
    if seed % 2:
        errors["Total"] = "wrong_total", Error({}, "total", round(trivial * 3.3, 2))
        totals["book_value"] += errors["Total"][1].amount
    table = pd.concat([table, pd.DataFrame([{"isin": "Total", **totals}])], ignore_index=True)
    inside = {isin: rows[isin].low <= rows[isin].cells["book_price"] <= rows[isin].high for isin in rows}
    return table.drop(columns=["book_price"] * (seed % 4 > 1)), given, errors, sound, inside


def score(result, errors, sound, inside):
    """Give a row for each error and one for each sound holding."""
    found, exceptions = result.misstatements, result.exceptions
    of_errors = []
    for isin, (kind, error) in errors.items():
        own = found[found["isin"] == isin]
        items = ("price", "value") if error.cause == "decimal_point" else (error.item,)
        row = next(own[own["item"].isin(items)].itertuples(), None)
        is_exact = row and row.kind == "factual" and abs(row.amount - error.amount) <= CENT
        of_errors.append(
            {
                "kind": kind,
                "isin": isin,
                "found": row is not None,
                "exact": float(bool(is_exact)) if row and error.is_factual else np.nan,
                "cause": float(row.cause == error.cause) if row and error.cause else np.nan,
                "alone": float(len(own) == 1) if row else np.nan,
            }
        )
    alarms = [{"finding": isin in set(found["isin"]), "exception": isin in set(exceptions["isin"])} for isin in sound]
    return pd.DataFrame(of_errors), pd.DataFrame(alarms), list(inside.values())


def audits(name, seeds, materiality):
    market, scores = market_of(name), []
    for seed in seeds if market else ():
        listing, given, *planted = planted_book(market, seed, materiality)
        scores.append(score(xlcurves.fair_value(listing, **given), *planted))
    errors, alarms, inside = zip(*scores, strict=True) if scores else ([pd.DataFrame()], [pd.DataFrame()], [[]])
    return pd.concat(errors), pd.concat(alarms), np.concatenate(inside)


def report(name, errors, alarms, inside):
    def share(column):
        return f"{column.sum():.0f} of {column.count()}"

    print(
        f"{name}: found {share(errors['found'])}; factual to the cent {share(errors['exact'])}; one finding "
        f"{share(errors['alone'])}; right cause {share(errors['cause'])}. "
        f"Sound with a finding {share(alarms['finding'])} ({alarms['finding'].mean():.1%}), "
        f"with any exception {alarms['exception'].sum()}. Real prices in range {inside.mean():.0%} of {len(inside)}.",
        flush=True,
    )


def speed():
    """Every figure is given for 10,000 holdings, and one in twenty of each is wrong."""
    simulated, rng = month_end.market(), np.random.default_rng(0)
    lots = month_end.lots_in(simulated)
    given = {"events": simulated.events, "valuation_date": month_end.CLOSING, "trades": simulated.trades}
    given |= {"default_rates": month_end.DEFAULT_RATES, "materiality": 1e5}
    for name, period in {"on one date": {}, "with an opening date": {"opening_date": month_end.MONTH}}.items():
        plain, ours = timed(lambda period=period: xlcurves.fair_value(lots, **given, **period))
        values, accounts = ours.values.set_index("row"), ours.accounts.set_index("row")
        figures = {
            "book_value": values["fair_value"],
            "book_accrued": values["fair_value"] - values["clean_value"],
            "book_amortised_cost": accounts["amortised_cost"],
            "book_income": accounts["interest_income"],
            "book_allowance": accounts["loss_allowance"],
        }
        wrong = pd.DataFrame(figures) * np.where(rng.random((len(lots), 5)) < 0.05, 1.1, 1)
        listing = lots.assign(**wrong.round(2).reset_index(drop=True), book_level=values["level"].to_numpy())
        audit, result = timed(lambda period=period, listing=listing: xlcurves.fair_value(listing, **given, **period))
        print(
            f"{len(lots):,} holdings {name}, with {len(result.misstatements):,} misstatements: {audit:.2f} s, "
            f"which is {audit / plain:.2f} times a plain valuation.",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("markets", nargs="*", default=list(MARKETS))
    parser.add_argument("--seeds", nargs=2, type=int, default=[0, 12], metavar=("FIRST", "END"))
    parser.add_argument("--materiality", type=float, default=0.01, help="as a share of the book's value")
    asked, every = parser.parse_args(), []
    for name in asked.markets:
        if len((found := audits(name, range(*asked.seeds), asked.materiality))[0]):
            report(name, *found)
            every.append(found)
    if every:
        errors, alarms, inside = zip(*every, strict=True)
        report("All", pd.concat(errors), pd.concat(alarms), np.concatenate(inside))
        print(
            pd.concat(errors)
            .groupby("kind")
            .agg(planted=("found", "size"), **{name: (name, "mean") for name in ("found", "exact", "alone", "cause")})
            .round(2)
            .to_string()
        )
    if asked.markets == list(MARKETS):
        speed()


if __name__ == "__main__":
    main()
