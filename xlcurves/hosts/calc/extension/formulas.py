"""Rewrites the calls in a formula, between the form that Excel reads and the form that Calc calculates.

Left to itself, Calc hands an add-in a blank cell as 0, refuses a range that has an error in it, and copies
all million rows of A:K for every call. So each reference is wrapped, as XLREF(A:K), and we read it ourselves.
A range also gets ISERROR(XLEDITS()), through which ranges.py can have the formula calculated again.

Calc 7 also takes all the texts in an add-in's array for equal to each other, and to no other text, so that SUMIFS
over a table is silently wrong. Text that has passed through INDEX is sound, so each table is copied cell by cell:
TRANSPOSE(INDEX(table; XLSPAN(1); XLSPAN(2))), where XLSPAN counts the rows or columns of the table just given.

A table that goes straight into another of our functions is passed as XLRESULT(ROWS(table)), a ticket for the table
just given: Calc would turn the whole answer into the first error in it, and its message would be lost.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any

from . import EDITS, REFERENCE, RESULT, SERVICE, SPAN

_QUOTED = r"""'(?:[^']|'')*'"""
# Text, quoted names, arrays and table columns are single tokens, since separators inside them don't count.
_TEXT = r'"(?:[^"]|"")*"'
_TOKEN = re.compile(
    rf"(?P<call>(?:(?:{_QUOTED}|\[\d+\]|[\w.]+)[!#])?[\w.]+\()"
    rf"|{_TEXT}|{_QUOTED}|\{{(?:{_TEXT}|[^}}])*\}}|\[(?:\[[^\]]*\]|[^\]])*\]|[\w.]+|.",
    re.DOTALL,
)
_PREFIX = re.compile(rf"^(?:.*[!#])?(?:_XLUDF\.|_XLL\.|{SERVICE.upper()}\.)?")
_SHEET = rf"(?:\$?(?:{_QUOTED}|\w+)\.)?"
_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?\d+", r"\$?[A-Z]{1,3}", r"\$?\d+"
_ADDRESS = re.compile(rf"{_SHEET}(?:{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})|\w+\[.*\]")
# A call that holds no other copy, so that the first of two, as in a&b, is not matched with the second's end.
_COPIED = re.compile(rf"TRANSPOSE\(INDEX\(((?:(?!{SPAN}\().)*)[;,]{SPAN}\(1\)[;,]{SPAN}\(2\)\)\)", re.DOTALL)


def _rewrite_calls(formula: str, separator: str, rewrite: Callable[[str, list[str]], str | None]) -> str:
    """Offer each call, innermost first, to `rewrite`: its bare name and arguments. None leaves it be."""
    open_calls: list[tuple[str, list[str]]] = [("", [""])]
    for match in _TOKEN.finditer(formula):
        token = match[0]
        if match["call"] or token == "(":
            open_calls.append((token, [""]))
        elif token == separator and len(open_calls) > 1:
            open_calls[-1][1].append("")
        elif token == ")" and len(open_calls) > 1:
            opening, arguments = open_calls.pop()
            call = rewrite(_PREFIX.sub("", opening[:-1].upper()), arguments)
            open_calls[-1][1][-1] += call or f"{opening}{separator.join(arguments)})"
        else:
            open_calls[-1][1][-1] += token
    return open_calls[0][1][0] if len(open_calls) == 1 else formula


def is_address(text: str) -> bool:
    return _ADDRESS.fullmatch(text) is not None


def for_excel(formula: str, functions: Mapping[str, Any], separator: str = ",") -> str:
    """The formula as a user would type it."""

    def rewrite(name: str, arguments: list[str]) -> str | None:
        if name == REFERENCE:
            return arguments[0]
        if name == RESULT:
            return arguments[0].strip()[len("ROWS(") : -1]
        if name == "TRANSPOSE":
            copied = _COPIED.fullmatch(f"{name}({separator.join(arguments)})")
            return copied[1] if copied else None
        if name in functions and functions[name]["volatile"] and arguments[-1].strip().upper() == "NOW()":
            arguments = arguments[:-1]
        return f"{name}({separator.join(arguments)})" if name in functions or name == SPAN else None

    return _rewrite_calls(formula, separator, rewrite)


def for_calc(formula: str, functions: Mapping[str, Any], is_reference: Callable[[str], bool]) -> str:
    """A formula in the notation of Calc's API, with references wrapped and volatile functions made so."""
    if formula.startswith("{="):
        return f"{{{for_calc(formula[1:-1], functions, is_reference)}}}"

    def passed(text: str) -> str:
        if table := _COPIED.fullmatch(text.strip()):
            return f"{RESULT}(ROWS({table[1]}))"
        if not is_reference(text.strip()):
            return text
        alert = "" if re.fullmatch(_SHEET + _CELL, text.strip()) else f";ISERROR({EDITS}())"
        return f"{REFERENCE}({text.strip()}{alert})"

    def rewrite(name: str, arguments: list[str]) -> str | None:
        if name not in functions:
            return None
        given = list(map(passed, arguments))
        if functions[name]["volatile"]:
            given = [*filter(str.strip, given), "NOW()"]  # it takes the place of the first argument left out
        call = f"{name}({';'.join(given)})"
        return f"TRANSPOSE(INDEX({call};{SPAN}(1);{SPAN}(2)))" if functions[name]["gives_table"] else call

    return _rewrite_calls(for_excel(formula, functions, ";"), ";", rewrite)
