"""The columns of the auditor's file: exceptions, misstatements and their totals."""

from xlcurves.columns.declaring import Column
from xlcurves.columns.units import COUNT, MONEY, SHARE, TEXT
from xlcurves.columns.valuation import ACCOUNTS

EXCEPTIONS = ACCOUNTS.plus(
    Column("amount", MONEY, "Amount", "The money that is in question."),
    Column("status", TEXT, "Status", "open, cleared, or reopened because its amount has changed since the answer."),
    Column("note", TEXT, "Answer", "Your answer, from the table `cleared`."),
)
_SCHEDULE = EXCEPTIONS.plus(
    Column(
        "item",
        TEXT,
        "Figure",
        "price, value, face, accrued, amortised_cost, income, allowance, level, exchange_rate, holding or total.",
    ),
    Column("kind", TEXT, "Nature", "factual or judgemental."),
    Column("book", MONEY, "Client's", "The client's figure."),
    Column("ours", MONEY, "Ours", "What it should be. For a judgemental price, the value at our range's nearer end."),
    Column("amount", MONEY, "Amount", "Positive where the client's assets or income are too high."),
    Column("effect", TEXT, "Effect on", "profit, oci, disclosure or none. The totals also have profit_and_oci."),
    Column("reporting_amount", MONEY, "In the reporting currency", "The amount at the closing rate."),
    Column("cause", TEXT, "", "The code of the likely cause, if the figures show one."),
    Column("code", TEXT, "Kind", "The code of the exception that stands for it."),
    Column("misstatements", COUNT, "Listed", "How many are listed."),
    Column("gross", MONEY, "Gross", "Their sum, each taken as positive. It includes those that are cleared."),
    Column("net", MONEY, "Net", "Their sum, each with its sign."),
    Column("factual", MONEY, "Factual, net", "The part of net that is factual."),
    Column("judgemental", MONEY, "Judgemental, net", "The part of net that is judgemental."),
    Column("open_gross", MONEY, "Not cleared, gross", "The part of gross that is not cleared."),
    Column("open_net", MONEY, "Not cleared, net", "The part of net that is not cleared."),
    Column("materiality", MONEY, "Materiality", "The setting, in this currency."),
    Column("of_materiality", SHARE, "Gross over materiality", "Gross as a share of materiality."),
    Column("trivial", COUNT, "Left off as trivial", "How many are too small to list."),
    Column("trivial_net", MONEY, "Trivial, net", "Their sum, which is in no other column."),
)
MISSTATEMENTS = _SCHEDULE.pick(
    "isin item kind book ours amount effect currency reporting_amount cause message code status note classification "
    "issuer maturity row"
)
MISSTATEMENT_TOTALS = _SCHEDULE.plus(*ACCOUNTS.pick("code")).pick(
    "currency effect misstatements gross net factual judgemental open_gross open_net materiality of_materiality "
    "trivial trivial_net message code"
)
BIAS = ACCOUNTS.plus(
    Column("bonds", COUNT, "Bonds", "The number of bonds whose price was tested."),
    Column("above", COUNT, "Above ours", "How many the client values above us, whether or not in our range."),
    Column("below", COUNT, "Below ours", "How many it values below us."),
    Column(
        "chance", SHARE, "By chance", "How often chance would part them so unevenly: a two-sided sign test.", "0.0%"
    ),
    Column("net", MONEY, "Net", "The client's clean values less ours."),
).pick("currency bonds above below chance net message code")
COVERAGE = ACCOUNTS.plus(
    Column("item", TEXT, "Figure", "price, accrued, amortised_cost, income, allowance, level or exchange_rate."),
    Column("tested", COUNT, "Tested", "How many of them have both the client's figure and ours."),
    Column("tested_value", MONEY, "Value tested", "Their fair value."),
    Column("untested_value", MONEY, "Value not tested", "That of the others: ours, or the client's, or their face."),
    Column("tested_share", SHARE, "Share tested", "The share of the value that was tested.", "0.0%"),
).pick("currency item holdings tested tested_value untested_value tested_share message code")
