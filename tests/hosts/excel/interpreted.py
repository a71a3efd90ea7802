"""The add-in's VBA in pyOpenVBA's interpreter, whose Excel also calculates formulas by Excel's own rules.

Every module of the add-in runs. What the interpreter lacks is added here: declared DLL functions and text files, which
go to a `windows`, and a few members of Excel. Those members are our reading of Excel's documentation, not Excel.
"""

import functools
import itertools
import re
import tempfile
import zipfile
from pathlib import Path

from oletools.olevba import VBA_Parser
from pyopenvba._a1 import Area
from pyopenvba.apps.excel import ExcelApplication, _calc, _engine_book
from pyopenvba.apps.excel import _model as model
from pyopenvba.apps.excel._calc import as_vba
from pyopenvba.formula._calc import nodes, registry
from pyopenvba.formula._calc import values as formula
from pyopenvba.interpreter import _runtime
from pyopenvba.interpreter import _values as values
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._runtime import Interpreter
from xlsxwriter.utility import xl_cell_to_rowcol

from xlcurves.inputs.sheets.hidden_faults import sheet_parts
from xlcurves.udfs.registry import FUNCTIONS

OMITTED, ERROR_BASE = -2147352572, -2146828288
INTERRUPT, ANY_KEY = 1, 2  # xlInterrupt and xlAnyKey
ADD_IN = "C:\\Users\\Ana\\AppData\\Roaming\\Microsoft\\Excel\\XLSTART\\xlcurves.xlam"
BUTTON = "Public Tag As String"
PRESS = "Sub Press(tag)\nDim b As New Button\nb.Tag = tag\nXlcOnAction b\nEnd Sub"
# What the interpreter lacks, in words that it has.
REWORDED = {
    r"As LongPtr": "As LongLong",
    r"Environ\$\(": "Application.Files.Environ(",
    r"= FreeFile": "= 1",
    r"Open (.*) For Input As #handle": r"Application.Files.OpenText \1",
    r"EOF\(handle\)": "Application.Files.AtEnd()",
    r"Line Input #handle, text": "text = Application.Files.NextLine()",
    r"Close #handle": "",
    r"ThisWorkbook\.FullName": "Application.AddInPlace",
}
_parsed_once = functools.cache(_runtime.parse_module)


def modules_of(addin):
    """By file name, as a reader that didn't write them sees them."""
    parser = VBA_Parser(str(addin))
    modules = {name: code.replace("\r\n", "\n") for *_, name, code in parser.extract_macros()}
    parser.close()
    return modules


def to_com(value):
    if isinstance(value, values.VBAArray):
        items = list(map(to_com, value.items))
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return tuple(items) if value.dimensions == 1 else tuple(tuple(items[row::height]) for row in range(height))
    if isinstance(value, values.VBAErrorValue):
        return ERROR_BASE + value.number
    if value is values.MISSING:
        return OMITTED
    return None if value is values.EMPTY else int(value) if isinstance(value, values.VBAInt) else value


def from_com(value, first=0):
    if not isinstance(value, list):
        return values.EMPTY if value is None else value
    if not isinstance(value[0], list):
        return values.VBAArray([(first, first + len(value) - 1)], items=list(map(from_com, value)))
    items = [from_com(cell) for column in zip(*value, strict=True) for cell in column]
    return values.VBAArray([(first, first + len(value) - 1), (first, first + len(value[0]) - 1)], items=items)


def _without_links(path, target):
    """Copies a workbook with its calls as Excel shows them. Gives the bare ones' places, and if it has our link."""
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b"[1]!", b""))
        in_xlstart = any(b"/xlStartup" in source.read(name) for name in source.namelist() if name.endswith(".rels"))
        bare = {
            (title, *(at + 1 for at in xl_cell_to_rowcol(place)))
            for title, part in sheet_parts(source).items()
            for place, text in re.findall(r'<c r="(\w+)"[^>]*><f[^>]*>([^<]*)', source.read(part).decode())
            if set(re.findall(r"(?<![!\w])(\w+)\(", text)) & FUNCTIONS.keys()
        }
    return bare, in_xlstart


class Files(VBAObject):
    def __init__(self, windows):
        self.windows = windows

    @method
    def Environ(self, name):
        return self.windows.environment[name]

    @method
    def OpenText(self, path):
        try:
            self.lines = self.windows.read_text(path).splitlines()
        except OSError:
            raise values.error(53) from None

    @method
    def AtEnd(self):
        return not self.lines

    @method
    def NextLine(self):
        return self.lines.pop(0)


