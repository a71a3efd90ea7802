"""Totals of a valuation. Currencies are never added together, and each total says what it lacks."""

import numpy as np
import pandas as pd

from xlcurves.arrays import BP
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.messages import joined
from xlcurves.messages.month_end import LotNotes
from xlcurves.messages.valuation import Valuations
from xlcurves.valuation.pricing import KEY_TENORS

KEY_RATES = [f"key_rate_{name}" for name in KEY_TENORS]
SCENARIOS = ["rise_value", "fall_value", "steepening_value", "downgrade_value"]
ALL = "all"
_ORDER = [*RATINGS, "CCC", "CC", "C", "D", "1", "2", "3", "", "not valued", ALL]


def _sums(table: pd.DataFrame, key: str, columns: list[str]) -> pd.DataFrame:
    table = table[list(dict.fromkeys(["currency", "isin", "fair_value", key, *columns]))]
    # Sums are taken in an order that doesn't depend on the input's.
    table = table.sort_values(["fair_value", "isin"], kind="stable").drop(columns="isin")
    own = table.assign(**{key: pd.Categorical(table[key], _ORDER)})
    every = table.assign(**{key: pd.Categorical([ALL], _ORDER).repeat(len(table))})
    grouped = pd.concat([own, every]).groupby(["currency", key], observed=True)
    held = grouped.size()
    sums = pd.DataFrame({"holdings": held, "missing": held - grouped["fair_value"].count()})
    sums = sums.join(grouped[columns].sum(min_count=1))
    message = [Valuations.MISSING_FROM_TOTAL(count=count) if count else "" for count in sums["missing"]]
    return sums.assign(message=np.array(message, dtype=object)).reset_index().astype({key: str})


def by_rating(table: pd.DataFrame) -> pd.DataFrame:
    weighted = {name: table[name] * table["fair_value"] for name in ("effective_yield", "modified")}
    value = table["fair_value"]
    counts = {"no_downgrade": table["downgrade_value"].isna() & value.notna(), "long": value > 0, "short": value < 0}
    counts["with_risk"] = value.where(table["modified"].notna())
    columns = ["fair_value", "difference_value", *weighted, "dv01", *SCENARIOS, *KEY_RATES, *counts]
    sums = _sums(table.assign(**weighted, **counts), "rating", columns)
    # Long and short holdings together have no average: their net value may be near nothing.
    weights = sums.pop("with_risk").where((sums.pop("long") > 0) != (sums.pop("short") > 0))
    sums = sums.assign(**{name: sums[name] / weights for name in weighted})
    lacking = [Valuations.MISSING_FROM_DOWNGRADE(count=count) if count else "" for count in sums.pop("no_downgrade")]
    message = [joined(parts) for parts in zip(sums["message"], lacking, strict=True)]
    return sums.assign(message=np.array(message, dtype=object))


def by_level(table: pd.DataFrame) -> pd.DataFrame:
    levels = table["level"].map({1: "1", 2: "2", 3: "3"}).fillna("not valued")
    columns = ["fair_value", "low_value", "high_value", "difference_value", "quoted_value"]
    unquoted = table["quoted_value"].isna()
    sums = _sums(table.assign(level=levels, unquoted=unquoted), "level", [*columns, "unquoted"])
    sums["quoted_value"] = sums["quoted_value"].where(sums.pop("unquoted") == 0)
    return sums.assign(level=pd.Series([int(name) if name.isdigit() else name for name in sums["level"]], dtype=object))


def level_3_inputs(table: pd.DataFrame, shift_bp: float) -> pd.DataFrame:
    """Averages are weighted by fair value. A rise in either input moves the value alike."""
    rows = []
    columns = ["currency", "isin", "fair_value", "rise_value", "fall_value", "effective_yield", "spread_bp"]
    for currency, held in (
        table.loc[table["level"] == 3, columns].sort_values(["fair_value", "isin"]).groupby("currency")
    ):
        weights, sums = held["fair_value"].abs(), held[["fair_value", "rise_value", "fall_value"]].sum()
        for name, rates in {"effective yield": held["effective_yield"], "spread": held["spread_bp"] * BP}.items():
            known = weights[rates.notna()]  # one that is held at its own price has no yield
            mean = np.average(rates.dropna(), weights=known if known.any() else None) if len(known) else np.nan
            rows.append(
                (currency, name, len(held), sums.iloc[0], rates.min(), rates.max(), mean, shift_bp, *sums.iloc[1:])
            )
    headers = "currency input holdings fair_value low high weighted_average shift_bp rise_value fall_value"
    return pd.DataFrame(rows, columns=headers.split())


def sums_by(lots: pd.DataFrame, keys: list[str], columns: list[str], needed: str | None) -> pd.DataFrame:
    """A lot that lacks the `needed` figure is left out of all the sums. With None, each sum takes what there is."""
    missing = lots[[needed] if needed else columns].isna().any(axis=1)
    figures = lots[columns].astype(float)
    if needed:
        figures.loc[missing.to_numpy()] = np.nan
    table = lots[[*keys, "isin"]].assign(missing=missing.to_numpy(), **{n: figures[n].to_numpy() for n in columns})
    grouped = table.sort_values([*columns, "isin"], kind="stable").groupby(keys)
    sums = grouped.agg(lots=("isin", "size"), missing=("missing", "sum")).join(grouped[columns].sum(min_count=1))
    message = [LotNotes.LOTS_LEFT_OUT(count=count) if count else "" for count in sums["missing"]]
    return sums.assign(message=np.array(message, dtype=object)).reset_index()
