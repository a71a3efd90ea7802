"""Each of the client's figures against ours. A check takes out what it finds, so that no other finds it again."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, first_known, only_where
from xlcurves.audit.client import causes
from xlcurves.audit.client.causes import Mistake, likeliest, unless_in_default
from xlcurves.audit.client.lines import Figures, Lines, OurWork
from xlcurves.audit.client.misstatement import (
    DISCLOSURE,
    FACTUAL,
    JUDGEMENTAL,
    NO_EFFECT,
    PROFIT,
    Misstatements,
    carried,
    effect_of_value,
    misstated,
)
from xlcurves.audit.client.price_causes import causes_of_prices
from xlcurves.audit.client.readings import Client
from xlcurves.audit.client.scale import TENS, scales_of
from xlcurves.messages.book.client import Causes, ClientFindings, Misstated
from xlcurves.remarks import all_remarks, first_remark, remark


@dataclass
class Checks:
    client: Client
    lines: Lines
    work: OurWork
    is_in_money: bool
    book: Figures = field(init=False)  # the client's, less the errors that have been found
    rate: Floats = field(init=False)
    counts: Bools = field(init=False)  # it is held, and is no other line again
    lean: Floats = field(init=False)  # its clean value less ours, where the price was tested

    def run(self) -> Misstatements:
        client, lines = self.client, self.lines
        accrued = first_known(client.figures.accrued, lines.ours.accrued * lines.overstated)
        at_price = client.price * lines.money * lines.overstated + accrued
        self.book = replace(client.figures, value=first_known(client.figures.value, at_price))
        self.rate, self.counts = client.rate, lines.is_held
        checks = (
            self._existence,
            self._scale,
            self._prices,
            self._accounts,
            self._allowances,
            self._levels,
            self._rates,
        )
        return Misstatements.joined([found for check in checks for found in check()])

    def _is_off(self, theirs: Floats, ours: Floats) -> Bools:
        return np.abs(theirs - ours) > self.client.slack + 1e-12 * np.abs(ours)

    def _existence(self) -> Iterator[Misstatements]:
        if not self.is_in_money:
            return
        lines, book, lots = self.lines, self.book, self.work.book.lots.take(self.lines.lot)
        _, amount, effect = carried(lines, book.value, book.amortised_cost)
        whole = {"book": amount, "ours": 0 * amount, "effect": effect}
        is_gone = ~lines.is_held & self._is_off(amount, 0 * amount)
        words = remark(is_gone, Misstated.STILL_CARRIED, why=lines.absent)
        yield misstated(lines, is_gone, ClientFindings.NOT_HELD, "holding", words=words, **whole)  # type: ignore[arg-type]

        alike = [self.work.book.names.key[lines.lot], lots.name, lots.purchase_price, lines.classification, lines.money]
        first = pd.Series(np.arange(len(lines))).groupby([*alike, amount], dropna=False).transform("min").to_numpy()
        is_again = lines.is_held & (first != np.arange(len(lines))) & (np.abs(amount) > 0) & (lines.isin != "")
        words = remark(is_again, Misstated.SAME_AS_ROW, row=lines.row, first=lines.row[first])
        yield misstated(lines, is_again, ClientFindings.LISTED_TWICE, "holding", words=words, **whole)  # type: ignore[arg-type]

        self.counts = lines.is_held & ~is_again
        income = only_where(~is_gone & ~is_again, book.income)  # a lot that was sold has earned some
        self.book = replace(book.changed(lambda own: only_where(self.counts, own)), income=income)

    def _scale(self) -> Iterator[Misstatements]:
        lines, book = self.lines, self.book
        scales = scales_of(self.client, book, lines, self.work)
        self.book, factor = scales.restored, scales.factor
        is_rate = scales.item == "exchange_rate"
        closing = self.work.rates.of(self.work.book.names.currency[lines.lot])
        self.rate = np.where(is_rate, factor * closing, self.rate)

        moved_cost = only_where(self._is_off(book.amortised_cost, self.book.amortised_cost), book.amortised_cost)
        at_cost, theirs, effect = carried(lines, book.value, moved_cost)
        ours = np.where(at_cost, self.book.amortised_cost, self.book.value)
        is_face, is_value = scales.item == "face", scales.item == "value"
        face = 100 * lines.money / lines.worth[lines.lot] / lines.overstated
        words = first_remark(
            remark(is_face, Misstated.FIGURES_ON_OTHER_FACE, book=factor * face, ours=face),
            remark(is_value, Misstated.FIGURES_OUT_OF_SCALE, book=theirs, times=factor),
        )
        found = {"book": theirs, "ours": ours, "effect": effect, "words": words, "cause": scales.cause}
        yield misstated(lines, is_face, ClientFindings.WRONG_FACE, "face", **found)
        yield misstated(lines, is_value, ClientFindings.WRONG_VALUE, "value", **found)

    def _prices(self) -> Iterator[Misstatements]:
        """Check that the value follows from the client's own price, and then that price."""
        lines, value, client = self.lines, self.book.value, self.client
        slack, effect = client.slack + client.price_slack * np.abs(lines.money), effect_of_value(lines.classification)
        at_price = client.price * lines.money

        def is_beyond(clean_value: Floats) -> Bools:
            return np.abs(lines.beyond_range(clean_value)) > slack

        # A value need not include the wrong interest that stands beside it.
        clean, on_ours = value - first_known(self.book.accrued, lines.ours.accrued), value - lines.ours.accrued
        fits_ours = np.where(
            np.isnan(at_price),
            is_beyond(clean) & ~is_beyond(on_ours),
            np.abs(on_ours - at_price) < np.abs(clean - at_price),
        )
        clean = np.where(fits_ours, on_ours, clean)
        accrued, is_apart = value - clean, np.abs(clean - at_price) > slack
        is_unused = is_apart & is_beyond(at_price) & ~is_beyond(clean)
        is_wrong, tied = is_apart & ~is_unused, at_price + accrued
        mistakes = [Mistake(tied + accrued, Causes.CAUSE_DIRTY_PRICE), Mistake(at_price, Causes.CAUSE_NO_ACCRUED)]
        mistakes.append(Mistake(lines.ours.amortised_cost, Causes.CAUSE_AT_AMORTISED_COST))
        yield misstated(
            lines,
            is_wrong,
            ClientFindings.WRONG_VALUE,
            "value",
            book=value,
            ours=tied,
            effect=effect,
            words=remark(is_wrong, Misstated.VALUE_DOES_NOT_TIE, book=value, ours=tied),
            cause=likeliest(is_wrong, value, tied, mistakes, client.slack),
        )

        clean = np.where(is_apart, at_price, clean)
        is_off, end = is_beyond(clean), clean - lines.beyond_range(clean)
        is_slip = np.zeros(len(lines), dtype=bool)
        for factor in TENS:
            slipped = is_off & (np.abs(lines.beyond_range(clean / factor)) < 0.25 * np.abs(clean / factor))
            slipped &= ~self.work.book.in_default[lines.lot]
            is_slip, end = is_slip | slipped, np.where(slipped, clean / factor, end)
        self.lean = only_where(self.counts & ~is_unused, np.where(is_slip, end, clean) - lines.clean_value)
        self.lean[np.abs(self.lean) <= slack] = 0
        theirs, ours = clean / lines.money, lines.clean_value / lines.money
        low, high = np.sort([lines.low / lines.money, lines.high / lines.money], axis=0)
        words = first_remark(
            remark(is_off & lines.is_quoted, Misstated.PRICE_NOT_THE_QUOTE, book=theirs, ours=ours),
            remark(is_off & (low == high), Misstated.PRICE_NOT_OURS, book=theirs, ours=ours),
            remark(is_off, Misstated.PRICE_OUT_OF_RANGE, book=theirs, low=low, high=high),
        )
        is_listed = is_off & ~is_slip & (np.abs(clean - end) >= self.work.trivial(lines.currency))
        yield misstated(
            lines,
            is_off,
            ClientFindings.WRONG_PRICE,
            "price",
            book=clean + accrued,
            ours=end + accrued,
            effect=np.where(is_unused, NO_EFFECT, effect),
            kind=np.where(lines.is_quoted | is_slip, FACTUAL, JUDGEMENTAL),
            words=all_remarks(words, remark(is_unused, Misstated.PRICE_NOT_IN_VALUE)),
            cause=first_remark(
                remark(is_slip, Causes.CAUSE_DECIMAL_POINT), causes_of_prices(is_listed, theirs, lines, self.work)
            ),
        )

    def _accounts(self) -> Iterator[Misstatements]:
        """Wrong accrued interest may be in the amortised cost too, and either may be in the income."""
        lines, book, ours, work, slack = self.lines, self.book, self.lines.ours, self.work, self.client.slack
        is_at_profit, is_off = lines.classification == "FVTPL", self._is_off(book.accrued, ours.accrued)
        cause = likeliest(is_off, book.accrued, ours.accrued, causes.of_accrued(lines, work, slack), slack)
        yield misstated(
            lines,
            is_off,
            ClientFindings.WRONG_ACCRUED,
            "accrued",
            book=book.accrued,
            ours=ours.accrued,
            effect=PROFIT,
            words=remark(is_off, Misstated.ACCRUED_DIFFERS, book=book.accrued, ours=ours.accrued),
            cause=unless_in_default(cause, is_off & (book.accrued > 0), lines, work),
        )

        in_accrued = np.where(is_off, book.accrued - ours.accrued, 0)
        cost = _without(in_accrued, book.amortised_cost, ours.amortised_cost)
        income, our_income = _without(in_accrued, book.income, ours.income), ours.income
        by_coupon = np.full(len(lines), np.nan)
        if (~np.isnan(income) & ~(np.abs(income - our_income) <= slack)).any():
            by_coupon = causes.coupon_income(lines, work)
            our_income = np.where(_go_by_coupon(is_at_profit, income, our_income, by_coupon), by_coupon, our_income)
        is_off = self._is_off(cost, ours.amortised_cost) & ~is_at_profit
        share = (income - our_income) / (cost - ours.amortised_cost)
        is_shared = is_off & self._is_off(income, our_income) & (share > 0) & (share < 1.02)
        cause = likeliest(is_off, cost, ours.amortised_cost, causes.of_amortised_cost(lines, work), slack)
        yield misstated(
            lines,
            is_off,
            ClientFindings.WRONG_AMORTISED_COST,
            "amortised_cost",
            book=cost,
            ours=ours.amortised_cost,
            effect=PROFIT,
            words=all_remarks(
                remark(is_off, Misstated.AMORTISED_COST_DIFFERS, book=cost, ours=ours.amortised_cost),
                remark(is_shared, Misstated.INCOME_SHARES_IT, amount=income - our_income),
            ),
            cause=unless_in_default(cause, is_off & (cause == ""), lines, work),
        )

        is_off = self._is_off(income, our_income) & ~is_shared
        mistakes = [*causes.slips(our_income), Mistake(by_coupon, Causes.CAUSE_COUPON_AS_INCOME)]
        cause = likeliest(is_off, income, our_income, mistakes, slack)
        yield misstated(
            lines,
            is_off,
            ClientFindings.WRONG_INCOME,
            "income",
            book=income,
            ours=our_income,
            effect=np.where(is_at_profit, DISCLOSURE, PROFIT),
            words=remark(is_off, Misstated.INCOME_DIFFERS, book=income, ours=our_income),
            cause=unless_in_default(cause, is_off & (income > our_income), lines, work),
        )

    def _allowances(self) -> Iterator[Misstatements]:
        lines, theirs, ours = self.lines, self.book.allowance, self.lines.ours.allowance
        is_off = self._is_off(theirs, ours)
        is_listed = is_off & (np.abs(theirs - ours) >= self.work.trivial(lines.currency))
        cause = likeliest(is_listed, theirs, ours, causes.of_allowance(lines, self.work), self.client.slack)
        yield misstated(
            lines,
            is_off,
            ClientFindings.WRONG_ALLOWANCE,
            "allowance",
            book=theirs,
            ours=ours,
            amount=ours - theirs,
            effect=PROFIT,
            kind=JUDGEMENTAL,
            words=remark(is_off, Misstated.ALLOWANCE_DIFFERS, book=theirs, ours=ours),
            cause=unless_in_default(cause, is_off & (theirs < ours / 2), lines, self.work),
        )

    def _levels(self) -> Iterator[Misstatements]:
        """The whole value is in another level. It is too high where the client's level is the better one."""
        lines, theirs = self.lines, self.client.level
        is_off = self.counts & (np.abs(theirs - lines.level) > 0)
        reasons = self.work.appraisal.levels.reason[lines.lot]
        yield misstated(
            lines,
            is_off,
            ClientFindings.WRONG_LEVEL,
            "level",
            book=theirs,
            ours=lines.level,
            amount=np.sign(lines.level - theirs) * np.abs(first_known(self.book.value, lines.ours.value)),
            effect=DISCLOSURE,
            kind=JUDGEMENTAL,
            words=all_remarks(
                remark(is_off, Misstated.LEVEL_DIFFERS, book=theirs, ours=lines.level), np.where(is_off, reasons, "")
            ),
        )

    def _rates(self) -> Iterator[Misstatements]:
        """Convert what the client carries at its rate and at the closing one. The difference is profit (IAS 21.28)."""
        lines, client, rate = self.lines, self.client, self.rate
        currency = self.work.book.names.currency[lines.lot]
        closing = self.work.rates.of(currency)
        own = carried(lines, self.book.value, self.book.amortised_cost)[1]
        own = own / np.where(client.is_converted, first_known(client.rate, closing), 1)
        is_off = np.abs(own * (rate - closing)) > client.slack * (1 + closing * ~client.is_converted)
        yield misstated(
            replace(lines, currency=np.full(len(lines), self.work.rates.reporting, dtype=object)),
            is_off,
            ClientFindings.WRONG_EXCHANGE_RATE,
            "exchange_rate",
            book=own * rate,
            ours=own * closing,
            effect=PROFIT,
            words=remark(is_off, Misstated.RATE_DIFFERS, currency=currency, book=rate, ours=closing),
            cause=likeliest(is_off, rate, closing, causes.of_exchange_rate(rate, currency, self.work), 0),
        )


def _go_by_coupon(is_at_profit: Bools, theirs: Floats, effective: Floats, by_coupon: Floats) -> Bools:
    """At FVTPL, IFRS 9 lets the holder part interest from the gain. Follow what the line does, or what most do."""
    fits_coupon = is_at_profit & (np.abs(theirs - by_coupon) < 0.1 * np.abs(theirs - effective))
    fits_rate = is_at_profit & (np.abs(theirs - effective) < 0.1 * np.abs(theirs - by_coupon))
    by_default = np.isnan(effective) | (fits_coupon.sum() > fits_rate.sum())
    return np.asarray(fits_coupon | (is_at_profit & ~fits_rate & by_default))


def _without(error: Floats, theirs: Floats, ours: Floats) -> Floats:
    """Take an error that has been found out of another figure, if that figure seems to have it."""
    return np.where(np.abs(theirs - error - ours) < np.abs(theirs - ours), theirs - error, theirs)
