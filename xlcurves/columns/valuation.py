"""The columns of a valuation: prices, evidence, risk, the bridge and the accounts."""

from xlcurves.columns.common import COMMON
from xlcurves.columns.declaring import Column
from xlcurves.columns.units import BP, COUNT, DATE, DAYS, FLAG, MONEY, NUMBER, PER_100, PRICE, RATE, SHARE, TEXT, YEARS

_TENORS = ("3m", "6m", "1y", "2y", "3y", "5y", "7y", "10y", "15y", "20y", "30y")
KEY_RATES = [f"key_rate_{tenor}" for tenor in _TENORS]
SHIFTS = ["rise_value", "fall_value", "steepening_value", "downgrade_value"]
BRIDGE_GAINS = ["carry", "curve", "spread"]
BRIDGE_PARTS = ["opening", "purchases", "sales", "received", *BRIDGE_GAINS]
MOVEMENT = ["opening", "transfers_in", "transfers_out", "purchases", "sales", "received", "gains", "closing"]
WHERE_RECOGNISED = ["unrealised_gain", "in_profit_or_loss", "in_oci", "not_recognised"]

HOLDINGS = COMMON.plus(
    # Value
    Column("face", MONEY, "", "The original face amount; negative for a short position."),
    Column("outstanding_face", MONEY, "Face outstanding", "The principal that is still owed."),
    Column("index_ratio", NUMBER, "", "An indexed bond's index over its base.", "0.00000"),
    Column("fair_value", MONEY, "Fair value", "The value with accrued interest."),
    Column("clean_value", MONEY, "", "The value without accrued interest."),
    Column("quoted_value", MONEY, "", "The value at the last traded price, for Level 1."),
    Column(
        "source",
        TEXT,
        "Price from",
        "What gave the price: official, quote, own_trade, indicative, issuer, curve, government or recovery.",
    ),
    Column(
        "estimate_price", PRICE, "Our estimate", "Our best clean price, also where a quote or an official one is used."
    ),
    Column("estimate_yield", RATE, "Our yield", "The effective yield at that price."),
    Column("government_spread_bp", BP, "Over government, bp", "The spread over the government's zero rates."),
    Column("model_price", PRICE, "Model price", "The clean price on the curve, with the issuer's or the typed spread."),
    Column("last_price", PRICE, "Last traded price", "The clean price of the bond's last day: a median by volume."),
    Column("curve_as_of", DATE, "", "The day of the last trade that the curve rests on."),
    Column("spread_bp", BP, "Spread, bp", "The spread over the curve's zero rates that gives the price."),
    Column("spread_source", TEXT, "Spread from", "Where the spread came from."),
    Column("lot", TEXT, "Lot", "The lot's name: yours, or else the day on which it was bought."),
    Column("valuation_date", DATE, "", "The day of the valuation."),
    # Range, and the book's price
    Column("low_price", PRICE, "Low price", "The clean price at the bottom of the range."),
    Column("high_price", PRICE, "High price", "The clean price at the top of the range."),
    Column("low_value", MONEY, "Low value", "The value at the bottom of the range."),
    Column("high_value", MONEY, "High value", "The value at the top of the range."),
    Column("range_basis", TEXT, "The range rests on", "What the range rests on."),
    Column("book_price", PRICE, "Book price", "Your clean price."),
    Column("difference_price", PRICE, "Ours less the book's, per 100", "The clean price less the book's."),
    Column("difference_value", MONEY, "Ours less the book's", "The value less the book's."),
    Column("tolerance", PER_100, "Tolerance", "How far the book price may lie from ours.", "General"),
    Column("outside_tolerance", FLAG, "Outside the tolerance", "Whether the book price lies further than that."),
    Column("book_spread_bp", BP, "Quote's spread, bp", "The spread that the book price implies."),
    Column("cheap_bp", BP, "Cheap by, bp", "The book price's spread less ours."),
    Column("verdict", TEXT, "Verdict", "Whether the book price is cheap, rich or fair."),
    # Level and evidence
    Column("level", NUMBER, "Level", "The IFRS 13 level: yours if you gave one, or else the suggested one."),
    Column("suggested_level", NUMBER, "", "The IFRS 13 level that the evidence suggests."),
    Column("level_reason", TEXT, "Why", "Why that level is suggested."),
    Column("level_code", TEXT, "", "The codes of that reason, which are the same in every language."),
    Column("own_trades", COUNT, "", "The bond's recent trades."),
    Column("own_days", COUNT, "Days traded", "The recent days on which the bond traded."),
    Column("last_trade_age", DAYS, "Days since last trade", "The age of the bond's last trade."),
    Column("near_trades", COUNT, "", "The recent trades in other bonds of its rating, near its tenor."),
    Column("near_bonds", COUNT, "Bonds traded nearby", "The number of bonds that those trades were in."),
    Column("curve_age", DAYS, "Curve's age, days", "The age of the curve's last trade."),
    Column("relation", TEXT, "Relation", "Whether the trade is the holding's own, or near it."),
    Column("traded_isin", TEXT, "Traded bond", "The bond that traded."),
    Column("age_days", DAYS, "Days ago", "The trade's age."),
    Column("trade_row", COUNT, "Row of Trades", "The trade's row in the trades table."),
    # Risk
    Column("macaulay", YEARS, "Macaulay duration", "The mean time of the payments, weighted by present value."),
    Column("modified", YEARS, "Modified duration", "The share of value that a change in the yield moves."),
    Column("effective_duration", YEARS, "", "The share of value that a parallel shift of zero rates moves."),
    Column("spread_duration", YEARS, "", "The share of value that a change in the spread moves."),
    Column("convexity", NUMBER, "Convexity", "The curvature of value against yield.", "0.00", rounding=1e-6),
    Column("dv01", MONEY, "DV01", "The rise in value for a fall of 1 bp in all zero rates."),
    *(Column(f"key_rate_{tenor}", MONEY, tenor.upper(), f"The part of dv01 at {tenor.upper()}.") for tenor in _TENORS),
    Column("rise_value", MONEY, "", "The change in value for a rise of `shift_bp`."),
    Column("fall_value", MONEY, "", "The change in value for a fall of `shift_bp`."),
    Column("steepening_value", MONEY, "", "The change in value for a steepening of `steepening_bp`."),
    Column("downgrade_value", MONEY, "One rating lower", "The change in value on the next rating's curve."),
    # Totals
    Column("holdings", COUNT, "Holdings", "The number of holdings."),
    Column("lots", COUNT, "Lots", "The number of lots."),
    Column("missing", COUNT, "Missing", "How many of them lack a figure, and so are not in the total."),
    Column("reporting_currency", TEXT, "", "The currency of the row's amounts."),
    Column("fx", NUMBER, "Rate of exchange", "What one unit of the currency is worth in the reporting currency."),
    Column("opening_fx", NUMBER, "Rate at the opening", "The rate of exchange on the opening date."),
    # Payments, and the curves that discount them
    Column("amount", MONEY, "Amount", "The payment."),
    Column("present_value", MONEY, "Present value", "The value on the valuation date."),
    Column("number", COUNT, "", "The payment's place among its holding's, from 1."),
    Column("first_tenor", YEARS, "", "The shortest tenor that the warning concerns."),
    Column("last_tenor", YEARS, "", "The longest tenor that the warning concerns."),
    Column("resting", COUNT, "Priced from it", "How many of the holdings' prices rest on the curve."),
    # Liabilities
    Column("side", TEXT, "Side", "The assets, the liabilities, or the gap between them."),
    Column("duration", YEARS, "Duration", "The share of value that a parallel shift moves; the gap's, of the assets'."),
)
_WORKING = Column("working", COUNT, "", "The number of the price's working. Lots of one bond at one price share it.")
PAYMENTS = HOLDINGS.plus(
    _WORKING,
    Column("tenor", YEARS, "Years", "The time to the payment."),
    Column("step", COUNT, "", "The place of the day of evidence among the price workings, from 1."),
    Column("settlement_date", DATE, "", "The day to which the payment is discounted."),
)
_WEIGHING = HOLDINGS.plus(
    Column("evidence", TEXT, "Evidence", "trades of one day; a quote; or the model: fit, issuer, curve or government."),
    Column("quoted_by", TEXT, "", "The quote's source."),
    Column("weight", SHARE, "Weight", "Its share in the estimate. Those of one bond add up to 1."),
    Column("spread_bp", BP, "Spread, bp", "The spread over today's curve that it gives, its move included."),
    Column("move_bp", BP, "", "How far the market and the issuer have moved since its day."),
)
WEIGHTS = _WEIGHING.pick(
    "isin evidence quoted_by date weight spread_bp move_bp clean_price effective_yield trades volume row"
)
PRICE_WORKINGS = _WEIGHING.plus(
    _WORKING,
    Column("evidence", TEXT, "Evidence", "As in weights; or holdings (your spread), official, recovery or options."),
    Column("trade_row", COUNT, "Row of Trades", "The day's first row among the trades, or the quotes."),
    Column("traded_spread_bp", BP, "", "The spread over today's curve that the day's price gives."),
    Column("price_at_spread", PRICE, "", "The day's payments at that spread, which must give its dirty price."),
    Column("ageing_bp", BP, "", "What the model adds because the bond is now shorter."),
    Column("weight", SHARE, "Weight", "Its share in the price's spread. What options add counts whole."),
).pick(
    "working isin evidence quoted_by date trade_row trades volume effective_yield clean_price accrued dirty_price "
    "traded_spread_bp price_at_spread move_bp ageing_bp spread_bp weight"
)
VECTOR = HOLDINGS.plus(
    Column("level", NUMBER, "Level", "The IFRS 13 level that the evidence suggests."),
    Column("change_bp", BP, "Change, bp", "The change in the effective yield since change_since."),
    Column("change_since", DATE, "", "The last day before that had trades or quotes; or `opening_date`."),
    Column("low_yield", RATE, "", "The effective yield at the top of the range of prices."),
    Column("high_yield", RATE, "", "The effective yield at the bottom of the range of prices."),
)
DIAGNOSTICS = HOLDINGS.plus(
    Column("extrapolated", COUNT, "Extrapolated", "How many of those read it beyond the bonds that shaped it.")
)
LEVEL_3_INPUTS = HOLDINGS.plus(
    Column("input", TEXT, "Input", "The unobservable input: the effective yield, or the spread."),
    Column("low", RATE, "Low", "The input's lowest value."),
    Column("high", RATE, "High", "The input's highest value."),
    Column("weighted_average", RATE, "Weighted average", "The input's mean, weighted by fair value."),
    Column("shift_bp", BP, "", "The size of the rise and of the fall."),
)
OPTIONS = HOLDINGS.plus(
    Column("end", TEXT, "", "The likelier end: maturity, call or put."),
    Column("end_date", DATE, "", "The day of that end."),
    Column("yield_to_maturity", RATE, "", "The effective yield if the bond runs to maturity."),
    Column("yield_to_call", RATE, "", "The effective yield to the next call."),
    Column("yield_to_put", RATE, "", "The effective yield to the next put."),
    Column("yield_to_worst", RATE, "", "The effective yield to the end that is worst for the holder."),
    Column("oas_bp", BP, "", "The option-adjusted spread."),
    Column("volatility_bp", BP, "", "The yearly volatility of the short rate that was used."),
    Column("straight_price", PRICE, "", "The clean price without the options."),
    Column("option_price", PRICE, "", "What the options add to the price; negative for a call."),
    Column("no_volatility_price", PRICE, "", "The clean price with no volatility."),
    Column("more_volatility_price", PRICE, "", "The clean price with 100 bp more volatility."),
)
BRIDGE = HOLDINGS.plus(
    Column("opening", MONEY, "Opening value", "The fair value on the opening date."),
    Column("purchases", MONEY, "Purchases", "The cost of what was bought in the period, without fees."),
    Column("sales", MONEY, "Sales", "The proceeds of what was sold, as a negative amount."),
    Column("received", MONEY, "Cash received", "The coupons and principal received, as a negative amount."),
    Column("carry", MONEY, "Carry", "What the passing of time earned, on the opening curve and spread."),
    Column("curve", MONEY, "Curve", "What the change of curve then added."),
    Column("spread", MONEY, "Spread", "The rest of the change, which the spread made."),
    Column("exchange", MONEY, "Exchange differences", "What the change in exchange rates did to the opening value."),
    Column("exchange_in_profit", MONEY, "", "Its part on FVTPL lots, and on the amortised cost of the others."),
    Column("exchange_in_oci", MONEY, "", "Its part on the rest of the value of FVOCI lots."),
    Column("closing", MONEY, "Closing value", "The fair value on the valuation date."),
    Column("unit", TEXT, "Amounts in", "The currency of the row's amounts."),
    # IFRS 13.93
    Column("from_level", NUMBER, "From level", "The level on the opening date."),
    Column("to_level", NUMBER, "To level", "The level on the valuation date."),
    Column("opening_value", MONEY, "Value at the opening", "The fair value on the opening date."),
    Column("transfers_in", MONEY, "Transfers in", "The opening value of the lots that entered Level 3."),
    Column("transfers_out", MONEY, "Transfers out", "That of the lots that left it, as a negative amount."),
    Column("gains", MONEY, "Gains and losses", "The period's gains less its losses."),
    Column("unrealised_gain", MONEY, "Unrealised gain", "The part of the gains on lots that are still held."),
    Column("in_profit_or_loss", MONEY, "In profit or loss", "The part of the gains in profit or loss."),
    Column("in_oci", MONEY, "In OCI", "The part of the gains in other comprehensive income."),
    Column("not_recognised", MONEY, "Not recognised", "Always 0, since lots at amortised cost are left out."),
)
ACCOUNTS = HOLDINGS.plus(
    Column("classification", TEXT, "Class", "AC, FVOCI or FVTPL."),
    Column("purchase_date", DATE, "Bought on", "The day on which the purchase settled."),
    Column("purchase_price", PRICE, "", "The clean price that was paid."),
    Column("cost", MONEY, "Cost", "What was paid, with accrued interest, and with fees unless the lot is FVTPL."),
    Column("effective_rate", RATE, "Effective rate", "The yearly rate that equates the lot's cost to its payments."),
    Column("amortised_cost", MONEY, "Amortised cost", "The payments still due, discounted at the effective rate."),
    Column("carrying_amount", MONEY, "Carrying amount", "For AC, amortised cost less the allowance; else fair value."),
    Column(
        "interest_income", MONEY, "Interest income", "Interest at the effective rate; in default, on the net amount."
    ),
    Column("unrealised_gain", MONEY, "Unrealised gain", "Fair value less amortised cost."),
    Column("loss_allowance", MONEY, "Loss allowance", "The allowance for credit losses: yours, or else ours."),
    Column("fvoci_reserve", MONEY, "FVOCI reserve", "For FVOCI, the unrealised gain plus the allowance."),
    Column(
        "realised_gain",
        MONEY,
        "Realised gain",
        "A sale's gain over the net amortised cost; at FVTPL, since the opening.",
    ),
    # A lot's payments
    Column("rate_date", DATE, "", "The day on which the effective rate was set."),
    Column("due_amount", MONEY, "", "The payment, if it is still due on the valuation date."),
    Column("cost_value", MONEY, "", "The payment, discounted to the rate's date."),
    Column("base_value", MONEY, "", "The lot's amortised cost on the rate's date."),
)
