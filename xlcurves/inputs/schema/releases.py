"""The columns, headers and words that each release didn't read. A pack's inputs are read as its release read them."""

import functools
import re
from dataclasses import replace

from xlcurves.inputs.schema.columns import TableKind
from xlcurves.inputs.schema.vocabulary import CURVES
from xlcurves.inputs.values.raw import Raw, distinct, objects, text_of
from xlcurves.names.words import fold

_WHOLE = ""
_COLUMNS_OF_0_2 = (
    "amortization_dates amortizations redemption last_coupon first_repayment step_dates step_coupons payment_roll "
    "call_date call_price put_date put_price index margin index_share cap floor base_index index_lag call put premium "
    "option recovery purchase_date purchase_price fees sale_date sale_price classification loss_allowance"
)
# By release, what the next one added: a whole column, or further headers of one.
_ADDED_AFTER = {
    "0.1.0": {
        **dict.fromkeys(_COLUMNS_OF_0_2.split(), _WHOLE),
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
    },
    "0.2.0": {"as_of": CURVES["as_of"].headers},
}
# Headers that a later release gave to another column.
_TAKEN_AFTER = {"0.1.0": {"callable": "call date, first call date, next call date, fecha rescate"}}
# By release and column, a pattern for the words in a folded cell that only later releases know.
_UNKNOWN_WORDS = {
    "0.1.0": {
        # What stands in brackets beside a rating was always passed over.
        "rating": r"(?:bwr|brickwork|acuite|smera|ivr|infomerics|ram|marc|pefindo|tris|gcr|jcr|r&i|provisional|pp-?mld"
        r"|is|ce|so)\b(?![^(\[]*[)\]])",
        "day_count": r"non.?eom|both|isda|bus.?days|\(\d+\)$",
        "repayment": r"(?:amortizacion|capital) constante|iguales|iguais|cuotas fijas",
        "tenor": r"\d+[-/.]\d+[-/.]\d+|(?<![a-z])(?:ans?|jahre?|mois|monate?|bd|du)\b|год|лет|мес|年",
    }
}
RELEASES = tuple(_ADDED_AFTER)


@functools.lru_cache(100)
def as_released(kind: TableKind, release: str) -> TableKind:
    """Today's kind, for any name but that of an earlier release."""
    if release not in RELEASES:
        return kind
    columns = kind.columns
    for each in reversed(RELEASES[RELEASES.index(release) :]):
        added, taken = _ADDED_AFTER[each], _TAKEN_AFTER.get(each, {})
        columns = tuple(
            replace(column, headers=_headers(column.headers, added.get(column.name), taken.get(column.name)))
            for column in columns
            if added.get(column.name) != _WHOLE
        )
    return replace(kind, columns=columns)


def cells_as_released(cells: Raw, column: str, release: str) -> tuple[Raw, list[str]]:
    """The cells with any word that the release didn't know made unreadable, and the texts that had such a word."""
    if not (pattern := _UNKNOWN_WORDS.get(release, {}).get(column)):
        return cells, []
    codes, values = distinct(cells)
    unknown = []
    for at, text in enumerate(map(text_of, values)):
        masked, count = re.subn(pattern, "unknown", fold(text))
        if count:
            values[at] = masked
            unknown.append(text)
    return (objects(values)[codes] if unknown else cells), unknown


def _headers(today: str, added: str | None, taken: str | None) -> str:
    kept = [header for header in today.split(", ") if header not in (added or "").split(", ")]
    return ", ".join(filter(None, [*kept, taken]))
