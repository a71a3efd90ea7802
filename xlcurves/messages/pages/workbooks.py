"""What every ready workbook says."""

from xlcurves.messages.message import Catalogue


class Ready(Catalogue):
    RATING_CURVES_WORKBOOK = "Rating curves"
    RATING_CURVES_PURPOSE = "Curves by rating and currency from your trades, with charts and a bond calculator."
    TREASURY_WORKBOOK = "Treasury pricing"
    TREASURY_PURPOSE = "Month end: prices and risk from your trades, what changed and why, and the gap."
    AUDIT_WORKBOOK = "Fair value audit"
    AUDIT_PURPOSE = "Fair values and exceptions, the accounts of IFRS 9, and the tables of IFRS 13."
    NEW_ISSUE_WORKBOOK = "New issue"
    NEW_ISSUE_PURPOSE = "The coupon for a new bond, its range and its cost, with a page for the board."
    GOVERNMENT_WORKBOOK = "Government curve"
    GOVERNMENT_PURPOSE = "A government curve from each day's prices, through time, and from a few trades a week."
    SELF_CHECK_WORKBOOK = "Self-check"
    SELF_CHECK_PURPOSE = "Every function beside its known answer, under one PASS or FAIL, and steps to try in Excel."


class Tables(Catalogue):
    NO_ADD_IN = "xlcurves is not installed on this computer, so this can't be calculated."
    ROWS_LISTED = "Rows: {rows}."
    MORE_ROWS_ON = "There are {rows} more on {sheet}."
    ONLY_THE_FIRST_ROWS = "Only the first {rows} rows are printed. To print them all, clear the print area."
    LONGER_THAN_PRINTED = "To print them all, make the print area longer."


class Start(Catalogue):
    HOW_TO_USE = "How to use it"
    THE_SHEETS = "The sheets"
    GOOD_TO_KNOW = "Good to know"
    YELLOW_IS_YOURS = (
        "Yellow cells, and the sheets with yellow tabs, are yours to change. "
        "All else is formulas, which follow at once."
    )
    SPARE_ROWS = (
        "A table of results has spare rows, and the line above it says if they run out or if something is wrong. To "
        "show another of its columns, unhide the row under its headings, and type that column's name there. "
        "Its formula is on the hidden sheet {sheet}."
    )
    YELLOW_FORMULAS = "A yellow cell that holds a formula follows your data until you type over it."
    STILL_SIMULATED = "Simulated: no issuer, price or rating is real. The example is still on: {sheets}"
    HOW_TO_PASTE = (
        "On {sheets}, select all the cells and press the Delete key. Then paste your own table at A1, with its header "
        "row. It may be of any length, with its columns in any order, in English, Spanish or Portuguese."
    )
    READ_NOTES_AND_STATUS = "Read Notes, to see that your columns and dates were understood. Then read Status."
    WITHOUT_THE_ADD_IN = (
        "Without xlcurves you see the values that were saved; once a cell is changed, they turn to #NAME?."
    )


class SettingsSheet(Catalogue):
    SETTINGS_TITLE = "Settings"
    TYPE_THE_VALUE = "Type in the value column. A blank value leaves the default."
    VALUE_ALLOWED = "{name} must be {allowed}."
    SETTING_DEFAULT = "default"
    SETTING_DESCRIPTION = "description"
    SETTING_ALLOWED = "allowed"
    TYPED_ON_A_PAGE = "A value that is not yellow is typed on another sheet."


