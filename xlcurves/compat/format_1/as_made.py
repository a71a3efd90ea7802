"""Is a pack of format 1 as it was made? Its inputs' SHA-256, its sheets, its columns and its formulas tell."""

import datetime as dt
import hashlib
import itertools
from collections.abc import Iterator
from decimal import Decimal

from xlcurves.compat.format_1.formulas import formulas_of
from xlcurves.inputs.values.raw import quoted, text_of
from xlcurves.jobs.result import Result
from xlcurves.messages import Message
from xlcurves.messages.pages.packs import Change, Difference
from xlcurves.reports.pack import PACK_SHEET, input_title, stored_columns
from xlcurves.reports.seal import meaning
from xlcurves.settings import Given, shown
from xlcurves.verification.rerun import CODES, TABLES_OF_WORDS, formula_change
from xlcurves.verification.saved_pack import SavedPack, place
from xlcurves.xlsx.formulas import Formula

_MOST_DOUBTFUL = 10  # numbers that may have rounded either way, all of whose combinations are tried
_MOVED_DEFAULTS = {"value": {"method": "anchors"}}
# The very first packs lack these columns.
_LATE = ("values.quoted_value", "levels.quoted_value", "risk.tenor", "risk.spread_source")
# By job, each table with the columns that it may end in. Any column after those is of a later release.
_GOVERNMENT = {
    "curves": "par_frequency risk_free",
    "parameters": "as_of",
    "diagnostics": "hit_rate",
    "status": "rmse_bp",
}
_ERRORS = dict.fromkeys(["errors", "by_currency", "by_rating", "by_tenor"], "p90_bp")
_SHARES = dict.fromkeys(["markets", "tenors", "frequencies", "sectors", "instruments", "periods"], "median_yield")
_TABLES = {
    "fit": {"curves": "par_frequency borrowed", "zero": "", "par": "", "parameters": "floored", "anchors": "fitted"}
    | {"corrections": "median_bp", "issuers": "last_trade", "effects": "issuers", "sector_curves": "par_frequency"}
    | {"rich_cheap": "verdict", "status": "lift_bp", "trades": "volume"},
    "validate": _ERRORS | {"verdict": "", "predictions": "median_yield", "trades": "volume"},
    "value": {"values": "row", "levels": "message", "level3": "fall_value", "evidence": "row", "risk": "row"}
    | {"comparables": "trade_row", "totals": "message", "payments": "", "curves": ""},
    "curve": _GOVERNMENT | {"stability": "autocorrelation", "trades": "clean_price"},
    "dynamic": _GOVERNMENT | {"knots": "b2_sd_bp", "trades": "market_kind"},
    "spread": _GOVERNMENT | {"averages": "extrapolated_share", "trades": "clean_price"},
    "stats": {"statistics": "extrapolated_share", "history": "", "spreads": "extrapolated", "slopes": "extrapolated"}
    | {"spread_statistics": "extrapolated_share", "correlations": "", "components": ""},
    "market": _SHARES | {"overview": "trading_days", "issuers": "cumulative_share", "heat_map": "", "yield_map": ""}
    | {"trades": "volume"},
}  # fmt: skip


def _tables(pack: SavedPack) -> dict[str, str]:
    return _TABLES.get(pack.facts.get("command", ""), {})


def moved_defaults(command: str, given: list[Given]) -> list[Given]:
    """The SHA-256 doesn't cover the defaults that a pack lists, so they are not taken on trust."""
    names = {setting.name for setting in given}
    return [Given(name, value) for name, value in _MOVED_DEFAULTS.get(command, {}).items() if name not in names]


def sheets(pack: SavedPack) -> list[str]:
    """All that it may have been made with."""
    tables = map(pack.title_of, [*_tables(pack), "warnings", "notes"])
    fronts = ["Summary", "Charts", "Chart data", *(["Re-performance"] if "values" in _tables(pack) else [])]
    return [*fronts, *tables, "Settings", PACK_SHEET, *map(input_title, pack.facts_under("input."))]


def changes(pack: SavedPack) -> Iterator[Message]:
    """What shows with no run of the job."""
    first_cells = [text_of(row[0]) for row in pack.values("Summary")]
    listed = first_cells[first_cells.index("The other sheets") :] if "The other sheets" in first_cells else []
    needed = ["Summary", "Notes", "Settings", *map(input_title, pack.facts_under("input."))]
    needed += [title for title in sheets(pack) if title in listed]
    needed += ["Re-performance"] if "Payments" in (*listed, *pack.book.titles) else []
    needed += ["Charts"] if "Chart data" in pack.book.titles else []
    yield from (Change.SHEET_MISSING(sheet=title) for title in dict.fromkeys(needed) if title not in pack.book.titles)
    for title in sheets(pack):
        made = formulas_of(pack, title)
        for down, row in enumerate(pack.rows(title)):
            for across, cell in enumerate(row):
                expected = made.get((down, across))
                if (expected or isinstance(cell, Formula)) and meaning(cell) != meaning(expected):
                    yield formula_change(place(title, down, across), cell, expected)


