import datetime as dt

import pandas as pd
import pytest

from tests.cli.test_fit import run

# Numbers that round the other way at 12 digits once they are cut to 15, and text that spreadsheets rewrite.
AWKWARD_NUMBERS = [100.00000000049999, 0.1 + 0.2, 1 / 3, 99.99999999999999, 1e-17, 123456789012345.67]
AWKWARD_TEXTS = ["two\r\nlines", " spaced\t", "=1+1", "#N/A", "_x000D_", "bell\x07", "Łódź <&> 😀", "007", "TRUE"]


@pytest.fixture(scope="session")
def made(tmp_path_factory, example, example_fit):
    """A valuation's pack in two currencies, with awkward inputs, and its fingerprint."""
    folder = tmp_path_factory.mktemp("made")
    held = example.trades.drop_duplicates("isin", keep="last")
    held = held[held["isin"].map(example.events["isin"].value_counts()) <= 8].iloc[::3].head(len(AWKWARD_TEXTS))
    assert (len(held), held["currency"].nunique()) == (len(AWKWARD_TEXTS), 2)
    holdings = held[["isin", "currency", "rating"]].assign(
        face=held["currency"].map({"PYG": 5e9, "USD": 250_000}),
        book_price=held["clean_price"],
        comment=AWKWARD_TEXTS,
        checked=(AWKWARD_NUMBERS * 2)[: len(held)],
        entered=dt.datetime(2023, 4, 30, 9, 30, 15),
    )
    holdings.to_csv(folder / "holdings.csv", index=False)
    example.events[example.events["isin"].isin(held["isin"])].to_csv(folder / "events.csv", index=False)
    with pd.ExcelWriter(folder / "curve.xlsx") as book:
        curves = example_fit.table("curves", "2023-04").query("tenor in (1, 3, 10)")
        curves.to_excel(book, sheet_name="Curve", index=False)
    files = [folder / name for name in ("holdings.csv", "events.csv", "curve.xlsx")]
    done = run("value", *files, "--date", "2023-04-30", "--set", "shift_bp=40", "--out", folder / "pack.xlsx")
    assert done.exit_code == 0, done.output
    return folder / "pack.xlsx", done.stderr.split()[-1]
