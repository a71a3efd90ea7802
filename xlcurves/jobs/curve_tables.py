"""The `curves` table that every fit publishes, and its wide forms."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd


def stack(curves: Sequence[Mapping[str, Any]], headers_if_none: Sequence[str] = ()) -> pd.DataFrame:
    """Make one table from each curve's columns, where a single value stands for all of a curve's rows."""
    if not curves:
        return pd.DataFrame(columns=list(headers_if_none))
    sizes = [len(curve["tenor"]) for curve in curves]
    columns = {name: [curve[name] for curve in curves] for name in curves[0]}
    return pd.DataFrame(
        {
            name: np.concatenate(parts)
            if isinstance(parts[0], np.ndarray)
            else pd.Series(parts).repeat(sizes).to_numpy()
            for name, parts in columns.items()
        }
    )


def across(curves: pd.DataFrame, key: str, column: str) -> pd.DataFrame:
    """Lay out one column of some curves, with tenors down and the key's names across, in the table's order."""
    wide = curves.pivot(index="tenor", columns=key, values=column)[list(curves[key].unique())]
    return wide.rename_axis(columns=None).reset_index()
