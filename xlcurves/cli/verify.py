"""The command that checks an audit pack."""

from pathlib import Path

import click

DIFFERENT = 1
_MOST_LISTED = 100


@click.command(epilog="Exit code 0: all agrees; 1: something differs; 2: it is no audit pack.")
@click.argument("pack", metavar="PACK.xlsx", type=click.Path(path_type=Path))
@click.option("--fingerprint", default="", metavar="DIGITS", help="The one that was noted when the pack was made.")
def verify(pack: Path, fingerprint: str) -> None:
    """Check that a saved run is as it was made, and that its results follow from its inputs."""
    from xlcurves.cli.running import PROGRESS
    from xlcurves.verification.verify import verify as check

    verdict = check(pack.expanduser(), fingerprint, PROGRESS)
    click.echo(verdict.in_words(_MOST_LISTED))
    if not verdict.agrees:
        raise click.exceptions.Exit(DIFFERENT)
