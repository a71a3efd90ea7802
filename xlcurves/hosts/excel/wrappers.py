"""The add-in's VBA: text sources with their blanks filled, and modules made from the functions' declarations."""

import re
from importlib import metadata
from importlib.resources import files
from pathlib import Path

import xlcurves.udfs  # noqa: F401 (it fills the registry)
from xlcurves.hosts.excel.values import ERROR_NUMBERS, fitted
from xlcurves.messages import translated
from xlcurves.messages.hosts.excel import Vba
from xlcurves.udfs.registry import FUNCTIONS, Argument, SheetFunction

# These keep the environment's settings, the open workbook's folder and the user's own libraries off the import path.
SERVER_OPTIONS = ("-E", "-P", "-s", "-m", "xlcurves.hosts.excel.server")
# The words that VBA keeps for itself and that might name an argument.
_RESERVED = re.compile(
    "any|array|call|case|circle|close|const|currency|date|debug|decimal|double|each|empty|end|event|fix|format|get|"
    "global|input|int|integer|len|like|lock|long|loop|me|mod|name|new|next|open|option|print|put|rem|return|scale|"
    "seek|select|set|shared|single|spc|static|step|stop|string|tab|to|type|until|variant|while|with|write"
)


def _name(argument: Argument) -> str:
    return f"{argument.name}_" if _RESERVED.fullmatch(argument.name) else argument.name


def _text(words: str) -> str:
    """A string in plain ASCII, which reads the same on every Windows."""
    quoted = '"' + words.replace('"', '""') + '"'
    return re.sub(r"[^ -~]", lambda letter: f'" & ChrW({ord(letter[0])}) & "', quoted)


def _wrapper(function: SheetFunction) -> list[str]:
    """Every argument is Optional, so that it is Python that says which is missing."""
    declared = ", ".join(f"Optional {_name(argument)}" for argument in function.arguments)
    given = ", ".join(map(_name, function.arguments))
    return [
        f"Public Function {function.name}({declared})",
        *(["    Application.Volatile"] if function.volatile else []),
        f'    {function.name} = XlcCalls.Calculate("{function.name}", Array({given}))',
        "End Function",
        "",
    ]


def _description(function: SheetFunction) -> list[str]:
    options = (
        f'    Application.MacroOptions Macro:="\'" & ThisWorkbook.Name & "\'!{function.name}", Category:="xlcurves", '
    )
    options += f"Description:={_text(fitted(translated(function.help)))}"
    helps = [
        f"    helps({at}) = {_text(fitted(translated(argument.help)))}"
        for at, argument in enumerate(function.arguments, 1)
    ]
    return [f"    ReDim helps(1 To {len(helps)})", *helps, f"{options}, ArgumentDescriptions:=helps"]


def _xlwings_licence() -> str:
    licence = metadata.distribution("xlwings").read_text("licenses/LICENSE.txt")
    assert licence, "every wheel of xlwings has it"
    return "\n".join(f"' {line}".rstrip() for line in licence.splitlines())


def vba_modules() -> dict[str, str]:
    """Each module's code, by its file name."""
    blanks = {
        **{kind.name: _text(str(kind())) for kind in Vba},
        "function_names": " ".join(FUNCTIONS),
        "xlwings_version": metadata.version("xlwings"),
        "xlwings_licence": _xlwings_licence(),
        "server_options": " ".join(SERVER_OPTIONS),
        "error_cases": "\n".join(
            f'        Case "{text}": AsCell = CVErr({number})'
            for number, text in ERROR_NUMBERS.items()
            if number <= 2042
        ),
    }
    written = {
        source.name: re.sub(r"\{\{(\w+)\}\}", lambda blank: blanks[blank[1]], source.read_text(encoding="ascii"))
        for source in files("xlcurves.hosts.excel").joinpath("vba").iterdir()
        if Path(source.name).suffix in (".bas", ".cls")
    }
    functions = ["Option Explicit", "", *(line for function in FUNCTIONS.values() for line in _wrapper(function))]
    # A procedure for each function, since VBA limits a procedure's size.
    wizard = ["Option Explicit", "Option Private Module", "", "Public Sub XlcDescribeFunctions()"]
    wizard += [*(f"    Describe_{name}" for name in FUNCTIONS), "End Sub", ""]
    for name, function in FUNCTIONS.items():
        wizard += [
            f"Private Sub Describe_{name}()",
            "    Dim helps() As String",
            *_description(function),
            "End Sub",
            "",
        ]
    made = {"XlcFunctions.bas": "\n".join(functions), "XlcWizard.bas": "\n".join(wizard)}
    return dict(sorted((written | made).items()))
