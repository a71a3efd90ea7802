"""The front pages of the workbooks of curve and market statistics."""

from collections.abc import Iterator

import pandas as pd

from xlcurves.inputs.values.tenors import in_years
from xlcurves.jobs.statistics.curves import CURVE_STATISTICS, CurveStatistics
from xlcurves.jobs.statistics.market import MARKET_STATISTICS, ActivitySettings, MarketStatistics
from xlcurves.messages import Text
from xlcurves.messages.government import Government
from xlcurves.messages.statistics import Statistics
from xlcurves.reports.left_out import add_left_out
from xlcurves.reports.named import MOST_CURVES, colour_of, named, names_of
from xlcurves.reports.report import Report
from xlcurves.statistics.activity import UNKNOWN
from xlcurves.statistics.histories import HistorySettings, tenor_name
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.chart_sheet import ChartSheet
from xlcurves.xlsx.charts import Plot, Series
from xlcurves.xlsx.page import Page
from xlcurves.xlsx.styles import INK, PALETTE

_RATES = {
    "zero": Government.CONTINUOUS_ZERO_RATE(),
    "par": Statistics.PAR_YIELD_FOLLOWED(),
    "spread": Government.YEARLY_SPREAD(),
}
_STATISTICS = ["tenor", "periods", "latest_rate", "mean_rate", "min_rate", "max_rate", "sd_bp", "volatility_bp"]
_WATCHED_TENOR, _COMPONENTS, _BARS = 5, 3, 10
_HEAT = {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": "#56B4E9"}


def _curves_front(book: Book, summary: Page, result: CurveStatistics) -> None:
    rate = _RATES[result.settings[HistorySettings].rate]
    summary.paragraph(Statistics.ABOUT_VOLATILITY(headline=result.headline(), rate=rate))
    charts, histories, components = ChartSheet(book), dict(named(result.history)), dict(named(result.components))
    if len(result.spreads):
        charts.add(Statistics.HEADING_SPREADS(), Statistics.ABOUT_SPREADS(), list(_spread_plots(result)))
    for name, own in list(named(result.statistics))[:MOST_CURVES]:
        summary.heading(name or Government.THE_CURVE())
        summary.table(own[[*_STATISTICS, "autocorrelation", "extrapolated_share"]])
        plots = [_history_plot(histories[name], own["tenor"].tolist(), rate)]
        plots += _component_plots(components[name]) if name in components else []
        charts.add(name or Government.THE_CURVE(), Statistics.ABOUT_LOADINGS(), plots)


def _history_plot(history: pd.DataFrame, tenors: list[float], rate: Text) -> Plot:
    dated = history["date"].notna().all()
    days = history["date"].dt.date.tolist() if dated else list(range(1, len(history) + 1))
    after_date = history.columns[list(history).index("date") + 1 :]
    own = [name for name in after_date if not name.removesuffix("s").endswith(" year")]
    lines = [
        Series(
            in_years(tenor),
            days,
            history[tenor_name(tenor)].tolist(),
            colour_of(at),
            "thin" if len(days) > 30 else "trend",
        )
        for at, tenor in enumerate(tenors)
    ]
    lines += [
        Series(name, days, history[name].tolist(), (INK, *PALETTE)[at % 9], "dashed") for at, name in enumerate(own)
    ]
    return Plot(
        Government.PLOT_THROUGH_TIME(), lines, x_title="" if dated else Statistics.AXIS_OF_PERIOD(), y_title=rate
    )


def _component_plots(components: pd.DataFrame) -> Iterator[Plot]:
    for of, rows in components[components["component"] <= _COMPONENTS].groupby("of", sort=False):
        loadings = rows.filter(like="loading_")
        tenors = [float(name.removeprefix("loading_")) for name in loadings.columns]
        series = [
            Series(
                Statistics.SERIES_COMPONENT(number=at + 1, share=share), tenors, own.tolist(), colour_of(at), "trend"
            )
            for at, (share, own) in enumerate(zip(rows["variance_share"], loadings.to_numpy(), strict=True))
        ]
        title = Statistics.PLOT_LEVEL_COMPONENTS() if of == "levels" else Statistics.PLOT_CHANGE_COMPONENTS()
        yield Plot(title, series, y_title=Statistics.AXIS_OF_LOADING(), y_format="0.0")


def _spread_plots(result: CurveStatistics) -> Iterator[Plot]:
    spreads, dates = result.spreads, result.history.groupby("period")["date"].max()
    tenor = min(spreads["tenor"].unique(), key=lambda each: abs(each - _WATCHED_TENOR))
    spreads = spreads.assign(
        name=[
            str(Statistics.SERIES_SPREAD_OVER(name=name, over=over)).strip()
            for name, over in zip(names_of(spreads), spreads["over"], strict=True)
        ]
    )
    for _, own in list(spreads.groupby(["currency", spreads["over"] == "reference"]))[:MOST_CURVES]:
        latest, through_time = [], []
        for at, (name, rows) in enumerate(list(own.groupby("name", sort=False))[: len(PALETTE)]):
            last, points = rows[rows["period"] == rows["period"].max()], rows[rows["tenor"] == tenor]
            latest.append(Series(str(name), last["tenor"].tolist(), last["spread_bp"].tolist(), colour_of(at), "trend"))
            days = [day.date() for day in dates[points["period"]]]
            through_time.append(Series(str(name), days, points["spread_bp"].tolist(), colour_of(at), "trend"))
        yield Plot(Statistics.PLOT_LATEST_SPREADS(), latest, y_title="bp", y_format="General")
        if dates.notna().all() and own["period"].nunique() > 1:
            yield Plot(Statistics.PLOT_SPREAD_HISTORY(tenor=in_years(tenor)), through_time, "", "bp", "General")


def _market_front(book: Book, summary: Page, result: MarketStatistics) -> None:
    if not result.failure:
        summary.paragraph(result.headline())
        charts, top = ChartSheet(book), result.settings[ActivitySettings].top_issuers
        for market in (
            result.overview.sort_values("trades", ascending=False, kind="stable").head(MOST_CURVES).to_dict("records")
        ):
            currency = market["currency"]
            tables = {name: result.table(name) for name in result.outputs() if name not in ("trades", "notes")}
            own = {name: rows[rows["currency"] == currency].drop(columns="currency") for name, rows in tables.items()}
            summary.heading(currency or Statistics.THE_MARKET())
            by_volume = market["shares_by"] == "volume"
            shares = Statistics.SHARES_BY_VOLUME() if by_volume else Statistics.SHARES_BY_TRADES()
            summary.paragraph(
                Statistics.ABOUT_THE_MARKET(
                    first_date=market["first_date"], last_date=market["last_date"], top=top, shares=shares
                )
            )
            columns = ["trades", "bonds", "issuers", "trading_days", "top_share", "primary_share", "median_tenor"]
            summary.table(own["overview"][[*columns, "median_yield"]])
            summary.paragraph(Statistics.ABOUT_HEAT_MAP())
            summary.table(own["heat_map"], shading=_HEAT)
            share = "volume_share" if by_volume else "trade_share"
            charts.add(currency or Statistics.THE_MARKET(), shares, list(_market_plots(own, share)))
        for name, number in [("heat_map", "#,##0"), ("yield_map", "0.00%")]:
            table = result.table(name)
            sheet = book.add_table(MARKET_STATISTICS.title_of(name), table)
            shown = {"type": "no_errors", "format": book.workbook.add_format({"num_format": number})}
            for rule in (_HEAT, shown):
                sheet.conditional_format(1, 2, len(table), table.shape[1] - 1, dict(rule))
    add_left_out(summary, result.trades)


def _market_plots(tables: dict[str, pd.DataFrame], share: str) -> Iterator[Plot]:
    for title, name, column in [
        (Statistics.PLOT_ISSUERS(), "issuers", share),
        (Statistics.PLOT_MARKETS(), "markets", share),
        (Statistics.PLOT_LIVES(), "tenors", share),
        (Statistics.PLOT_FREQUENCIES(), "frequencies", share),
        (Statistics.PLOT_SECTORS(), "sectors", "median_yield"),
        (Statistics.PLOT_INSTRUMENTS(), "instruments", "median_yield"),
        (Statistics.PLOT_PERIODS(), "periods", "trades"),
    ]:
        rows = tables[name]
        if name in ("sectors", "instruments"):
            rows = rows.sort_values("trades", ascending=False, kind="stable")
        rows = rows.tail(36) if name == "periods" else rows.head(_BARS)
        if (rows.iloc[:, 0] == UNKNOWN).all() or rows[column].isna().all():
            continue
        bars = Series(title, rows.iloc[:, 0].tolist(), rows[column].tolist(), PALETTE[0], "bars")
        yield Plot(title, [bars], x_title="", y_format="#,##0" if column == "trades" else "0.0%")


CURVE_STATISTICS_REPORT = Report(CURVE_STATISTICS, Statistics.TITLE_CURVE_STATISTICS(), _curves_front)
MARKET_STATISTICS_REPORT = Report(MARKET_STATISTICS, Statistics.TITLE_MARKET_STATISTICS(), _market_front)
