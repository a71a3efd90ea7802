"""Messages about bonds that are not plain."""

from xlcurves.messages.message import Catalogue


class Kinds(Catalogue):
    ABOUT_INDEXES = "For floating and indexed bonds: fixings and price indexes, under name, date and value."
    WORD_IS_THE_ISSUERS = "In '{name}', a word that can describe a bond is taken as part of the issuer's name."
    THE_INDEX = "the index"
    INDEX_VALUE_MISSING = "There is no value of {name} for {date}"
    DAILY_INDEX_HAS_NO_LAG = "There are several values of {name} in a month, so its lag must be 0"
    FIXINGS_UNIT_UNCLEAR = "The fixings of {name} may be decimals or percentages. Write them with a percent sign"
    INDEX_NOT_ABOVE_ZERO = "A price index must be above zero"
    NO_BASE_INDEX = "It needs base_index: the index's level at issue, or 1 if its face is in units of the index"
    INDEX_LAYOUT = "{table} needs the columns name, date and value; or a column of dates, and one of values."
    INDEX_DATE_TWICE = "{table} has two values of {name} for {date}."
    INDEX_NOT_NAMED = "The series holds several indexes ({names}). Give only the one that is meant."
    LAG_MONTHS_OUT_OF_RANGE = "lag_months must be a whole number from 0 to 24."
    NOT_A_FLOATER = "has no floating terms: give its maturity, frequency and margin"
    NO_MARGIN_AT_PRICE = "No discount margin gives that price."
    NO_PRICE_AT_MARGIN = "That discount margin gives no price."
    VOLATILITY_OUT_OF_RANGE = "volatility is the short rate's, from 0 to {most}: 0.01 is 100 bp a year."
    REVERSION_OUT_OF_RANGE = "mean_reversion must be from 0 to 1."
    OPTION_NEEDS_PRICE = "A call or a put of this bond has a date and no price. Give the price, which is often 100."

    LAST_COUPON_MISPLACED = "has a last_coupon that is not between its first coupon or issue, and its maturity"
    FIRST_REPAYMENT_MISPLACED = "has a first_repayment after its maturity"
    LISTS_UNPAIRED = "needs a date in {dates} for each number in {numbers}, and each must be readable and in range"
    PRICE_OUT_OF_RANGE = "needs a price per 100 under {name}, of at most 500"
    NOT_A_PRICE = "but must be a price per 100, of at most 500"
    FLOOR_ABOVE_CAP = "has a floor above its cap"
    FORMULA_OUT_OF_RANGE = "has a margin beyond 50%, or an index_share that is not above 0 and at most 500%"
    BASE_NOT_ABOVE_ZERO = "has a base_index that is not above zero"
    LAG_OUT_OF_RANGE = "has an index_lag that is not a whole number from 0 to 24"
    LOOKBACK_OUT_OF_RANGE = "has a lookback that is not a whole number of days from 0 to 24"
    DIRTY_MAY_BE_MONEY = "is indexed, and its dirty price may be in money. Give its real clean price or its real yield"
    LACKS_FIXING = "floats, and lacks a fixing. {cause}"
    RATIO_UNKNOWN = "is indexed, and has no index ratio. {cause}"

    FORMULA_UNIT_USED = "Under '{header}', 1% is written {written:g}."
    REDEMPTION_INFERRED = (
        "The coupons of {bonds} are a round rate on a round face, which the repayment differs from. The difference "
        "was read as a premium on redemption. A premium column says so outright."
    )
    FULLER_TERMS_USED = (
        "The payments of {count:,} row follow the column {name}.",
        "The payments of {count:,} rows follow the column {name}.",
    )
    CONVENTIONS_FOLLOWED = (
        "{count:,} row takes the terms that it leaves blank from the convention {names}.",
        "{count:,} rows take the terms that they leave blank from their conventions: {names}.",
    )
    PRICES_PER_FACE = "Under {name}, a price of about {face:g} or less was read as per {face:g} of face (price_per)."
    DIRTY_BY_CONVENTION = (
        "'{header}' was read as a dirty price in {count:,} row, as its convention quotes it (price_type).",
        "'{header}' was read as a dirty price in {count:,} rows, as their conventions quote it (price_type).",
    )
    FORMULAS_READ = (
        "{count:,} row has its index and its margin or share from the formula '{example}'.",
        "{count:,} rows have their index and their margin or share from a formula, such as '{example}'.",
    )
    ON_BUSINESS_DAYS = "Bonds on {index} that give no day count are on bus/252, as in Brazil."
    BRAZILS_INDEX_RULE = "A monthly {names} grows by business days from one anniversary to the next, as in Brazil."
    MAY_NEED_BRAZILS_RULE = (
        "{place} is indexed to {index} with a lag of three months, which is not Brazil's rule. For that, give its "
        "convention, such as BR_NTNB or BR_DEBENTURE. To keep the lag, give index_lag."
    )
    PERIODS_IN_DAYS = (
        "{count:,} bond pays every {days} days exactly, counted back from maturity.",
        "{count:,} bonds pay every {days} days exactly, counted back from maturity.",
    )
    LEAP_DAYS_LEFT_OUT = (
        "{count:,} bond is on NL/365, which leaves out each 29 February.",
        "{count:,} bonds are on NL/365, which leaves out each 29 February.",
    )
    PAYS_ON_FEBRUARY_28 = (
        "{count:,} bond pays at the end of the month, but on 28 February even in a leap year.",
        "{count:,} bonds pay at the end of the month, but on 28 February even in a leap year.",
    )
    INTEREST_CAPITALISED = (
        "{count:,} bond adds interest to its principal. Its prices are per 100 of all that is owed.",
        "{count:,} bonds add interest to their principal. Their prices are per 100 of all that is owed.",
    )
    CAPITALISES_TOO_MUCH = "but that is as much as the bond repays from then on, or more"
    LAST_COUPON_TOO_EARLY = (
        "'{header}' was not used in {count:,} row, where it is two periods or more before maturity.",
        "'{header}' was not used in {count:,} rows, where it is two periods or more before maturity.",
    )
    OPTIONS_PRICED = (
        "{count:,} bond has a call or a put with a price, and runs to its likelier end.",
        "{count:,} bonds have calls or puts with prices, and each runs to its likelier end.",
    )
    TERMS_FROM_TRADES = "The holdings give no terms or events, so their terms were taken from the trades."
    UNFIXED_TERMS_USED = "Floaters follow their index and margin. Perpetual and fixed-to-floating bonds run to a call."
    REAL_CURVES_APART = "The yields of indexed bonds are real, and are kept apart under {currencies}."
    ROWS_LACK_TERMS = (
        "{count:,} row can't shape a curve, since its bond is more than its terms give. {place} is {why}.",
        "{count:,} rows can't shape a curve, since their bonds are more than their terms give. {place} is {why}.",
    )

    STEPS_NOT_GIVEN = "described as '{words}', but its coupons are not given (step_dates and step_coupons, or events)"
    REPAYMENTS_NOT_GIVEN = (
        "described as '{words}', but its repayments are not given (repayment, amortization_dates, or events)"
    )
    INDEX_NOT_USED = "said to have the index '{index}', with no margin or base_index (or set column.index to none)"
    PAYS_IN_KIND = "described as '{words}', so its payments are unknown without events"
    CONVERTIBLE_BOND = "described as '{words}', and the right to convert has no value here"
    QUOTED_IN_MONEY = "indexed with a lag of 8 months, so its price is not real and its coupons are unknown"
    FLOATS_ON_INDEX = "floating: its coupon follows {index}"
    FLOATS_UNPROJECTED = "floating, and lacks a fixing. {why}"
    FLOATS_WITHOUT_MARGIN = "floating on {index}, with no margin or index_share"
    YIELD_IS_TO_CALL = "perpetual or floating later: its yield is to its call on {date}"


