"""What is said of a valuation: why a holding has no value, what its level rests on, and what to be wary of."""

from xlcurves.messages.message import Catalogue


class Valuations(Catalogue):
    NO_VALUATION_DATE = "There is no valuation date. Give it in the setting valuation_date, or with --date."
    NOTHING_TO_VALUE_FROM = "There is no curve to value from. Give one, or trades to fit it to."
    NO_CURVE_FROM_TRADES = "There is no curve to value from on {date}. {cause}"
    CURVES_WERE_FITTED = "No curve was given, so curves were fitted by the {method} method to the trades up to {date}."
    LONE_TENOR = "There is only one tenor for {names}. Check that its row is named as meant."
    CURVE_WITHOUT_CURRENCY = "The curve names no currency, and was used for {currencies} alike."
    GOVERNMENT_WITHOUT_CURRENCY = "The government's table names no currency, and was used for {currencies} alike."
    BULLETIN_AND_QUOTES = (
        "{table} is a bulletin, whose prices serve as the quotes, so no other quotes can go with it. "
        "Leave those out; or save its Curves sheet as a file of its own, and give that as the curve."
    )
    SPREAD_WITHOUT_ISSUER = "{table} has a row with no issuer."
    TWO_ROWS_DISAGREE = "Two rows give different figures for {names}. Keep one."
    SOURCE_OF_ISSUERS = "the issuers table of a pooled fit, or the columns issuer and spread_bp"
    SOURCE_OF_ERRORS = "the by_rating table of a validation"
    LATER_TRADES = (
        "{count:,} trade after the valuation date played no part.",
        "{count:,} trades after the valuation date played no part.",
    )
    UNPRICED_EVIDENCE = (
        "{count:,} trade could not be priced. The first: {first}.",
        "{count:,} trades could not be priced. The first: {first}.",
    )
    EVIDENCE_COUNT = (
        "{used:,} of {count:,} trade counts as evidence.",
        "{used:,} of {count:,} trades count as evidence.",
    )
    HOLDINGS_VALUED = (
        "Valued {valued:,} of {count:,} holding; {outside:,} outside the tolerance.",
        "Valued {valued:,} of {count:,} holdings; {outside:,} outside the tolerance.",
    )
    EXCEPTIONS_FOUND = "{count:,} exception to look at.", "{count:,} exceptions to look at."
    AMOUNTS_ALLOWED = "an amount, 0 or more; or amounts by currency, as in USD 1000; PYG 5000000"
    QUOTES_WITHOUT_DATES = "The trades have no dates, so they were taken as quotes of the valuation date."
    A_SOURCE = "the name of a source of quotes"
    UNDATED_QUOTES = "The quotes have no dates, so they were taken as of the valuation date."
    LATER_QUOTES = (
        "{count:,} quote after the valuation date played no part.",
        "{count:,} quotes after the valuation date played no part.",
    )
    UNPRICED_QUOTES = (
        "{count:,} quote could not be used, in row {rows}: {first}.",
        "{count:,} quotes could not be used, in rows {rows}. The first: {first}.",
    )
    CROSSED_QUOTES = (
        "{count:,} quote bids more than it asks, in row {rows}. Its middle was used.",
        "{count:,} quotes bid more than they ask, in rows {rows}. Their middles were used.",
    )
    QUOTED_TWICE = "One source gives a bond two figures on one day, in rows {rows} of the quotes. The median was used."
    BIDS_ARE_YIELDS = (
        "In {table}, most of '{header}' is above the ask, as yields are and prices are not. "
        "If they are yields, call the two columns bid_yield and ask_yield."
    )
    SOURCES_IN_TWO_UNITS = (
        "In {table}, the figures from '{source}' are about {times:,.0f} times those from '{other}' for the same bonds. "
        "Give them in one unit."
    )
    SOURCE_NOT_SCORED = "The scorecard lacks {names}: no quote of theirs came before a tested trade of its bond."
    STALE_QUOTES = (
        "{count:,} bond's latest quote from '{source}' has stood unchanged for days, and counts as an old one.",
        "{count:,} bonds' latest quotes from '{source}' have stood unchanged for days, and count as old ones.",
    )
    SOURCE_STOPPED = "The quotes from '{source}' stop on {date}. They count for less as they age."
    NO_SUCH_SOURCE = "official_source is '{name}', but the quotes are from {known}.{hint}"
    OFFICIAL_WITHOUT_QUOTES = "official_source is '{name}', but no quotes were given. Give them, or clear the setting."
    QUOTES_NEED_BEST = "The quotes were not used, since price_source is curve."
    SOURCE_OF_VECTOR = "the prices table of a price vector"
    VECTOR_AS_QUOTES = (
        "This is a price vector of xlcurves, so its prices were taken as quotes from the source {source}."
    )
    PAPER_STANDS_APART = "These are government bonds, deposits or other paper, and take no rating's curve: {names}."
    FITTED_APART = "These got curves of their own, from their own trades by the pooled method: {names}."
    NO_GOVERNMENT_FIT = "{table} holds government trades, but they give no curve: it takes {least} bonds with a yield."
    GOVERNMENT_FITTED = "{table} holds government trades, so a curve for each of its days was fitted to them."
    TERMS_FROM_HOLDINGS = "What the trades lack of their bonds' terms and ratings was taken from the holdings."
    SOURCE_OF_BOND_EFFECTS = "the bond_effects table of a pooled fit"
    SOURCE_OF_WARNINGS = "the warnings table of a fit"
    SOME_NOT_VALUED = "{count:,} could not be valued (see values).", "{count:,} could not be valued (see values)."
    NONE_VALUED = "No holding could be valued. {cause}"
    MISSING_FROM_TOTAL = (
        "{count} holding could not be valued, and is missing from it.",
        "{count} holdings could not be valued, and are missing from it.",
    )
    WITHOUT_RISK = "Its averages and its risk leave out {bonds}, whose payments are not known."
    DEFAULTS_HAVE_NO_YIELD = (
        "{count:,} holding is in default, and is left out of the average yield.",
        "{count:,} holdings are in default, and are left out of the average yield.",
    )
    MISSING_FROM_DOWNGRADE = (
        "The downgrade leaves out {count} with no curve one step down.",
        "The downgrade leaves out {count} with no curve one step down.",
    )


