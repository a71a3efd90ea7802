"""The settings of a valuation."""

from dataclasses import dataclass

from xlcurves.market.market import MEAN_REVERSION, MOST_VOLATILITY
from xlcurves.messages import Text
from xlcurves.messages.book.month_end import MonthEnds
from xlcurves.messages.valuation import Valuations
from xlcurves.settings import AsGiven, Choice, Flag, Number, setting


@dataclass(frozen=True)
class ValuationSettings:
    valuation_date: object = setting(None, AsGiven("a date"), "The day on which the holdings are valued.")
    price_tolerance: float = setting(
        1,
        Number(0),
        "A flat tolerance per 100, in place of tolerance_bp: it holds if you set it alone, or if that is 0.",
    )
    range_bp: float = setting(
        50, Number(0, 10_000), "The range is this shift either way, where nothing shows how widely bonds scatter."
    )
    shift_bp: float = setting(100, Number(0, 10_000), "The parallel rise in rates, and the Level 3 shift either way.")
    steepening_bp: float = setting(
        50, Number(-10_000, 10_000), "The steepening: zero rates rise evenly from nothing to this at steepening_years."
    )
    steepening_years: float = setting(10, Number(0.25, 50), "The tenor at which the steepening reaches steepening_bp.")
    key_rates: str = setting(
        "zero", Choice("zero", "par"), "Whether a key rate moves one zero rate, or one par yield with the others held."
    )
    spread_warning_bp: float = setting(
        1000, Number(0), "Warn of a spread typed in the holdings that is more than this."
    )
    price_source: str = setting(
        "best",
        Choice("best", "curve"),
        "best takes a quote, else the bond's own trade, else its issuer, else its rating. curve: only the last two.",
        before="curve",
    )
    own_trade_days: float = setting(
        5,
        Number(0.1),
        "However noisy the market, a bond's own trade keeps at least half its weight for this many days.",
    )
    distressed_price: float = setting(
        80, Number(0), "A defaulted bond's price must be under this to count, if it may be from before the default."
    )
    official_source: object = setting(
        None,
        AsGiven(Valuations.A_SOURCE()),
        "The source among the quotes whose price must be used where it has one. Ours then stands beside it.",
    )


class Amounts:
    """Money: one amount for every currency, or some as in "USD 1000; PYG 5000000"."""

    def parse(self, value: object) -> float | str:
        if " " not in str(value).strip():
            return Number(0).parse(value)
        return "; ".join(f"{name} {amount:.15g}".strip() for name, amount in sorted(self.by_currency(value).items()))

    def describe(self) -> Text:
        return Valuations.AMOUNTS_ALLOWED()

    @staticmethod
    def by_currency(value: object) -> dict[str, float]:
        """The amount with no name is for all other currencies."""
        parts = (part.strip().rpartition(" ") for part in str(value).split(";"))
        amounts = {name.strip().upper(): Number(0).parse(amount) for name, _, amount in parts}
        if any(character.isdigit() for name in amounts for character in name):  # as in 1 000
            raise ValueError(value)
        return amounts


class Rates:
    """Exchange rates, as in "USD 7300; EUR 8000"."""

    def parse(self, value: object) -> str:
        rates = Amounts.by_currency(value)
        if not all(rates) or not all(rates.values()):
            raise ValueError(value)
        return str(Amounts().parse(value))

    def describe(self) -> Text:
        return MonthEnds.RATES_ALLOWED()


@dataclass(frozen=True)
class MonthEndSettings:
    opening_date: object = setting(
        None, AsGiven(MonthEnds.AN_EARLIER_DATE()), "The last valuation date. The bridge and the income run from it."
    )
    reporting_currency: object = setting(
        None, AsGiven(MonthEnds.A_CURRENCY()), "Totals are also given in this currency, at the rates of fx."
    )
    fx: str | None = setting(
        None, Rates(), "What one unit of each currency is worth in the reporting one. fx.USD sets one rate."
    )
    opening_fx: str | None = setting(None, Rates(), "The same rates on the opening date. opening_fx.USD sets one.")
    client: object = setting(None, AsGiven(MonthEnds.A_NAME()), "Whose book it is, for the first page of the pack.")


@dataclass(frozen=True)
class AccountSettings:
    cost_method: str = setting(
        "fifo",
        Choice("fifo", "average", "lot"),
        "A sale closes the oldest lots first, all in proportion, or only the lot that it names.",
    )
    lgd: float = setting(0.6, Number(0, 1), "The loss given default, as a share of the gross carrying amount.")
    stage2_notches: int = setting(
        3, Number(1, whole=True), "A lot is in stage 2 if its rating has fallen this many notches since its purchase."
    )


@dataclass(frozen=True)
class ExceptionSettings:
    tolerance_bp: float = setting(
        25, Number(0), "A book price is outside the tolerance if its yield is further than this from ours.", before=0
    )
    min_tolerance: float = setting(0.1, Number(0), "However short the bond, tolerance_bp allows this much per 100.")
    materiality: float | str = setting(
        0,
        Amounts(),
        "Misstatements are summed against it. A smaller gap in price is no exception. materiality.USD is for USD.",
    )
    trivial_share: float = setting(
        0.05, Number(0, 1), "A misstatement under this share of materiality is clearly trivial, and is not listed."
    )
    spike_bp: float = setting(100, Number(0), "A zero rate is a spike if it is this far beyond both its neighbours.")
    spike_share: float = setting(0.3, Number(0), "A spike must also be beyond the nearer one by this share of it.")
    spike_ratio: float = setting(
        4,
        Number(1),
        "A coupon, or a curve's first or last rate, is a spike at this many times its neighbours, or as few.",
    )


@dataclass(frozen=True)
class LevelSettings:
    curve_age_days: int = setting(45, Number(0, whole=True), "A curve whose last trade is older than this is old.")
    evidence_days: int = setting(30, Number(0, whole=True), "Trades within this many days are recent.")
    active_days: int = setting(
        10, Number(1, whole=True), "Level 1: the bond itself has recent trades on at least this many days."
    )
    quote_age_days: int = setting(3, Number(0, whole=True), "Level 1: its last trade is at most this many days old.")
    near_years: float = setting(
        1, Number(0), "A trade of the same rating and currency is near if its remaining life is within this."
    )
    near_bonds: int = setting(
        2, Number(0, whole=True), "Level 2: the bond has a recent trade, or this many others have near ones."
    )
    given_spread_bp: float = setting(
        25, Number(0), "Level 3: a spread typed in the holdings is more than this, so it counts as unobservable."
    )
    floored_is_level_3: bool = setting(True, Flag(), "Whether a curve that a floor sets at that tenor means Level 3.")
    extrapolated_is_level_3: bool = setting(True, Flag(), "Whether a curve that is extrapolated there means Level 3.")
    borrowed_is_level_3: bool = setting(True, Flag(), "Whether a curve borrowed from other ratings means Level 3.")
    floored_bp: float = setting(25, Number(0), "A floor sets a curve wherever it lifts it by more than this.")
    warned_is_level_3: bool = setting(
        True, Flag(), "Whether a fit's warning about the curve at that tenor means Level 3.", before=False
    )


@dataclass(frozen=True)
class OptionSettings:
    volatility: float = setting(
        0, Number(0, MOST_VOLATILITY), "The short rate's volatility, for calls and puts: 0.01 is 100 bp a year."
    )
    mean_reversion: float = setting(MEAN_REVERSION, Number(0, 1), "Hull-White's speed of mean reversion, for a year.")