class KindRemarks(Catalogue):
    """On a holding's row."""

    VALUED_AS_BULLET = "It is {cause}. It was valued on the terms that were given, which may be far off."
    VALUED_AT_OWN_PRICE = (
        "Its payments are not known, so its own price of {date} was taken, with no yield, range or risk. Check its "
        "accrued interest. {why}."
    )
    GIVE_TERMS_OR_PRICE = "Give its terms in full, or its own price among the trades."
    GIVE_BASE_INDEX = "Give its index and base_index, and the index's values under indexes."
    FLOATER_WITHOUT_EVIDENCE = "floats, and has no curve, typed spread or trade, and too few floaters like it traded"
    RUNS_TO_FIRST_CALL = "It is perpetual, or floats later, and was valued to its call on {date}. It may not be called."
    RUNS_TO_CALL = "Its likelier end is its call on {date}. Its options were valued at a volatility of {bp:g} bp."
    RUNS_TO_PUT = "Its likelier end is its put on {date}. Its options were valued at a volatility of {bp:g} bp."
    RUNS_TO_MATURITY = "Its likelier end is its maturity. Its options were valued at a volatility of {bp:g} bp."
    COUPONS_END_AT_OPTION = "Its later coupons are unknown, so it was valued to its put or call on {date}."
    CALLABLE_ABOVE_PAR = "It is above par and may be called, but has no later call with a price. It runs to maturity."
    PUTTABLE_BELOW_PAR = "It is below par and may be put, but has no later put with a price. It runs to maturity."
    PROJECTED_ON_CURVE = "Its coupons were projected on the curve {name}."
    PROJECTED_ON_OWN_CURVE = "Its coupons were projected on the curve that discounts them."
    INDEX_HELD_FLAT = "With no index curve, its index was held at {percent:.4g}%."
    INDEX_FOLLOWS_RATING = (
        "It has no index curve, and too few floaters like it traded. Its index was taken to move from {percent:.4g}% "
        "as its rating's curve does. Give a curve of the index, or its discount margin as its spread."
    )
    AT_FITTED_MARGIN = (
        "The model's discount margin is fitted to {count:,} traded floater of its rating.",
        "The model's discount margin is fitted to {count:,} traded floaters of its rating.",
    )
    MONEY_IS_INDEXED = "Its prices and yields are real, and its money is at an index ratio of {ratio:.5f}."
    CURVE_TAKEN_AS_REAL = "The curve names no currency or index, and was taken as real."
    NO_REAL_CURVE = "is indexed, and needs a real curve, under the currency {currency}"
    NO_NOMINAL_CURVE = "is not indexed, and the only curve is real"
    LEVEL_TERMS_LACKING = "its payments are not known in full"
    BOOK_FAR_FROM_OWN_PRICE = "The book price {book:.2f} is more than {tolerance:.2f} from our {ours:.2f}."
    LOT_PAYMENTS_UNKNOWN = "Its payments are not known, so neither is its income."
    RATE_IS_REAL = "Its effective rate is real, and its income includes indexation."
    RATE_IS_TO_MATURITY = "Its effective rate is to maturity, as if no call or put were used."


