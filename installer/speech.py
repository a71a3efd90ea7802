"""The installer's sentences, in the PC's language. They are in the same catalogues as those of xlcurves."""

import gettext
import os
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def language() -> str:
    name = os.environ.get("XLCURVES_LANGUAGE", "")
    if not name and sys.platform == "win32":
        import ctypes
        import locale

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return name.strip().lower()[:2] or "en"


def _(sentence: str) -> str:
    locales = HERE / "locales" if (HERE / "locales").is_dir() else HERE.parent / "xlcurves" / "messages" / "locales"
    return gettext.translation("xlcurves", locales, [language()], fallback=True).gettext(sentence)
