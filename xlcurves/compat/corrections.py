"""Results that an earlier release got wrong, in the order that they were corrected. Only ever append to it.

A pack records how many of these its maker had, so that `verify` can name the later ones that bear on it.
"""

from collections.abc import Mapping
from typing import NamedTuple

from xlcurves.jobs.result import Result
from xlcurves.messages import Catalogue
from xlcurves.messages.bonds import Payments
from xlcurves.messages.book.month_end import LotNotes, MonthEnds
from xlcurves.messages.curves import GivenCurves
from xlcurves.messages.kinds import Corrected, KindRemarks, Kinds
from xlcurves.messages.trades import Trading
from xlcurves.messages.valuation import HoldingWarnings, RangeBasis, Unvalued, Valuations


class Correction(NamedTuple):
    description: Catalogue
    signs: tuple[Catalogue, ...]  # the kinds of message that a run gives where the correction acts
    setting: str = ""  # or a setting that it concerns, where that is given
    only_in: str = ""  # the release that was wrong, for a correction that was listed some time after it was made
    # By table, the columns that it restates from sound values, or "" for all. A sealed pack agrees without them.
    restates: Mapping[str, str] = {}

    def bears_on(self, result: Result) -> bool:
        if self.setting in result.settings.given:
            return True
        return not result._codes().isdisjoint(sign.code for sign in self.signs)


def corrected_since(count: int, release: str, result: Result) -> list[Correction]:
    """List the corrections that bear on a result, and that a release with only the first `count` lacked."""
    return [each for each in CORRECTIONS[count:] if each.only_in in ("", release) and each.bears_on(result)]


