"""What the pages of a month end say, in the ready workbooks and in audit packs alike."""

from xlcurves.messages.message import Catalogue


class FirstPage(Catalogue):
    CLIENT_LABEL = "Client"
    MATERIALITY_LABEL = "Materiality"
    NO_MATERIALITY = "None is set, so a difference of any size is an exception."
    MATERIALITY_IN = "{amount}, in {currency} unless it names another currency."
    MATERIALITY_IN_EACH = "{amount}, in each currency's own money unless it names one."
    EXCEPTIONS_TILE = "Exceptions"
    OF_SO_MANY_HOLDINGS = "Holdings: {holdings}. Not valued: {missing}."
    IN_CURRENCY = "In {currency}"
    IN_ONE_OF_SEVERAL = "In {currency} alone. The other currencies are below."
    TOTALS_BY_LEVEL = "Totals by level"
    TOTALS_REPORTED = "In the reporting currency, {currency}"
    EXCEPTION_COLOURS = "Red questions a figure itself. Amber questions what it rests on."
    THE_CURVES_HEADING = "The curves that were used"
    THE_CURVES_EXPLAINED = (
        "Trades and bonds are the recent ones of that currency and rating. A holding that takes its own price is not "
        "priced from the curve."
    )


class BridgePages(Catalogue):
    MONTH_END_TITLE = "Month end"
    FROM_DATE_TO_DATE = "From {opening} to {date}. Values include accrued interest."
    ON_ONE_DATE = "On {date}. Values include accrued interest."
    WHY_IT_CHANGED = "Why the value changed"
    CHANGE_IN_VALUE = "Change in value"
    EARNED_TILE = "Earned"
    EARNED_EXPLAINED = "Carry, curve and spread"
    BRIDGE_EXPLAINED = (
        "Carry is what the passing of time earned on the opening curves and spreads. Curve is the move of each "
        "rating's curve, and spread is the rest. Each row adds up to its closing value."
    )
    BY_CURRENCY_HEADING = "By currency"
    TOTAL_IN = "Total, {currency}"
    BY_LOT_HEADING = "By lot"
    ACCOUNTS_HEADING = "The accounts, under IFRS 9"
    ACCOUNTS_EXPLAINED = (
        "AC is amortised cost; FVOCI and FVTPL are fair value through other comprehensive income, and through profit "
        "or loss. The unrealised gain is fair value less amortised cost."
    )
    ACCOUNTS_REPERFORMED = "Each lot's cost, amortised cost, income and carrying amount, done again in plain formulas."
    GAP_HEADING = "Assets against liabilities"
    GAP_EXPLAINED = "DV01 is the gain from a fall of 1 bp. The gap's duration is over the value of the assets."


class Disclosures(Catalogue):
    DISCLOSURES_TITLE = "Fair value disclosures"
    DISCLOSURES_EXPLAINED = "The tables of IFRS 13.93. A transfer is deemed to occur at the start of the period."
    LEVELS_DISCLOSED = "Levels, 93(b)"
    TRANSFERS_DISCLOSED = "Transfers between levels, 93(c) and (e)"
    NO_TRANSFERS = "No holding changed its level."
    MOVEMENT_DISCLOSED = "The movement in Level 3, 93(e)"
    GAINS_DISCLOSED = "Where its gains are recognised, and those on what is still held, 93(e) and (f)"
    INPUTS_DISCLOSED = "Level 3 inputs and sensitivities, 93(d) and (h)"
    NOTHING_IN_LEVEL_3 = "Nothing is in Level 3."
    NEEDS_OPENING_DATE = "Transfers and the movement in Level 3 need the setting opening_date."


class BoardPage(Catalogue):
    BOND_BOOK_TITLE = "The bond book"
    RESULT_HEADING = "The result"
    RESULT_EXPLAINED = (
        "A gain is positive. AC is amortised cost; FVOCI and FVTPL are fair value through other comprehensive income "
        "(OCI), and through profit or loss."
    )
    ALLOWANCE_HEADING = "The allowance for credit losses"
    HISTORY_HEADING = "Month by month"
    VALUE_BY_MONTH = "Value at each month end"
    RESULT_BY_MONTH = "Each month's result"
    CLOSED_MONTHS_CORRECTED = (
        "A closed month would now come out differently, for {names}. It stands as signed, and this period's profit "
        "includes {amount:,.0f} for it."
    )
    BONDS_IN_DEFAULT = "In default: {names}."
    BONDS_IN_STAGE_2 = "In stage 2, where the allowance is for the bond's whole life: {names}."
    NO_LOSSES_ESTIMATED = "No default rates were given, so there is no allowance for the bonds that are not in default."
    MONTHS_IN_DOUBT = "Some prices are missing, or rest on old curves, in {months}."
    FROM_THE_PACK = "From the signed pack with the fingerprint {fingerprint}."
