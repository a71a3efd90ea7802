"""Messages about the statistics of curves and of trades."""

from xlcurves.messages.message import Catalogue


class Statistics(Catalogue):
    AVERAGES_NEED = "Monthly averages need curves that have dates."
    SPREADS_NEED = "Spreads need a reference curve, or the curves of two ratings in one period and currency."
    SLOPES_NEED = "A slope needs a curve that reaches 10 years."
    CORRELATIONS_NEED = "Correlations need 2 to {most_compared} curves that move over three shared periods or more."
    COMPONENTS_NEED = "Principal components need a curve that moves, at two tenors over three periods or more."
    COUNT_OF_PERIODS = "{count:,} period", "{count:,} periods"
    HISTORY_HEADLINE = "Followed {count:,} curve over {periods}.", "Followed {count:,} curves over {periods}."
    SPREAD_OVER_REFERENCE = "A spread is already over a curve. With a reference, set rate to zero or par."
    NO_CURVE_REACHES = "No curve in {table} reaches {tenor}. Set tenors."
    REFERENCE_LACKING = (
        "{count:,} curve had no reference of the same currency by that date.",
        "{count:,} curves had no reference of the same currency by that date.",
    )
    REFERENCE_OLD = (
        "For {count:,} curve the reference is over a week old, so spreads hold any move since.",
        "For {count:,} curves the reference is over a week old, so spreads hold any move since.",
    )
    REFERENCE_WITHOUT_CURRENCY = "The reference names no currency, so it stands under the curves of every currency."
    TENOR_IN_SETTING = "A tenor in the setting tenors"
    NO_SPREAD_COLUMN = "The setting rate is spread, but the curve has no spread column."
    UNDATED_CURVES_PASSED_OVER = "Passed over the curves whose period is no date: {named}."
    PERIODS_ARE_NOT_DATES = "The periods are not dates, so they were taken in this order: {named}."
    UNHELD_CURVES_PASSED_OVER = (
        "Passed over {count:,} curve extrapolated at every tenor.",
        "Passed over {count:,} curves extrapolated at every tenor.",
    )
    MARKET_HEADLINE = (
        "Counted {used:,} of {count:,} row as outright trades in bonds.",
        "Counted {used:,} of {count:,} rows as outright trades in bonds.",
    )
    NO_OUTRIGHT_TRADES = "No row is an outright trade in a bond. The first, row {row}: {reason}."
    TRADES_WITHOUT_YIELD = (
        "{count:,} trade with no price, schedule or fixed coupon counts, but not in yields.",
        "{count:,} trades with no price, schedule or fixed coupon count, but not in yields.",
    )
    TRADES_WITHOUT_VOLUME = (
        "{count:,} trade with no volume counts as a trade, but adds nothing to volume.",
        "{count:,} trades with no volume count as trades, but add nothing to volume.",
    )
    PAR_YIELD_FOLLOWED = "Par yield"
    ABOUT_VOLATILITY = "{headline} {rate}. Volatility is the deviation of changes from period to period."
    HEADING_SPREADS = "Spreads"
    ABOUT_SPREADS = "Over the next better rating, or over the reference."
    ABOUT_LOADINGS = "A loading is how far a component moves the rate at that tenor."
    AXIS_OF_PERIOD = "Period"
    SERIES_COMPONENT = "{number}: {share:.1%} of variance"
    PLOT_LEVEL_COMPONENTS = "Principal components of levels"
    PLOT_CHANGE_COMPONENTS = "Principal components of changes"
    AXIS_OF_LOADING = "Loading"
    SERIES_SPREAD_OVER = "{name} over {over}"
    PLOT_LATEST_SPREADS = "The latest, by tenor"
    PLOT_SPREAD_HISTORY = "At {tenor}, through time"
    THE_MARKET = "The market"
    SHARES_BY_VOLUME = "Shares are by volume."
    SHARES_BY_TRADES = "Shares are by trades."
    ABOUT_THE_MARKET = (
        "From {first_date:%Y-%m-%d} to {last_date:%Y-%m-%d}. The top share is that of the {top} largest issuers. "
        "{shares}"
    )
    ABOUT_HEAT_MAP = "Trades, by rating and remaining life."
    PLOT_ISSUERS = "The largest issuers"
    PLOT_MARKETS = "Primary against secondary"
    PLOT_LIVES = "By remaining life"
    PLOT_FREQUENCIES = "By coupon frequency"
    PLOT_SECTORS = "Median yield, by sector"
    PLOT_INSTRUMENTS = "Median yield, by instrument"
    PLOT_PERIODS = "Trades, by period"
    TITLE_CURVE_STATISTICS = "Curves through time"
    TITLE_MARKET_STATISTICS = "Who trades what"
