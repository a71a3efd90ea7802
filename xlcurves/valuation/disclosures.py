"""The tables of IFRS 13.93 that compare two dates. A transfer is deemed to occur at the start of the period (13.95)."""

import numpy as np
import pandas as pd

from xlcurves.valuation.bridge import GAINS
from xlcurves.valuation.totals import sums_by

TRANSFERS = [
    "isin",
    "currency",
    "from_level",
    "to_level",
    "opening_value",
    "fair_value",
    "issuer",
    "level_reason",
    "row",
]
MOVEMENT = ["opening", "transfers_in", "transfers_out", "purchases", "sales", "received", "gains", "closing"]
WHERE_RECOGNISED = ["unrealised_gain", "in_profit_or_loss", "in_oci", "not_recognised"]


def transfers(lots: pd.DataFrame) -> pd.DataFrame:
    """13.93(c) and (e)(iv). `lots` is the bridge, with opening_level, level and level_reason."""
    moved = lots[lots["opening_level"].notna() & lots["level"].notna() & (lots["opening_level"] != lots["level"])]
    names = {"opening_level": "from_level", "level": "to_level", "opening": "opening_value", "closing": "fair_value"}
    table = moved.rename(columns=names)[TRANSFERS].astype({"from_level": int, "to_level": int})
    return table.sort_values(["currency", "fair_value", "isin"], ascending=[True, False, True], kind="stable")


def level_3_movement(lots: pd.DataFrame) -> pd.DataFrame:
    """13.93(e) and (f). `lots` also has classification, and `income`: interest and realised gains, where known."""
    was, stays = lots["opening_level"] == 3, lots["level"].fillna(lots["opening_level"]) == 3
    gains, kind = lots[GAINS].sum(axis=1, skipna=False) * stays, lots["classification"]
    # At amortised cost or FVOCI, only interest and realised gains reach profit or loss.
    profit = (lots["income"].fillna(0) * stays).where(kind.isin(["AC", "FVOCI"]), gains)
    table = lots.assign(
        opening=lots["opening"] * was,
        transfers_in=lots["opening"] * (stays & ~was),
        transfers_out=0 - lots["opening"] * (was & ~stays),
        **{name: lots[name] * stays for name in ("purchases", "sales", "received", "closing")},
        gains=gains,
        unrealised_gain=gains * (lots["closing"] != 0),
        in_profit_or_loss=profit,
        in_oci=np.where(kind == "FVOCI", gains - profit, 0),
        not_recognised=np.where(kind == "AC", gains - profit, 0),
    )
    return sums_by(table[was | stays], ["currency"], [*MOVEMENT, *WHERE_RECOGNISED], "gains")
