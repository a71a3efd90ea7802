"""The columns outside the jobs' tables: of other sheet functions, of ready workbooks, and of a pack's checks."""

from xlcurves.columns.declaring import Column, Columns
from xlcurves.columns.units import BP, COUNT, DATE, MONEY, NUMBER, PER_100, RATE, SHARE, TEXT, YEARS

_REPERFORMED = ("cost", "amortised_cost", "interest_income", "carrying_amount")

WORKBOOKS = Columns(
    # A new issue
    Column("coupon", RATE, "Coupon", "The coupon rate."),
    Column("change_bp", BP, "Change, bp", "The change in the coupon."),
    Column("first_year", MONEY, "First year's extra interest", "What that change costs in the first year."),
    Column("average_life", YEARS, "Average life", "The mean time to the repayments of principal."),
    Column("share", SHARE, "Share repaid", "The share of the principal that is repaid."),
    Column("year", COUNT, "Year", "The calendar year."),
    Column("interest", PER_100, "Interest", "The interest that is paid."),
    Column("amortization", PER_100, "Principal", "The principal that is repaid."),
    Column("payment", PER_100, "Payment", "The interest and the principal."),
    Column("outstanding", MONEY, "Still owed", "The principal that is still owed."),
    # One bond's amortised cost
    Column("event", TEXT, "Event", "What happens on the day."),
    Column("period_income", MONEY, "Income of the period", "The interest income since the report date before."),
    Column("report_dates", DATE, "Report dates", "The days on which accounts are drawn up."),
    # Curves and settings
    Column("model_zero", RATE, "Model's zero rate", "The zero rate of the fitted parameters, before any floor."),
    Column("value", NUMBER, "Value", "A setting's value."),
    # An audit pack's formulas
    Column("lower_tenor", YEARS, "", "The curve's tenor before the payment."),
    Column("upper_tenor", YEARS, "", "The curve's tenor after the payment."),
    Column("lower_zero", RATE, "", "The zero rate at the tenor before."),
    Column("upper_zero", RATE, "", "The zero rate at the tenor after."),
    Column("reperformed_value", MONEY, "", "The fair value, from plain formulas."),
    Column("start_date", DATE, "", "The start of the lot's period."),
    *(Column(f"reperformed_{name}", MONEY, "", "The same figure, from plain formulas.") for name in _REPERFORMED),
    *(Column(f"{name}_check", MONEY, "", "The formulas' figure less ours.") for name in _REPERFORMED),
)
