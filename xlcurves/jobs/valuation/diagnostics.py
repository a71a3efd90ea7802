"""What each curve of a valuation rests on, and how much rests on it."""

import numpy as np
import pandas as pd

from xlcurves.jobs.valuation.sources import Sources
from xlcurves.messages import joined
from xlcurves.names.keys import same_name

_COLUMNS = "curve currency as_of trades bonds longest_tenor holdings resting extrapolated fair_value message"


def diagnostics_table(held: pd.DataFrame, sources: Sources, recent_days: int) -> pd.DataFrame:
    """The trades are the recent ones of the curve's currency and rating."""
    rows, by_name = [], {given.name or "as given": given for given in sources.curves}
    trades = None if sources.trades is None else sources.trades[sources.trades["age_days"] <= recent_days]
    valued = held[["curve", "currency", "rests_on_curve", "extrapolated", "fair_value"]].dropna(subset="fair_value")
    for (name, currency), own in valued.groupby(["curve", "currency"]):
        if (given := by_name.get(str(name) or "as given")) is None:
            continue
        evidence = np.nan, np.nan, np.nan
        if trades is not None:
            alike = trades[trades["currency_key"].isin([same_name("currency", currency), ""])]
            if rating := given.labels.get("rating"):
                alike = alike[alike["rating"] == same_name("rating", rating)]
            evidence = len(alike), alike["key"].nunique(), alike["tenor"].max()
        resting, warnings = own["rests_on_curve"].eq(True), sources.curves[given]
        counts = len(own), int(resting.sum()), int((resting & own["extrapolated"].eq(True)).sum())
        said = joined(dict.fromkeys(() if warnings is None else warnings))
        rows.append((name, currency, given.as_of, *evidence, *counts, own["fair_value"].sort_values().sum(), said))
    return pd.DataFrame(rows, columns=_COLUMNS.split()).astype({"as_of": "datetime64[s]"})
