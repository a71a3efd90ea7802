"""Messages about the terms of a new bond."""

from xlcurves.messages.message import Catalogue


class IssueTerms(Catalogue):
    GRACE_OUT_OF_RANGE = "grace must be from 0 years to less than the tenor, {tenor:g}."
    REPAYMENT_OFF_DATE = "The schedule repays after {years:g} years, but the bond makes no payment then."
    SHARES_DO_NOT_ADD_UP = "The schedule's shares add up to {total:g}. They must add up to 100%, and none be negative."
    NOTHING_AT_MATURITY = "The schedule repays nothing at the tenor, {tenor:g} years. Shorten the tenor."
    SCHEDULE_NEEDS_TWO_COLUMNS = "A custom repayment needs a schedule of two columns: years, and the share repaid."
    UNKNOWN_SCHEDULE_OUTPUT = "output is {cell}, but it must be payments, years or life."