class Tabs(Catalogue):
    """The names of the pages for people: at most 31 letters. The sheets that hold input tables keep theirs."""

    TAB_START = "Start"
    TAB_OVERVIEW = "Overview"
    TAB_CALCULATOR = "Calculator"
    TAB_STATUS = "Status"
    TAB_ANCHORS = "Anchors"
    TAB_YIELDS = "Yields"
    TAB_NOTES = "Notes"
    TAB_PRICES = "Prices"
    TAB_RISK = "Risk"
    TAB_BRIDGE = "Bridge"
    TAB_GAP = "Gap"
    TAB_METHODS = "Methods"
    TAB_EXCHANGE_RATES = "Exchange rates"
    TAB_EXCEPTIONS = "Exceptions"
    TAB_MISSTATEMENTS = "Misstatements"
    TAB_TOTALS = "Totals"
    TAB_COVERAGE = "Coverage"
    TAB_VALUES = "Values"
    TAB_DIFFERENCES = "Differences"
    TAB_EVIDENCE = "Evidence"
    TAB_COMPARABLES = "Comparables"
    TAB_DIAGNOSTICS = "Diagnostics"
    TAB_ACCOUNTS = "Accounts"
    TAB_IFRS_13 = "IFRS 13"
    TAB_AMORTISED_COST = "Amortised cost"
    TAB_ISSUE = "Issue"
    TAB_BOARD = "Board"
    TAB_GRID = "Grid"
    TAB_SCHEDULE = "Schedule"
    TAB_REPAYMENTS = "Repayments"
    TAB_ERRORS = "Errors"
    TAB_CURVE_HISTORY = "Curve history"
    TAB_RESULT = "Result"
    TAB_JOURNAL = "Journal"
    TAB_CORRECTIONS = "Corrections"
    TAB_CREDIT_LOSSES = "Credit losses"
    TAB_MONTH_BY_MONTH = "Month by month"
    TAB_DYNAMIC = "Dynamic"


class SharedSheets(Catalogue):
    ABOUT_NOTES = "All that was assumed or guessed in reading your tables."
    ABOUT_STATUS = "Which ratings got a curve in each period, why the others didn't, and what to be wary of."
    ABOUT_TRADES = "The market's trades: trade_date, isin, rating, and clean_price, dirty_price or yield."
    ABOUT_EVENTS = "Each bond's payments: isin, date, interest, amortization. Empty it if your tables give the terms."
    ABOUT_BONDS = "Ratings or terms by isin, if your other tables lack them. It may stay empty."
    ABOUT_SETTINGS = "Every choice that is made, with its default."
    ASK_CURRENCY = "Currency"
    ASK_CURRENCY_HELP = "Blank for that of the busiest curve."
    ASK_PERIOD = "Period"
    ASK_PERIOD_HELP = "Blank for the latest."
    SHOWING_LABEL = "Showing"
    ASK_RATING = "Rating"
    ASK_BOND = "Bond id"
    ASK_BOND_HELP = "An isin on the Events sheet."
    ASK_CLEAN_PRICE = "Clean price"
    PER_100_OWED = "Clean, per 100 of principal still owed."
    PER_100 = "Per 100."
    ASK_FEES = "Fees"
    ONCE_A_YEAR = "Compounded once a year."


class ByConvention(Catalogue):
    CONVENTION_HEADING = "Any bond, as its market prices it"
    ASK_CONVENTION = "Market convention"
    ASK_CONVENTION_HELP = "Pick one from the list."
    ASK_SETTLES = "Settles on"
    ASK_SETTLES_HELP = "The day on which the buyer pays, which may be after that of the trade."
    ASK_MATURES = "Matures on"
    ASK_YEARLY_COUPON = "Yearly coupon"
    ASK_YEARLY_COUPON_HELP = "0 for a bill."
    ASK_PAYS = "Coupon frequency"
    ASK_PAYS_HELP = "Blank for the convention's. Or 1, 2, 4, 12 or days, such as 28D."
    ASK_QUOTED_YIELD = "Quoted yield"
    ASK_QUOTED_YIELD_HELP = "As that market quotes it."
    CLEAN_AT_YIELD = "Clean price at that yield"
    CLEAN_AT_YIELD_HELP = "Per 100. For an indexed bond, per 100 of indexed principal."
    ACCRUED_ON_THAT_DAY = "Accrued on that day"
    DIRTY_AT_YIELD = "Dirty price at that yield"
    DIRTY_AT_YIELD_HELP = "What the buyer pays. Brazil's PU is this per 1,000, or this percentage of the VNA."
    ASK_QUOTED_PRICE = "Quoted clean price"
    ASK_QUOTED_PRICE_HELP = "To go the other way."
    YIELD_AT_PRICE = "Yield at that price"
