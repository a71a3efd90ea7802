"""The pages of a price bulletin."""

from xlcurves.messages.message import Catalogue


class Bulletin(Catalogue):
    BULLETIN_TITLE = "Price bulletin"
    BULLETIN_DATE = "Prices and curves of {date}"
    BONDS_PRICED_TILE = "Bonds priced"
    OF_SO_MANY_OUTSTANDING = "of {count:,} outstanding", "of {count:,} outstanding"
    BONDS_TRADED_TILE = "Bonds traded"
    MEDIAN_CHANGE_TILE = "Median change in yield, bp"
    SINCE_THE_DAY = "since {date}"
    ON_THE_DAY = "on {date}"
    CURVES_OF_CURRENCY = "Curves {currency}"
    CURVES_ARE_PAR_YIELDS = (
        "Par yields, for bonds that pay {frequency} times a year. NR is the class of unrated bonds. A rate in grey "
        "lies beyond the bonds that traded, and one on a coloured ground rests on few bonds or on a floor."
    )
    BONDS_ON_THE_CURVE = "Bonds"
    TRADED_LATELY = "Traded in {days} days"
    CURVES_AND_BONDS_TITLE = "Effective yields: each curve, and its bonds"
    LARGEST_CHANGES = "The largest changes"
    METHOD_HEADING = "How these prices are found"
    METHOD_CURVES = (
        "The curves are fitted to the trades up to the date, by the {method} method. Government bonds, unrated bonds "
        "and deposits have curves of their own, and never take a rating's."
    )
    METHOD_ESTIMATE = (
        "One trade is noisy evidence. Our estimate of a bond is a weighted mean of its days of trading and of any "
        "quotes, each brought up to date by the moves of the market and of its issuer. A recent or a large trade "
        "weighs more. A source of quotes weighs by how well it foretold trades. As that evidence ages, the estimate "
        "goes over to the model: the bond's curve, with its issuer's spread."
    )
    METHOD_LEVEL_1 = (
        "A bond that traded on {active} of the last {window} days is Level 1 (IFRS 13). It is published at its last "
        "day's median price by volume, unadjusted, with our estimate beside it."
    )
    METHOD_OFFICIAL = (
        "Where {source} has a price, that one is published, and our estimate beside it makes no use of it."
    )
    METHOD_RANGE = (
        "Nine in ten of a bond's next trades should fall inside its range. Prices are clean, per 100 outstanding, and "
        "yields compound once a year. Nothing dated after {date} was used."
    )
    METHOD_USE = (
        "To value a portfolio at these prices, give this workbook or its CSV file to xlcurves, as the curve or as the "
        "quotes. Only this sheet and the next are set to print. The others hold the data and the inputs: see that you "
        "may share those before you publish the workbook."
    )
    VECTOR_TITLE = "Price vector of {date}"
    VECTOR_EXPLAINED = (
        "A price from a quote is the last of an active market, and an indicative one rests mostly on a vendor's or "
        "dealers' prices. The range is in yield. The last three columns are the weights in our estimate. A star marks "
        "a bond with a remark, which is below."
    )
    VECTOR_SHEET_HOLDS = "The vector to read and to print, with the evidence behind each price."
    RANGE_FROM = "Range from"
    RANGE_TO = "Range to"
    LAST_TRADED = "Last traded"
    WEIGHT_OF_TRADES = "Own trades"
    WEIGHT_OF_QUOTES = "Vendors, dealers"
    WEIGHT_OF_MODEL = "Curve and issuer"
    REMARKS_HEADING = "Remarks"
