"""An issuer's workbook: the coupon for a new bond, what it will cost, and a page for the board."""

import math
import operator
from collections.abc import Mapping
from pathlib import Path

from xlcurves.columns.lookup import heading_of
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.fitting.ratings.pooled.spreads import PRIMARY
from xlcurves.messages import Text
from xlcurves.messages.pages.headings import Words
from xlcurves.messages.pages.issuer_workbook import Issuing
from xlcurves.messages.pages.workbooks import Ready, SharedSheets, Start
from xlcurves.reports.rating_plots import COLOURS
from xlcurves.templates.holdings import market
from xlcurves.templates.issue import NOTCHES, Issue, grade_of
from xlcurves.templates.parts import (
    MARKET_SHEETS,
    Fit,
    choice_of_curves,
    fitted_market,
    listing,
    notes_sheet,
    status_sheet,
    tag,
)
from xlcurves.templates.picking import (
    beside,
    distinct,
    equal,
    figure,
    in_column,
    in_decimals,
    is_number,
    or_else,
    remarks,
)
from xlcurves.templates.tables import answer, call, function_table, hidden_table, input_table, working
from xlcurves.templates.workbook import ReadyWorkbook, ready_workbook
from xlcurves.xlsx.charts import Plot, Series, sized_dots
from xlcurves.xlsx.formulas import Area, Formula, as_formula, either, fixed, lookup, native
from xlcurves.xlsx.live_scale import filling_its_frame
from xlcurves.xlsx.page import Page, Tile
from xlcurves.xlsx.styles import DATE, LOSS, MUTED, PALETTE, PERCENT, SCALED, WHOLE_MONEY

SHEETS = {
    "Start": Issuing.ISSUE_START(),
    "Issue": Issuing.ABOUT_ISSUE(),
    "Board": Issuing.ABOUT_BOARD(),
    "Grid": Issuing.ABOUT_GRID(),
    "Comparables": Issuing.ISSUE_COMPARABLES(),
    "Schedule": Issuing.ABOUT_SCHEDULE(),
    "Repayments": Issuing.ABOUT_REPAYMENTS(),
    "Status": SharedSheets.ABOUT_STATUS(),
    "Curves": Issuing.ISSUE_CURVES(),
    "Notes": SharedSheets.ABOUT_NOTES(),
    **MARKET_SHEETS,
    "Settings": SharedSheets.ABOUT_SETTINGS(),
}
STEPS = (Start.READ_NOTES_AND_STATUS(), Issuing.DESCRIBE_YOUR_BOND(), Issuing.HOLD_IT_AGAINST())
_CURVES = (
    "period currency rating tenor zero par low high floored extrapolated borrowed as_of par_frequency bond_range_bp "
    "issuer_range_bp message"
)
_COMPARABLES = "isin issuer rating trade_date tenor average_life clean_price nominal_yield effective_yield trades"
_FLAGS = {
    "extrapolated": (Issuing.EXTRAPOLATED_HELP, Issuing.BEWARE_EXTRAPOLATED),
    "floored": (Issuing.FLOORED_HELP, Issuing.BEWARE_FLOORED),
    "borrowed": (Issuing.BORROWED_HELP, Issuing.BEWARE_BORROWED),
}
_MOST_ISSUERS, _MOST_REPAYMENTS, _CURVE_POINTS = 1_000, 40, 16


