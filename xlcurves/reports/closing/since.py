"""Last period's audit pack, as the opening side of this period's valuation."""

import os
from pathlib import Path
from typing import Any, NamedTuple

from xlcurves.errors import InputError
from xlcurves.inputs.readers.book.opening import SIGNED
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.cells import date_from
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.result import Job
from xlcurves.jobs.valuation.job import VALUATION
from xlcurves.messages.book.month_end import MonthEnds
from xlcurves.reports.pack import FINGERPRINT, PACK_SHEET, SETTINGS_SHEET, fingerprint_of, open_workbook
from xlcurves.reports.seal import seal_of
from xlcurves.settings import Given, overridden
from xlcurves.xlsx.formulas import value_of
from xlcurves.xlsx.reading import Rows

_TABLES = {table: Job.title_of(output) for table, output in SIGNED.items()}


class LastPeriod(NamedTuple):
    tables: dict[str, Sheet]
    settings: dict[str, Any]
    fingerprint: str = ""

    def over(self, written: list[Given]) -> list[Given]:
        """The pack's date is the opening date. Its rates hold unless others are given, and its currency must agree."""
        carried = [Given(name, value, "--since") for name, value in self.settings.items()]
        return overridden([*carried, *written], [given for given in carried if given.name == "opening_date"])

    def check_date(self, written: object) -> None:
        """Refuse an opening date that is not the pack's."""
        if written is not None and self.tables:
            own, other = (date_from(day, "opening_date") for day in (self.settings["opening_date"], written))
            if own != other:
                raise InputError(
                    MonthEnds.OPENING_OF_ANOTHER_DATE(table=self.tables["opening"].name, found=own, opening=other)
                )


def opening_of(source: str | os.PathLike[str]) -> LastPeriod:
    """A sealed pack is refused if the sheets that are taken from it have changed."""
    path = Path(source).expanduser()
    not_a_pack = MonthEnds.NOT_A_VALUATION_PACK(name=path.name)
    book = open_workbook(path, not_a_pack)
    titles = (PACK_SHEET, SETTINGS_SHEET, *_TABLES.values())
    sheets = {title: book.sheet(title).rows for title in titles if title in book.titles}
    facts, settings = (_by_name(sheets.get(title, [])) for title in (PACK_SHEET, SETTINGS_SHEET))
    if facts.get("command") != VALUATION.command or _TABLES["opening"] not in sheets:
        raise InputError(not_a_pack)
    if FINGERPRINT in facts:
        found = {f"sheet.{title}": seal_of(sheets[title]).sha256 if title in sheets else None for title in titles[1:]}
        found[FINGERPRINT] = fingerprint_of(sheets[PACK_SHEET])
        for name in (name for name, seal in found.items() if facts.get(name) != seal):
            raise InputError(MonthEnds.OPENING_PACK_CHANGED(sheet=name.partition(".")[2] or PACK_SHEET, name=path.name))
    tables = {
        table: Sheet.of_rows(f"{path.name} {title}", [list(map(value_of, row)) for row in sheets[title]])
        for table, title in _TABLES.items()
        if title in sheets
    }
    carried = {
        "opening_date": settings.get("valuation_date"),
        "reporting_currency": settings.get("reporting_currency"),
        "opening_fx": settings.get("fx"),
    }
    return LastPeriod(
        tables, {name: value for name, value in carried.items() if text_of(value)}, text_of(facts.get(FINGERPRINT))
    )


def _by_name(rows: Rows) -> dict[str, object]:
    return {text_of(row[0]): value_of(row[1]) for row in rows if len(row) > 1}
