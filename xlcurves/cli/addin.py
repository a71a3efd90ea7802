"""xlcurves addin: build, install and remove the Excel add-in or the Calc extension."""

from pathlib import Path

import click

from xlcurves.cli.speech import language_option, speak
from xlcurves.errors import InputError
from xlcurves.messages.hosts.common import Installing
from xlcurves.messages.hosts.terminal import Terminal
from xlcurves.messages.language import language_of_pc

for_calc = click.option("--calc", is_flag=True, help="The extension for LibreOffice Calc, not the Excel add-in.")


@click.group()
def addin() -> None:
    """Put the sheet functions into Excel or LibreOffice Calc."""
    speak(language_of_pc())


@addin.command()
@click.argument("file", type=Path, metavar="FILE.xlam")
@language_option
def build(file: Path, language: str | None) -> None:
    """Write the Excel add-in, without installing it."""
    from xlcurves.hosts.excel.build import build_addin
    from xlcurves.xlsx.saving import replacing

    speak(language)
    if file.suffix.lower() != ".xlam":
        raise InputError(Terminal.WRONG_SUFFIX(path=file, suffix=".xlam"))
    with replacing(file.expanduser()) as (draft,):
        draft.write_bytes(build_addin())
    click.echo(Terminal.WROTE(path=file), err=True)


@addin.command()
@for_calc
@language_option
def install(calc: bool, language: str | None) -> None:
    """Install or upgrade it for this user, to run on this Python. Close the spreadsheet first."""
    speak(language)
    if calc:
        from xlcurves.hosts.calc import install as extension

        extension.install()
        click.echo(Installing.EXTENSION_INSTALLED(), err=True)
    else:
        from xlcurves.hosts.excel import install as excel

        excel.install(profile := excel.Profile.of_user())
        click.echo(Installing.ADD_IN_INSTALLED(path=profile.addin), err=True)


@addin.command()
@for_calc
def uninstall(calc: bool) -> None:
    """Remove it. Workbooks are left alone."""
    from xlcurves.hosts.calc import install as extension
    from xlcurves.hosts.excel import install as excel

    removed = extension.uninstall() if calc else excel.uninstall(excel.Profile.of_user())
    click.echo(Installing.UNINSTALLED() if removed else Installing.WAS_NOT_INSTALLED(), err=True)
