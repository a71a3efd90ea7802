"""Each of the client's figures against ours. A check takes out what it finds, so that no other finds it again."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, first_known, only_where
from xlcurves.audit.client import account_checks
from xlcurves.audit.client.causes import likeliest, of_exchange_rate
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.misstatement import (
    DISCLOSURE,
    JUDGEMENTAL,
    PROFIT,
    Misstatements,
    carried,
    effect_of_value,
    misstated,
)
from xlcurves.audit.client.price_checks import check_prices
from xlcurves.audit.client.readings import Client
from xlcurves.audit.client.scale import scales_of
from xlcurves.messages.book.client import ClientFindings, Misstated
from xlcurves.remarks import all_remarks, first_remark, only_for, remark


def check(client: Client, lines: Lines, work: OurWork, *, is_in_money: bool) -> tuple[Misstatements, Floats]:
    """Find the misstatements of every size; and give each clean value less ours, for the test of bias."""
    accrued = first_known(client.figures.accrued, lines.ours.accrued * lines.overstated)
    value = first_known(client.figures.value, client.price * lines.money * lines.overstated + accrued)
    client = replace(client, figures=replace(client.figures, value=value))
    of_existence, client = _existence(client, lines, work) if is_in_money else ([], client)
    of_scale, sound = _scale(client, lines, work)
    of_prices, lean = check_prices(sound, lines, work)
    found = [
        *of_existence,
        *of_scale,
        *of_prices,
        *account_checks.of_interest(sound, lines, work),
        account_checks.of_allowances(sound, lines, work),
        _levels(sound, lines, work),
        _rates(sound, client.rate, lines, work),
    ]
    return Misstatements.joined(found), lean


def _existence(client: Client, lines: Lines, work: OurWork) -> tuple[list[Misstatements], Client]:
    book, lots, every = client.figures, work.book.lots.take(lines.lot), np.arange(len(lines))
    _, amount, effect = carried(lines, book.value, book.amortised_cost)
    for figure, its_effect in ((book.value, effect_of_value(lines.classification)), (book.accrued, PROFIT)):
        is_cleared = ~lines.is_held & ~client.differs(amount, 0 * amount)
        amount, effect = np.where(is_cleared, figure, amount), np.where(is_cleared, its_effect, effect)
    is_carried = client.differs(amount, 0 * amount)
    alike = [work.book.names.key[lines.lot], lots.name, lots.purchase_price, lines.classification, lines.money]
    alike += book.columns().values()
    first = pd.Series(every).groupby(alike, dropna=False).transform("min").to_numpy()
    is_gone, is_again = is_carried & ~lines.is_held, is_carried & lines.is_held & (first != every) & (lines.isin != "")
    words = first_remark(
        remark(is_gone, Misstated.STILL_CARRIED, why=lines.absent),
        remark(is_again, Misstated.SAME_AS_ROW, row=lines.row, first=lines.row[first]),
    )
    found = [
        misstated(lines, rows, finding, "holding", book=amount, ours=0 * amount, effect=effect, words=words)
        for rows, finding in ((is_gone, ClientFindings.NOT_HELD), (is_again, ClientFindings.LISTED_TWICE))
    ]
    counts: Bools = lines.is_held & ~is_again
    income = only_where(~is_gone & ~is_again, book.income)  # a lot that was sold has earned some
    left = replace(book.changed(lambda own: only_where(counts, own)), income=income)
    return found, replace(client, figures=left, level=only_where(counts, client.level))


def _scale(client: Client, lines: Lines, work: OurWork) -> tuple[list[Misstatements], Client]:
    book, scales = client.figures, scales_of(client, lines, work)
    sound, factor = scales.restored, scales.factor
    moved_cost = only_where(client.differs(book.amortised_cost, sound.amortised_cost), book.amortised_cost)
    at_cost, theirs, effect = carried(lines, book.value, moved_cost)
    face = 100 * lines.money / lines.worth[lines.lot] / lines.overstated
    words = first_remark(
        remark(scales.item == "face", Misstated.FIGURES_ON_OTHER_FACE, book=factor * face, ours=face),
        remark(
            scales.item == "value", Misstated.FIGURES_OUT_OF_SCALE, book=theirs - client.added_to_value, times=factor
        ),
    )
    ours = np.where(at_cost, sound.amortised_cost, sound.value)
    about: dict[str, Any] = {"book": theirs, "ours": ours, "effect": effect, "words": words, "cause": scales.cause}
    found = [
        misstated(lines, scales.item == item, finding, item, **about)
        for item, finding in (("face", ClientFindings.WRONG_FACE), ("value", ClientFindings.WRONG_VALUE))
    ]
    closing = work.rates.of(work.book.names.currency[lines.lot])
    rate = np.where(scales.item == "exchange_rate", factor * closing, client.rate)
    return found, replace(client, figures=sound, rate=rate)


def _levels(client: Client, lines: Lines, work: OurWork) -> Misstatements:
    """The whole value is in another level. It is too high where the client's level is the better one."""
    is_off = np.abs(client.level - lines.level) > 0
    words = remark(is_off, Misstated.LEVEL_DIFFERS, book=client.level, ours=lines.level)
    return misstated(
        lines,
        is_off,
        ClientFindings.WRONG_LEVEL,
        "level",
        book=client.level,
        ours=lines.level,
        amount=np.sign(lines.level - client.level) * np.abs(first_known(client.figures.value, lines.ours.value)),
        effect=DISCLOSURE,
        kind=JUDGEMENTAL,
        words=all_remarks(words, only_for(is_off, work.appraisal.levels.reason[lines.lot])),
    )


def _rates(client: Client, stated: Floats, lines: Lines, work: OurWork) -> Misstatements:
    """Convert what the client carries at its rate and at the closing one. The difference is profit (IAS 21.28).

    Figures in the reporting currency are at any `stated` rate, and otherwise have been put back to the closing one.
    """
    currency, rate = work.book.names.currency[lines.lot], client.rate
    closing = work.rates.of(currency)
    own = carried(lines, client.figures.value, client.figures.amortised_cost)[1]
    own = own / np.where(client.is_converted, first_known(stated, closing), 1)
    is_off = np.abs(own * (rate - closing)) > client.slack * (1 + closing * ~client.is_converted)
    return misstated(
        replace(lines, currency=np.full(len(lines), work.rates.reporting, dtype=object)),
        is_off,
        ClientFindings.WRONG_EXCHANGE_RATE,
        "exchange_rate",
        book=own * rate,
        ours=own * closing,
        effect=PROFIT,
        words=remark(is_off, Misstated.RATE_DIFFERS, currency=currency, book=rate, ours=closing),
        cause=likeliest(is_off, rate, closing, of_exchange_rate(rate, currency, work), 0),
    )
