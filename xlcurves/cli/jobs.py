"""The commands that run a job. They differ only in their tables."""

from collections.abc import Sequence
from pkgutil import resolve_name
from typing import Any

import click

from xlcurves.messages.results import JobCommands

NOTHING_FITTED = 1
_FILES = {
    "since": "Last period's audit pack, for the opening values and levels.",
    "deals": "Purchases and sales. With them, HOLDINGS is the opening position, and may be left out.",
    "cleared": "Your answers to exceptions: isin, code, amount and note.",
}
REPORTS: dict[str, str] = {}  # the import path of each command's Report


def _last_of(table: str, paths: Any) -> str | None:
    if len(paths) > 1:
        click.echo(JobCommands.ONLY_THE_LAST_FILE(flag=f"--{table.replace('_', '-')}", path=paths[-1]), err=True)
    return str(paths[-1]) if paths else None


def job_command(
    name: str, report: str, tables: Sequence[str], more_tables: Sequence[str], suffix: str, help: str, **shortcuts: str
) -> click.Command:
    """`tables` are given in order, all but the first optional, and `more_tables` by option.

    FIRST.`suffix`.xlsx is where the report goes by default. Each shortcut is an option, and the setting that it sets.
    """
    REPORTS[name] = report

    def run(files: tuple[str, ...], overrides: tuple[str, ...], **options: object) -> None:
        if len(files) > len(tables):
            raise click.UsageError(str(JobCommands.TOO_MANY_FILES_GIVEN(count=len(files))))
        named = {table: _last_of(table, options.pop(table)) for table in (*more_tables, "settings")}
        if not files:  # deals may stand in for holdings
            if not named.get("deals"):
                raise click.MissingParameter(param=parameters[0])
            named = {"deals": None} | named
        paths = {table: path for table, path in (*zip(tables, files, strict=False), *named.items()) if path}
        overrides += tuple(f"{setting}={value}" for word, setting in shortcuts.items() if (value := options.pop(word)))
        run_job = resolve_name("xlcurves.cli.running:run_job")
        if not run_job(resolve_name(report), paths, suffix, overrides, **options):
            raise click.exceptions.Exit(NOTHING_FITTED)

    def option(*names: str, metavar: str, help: str, multiple: bool = False) -> click.Option:
        return click.Option(names, metavar=metavar, help=help, multiple=multiple)

    usage = " ".join([tables[0].upper(), *(f"[{table.upper()}]" for table in tables[1:])])
    parameters = [
        click.Argument(["files"], nargs=-1, required="deals" not in more_tables, metavar=usage),
        *(
            option(
                f"--{table.replace('_', '-')}",
                metavar="FILE",
                help=_FILES.get(table, f"The {table.replace('_', '-')} table."),
                multiple=True,
            )
            for table in (*more_tables, "settings")
        ),
        *(option(f"--{word}", metavar=word.upper(), help=f"Sets {setting}.") for word, setting in shortcuts.items()),
        option("--set", "overrides", metavar="NAME=VALUE", help="One setting, which beats the table's.", multiple=True),
        option("--out", metavar="FILE.xlsx|FOLDER", help="The result workbook, or a folder for a CSV of each table."),
        option("--print", "printed", metavar="OUTPUT", help="Write that table as CSV to standard output."),
        option("--which", metavar="WORDS", help='With --print: keep some rows, as in "2025-11 USD".'),
    ]
    epilog = (
        f"{tables[0].upper()} may be a workbook that holds every table, each on a sheet of its name; a CSV file; or a "
        f"folder or pattern of daily files. The result goes beside it, as NAME.{suffix}.xlsx. "
        "Exit code 0: done; 1: valid input that gave no result; 2: bad input."
    )
    return click.Command(name, callback=run, params=parameters, help=help, epilog=epilog)


JOB_COMMANDS = [
    job_command(
        "fit",
        "xlcurves.reports.ratings:RATING_REPORT",
        ["trades", "events"],
        ["bonds", "risk_free", "indexes"],
        "curves",
        "Fit a curve for each period, currency and credit rating.",
    ),
    job_command(
        "validate",
        "xlcurves.reports.validation:VALIDATION_REPORT",
        ["trades", "events"],
        ["bonds", "risk_free", "quotes"],
        "validation",
        "Test each method on bonds and periods that it was not given.",
    ),
    job_command(
        "value",
        "xlcurves.reports.valuation:VALUATION_REPORT",
        ["holdings", "events", "curve"],
        [
            "curve",
            "trades",
            "bonds",
            "issuers",
            "errors",
            "bond_effects",
            "risk_free",
            "since",
            "liabilities",
            "indexes",
            "quotes",
            "deals",
            "ratings",
            "exchange_rates",
            "default_rates",
            "chart_of_accounts",
            "cleared",
        ],
        "values",
        "Value holdings or deals from quotes, trades or curves, keep their accounts, and write an audit pack.",
        date="valuation_date",
    ),
    job_command(
        "vector",
        "xlcurves.reports.bulletin:BULLETIN",
        ["trades", "events"],
        ["bonds", "quotes", "risk_free", "indexes"],
        "vector",
        "Price every outstanding bond, and write the bulletin: a workbook, and a CSV beside it.",
        date="valuation_date",
        opening="opening_date",
    ),
    job_command(
        "curve",
        "xlcurves.reports.government:CURVE_REPORT",
        ["trades", "events"],
        ["bonds"],
        "curve",
        "Fit one curve a date, to bond prices or to a plain table of tenors and yields.",
    ),
    job_command(
        "dynamic",
        "xlcurves.reports.government:DYNAMIC_REPORT",
        ["trades", "events"],
        ["bonds"],
        "dynamic",
        "Fit a government curve for each day of a window, from a few trades a week.",
    ),
    job_command(
        "spread",
        "xlcurves.reports.government:SPREAD_REPORT",
        ["trades", "events", "risk_free"],
        ["risk_free", "bonds"],
        "spread",
        "Fit each issuer's spread over a risk-free curve, or over a table of risk-free yields.",
    ),
    job_command(
        "stats",
        "xlcurves.reports.statistics:CURVE_STATISTICS_REPORT",
        ["curve", "reference"],
        ["reference", "series"],
        "stats",
        "Follow a history of curves: levels, spreads, volatility, correlations and principal components.",
    ),
    job_command(
        "market",
        "xlcurves.reports.statistics:MARKET_STATISTICS_REPORT",
        ["trades", "events"],
        ["bonds"],
        "market",
        "Show who trades what: by issuer, market, tenor, rating, coupon frequency, sector and instrument.",
    ),
]