class Vectors(Catalogue):
    BONDS_PRICED = (
        "Priced {priced:,} of {count:,} outstanding bond on {date}.",
        "Priced {priced:,} of {count:,} outstanding bonds on {date}.",
    )
    SOME_NOT_PRICED = (
        "{count:,} has no price, and its row says why.",
        "{count:,} have no price, and their rows say why.",
    )
    SOME_BY_YIELD = (
        "{count:,} has only a yield, as its coupon is not known.",
        "{count:,} have only a yield, as their coupons are not known.",
    )
    NONE_PRICED = "No bond could be priced. {cause}"
    NONE_OUTSTANDING = "No bond in these tables is outstanding on {date}."
    ONLY_A_YIELD = "Its coupon is not known, so it has a yield and no price. Give the coupon in the bonds table."
    DATE_OF_LAST_TRADE = "No valuation date was given, so the vector is of the day of the last trade, {date}."
    NOT_OUTSTANDING = (
        "{count:,} bond is left out, as it has been repaid or is not yet issued: {names}.",
        "{count:,} bonds are left out, as they have been repaid or are not yet issued: {names}.",
    )
    NO_BONDS_AT_ALL = (
        "{count:,} id is left out, as it is no bond: {names}.",
        "{count:,} ids are left out, as they are no bonds: {names}.",
    )
    NO_RATINGS = "No bond has a rating, so all are priced as unrated. If a column has ratings, set column.rating."
    PRICES_IN_DOUBT = (
        "{count:,} bond has a trade, a quote or an official price that looks wrong: {names}. Read its message.",
        "{count:,} bonds have a trade, a quote or an official price that looks wrong: {names}. Read their messages.",
    )
    LAST_TRADE_IS_OLD = "The last trade or quote is of {last}, so the prices of {date} rest on old evidence."
    SCORED = (
        "Each night's price missed the next day's trade by a median {ours:.1f} bp, on {count:,} trade.",
        "Each night's price missed the next day's trade by a median {ours:.1f} bp, on {count:,} trades.",
    )
    TESTING_NIGHTS = "Testing each night's prices"


