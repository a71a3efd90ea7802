"""The bulletin of a price vector: the curves, the largest changes and the method; and the vector, to print."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from xlcurves.bonds.yields import compounded, continuous
from xlcurves.fitting.ratings.model import CurveSettings
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.result import Job, cell_columns
from xlcurves.jobs.vector.job import PRICE_VECTOR, PriceVector
from xlcurves.market.names import DEPOSIT, GOVERNMENT, UNRATED
from xlcurves.messages import Text
from xlcurves.messages.pages.bulletin import Bulletin
from xlcurves.messages.pages.headings import word_for
from xlcurves.messages.pages.rating_pages import RatingPages, ValuationPages
from xlcurves.messages.valuation import Vectors
from xlcurves.names.ratings import GRADES
from xlcurves.reports.rating_plots import COLOURS
from xlcurves.reports.report import Report, curve_marks, row_marks
from xlcurves.valuation.settings import LevelSettings, ValuationSettings
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.charts import Plot, Series, curve_series
from xlcurves.xlsx.page import Page, Tile
from xlcurves.xlsx.styles import COUNT, INK, MUTED, PALETTE

VECTOR_PAGE = "Vector"
_COLOURS = {GOVERNMENT: INK, **COLOURS, UNRATED: PALETTE[7], DEPOSIT: MUTED}
_TENORS = (1, 2, 3, 5, 7, 10, 20)
_MOST_CHANGES, _MOST_REMARKS, _MOST_DOTS = 10, 40, 300
_ROWS_A_PAGE, _ROWS_OF_CURVES, _ROWS_OF_METHOD = 82, 24, 55
_FAR = 8  # times the usual gap from a curve
_LONGEST_NAME = 34
_PARTS = {
    "of_trades": Bulletin.WEIGHT_OF_TRADES,
    "of_quotes": Bulletin.WEIGHT_OF_QUOTES,
    "of_model": Bulletin.WEIGHT_OF_MODEL,
}
_WIDTHS = {
    "isin": 17,
    "issuer": 34,
    "currency": 10,
    "rating": 12,
    "source": 15,
    "level": 6,
    "of_model": 10,
    "government_spread_bp": 14,
    "maturity": 11.5,
    "last_trade": 11.5,
}


def _front(book: Book, summary: Page, result: PriceVector) -> None:
    prices, curves = result.prices, result.curves
    summary.heading(Bulletin.BULLETIN_DATE(date=prices["date"].iloc[0].date()))
    _answers(summary, prices)
    summary.paragraph(result.headline())
    for currency, own in curves.groupby("currency"):
        _curves(summary, str(currency), own, prices, result)
    _largest_changes(summary, prices)
    _method(summary, result)
    _vector(book, result)
    book.add_table(Job.title_of("prices"), prices, declared=result.columns_of("prices"))
    book.add_table(Job.title_of("curves"), curves, curve_marks(curves), result.columns_of("curves"))


def _answers(summary: Page, prices: pd.DataFrame) -> None:
    date, since, changes = prices["date"].iloc[0], prices["change_since"].iloc[0], prices["change_bp"].dropna()
    tiles = [
        Tile(
            Bulletin.BONDS_PRICED_TILE(),
            int((prices["source"] != "").sum()),
            Bulletin.OF_SO_MANY_OUTSTANDING(count=len(prices)),
            COUNT,
        ),
        Tile(
            Bulletin.BONDS_TRADED_TILE(),
            int((prices["last_trade"] == date).sum()),
            Bulletin.ON_THE_DAY(date=date.date()),
            COUNT,
        ),
    ]
    if len(changes):
        tiles.append(
            Tile(
                Bulletin.MEDIAN_CHANGE_TILE(),
                float(changes.median()),
                Bulletin.SINCE_THE_DAY(date=since.date()),
                "+0.0;-0.0;0.0",
            )
        )
    summary.tiles(*tiles)


def _heading(summary: Page, text: Text, rows: int) -> None:
    """Start a new page, if the rows below the heading would not fit on this one."""
    used = summary.row - max(summary.sheet.hbreaks, default=0)
    summary.heading(text, new_page=used + rows > _ROWS_A_PAGE)


def _name(standing: str) -> Text:
    return word_for(standing) if standing in (GOVERNMENT, DEPOSIT) else standing


def _curves(summary: Page, currency: str, curves: pd.DataFrame, prices: pd.DataFrame, result: PriceVector) -> None:
    """Show one currency's par yields, how many bonds stand behind each curve, and a chart of both."""
    by_class, days = dict(iter(curves.groupby("rating", sort=False))), result.settings[LevelSettings].evidence_days
    bonds = {name: _priced_over(curve.iloc[0], prices) for name, curve in by_class.items()}
    table, marks = pd.DataFrame({"curve": [_name(str(name)) for name in by_class]}), {}
    labels: dict[str, Text] = {"bonds": Bulletin.BONDS_ON_THE_CURVE(), "trades": Bulletin.TRADED_LATELY(days=days)}
    for tenor in (tenor for tenor in _TENORS if tenor <= curves["tenor"].max()):
        points, header = curves[curves["tenor"] == tenor].set_index("rating"), f"{tenor} years"
        table[header], labels[header] = (
            points["par"].reindex(list(by_class)).to_numpy(),
            RatingPages.PAR_TENOR_HEADER(count=tenor),
        )
        styles = dict(zip(points.index, row_marks(points), strict=True))
        marks[header] = [styles.get(name, ()) for name in by_class]
    table["bonds"] = [len(own) for own in bonds.values()]
    table["trades"] = [int(((own["date"] - own["last_trade"]).dt.days <= days).sum()) for own in bonds.values()]
    _heading(summary, Bulletin.CURVES_OF_CURRENCY(currency=currency), len(table) + _ROWS_OF_CURVES)
    summary.paragraph(Bulletin.CURVES_ARE_PAR_YIELDS(frequency=result.settings[CurveSettings].par_frequency), "muted")
    summary.table(table, marks, labels=labels)
    for name, curve in by_class.items():
        for message in filter(None, curve["message"].unique()[:1]):
            summary.item(_name(str(name)), message)
    longest = max((own["tenor"].max() for own in bonds.values() if len(own)), default=10)
    series = [each for name, curve in by_class.items() for each in _series(str(name), curve, bonds[name], longest)]
    summary.charts(Plot(Bulletin.CURVES_AND_BONDS_TITLE(), series))


