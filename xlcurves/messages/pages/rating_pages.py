"""The front pages and charts of the workbooks of rating curves, validations and valuations."""

from xlcurves.messages.message import Catalogue


class RatingPages(Catalogue):
    RATING_REPORT_TITLE = "Yield curves by rating"
    ZERO_PAGE_TITLE = "Zero rates"
    ZERO_PAGE_BASIS = "Continuously compounded. The Curves sheet has every period."
    PAR_PAGE_TITLE = "Par yields"
    PAR_PAGE_BASIS = (
        "The coupon rate of a bond priced at 100 that pays {frequency} a year. The Curves sheet has every period."
    )
    PAR_YIELD_TILE = "{tenor:g}-year par yield, {name}"
    KEY_EXTRAPOLATED = "Extrapolated: no trades hold the curve at that tenor."
    KEY_FLOORED = "Floored: a minimum spread, not the market, sets the rate."
    KEY_BORROWED = "Borrowed: it rests on other ratings and earlier periods more than on its own trades."
    RATINGS_FITTED_HEADING = "What was fitted"
    RATINGS_FITTED = (
        "{count:,} curve for {span}, by the {method} method, from {used:,} of the {trades}.",
        "{count:,} curves for {span}, by the {method} method, from {used:,} of the {trades}.",
    )
    LATEST_PAR_YIELDS = (
        "Below are the latest par yields. Each is the coupon rate of a bond priced at 100 that pays {frequency} a year."
    )
    SPAN_OF_ALL_DATES = "all dates"
    SPAN_OF_PERIODS = "{count} period, from {first} to {last}", "{count} periods, from {first} to {last}"
    PAR_TENOR_HEADER = "{count} year", "{count} years"
    RATING_WARNINGS_HEADING = "What to be wary of"
    WARNING_OF_CURVE = "{name}: {cause}"
    ALSO_THESE = "Also {names}."
    CURVES_WARNED_IN_ALL = "In all, {warned} of {count} curve.", "In all, {warned} of {count} curves."
    RATINGS_REFUSED_HEADING = "What was not fitted, and why"
    REFUSAL_IN_PERIOD = "{period}, {trades}. {cause}"
    MORE_REFUSALS_ON_STATUS = "The Status sheet has {count} more.", "The Status sheet has {count} more."


class RatingCharts(Catalogue):
    ZERO_CURVES_TITLE = "Zero curves, {name}"
    PAR_CURVES_TITLE = "Par curves, {name}"
    PAR_AGAINST_ZERO_TITLE = "Par against zero, {name}"
    THROUGH_TIME_TITLE = "{tenor:g}-year par yield through time"
    THROUGH_TIME_IN_CURRENCY_TITLE = "{tenor:g}-year par yield through time in {currency}"
    RATING_ZERO_AXIS = "Zero rate, continuous"
    RATING_PAR_AXIS = "Par yield"
    LAST_TRADE_AXIS = "Date of the last trade"
    LAST_TRADE_AXIS_WITH_RINGS = "Date of the last trade; a ring is extrapolated"
    RATING_CURVES_HEADING = "Curves: {name}"
    DASHES_CAPTION = "A dashed line is extrapolated: no trades hold the curve there."
    OVER_ANCHORS_HEADING = "Each curve over its anchors: {name}"
    ANCHORS_CAPTION = "An anchor is the weighted median yield of the trades near one tenor. {dashes}"
    RATING_BANDS_HEADING = "Zero curves with 90% bands: {name}"
    RATING_BANDS_CAPTION = "For a typical issuer. {dashes}"
    BORROWED_SERIES = "{name} (borrowed)"
    FLOORED_SERIES = "{name} (floored)"
    PUBLISHED_PAR_SERIES = "Published par yield"
    ANCHORS_SERIES = "Anchors"
    RAISED_ANCHORS_SERIES = "Raised to the minimum spread"
    RATING_ZERO_SERIES = "Zero rate"
    RATING_BAND_SERIES = "90% band"
    RATING_BAND_TOP_SERIES = "90% band, top"


