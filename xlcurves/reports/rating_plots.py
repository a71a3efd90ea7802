"""The charts of rating curves, as plain data."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.jobs.ratings.job import RatingCurves
from xlcurves.messages import Text, joined
from xlcurves.messages.files import Printing
from xlcurves.messages.pages.rating_pages import RatingCharts
from xlcurves.xlsx.charts import Plot, Series, curve_series, sized_dots
from xlcurves.xlsx.styles import INK, MUTED, PALETTE

COLOURS = dict(zip(RATINGS, PALETTE, strict=False))
WATCHED_TENOR = 5.0


class PlotGroup(NamedTuple):
    heading: Text
    caption: Text
    plots: list[Plot]


def name_of(*labels: str) -> str:
    return " ".join(filter(None, labels))


def latest_by_currency(result: RatingCurves) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Each currency with its latest period and that period's curves, the busiest currency first."""
    curves, trades = result.curves, result.status.groupby("currency")["trades"].sum()
    for currency in trades.sort_values(ascending=False, kind="stable").index:
        own = curves[curves["currency"] == currency]
        if len(own):
            yield currency, own["period"].max(), own[own["period"] == own["period"].max()]


def rating_plots(result: RatingCurves) -> Iterator[PlotGroup]:
    history, all_anchors = result.curves, result.anchors
    for currency, period, curves in latest_by_currency(result):
        name = name_of(currency, period)
        ratings = {str(rating): curve for rating, curve in curves.groupby("rating", sort=False)}
        anchors = all_anchors[(all_anchors["currency"] == currency) & (all_anchors["period"] == period)]
        busiest = max(ratings, key=lambda rating: anchors["trades"][anchors["rating"] == rating].sum())
        overview = [
            _by_rating(RatingCharts.ZERO_CURVES_TITLE(name=name), ratings, "zero", RatingCharts.RATING_ZERO_AXIS()),
            _by_rating(RatingCharts.PAR_CURVES_TITLE(name=name), ratings, "par", RatingCharts.RATING_PAR_AXIS()),
            _par_against_zero(
                RatingCharts.PAR_AGAINST_ZERO_TITLE(name=name_of(busiest, name)), ratings[busiest], COLOURS[busiest]
            ),
            _through_time(history[history["currency"] == currency], currency),
        ]
        dashes = RatingCharts.DASHES_CAPTION()
        yield PlotGroup(RatingCharts.RATING_CURVES_HEADING(name=name), dashes, overview)
        fits = [
            _over_anchors(f"{rating} {name}", curve, anchors[anchors["rating"] == rating], COLOURS[rating])
            for rating, curve in ratings.items()
        ]
        caption = RatingCharts.ANCHORS_CAPTION(dashes=joined([Printing.TRADES_BY_SIZE(), dashes]))
        yield PlotGroup(RatingCharts.OVER_ANCHORS_HEADING(name=name), caption, fits)
        if "low" in curves:
            bands = [_banded(f"{rating} {name}", curve, COLOURS[rating]) for rating, curve in ratings.items()]
            yield PlotGroup(
                RatingCharts.RATING_BANDS_HEADING(name=name), RatingCharts.RATING_BANDS_CAPTION(dashes=dashes), bands
            )


def _line(name: Text, curve: pd.DataFrame, column: str, colour: str) -> list[Series]:
    tenors, rates = curve["tenor"].to_numpy(), curve[column].to_numpy()
    return curve_series(name, tenors, rates, curve["extrapolated"].to_numpy(), colour)


def _label(rating: str, curve: pd.DataFrame) -> Text:
    if "borrowed" in curve and curve["borrowed"].any():
        return RatingCharts.BORROWED_SERIES(name=rating)
    return RatingCharts.FLOORED_SERIES(name=rating) if curve["floored"].mean() > 0.5 else rating


def _by_rating(title: Text, ratings: dict[str, pd.DataFrame], column: str, y_title: Text) -> Plot:
    lines = (_line(_label(rating, curve), curve, column, COLOURS[rating]) for rating, curve in ratings.items())
    return Plot(title, [series for line in lines for series in line], y_title=y_title)


def _par_against_zero(title: Text, curve: pd.DataFrame, colour: str) -> Plot:
    return Plot(
        title,
        [
            *_line(RatingCharts.RATING_PAR_AXIS(), curve, "par", colour),
            *_line(RatingCharts.RATING_ZERO_AXIS(), curve, "zero", INK),
        ],
    )


def _through_time(curves: pd.DataFrame, currency: str) -> Plot:
    tenor = min(WATCHED_TENOR, curves["tenor"].max())
    points = curves[curves["tenor"] == tenor]
    dates = points.groupby("period")["as_of"].max().dt.date
    series = []
    for rating in (rating for rating in RATINGS if rating in set(points["rating"])):
        own = points[points["rating"] == rating].set_index("period").reindex(dates.index)
        series.append(Series(rating, dates.tolist(), own["par"].tolist(), COLOURS[rating], "trend"))
        if (is_extrapolated := own["extrapolated"].eq(True)).any():
            rates = own["par"].where(is_extrapolated).tolist()
            series.append(
                Series(
                    Printing.EXTRAPOLATED_SERIES(name=rating), dates.tolist(), rates, COLOURS[rating], "rings", False
                )
            )
    title = RatingCharts.THROUGH_TIME_IN_CURRENCY_TITLE if currency else RatingCharts.THROUGH_TIME_TITLE
    axis = RatingCharts.LAST_TRADE_AXIS_WITH_RINGS if points["extrapolated"].any() else RatingCharts.LAST_TRADE_AXIS
    return Plot(title(tenor=tenor, currency=currency), series, x_title=axis(), y_title=RatingCharts.RATING_PAR_AXIS())


def _over_anchors(title: Text, curve: pd.DataFrame, anchors: pd.DataFrame, colour: str) -> Plot:
    raised = anchors[anchors["used"] > anchors["raw"]]
    tenors, yields, counts = (anchors[name].tolist() for name in ("tenor", "raw", "trades"))
    series = [
        *_line(RatingCharts.PUBLISHED_PAR_SERIES(), curve, "par", colour),
        *sized_dots(RatingCharts.ANCHORS_SERIES(), tenors, yields, counts, INK),
        Series(
            RatingCharts.RAISED_ANCHORS_SERIES(), raised["tenor"].tolist(), raised["used"].tolist(), MUTED, "triangles"
        ),
    ]
    return Plot(title, series, y_title=RatingCharts.RATING_PAR_AXIS())


def _banded(title: Text, curve: pd.DataFrame, colour: str) -> Plot:
    tenors = curve["tenor"].tolist()
    series = [
        *_line(RatingCharts.RATING_ZERO_SERIES(), curve, "zero", colour),
        Series(RatingCharts.RATING_BAND_SERIES(), tenors, curve["low"].tolist(), MUTED, "thin"),
        Series(RatingCharts.RATING_BAND_TOP_SERIES(), tenors, curve["high"].tolist(), MUTED, "thin", in_legend=False),
    ]
    if np.any(curve["borrowed"]):
        title = RatingCharts.BORROWED_SERIES(name=title)
    return Plot(title, series, y_title=RatingCharts.RATING_ZERO_AXIS())
