"""The front pages of a workbook of rating curves."""

import pandas as pd

from xlcurves.fitting.ratings.model import RATINGS, CurveSettings
from xlcurves.jobs.curve_tables import across
from xlcurves.jobs.ratings.job import RATING_CURVES, RatingCurves
from xlcurves.messages import Text, joined, listed
from xlcurves.messages.pages.rating_pages import RatingPages
from xlcurves.messages.ratings import RatingFits
from xlcurves.reports.left_out import add_left_out
from xlcurves.reports.rating_plots import WATCHED_TENOR, latest_by_currency, name_of, rating_plots
from xlcurves.reports.report import Report, row_marks
from xlcurves.xlsx.book import Book, Marks
from xlcurves.xlsx.chart_sheet import ChartSheet
from xlcurves.xlsx.page import Page, Tile

_HEADLINE_TENORS = (1, 2, 3, 5, 7, 10, 20, 30)
_MOST_REFUSALS = 12
_ROWS_A_PAGE = 65


def _front(book: Book, summary: Page, result: RatingCurves) -> None:
    if not result.failure:
        _answers(summary, result)
    if advice := result.advice():
        summary.paragraph(advice, "strong")
    if not result.failure:
        _what_was_fitted(summary, result)
        _what_to_be_wary_of(summary, result)
    _what_was_not_fitted(summary, result.status)
    add_left_out(summary, result.trades)
    if not result.failure:
        charts = ChartSheet(book)
        for group in rating_plots(result):
            charts.add(*group)
        frequency = result.settings[CurveSettings].par_frequency
        _wide_sheet(book, result, "zero", RatingPages.ZERO_PAGE_TITLE(), RatingPages.ZERO_PAGE_BASIS())
        _wide_sheet(book, result, "par", RatingPages.PAR_PAGE_TITLE(), RatingPages.PAR_PAGE_BASIS(frequency=frequency))


def _answers(summary: Page, result: RatingCurves) -> None:
    """The busiest currency's latest par yields at one tenor."""
    currency, period, curves = next(latest_by_currency(result))
    tenor = min(WATCHED_TENOR, curves["tenor"].max())
    remark = RatingPages.PAR_YIELD_TILE(tenor=tenor, name=name_of(currency, period))
    rates = curves[curves["tenor"] == tenor].head(5)
    summary.tiles(*(Tile(rating, par, remark, "0.00%") for rating, par in rates[["rating", "par"]].to_numpy()))


def _legend(page: Page, curves: pd.DataFrame) -> None:
    meanings = {
        "extrapolated": RatingPages.KEY_EXTRAPOLATED(),
        "floored": RatingPages.KEY_FLOORED(),
        "borrowed": RatingPages.KEY_BORROWED(),
    }
    for flag, meaning in meanings.items():
        if flag in curves and curves[flag].any():
            page.paragraph(meaning, flag)


def _wide(curves: pd.DataFrame, column: str) -> tuple[pd.DataFrame, Marks]:
    marks = {str(rating): row_marks(curve) for rating, curve in curves.groupby("rating")}
    return across(curves, "rating", column), marks