class ValidationPages(Catalogue):
    SCORECARD_HEADING = "Each night's price against the next trade"
    SCORECARD_EXPLAINED = (
        "On each of the latest nights, the bonds were priced from what was known then, and compared with their trades "
        "of the next day. Each rival stands beside our estimate on the same trades."
    )
    OUR_ESTIMATE = "our estimate"
    THE_LAST_TRADE = "the last trade"
    RANKING_HEADING = "Beside the alternatives that the published method's author rejected"
    RANKING_EXPLAINED = "From the closest down, on the trades that all of them priced. They publish no curves."
    VALIDATION_TITLE = "How well the curves price unseen trades"
    VERDICT_HEADING = "Which method to trust"
    HELD_OUT_HEADING = "Held-out bonds"
    HELD_OUT_EXPLAINED = (
        "The bonds are split into {folds} groups. Each group is priced from curves fitted without any of its trades. "
        "Errors are in basis points of effective yield."
    )
    WEAKEST_HEADING = "Where each method is weakest"
    WEAKEST_EXPLAINED = (
        "Its largest errors on held-out bonds, by rating and remaining life, among groups of {least} bonds or more."
    )
    NEXT_PERIOD_HEADING = "Next period"
    NEXT_PERIOD_EXPLAINED = (
        "Each period's trades are priced from the curves of the period before. "
        "Errors are in basis points of effective yield."
    )
    HIDDEN_PRICES_HEADING = "Fair values of hidden bonds"
    HIDDEN_PRICES_EXPLAINED = (
        "Each group of bonds has its trades of the last months hidden, is valued as a holding would be, and is "
        "compared with its real last trade. Errors are in basis points of effective yield. About 90% should be inside "
        "their range."
    )
    HOW_TO_READ_ERRORS = "How to read it"
    MEANING_OF_ANCHORS = "The published method: the rating's curve."
    MEANING_OF_POOLED = (
        "The rating's pooled curve, plus the issuer's spread (or its sector's and notch's) and any premium."
    )
    MEANING_OF_CURVE_ONLY = "The rating's pooled curve, with no spread."
    MEANING_OF_DISTANCE = "The median of the traded yield less the predicted one. Above zero, prices come out too high."
    MEANING_OF_BASELINE = "A naive baseline: the median yield of the rating's trades, whatever their tenor."
    MEANING_OF_PRICED_SHARE = (
        "The share of the tested trades that got a price. The errors beside it are of those alone."
    )
    MEANING_OF_COVERAGE = "The share of trades inside their 90% interval."
    MEANING_OF_COMMON_MEDIAN = "The median error on the trades that both anchors and pooled priced."
    ERRORS_BY_RATING_TITLE = "{test}, by rating"
    ERRORS_BY_LIFE_TITLE = "{test}, by life"
    MEDIAN_ERRORS_HEADING = "Median errors"
    MEDIAN_ERRORS_CAPTION = "Lower is better. A missing bar got no price."
    MEDIAN_ERROR_AXIS = "Median error in bp"


class ValuationPages(Catalogue):
    VALUATION_TITLE = "Fair values"
    FAIR_VALUE_HEADING = "Fair value on {date}"
    VALUES_EXPLAINED = "{headline} Values include accrued interest. Levels are suggestions, unless you set them."
    LEVEL_1_AT_QUOTES = "Level 1 asks for quoted prices. At the last traded ones it is {worth:,.2f} {currency}."
    PRICES_TAKEN_FROM = "Of the prices, {sources}."
    FROM_QUOTE = "{count:,} is a quote", "{count:,} are quotes"
    FROM_OWN_TRADE = "{count:,} comes from the bond's own trades", "{count:,} come from the bond's own trades"
    FROM_ISSUER = "{count:,} comes from the issuer's spread", "{count:,} come from the issuer's spread"
    FROM_CURVE = "{count:,} comes from a curve", "{count:,} come from a curve"
    FROM_OFFICIAL = "{count:,} from the official source", "{count:,} from the official source"
    FROM_INDICATIVE = "{count:,} from others' quotes", "{count:,} from others' quotes"
    FROM_GOVERNMENT = "{count:,} from the government's curve", "{count:,} from the government's curve"
    FROM_RECOVERY = "{count:,} is your recovery", "{count:,} are your recoveries"
    NO_EXCEPTIONS = "There are no exceptions."
    EXCEPTIONS_HEADING = "Exceptions, the largest first"
    HOLDING_WARNINGS_HEADING = "What else to be wary of"
    MORE_ON_SHEET = "The {sheet} sheet has {count:,} more.", "The {sheet} sheet has {count:,} more."
    LEVEL_3_EXPLAINED = "The last two columns are the change in value if the input moves {shift:g} bp."
    REPERFORMANCE_HEADING = "To do it again yourself"
    REPERFORMANCE_EXPLAINED = (
        "Each fair value beside one that is worked from the evidence, in plain formulas with no add-in. On Price "
        "workings, each day's price gives a spread. Their weighted sum discounts the Payments."
    )
    WORKINGS_EXPLAINED = (
        "Find a holding's rows by its number under working. A day's spread is traded_spread_bp, which gives its price; "
        "plus move_bp, the market's move since; plus ageing_bp, for the bond being shorter now. The rest of the weight "
        "goes to the model: fit is the bond's lasting spread in the fit to all trades, issuer is its issuer's, and "
        "curve is none."
    )
    HOLDINGS_CHARTS_HEADING = "Holdings"
    HOLDINGS_CHARTS_CAPTION = "Each figure is in that currency."
    VALUE_BY_LEVEL_TITLE = "Fair value by level"
    LEVEL_BAR = "Level {level}"
    HOLDINGS_YIELDS_TITLE = "Yields of the holdings"
    HOLDINGS_YIELD_AXIS = "Effective yield"
    OTHER_RATINGS_SERIES = "Other"
    KEY_RATES_TITLE = "DV01 by key rate"
    SHIFTS_TITLE = "Change in value"
