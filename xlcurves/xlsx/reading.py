"""A saved workbook, read back cell for cell: values, formulas, and what is hidden."""

import functools
import html
import io
import re
from dataclasses import dataclass
from typing import TypeAlias
from zipfile import ZipFile

from openpyxl.formula.translate import Translator
from xlsxwriter.utility import xl_cell_to_rowcol

from xlcurves.inputs.sheets.hidden_faults import sheet_parts
from xlcurves.inputs.sheets.workbooks import Workbook
from xlcurves.xlsx.formulas import Formula

Rows: TypeAlias = list[list[object]]

_FORMULA = re.compile(r"<(?:\w+:)?c\b([^<>]*)>\s*<(?:\w+:)?f\b([^<>]*?)(?:/>|>([^<]*)<)")
_HIDDEN = re.compile(r"""<(?:\w+:)?(?:row|col)\b[^<>]*\b(?:hidden=["'](?:1|true)|(?:ht|width)=["']0["'])""")
_LOGICALS = {"TRUE()": True, "FALSE()": False}  # as which Calc saves them


@dataclass(frozen=True)
class SavedSheet:
    rows: Rows  # a blank is None, and a formula a Formula with its saved value
    strays: tuple[str, ...]  # the places of cells far from all others, which are not among the rows
    hides_cells: bool


class SavedBook:
    def __init__(self, data: bytes, name: str) -> None:
        self._values, self._package = Workbook(data, name), ZipFile(io.BytesIO(data))
        self.titles, self.hidden = self._values.titles, self._values.hidden
        self.sheet = functools.cache(self._read)

    def _read(self, title: str) -> SavedSheet:
        page = self._values.page(title)
        rows = page.rows()
        xml = self._package.read(sheet_parts(self._package)[title]).decode("utf-8", "replace")
        for place, text in _formulas(xml).items():
            down, across = xl_cell_to_rowcol(place)
            if place in page.strays:
                continue
            rows.extend([] for _ in range(down + 1 - len(rows)))
            rows[down].extend([None] * (across + 1 - len(rows[down])))
            rows[down][across] = _LOGICALS.get(text, Formula(text, rows[down][across]))
        return SavedSheet(rows, page.strays, "hidden=" in xml and bool(_HIDDEN.search(xml)))


def _attribute(name: str, attributes: str) -> str:
    found = re.search(rf"""\b{name}=["']([^"']*)""", attributes)
    return found[1] if found else ""


def _formulas(xml: str) -> dict[str, str]:
    """By cell. Excel saves a run of like formulas as the first of them, which the others share."""
    formulas: dict[str, str] = {}
    shared: dict[str, Translator] = {}
    has_any = any(tag in xml for tag in ("<f>", "<f ", ":f>", ":f "))
    for cell, options, text in _FORMULA.findall(xml) if has_any else ():
        place, group = _attribute("r", cell) or "A1", options and _attribute("si", options)
        formulas[place] = html.unescape(text)
        if group and text:
            shared[group] = Translator(f"={formulas[place]}", place)
        elif group in shared:
            formulas[place] = shared[group].translate_formula(place).removeprefix("=")
    return formulas
