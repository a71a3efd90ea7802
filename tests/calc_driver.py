"""Drives a running LibreOffice for tests/calc.py. It runs in a Python that has uno, which ours need not.

One JSON request a line in, [method, arguments...], and one JSON answer a line out.
"""

import json
import sys
import time
import traceback

import uno
from com.sun.star.beans import NamedValue, PropertyValue
from com.sun.star.connection import NoConnectException

FILTERS = {"xlsx": "Calc MS Excel 2007 XML", "ods": "calc8", "pdf": "calc_pdf_Export"}


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(1200):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


class Driver:
    def __init__(self, pipe):
        self.services = connect(pipe).ServiceManager
        self.desktop = self.services.createInstance("com.sun.star.frame.Desktop")
        self.books = []

    def cells(self, book, reference):
        """Sheet!A1:B2, a defined name, or a sheet's name and ! for all that is filled."""
        book = self.books[book]
        sheet_name, bang, address = reference.rpartition("!")
        if not bang:
            return book.NamedRanges.getByName(reference).ReferredCells
        sheet = book.Sheets.getByName(sheet_name.strip("'"))
        if address:
            return sheet.getCellRangeByName(address)
        cursor = sheet.createCursor()
        cursor.gotoEndOfUsedArea(True)
        return cursor

    def open(self, url, read_only):
        book = self.desktop.loadComponentFromURL(url, "_blank", 0, properties(ReadOnly=read_only))
        if book is None:
            raise OSError(f"LibreOffice could not open {url}: it may be locked or damaged")
        self.books.append(book)
        return len(self.books) - 1

    def recalculate(self, book):
        self.books[book].calculateAll()

    def sheets(self, book):
        return self.books[book].Sheets.ElementNames

    def is_modified(self, book):
        return self.books[book].isModified()

    def rows(self, book, reference):
        cells = self.cells(book, reference)
        return [
            [cells.getCellByPosition(x, y).String if value is None else value for x, value in enumerate(row)]
            for y, row in enumerate(cells.getDataArray())
        ]

    def formula(self, book, reference):
        return self.cells(book, reference).getCellByPosition(0, 0).Formula

    def write(self, book, reference, rows):
        cells = self.cells(book, reference)
        x, y = cells.RangeAddress.StartColumn, cells.RangeAddress.StartRow
        target = cells.Spreadsheet.getCellRangeByPosition(x, y, x + len(rows[0]) - 1, y + len(rows) - 1)
        target.setDataArray(tuple(map(tuple, rows)))

    def enter(self, book, reference, formula):
        """As a macro would."""
        self.cells(book, reference).getCellByPosition(0, 0).Formula = formula

    def clear(self, book, reference):
        self.cells(book, reference).clearContents(1 | 2 | 4 | 16)  # numbers, dates, text and formulas

    def command(self, book, reference, name, options):
        controller = self.books[book].CurrentController
        controller.select(self.cells(book, reference))
        dispatcher = self.services.createInstance("com.sun.star.frame.DispatchHelper")
        dispatcher.executeDispatch(controller.Frame, f".uno:{name}", "", 0, properties(**options))

    def close_month(self, book):
        """As the button does, without its dialogs."""
        return self.services.createInstance("org.xlcurves.Buttons").execute((NamedValue("document", self.books[book]),))

    def save_pack(self, book, path):
        arguments = NamedValue("document", self.books[book]), NamedValue("path", path)
        return self.services.createInstance("org.xlcurves.Buttons").execute(arguments)

    def save(self, book, url, copy):
        book = self.books[book]
        if url == book.URL:
            return book.store()
        store = book.storeToURL if copy else book.storeAsURL
        return store(url, properties(FilterName=FILTERS[url.rpartition(".")[2]]))

    def close(self, book):
        self.books[book].close(True)

    def wizard(self, name):
        entry = self.services.createInstance("com.sun.star.sheet.FunctionDescriptions").getByName(name)
        found = {item.Name: item.Value for item in entry}
        return found["Description"], [[item.Name, item.Description] for item in found["Arguments"]]


if __name__ == "__main__":
    driver = Driver(sys.argv[1])
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            answer = {"value": getattr(driver, method)(*arguments)}
        except Exception:
            answer = {"error": traceback.format_exc()}
        print(json.dumps(answer), flush=True)
