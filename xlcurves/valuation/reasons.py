"""Why a bond has no price, or one that no curve gave it."""

import numpy as np

from xlcurves.arrays import Bools, Objects, mapped
from xlcurves.messages import code_of
from xlcurves.messages.bonds import Payments
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.valuation import HoldingWarnings, Unvalued
from xlcurves.remarks import all_remarks, first_remark, has_remark, only_for, remark
from xlcurves.valuation.appraisal import Appraisal


def why_unvalued(appraisal: Appraisal, rows: Bools) -> Objects:
    """Say why these holdings have no value, and what would give them one."""
    book = appraisal.book
    is_sound = ~has_remark(book.doubts.problem)
    cause = first_remark(appraisal.evidence.choice.no_curve, remark(rows, Unvalued.HOLDING_HAS_NO_PRICE))
    place = {"sheet": book.sheet, "row": book.row, "isin": book.names.isin}
    problem = first_remark(book.doubts.problem, remark(rows & is_sound, Unvalued.ABOUT_A_HOLDING, **place, cause=cause))
    advice = first_remark(
        remark(rows & (mapped(code_of, problem) == Payments.INDEXED_BOND.code), KindRemarks.GIVE_BASE_INDEX),
        remark(rows & book.doubts.own_price_serves, KindRemarks.GIVE_TERMS_OR_PRICE),
    )
    unvalued = all_remarks(remark(rows, Unvalued.HOLDING_NOT_VALUED, cause=problem), advice)
    return first_remark(only_for(rows & is_sound, of_default(appraisal)), unvalued)


def of_default(appraisal: Appraisal) -> Objects:
    """Say how each bond in default was valued."""
    in_default, source = appraisal.evidence.credit.in_default, appraisal.prices.source
    return first_remark(
        remark(in_default & (source == ""), HoldingWarnings.DEFAULT_UNPRICED),
        remark(in_default & (source == "recovery"), HoldingWarnings.DEFAULT_AT_RECOVERY),
        remark(
            in_default,
            HoldingWarnings.DEFAULT_AT_OWN_PRICE,
            count=np.fmin(appraisal.evidence.latest.age, appraisal.evidence.official.age),
        ),
    )
