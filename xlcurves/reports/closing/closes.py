"""A book's closed months: a folder for each, beside its workbook, which appears whole and is never written again."""

import datetime as dt
import re
import shutil
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xlcurves.errors import InputError
from xlcurves.inputs.readers.book.opening import OF_VALUES, SIGNED, page_name
from xlcurves.inputs.sheets.sheet import PAGE_MARK, Sheet
from xlcurves.jobs.valuation.job import VALUATION, valuation_date
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.messages import Text, joined
from xlcurves.messages.book.accounts import Closing, Correcting, Exchanging, Journals
from xlcurves.messages.files import Saving
from xlcurves.reports.board import write_board_page
from xlcurves.reports.closing.since import LastPeriod, opening_of
from xlcurves.reports.csv_files import csv_bytes
from xlcurves.reports.valuation import VALUATION_REPORT
from xlcurves.settings import Given
from xlcurves.xlsx.saving import cause_of

_LAST_DAYS = np.timedelta64(7, "D")
_KEPT_IN_THE_WORKBOOK = 2  # the last is the next opening, and the one before lets the last be looked at again


@dataclass(frozen=True)
class Closes:
    folder: Path

    @property
    def dates(self) -> list[np.datetime64]:
        names = (own.name for own in self.folder.iterdir()) if self.folder.is_dir() else ()
        return sorted(np.datetime64(name) for name in names if re.fullmatch(r"\d{4}-\d\d-\d\d", name))

    def pack(self, date: np.datetime64) -> Path:
        return self.folder / str(date) / f"{date} pack.xlsx"

    def close(self, sheets: Mapping[str, Sheet], written: list[Given], noted: Mapping[np.datetime64, str]) -> Text:
        """Close the month that ends on the valuation date, unless that is done. `noted` are the packs' fingerprints."""
        date, last = valuation_date(VALUATION.check_settings(written)), self._last(noted)
        if last is not None and date < self.dates[-1]:
            raise InputError(Closing.CLOSED_UNTIL_LATER(date=date, last=self.dates[-1]))
        if last is not None and date == self.dates[-1]:
            return Closing.ALREADY_CLOSED(date=date, folder=self.pack(date).parent)
        if date > np.datetime64(dt.date.today()):
            raise InputError(Closing.MONTH_HAS_NOT_ENDED(date=date))
        if last is not None:
            sheets, written = {**sheets, **last.tables}, last.over(written)
        result = VALUATION.run(sheets, written)
        _check_is_whole(result)
        fingerprint = self._write(date, result, sheets)
        whole = result.result.query("classification == 'all'")
        gains = (Closing.RESULT_IN(**row) for row in whole[["currency", "profit", "oci"]].to_dict("records"))  # type: ignore[arg-type]
        done = Closing.MONTH_CLOSED(
            date=date, result=joined(gains), folder=self.pack(date).parent, fingerprint=fingerprint
        )
        changed = result.notes["message"][result.notes["code"] == Correcting.CLOSED_MONTH_DIFFERS.code]
        is_early = (date + _LAST_DAYS).astype("datetime64[M]") == date.astype("datetime64[M]")
        early = Closing.NOT_A_MONTH_END(date=date) if is_early else ""
        return joined([done, early, *changed, *whole["message"][:1]], "\n\n")

    def _last(self, noted: Mapping[np.datetime64, str]) -> LastPeriod | None:
        """Open the last pack. The workbook may not know of it yet, if it was not saved after that close."""
        for date in sorted(noted.keys() - set(self.dates))[-1:]:
            raise InputError(Closing.CLOSED_MONTH_IS_MISSING(date=date, folder=self.folder))
        if not self.dates:
            return None
        last = opening_of(self.pack(self.dates[-1]))
        if noted.get(self.dates[-1], "") not in ("", last.fingerprint):
            raise InputError(Closing.ANOTHER_PACK(path=self.pack(self.dates[-1])))
        return last

    def _write(self, date: np.datetime64, result: Valuation, sheets: Mapping[str, Sheet]) -> str:
        """Write the files in a folder of another name, which takes the month's only once they are all there."""
        draft, target = self.folder / f".draft-{uuid.uuid4().hex[:8]}", self.pack(date).parent
        try:
            draft.mkdir(parents=True)
            fingerprint = VALUATION_REPORT.write(draft / self.pack(date).name, result, sheets)
            write_board_page(draft / f"{date} board.xlsx", result, fingerprint)
            for name in ("journal", "postings"):
                (draft / f"{date} {name}.csv").write_bytes(csv_bytes(result.table(name)))
            draft.rename(target)
        except OSError as error:
            raise InputError(Saving.NOT_WRITTEN(target=target, cause=cause_of(error))) from None
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        return fingerprint

    def for_workbook(self, noted: Mapping[np.datetime64, str]) -> tuple[list[list[object]], dict[np.datetime64, str]]:
        """Give the rows of the Opening sheet, and each closed month's fingerprint."""
        rows: list[list[object]] = []
        dates, fingerprints = self.dates, dict(noted)
        for date in dates:
            if (is_kept := date in dates[-_KEPT_IN_THE_WORKBOOK:]) or date not in noted:
                pack = opening_of(self.pack(date))
                fingerprints[date] = pack.fingerprint
                rows += [
                    row for table in SIGNED if is_kept and table in pack.tables for row in _page(date, table, pack)
                ]
        return rows, fingerprints


def _check_is_whole(result: Valuation) -> None:
    """The next month opens from this one, so no lot and no rate may be missing from it."""
    notes = result.notes
    lacking = notes["message"][
        notes["code"].isin([Journals.JOURNAL_LEAVES_OUT.code, Exchanging.JOURNAL_IN_OWN_CURRENCIES.code])
    ].tolist()
    if result.failure or lacking:
        raise InputError(Closing.MONTH_NOT_CLOSED(why=result.failure or lacking[0]))
    if result.balances.empty:
        raise InputError(Closing.MONTH_NOT_CLOSED(why=Closing.NOTHING_TO_ACCOUNT_FOR()))


def _page(date: np.datetime64, table: str, pack: LastPeriod) -> list[list[object]]:
    """Lay out one of a pack's tables, with dates as text, which mean the same in any workbook."""
    rows = pack.tables[table].pages[0].rows()
    kept = [at for at, name in enumerate(rows[0]) if table != "opening" or name in OF_VALUES]
    cells = ([str(row[at])[:10] if isinstance(row[at], dt.date) else row[at] for at in kept] for row in rows)
    return [[PAGE_MARK, page_name(date, table), 1900], *cells]
