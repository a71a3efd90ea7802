"""The language of a command."""

import click

from xlcurves.messages import speaking
from xlcurves.messages.language import LANGUAGES

language_option = click.option("--language", type=click.Choice(LANGUAGES), help="Of all that a person reads in it.")


def speak(language: str | None) -> None:
    """From here to the command's end, its errors included."""
    click.get_current_context().find_root().with_resource(speaking(language))