def write(path: Path) -> None:
    with ready_workbook(path, SHEETS) as book:
        fit, events = fitted_market(book, market(), {"method": "pooled"})
        book.start(Ready.NEW_ISSUE_WORKBOOK(), ["Trades", "Events"], STEPS)
        page = book.front_page("Issue", [14, 16, 24, *[13] * 6], Ready.NEW_ISSUE_WORKBOOK())
        tiles_at = page.leave_room(4)
        showing = choice_of_curves(page, fit, status_sheet(book, fit), Issuing.CURVE_IN_USE())
        curves = listing(book, "Curves", fit("curves", showing), 120 * len(RATINGS), _CURVES, in_words=False)
        pricing = _Pricing(book, page, fit, showing, page.name("Curves", curves))
        with page.back_at(tiles_at):
            pricing.answers(page)
        issue = pricing.issue
        nearest = call("NEAREST_TRADES", pricing.life, fit("trades", showing), issue.grade, 15, events)
        _board(book, pricing, listing(book, "Comparables", nearest, 15, _COMPARABLES))
        _grid(book, pricing)
        headers, in_money = "date interest amortization payment outstanding", issue.payments(pricing.coupon, "payments")
        schedule = book.page("Schedule", [14, *[20] * 4], tall=True)
        schedule.freeze_at(function_table(schedule, in_money, 400, numbers=_in_money(headers)))
        notes_sheet(book, fit)


def _in_money(headers: str) -> dict[str, str]:
    return dict.fromkeys(headers.split()[1:], WHOLE_MONEY)


