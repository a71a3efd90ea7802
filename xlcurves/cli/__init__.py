"""The command line. Commands import the engine only when they run, so that help appears at once."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from xlcurves import __version__
from xlcurves.cli import streams
from xlcurves.cli.addin import addin
from xlcurves.cli.doctor import doctor
from xlcurves.cli.inspect import inspect
from xlcurves.cli.jobs import JOB_COMMANDS
from xlcurves.cli.new import new
from xlcurves.cli.verify import verify
from xlcurves.errors import InputError
from xlcurves.messages import speaking
from xlcurves.messages.hosts.terminal import Terminal
from xlcurves.messages.language import language_of_environment

BAD_INPUT = 2


class Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        streams.escape_unknown_letters()
        # On Windows click would expand a pattern of daily files, and take the second of them for the events.
        with speaking(language_of_environment()):
            return super().main(*arguments, **{"windows_expand_args": False, **options})

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _failing_in_one_line(ctx):  # --help and --version write as they are parsed
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with _failing_in_one_line(ctx):
            return super().invoke(ctx)


@contextmanager
def _failing_in_one_line(ctx: click.Context) -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        with suppress(OSError):
            click.echo(
                Terminal.ERROR_LINE(error=streams.explain(error) if isinstance(error, OSError) else error), err=True
            )
        ctx.exit(BAD_INPUT)


@click.group(
    cls=Commands,
    commands=[*JOB_COMMANDS, inspect, verify, new, addin, doctor],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="xlcurves")
def main() -> None:
    """Yield curves and bond values from the trades of a thin market."""
