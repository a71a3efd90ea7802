"""Is a pack as it was made? Its seal tells, with no run of the job."""

import difflib
import textwrap
from collections.abc import Iterator

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from xlcurves.inputs.values.raw import text_of
from xlcurves.messages import Message, listed
from xlcurves.messages.pages.packs import Change
from xlcurves.reports.pack import FINGERPRINT, PACK_SHEET, SEAL_SHEET, SUMMARY_SHEET, fingerprint_of
from xlcurves.reports.seal import CHECKSUM_LETTERS, Seal, seal_of
from xlcurves.verification.saved_pack import SavedPack, place
from xlcurves.xlsx.formulas import value_of


def take_sign_offs(pack: SavedPack) -> dict[str, str]:
    """What has been typed in the sign-off cells, by place. They are blank afterwards, as when they were sealed."""
    typed = {}
    for title, addresses in {SUMMARY_SHEET: pack.facts.get("sign_off", ""), **pack.facts_under("sign_off.")}.items():
        rows = pack.rows(title)
        for address in filter(lambda own: own.isalnum() and own[-1].isdigit(), addresses.split()):
            row, column = xl_cell_to_rowcol(address)
            if row < len(rows) and column < len(rows[row]) and rows[row][column] is not None:
                typed[place(title, row, column)] = text_of(value_of(rows[row][column]))
                rows[row][column] = None
    return typed


def fingerprint(pack: SavedPack) -> str:
    """Of the file as it is now, whatever it states."""
    facts = [list(row) for row in pack.rows(PACK_SHEET)]
    for row in facts:
        if (name := text_of(row[0])).startswith("sheet."):
            row[1:2] = [seal_of(pack.rows(name.removeprefix("sheet."))).sha256]
    return fingerprint_of(facts)


def changes(pack: SavedPack) -> Iterator[Message]:
    if fingerprint_of(pack.rows(PACK_SHEET)) != pack.facts.get(FINGERPRINT):
        yield Change.SHEET_CHANGED(sheet=PACK_SHEET)
    sealed = pack.facts_under("sheet.")
    checksums = _checksums(pack) if seal_of(pack.rows(SEAL_SHEET)).sha256 == sealed.get(SEAL_SHEET) else {}
    for title, sha256 in sealed.items():
        if title not in pack.book.titles:
            others = (other for other in pack.book.titles if other not in sealed)
            name = next((other for other in others if seal_of(pack.rows(other)).sha256 == sha256), "")
            yield Change.SHEET_RENAMED(sheet=title, name=name) if name else Change.SHEET_MISSING(sheet=title)
        elif seal_of(pack.rows(title)).sha256 != sha256:
            found = list(_where(pack, title, checksums[title])) if title in checksums else []
            yield from found or [Change.SHEET_CHANGED(sheet=title)]


def _checksums(pack: SavedPack) -> dict[str, Seal]:
    rows = pack.values(SEAL_SHEET)[1:]
    return {
        str(title): Seal("", int(text_of(height)), text_of(down), text_of(across))
        for title, height, down, across in rows
    }


def _split(checksums: str) -> list[str]:
    return textwrap.wrap(checksums, CHECKSUM_LETTERS)


def _where(pack: SavedPack, title: str, made: Seal) -> Iterator[Message]:
    """A changed cell lies where a changed row crosses a changed column."""
    made_columns, rows, step = _split(made.column_checksums), pack.rows(title), made.rows_a_checksum
    now = seal_of(rows, made.height, len(made_columns))
    columns = [
        at
        for at, checksum in enumerate(_split(now.column_checksums))
        if (
            checksum != made_columns[at]
            if at < len(made_columns)
            else any(row[at:][:1] not in ([], [None]) for row in rows)
        )
    ]
    before, after = _split(made.row_checksums), _split(seal_of(rows, made.height if step > 1 else None).row_checksums)
    for first, last, gained in _changed_runs(before, after, may_have_moved=step == 1):
        if gained:
            kind = Change.ROWS_ADDED if gained > 0 else Change.ROWS_REMOVED
            yield kind(sheet=title, count=abs(gained), row=first + 1)
        if step == 1 and len(columns) == 1:
            yield from (Change.CELL_CHANGED(place=place(title, row, columns[0])) for row in range(first, last))
        elif last > first:
            top, bottom = first * step + 1, last * step
            span = Change.ONE_ROW(row=top) if top == bottom else Change.SOME_ROWS(first=top, last=bottom)
            across = Change.SOME_COLUMNS(names=listed(map(xl_col_to_name, columns)), count=len(columns))
            is_known = columns and len(before) == len(after)
            yield (Change.CELLS_CHANGED if is_known else Change.ROWS_CHANGED)(sheet=title, rows=span, columns=across)


def _changed_runs(before: list[str], after: list[str], may_have_moved: bool) -> Iterator[tuple[int, int, int]]:
    """Each run of changed rows as it now stands, with the number of rows that were put in or taken out there."""
    if len(before) == len(after) or not may_have_moved:  # then each is compared with the one in its own place
        before, after = ([f"{at} {each}" for at, each in enumerate(own)] for own in (before, after))
    for kind, old_first, old_last, first, last in difflib.SequenceMatcher(None, before, after).get_opcodes():
        if kind != "equal":
            gained = (last - first) - (old_last - old_first)
            yield first, min(last, first + old_last - old_first), gained if may_have_moved else 0
