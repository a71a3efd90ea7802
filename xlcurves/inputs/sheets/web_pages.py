"""The tables of a web page, which is what many exchanges serve under the name of .xls."""

import re
from html.parser import HTMLParser

from xlcurves.inputs.sheets.sheet import SheetPage


def is_web_page(text: str) -> bool:
    return text.lstrip().startswith("<") and re.search(r"<tr[\s>]", text, re.IGNORECASE) is not None


def page_of_html(text: str, name: str) -> SheetPage:
    reader = _Tables()
    reader.feed(text)
    return SheetPage.of_rows(name, reader.rows)


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._column: int | None = None  # of the open cell
        self._spans: dict[int, tuple[int, int]] = {}  # by column: the first and last row of a tall cell

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "caption", "h1", "h2", "h3"):
            self.rows.append([] if tag == "tr" else [""])
            self._column = None if tag == "tr" else 0
        elif tag in ("td", "th") and self.rows:
            self._open_cell(dict(attrs))
        elif tag == "br":
            self.handle_data(" ")

    def _open_cell(self, attributes: dict[str, str | None]) -> None:
        row, at = self.rows[-1], len(self.rows) - 1
        while (span := self._spans.get(len(row))) and span[0] < at <= span[1]:
            row.append(self.rows[span[0]][len(row)])
        across, down = (_span(attributes.get(name)) for name in ("colspan", "rowspan"))
        self._column = len(row)
        self._spans |= dict.fromkeys(range(len(row), len(row) + across), (at, at + down - 1))
        row.extend([""] * across)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table", "caption", "h1", "h2", "h3"):
            self._column = None

    def handle_data(self, data: str) -> None:
        if self._column is not None:
            self.rows[-1][self._column] += data


def _span(attribute: str | None) -> int:
    return int(attribute) if attribute and re.fullmatch(r"[1-9][0-9]{0,2}", attribute) else 1