class _Pricing:
    """Fills the Issue page, and keeps the cells that the other pages show."""

    def __init__(self, book: ReadyWorkbook, page: Page, fit: Fit, showing: Area, curves: Area) -> None:
        self.showing = showing
        columns = ["issuer", "rating", "spread_bp", "low_bp", "high_bp"]
        self._issuers = hidden_table(page.book, fit("issuers", showing), _MOST_ISSUERS, columns)
        self._effects = hidden_table(page.book, fit("effects", showing), 100, ["effect", "name", "spread_bp"])
        self._terms(book, page, curves)
        self._coupon(page)
        self._cost(page)

    def _terms(self, book: ReadyWorkbook, page: Page, curves: Area) -> None:
        page.heading(Issuing.YOUR_BOND())
        self.issuer = page.input(Issuing.ASK_ISSUER(), None, Issuing.ASK_ISSUER_HELP(), number="@")
        page.offer(self.issuer, self._issuers.column("issuer"))
        self.rating = page.input(SharedSheets.ASK_RATING(), "A", Issuing.ASK_NOTCH_HELP())
        lacking = [equal(beside(curves, "rating", "rating", name.strip("+-")), "") for name in NOTCHES]
        offered = in_column(page.book, [either(lacks, "", name) for lacks, name in zip(lacking, NOTCHES, strict=True)])
        page.offer(self.rating, distinct(page.book, offered, len(NOTCHES)))
        self.is_new = equal(self.issuer, "")
        grade = either(self.is_new, grade_of(self.rating), beside(self._issuers, "rating", "issuer", self.issuer, "?"))

        blank = [None] * _MOST_REPAYMENTS
        own = book.page("Repayments", [16, 16, 70], tall=True)
        schedule = input_table(own, {"tenor": blank, "share": blank}, numbers={"tenor": "General", "share": "0.00%"})
        latest = native("MAX({0})", lambda rows: max(day for (day,) in rows if day), curves.column("as_of"))
        ways = ["bullet", "equal", "annuity", "custom"]
        self.issue = Issue(
            curves,
            working(page.book, grade),
            page.input(Issuing.ASK_TENOR(), 5, Issuing.IN_YEARS()),
            page.input(Issuing.ASK_FREQUENCY(), 4, Issuing.ASK_FREQUENCY_HELP(), choices=[1, 2, 3, 4, 6, 12]),
            page.input(Issuing.ASK_REPAYMENT(), "bullet", Issuing.ASK_REPAYMENT_HELP(), choices=ways),
            page.input(Issuing.ASK_GRACE(), 0, Issuing.ASK_GRACE_HELP()),
            schedule.part(slice(1, None)),
            page.input(Issuing.ASK_ISSUE_PRICE(), 100, SharedSheets.PER_100(), number="0.000"),
            page.input(heading_of("amount"), 1e10, Issuing.ASK_AMOUNT_HELP(), number=WHOLE_MONEY),
            page.input(Issuing.ASK_ISSUE_DATE(), latest, number=DATE),
        )
        self._fees = page.input(SharedSheets.ASK_FEES(), 0.75, Issuing.ISSUE_FEES_HELP(), number="0.000")
        self.concession = page.input(Issuing.ASK_CONCESSION(), 0, Issuing.ASK_CONCESSION_HELP())

    def spread_of(self, notch: Formula, otherwise: object = 0) -> Formula:
        return figure(self._effects, "spread_bp", otherwise, effect="notch", name=notch)

    def _of_issuer(self, column: str) -> Formula:
        return figure(self._issuers, column, 0, issuer=self.issuer)

    def _coupon(self, page: Page) -> None:
        issue = self.issue
        page.heading(Issuing.HOW_IT_IS_BUILT())
        par = call("PAR_YIELD", issue.tenor, issue.curves, issue.frequency, issue.grade)
        answer(page, heading_of("par"), par, Issuing.BULLET_PAR_HELP(), number=PERCENT)
        of_notch = either(
            is_number(self.spread_of(self.rating, "")), Issuing.SPREAD_OF_NOTCH(), Issuing.SPREAD_OF_NOTHING()
        )
        own = either(self.is_new, self.spread_of(self.rating), self._of_issuer("spread_bp"))
        why = either(self.is_new, of_notch, Issuing.SPREAD_OF_ISSUER())
        self.own = answer(page, Issuing.OWN_SPREAD_LABEL(), own, why, number="0.0")
        premium, fitted = (figure(self._effects, "spread_bp", blank, effect=PRIMARY) for blank in (0, ""))
        why = either(is_number(fitted), Issuing.PREMIUM_FITTED(), Issuing.PREMIUM_UNKNOWN())
        self.premium = answer(page, Issuing.PREMIUM_LABEL(), premium, why, number="0.0")
        parts = self.own, self.premium, self.concession
        coupon = answer(
            page, heading_of("coupon"), issue.coupon(in_decimals(*parts)), Issuing.COUPON_HELP(), number=PERCENT
        )
        self.coupon, self._why_none = (
            page.name("Coupon", coupon),
            Area.of(coupon.sheet, coupon.top, coupon.left + 1, [[""]]),
        )

        bond, new = (issue.at_tenor("SUMIFS({0},ROW)", float, f"{name}_range_bp") for name in ("bond", "issuer"))
        known = native("({0}-{1})/2", lambda high, low: (high - low) / 2, *map(self._of_issuer, ("high_bp", "low_bp")))
        spread = native("SQRT(SUMSQ({0},{1}))", math.hypot, bond, either(self.is_new, new, known))
        width = answer(page, Issuing.RANGE_LABEL(), spread, Issuing.RANGE_HELP(), number="0.0")
        self.low, self.high = (
            answer(page, label, issue.coupon(in_decimals(*parts, shift)), number=PERCENT)
            for label, shift in [
                (Issuing.LOW_COUPON(), native("(-{0})", operator.neg, width)),
                (Issuing.HIGH_COUPON(), width),
            ]
        )
        self._warnings: list[Formula] = []
        for flag, (help, warning) in _FLAGS.items():
            holds = issue.at_tenor("COUNTIFS({0},1,ROW)" + "+({4}>MAX({3}))" * (flag == "extrapolated"), bool, flag)
            flag_cell = answer(page, heading_of(flag), either(holds, Words.WORD_FOR_YES(), Words.WORD_FOR_NO()), help())
            self._warnings.append(either(equal(flag_cell, Words.WORD_FOR_YES()), warning(), ""))
        self._warnings.append(issue.at_tenor('IFERROR(INDEX({0},PLACE),"")', str, "message"))

    def _cost(self, page: Page) -> None:
        issue = self.issue
        page.heading(Issuing.THE_COST())
        life = issue.payments(self.coupon, "life")
        answer(page, heading_of("maturity"), lookup(life, "maturity"), number=DATE)
        self.life = answer(
            page, heading_of("average_life"), lookup(life, "average_life"), Issuing.IN_YEARS(), number="0.00"
        )
        net = native("{0}-{1}", operator.sub, issue.price, self._fees)
        proceeds = answer(page, Issuing.PROCEEDS_LABEL(), net, SharedSheets.PER_100(), number="0.000")
        per_100 = issue.payments(self.coupon, "payments", 100)
        events = hidden_table(page.book, per_100, 400, ["date", "interest", "amortization"])
        self._all_in, _ = (
            answer(page, label, call("CURVE_YTM", issue.date, proceeds, events, None, times), help, number=PERCENT)
            for label, times, help in [
                (Issuing.ALL_IN_COST(), issue.frequency, Issuing.ALL_IN_COST_HELP()),
                (Issuing.EFFECTIVE_COST(), 1, SharedSheets.ONCE_A_YEAR()),
            ]
        )

    def answers(self, page: Page) -> None:
        """The large figures, and under them what to be wary of, or why there are none."""
        between = as_formula(Issuing.FROM_LOW_TO_HIGH(low=fixed(self.low, 2, 100), high=fixed(self.high, 2, 100)))
        page.tiles(
            Tile(heading_of("coupon"), or_else(self.coupon), Issuing.COUPON_HELP(), "0.00%"),
            Tile(Issuing.RANGE_TILE(), or_else(between), Issuing.NINE_IN_TEN()),
            Tile(Issuing.ALL_IN_COST(), or_else(self._all_in), Issuing.WITH_THE_FEES(), "0.00%"),
            Tile(heading_of("average_life"), or_else(self.life), Issuing.YEARS_TILE(), "0.0"),
        )
        why_none = either(equal(self.issue.grade, "?"), Issuing.ISSUER_HAS_NO_SPREAD(), self._why_none)
        page.paragraph(either(is_number(self.coupon), remarks(*self._warnings), why_none), "alert", least_lines=4)


