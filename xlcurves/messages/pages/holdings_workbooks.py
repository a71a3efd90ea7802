"""What the workbooks of a treasury desk and of an auditor say."""

from xlcurves.messages.message import Catalogue


class BookOfBonds(Catalogue):
    ABOUT_HOLDINGS = (
        "A row for each lot: isin and face; and if you have them currency, rating, issuer, book_price, purchase_date, "
        "purchase_price, fees, sale_date, sale_price and classification. Keep a sold or repaid lot until its month "
        "has closed."
    )
    ABOUT_DEALS = (
        "Every purchase and sale: trade_date, isin, face (negative for a sale), clean_price and classification; and "
        "any of settlement_date, fees and lot. Holdings is then the opening position, and may be empty."
    )
    ABOUT_DATED_RATINGS = (
        "Each rating from its date, by isin or by issuer. For a default: D, the day of the first missed payment, and "
        "the recovery per 100."
    )
    ABOUT_DATED_RATES = "What one unit of each currency is worth in the reporting one, on each day and each month end."
    ABOUT_DEFAULT_RATES = "Your cumulative default rates by rating and years, for expected credit losses."
    ABOUT_CHART_OF_ACCOUNTS = "Your own number for each account. A row may be for one classification or currency."
    ABOUT_CURVE = "Empty, unless your policy names a curve: then its curves table, or two columns, tenor and zero."
    ABOUT_ISSUER_SPREADS = (
        "With a pasted curve: the issuers table of its fit, or issuer and spread_bp. It may stay empty."
    )
    ABOUT_QUOTES = "A vendor's or dealers' prices, if you have any: date, isin, a price or a yield, and source."
    ABOUT_GOVERNMENT_RATES = "The government's curves, trades or yields, if Trades lacks them. It may stay empty."
    ABOUT_OPENING = (
        "To open from signed figures, paste the Values sheet of last period's pack. If it is empty, the opening date "
        "is valued again."
    )
    ABOUT_BRIDGE = "From the opening value to the closing one, by currency and by lot. Values include accrued interest."
    ABOUT_EXCEPTIONS = "What must be looked at, the largest amount of money first. A clean book has none."
    ABOUT_EXCHANGE_RATES = (
        "Your rates, and the totals in the reporting currency. Currencies are never added without a rate."
    )
    RATES_EXPLAINED = (
        "What one unit of each currency is worth in the reporting currency, on each of the two dates. A rate here "
        "beats one in a table of rates by date. After a closed month, the opening rate is the signed one."
    )
    ASK_VALUATION_DATE = "Valuation date"
    ASK_VALUATION_DATE_HELP = "No curve or trade from after this day is used."
    ASK_OPENING_DATE = "Opening date"
    ASK_OPENING_DATE_HELP = "The last valuation date. Blank for no bridge."
    ASK_REPORTING_CURRENCY = "Reporting currency"
    ASK_REPORTING_CURRENCY_HELP = "Blank if there is only one. Its rates go on Exchange rates."
    ASK_CHART_CURRENCY = "Chart currency"
    ASK_CHART_CURRENCY_HELP = "Blank for the whole book; or, with no total, for the currency with most holdings."
    SOME_ARE_MISSING = "Holdings that could not be valued, and are in no total: {missing}. Exceptions says why."
    WHERE_RATES_GO = "Type the rates on Exchange rates."
    OF_THE_BRIDGE = "On Bridge: {why}"
    ASK_HELD_BOND_HELP = "One whose payments are on Events, or whose terms are on another sheet."


