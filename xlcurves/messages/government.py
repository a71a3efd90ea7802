"""Messages about the daily, dynamic and spread curves."""

from xlcurves.messages.message import Catalogue


class Government(Catalogue):
    DECAYS_NEED = "The decays table needs compare_decays = yes, and a model that has a decay."
    MATURITIES_TOO_ALIKE = "The system is singular: the maturities are too few or too alike to fix three betas."
    NO_CONVERGENCE = "The fit did not converge. Look for a wrong price in the trades table."
    TOO_MANY_FRAMES = "The window may hold up to {most_frames} frames. Shorten window, or lengthen frame."
    BOOTSTRAP_TOO_LARGE = "A bootstrap takes up to {most_maturities} maturities, and there are {number:,}."
    BETAS_NOT_IDENTIFIED = (
        "The system is singular: the maturities are too few or too alike to fix the {number} betas of {model} at "
        "this decay. Try a smaller model, or the bootstrap."
    )
    NO_CONVERGENCE_OF_DECAYS = (
        "The fit did not converge. Look for a wrong price in the trades table, or try a fixed decay."
    )
    GRID_TOO_SMALL = "The grid, in half years, has too few decays between decay_min and decay_max."
    DECAY_RANGE_TOO_NARROW = "decay_max must be at least 1.5 times decay_min. To fix the decay, set decay to a number."
    SECOND_DECAY_UNUSED = "The setting second_decay needs model = nss, and a number for decay."
    DECAYS_EQUAL = "The settings decay and second_decay must differ."
    BOUNDS_CROSSED = "The setting lower.{beta} is {low:g}, which is above upper.{beta} at {high:g}."
    BOUND_OF_NO_BETA = "The model {model} has no {beta}, so leave lower.{beta} and upper.{beta} blank."
    ANY_WHICH = "words, as for which"
    TOO_FEW_TENORS = "A Nelson-Siegel curve needs yields at {betas} different tenors."
    MATURITIES_AT_RISK_TOO_ALIKE = (
        "The system is singular: the maturities at risk are too few or too alike to fix three betas."
    )
    TRY_BOOTSTRAP = " Try the bootstrap."
    TRY_SMALLER_MODEL = " Try ns, a fixed decay, the bootstrap or the dynamic curve."
    WITH_FIXED_DECAY = "{model} with a fixed decay"
    FEWER_PARAMETERS = "{number} yields are too few for {model}, so {used} was fitted."
    STOPPED_AT_BOUND = "The fit stopped at the bound of {on_bounds}."
    SHORT_END_HELD = "No bond fixes the 3-month rate, and hold_short_end kept it from straying further."
    CURVE_IS_ROUGH = "The curve bends within a quarter: its table moves a bond's yield by {gap:,.0f} bp."
    AFTER_END_DATE = "it is after {end} (end_date)"
    BEFORE_WINDOW = "it is before the last {window} days (window)"
    A_DYNAMIC_CURVE = "a dynamic curve"
    TRY_LONGER_WINDOW = " Lengthen the window; or if its last date is wrong, set end_date."
    ERRORS_EXCEED_ALPHA = (
        "Errors are {scatter:,.0f} times what alpha expects, so the curve may follow noise. Raise alpha."
    )
    WEIGHTS_LOPSIDED = "bid_ask makes one error {ratio:.3g} times another. It must be in percentage points, not bp."
    MARKET_TAKEN_AS_SECONDARY = "The market {names} counts as secondary."
    MONEY_MARKET_ROW_INCOMPLETE = "a money-market row needs a yield, no price, and a term of up to a year in days"
    MONEY_MARKET_INTEREST = (
        "{count:,} money-market rate earns simple interest, days / 365.",
        "{count:,} money-market rates earn simple interest, days / 365.",
    )
    RISK_FREE_SMOOTHED = "The yields were taken as zero rates that compound once a year, and smoothed by Nelson-Siegel."
    THE_TABLE = "the table"
    NO_RISK_FREE_CURVE = "There is no curve for {name}. {error}"
    RISK_FREE_UNUSABLE = "{table} gives no curve. {error}"
    STALE_QUOTE = "stale: the same quote on over {stale_after} dates in a row (stale_after)"
    YIELD_KIND_CONFLICT = "yield_kind is {kind}, but {table} has a {column} column and no {kind} column."
    READ_AS_PAR = "The yields were read as par yields, paid {frequency} a year (par_frequency)."
    CONTINUOUSLY = "continuously"
    TIMES_A_YEAR = "{periods:g} a year"
    READ_AS_ZERO = "The yields were read as zero rates, compounded {basis} (yield_kind)."
    YIELD_FAR_BELOW_ZERO = "it is too far below zero to be a yield"
    YIELDS_TAKEN_AS_DECIMALS = (
        "A yield of {typical:.3g} was read as {typical:.1%}. If it is in percent, set yield_unit."
    )
    TOO_SHORT_TO_FIT = "under {min_life:g} years to run (min_life)"
    TOO_LONG_TO_FIT = "over {max_life:g} years to run (max_life)"
    ISSUER_NOT_CHOSEN = "its issuer is not in the setting issuers"
    NOTHING_TO_GROUP_BY = "group_by is {group_by}, but no row has one."
    NO_GROUP = "it has no {group_by} (group_by)"
    NO_SUCH_ISSUER = "The setting issuers names '{name}', but no row has it.{hint}"
    TOO_FEW_BONDS = (
        "Too few bonds: {method} needs {needed}, and there is {count}.{advice}",
        "Too few bonds: {method} needs {needed}, and there are {count}.{advice}",
    )
    ROWS_USED = "{used:,} of {count:,} row", "{used:,} of {count:,} rows"
    FITS_HEADLINE = (
        "Made {count:,} fit from {rows}; {wary} with warnings, and {failed} not fitted (see status).",
        "Made {count:,} fits from {rows}; {wary} with warnings, and {failed} not fitted (see status).",
    )
    ABSURD_RATES = "The best fit has rates that no market has. Look for a wrong price in the trades table."
    FITTING_CURVES = "Fitting"
    EVERY_ROW_LEFT_OUT = "Every row was left out, such as: {reason}."
    SINGULAR_SYSTEM = "The system is singular. Look for a wrong price."
    ITS_FIT_FAILED = "no curve could be fitted with it (see status)"
    BOND_GETS_NO_YIELD = "The best fit gives a bond no yield. Look for a wrong price in the trades table."
    MISSED_THE_CURVE = "it missed by {error:,.0f} bp (max_error_bp)"
    CURVE_FITTED = "Fitted."
    SEVERAL_ISSUERS = "One curve serves {issuers}. To part them, set issuers or group_by."
    INPUT_IN_DOUBT = "The input may not be meant as it was read: see the top of the notes."
    NO_ROW_TO_FIT = "Nothing could be fitted: every row was left out. The first, row {row}: {reason}."
    NO_CURVE_FITTED = "Nothing could be fitted. The nearest was {name}. {message}"
    LIVES_CROSSED = "The setting min_life is {min_life:g}, which is above max_life."
    NO_CURRENCY = "no currency"
    RISK_FREE_NEEDS_CURRENCY = "The bonds are in {currencies}, so {name} needs a currency column."
    GUARANTEED_PRINCIPAL = (
        "The guaranteed principal of {count:,} bond bears no spread: {bonds}.",
        "The guaranteed principal of {count:,} bonds bears no spread: {bonds}.",
    )
    A_SPREAD_CURVE = "a spread curve"
    RISK_FREE_IN_CURRENCY = "The risk-free {currency} curve"
    THE_RISK_FREE_CURVE = "The risk-free curve"
    RISK_FREE_OLD = "{name} is of {as_of}, so the spread holds any move since."
    RISK_FREE_EXTRAPOLATED = (
        "{name} is extrapolated at the maturity of {count:,} bond.",
        "{name} is extrapolated at the maturity of {count:,} bonds.",
    )
    ON_BONDS_LEFT_OUT = "Left out"
    ON_OUTLIERS = "Outliers"
    ON_SCATTER = "Scatter"
    ON_EXTRAPOLATION = "Extrapolation"
    ON_THE_BAND = "Wide band"
    ON_PARAMETERS = "Fewer parameters"
    ON_BOUNDS = "Bounds"
    ON_THE_SHORT_END = "Short end"
    ON_ROUGHNESS = "Rough"
    ON_NOISE = "Noise"
    ON_WEIGHTS = "Weights"
    ON_ISSUERS = "Issuers"
    ON_THE_INPUT = "Input"
    ON_AN_OLD_CURVE = "Old curve"
    ON_RISK_FREE = "Risk-free"
    BONDS_DROPPED = "Left out for missing by over {limit:g} bp: {dropped}."
    BONDS_FAR_OFF = "Far from the curve, and pulling on it: {worst}. Check them, or set max_error_bp."
    YIELDS_SCATTER = "The yields miss the curve by {rmse:,.0f} bp (root mean square)."
    MOVES_BEYOND_BONDS = "Bonds hold it from {first:g} to {last:g} years; outside that it moves {most:,.0f} bp."
    RATE_POORLY_KNOWN = "At {tenor:g} years the zero rate is known only to ±{reach:,.0f} bp."
    DASHES_ARE_EXTRAPOLATED = "A dashed line is extrapolated: no bonds hold the curve there."
    CONTINUOUS_ZERO_RATE = "Zero rate, continuous"
    YEARLY_SPREAD = "Spread, compounded yearly"
    SERIES_ZERO_RATE = "Zero rate"
    SERIES_OF_SPREAD = "Spread"
    HEADING_FITTED = "What was fitted"
    ABOUT_LATEST_CURVES = "{headline} Below are the latest curves. {rate}; grey is extrapolated."
    HEADING_WARY = "What to be wary of"
    HEADING_LATEST_CURVES = "The latest curves"
    HEADING_NOT_FITTED = "What was not fitted, and why"
    ON_NO_FIT = "Not fitted"
    THE_CURVE = "The curve"
    MORE_CURVES = "The Curves sheet has {number:,} more."
    ALSO_ON_DATES = " Also {others}."
    PLOT_SIDE_BY_SIDE = "Side by side"
    SERIES_BAND = "90% band"
    SERIES_BAND_TOP = "Top"
    SERIES_ON_CURVE = "On the curve"
    SERIES_OBSERVED = "Observed"
    PLOT_YIELDS = "Yields, observed and on the curve"
    AXIS_OF_YIELD = "Yield"
    SERIES_ERRORS = "Observed less the curve's"
    PLOT_ERRORS = "Errors in yield"
    SERIES_AT_TENOR = "{tenor:g}-year"
    PLOT_THROUGH_TIME = "Through time"
    TITLE_DAILY_CURVES = "A yield curve for each date"
    TITLE_DYNAMIC_CURVE = "A government curve from a window of trades"
    TITLE_SPREAD_CURVES = "Spreads over the risk-free curve"
    YIELD_KIND_ASSUMED = (
        "Nothing says whether {table} holds zero rates or par yields, and they were taken as zero rates. Most "
        "published curves are par yields: set yield_kind."
    )
    IN_DISTRESS = "its yield is over {limit:,.0f} bp from its neighbours', as in default (distress_bp)"
    BONDS_IN_DISTRESS = "Left out as in default, or wrongly priced: {names} (distress_bp)."
