"""Builds the Calc extension (.oxt) from the functions' declarations."""

import io
import json
import sys
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from importlib.resources import files
from xml.sax.saxutils import escape

import xlcurves.udfs  # noqa: F401 (it fills the registry)
from xlcurves import __version__
from xlcurves.hosts.calc.extension import (
    BUTTONS_SERVICE,
    EDITS,
    EVENTS_SERVICE,
    INTERFACE,
    REFERENCE,
    RESULT,
    SERVICE,
    SPAN,
)
from xlcurves.hosts.calc.type_library import Method, type_library
from xlcurves.messages import Message, speaking, translated
from xlcurves.messages.hosts.common import Calls
from xlcurves.messages.hosts.excel import Ribbon
from xlcurves.messages.language import LANGUAGES
from xlcurves.udfs.registry import FUNCTIONS, SheetFunction

IDENTIFIER = "org.xlcurves"
DOCUMENT = {"document": "com.sun.star.beans.XPropertySet"}  # Calc fills this in, unseen
EVENTS = ("OnLoadFinished", "OnCreate", "OnSaveDone", "OnSaveAsDone")
HELPER_HELP = "Added for you to formulas that use xlcurves, and left out of .xlsx files."
HELPERS = (
    Method(REFERENCE, "string", DOCUMENT | {"cells": "com.sun.star.table.XCellRange", "listening": "any"}),
    Method(EDITS, "com.sun.star.sheet.XVolatileResult", {}),
    Method(SPAN, "[][]double", {"dimension": "long"}),
    Method(RESULT, "string", {"rows": "long"}),
)
PARTS = {
    "functions.rdb": "uno-typelibrary;type=RDB",
    "component.py": "uno-component;type=Python",
    "CalcAddIns.xcu": "configuration-data",
    "Jobs.xcu": "configuration-data",
    "Addons.xcu": "configuration-data",
}


def engine_command() -> list[str]:
    # -E and -P keep LibreOffice's Python settings, and the open workbook's folder, off the import path.
    return [sys.executable, "-E", "-P", "-m", "xlcurves.hosts.calc.engine"]


def _arguments(function: SheetFunction) -> dict[str, str]:
    helps = {argument.name: argument.help for argument in function.arguments}
    return helps | ({"now": "Added for you, to keep the answer up to date."} if function.volatile else {})


def _node(name: str, *children: str, operation: str = "replace") -> str:
    return f'<node oor:name="{name}" oor:op="{operation}">{"".join(children)}</node>'


def _property(name: str, value: str) -> str:
    return f'<prop oor:name="{name}"><value>{escape(value)}</value></prop>'


def _described(name: str, help: str) -> str:
    """LibreOffice shows the help in its own language."""
    helps = ""
    for language in LANGUAGES:
        with speaking(language):
            helps += f'<value xml:lang="{language.replace("en", "en-US")}">{escape(translated(help))}</value>'
    shown = f'<value xml:lang="en-US">{escape(name)}</value>'
    return f'<prop oor:name="DisplayName">{shown}</prop><prop oor:name="Description">{helps}</prop>'


def _configuration(name: str, *nodes: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:name="{name}" oor:package="org.openoffice.Office">{"".join(nodes)}</oor:component-data>'
    )


def _group(name: str, *children: str) -> str:
    return f'<node oor:name="{name}">{"".join(children)}</node>'


def _wizard_entry(name: str, help: str, arguments: Mapping[str, str]) -> str:
    parameters = [_node(argument, _described(argument, text)) for argument, text in arguments.items()]
    category = _property("Category", "Add-In")
    return _node(name, _described(name, help), category, _group("Parameters", *parameters))


def _wizard() -> str:
    entries = [_wizard_entry(name, item.help, _arguments(item)) for name, item in FUNCTIONS.items()]
    for helper in HELPERS:
        arguments = {name: HELPER_HELP for name in helper.parameters if name not in DOCUMENT}
        entries.append(_wizard_entry(helper.name, HELPER_HELP, arguments))
    return _configuration("CalcAddIns", _group("AddInInfo", _node(SERVICE, _group("AddInFunctions", *entries))))