def _board(book: ReadyWorkbook, pricing: _Pricing, comparables: Area) -> None:
    page, issue = book.front_page("Board", [10, 17, 27, 27, 27], Issuing.BOARD_TITLE()), pricing.issue
    terms = Issuing.THE_TERMS(
        amount=fixed(issue.amount, 0),
        currency=issue.curves.column("currency").cell(0),
        tenor=issue.tenor,
        frequency=issue.frequency,
        price=fixed(issue.price, 2),
        name=either(pricing.is_new, pricing.rating, pricing.issuer),
        curves=pricing.showing,
    )
    page.paragraph(or_else(as_formula(terms), ""), "strong", least_lines=2)
    pricing.answers(page)
    page.charts(_against_the_market(page, pricing, comparables))
    spreads = {name: fixed(getattr(pricing, name), 1) for name in ("own", "premium", "concession")}
    page.paragraph(or_else(as_formula(Issuing.THE_SPREADS(**spreads)), ""), "muted", least_lines=2)
    page.heading(Issuing.DEBT_SERVICE())
    headers = "year interest amortization payment outstanding"
    numbers = {"year": "0", **_in_money(headers)}
    function_table(page, issue.payments(pricing.coupon, "years"), 51, numbers=numbers, caption=Issuing.IN_MONEY())


