"""Writes the reference pages from the declarations in the code: python docs/generate.py"""

import inspect
import runpy
from pathlib import Path
from pkgutil import resolve_name

import xlcurves.udfs  # noqa: F401 (importing it declares the functions)
from xlcurves.cli.jobs import REPORTS
from xlcurves.settings import declarations, shown
from xlcurves.udfs.registry import FUNCTIONS

NOTICE = "<!-- Written by docs/generate.py. Change the declarations in the code, and run it. -->"
WORKED = runpy.run_path(str(Path(__file__).with_name("examples.py")))
ROWS_SHOWN, COLUMNS_SHOWN = 4, 7
HEADINGS = {
    "CurveSettings": "The method and the curves",
    "AllFloors": "All minimum spreads at once",
    "FloorSettings": "Minimum spreads between ratings",
    "BucketSettings": "Anchors: from trades to median yields",
    "ObjectiveSettings": "Anchors: how the curve is fitted",
    "PooledSettings": "The pooled method",
    "ValidationSettings": "Testing the methods",
    "FilterSettings": "Which trades shape a rating's curve",
    "WarningSettings": "When a curve gets a warning",
    "ScreenSettings": "Mistyped figures",
    "ReadingSettings": "Reading your tables",
    "LanguageSettings": "Language",
    "ValuationSettings": "Prices, ranges and shifts",
    "LevelSettings": "IFRS 13 levels",
    "ExceptionSettings": "Exceptions",
    "MonthEndSettings": "Month end and currencies",
    "OptionSettings": "Calls and puts",
    "ModelSettings": "The shape of a government curve",
    "GroupSettings": "One curve for each issuer or rating",
    "SampleSettings": "Which bonds shape a government curve",
    "ErrorSettings": "Outliers and errors of fit",
    "OutrightSettings": "Which rows count as trades in bonds",
    "WindowSettings": "The dynamic curve",
    "NoiseSettings": "How much each trade counts in the dynamic curve",
    "SpreadSettings": "The spread curve",
    "HistorySettings": "Curves through time",
    "ActivitySettings": "Who trades what",
}
JOBS = {command: resolve_name(report).job for command, report in REPORTS.items()}


def table(*rows):
    lines = ["| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(rows[0]), *lines[1:]])


def shown_cell(cell):
    if isinstance(cell, float):
        return f"{cell:,.0f}" if abs(cell) >= 10_000 else f"{round(cell, 8) + 0:.4g}"
    return "" if cell is None else str(cell)


def sheet(rows):
    return table(*([shown_cell(cell) for cell in row] for row in rows))


def example(name):
    question, formula = WORKED["EXAMPLES"][name]
    answer = WORKED["calculate"](formula)
    if not isinstance(answer, list):
        return f"{question}: `={formula}` gives **{answer:.6g}**."
    is_cut = len(answer) > ROWS_SHOWN + 1 or len(answer[0]) > COLUMNS_SHOWN
    rows = [row[:COLUMNS_SHOWN] for row in answer[: ROWS_SHOWN + 1]]
    return f"{question}: `={formula}` gives{' a table that starts' if is_cut else ''}\n\n{sheet(rows)}"


def functions():
    yield "# Sheet functions"
    yield (
        "Rates and spreads are decimals (0.05 is 5%), unless a name ends in `_bp`. Prices and fees are per 100. "
        "Tenors are years, or text such as `6M`. A `zero` rate is continuously compounded. A range in place of one "
        "value gives one answer for each cell. Each function is also in Python, as `xlcurves.udfs.NAME`."
    )
    yield ", ".join(f"[{name}](#{name.lower()})" for name in sorted(FUNCTIONS))
    yield "Each has an example, on [these made-up tables](#the-tables-in-the-examples)."
    for name, function in sorted(FUNCTIONS.items()):
        arguments = [f"[{each.name}]" if each.optional else each.name for each in function.arguments]
        yield f"## {name}\n\n`={name}({', '.join(arguments)})`\n\n{function.help}"
        if arguments:
            yield table(["Argument", "Meaning"], *([each.name, each.help] for each in function.arguments))
        yield example(name)
    yield "## The tables in the examples\n\nType each on a sheet, and give its range the name that it has here."
    for name, (about, rows) in WORKED["TABLES"].items():
        yield f"**{name}**: {about}.\n\n{sheet(rows)}"


def outputs():
    yield "# Output tables"
    yield (
        "Name one in a sheet function's `output` argument or after `--print`. In Python each is an attribute of the "
        "result, and in a result workbook each is a sheet. The first is the default."
    )
    for command, job in JOBS.items():
        yield f"## xlcurves {command}\n\n{inspect.getdoc(job.result)}"
        yield table(["Output", "Holds"], *job.result.outputs().items())


def settings():
    yield "# Settings"
    yield (
        "Give them as a table of names and values, with `--set NAME=VALUE`, or as keywords in Python. "
        "A blank value leaves the default, and an unknown name is an error."
    )
    commands = {}
    for command, job in JOBS.items():
        for group in job.check_settings([]).groups:
            commands.setdefault(group, []).append(command)
    for group, users in commands.items():
        yield f"## {HEADINGS[group.__name__]}\n\nFor: {', '.join(users)}."
        items = [item for item in declarations(group) if not item.name.startswith("column.")]
        rows = [
            [item.name, "" if item.default is None else shown(item.default), str(item.kind.describe()), item.help]
            for item in items
        ]
        yield table(["Name", "Default", "May be", "Meaning"], *rows)
        if columns := [item.name.removeprefix("column.") for item in declarations(group) if item not in items]:
            yield (
                "`column.NAME` gives the header of a column that isn't recognised, or `none` to read no column as "
                f"that. NAME is one of: {', '.join(columns)}."
            )


PAGES = {f"{page.__name__}.md": "\n\n".join([NOTICE, *page()]) + "\n" for page in (functions, outputs, settings)}

if __name__ == "__main__":
    for name, text in PAGES.items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")