def _jobs() -> str:
    job = _node(IDENTIFIER, _property("Service", EVENTS_SERVICE))
    events = [_node(event, _group("JobList", _node(IDENTIFIER)), operation="fuse") for event in EVENTS]
    return _configuration("Jobs", _group("Jobs", job), _group("Events", *events))


def _menu() -> str:
    def titled(words: Message) -> str:
        values = (
            f'<value xml:lang="{code.replace("en", "en-US")}">{escape(_said(words, code))}</value>'
            for code in LANGUAGES
        )
        in_calc = _property("Context", "com.sun.star.sheet.SpreadsheetDocument")
        return f'<prop oor:name="Title">{"".join(values)}</prop>{in_calc}'

    actions = {"close": Ribbon.CLOSE_BUTTON, "pack": Ribbon.PACK_BUTTON, "verify": Ribbon.VERIFY_BUTTON}
    buttons = (
        _node(f"item{at}", titled(words()), _property("URL", f"service:{BUTTONS_SERVICE}?{action}"))
        for at, (action, words) in enumerate(actions.items())
    )
    menu = _node(IDENTIFIER, titled(Ribbon.CURVES_TAB()), _group("Submenu", "".join(buttons)))
    return _configuration("Addons", _group("AddonUI", _group("OfficeMenuBar", menu)))


def methods() -> list[Method]:
    functions = [
        Method(name, "[][]any", DOCUMENT | dict.fromkeys(_arguments(function), "any"))
        for name, function in FUNCTIONS.items()
    ]
    return [*functions, *HELPERS]


def _manifest() -> str:
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{path}" manifest:media-type="application/vnd.sun.star.{kind}"/>'
        for path, kind in PARTS.items()
    )
    return f'<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">{entries}</manifest:manifest>'


def _description(version: str) -> str:
    return (
        '<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{IDENTIFIER}"/><version value="{version}"/>'
        '<display-name><name lang="en">xlcurves</name></display-name></description>'
    )


def python_files(command: Sequence[str]) -> dict[str, str]:
    """What runs inside LibreOffice, by its name in the package there."""
    sources = {
        source.name: source.read_text(encoding="utf-8")
        for source in files("xlcurves.hosts.calc.extension").iterdir()
        if source.name.endswith(".py")
    }
    functions = {
        name: {
            "gives_table": function.gives_table,
            "volatile": function.volatile,
            "arguments": list(_arguments(function)),
        }
        for name, function in FUNCTIONS.items()
    }
    problems = {"date_system": Calls.CALC_DATE_SYSTEM(), "no_python": Calls.CALC_LACKS_PYTHON(path=command[0])}
    words = {name: {code: _said(problem, code) for code in LANGUAGES} for name, problem in problems.items()}
    setup = {"command": list(command), "functions": functions, "problems": words}
    return sources | {"setup.json": json.dumps(setup, indent=1)}


def _said(message: Message, language: str) -> str:
    with speaking(language):
        return str(message)


def extension_version(command: Sequence[str] | None = None) -> str:
    """It changes with the functions, the code and the engine's Python, so that a stale extension can be told."""
    contents = json.dumps([python_files(command or engine_command()), _wizard()], sort_keys=True)
    return f"{__version__}.{zlib.crc32(contents.encode())}"


def build_extension(command: Sequence[str] | None = None) -> bytes:
    """The extension, which will start its engine with `command`: by default, in this Python."""
    parts: dict[str, str | bytes] = {
        "META-INF/manifest.xml": _manifest(),
        "description.xml": _description(extension_version(command)),
        "functions.rdb": type_library(INTERFACE, methods()),
        "component.py": "from xlcurves_calc.component import g_ImplementationHelper\n",
        "CalcAddIns.xcu": _wizard(),
        "Jobs.xcu": _jobs(),
        "Addons.xcu": _menu(),
    }
    for name, source in python_files(command or engine_command()).items():
        parts[f"pythonpath/xlcurves_calc/{name}"] = source
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in sorted(parts.items()):
            archive.writestr(name, content)
    return package.getvalue()
