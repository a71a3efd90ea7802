"""The output tables of earlier releases, when they come back as inputs."""

import pandas as pd


def was_unfitted(trades: pd.DataFrame) -> "pd.Series[bool]":
    """Tell which rows of a trades table of 0.1.0 were sound, but too few to be fitted.

    That release gave no codes. Its tables are in English, and there just those reasons open with one word.
    """
    return (trades["code"] == "") & trades["reason"].map(lambda reason: reason.startswith("its ")).astype(bool)
