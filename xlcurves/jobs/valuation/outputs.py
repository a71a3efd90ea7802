"""The tables of a valuation."""

from xlcurves.jobs.result import Output, Result
from xlcurves.messages import joined
from xlcurves.messages.valuation import Valuations
from xlcurves.valuation import totals


class Valuation(Result):
    """Prices are per 100 outstanding. Values are money in the holding's own currency, and include accrued interest."""

    values = Output("Each holding's price, fair value, range, difference from the book, and level; or why it has none.")
    levels = Output("Totals by currency and IFRS 13 level.")
    level3 = Output("The range and weighted average of the Level 3 inputs, and their sensitivity in money.")
    evidence = Output("What each suggested level rests on.")
    comparables = Output("Each holding's latest own trades, and the recent trades nearest its tenor.")
    risk = Output("Each holding's yield, spread, durations, DV01, key rates, and change in value under each shift.")
    totals = Output("Value, risk and shifts by currency and rating.")
    payments = Output("Every payment, with its time, discount factor and present value.")
    curves = Output("The curves that were used.")
    notes = Output("All that was assumed or guessed in reading the input.")
    exceptions = Output("What must be looked at, the largest amount of money first. A clean book has none.")
    warnings = Output("What the fit warned of, for each curve that was used.")
    bridge = Output("Each lot's way from its opening value to its closing one. The first seven figures add up to it.")
    bridge_totals = Output("The bridge by currency, and in the reporting currency with exchange differences apart.")
    accounts = Output("IFRS 9 for each lot: effective rate, amortised cost, carrying amount, interest income, gains.")
    account_totals = Output("The accounts by currency and classification.")
    lot_payments = Output("Each lot's payments, discounted at its effective rate.")
    transfers = Output("The lots whose IFRS 13 level differs from that of the opening date.")
    level3_movement = Output("Level 3 from opening to closing, with its gains and where they are recognised.")
    reporting = Output("Value, difference from the book and risk in the reporting currency, by currency and in all.")
    gap = Output("Value, duration and key rates of the assets, of the liabilities, and of the gap between them.")
    diagnostics = Output("Each curve that was used: its recent trades, the holdings that rest on it, and its warnings.")
    options = Output(
        "Bonds with calls or puts: the likelier end, each yield, the OAS, and prices at other volatilities."
    )

    def headline(self) -> str:
        values, levels = self._tables["values"], self._tables["levels"]
        valued, held = values["fair_value"].count(), int(levels["holdings"][levels["level"] == totals.ALL].sum())
        outside = values["outside_tolerance"].eq(True).sum()
        done = Valuations.HOLDINGS_VALUED(valued=valued, count=held, outside=outside)
        missing = Valuations.SOME_NOT_VALUED(count=held - valued) if valued < held else ""
        count = len(self._tables["exceptions"])
        return str(joined([done, missing, Valuations.EXCEPTIONS_FOUND(count=count) if count else ""]))
