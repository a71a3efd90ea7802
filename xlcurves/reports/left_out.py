"""The part of a summary that accounts for the input rows."""

import pandas as pd

from xlcurves.messages.trades import Trading
from xlcurves.xlsx.page import Page

_MOST_KINDS = 12


def add_left_out(summary: Page, trades: pd.DataFrame) -> None:
    """Count the rows that were left out by kind of reason, each kind with its commonest wording."""
    wordings = trades[~trades["used"]].groupby(["code", "reason"]).size().rename("rows")
    if wordings.empty:
        return
    wordings = wordings.sort_values(ascending=False, kind="stable")
    kinds = wordings.reset_index().groupby("code").agg({"rows": "sum", "reason": "first", "code": "size"})
    kinds = kinds.sort_values("rows", ascending=False, kind="stable")
    summary.heading(Trading.HEADING_LEFT_OUT())
    for rows, reason, variety in kinds.head(_MOST_KINDS).itertuples(index=False):
        summary.item(rows, Trading.REASON_SUCH_AS(reason=reason) if variety > 1 else reason[0].upper() + reason[1:])
    if len(kinds) > _MOST_KINDS:
        summary.item(int(kinds["rows"].iloc[_MOST_KINDS:].sum()), Trading.OTHER_REASONS())
    summary.paragraph(Trading.SEE_TRADES_SHEET(), "muted")
