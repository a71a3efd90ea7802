"""Why a schedule gives a buyer no yield."""

from enum import IntEnum

import numpy as np

from xlcurves.messages import Message
from xlcurves.messages.bonds import Payments


class Fault(IntEnum):
    NONE = 0
    NO_EVENTS = 1
    CUT_SHORT = 2
    MATURED = 3
    UNKNOWN_COUPON = 4
    MISSING_COUPONS = 5
    NO_ACCRUAL_START = 6  # the payments are known, so a given accrued or dirty price mends this one


def explanation(fault: Fault, settlement: np.datetime64, last: np.datetime64) -> Message:
    """Words that follow the bond's name. `last` is the date of its last payment."""
    return {
        Fault.NO_EVENTS: Payments.NO_EVENTS(),
        Fault.CUT_SHORT: Payments.SCHEDULE_CUT_SHORT(last=last),
        Fault.MATURED: Payments.MATURED(settlement=settlement, last=last),
        Fault.UNKNOWN_COUPON: Payments.UNKNOWN_COUPON(settlement=settlement),
        Fault.MISSING_COUPONS: Payments.MISSING_COUPONS(settlement=settlement),
        Fault.NO_ACCRUAL_START: Payments.NO_ACCRUAL_START(),
    }[fault]
