"""The front pages of a validation workbook."""

import pandas as pd

from xlcurves.columns.lookup import heading_of
from xlcurves.fitting.ratings.bands import FEWEST_BONDS
from xlcurves.fitting.ratings.scores import METHODS, PUBLISHED
from xlcurves.fitting.ratings.validation import HELD_OUT, NEXT_PERIOD, ValidationSettings
from xlcurves.jobs.ratings.validation import VALIDATION, Validation
from xlcurves.jobs.valuation.scorecard import LAST_TRADE, OURS
from xlcurves.messages import Text, joined
from xlcurves.messages.pages.rating_pages import ValidationPages
from xlcurves.reports.left_out import add_left_out
from xlcurves.reports.report import Report
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.chart_sheet import ChartSheet
from xlcurves.xlsx.charts import Plot, Series
from xlcurves.xlsx.page import Page
from xlcurves.xlsx.styles import PALETTE, RULE

_COLOURS = dict(zip(METHODS, (PALETTE[2], PALETTE[0], PALETTE[5], RULE), strict=True))
MEANINGS = {
    "anchors": ValidationPages.MEANING_OF_ANCHORS,
    "pooled": ValidationPages.MEANING_OF_POOLED,
    "pooled, curve only": ValidationPages.MEANING_OF_CURVE_ONLY,
    "rating median": ValidationPages.MEANING_OF_BASELINE,
    "priced_share": ValidationPages.MEANING_OF_PRICED_SHARE,
    "coverage": ValidationPages.MEANING_OF_COVERAGE,
    "distance_bp": ValidationPages.MEANING_OF_DISTANCE,
    "common_median_bp": ValidationPages.MEANING_OF_COMMON_MEDIAN,
}
_WEAKEST_SHOWN = 4
_HEADINGS = {HELD_OUT: ValidationPages.HELD_OUT_HEADING, NEXT_PERIOD: ValidationPages.NEXT_PERIOD_HEADING}
_EXPLANATIONS = {HELD_OUT: ValidationPages.HELD_OUT_EXPLAINED, NEXT_PERIOD: ValidationPages.NEXT_PERIOD_EXPLAINED}


def _front(book: Book, summary: Page, result: Validation) -> None:
    if not result.failure:
        summary.heading(ValidationPages.VERDICT_HEADING())
        summary.paragraph(result.headline(), "strong")
        _scorecard(summary, result.scorecard)
    if len(result.errors):
        _errors(summary, result)
        charts = ChartSheet(book)
        for currency in result.by_currency.sort_values("trades", ascending=False, kind="stable")["currency"].unique():
            plots = [
                _bars(title(test=_HEADINGS[test]()), rows, column)
                for table, column, title in [
                    (result.by_rating, "rating", ValidationPages.ERRORS_BY_RATING_TITLE),
                    (result.by_tenor, "tenor_band", ValidationPages.ERRORS_BY_LIFE_TITLE),
                ]
                for test, rows in table[table["currency"] == currency].groupby("test")
                if isinstance(test, str)
            ]
            charts.add(
                joined([ValidationPages.MEDIAN_ERRORS_HEADING(), currency]),
                ValidationPages.MEDIAN_ERRORS_CAPTION(),
                plots,
            )
    add_left_out(summary, result.trades)


def _scorecard(summary: Page, scores: pd.DataFrame) -> None:
    if len(scores):
        summary.heading(ValidationPages.SCORECARD_HEADING())
        summary.paragraph(ValidationPages.SCORECARD_EXPLAINED())
        ours = {OURS: ValidationPages.OUR_ESTIMATE(), LAST_TRADE: ValidationPages.THE_LAST_TRADE()}
        named = scores.assign(source=scores["source"].replace(ours)).rename(columns={"source": "method"})
        summary.table(named, wide=["method"], labels={"method": heading_of("source")})


def _errors(summary: Page, result: Validation) -> None:
    folds = result.settings[ValidationSettings].folds
    for test, rows in result.errors.groupby("test"):
        summary.heading(_HEADINGS[str(test)]())
        summary.paragraph(_EXPLANATIONS[str(test)](folds=folds))
        summary.table(rows.drop(columns=["test", "p90_bp", "distance_bp"]), wide=["method"])
        if test == HELD_OUT:
            _weakest(summary, result.by_rating_and_tenor)
    if result.settings[ValidationSettings].challengers:
        summary.heading(ValidationPages.RANKING_HEADING())
        summary.paragraph(ValidationPages.RANKING_EXPLAINED())
        summary.table(result.ranking, wide=["test", "method"])
    if len(values := result.fair_values):
        summary.heading(ValidationPages.HIDDEN_PRICES_HEADING())
        summary.paragraph(ValidationPages.HIDDEN_PRICES_EXPLAINED())
        summary.table(values)
    summary.heading(ValidationPages.HOW_TO_READ_ERRORS())
    for word, meaning in MEANINGS.items():
        summary.item(word if word in METHODS else heading_of(word), meaning())


def _weakest(summary: Page, errors: pd.DataFrame) -> None:
    """A good median can hide a rating that is badly priced at one end."""
    well_tested = errors[
        (errors["test"] == HELD_OUT) & errors["method"].isin(PUBLISHED) & (errors["bonds"] >= FEWEST_BONDS)
    ]
    worst = well_tested.dropna(subset="median_bp").sort_values("median_bp", ascending=False, kind="stable")
    if len(worst := worst.groupby("method").head(_WEAKEST_SHOWN).sort_values("method", kind="stable")):
        summary.heading(ValidationPages.WEAKEST_HEADING())
        summary.paragraph(ValidationPages.WEAKEST_EXPLAINED(least=FEWEST_BONDS))
        shown = ["method", "currency", "rating", "tenor_band", "bonds", "median_bp", "distance_bp", "coverage"]
        summary.table(worst[shown], wide=["method"])


def _bars(title: Text, rows: pd.DataFrame, column: str) -> Plot:
    names = list(rows[column].unique())
    heights = rows.pivot(index=column, columns="method", values="median_bp").reindex(names)
    series = [Series(method, names, heights[method].tolist(), _COLOURS[method], "bars") for method in METHODS]
    return Plot(title, series, x_title="", y_title=ValidationPages.MEDIAN_ERROR_AXIS(), y_format="#,##0")


VALIDATION_REPORT = Report(VALIDATION, ValidationPages.VALIDATION_TITLE(), _front)
