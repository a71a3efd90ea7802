"""xlcurves new: write one of the ready workbooks."""

from pathlib import Path

import click

from xlcurves.cli.speech import language_option, speak
from xlcurves.errors import InputError
from xlcurves.messages.hosts.terminal import Terminal
from xlcurves.templates import TEMPLATES, write_template


@click.command(epilog="\b\n" + "\n".join(f"{name:18}{template.purpose()}" for name, template in TEMPLATES.items()))
@click.argument("name", type=click.Choice(list(TEMPLATES)), metavar="NAME")
@click.option("--out", type=Path, metavar="FILE.xlsx", help="Where to write it. By default NAME.xlsx, here.")
@language_option
def new(name: str, out: Path | None, language: str | None) -> None:
    """Write one of the ready workbooks."""
    speak(language)
    target = (out or Path(f"{name}.xlsx")).expanduser()
    if target.suffix.lower() != ".xlsx":
        raise InputError(Terminal.WRONG_SUFFIX(path=target, suffix=".xlsx"))
    if target.exists():
        raise InputError(Terminal.ALREADY_THERE(path=target))
    write_template(name, target)
    click.echo(Terminal.WROTE(path=target), err=True)