class Unvalued(Catalogue):
    HOLDING_NOT_VALUED = "Not valued. {cause}."
    ABOUT_A_HOLDING = "{sheet} row {row}: {isin} {cause}"
    HOLDING_IS_UNFIXED = "is {cause}"
    HOLDING_WITHOUT_EVIDENCE = "has no trade, and no curve could be fitted"
    HOLDING_HAS_NO_PRICE = "has no price: its last trade gives none"
    HOLDING_LACKS_LABEL = "has no {key}, and the curves are for {known}"
    NO_CURVE_FOR_HOLDING = "has no curve: there is none for {sought}, only for {known}"
    ONLY_LATER_CURVES = "has no curve on or before {date}: the earliest, {name}, is as of {as_of}"
    TOO_FEW_UNRATED = "{cause}. Too few unrated bonds traded to give a curve of their own"
    NO_GOVERNMENT_CURVE = (
        "is the government's, so it takes no rating's curve, and there is no government curve. "
        "Give one as risk_free, or give its trades"
    )
    NO_CURVE_OF_ITS_KIND = (
        "is a deposit or other paper that shapes no rating's curve, so it takes none, and its kind has no curve. "
        "Give its trades or quotes, or type a spread over its rating's curve"
    )
    SEVERAL_CURVES_FIT = "could take any of the curves {names}"