def _against_the_market(page: Page, pricing: _Pricing, comparables: Area) -> Plot:
    """Every yield compounds as often as the new bond pays."""
    book, issue, lives = page.book, pricing.issue, comparables.column("average_life")
    longest = native(
        "CEILING(1.2*MAX({0},{1}),1)",
        lambda rows, own: math.ceil(1.2 * max(own, *(life or 0 for (life,) in rows))),
        *(lives, pricing.life),
    )
    reach = working(book, or_else(longest, 10))
    steps = range(1, _CURVE_POINTS + 1)
    tenors = in_column(book, [native("{0}*{1}", operator.mul, reach, step / _CURVE_POINTS) for step in steps]).cells()
    pars = [or_else(call("PAR_YIELD", tenor, issue.curves, issue.frequency, issue.grade), "") for tenor in tenors]
    yields = [
        native(
            'IFERROR({1}*((1+{0})^(1/{1})-1),"")',
            lambda rate, times: "" if rate == "" else times * ((1 + rate) ** (1 / times) - 1),
            *(cell, issue.frequency),
        )
        for cell in comparables.column("effective_yield").cells()
    ]
    curve, others, ours = (
        in_column(book, cells) for cells in (pars, yields, [or_else(each, "") for each in (pricing.low, pricing.high)])
    )
    trades = comparables.column("trades").cells()
    series = [
        Series(Issuing.RATINGS_CURVE_SERIES(), tenors, curve.cells(), PALETTE[0]),
        *sized_dots(Issuing.COMPARABLES_SERIES(), lives.cells(), others.cells(), trades, MUTED),
        Series(Issuing.RANGE_TILE(), [pricing.life] * 2, ours.cells(), LOSS, "line", False),
        Series(Issuing.PROPOSED_SERIES(), [pricing.life], [pricing.coupon], LOSS, "diamond"),
    ]
    plot = Plot(Issuing.AGAINST_THE_MARKET(), series, Issuing.AVERAGE_LIFE_AXIS())
    return filling_its_frame(book, plot, curve, others, ours)


def _grid(book: ReadyWorkbook, pricing: _Pricing) -> None:
    page, issue, none = book.page("Grid", [9, *[11] * 12], tall=True), pricing.issue, Words.WORD_FOR_NONE()
    charts_at = page.leave_room_for_charts()
    pars: Mapping[str, Text] = {f"par {rating}": Issuing.PAR_OF_RATING(rating=rating) for rating in RATINGS}

    def row(tenor: Formula) -> dict[str, Formula]:
        coupons = {
            name: issue.coupon(in_decimals(pricing.premium, pricing.concession), tenor, name) for name in RATINGS
        }
        yields = (call("PAR_YIELD", tenor, issue.curves, issue.frequency, rating) for rating in RATINGS)
        return {name: or_else(rate, none) for name, rate in (coupons | dict(zip(pars, yields, strict=True))).items()}

    numbers = {"tenor": "General", **dict.fromkeys([*RATINGS, *pars], PERCENT)}
    grid = input_table(page, {"tenor": [1, 2, 3, 4, 5, 6, 7, 8, 10]}, row, numbers=numbers, labels=pars)
    tenors, columns = grid.column("tenor"), {rating: grid.column(rating) for rating in RATINGS}
    lines = [Series(name, tenors.cells(), own.cells(), COLOURS[name], "trend", False) for name, own in columns.items()]
    lines += [tag(name, tenors, own, COLOURS[name]) for name, own in columns.items()]
    page.charts(filling_its_frame(page.book, Plot(Issuing.COUPONS_BY_TENOR(), lines), *columns.values()), at=charts_at)

    def step(notch: Formula) -> dict[str, Formula]:
        spread = in_decimals(pricing.spread_of(notch), pricing.premium, pricing.concession)
        other = working(page.book, issue.coupon(spread, grade=grade_of(notch)))
        change = native("({0}-{1})", operator.sub, other, pricing.coupon)
        return {
            "coupon": or_else(other, none),
            "change_bp": or_else(native("10000*{0}", lambda rate: 1e4 * rate, change), none),
            "first_year": or_else(native("{0}*{1}", operator.mul, issue.amount, change), none),
        }

    page.heading(Issuing.WORTH_OF_A_STEP())
    input_table(page, {"rating": NOTCHES}, step, numbers={"first_year": SCALED})
