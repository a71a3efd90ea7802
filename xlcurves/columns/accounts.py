"""The columns of the journal, and of the tables that go with it."""

from xlcurves.columns.declaring import Column
from xlcurves.columns.units import DATE, MONEY, NUMBER, PRICE, RATE, SHARE, TEXT
from xlcurves.columns.valuation import ACCOUNTS

ACCOUNT_NAMES = (
    *("investment", "allowance", "cash", "payable"),
    *("interest_income", "fair_value_gain", "realised_gain", "impairment", "exchange_gain", "oci"),
)
ENTRIES = (
    *("correction", "purchase", "receipt", "sale", "recycling", "settlement"),
    *("interest", "payment_due", "impairment", "fair_value", "exchange"),
)
GAINS = [*ACCOUNT_NAMES[4:-1], "profit", "oci"]
ALLOWANCE_STEPS = [
    "opening",
    "transfers",
    "purchases",
    "disposals",
    "write_offs",
    "remeasurement",
    "unwinding",
    "exchange",
    "closing",
]
POCI = "bought in default"

JOURNAL = ACCOUNTS.plus(
    Column("account", TEXT, "Account", f"One of {', '.join(ACCOUNT_NAMES)}."),
    Column("number", TEXT, "Number", "Your own number for the account."),
    Column("debit", MONEY, "Debit", "The amount debited, in whole cents."),
    Column("credit", MONEY, "Credit", "The amount credited, in whole cents."),
    Column("entry", TEXT, "Entry", f"One of {', '.join(ENTRIES)}."),
    Column("bond_currency", TEXT, "Bond's currency", "The bond's own currency."),
)
RESULT = ACCOUNTS.plus(
    Column("interest_income", MONEY, "Interest income", "Interest at the effective rate."),
    Column("fair_value_gain", MONEY, "Fair value gain", "The other change in value of FVTPL lots, less their fees."),
    Column("realised_gain", MONEY, "Realised gain", "The gain on sales, with what is recycled from OCI."),
    Column("impairment", MONEY, "Impairment", "The effect of credit losses on profit: negative for a loss."),
    Column("exchange_gain", MONEY, "Exchange gain", "The exchange differences that are in profit or loss."),
    Column("profit", MONEY, "Profit or loss", "The sum of interest, gains, impairment and exchange."),
    Column("oci", MONEY, "OCI", "The change in other comprehensive income."),
    Column("corrections", MONEY, "Of closed months", "The part of the profit that corrects months already closed."),
)
IMPAIRMENT = ACCOUNTS.plus(
    Column("stage", NUMBER, "Stage", "1, 2 or 3: yours if you gave one, or else ours."),
    Column("our_stage", NUMBER, "Our stage", "The stage that the ratings give."),
    Column("reason", TEXT, "", "Why it is in that stage, and what its allowance rests on."),
    Column("pd", RATE, "Chance of default", "Over 12 months in stage 1, and over its life in stage 2."),
    Column("lgd", SHARE, "Loss if it defaults", "The loss given default, as a share of the gross carrying amount."),
    Column("allowance", MONEY, "Allowance", "The loss allowance: yours if you gave one, or else ours."),
    Column("our_allowance", MONEY, "Our allowance", "The expected credit loss."),
    Column("purchase_rating", TEXT, "Rating when bought", "The rating on the day of the purchase."),
)
ALLOWANCE = IMPAIRMENT.plus(
    Column("stage", TEXT, "Stage", f"1, 2, 3, {POCI}, or all."),
    Column("opening", MONEY, "Opening value", "The allowance on the opening date."),
    Column(
        "transfers", MONEY, "Transfers", "The opening allowance of the lots that came from or left for another stage."
    ),
    Column("purchases", MONEY, "Purchases", "The first allowance of the lots that were bought."),
    Column("disposals", MONEY, "Sold or repaid", "The allowance that left with them, as a negative amount."),
    Column("write_offs", MONEY, "Written off", "The allowance that write-offs used, as a negative amount."),
    Column("remeasurement", MONEY, "Remeasured", "The change in the estimate for the other lots."),
    Column("unwinding", MONEY, "Unwinding", "The interest on the allowance of credit-impaired lots."),
    Column("exchange", MONEY, "Exchange differences", "What exchange rates did to the allowance."),
    Column("closing", MONEY, "Closing value", "The allowance on the valuation date."),
)
BALANCES = IMPAIRMENT.plus(
    Column("closed_on", DATE, "", "The day on which this part was sold or repaid; blank for the part that is open."),
    Column("unit", TEXT, "Amounts in", "The currency of the journal, and so of the next five columns."),
    Column("investment", MONEY, "Investment", "The balance of that account. A credit is negative."),
    Column("allowance", MONEY, "Allowance", "The balance of that account."),
    Column("payable", MONEY, "Payable", "The balance of that account."),
    Column("oci", MONEY, "OCI", "The balance of that account."),
    Column("cash", MONEY, "Cash", "All the cash since the purchase, each amount at its day's rate."),
    Column("stage", NUMBER, "Stage", "1, 2 or 3; or 4 for a lot that was bought in default."),
    Column(
        "unsettled", MONEY, "", "What is owed for deals, less what is due. From face on, all is in the bond's currency."
    ),
    Column("net_cash", MONEY, "Net cash", "All that the lot has brought in, less what it cost."),
    Column("interest_earned", MONEY, "", "The interest on the gross amount since the purchase."),
    Column("paid_until", DATE, "", "The last day before its default."),
    Column("first_recovery", PRICE, "", "The recovery that set the rate of a lot that was bought in default."),
    Column("purchase_rating", TEXT, "", "Its rating when it was bought."),
)
CORRECTIONS = RESULT.plus(
    Column("signed_face", MONEY, "Face as signed", "The face that was held on the opening date, as it was signed."),
    Column("face", MONEY, "Face", "The same, worked out again."),
    Column("signed_value", MONEY, "Value as signed", "The fair value on the opening date, as it was signed."),
    Column("fair_value", MONEY, "Fair value", "The same, worked out again."),
    Column("net_cash", MONEY, "Net cash", "The change in the lot's cash up to that date."),
    Column("unit", TEXT, "Amounts in", "The currency of profit and oci."),
)