CORRECTIONS: list[Correction] = [
    Correction(Corrected.CORRECTED_REDEMPTION, (Kinds.REDEMPTION_INFERRED,)),
    Correction(Corrected.CORRECTED_TERMS, (Kinds.FULLER_TERMS_USED,)),
    Correction(Corrected.CORRECTED_OPTIONS, (Kinds.OPTIONS_PRICED,)),
    Correction(
        Corrected.CORRECTED_UNFIXED,
        (Kinds.UNFIXED_TERMS_USED, Kinds.FLOATS_WITHOUT_MARGIN, KindRemarks.VALUED_AT_OWN_PRICE),
    ),
    Correction(
        Corrected.CORRECTED_INDEXED,
        (
            Kinds.REAL_CURVES_APART,
            Kinds.QUOTED_IN_MONEY,
            Kinds.NO_BASE_INDEX,
            Kinds.INDEX_VALUE_MISSING,
            KindRemarks.MONEY_IS_INDEXED,
        ),
    ),
    Correction(
        Corrected.CORRECTED_DESCRIBED,
        (
            Kinds.STEPS_NOT_GIVEN,
            Kinds.REPAYMENTS_NOT_GIVEN,
            Kinds.CONVERTIBLE_BOND,
            Kinds.PAYS_IN_KIND,
            Payments.PERPETUAL_BOND,
        ),
    ),
    Correction(Corrected.CORRECTED_ISSUER_WORDS, (Kinds.WORD_IS_THE_ISSUERS,)),
    Correction(Corrected.CORRECTED_DATE_SYSTEM, (), "date_system"),
    Correction(Corrected.CORRECTED_DATED_CURVES, (GivenCurves.CURVE_FOR_EACH_DATE,)),
    Correction(Corrected.CORRECTED_RATINGS, (Payments.NOT_LONG_TERM_RATINGS,), only_in="0.1.0"),
    Correction(
        Corrected.CORRECTED_FLOATERS,
        (
            KindRemarks.PROJECTED_ON_CURVE,
            KindRemarks.PROJECTED_ON_OWN_CURVE,
            KindRemarks.INDEX_HELD_FLAT,
            KindRemarks.INDEX_FOLLOWS_RATING,
        ),
    ),
    Correction(Corrected.CORRECTED_ENDS, (Kinds.OPTIONS_PRICED,)),
    Correction(Corrected.CORRECTED_OWN_PRICES, (KindRemarks.VALUED_AT_OWN_PRICE,)),
    Correction(Corrected.CORRECTED_UNKNOWN_COST, (LotNotes.LOTS_LEFT_OUT,)),
    Correction(Corrected.CORRECTED_INSTALMENTS, (HoldingWarnings.PAST_REPAYMENTS_UNLISTED,)),
    Correction(Corrected.CORRECTED_EX_DIVIDEND, (KindRemarks.MONEY_IS_INDEXED,)),
    Correction(Corrected.CORRECTED_HELD_OUT, (RangeBasis.RANGE_OF_HELD_OUT,)),
    Correction(Corrected.CORRECTED_PERIODS, (Kinds.PERIODS_IN_DAYS,)),
    Correction(Corrected.CORRECTED_NO_LEAP, (Kinds.LEAP_DAYS_LEFT_OUT,)),
    Correction(Corrected.CORRECTED_FEBRUARY, (Kinds.PAYS_ON_FEBRUARY_28,)),
    Correction(Corrected.CORRECTED_BRAZIL, (Kinds.ON_BUSINESS_DAYS, Kinds.BRAZILS_INDEX_RULE)),
    Correction(Corrected.CORRECTED_FORMULAS, (Kinds.FORMULAS_READ,)),
    Correction(Corrected.CORRECTED_SINKING, (Payments.REPAYMENTS_LISTED,)),
    Correction(Corrected.CORRECTED_CAPITALISED, (Kinds.INTEREST_CAPITALISED,)),
    Correction(Corrected.CORRECTED_BARE_YIELDS, (Trading.BARE_YIELDS_BY_SETTING,)),
    Correction(Corrected.CORRECTED_BUSINESS_CALLS, (Payments.BRAZILS_HOLIDAYS_USED,)),
    Correction(Corrected.CORRECTED_FLAT, (HoldingWarnings.DEFAULT_AT_OWN_PRICE,)),
    Correction(
        Corrected.CORRECTED_PAPER,
        (Unvalued.NO_GOVERNMENT_CURVE, Unvalued.NO_CURVE_OF_ITS_KIND, Valuations.PAPER_STANDS_APART),
    ),
    Correction(
        Corrected.CORRECTED_DEFAULTS,
        (
            *(LotNotes.INTEREST_ON_NET_AMOUNT, LotNotes.RATE_ON_RECOVERY, LotNotes.NO_RATE_WITHOUT_RECOVERY),
            *(LotNotes.DEFAULT_PAYS_NOTHING, LotNotes.ARREARS_WRITTEN_OFF),
            *(HoldingWarnings.DEFAULT_AT_RECOVERY, HoldingWarnings.DEFAULT_AT_OWN_PRICE),
        ),
        restates={"lot_payments": ""},
    ),
    Correction(
        Corrected.CORRECTED_DEFAULT_YIELDS,
        (Valuations.DEFAULTS_HAVE_NO_YIELD,),
        restates={"totals": "effective_yield", "level3": "low high weighted_average"},
    ),
    Correction(
        Corrected.CORRECTED_DATED_RATINGS,
        (HoldingWarnings.DATED_RATING_DIFFERS, LotNotes.RATING_MOVED_SPREAD, LotNotes.LOT_LACKS_OPENING),
    ),
    Correction(
        Corrected.CORRECTED_DOWNGRADES,
        (LotNotes.RATING_MOVED_SPREAD,),
        restates=dict.fromkeys(["bridge", "bridge_totals"], "curve spread"),
    ),
    Correction(
        Corrected.CORRECTED_GAINS,
        (LotNotes.GAIN_FROM_OPENING_VALUE, LotNotes.GAIN_OVER_NET_AMOUNT),
        restates=dict.fromkeys(["accounts", "account_totals"], "realised_gain"),
    ),
    Correction(
        Corrected.CORRECTED_DISCLOSURES,
        (MonthEnds.AC_IS_NOT_DISCLOSED,),
        restates={"transfers": "", "level3_movement": ""},
    ),
    Correction(Corrected.CORRECTED_UNDATED_TRADES, (Valuations.QUOTES_WITHOUT_DATES,)),
    Correction(Corrected.CORRECTED_RECOVERY_SHARES, (LotNotes.RECOVERY_AS_A_SHARE,)),
]
