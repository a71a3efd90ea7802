"""Which method to trust, from the errors of each on held-out bonds."""

import pandas as pd
from scipy.special import bdtr

from xlcurves.fitting.ratings.scores import PUBLISHED
from xlcurves.fitting.ratings.validation import BASELINE, ValidationSettings
from xlcurves.messages import Message
from xlcurves.messages.ratings import Verdicts


def sign_test(losses: int, bonds: int) -> float:
    """The chance of losing on so few of the bonds, if neither method were the better."""
    return float(bdtr(losses, bonds, 0.5))


def verdict(held_out: pd.DataFrame, rules: ValidationSettings) -> Message:
    """A method wins only if it is closer on more bonds than chance would explain, and in the median."""
    misses = held_out.pivot(index=["isin", "place"], columns="method", values="miss")
    misses = misses.reindex(columns=[*PUBLISHED, BASELINE])
    usable = [name for name in PUBLISHED if misses[name].dropna().index.unique("isin").size >= rules.min_held_out]
    common = misses[[*usable, BASELINE]].dropna()
    if not usable or common.index.unique("isin").size < rules.min_held_out:
        return Verdicts.TOO_FEW_TO_JUDGE(least=rules.min_held_out)
    median = common.median()
    best = min(usable, key=lambda name: median[name])
    other = next(name for name in PUBLISHED if name != best)
    figures = {"best": best, "other": other, "miss": median[best], "naive": median[BASELINE]}
    if median[best] >= median[BASELINE]:
        return Verdicts.MEDIAN_IS_AS_GOOD(**figures)
    if other not in usable:
        return Verdicts.ONLY_ONE_METHOD_PRICES(share=misses[other].notna().mean(), **figures)
    by_bond = common.groupby("isin").median()
    by_chance = sign_test((by_bond[other] < by_bond[best]).sum(), len(by_bond)) > rules.significance
    kind = Verdicts.EITHER_METHOD if by_chance else Verdicts.ONE_METHOD_WINS
    return kind(other_miss=median[other], **figures)
