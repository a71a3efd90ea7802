"""The front pages of the workbooks of daily, dynamic and spread curves."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from xlcurves.errors import at_place
from xlcurves.inputs.samples.government import UNDATED
from xlcurves.inputs.values.tenors import in_years
from xlcurves.jobs.government.curve import DAILY_CURVES
from xlcurves.jobs.government.dynamic import DYNAMIC_CURVES
from xlcurves.jobs.government.spread import SPREAD_CURVES
from xlcurves.jobs.government.tables import GovernmentCurves
from xlcurves.messages import Text, joined, listed
from xlcurves.messages.government import Government
from xlcurves.reports.left_out import add_left_out
from xlcurves.reports.named import MOST_CURVES, colour_of, named, names_of
from xlcurves.reports.report import Report, row_marks
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.chart_sheet import ChartSheet
from xlcurves.xlsx.charts import Plot, Series, curve_series
from xlcurves.xlsx.page import Page, Tile
from xlcurves.xlsx.styles import INK, MUTED, PALETTE

_HEADLINE_TENORS = (0.25, 1, 2, 5, 10, 20, 30)
_WATCHED_TENORS = (1, 2, 5, 10)
_DASHES = Government.DASHES_ARE_EXTRAPOLATED()
_RATES = {"zero": Government.CONTINUOUS_ZERO_RATE(), "spread": Government.YEARLY_SPREAD()}


_NAMES = {"zero": Government.SERIES_ZERO_RATE(), "spread": Government.SERIES_OF_SPREAD()}


def _front(book: Book, summary: Page, result: GovernmentCurves, rate: str) -> None:
    """`rate` is the column of the curves that the pages show."""
    status, trades = result.table("status"), result.table("trades")
    if not result.failure:
        groups = dict(named(result.table("curves")))
        latest = {name: own[own["period"] == own["period"].max()] for name, own in groups.items()}
        _answers(summary, *next(iter(latest.items())), rate)
        summary.heading(Government.HEADING_FITTED())
        summary.paragraph(Government.ABOUT_LATEST_CURVES(headline=result.headline(), rate=_RATES[rate]))
        _latest_rates(summary, latest, rate)
        _by_cause(summary, Government.HEADING_WARY(), result.table("warnings"))
        charts, used = ChartSheet(book), trades[trades["used"]]
        if len(latest) > 1:
            charts.add(Government.HEADING_LATEST_CURVES(), _DASHES, [_together(latest, rate)])
        used_by_name = dict(named(used))
        for name in list(groups)[:MOST_CURVES]:
            plots = list(_plots(groups[name], latest[name], used_by_name[name], rate))
            charts.add(_title(name, latest[name]), _DASHES, plots)
    refused = status[~status["fitted"]]
    _by_cause(summary, Government.HEADING_NOT_FITTED(), refused.assign(topic=str(Government.ON_NO_FIT())))
    add_left_out(summary, trades)


def _title(name: str, curve: pd.DataFrame) -> Text:
    return " ".join(filter(None, [name, curve["period"].iloc[0].removeprefix("all")])) or Government.THE_CURVE()


def _answers(summary: Page, name: str, curve: pd.DataFrame, rate: str) -> None:
    supported = curve[curve["tenor"].isin(_WATCHED_TENORS) & ~curve["extrapolated"]]
    remark = joined([_NAMES[rate], _title(name, curve)], ", ")
    if len(supported):
        summary.tiles(
            *(Tile(in_years(tenor), y, remark, "0.00%") for tenor, y in supported[["tenor", rate]].to_numpy())
        )


def _latest_rates(summary: Page, latest: dict[str, pd.DataFrame], rate: str) -> None:
    shown = list(latest.items())[: 3 * MOST_CURVES]
    table, marks = pd.DataFrame({"curve": [str(_title(*each)) for each in shown]}), {}
    for tenor in _HEADLINE_TENORS:
        points = pd.concat(curve.set_index("tenor").reindex([tenor]) for _, curve in shown)
        if points[rate].notna().any():
            header = str(in_years(tenor))
            table[header] = points[rate].to_numpy()
            marks[header] = row_marks(points[["extrapolated"]].eq(True))
    summary.table(table, marks, wide=["curve"])
    if len(latest) > len(shown):
        summary.paragraph(Government.MORE_CURVES(number=len(latest) - len(shown)), "muted")


def _by_cause(summary: Page, heading: Text, table: pd.DataFrame) -> None:
    if len(table):
        summary.heading(heading)
    for _, rows in table.iloc[::-1].groupby("code", sort=False):
        first, *others = names_of(rows, "period")
        also = Government.ALSO_ON_DATES(others=listed(others, 4)) if others else ""
        text = joined([rows["message"].iloc[0], also], "")
        summary.item(str(rows["topic"].iloc[0]), at_place("" if first == UNDATED else first, text))


def _line(name: Text, curve: pd.DataFrame, column: str, colour: str) -> list[Series]:
    return curve_series(name, *(curve[each].to_numpy() for each in ("tenor", column, "extrapolated")), colour)  # type: ignore[call-arg, arg-type]


def _together(latest: dict[str, pd.DataFrame], rate: str) -> Plot:
    shown = enumerate(list(latest.items())[: len(PALETTE)])
    lines = [series for at, (name, curve) in shown for series in _line(name, curve, rate, colour_of(at))]
    return Plot(Government.PLOT_SIDE_BY_SIDE(), lines, y_title=_RATES[rate], y_format="0.00%")


def _plots(history: pd.DataFrame, curve: pd.DataFrame, trades: pd.DataFrame, rate: str) -> Iterator[Plot]:
    trades, tenors = trades[trades["period"] == curve["period"].iloc[0]], curve["tenor"].tolist()
    lives = trades["tenor"].tolist()
    lines = _line(_NAMES[rate], curve, rate, PALETTE[0])
    if curve["low"].notna().all():
        # A spread's band is the whole curve's, moved down by what lies under the spread.
        low, high = ((curve[edge] - curve["zero"] + curve[rate]).tolist() for edge in ("low", "high"))
        lines += [
            Series(Government.SERIES_BAND(), tenors, low, MUTED, "thin"),
            Series(Government.SERIES_BAND_TOP(), tenors, high, MUTED, "thin", False),
        ]
    yield Plot(Government.THE_CURVE(), lines, y_title=_RATES[rate], y_format="0.00%")
    dots = [
        Series(Government.SERIES_ON_CURVE(), lives, trades["fitted_yield"].tolist(), PALETTE[0], "triangles"),
        Series(Government.SERIES_OBSERVED(), lives, trades["observed_yield"].tolist(), INK, "dots"),
    ]
    yield Plot(Government.PLOT_YIELDS(), dots, y_title=Government.AXIS_OF_YIELD(), y_format="0.00%")
    errors = Series(Government.SERIES_ERRORS(), lives, trades["error_bp"].round(6).tolist(), PALETTE[3], "dots")
    yield Plot(Government.PLOT_ERRORS(), [errors], y_title="bp", y_format="General")
    supported = history[~history["extrapolated"] & history["tenor"].isin(_WATCHED_TENORS)]
    if supported["period"].nunique() > 1:
        by_tenor = supported.pivot(index="period", columns="tenor", values=rate)
        days = pd.to_datetime(by_tenor.index).date.tolist()
        series = [
            Series(
                Government.SERIES_AT_TENOR(tenor=tenor),
                days,
                by_tenor[tenor].tolist(),
                colour_of(at),
                "line" if len(days) > 30 else "trend",
            )
            for at, tenor in enumerate(by_tenor)
        ]
        yield Plot(Government.PLOT_THROUGH_TIME(), series, x_title="", y_title=_RATES[rate], y_format="0.00%")


CURVE_REPORT = Report(DAILY_CURVES, Government.TITLE_DAILY_CURVES(), partial(_front, rate="zero"))
DYNAMIC_REPORT = Report(DYNAMIC_CURVES, Government.TITLE_DYNAMIC_CURVE(), partial(_front, rate="zero"))
SPREAD_REPORT = Report(SPREAD_CURVES, Government.TITLE_SPREAD_CURVES(), partial(_front, rate="spread"))
