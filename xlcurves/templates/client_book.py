"""A simulated client's listing, with a few errors in it, and the auditor's answer to one of them."""

import datetime as dt

import numpy as np
import pandas as pd

from xlcurves.jobs.valuation.job import VALUATION
from xlcurves.messages.pages.headings import word_for
from xlcurves.messages.pages.holdings_workbooks import Audit
from xlcurves.templates.holdings import DAY, all_trades, kinds, market
from xlcurves.templates.month_end import sample_lots

MATERIALITY = 2e8


def client_book() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Give the listing, and the answers. Its prices are each bond's last traded one."""
    lots = sample_lots().assign(spread_bp=np.nan, level="")
    lots.loc[2, "spread_bp"] = 150
    tables = {"events": market().events, "trades": all_trades(), "bonds": kinds().bonds, "indexes": kinds().indexes}
    dates = {"valuation_date": DAY, "opening_date": DAY - dt.timedelta(DAY.day)}
    ours = VALUATION.run({"holdings": lots, **tables}, dates)
    values, accounts = ours.values, ours.accounts.set_index("row").reindex(ours.values["row"]).reset_index()
    money, accrued = values["outstanding_face"] / 100, (values["fair_value"] - values["clean_value"]).round(2)
    lots = lots.assign(
        book_value=0.0,
        book_accrued=accrued,
        book_amortised_cost=accounts["amortised_cost"].where(accrued.notna() & (lots["classification"] != "FVTPL")),
        book_income=accounts["interest_income"],
        book_level=values["level"],
    )

    by_accrued = accrued[lots["currency"] == "PYG"].sort_values(ascending=False, kind="stable").index
    not_accrued, at_dirty_price, at_level_1 = by_accrued[0], by_accrued[1], by_accrued[-3]
    lots.loc[not_accrued, ["book_accrued", "book_amortised_cost"]] -= accrued[not_accrued]
    lots.loc[at_dirty_price, "book_price"] += round(values["accrued"][at_dirty_price], 2)
    lots.loc[at_level_1, "book_level"] = 1
    lots["book_value"] = lots["book_price"] * money + lots["book_accrued"]
    answer = {
        "isin": lots["isin"][not_accrued],
        "code": str(word_for("wrong_accrued")),
        "amount": round(accrued[not_accrued]),
        "note": str(Audit.EXAMPLE_ANSWER()),
    }
    return lots.round(dict.fromkeys(lots.filter(like="book_"), 2)), pd.DataFrame([answer])
