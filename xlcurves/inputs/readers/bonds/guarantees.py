"""A guarantee that is marked among a bond's events, rather than beside its trades."""

import numpy as np
import pandas as pd

from xlcurves.inputs.loading.fields import refuse
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.bonds.register import read_events_or_terms
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.names.keys import id_key


def guaranteed_in_events(events: Sheet | None, ids: "pd.Series[str]", settings: ReadingSettings) -> "pd.Series[float]":
    """For each id, the largest share of principal that any of its events gives; NaN for none."""
    table = read_events_or_terms(events, settings) if events and not events.is_empty else None
    if table is None or "guaranteed" not in table.columns:
        return pd.Series(np.nan, ids.index)
    refuse(table["guaranteed"].faults)
    shares = pd.Series(table["guaranteed"].values).groupby(table["isin"].map(id_key)).max()
    return ids.map(id_key).map(shares).astype(float)