def _priced_over(curve: "pd.Series[str]", prices: pd.DataFrame) -> pd.DataFrame:
    """Find the bonds of a curve. A government's may be one that was given, under a name of its own."""
    name = " ".join(filter(None, curve[["period", "currency", "rating"]]))
    is_given = prices["curve"].str.endswith("risk_free") & prices["discount_margin"].isna()
    is_given &= (curve["rating"] == GOVERNMENT) & (prices["currency"] == curve["currency"])
    return prices[(prices["curve"] == name) | is_given]


def _series(standing: str, curve: pd.DataFrame, bonds: pd.DataFrame, longest: float) -> list[Series]:
    curve, colour = curve[curve["tenor"] <= np.ceil(longest)], _COLOURS[standing]
    effective = compounded(continuous(curve["par"].to_numpy(), curve["par_frequency"].to_numpy()), 1)
    # A bond in distress would flatten the curves.
    gaps = (bonds["effective_yield"] - np.interp(bonds["tenor"], curve["tenor"], effective)).abs()
    near = bonds[gaps <= max(_FAR * gaps.median(), 0.02)].sort_values("tenor")
    near = near.iloc[:: len(near) // _MOST_DOTS + 1]
    return [
        *curve_series(_name(standing), curve["tenor"].to_numpy(), effective, curve["extrapolated"].to_numpy(), colour),
        Series(_name(standing), near["tenor"].tolist(), near["effective_yield"].tolist(), colour, "dots", False, 3),
    ]


def _largest_changes(summary: Page, prices: pd.DataFrame) -> None:
    sizes = (
        prices["change_bp"].abs() * prices["tenor"].clip(upper=1)
    ).dropna()  # near maturity, a tick is a large yield
    moved = prices.loc[sizes.sort_values(ascending=False, kind="stable").index]
    if len(moved := moved.head(_MOST_CHANGES)):
        _heading(summary, Bulletin.LARGEST_CHANGES(), len(moved) + 4)
        shown = moved[["isin", "issuer", "effective_yield", "change_bp", "source", "estimate_yield", "last_trade"]]
        shown = shown.assign(issuer=shown["issuer"].str[:_LONGEST_NAME])
        summary.table(shown, wide={"isin": 2, "issuer": 3}, labels={"last_trade": Bulletin.LAST_TRADED()})


def _method(summary: Page, result: PriceVector) -> None:
    rules, official = result.settings[LevelSettings], text_of(result.settings[ValuationSettings].official_source)
    _heading(summary, Bulletin.METHOD_HEADING(), _ROWS_OF_METHOD)
    summary.paragraph(Bulletin.METHOD_CURVES(method=result.settings[CurveSettings].method))
    summary.paragraph(Bulletin.METHOD_ESTIMATE())
    summary.paragraph(Bulletin.METHOD_LEVEL_1(active=rules.active_days, window=rules.evidence_days))
    if official:
        summary.paragraph(Bulletin.METHOD_OFFICIAL(source=official))
    summary.paragraph(Bulletin.METHOD_RANGE(date=result.prices["date"].iloc[0].date()))
    summary.paragraph(Bulletin.METHOD_USE())
    summary.item(VECTOR_PAGE, Bulletin.VECTOR_SHEET_HOLDS())


def _vector(book: Book, result: PriceVector) -> None:
    prices = result.prices.join(_shares(result.weights), on="isin")
    order = prices["rating"].map({rating: at for at, rating in enumerate(("", *GRADES, UNRATED))})
    prices = prices.assign(order=order).sort_values(["currency", "order", "issuer", "maturity", "isin"])
    remarks = prices["message"].str.removeprefix(str(Vectors.ONLY_A_YIELD())).str.strip()
    names = (
        "isin issuer currency rating maturity clean_price effective_yield change_bp government_spread_bp source level"
    )
    shown = prices[[*names.split(), "estimate_yield", "low_yield", "high_yield", "last_trade", *_PARTS]]
    shown = shown.assign(
        isin=shown["isin"].where(remarks == "", shown["isin"] + " *"), level=shown["level"].astype("Int64")
    )
    shown = shown.replace("", None).dropna(axis=1, how="all")
    columns = dict(zip(shown.columns, cell_columns(shown), strict=True))
    columns["source"] = [word_for(source) if source else "" for source in prices["source"]]

    widths = [_WIDTHS.get(name, 13) for name in columns]
    page = Page(
        book,
        VECTOR_PAGE,
        Bulletin.VECTOR_TITLE(date=prices["date"].iloc[0].date()),
        Bulletin.VECTOR_EXPLAINED(),
        widths,
    )
    page.sheet.set_landscape()
    labels = {
        "low_yield": Bulletin.RANGE_FROM,
        "high_yield": Bulletin.RANGE_TO,
        "last_trade": Bulletin.LAST_TRADED,
        **_PARTS,
    }
    numbers = dict.fromkeys(_PARTS, "0%;;") | {"clean_price": "0.000"}
    numbers |= dict.fromkeys(["effective_yield", "estimate_yield", "low_yield", "high_yield"], "0.00%")
    marks: Mapping[str, list[tuple[str, ...]]] = {name: [("ruled",)] * len(shown) for name in columns}
    area = page.cells(
        columns, page.row, 0, marks, numbers=numbers, labels={name: kind() for name, kind in labels.items()}
    )
    page.freeze_at(area)
    page.advance(page.row + len(shown) + 1)
    _remarks(page, prices["isin"][remarks != ""], remarks[remarks != ""])


def _shares(weights: pd.DataFrame) -> pd.DataFrame:
    part = weights["evidence"].map({"trades": "of_trades", "quote": "of_quotes"}).fillna("of_model")
    return weights["weight"].groupby([weights["isin"], part]).sum().unstack().reindex(columns=list(_PARTS)).fillna(0)


def _remarks(page: Page, isins: "pd.Series[str]", remarks: "pd.Series[str]") -> None:
    if len(remarks):
        page.heading(Bulletin.REMARKS_HEADING())
    for isin, remark in zip(isins.head(_MOST_REMARKS), remarks, strict=False):
        page.item(isin, remark)
    if len(remarks) > _MOST_REMARKS:
        page.paragraph(
            ValuationPages.MORE_ON_SHEET(sheet=Job.title_of("prices"), count=len(remarks) - _MOST_REMARKS), "muted"
        )


BULLETIN = Report(PRICE_VECTOR, Bulletin.BULLETIN_TITLE(), _front, (VECTOR_PAGE,), is_published=True)
