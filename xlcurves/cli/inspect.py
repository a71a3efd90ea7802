"""xlcurves inspect: show what the readers find in a file."""

from pkgutil import resolve_name

import click


@click.command(epilog="Nothing is written. Exit code 0: the file was opened, whatever it lacks; 2: it could not be.")
@click.argument("file")
@click.option("--table", metavar="KIND", help="trades, holdings, events, bonds or curve. By default, as it looks.")
@click.option("--settings", metavar="FILE", help="The settings table.")
@click.option("--set", "overrides", metavar="NAME=VALUE", multiple=True, help="One setting, which beats the table's.")
def inspect(file: str, table: str | None, settings: str | None, overrides: tuple[str, ...]) -> None:
    """Show what is found in a file: its header row, columns, units and first rows, and the settings that it needs."""
    resolve_name("xlcurves.cli.running:run_inspection")(file, table or "", settings, overrides)