def losses(pack: SavedPack, result: Result) -> Iterator[Message]:
    """What a new run shows to be missing, though the pack's own list of sheets was altered to suit."""
    already = set(changes(pack))
    for name, last_columns in _tables(pack).items():
        title, table = pack.title_of(name), result.table(name)
        if title not in pack.book.titles:
            if len(table) and Change.SHEET_MISSING(sheet=title) not in already:
                yield Change.SHEET_MISSING(sheet=title)
        elif len(table) and name not in (*TABLES_OF_WORDS, "zero", "par", "payments"):
            headers, columns = pack.values(title)[0], list(table.columns)
            # Some columns are there only if the input has them, so the pack's own may show where the table ended.
            ends = [columns.index(last) for last in (*last_columns.split(), *headers) if last in columns]
            end = max(ends, default=-1) + 1 if last_columns else len(columns)
            made = [column for column in columns[:end] if f"{name}.{column}" not in _LATE and column not in CODES]
            yield from (Difference.COLUMN_MISSING(sheet=title, name=column) for column in made if column not in headers)
    for name, saved, at in pack.settings("default"):
        if text_of(saved) != text_of(shown(result.settings.values.get(name))):
            yield Change.DEFAULT_CHANGED(place=at, saved=quoted(saved), name=name)


def inputs_sha256(pack: SavedPack) -> str | None:
    """The stated one, if any reading of the cells gives it. None if there are too many readings to try.

    It took numbers to 12 digits. A spreadsheet keeps 15, and one that now ends in 500 may have rounded either way.
    A spreadsheet also rewrites line ends.
    """
    tables = {table: stored_columns(sheet) for table, sheet in pack.inputs().items()}
    given = sorted(((name, value) for name, value, _ in pack.settings("given")), key=lambda setting: setting[0])
    tables["settings"] = [list(cells) for cells in zip(*given, strict=True)]
    doubtful: dict[float, list[str]] = {}
    pieces = _pieces(tables, doubtful)

    def sha256(readings: dict[float, str], line_end: str) -> str:
        text = "".join(readings[piece] if isinstance(piece, float) else piece for piece in pieces)
        return hashlib.sha256(text.replace("\n", line_end).encode(errors="replace")).hexdigest()

    stated, as_read = pack.facts.get("inputs_sha256"), {number: ways[0] for number, ways in doubtful.items()}
    has_lines = any("\n" in piece for piece in pieces if isinstance(piece, str))
    choices = itertools.product(*doubtful.values()) if len(doubtful) <= _MOST_DOUBTFUL else [tuple(as_read.values())]
    for choice, line_end in itertools.product(choices, ["\n", "\r\n", "\r"] if has_lines else ["\n"]):
        if sha256(dict(zip(doubtful, choice, strict=True)), line_end) == stated:
            return stated
    was_cut = all(_has_15_digits(cell) for columns in tables.values() for cells in columns for cell in cells)
    return None if len(doubtful) > _MOST_DOUBTFUL and was_cut else sha256(as_read, "\n")


def _has_15_digits(cell: object) -> bool:
    return not isinstance(cell, float) or float(f"{cell:.15g}") == cell


def _pieces(tables: dict[str, list[list[object]]], doubtful: dict[float, list[str]]) -> list[str | float]:
    """The text that was hashed, cut at each doubtful number."""
    numbers: list[float] = []

    def written(cell: object) -> str:
        if isinstance(cell, float) and len(ways := _roundings(cell)) > 1:
            doubtful[cell] = ways
            numbers.append(cell)
            return "\x00"
        return _normalised(cell).replace("\x00", "\x1c")

    text = ""
    for table, columns in sorted(tables.items()):
        texts = ["\x1f".join(map(written, cells)).rstrip("\x1f") for cells in columns]
        text += "\x1e".join([table, *texts]).rstrip("\x1e") + "\x1d"
    between = (part.replace("\x1c", "\x00") for part in text.split("\x00"))
    return [piece for pair in itertools.zip_longest(between, numbers, fillvalue="") for piece in pair]


def _roundings(number: float) -> list[str]:
    digits = f"{number:.14e}".partition("e")[0]
    if not digits.endswith("500") or number == int(number):
        return []
    exact = Decimal(f"{number:.14e}")
    nudge = Decimal(1).scaleb(exact.adjusted() - 14)
    return list(dict.fromkeys(_normalised(each) for each in (number, float(exact - nudge), float(exact + nudge))))


def _normalised(cell: object) -> str:
    if isinstance(cell, str):
        return cell and f"t{cell}"
    if isinstance(cell, bool):
        return f"b{cell:d}"
    if isinstance(cell, int | float):
        return f"n{cell + 0.0:.0f}" if cell == int(cell) else f"n{cell:.12g}"
    return f"d{str(cell)[:10]}" if isinstance(cell, dt.date) else ""
