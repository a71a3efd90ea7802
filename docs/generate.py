"""Writes the reference pages from the declarations in the code: python docs/generate.py"""

import inspect
import re
import runpy
from collections import Counter
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from pkgutil import resolve_name

import xlcurves.udfs  # noqa: F401 (importing it declares the functions)
from xlcurves.bonds.conventions.markets import CONVENTIONS
from xlcurves.bonds.conventions.rules import Quoted
from xlcurves.cli.jobs import REPORTS
from xlcurves.inputs.values.conventions import DAY_COUNT_NAMES, FREQUENCY_NAMES
from xlcurves.messages import speaking
from xlcurves.messages.pages.self_check import STEPS, Rehearsal
from xlcurves.settings import declarations, shown
from xlcurves.udfs.registry import FUNCTIONS

NOTICE = "<!-- Written by docs/generate.py. Change the declarations in the code, and run it. -->"
WORKED = runpy.run_path(str(Path(__file__).with_name("examples.py")))
ROWS_SHOWN, COLUMNS_SHOWN = 4, 7
TOPICS = {
    "Fit curves to trades": "FIT_RATING_CURVES VALIDATE_CURVES FIT_CURVE FIT_DYNAMIC_CURVE FIT_SPREAD_CURVE",
    "Read a rate from a curve": "PAR_YIELD CURVE_ZERO CURVE_DISCOUNT CURVE_FORWARD NSS_ZERO",
    "Find a bond's yield": "CURVE_YTM CURVE_YTW CURVE_ACCRUED BOND_YIELD BOND_PRICE BOND_ACCRUED BOND_EVENTS",
    "Value bonds": "FAIR_VALUE PRICE_VECTOR CURVE_PRICE CURVE_ZSPREAD CURVE_OAS CURVE_RISK CURVE_PV AMORTISED_COST",
    "Floating and indexed bonds": "FLOATER_PRICE FLOATER_MARGIN INDEX_RATIO",
    "Plan a new issue": "NEW_ISSUE_COUPON NEW_ISSUE_SCHEDULE NEAREST_TRADES",
    "Study a market": "CURVE_STATS MARKET_STATS",
    "Check and arrange": "CURVE_INSPECT CURVE_ERRORS CURVE_TABLE",
}
COMMON_SETTINGS = {
    "your prices include accrued interest": "`price_type = dirty`",
    "your yields are effective annual ones": "`yield_compounding = effective`",
    "a column isn't recognised": "`column.clean_price = Precio Medio`, or the like",
    "your bonds are all of one market": "`convention = MX_BONO`, or [another](conventions.md)",
    "trades settle two days later": "`settlement_days = 2` and `holidays = PY`, or your country's code",
    "you want each issuer's spread, or have few trades": "`method = pooled`",
    "minimum spreads override your market": "`min_spread = 0`",
    "your policy names the published method": "`method = anchors` and `smoothing = 0`",
    "you work in Spanish": "`language = es`",
}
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
    "AccountSettings": "Lots and credit losses",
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
JOB_FUNCTIONS = {
    "fit": "FIT_RATING_CURVES",
    "validate": "VALIDATE_CURVES",
    "value": "FAIR_VALUE",
    "vector": "PRICE_VECTOR",
    "curve": "FIT_CURVE",
    "dynamic": "FIT_DYNAMIC_CURVE",
    "spread": "FIT_SPREAD_CURVE",
    "stats": "CURVE_STATS",
    "market": "MARKET_STATS",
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


def usual_arguments():
    """Each name's commonest meaning, where three functions or more share it."""
    uses = Counter((each.name, each.help) for function in FUNCTIONS.values() for each in function.arguments)
    return dict(reversed([meaning for meaning, count in uses.most_common() if count >= 3]))


def functions():
    yield "# Sheet functions"
    yield (
        "Rates and spreads are decimals (0.05 is 5%), unless a name ends in `_bp`. Prices and fees are per 100. "
        "Tenors are years, or text such as `6M`. A `zero` rate is continuously compounded. A range in place of one "
        "value gives one answer for each cell."
    )
    assert sorted(" ".join(TOPICS.values()).split()) == sorted(FUNCTIONS), "give each function a topic"
    links = {topic: [f"[{name}](#{name.lower()})" for name in names.split()] for topic, names in TOPICS.items()}
    yield table(["Job", "Functions"], *([topic, ", ".join(each)] for topic, each in links.items()))
    yield (
        "Each has an example, on [these made-up tables](#the-tables-in-the-examples). An argument in brackets may be "
        "left out. One that a function doesn't explain is among the usual arguments."
    )
    usual = usual_arguments()
    yield "## The usual arguments"
    yield table(["Argument", "Meaning"], *sorted(usual.items()))
    for topic, names in TOPICS.items():
        yield f"## {topic}"
        for function in map(FUNCTIONS.get, names.split()):
            arguments = [f"[{each.name}]" if each.optional else each.name for each in function.arguments]
            yield f"### {function.name}\n\n`={function.name}({', '.join(arguments)})`\n\n{function.help}"
            if own := [each for each in function.arguments if usual.get(each.name) != each.help]:
                yield "\n".join(f"- **{each.name}**: {each.help}" for each in own)
            yield example(function.name)
    yield "## The tables in the examples\n\nType each on a sheet, and give its range the name that it has here."
    for name, (about, rows) in WORKED["TABLES"].items():
        yield f"**{name}**: {about}.\n\n{sheet(rows)}"


def outputs():
    yield "# Output tables"
    yield (
        "Name one in a sheet function's `output` argument. The first is the default. In a result workbook each is a "
        "sheet. A column in brackets is there only for some inputs, and a `*` stands for several. Rates and shares are "
        "decimals."
    )
    for command, job in JOBS.items():
        yield f"## {JOB_FUNCTIONS[command]}, or xlcurves {command}\n\n{inspect.getdoc(job.result)}"
        columns = {name: job.result.columns_of(name) for name in job.result.outputs()}
        rows = ((name, help, ", ".join(map(listed, columns[name]))) for name, help in job.result.outputs().items())
        yield table(["Output", "Holds", "Columns"], *rows)
        yield table(["Column", "Unit", "Meaning"], *column_rows(columns))


def listed(column):
    name = f"`{column.name}`" if column.is_family else column.name
    return f"({name})" if column.optional else name


def column_rows(tables):
    """Give a row for each column. A name with several meanings has a row for each, which names its tables."""
    uses = {}
    for output, columns in tables.items():
        for column in columns:
            uses.setdefault(column.name, {}).setdefault(replace(column, optional=False), []).append(output)
    for _, meanings in sorted(uses.items(), key=lambda use: use[0].lower()):
        for column, outputs in meanings.items():
            where = f", in {', '.join(outputs)}" if len(meanings) > 1 else ""
            yield listed(column) + where, column.unit.words, column.meaning


def setting_row(first, *others):
    """Settings that differ only after their dot share a row."""
    names = "<br>".join(item.name for item in (first, *others))
    defaults = ["" if item.default is None else str(shown(item.default)) for item in (first, *others)]
    default = "<br>".join(defaults) if len(set(defaults)) > 1 else defaults[0]
    return names, default, first.kind.describe(), first.help + " The others are alike." * bool(others)


def settings():
    yield "# Settings"
    yield (
        "Type them on a Settings sheet, with names in one column and values in the next. A blank value leaves the "
        "default. One sheet may serve every job: each passes over the others' settings, with a note, and refuses a "
        "name that none of them knows. Most people need no setting, or one of these."
    )
    yield table(["If", "Set"], *COMMON_SETTINGS.items())
    commands = {}
    for command, job in JOBS.items():
        for group in job.check_settings([]).groups:
            commands.setdefault(group, []).append(command)
    for group, users in commands.items():
        yield f"## {HEADINGS[group.__name__]}\n\nFor: {', '.join(users)}."
        items = [item for item in declarations(group) if not item.name.startswith("column.")]
        families = groupby(items, key=lambda item: item.name.partition(".")[0] + "." * ("." in item.name))
        yield table(["Name", "Default", "May be", "Meaning"], *(setting_row(*family) for _, family in families))
        if columns := [item.name.removeprefix("column.") for item in declarations(group) if item not in items]:
            yield (
                "`column.NAME` gives the header of a column that isn't recognised, or `none` to read no column as "
                f"that. NAME is one of: {', '.join(columns)}."
            )


def self_check():
    yield f"# {Rehearsal.REHEARSAL_TITLE()}\n\n{Rehearsal.REHEARSAL_PURPOSE()}"
    headers = Rehearsal.REHEARSAL_STEP(), Rehearsal.REHEARSAL_ACTION(), Rehearsal.REHEARSAL_OUTCOME()
    steps = ((number, action(), outcome()) for number, (action, outcome) in enumerate(STEPS, 1))
    yield re.sub(r"='[^']*'\S+", r"`\g<0>`", table(headers, *steps))


CONVENTION_HEADERS = (
    ("Convention", "Bonds", "Coupons a year", "Day count", "Yield", "Settles", "Also", "Source"),
    ("Convención", "Bonos", "Cupones al año", "Base", "Rendimiento", "Liquida", "Además", "Fuente"),
)
YIELDS = {
    Quoted.COMPOUND: ("compound", "compuesto"),
    Quoted.STREET: ("street", "de mercado"),
    Quoted.SIMPLE: ("simple", "simple"),
    Quoted.DISCOUNT: ("discount", "de descuento"),
    Quoted.JAPANESE: ("Japanese", "japonés"),
}
PECULIAR = {
    "index": ("index {}", "índice {}"),
    "floored": ("floor at par", "piso a la par"),
    "coupon": ("coupon {:.0%}", "cupón del {:.0%}"),
    "base_index": ("`base_index` {:g}", "`base_index` {:g}"),
    "ex_days": ("`ex_days` {:g}", "`ex_days` {:g}"),
    "ex_by_calendar": ("in calendar days", "en días corridos"),
    "level_coupons": ("level coupons", "cupones iguales"),
    "february_28": ("28 February pairs with 31 August", "al 28 de febrero sigue el 31 de agosto"),
    "payment_roll": ("yield to the days of payment", "rendimiento a los días de pago"),
    "coupon_places": ("coupon to {:g} places", "cupón con {:g} decimales"),
    "dirty_places": ("price cut to {:g} places", "precio truncado a {:g} decimales"),
    "quotation_places": ("cotação cut to {:g} places", "cotação truncada a {:g} decimales"),
    "clean_places": ("price to {:g} places", "precio con {:g} decimales"),
}


def convention_row(own, spanish):
    way = [YIELDS[own.quoted][spanish]]
    way += [("yearly", "anual")[spanish]] * (own.compounding == 1)
    way += [DAY_COUNT_NAMES[own.yield_count]] if own.yield_count in DAY_COUNT_NAMES else []
    stated = {name: value for name in PECULIAR if (value := getattr(own, name)) and value == value}  # and so not NaN
    also = [PECULIAR[name][spanish].format(value) for name, value in stated.items()]
    also += [("each coupon by its days", "cada cupón según sus días")[spanish]] * (own.level_coupons == 0)
    pays = own.frequency if own.frequency % 1 == 0 else FREQUENCY_NAMES[own.frequency]
    settles = f"T+{own.settlement_days}, {own.holidays}"
    return (
        own.name,
        own.bonds,
        pays,
        DAY_COUNT_NAMES[own.day_count],
        ", ".join(way),
        settles,
        ", ".join(also),
        own.source,
    )


def with_conventions(page, spanish=False):
    """Give a page with its table of conventions brought up to date. The rest of it is written by hand."""
    rows = table(CONVENTION_HEADERS[spanish], *(convention_row(own, spanish) for own in CONVENTIONS[1:]))
    text = (Path(__file__).parent / page).read_text(encoding="utf-8")
    return re.sub(r"(?<=<!-- The table below is written by docs/generate.py. -->\n\n)(\|.*\n)+", rows + "\n", text)


def written(page, language="en"):
    with speaking(language):
        return "\n\n".join([NOTICE, *page()]) + "\n"


PAGES = {f"{page.__name__}.md": written(page) for page in (functions, outputs, settings)}
PAGES |= {"self-check.md": written(self_check), "es/autocomprobacion.md": written(self_check, "es")}
PAGES |= {page: with_conventions(page, "es/" in page) for page in ("conventions.md", "es/convenciones.md")}

if __name__ == "__main__":
    for name, text in PAGES.items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
