"""The columns, headers and words that each release read. A pack's inputs are read as its release read them.

A new column needs no entry here. A new header of an old column goes in each release's `later_headers`.
"""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.sheets.dialect import Dialect
from xlcurves.inputs.values.raw import Raw, distinct, objects, quoted, text_of
from xlcurves.messages import Text, listed
from xlcurves.messages.tables import Loading
from xlcurves.names.words import fold


@dataclass(frozen=True, eq=False)
class ReleasedDialect(Dialect):
    release: str
    columns: Mapping[str, str]  # by kind of table, all that it read
    bare_columns: tuple[str, ...]  # those that it knew by their own name alone
    later_headers: Mapping[str, str] = field(default_factory=dict)  # by column, those that it didn't know
    former_headers: Mapping[str, str] = field(default_factory=dict)  # by column, those that now mean another
    later_words: Mapping[str, str] = field(default_factory=dict)  # by column, a pattern for a folded cell

    def narrowed(self, kind: TableKind) -> TableKind:
        return _narrowed(kind, self)

    def as_known(self, column: Column) -> Column:
        """Give a column with the headers that it had then."""
        later = self.later_headers.get(column.name, "").split(", ")
        kept = [] if column.name in self.bare_columns else [h for h in column.headers.split(", ") if h not in later]
        return replace(column, headers=", ".join(filter(None, [*kept, self.former_headers.get(column.name)])))

    def readable(self, cells: Raw, column: str) -> tuple[Raw, Text]:
        if not (pattern := self.later_words.get(column)):
            return cells, ""
        codes, values = distinct(cells)
        unknown = []
        for at, text in enumerate(map(text_of, values)):
            masked, count = re.subn(pattern, "unknown", fold(text))
            if count:
                values[at] = masked
                unknown.append(text)
        if not unknown:
            return cells, ""
        remark = Loading.WORDS_NEW_SINCE(version=self.release, cells=listed(map(quoted, sorted(unknown))))
        return objects(values)[codes], remark


@functools.lru_cache(100)
def _narrowed(kind: TableKind, dialect: ReleasedDialect) -> TableKind:
    """Narrow a kind to the columns that were read. One that isn't listed takes its columns from the table itself."""
    read = dialect.columns.get(kind.name, "").split() or [column.name for column in kind.columns]
    return replace(kind, columns=tuple(dialect.as_known(column) for column in kind.columns if column.name in read))


_BOND_0_1 = (
    "isin rating currency issuer sector market instrument issue_date maturity coupon frequency day_count first_coupon "
    "repayment ex_days coupon_type callable name"
)
_COLUMNS_0_1 = {
    "trades": f"{_BOND_0_1} trade_date clean_price dirty_price yield published_yield settlement_date accrued volume "
    "bid ask price_per status guaranteed days bid_ask",
    "events": f"{_BOND_0_1} date interest amortization type amount guaranteed from_date",
    "bonds": f"{_BOND_0_1} from_date guaranteed",
    "holdings": f"{_BOND_0_1} face outstanding_face book_price spread level",
    "yields": "trade_date tenor zero par yield discount currency issuer rating sector",
    "curve": "period as_of zero tenor par currency issuer rating sector method low high spread par_frequency lift_bp "
    "discount floored extrapolated borrowed spread_only b0 b1 b2 b3 l1 l2 bond_range_bp issuer_range_bp",
}
_BOND_0_2 = (
    "amortization_dates amortizations redemption last_coupon first_repayment step_dates step_coupons payment_roll "
    "call_date call_price put_date put_price index margin index_share cap floor base_index index_lag"
)
_COLUMNS_0_2 = _COLUMNS_0_1 | {
    "trades": f"{_COLUMNS_0_1['trades']} {_BOND_0_2}",
    "events": f"{_COLUMNS_0_1['events']} {_BOND_0_2} call put premium option",
    "bonds": f"{_COLUMNS_0_1['bonds']} {_BOND_0_2}",
    "holdings": f"{_COLUMNS_0_1['holdings']} {_BOND_0_2} recovery purchase_date purchase_price fees sale_date "
    "sale_price classification loss_allowance",
    "indexes": "name date value",
    "liabilities": "date amount currency rating",
}
_NOW_CONVENTION = {"day_count": "convencion, convencao"}
_LATER_PRICES = {
    "book_price": "precio limpio, precio mercado, precio valoracion, preco mercado, valuation price, mtm price, "
    "client price"
}

DIALECT_0_1 = ReleasedDialect(
    "0.1.0",
    _COLUMNS_0_1,
    bare_columns=("as_of",),
    later_headers={
        "issue_date": "data base emissao",
        "coupon": "next coupon rate, current coupon, current coupon rate, profit rate",
        "frequency": "periodicidad interes",
        "callable": "rescatable",
        "name": "descriptor, issue description, instrument name, instrument description",
        "trade_date": "dates, time period, period, periodo, observation date, curve date",
        "clean_price": "last trade price",
        "dirty_price": "price dirty mid, price dirty bid, price dirty ask, dirty mid price",
        "yield": "taxa indicativas, last trade yield, yield convention mid, yield cnv mid, yield ytm last, "
        "yield ytm bid, bid yield, yield ytm ask, ask yield, asked yield, discount rate, discount yield, "
        "bank discount, tasa descuento, taxa desconto, obs value, value, valor",
        "issuer": "country, pais, curve, curve name, curva",
        **_LATER_PRICES,
    },
    former_headers={"callable": "call date, first call date, next call date, fecha rescate", **_NOW_CONVENTION},
    later_words={
        # What stands in brackets beside a rating was always passed over.
        "rating": r"(?:bwr|brickwork|acuite|smera|ivr|infomerics|ram|marc|pefindo|tris|gcr|jcr|r&i|provisional|pp-?mld"
        r"|is|ce|so)\b(?![^(\[]*[)\]])",
        "day_count": r"non.?eom|both|isda|bus.?days|\(\d+\)$",
        "repayment": r"(?:amortizacion|capital) constante|iguales|iguais|cuotas fijas",
        "tenor": r"\d+[-/.]\d+[-/.]\d+|(?<![a-z])(?:ans?|jahre?|mois|monate?|bd|du)\b|год|лет|мес|年",
    },
)
DIALECT_0_2 = ReleasedDialect(
    "0.2.0",
    _COLUMNS_0_2,
    bare_columns=("as_of",),
    later_headers={
        "classification": "ifrs 9 classification, ifrs 9 class, measurement category, categoria niif 9, "
        "clasificacion niif 9, class, category, categoria",
        **_LATER_PRICES,
    },
    former_headers=_NOW_CONVENTION,
    later_words={
        "classification": r"\b(?:fair|fv (?:through|thru)|razonable|justo|vr con|at|al?|ao|financial|financieros)\b"
    },
)
