"""The tables of a valuation."""

from xlcurves.audit.clearing import CLEARED
from xlcurves.columns.accounts import (
    ALLOWANCE,
    ALLOWANCE_STEPS,
    BALANCES,
    CORRECTIONS,
    GAINS,
    IMPAIRMENT,
    JOURNAL,
    RESULT,
)
from xlcurves.columns.audit import BIAS, COVERAGE, EXCEPTIONS, MISSTATEMENT_TOTALS, MISSTATEMENTS
from xlcurves.columns.common import ALL, NOTES
from xlcurves.columns.valuation import (
    ACCOUNTS,
    BRIDGE,
    DIAGNOSTICS,
    HOLDINGS,
    KEY_RATES,
    LEVEL_3_INPUTS,
    OPTIONS,
    PAYMENTS,
    PRICE_WORKINGS,
    SHIFTS,
    WEIGHTS,
)
from xlcurves.jobs.result import Output, Result
from xlcurves.messages import Text, joined
from xlcurves.messages.book.client import Answering, Schedule
from xlcurves.messages.valuation import Valuations

_SHIFTS, _KEY_RATES = " ".join(SHIFTS), " ".join(KEY_RATES)


class Valuation(Result):
    """Prices are per 100 outstanding. Values are money in the holding's own currency, and include accrued interest."""

    values = Output(
        "Each holding's price, fair value, range, difference from the book, and level; or why it has none.",
        HOLDINGS.pick(
            "isin clean_price accrued dirty_price fair_value level message currency rating issuer face "
            "outstanding_face clean_value tenor effective_yield nominal_yield curve curve_as_of spread_bp "
            "spread_source low_price high_price low_value high_value range_basis book_price difference_price "
            "difference_value outside_tolerance suggested_level level_reason extrapolated floored borrowed "
            "quoted_value row source model_price last_price last_trade tolerance maturity discount_margin "
            "index_ratio code level_code estimate_price estimate_yield government_spread_bp lot valuation_date"
        ),
    )
    levels = Output(
        "Totals by currency and IFRS 13 level.",
        HOLDINGS.pick(
            "currency level holdings missing fair_value low_value high_value difference_value quoted_value message code"
        ),
    )
    level3 = Output(
        "The range and weighted average of the Level 3 inputs, and their sensitivity in money.",
        LEVEL_3_INPUTS.pick(
            "currency input holdings fair_value low high weighted_average shift_bp rise_value fall_value"
        ),
    )
    evidence = Output(
        "What each suggested level rests on.",
        HOLDINGS.pick(
            "isin level suggested_level level_reason tenor own_trades own_days last_trade last_trade_age last_price "
            "near_trades near_bonds curve curve_age extrapolated floored borrowed row source issuer maturity "
            "level_code"
        ),
    )
    comparables = Output(
        "Each holding's latest own trades, and the recent trades nearest its tenor, with why each was chosen.",
        HOLDINGS.pick(
            "row isin relation traded_isin issuer trade_date tenor clean_price effective_yield volume age_days "
            "trade_row maturity rating message code"
        ),
    )
    risk = Output(
        "Each holding's yield, spread, durations, DV01, key rates, and change in value under each shift.",
        HOLDINGS.pick(
            "isin currency rating outstanding_face clean_price fair_value effective_yield nominal_yield spread_bp "
            f"book_price book_spread_bp cheap_bp verdict tenor macaulay modified convexity dv01 {_SHIFTS} "
            f"{_KEY_RATES} spread_source message row source issuer maturity effective_duration spread_duration code"
        ),
    )
    totals = Output(
        "Value, risk and shifts by currency and rating.",
        HOLDINGS.pick(
            f"currency rating holdings missing fair_value difference_value effective_yield modified dv01 {_SHIFTS} "
            f"{_KEY_RATES} message code"
        ),
    )
    payments = Output(
        "Every payment, with its time, discount factor and present value.",
        PAYMENTS.pick("row isin currency curve date amount tenor zero spread discount present_value number working"),
    )
    curves = Output("The curves that were used.", HOLDINGS.pick("curve tenor zero? b0? b1? b2? b3? l1? l2?"))
    notes = Output("All that was assumed or guessed in reading the input.", NOTES)
    exceptions = Output(
        "What must be looked at, the largest amount of money first. A clean book has none.",
        EXCEPTIONS.pick("isin code message amount currency row issuer maturity status note"),
    )
    warnings = Output(
        "What the fit warned of, for each curve that was used.",
        HOLDINGS.pick("curve first_tenor last_tenor message code"),
    )
    bridge = Output(
        "Each lot's way from its opening value to its closing one. The first seven figures add up to it.",
        BRIDGE.pick(
            "currency isin opening purchases sales received carry curve spread closing issuer maturity message row code"
        ),
    )
    bridge_totals = Output(
        "The bridge by currency, and in the reporting currency with exchange differences apart.",
        BRIDGE.pick(
            "currency opening purchases sales received carry curve spread exchange closing unit lots missing "
            "message code exchange_in_profit exchange_in_oci"
        ),
    )
    accounts = Output(
        "IFRS 9 for each lot: effective rate, amortised cost, carrying amount, interest income, gains.",
        ACCOUNTS.pick(
            "isin classification effective_rate amortised_cost fair_value carrying_amount interest_income "
            "unrealised_gain currency loss_allowance fvoci_reserve realised_gain cost purchase_date issuer maturity "
            "message row code purchase_price lot face"
        ),
    )
    account_totals = Output(
        "The accounts by currency and classification.",
        ACCOUNTS.pick(
            "currency classification lots missing amortised_cost fair_value carrying_amount interest_income "
            "unrealised_gain loss_allowance fvoci_reserve realised_gain message code"
        ),
    )
    lot_payments = Output(
        "Each lot's payments, discounted at its effective rate.",
        ACCOUNTS.pick(
            "row isin rate_date valuation_date date amount due_amount effective_rate cost_value present_value "
            "base_value lot"
        ),
    )
    transfers = Output(
        "The lots whose IFRS 13 level differs from that of the opening date.",
        BRIDGE.pick("isin currency from_level to_level opening_value fair_value issuer level_reason row level_code"),
    )
    level3_movement = Output(
        "Level 3 from opening to closing, with its gains and where they are recognised.",
        BRIDGE.pick(
            "currency lots missing opening transfers_in transfers_out purchases sales received gains closing "
            "unrealised_gain in_profit_or_loss in_oci not_recognised message code"
        ),
    )
    reporting = Output(
        "Value, difference from the book and risk in the reporting currency, by currency and in all.",
        HOLDINGS.pick(
            "currency reporting_currency fx holdings missing fair_value difference_value dv01 rise_value fall_value "
            "message code"
        ),
    )
    gap = Output(
        "Value, duration and key rates of the assets, of the liabilities, and of the gap between them.",
        HOLDINGS.pick(f"currency side present_value duration dv01 {_KEY_RATES} message code"),
    )
    diagnostics = Output(
        "Each curve that was used: its recent trades, the holdings that rest on it, and its warnings.",
        DIAGNOSTICS.pick(
            "curve currency as_of trades bonds longest_tenor holdings resting extrapolated fair_value message code"
        ),
    )
    options = Output(
        "Bonds with calls or puts: the likelier end, each yield, the OAS, and prices at other volatilities.",
        OPTIONS.pick(
            "isin clean_price end end_date yield_to_maturity yield_to_call yield_to_put yield_to_worst oas_bp "
            "volatility_bp straight_price option_price no_volatility_price more_volatility_price effective_duration "
            "convexity currency row"
        ),
    )
    weights = Output(
        "What each estimate rests on: days of trades, quotes and the model's spread, each with its weight.", WEIGHTS
    )

    journal = Output(
        "The period's double entries by lot, month by month, in the reporting currency if there is one.",
        JOURNAL.pick("date isin currency account debit credit number entry lot classification bond_currency"),
    )
    postings = Output(
        "The journal, ready to post: one net line for each account and month.",
        JOURNAL.pick("date currency account number debit credit"),
    )
    result = Output(
        "The period's profit or loss and OCI, by classification. A gain is positive.",
        RESULT.pick(f"currency classification {' '.join(GAINS)} corrections lots missing message code"),
    )
    impairment = Output(
        "The stage and the loss allowance of each lot that is held at amortised cost or FVOCI, in its own currency.",
        IMPAIRMENT.pick(
            "isin stage reason pd lgd allowance currency classification amortised_cost rating purchase_rating "
            "our_stage our_allowance lot row code"
        ),
    )
    allowance_movement = Output(
        "The loss allowance of each stage, from opening to closing (IFRS 7.35H).",
        ALLOWANCE.pick(f"currency stage {' '.join(ALLOWANCE_STEPS)}"),
    )
    history = Output(
        "Value, result and risk at each month end from the opening date, after any that a signed opening holds.",
        RESULT.pick(
            "date currency fair_value carrying_amount loss_allowance interest_income profit oci effective_yield "
            "modified dv01 holdings missing message code"
        ),
    )
    balances = Output(
        "Each lot's balances on the valuation date. The next period opens from them.",
        BALANCES.pick(
            "date isin lot classification closed_on unit investment allowance payable oci cash currency fx face "
            "amortised_cost loss_allowance fair_value unsettled net_cash interest_earned stage paid_until "
            "first_recovery purchase_rating"
        ),
    )
    corrections = Output(
        "The lots whose signed opening would now come out differently, and what is booked for them in this period.",
        CORRECTIONS.pick(
            "isin lot classification currency signed_face face signed_value fair_value net_cash unit profit oci "
            "message code"
        ),
    )

    misstatements = Output(
        "Each of the client's figures that is wrong by more than a trivial amount, with its effect and likely cause.",
        MISSTATEMENTS,
    )
    misstatement_totals = Output(
        "The misstatements by effect, gross and net, against materiality.", MISSTATEMENT_TOTALS
    )
    bias = Output("Whether the client's prices lean to one side of ours.", BIAS)
    coverage = Output("How much of the book each check tested, by value, and what it did not.", COVERAGE)

    price_workings = Output(
        "Each price from its evidence: a day's price gives a spread, which is moved and weighed.", PRICE_WORKINGS
    )
    evidence_payments = Output(
        "The payments per 100 that each of those days' buyers saw, discounted on today's curve.",
        PAYMENTS.pick("step isin currency curve settlement_date date amount tenor zero spread discount present_value"),
    )

    def headline(self) -> str:
        values, levels, exceptions = (self._tables[name] for name in ("values", "levels", "exceptions"))
        valued, held = values["fair_value"].count(), int(levels["holdings"][levels["level"] == ALL].sum())
        done: Text = Valuations.HOLDINGS_VALUED(
            valued=valued, count=held, outside=values["outside_tolerance"].eq(True).sum()
        )
        if self.is_an_audit:
            found = Schedule.MISSTATEMENTS_FOUND(count=len(self._tables["misstatements"]))
            done = joined([Schedule.HOLDINGS_AUDITED(valued=valued, count=held), found])
        cleared = int((exceptions["status"] == CLEARED).sum())
        counts = {
            Valuations.SOME_NOT_VALUED: held - valued,
            Valuations.EXCEPTIONS_FOUND: len(exceptions) - cleared,
            Answering.SOME_ARE_CLEARED: cleared,
        }
        return str(joined([done, *(kind(count=count) for kind, count in counts.items() if count > 0)]))

    @property
    def is_an_audit(self) -> bool:
        """Whether the client's figures were given in money, and not only as prices."""
        return bool((self._tables["coverage"]["item"] != "price").any())