class Treasury(Catalogue):
    TREASURY_START = (
        "Month end for a book of bonds: from the market's trades and your holdings to prices, risk and what changed."
    )
    TREASURY_OVERVIEW = "What the book is worth, why that changed, and what shifts would do to it."
    ABOUT_PRICES = (
        "Each holding's price and where it comes from, beside your quote. A cheap one yields more at the quote."
    )
    ABOUT_RISK = "Each holding's durations, and in money its DV01 and its change in value under each shift."
    ABOUT_GAP = "The value, duration and key rates of the assets and the liabilities, and the gap between them."
    ABOUT_METHODS = "How well each method prices trades that it has not seen. The setting method chooses one."
    TREASURY_CALCULATOR = (
        "One bond and the liabilities on a curve of your choice, and any bond as its market prices it."
    )
    ABOUT_LIABILITIES = (
        "What you owe: date, amount, and with several currencies, currency. The example goes once Holdings is yours."
    )
    ABOUT_RESULT = "The period's profit and OCI, and the entry to post."
    ABOUT_JOURNAL = "Each lot's entries. They are in the reporting currency, if there is one."
    ABOUT_CORRECTIONS = (
        "The lots for which a closed month would now come out differently, and what is booked for them in this one."
    )
    ABOUT_CREDIT_LOSSES = "Each lot's stage and loss allowance, and how the allowance moved."
    ABOUT_MONTHS = "Value, result and risk at each month end: those that are closed, and then the open ones."
    ABOUT_SIGNED_OPENING = "Close the month writes the signed figures here. Leave it as it is."
    ABOUT_CLOSED_MONTHS = "Close the month lists each month here, with its folder and its pack's fingerprint."
    POSTINGS_HEADING = "Ready to post"
    SEE_THE_CORRECTIONS = (
        "A closed month would now come out differently. The difference is booked in this one: see Corrections."
    )
    NOTES_SAY_WHY = "See Notes."
    ADD_THE_DEALS = (
        "Put your purchases and sales on Deals, and clear Holdings unless it is your opening position. Fill in "
        "Ratings, Default rates and Chart of accounts if you have them."
    )
    TYPE_THE_DATE = (
        "Type the valuation date on the Overview. With several currencies, type the reporting one there too, and its "
        "rates on Exchange rates by date. Then read Notes."
    )
    READ_THE_BRIDGE = "The Overview says what changed and why, Result what was earned, and Exceptions what to look at."
    PRESS_CLOSE = (
        "Save the workbook, and press Close the month: on Excel's Curves tab, or in Calc's Curves menu. The signed "
        "pack, the journal and the board's page are saved in a folder beside it."
    )
    THE_NEXT_MONTH = (
        "Next month, add the new deals, trades and rates below the old ones, change the valuation date, and press it "
        "again. Last month's pack is the opening."
    )
    DV01_TILE_REMARK = "The gain from a fall of 1 bp"
    SINCE_THE_OPENING = "Since the opening date"
    VALUE_BY_RATING = "Fair value by rating"
    WHAT_SHIFTS_WOULD_DO = "What shifts would do"
    CHARTS_OF_ONE_CURRENCY = "The next two charts show only the holdings in {currency}. Chart currency picks another."
    BY_CURRENCY_AND_RATING = "By currency and rating"
    ASK_COMPARE = "Compare methods"
    ASK_COMPARE_HELP = (
        "It fits many times, and may take a minute. Set it back to no before you change Trades or Settings."
    )
    ONE_BOND_HEADING = "One bond"
    ASK_BOND_CURVE = "Bond curve"
    ASK_CURVE_HELP = "A currency and a rating: one that a holding has, unless you pasted a Curve."
    ASK_SPREAD = "Spread in bp"
    ASK_SPREAD_HELP = "Added to the curve's zero rates. For a floater, it is the discount margin over its index."
    ASK_QUOTE = "Quote"
    FROM_THE_CURVE = "From the curve and that spread alone."
    Z_SPREAD_LABEL = "Z-spread in bp"
    Z_SPREAD_HELP = "The spread at which the curve gives the quote; for a floater, the discount margin."
    THE_LIABILITIES = "The liabilities"
    ASK_LIABILITIES_CURVE = "Liabilities curve"
    LIABILITIES_VALUE_HELP = "Of all the payments in columns A and B of Liabilities, after the valuation date."


