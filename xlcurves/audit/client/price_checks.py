"""Whether the client's value follows from its own price, and whether that price lies in our range."""

import numpy as np

from xlcurves.arrays import Bools, Floats, first_known, only_where
from xlcurves.audit.client.causes import Mistake, likeliest
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.misstatement import (
    FACTUAL,
    JUDGEMENTAL,
    NO_EFFECT,
    Misstatements,
    effect_of_value,
    misstated,
)
from xlcurves.audit.client.price_causes import causes_of_prices
from xlcurves.audit.client.readings import Client
from xlcurves.audit.client.scale import TENS
from xlcurves.messages.book.client import Causes, ClientFindings, Misstated
from xlcurves.remarks import all_remarks, first_remark, remark

_NEAR = 0.25  # a price this near our range, once its decimal point is moved, had slipped


def check_prices(client: Client, lines: Lines, work: OurWork) -> tuple[list[Misstatements], Floats]:
    """The second result is each clean value less ours."""
    value, at_price = client.figures.value, client.price * lines.money
    slack = client.slack + client.price_slack * np.abs(lines.money)

    def is_beyond(clean_value: Floats) -> Bools:
        return np.abs(lines.beyond_range(clean_value)) > slack

    # A value need not include the wrong interest that stands beside it.
    clean, on_ours = value - first_known(client.figures.accrued, lines.ours.accrued), value - lines.ours.accrued
    is_nearer = np.abs(on_ours - at_price) < np.abs(clean - at_price)
    clean = np.where(np.where(np.isnan(at_price), is_beyond(clean) & ~is_beyond(on_ours), is_nearer), on_ours, clean)
    accrued, is_apart = value - clean, np.abs(clean - at_price) > slack
    is_unused = is_apart & is_beyond(at_price) & ~is_beyond(clean)
    clean = np.where(is_apart, at_price, clean)

    is_off, is_slip, sound = is_beyond(clean), np.zeros(len(lines), dtype=bool), clean
    for factor in TENS:
        has_slipped = np.abs(lines.beyond_range(clean / factor)) < _NEAR * np.abs(clean / factor)
        has_slipped &= is_off & ~work.book.in_default[lines.lot]
        is_slip, sound = is_slip | has_slipped, np.where(has_slipped, clean / factor, sound)
    end = np.where(is_slip, sound, clean - lines.beyond_range(clean))
    is_listed, price = is_off & ~is_slip & (np.abs(clean - end) >= work.trivial(lines.currency)), clean / lines.money
    of_prices = misstated(
        lines,
        is_off,
        ClientFindings.WRONG_PRICE,
        "price",
        book=clean + accrued - client.added_to_value,
        ours=end + accrued - client.added_to_value,
        effect=np.where(is_unused, NO_EFFECT, effect_of_value(lines.classification)),
        kind=np.where(lines.is_quoted | is_slip, FACTUAL, JUDGEMENTAL),
        words=all_remarks(_in_words(is_off, price, lines), remark(is_unused, Misstated.PRICE_NOT_IN_VALUE)),
        cause=first_remark(
            remark(is_slip, Causes.CAUSE_DECIMAL_POINT), causes_of_prices(is_listed, price, lines, work)
        ),
    )
    lean = only_where(~is_unused & ~np.isnan(lines.low), sound - lines.clean_value)
    return [_of_values(is_apart & ~is_unused, accrued, client, lines), of_prices], np.where(
        np.abs(lean) <= slack, 0, lean
    )


def _of_values(is_off: Bools, accrued: Floats, client: Client, lines: Lines) -> Misstatements:
    value, tied = client.figures.value, client.price * lines.money + accrued
    written, right = value - client.added_to_value, tied - client.added_to_value
    mistakes = [
        Mistake(tied + accrued, Causes.CAUSE_DIRTY_PRICE),
        Mistake(tied - accrued, Causes.CAUSE_NO_ACCRUED),
        Mistake(lines.ours.amortised_cost, Causes.CAUSE_AT_AMORTISED_COST),
    ]
    return misstated(
        lines,
        is_off,
        ClientFindings.WRONG_VALUE,
        "value",
        book=written,
        ours=right,
        effect=effect_of_value(lines.classification),
        words=remark(is_off, Misstated.VALUE_DOES_NOT_TIE, book=written, ours=right),
        cause=likeliest(is_off, value, tied, mistakes, client.slack),
    )


def _in_words(is_off: Bools, theirs: Floats, lines: Lines) -> np.ndarray:
    ours = lines.clean_value / lines.money
    low, high = np.sort([lines.low / lines.money, lines.high / lines.money], axis=0)
    return first_remark(
        remark(is_off & lines.is_quoted, Misstated.PRICE_NOT_THE_QUOTE, book=theirs, ours=ours),
        remark(is_off & np.isclose(low, high), Misstated.PRICE_NOT_OURS, book=theirs, ours=ours),
        remark(is_off, Misstated.PRICE_BEYOND_OUR_RANGE, book=theirs, low=low, high=high),
    )
