"""The language in which messages become text."""

import functools
import gettext
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TypeAlias

Language: TypeAlias = gettext.NullTranslations

DOMAIN = "xlcurves"
LOCALES = Path(__file__).with_name("locales")
LANGUAGES = ("en", *sorted(catalogue.parts[-3] for catalogue in LOCALES.glob(f"*/LC_MESSAGES/{DOMAIN}.mo")))
ENGLISH = gettext.NullTranslations()

_spoken = ContextVar("spoken", default=ENGLISH)


@functools.cache
def _language(code: str) -> Language:
    return gettext.translation(DOMAIN, LOCALES, [code]) if code in LANGUAGES[1:] else ENGLISH


def spoken() -> Language:
    return _spoken.get()


def spoken_code() -> str:
    return spoken().info().get("language", "en")


@contextmanager
def speaking(language: str | Language | None) -> Iterator[None]:
    """Within the block, messages become text in this language. None leaves it as it is."""
    token = _spoken.set(_language(language) if isinstance(language, str) else language or spoken())
    try:
        yield
    finally:
        _spoken.reset(token)


def translated(help: str) -> str:
    """The help of a setting, a sheet function or an output, which is written once, in its declaration."""
    return spoken().gettext(help) if help else ""


def language_of_environment() -> str | None:
    """For the command line and Python. A formula never heeds it, so that it gives the same cells on every PC."""
    code = os.environ.get("XLCURVES_LANGUAGE", "").strip().lower()[:2]
    return code if code in LANGUAGES else None


def language_of_pc() -> str:
    """For the ribbon, the function wizard and the doctor."""
    if sys.platform == "win32":
        import ctypes
        import locale

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    else:
        name = os.environ.get("LC_ALL") or os.environ.get("LC_MESSAGES") or os.environ.get("LANG", "")
    return language_of_environment() or (name[:2] if name[:2] in LANGUAGES else "en")
