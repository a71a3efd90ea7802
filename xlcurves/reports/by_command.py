"""Each job's report, by its command."""

from xlcurves.reports.bulletin import BULLETIN
from xlcurves.reports.government import CURVE_REPORT, DYNAMIC_REPORT, SPREAD_REPORT
from xlcurves.reports.ratings import RATING_REPORT
from xlcurves.reports.statistics import CURVE_STATISTICS_REPORT, MARKET_STATISTICS_REPORT
from xlcurves.reports.validation import VALIDATION_REPORT
from xlcurves.reports.valuation import VALUATION_REPORT

REPORTS = {
    report.job.command: report
    for report in (
        RATING_REPORT,
        VALIDATION_REPORT,
        VALUATION_REPORT,
        BULLETIN,
        CURVE_REPORT,
        DYNAMIC_REPORT,
        SPREAD_REPORT,
        CURVE_STATISTICS_REPORT,
        MARKET_STATISTICS_REPORT,
    )
}