class Audit(Catalogue):
    AUDIT_START = "A client's bonds, valued independently, with a schedule of the misstatements in its figures."
    ABOUT_THE_LISTING = (
        "The client's listing, with its totals: isin and face; its figures in money, as book_value, book_accrued, "
        "book_amortised_cost, book_income, book_allowance and book_level; and purchase_date, purchase_price and "
        "classification."
    )
    AUDIT_EXCEPTIONS = "What must be looked at, the largest amount first. To answer one, add a row on Cleared."
    ABOUT_CLEARED = (
        "Your answers. Pick the bond and the kind, type the amount that Exceptions shows, and write your note. If that "
        "amount changes, the exception opens again."
    )
    ABOUT_TOTALS = "The misstatements by effect, against materiality. Those that are cleared still count."
    ABOUT_COVERAGE = "How much of the book each check tested, by fair value, and what it did not."
    MISSTATEMENTS_HEADING = "Misstatements against materiality"
    NO_CLIENT_FIGURES = "Holdings has none of the client's figures, such as book_value or book_price. See Notes."
    SOME_WAS_NOT_TESTED = "Some figures were not tested: see {sheet}."
    EXAMPLE_ANSWER = "The client agrees, and will correct it."
    TYPE_THE_ENGAGEMENT = (
        "On the Overview, type the client, your materiality and the valuation date. Set the opening date to the day "
        "before the client's income starts. To test allowances, fill in Default rates."
    )
    ANSWER_THE_EXCEPTIONS = (
        "Read the Overview, Misstatements and Coverage. Then go through Exceptions, and answer each on Cleared. Type "
        "there, or paste values only."
    )
    SAVE_THE_PACK = (
        "Press Save audit pack, on Excel's Curves tab or in Calc's Curves menu. The pack has the memo to sign, the "
        "schedule, and each price worked again from its evidence."
    )
    AUDIT_OVERVIEW = "Values include accrued interest. Levels are suggestions, unless you set them."
    ABOUT_VALUES = "Each value and its source: a quote, its own trade, its issuer or its curve; or why it has none."
    ABOUT_DIFFERENCES = "Each book price against ours and our range. The tolerance is a setting."
    ABOUT_EVIDENCE = (
        "What each suggested level rests on. To overrule one, type 1, 2 or 3 in a level column on Holdings."
    )
    AUDIT_COMPARABLES = (
        "Each holding's latest own trades, and the recent trades nearest its tenor, with why each is here."
    )
    ABOUT_ACCOUNTS = "IFRS 9 for each lot, in money, from its purchase. Income runs from the opening date."
    ABOUT_AMORTISED_COST = "One bond's effective interest rate and carrying amounts under IFRS 9, per 100 of principal."
    ABOUT_HELD_OUT_ERRORS = "The by_rating table of a validation, to take ranges from it. It may stay empty."
    CHOOSE_THE_METHOD = (
        "Curves are fitted to the trades by the pooled method. If your policy names the published one, set method to "
        "anchors on Settings. To use a given curve, paste it on Curve."
    )
    JUDGE_THE_LEVELS = "Go through Evidence. A level is only a suggestion: the judgement is yours."
    ASK_MATERIALITY_HELP = "In the reporting currency, or else in each one's own. Under 5% of it is trivial."
    ASK_PRICE_PAID = "Price paid"
    PURCHASE_FEES_HELP = "Per 100. They add to the cost; an issuer's are negative."
    EFFECTIVE_RATE_LABEL = "Effective interest rate"
    ACCOUNTS_DIFFER = "Accounts has {rate}% for this bond's first lot. Check the date, price and fees above."
    CARRYING_EXPLAINED = (
        "Each carrying amount is after that day's payment, and includes accrued interest. An index stays as it was "
        "last known."
    )