class Excel:
    """Excel 2019, with one workbook."""

    def __init__(self, vba, windows, monkeypatch):
        self.app, self.windows, self._patch = ExcelApplication(), windows, monkeypatch
        self.book, self.caller, self.date1904 = self.app.add_workbook(), "Z1", False
        self.timers, self.links, self.unbound, self.entered = [], [], set(), []
        self.keys, self.has_macros = {"EnableCancelKey": INTERRUPT, "CalculationInterruptKey": ANY_KEY}, False
        self._steps, self._calling = itertools.count(), []
        files = Files(windows)
        self.add(model.Application, "Files", lambda _: files)
        self.add(model.Application, "Caller", lambda _: self._calling[-1] if self._calling else self.range(self.caller))
        self.add(model.Application, "OnTime", lambda _, when, macro: self.timers.append(macro), "when", "macro")
        self.add(
            model.Application,
            "MacroOptions",
            lambda *_, **__: None,
            "Macro",
            "Category",
            "Description",
            "ArgumentDescriptions",
        )
        self.add(model.Application, "OperatingSystem", lambda _: "Windows (64-bit)")
        self.add(model.Application, "AddInPlace", lambda _: ADD_IN)
        for name in self.keys:
            self.add(model.Application, name, lambda _, name=name: self.keys[name])
            model.Application._vba_members[name.lower()].setter = lambda _, key, name=name: self.keys.update(
                {name: key}
            )
        self.add(model.Workbook, "HasVBProject", lambda _: self.has_macros)
        self.add(model.Workbook, "Date1904", lambda _: self.date1904)
        self.add(model.Workbook, "LinkSources", lambda _, Type: from_com(self.links or None), "Type")
        options = ("What", "Replacement", "LookAt", "MatchCase", "SearchFormat", "ReplaceFormat", "FormulaVersion")
        self.add(model.Range, "Replace", self._replace, *options)
        name = model.Worksheet._vba_members["name"]
        monkeypatch.setattr(name, "setter", self._renaming(name.setter))
        for member in map(model.Range._vba_members.get, ("formula", "formula2", "formulaarray")):
            monkeypatch.setattr(member, "setter", self._entering(member))
        monkeypatch.setattr(_calc, "volatile", lambda _: False)  # or each reading of such a cell calculates it again
        monkeypatch.setattr(_runtime, "parse_module", _parsed_once)
        self._call_declared_functions()
        for name in FUNCTIONS:
            entry = registry.Function(name, self._sheet_function(name), (registry.LAZY,), 0, 30)
            monkeypatch.setitem(registry.FUNCTIONS, name, entry)
        for file, code in (vba | {"Button.cls": BUTTON, "Test.bas": PRESS}).items():
            name, suffix = file.split(".")
            for statement, call in REWORDED.items():
                code = re.sub(statement, call, code)
            if name == "ThisWorkbook":  # the interpreter raises no events, so their handlers are called
                self.app.add_module(code.replace("Private Sub", "Public Sub").replace("WithEvents", ""), name="Events")
            elif name != "Sheet1":
                self.app.add_module(code, name=name, kind="standard" if suffix == "bas" else "class")

    def add(self, owner, name, function, *parameters):
        member = MemberSpec(name, "method" if parameters else "property", function, parameters=parameters)
        self._patch.setitem(owner._vba_members, name.lower(), member)

    def _call_declared_functions(self):
        call_name = Interpreter._call_name

        def call(interpreter, callee, arguments, frame, **options):
            declared = frame and frame.module.declares.get(callee.name.lower())
            if not declared:
                return call_name(interpreter, callee, arguments, frame, **options)
            return self.windows.call(declared, interpreter._arguments(arguments, frame, procedure=declared)[0])

        self._patch.setattr(Interpreter, "_call_name", call)

    def _replace(self, cells, What, Replacement, *_, **__):
        """The interpreter's own refuses array formulas. A formula that is replaced in is entered again."""
        for (row, column), cell in cells.sheet.cells_.items():
            if What.lower() in cell.formula.lower() and any(area.contains(row, column) for area in cells.areas):
                cell.formula = re.sub(re.escape(What), lambda _: Replacement, cell.formula, flags=re.IGNORECASE)
                self._bind(cells.sheet.name, row, column)
        return True

    def _entering(self, member):
        """The interpreter takes minutes to find all that reads a cell. So a formula that is unchanged is only bound."""
        enter = member.setter

        def setter(cells, text):
            if text != cells.vba_get(member.name) or (member.name == "FormulaArray" and len(text) > 255):
                enter(cells, text)
            self._bind(cells.sheet.name, cells.first.top, cells.first.left)

        return setter

    def _bind(self, *place):
        self.entered.append(place)
        if place in self.unbound:
            self.unbound.remove(place)
            self.links = list(dict.fromkeys([*self.links, ADD_IN]))

    def _renaming(self, rename):
        """Formulas and names follow a sheet to its new name."""

        def setter(sheet, name):
            for other in sheet.book.sheets_:
                self._replace(other.vba_get("Cells"), f"'{sheet.name}'!", f"'{name}'!")
            for named in sheet.book.vba_get("Names").vba_items():
                named.vba_set("RefersTo", named.vba_get("RefersTo").replace(f"'{sheet.name}'!", f"'{name}'!"), [], {})
            rename(sheet, name)

        return setter

    def _sheet_function(self, name):
        def call(context, *arguments):
            if (context.sheet, context.row, context.column) in self.unbound:
                return formula.NAME
            book = context.book.calculator.book

            def cells(sheet, *edges):
                return model.Range(book.vba_get("Worksheets", [sheet]), [Area(*edges, sheet)])

            def passed(value):
                if isinstance(value, formula.Reference):
                    return cells(value.area.sheet, value.area.top, value.area.left, value.area.bottom, value.area.right)
                if isinstance(value, formula.Array):
                    rows = [list(map(passed, row)) for row in value.rows]
                    return from_com(rows[0] if len(rows) == 1 else rows, first=1)
                return values.EMPTY if value is formula.EMPTY else as_vba(_engine_book.model_value(value))

            given = [
                values.MISSING if isinstance(each, nodes.Missing) else passed(context.evaluate(each))
                for each in arguments
            ]
            for each in given:  # as Excel does, though perhaps after a first call with blanks
                if isinstance(each, model.Range) and each.first.rows < 65_536:
                    each.vba_get("Value2")
            origin = (context.row, context.column)
            block = book.vba_get("Worksheets", [context.sheet]).array_formulas.get(origin)
            self._calling.append(cells(context.sheet, *origin, *((block.bottom, block.right) if block else origin)))
            try:
                answer = self.app.interpreter.run(name, given)
            finally:
                self._calling.pop()
            if not isinstance(answer, values.VBAArray):
                return _engine_book.scalar(answer)
            items = list(map(_engine_book.scalar, answer.items))
            height = 1 if answer.dimensions == 1 else answer.bounds[0][1] - answer.bounds[0][0] + 1
            return formula.Array([items[row::height] for row in range(height)])

        return call

    def open(self, path, *, with_events=True):
        """A call that is linked to XLSTART is bound. As we fear of Excel, a bare one must be entered again."""
        with tempfile.TemporaryDirectory() as folder:
            shown = Path(folder, Path(path).name)
            self.unbound, in_xlstart = _without_links(path, shown)
            self.book = self.app.open_workbook(shown)
        self.links = [ADD_IN] if in_xlstart else []
        if with_events:
            self.run("mExcel_WorkbookOpen ActiveWorkbook")
            self.wait()

    def wait(self):
        while self.timers:
            self.app.run(self.timers.pop(0).partition("!")[2])

    def recalculate(self):
        self.book.calculator.rebuild()
        self.book.calculator.calculate_all()

    def range(self, address):
        return self.book.vba_get("ActiveSheet").vba_get("Range", [address])

    def run(self, *statements, result="Empty"):
        """Run VBA statements, and give the value of an expression as COM would see it."""
        name = f"Step{next(self._steps)}"
        self.app.add_module(
            "\n".join([f"Function {name}()", *statements, f"{name} = {result}", "End Function"]), name=f"M{name}"
        )
        return to_com(self.app.interpreter.run(name, []))

    def paste(self, sheet, rows):
        """On that sheet, which is added if need be."""
        if sheet not in self.sheet_names:
            self.run(f'Sheets.Add.Name = "{sheet}"')
        corner = self.book.vba_get("Worksheets", [sheet]).vba_get("Range", ["A1"])
        corner.vba_get("Resize", [len(rows), len(rows[0])]).vba_set("Value2", from_com(rows), [], {})

    def cells(self, sheet):
        """The filled ones by row and column, from 0, with errors as text."""
        cells = self.book.vba_get("Worksheets", [sheet]).cells_.items()
        shown = {
            (row - 1, column - 1): getattr(cell.value, "name", to_com(cell.value)) for (row, column), cell in cells
        }
        return {place: value for place, value in shown.items() if value is not None and str(value).strip()}

    def press(self, tag):
        self.app.run("Press", tag)

    @property
    def sheet_names(self):
        return [sheet.name for sheet in self.book.sheets_]

    @property
    def messages(self):
        return [dialog[1] for dialog in self.app.dialogs]