class HoldingWarnings(Catalogue):
    CURVE_WAS_WARNED_OF = "The fit of its curve, {curve}, warns: {warning}"
    HELD_AT_LAST_YIELD = "It has no curve, so it is held at the yield of its last trade."
    TRADED_AT_OTHER_COUPON = (
        "Its coupon is {own:.3%} here and {traded:.3%} in its trades, so our figures may be wrong. Correct one of them."
    )
    TRADED_TO_OTHER_DATE = (
        "It is due on {own} here and on {traded} in its trades, so our figures may be wrong. Correct one of them."
    )
    LEVEL_1_WITHOUT_QUOTE = "Level 1 takes a quoted price, but the trades have none for it."
    RATINGS_DIFFER = "The holdings rate it {stated}, but its latest trade rates it {traded}. It was valued as {used}."
    DATED_RATING_DIFFERS = (
        "Its rating in the holdings is not its latest dated one. It was valued as {used}, and not as {other}."
    )
    DEFAULT_UNPRICED = (
        "It is in default, so no curve can price it, and it has no price from after the default. "
        "Give one in the trades, or a recovery per 100 in the holdings."
    )
    DEFAULT_AT_RECOVERY = "It is in default, and is valued at the recovery that you gave."
    DEFAULT_AT_OWN_PRICE = (
        "It is in default, and is valued at its last price, of {count:.0f} day ago.",
        "It is in default, and is valued at its last price, of {count:.0f} days ago.",
    )
    SPIKE_IN_CURVE = "The rate of its curve ({curve}) at {tenor:g} years is far from its neighbours. Check that cell."
    SPIKE_IN_SCHEDULE = "Its coupon of {date} is many times more or less than those beside it. Check that cell."
    OLD_CURVE_USED = (
        "The curve is old: its last trade was {count:.0f} day before the valuation date.",
        "The curve is old: its last trade was {count:.0f} days before the valuation date.",
    )
    TOOK_THE_ONLY_CURVE = "It has no {key}, so it took the only curve there is."
    NO_ISSUER_SPREAD = "The issuers table has no spread for its issuer and rating, so none was added."
    EXTRAPOLATED_AT_MATURITY = "The curve is extrapolated at its maturity."
    TRADED_AWAY = (
        "It traded at {price:.3f} {count:.0f} day ago, which is outside the tolerance.",
        "It traded at {price:.3f} {count:.0f} days ago, which is outside the tolerance.",
    )
    TRADE_IS_NEWS = (
        "Its trade of {date} is very far from those before it, and no later one bears it out. The price follows it: "
        "check that trade."
    )
    QUOTED_AWAY = "Its quote from '{source}' is {bp:,.0f} bp from this price in yield, and outside its range."
    ODD_QUOTE = (
        "Its quote of {date} from '{source}' is very far from all else that is known of it, so it was left out. "
        "Check that quote: it counts once a later one bears it out."
    )
    LEVEL_1_CHALLENGED = "Its Level 1 price is {bp:,.0f} bp from our own estimate in yield, and outside its range."
    OLD_QUOTE = "Its price rests mostly on quotes, and the latest that had moved is of {date}, from '{source}'."
    OFFICIAL_CHALLENGED = "The official price is {bp:,.0f} bp from our own estimate in yield, and outside its range."
    OFFICIAL_UNCHANGED = "Its official price from {source} has stood unchanged for days, and may be stale."
    NO_OFFICIAL_PRICE = "{source} has no price for it, so ours is used."
    OFFICIAL_STOPPED = "The last price for it from {source} is of {date}, so ours is used."
    PAST_REPAYMENTS_UNLISTED = "Its schedule may leave out past repayments; if so, give outstanding_face."
    HOLDING_SKIPS_COUPON = "Its events skip a coupon date; if a row is missing, the value is too low."
    HOLDING_CUT_SHORT = "Its events end before its maturity; check that none is missing."
    OWES_MORE_THAN_FACE = "Its outstanding_face is more than its face."
    WIDE_TYPED_SPREAD = "Its spread is over {most:,.0f} bp; check the unit."
    UNKNOWN_LEVEL = "Its level '{level}' is not 1, 2 or 3, so the suggested one stands."
    LEVEL_OVERRULED = "You set its level; the evidence suggests {level:.0f}."


class Exceptions(Catalogue):
    OUTSIDE_TOLERANCE = (
        "The book has {book:.3f} and the fair price is {ours:.3f}: {bp:,.0f} bp apart in yield, "
        "and more than the tolerance of {tolerance:.3f}."
    )
    FAR_FROM_LAST_TRADE = "The book has {book:.3f}, but it traded at {price:.3f} on {date}."
    RATING_CONFLICT = "{why}"
    IN_DEFAULT = "{why}"
    WEAK_CURVE = "Its price rests on the curve {curve}. {why}"
    WEAK_BECAUSE = "That is weak: {why}."
    STALE_CURVE = "{why}"
    SUSPECT_INPUT = "{why}"
    NOT_VALUED = "{why}"
    LEVEL_UNSUPPORTED = "{why}"
    OFFICIAL_PRICE = "{why}"


class Comparing(Catalogue):
    ITS_LATEST_TRADE = "Its own latest trade."
    ITS_EARLIER_TRADE = "An earlier trade of its own."
    NEAR_IN_LIFE = (
        "Among the nearest of its currency and rating to trade in {days} days: {count:.0f} month apart in life.",
        "Among the nearest of its currency and rating to trade in {days} days: {count:.0f} months apart in life.",
    )
    OF_THE_SAME_ISSUER = "It has the same issuer."
    TOO_SMALL_TO_MATTER = "It is too small to matter."


class RangeBasis(Catalogue):
    RANGE_OF_HELD_OUT = "90% of held-out errors"
    RANGE_OF_CURVE = "90% band of the curve"
    RANGE_OF_OWN_TRADES = "90% from its own trades"
    RANGE_OF_ONE_BOND = "90% for one bond, from the fit"
    RANGE_OF_SCATTER = "90% of the trades about the curve"
    RANGE_ASSUMED = "{bp:g} bp either way"
    RANGE_ASSUMED_AND_BAND = "{bp:g} bp and the curve's band"