def _what_was_fitted(summary: Page, result: RatingCurves) -> None:
    status, trades = result.status, result.trades
    fitted = status[status["fitted"]]
    periods = sorted(set(fitted["period"]))
    span: Text = RatingPages.SPAN_OF_PERIODS(count=len(periods), first=periods[0], last=periods[-1])
    if len(periods) == 1:
        span = RatingPages.SPAN_OF_ALL_DATES() if periods == ["all"] else periods[0]
    settings = result.settings[CurveSettings]
    counts = {
        "count": len(fitted),
        "used": trades["used"].sum(),
        "trades": RatingFits.SO_MANY_RATED_TRADES(count=len(trades)),
    }
    done = RatingPages.RATINGS_FITTED(span=span, method=settings.method, **counts)
    summary.heading(RatingPages.RATINGS_FITTED_HEADING())
    summary.paragraph(joined([done, RatingPages.LATEST_PAR_YIELDS(frequency=settings.par_frequency)]))
    latest = list(latest_by_currency(result))
    for currency, period, curves in latest:
        tenors = [tenor for tenor in _HEADLINE_TENORS if tenor <= curves["tenor"].max()]
        tenors = tenors if len(tenors) < 7 else [tenor for tenor in tenors if tenor not in (3, 7)]
        own = fitted[(fitted["currency"] == currency) & (fitted["period"] == period)]
        table = own[["rating"]].rename(columns={"rating": name_of(currency, period)})
        marks, labels = {}, {}
        for tenor in tenors:
            points = curves[curves["tenor"] == tenor]
            header = f"{tenor} years"
            labels[header] = RatingPages.PAR_TENOR_HEADER(count=tenor)
            table[header] = points["par"].to_numpy()
            marks[header] = row_marks(points)
        summary.table(
            table.assign(trades=own["trades"], bonds=own["bonds"]), marks, wide=table.columns[:1], labels=labels
        )
    _legend(summary, pd.concat(curves for _, _, curves in latest))


def _what_to_be_wary_of(summary: Page, result: RatingCurves) -> None:
    warnings, status = result.warnings, result.status
    if warnings.empty:
        return
    summary.heading(RatingPages.RATING_WARNINGS_HEADING())
    trades = status.set_index(["period", "currency", "rating"])["trades"]
    for topic, found in warnings.join(trades, on=["period", "currency", "rating"]).groupby("topic", sort=False):
        latest = found[found["period"] == found.groupby("currency")["period"].transform("max")]
        latest = latest.sort_values(["period", "trades"], ascending=False, kind="stable")
        names = [name_of(*labels) for labels in latest[["period", "currency", "rating"]].to_numpy()]
        parts = [RatingPages.WARNING_OF_CURVE(name=names[0], cause=latest["message"].iloc[0])]
        if len(names) > 1:
            parts.append(RatingPages.ALSO_THESE(names=listed(names[1:], 8)))
        if len(found) > len(names):
            parts.append(RatingPages.CURVES_WARNED_IN_ALL(warned=len(found), count=status["fitted"].sum()))
        summary.item(topic, joined(parts))


def _what_was_not_fitted(summary: Page, status: pd.DataFrame) -> None:
    refused = status[~status["fitted"].astype(bool)]
    if refused.empty:
        return
    summary.heading(RatingPages.RATINGS_REFUSED_HEADING())
    groups = [rows for _, rows in refused.groupby(["currency", refused["rating"].map(RATINGS.index)])]
    for rows in groups[:_MOST_REFUSALS]:
        last = rows.iloc[-1]
        earlier = RatingPages.ALSO_THESE(names=listed(rows["period"].iloc[-2::-1], 3)) if len(rows) > 1 else ""
        trades = RatingFits.SO_MANY_RATED_TRADES(count=last["trades"])
        refusal = RatingPages.REFUSAL_IN_PERIOD(period=last["period"], trades=trades, cause=last["message"])
        summary.item(name_of(last["currency"], last["rating"]), joined([refusal, earlier]))
    if len(groups) > _MOST_REFUSALS:
        summary.paragraph(RatingPages.MORE_REFUSALS_ON_STATUS(count=len(groups) - _MOST_REFUSALS), "muted")


def _wide_sheet(book: Book, result: RatingCurves, column: str, title: Text, basis: Text) -> None:
    page = Page(book, column.capitalize(), title, basis)
    latest = list(latest_by_currency(result))
    _legend(page, pd.concat(curves for _, _, curves in latest))
    for currency, period, curves in latest:
        page.heading(name_of(currency, period))
        page.table(*_wide(curves, column))
    page.sheet.fit_to_pages(1, max(page.row // _ROWS_A_PAGE, 1))


RATING_REPORT = Report(RATING_CURVES, RatingPages.RATING_REPORT_TITLE(), _front)