class Corrected(Catalogue):
    """What an earlier release got wrong."""

    CORRECTED_DEFAULTS = "a bond in default is now still owed what it missed, has an allowance, and earns on the rest"
    CORRECTED_DEFAULT_YIELDS = "a bond in default no longer has a yield in any average"
    CORRECTED_DATED_RATINGS = "a dated rating now holds over an older one in the holdings, and at the opening"
    CORRECTED_DOWNGRADES = "a change of rating is now under spread in the bridge, and not under curve"
    CORRECTED_GAINS = "a sale's gain now runs from the opening value at FVTPL, and otherwise from the net amount"
    CORRECTED_DISCLOSURES = "the transfers and the movement in Level 3 now leave out the lots at amortised cost"
    CORRECTED_RECOVERY_SHARES = "a recovery of 40% is now 40 per 100, and not 0.4"
    CORRECTED_UNDATED_TRADES = "trades with no date no longer price the opening too"
    CORRECTED_REDEMPTION = "a bond whose events repay more or less than its face is no longer rescaled to 100"
    CORRECTED_TERMS = "redemption prices, premiums, long last coupons, grace periods, steps and rolls are now read"
    CORRECTED_OPTIONS = "a bond with a priced call or put, or with unknown coupons after one, runs to its likelier end"
    CORRECTED_UNFIXED = "floating, perpetual and fixed-to-floating bonds are now valued from their terms or own price"
    CORRECTED_INDEXED = "indexed bonds are now kept apart from nominal ones, and valued in money"
    CORRECTED_ISSUER_WORDS = "an issuer's name, such as Perpetual Ltd, is no longer taken to describe its bond"
    CORRECTED_DATE_SYSTEM = "date_system now also holds for the dates among the settings, and for the indexes"
    CORRECTED_DATED_CURVES = "a table of curves that only as_of tells apart is no longer read as one curve"
    CORRECTED_FLOATERS = "a floater's Level 3 sensitivity is now to its margin, and it opens at that period's coupon"
    CORRECTED_ENDS = "a bond with calls or puts now has its yield, its risk and its bridge on one footing"
    CORRECTED_OWN_PRICES = "a bond at its own price is now left out of the gap's duration, and can be rich or cheap"
    CORRECTED_UNKNOWN_COST = "a lot whose payments are not known now has a blank amortised cost and income, and not 0"
    CORRECTED_INSTALMENTS = "instalments with no issue date now have the same face in the accounts as in the values"
    CORRECTED_EX_DIVIDEND = "an indexed bond that is ex-dividend now counts its coupon alone as received"
    CORRECTED_HELD_OUT = "a holding with no issuer's spread now takes its range from a pooled fit's held-out errors"
    CORRECTED_RATINGS = "a short-term rating, such as A1+, or a suffix, such as CE, is no longer taken for a grade"
    CORRECTED_DESCRIBED = "a bond that is described as more than its terms give is now flagged, and shapes no curve"
    CORRECTED_PERIODS = "a frequency such as 182D is now that many days, and no longer the nearest number of months"
    CORRECTED_NO_LEAP = "the day count 365/365 now leaves out 29 February"
    CORRECTED_FEBRUARY = "a bond that pays on 31 August and 28 February now does so in leap years too"
    CORRECTED_BRAZIL = "a floater on CDI is now on bus/252, where IPCA and IGP-M follow Brazil's index rule"
    CORRECTED_FORMULAS = "a coupon such as DI + 1.5% is now read as the bond's terms"
    CORRECTED_SINKING = "a bond with listed repayments now accrues by its own day count, from its issue"
    CORRECTED_CAPITALISED = "an event whose type says that interest is capitalised is no longer paid in cash"
    CORRECTED_BARE_YIELDS = "a yield with no coupon or frequency now compounds as the frequency setting says"
    CORRECTED_BUSINESS_CALLS = "a yield on bus/252 is now to the bond's likelier end, and holds for listed repayments"
    CORRECTED_FLAT = "a bond in default now trades flat, with no accrued interest on top of its price"
    CORRECTED_PAPER = "a government bond, a deposit or other such paper no longer takes a rating's curve"