class LevelReasons(Catalogue):
    QUOTE_TAKEN = (
        "It traded on {days:.0f} of the last {window} days, so it takes its last price, {price:.3f}, as it stands."
    )
    LEVEL_RECOVERY = "its recovery is your own estimate"
    LEVEL_OLD_TRADE = "its price is from a trade {count:.0f} day old", "its price is from a trade {count:.0f} days old"
    LEVEL_OF_ITS_SOURCE = "the source of its price gives it Level 3"
    OBSERVABLE_QUOTE = (
        "The inputs are observable: it has a quote of {date} from '{source}'. That is no trade, so it is not Level 1."
    )
    LEVEL_WARNED = "the fit of its curve carries a warning"
    ACTIVELY_TRADED = (
        "It traded on {days:.0f} of the last {window} days. Level 1 takes its quoted price (the last was {price:.3f}) "
        "as it stands, and the curve's price is then only a check."
    )
    UNOBSERVABLE_INPUT = "An input is unobservable: {cause}."
    LEVEL_EXTRAPOLATED = "the curve is extrapolated at its maturity"
    LEVEL_FLOORED = "a floor, not the market, sets the curve at its maturity"
    LEVEL_BORROWED = "the curve is borrowed from other ratings and periods"
    LEVEL_OLD_CURVE = "the curve is {count:.0f} day old", "the curve is {count:.0f} days old"
    LEVEL_TYPED_SPREAD = "its spread of {spread:.0f} bp is typed in"
    LEVEL_FEW_COMPARABLES = (
        "it has no recent trade, and only {count:.0f} other bond traded near its tenor",
        "it has no recent trade, and only {count:.0f} other bonds traded near its tenor",
    )
    LEVEL_NO_EVIDENCE = "neither trades nor a fit's table was given to show that the curve is observable"
    FITTED_CURVE_PASSES = (
        "The curve was fitted to trades, and passes every rule there. No trades were given to confirm it."
    )
    OVERRULED_REASON = "You set Level {chosen:.0f}, but the evidence suggests Level {level:.0f}. {why}"
    OBSERVABLE_TRADED_THAT_DAY = "The inputs are observable: it traded on the valuation date, and {comparables}."
    OBSERVABLE_INPUTS = "The inputs are observable: {comparables}."
    OBSERVABLE_WITH_OWN_TRADE = (
        "The inputs are observable: it traded {count:.0f} day ago, and {comparables}.",
        "The inputs are observable: it traded {count:.0f} days ago, and {comparables}.",
    )
    COMPARABLES_TRADED = (
        "{count:.0f} other bond traded recently near its tenor",
        "{count:.0f} other bonds traded recently near its tenor",
    )


class PricingCells(Catalogue):
    """The sheet functions that price from a curve."""

    NO_SPREAD_AT_PRICE = "The price with its accrued interest is not above zero, so it has no spread."
    DATES_AND_AMOUNTS_UNPAIRED = (
        "dates has {count} cell and amounts has {amounts}. They must pair up.",
        "dates has {count} cells and amounts has {amounts}. They must pair up.",
    )
    NUMBERED_CELL = "{name}, cell {number},"
    COST_NOT_POSITIVE = "The price with its accrued interest and fees is not above zero."
    EFFECTIVE_RATE_TOO_LARGE = "That price gives a rate too large for a cell."
    UNKNOWN_ISSUE_REPAYMENT = "repayment is {cell}, but must be bullet, equal or annuity."
    ISSUE_TENOR_NOT_POSITIVE = "tenor must be more than zero."
    ISSUE_PRICE_OUT_OF_RANGE = "price is per 100, so it must be from 10 to 500."
    SOURCE_OF_FITTED_TRADES = "the trades table that a fit gives"
    NO_COMPARABLE_TRADE = "No trade has a yield to compare with."
