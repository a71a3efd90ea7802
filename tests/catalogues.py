"""Brings each language's catalogue up to date with the code, and compiles it: python -m tests.catalogues [NEW_CODE]

New messages are added with no translation, and tests/test_languages.py fails until they have one.
"""

import importlib
import io
import pkgutil
import sys
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

import xlcurves.udfs  # noqa: F401 (it fills the registry)
from xlcurves import messages
from xlcurves.messages.language import DOMAIN, LANGUAGES, LOCALES
from xlcurves.reports.by_command import REPORTS
from xlcurves.settings import declarations
from xlcurves.templates.checks import GROUPS
from xlcurves.udfs.registry import FUNCTIONS
from xlcurves.xlsx.formulas import Area

INSTALLER = Path(__file__).parents[1] / "installer"


def kinds():
    for module in pkgutil.walk_packages(messages.__path__, f"{messages.__name__}."):
        importlib.import_module(module.name)
    catalogues = sorted(messages.Catalogue.__subclasses__(), key=lambda each: (each.__module__, each.__name__))
    return [kind for catalogue in catalogues for kind in catalogue]


def helps():
    for report in REPORTS.values():
        yield from (item.sentence for item in declarations(*report.job.check_settings([]).groups))
        yield from report.job.result.outputs().values()
    for function in FUNCTIONS.values():
        yield from (each.help for each in (function, *function.arguments))
    labels = []
    for group in GROUPS:
        for case in group(lambda label, rows: labels.append(label) or Area.of("Inputs", 0, 0, rows)):
            yield from (case.what, case.source)
    yield from labels


def english():
    """Each message's context and text, which is a pair if it has a plural."""
    coded = [(kind.code, kind.forms if len(kind.forms) > 1 else kind.forms[0]) for kind in kinds()]
    installers = [text for _, _, text, *_ in extract_from_dir(INSTALLER)]
    return [*coded, *((None, text) for text in dict.fromkeys([*helps(), *installers]))]


def path_of(language):
    return LOCALES / language / "LC_MESSAGES" / f"{DOMAIN}.po"


def saved(language):
    return read_po(io.BytesIO(path_of(language).read_bytes() if path_of(language).exists() else b""), language)


def current(language):
    """A translation is kept only while its English is unchanged."""
    old = saved(language)
    new = Catalog(language, header_comment=old.header_comment, fuzzy=False)
    new.mime_headers = old.mime_headers
    known = {(message.context, message.id): message.string for message in old}
    for context, text in english():
        new.add(text, known.get((context, text)), context=context).flags.clear()
    return new


def compiled(catalogue):
    write_mo(file := io.BytesIO(), catalogue)
    return file.getvalue()


def save(catalogue, language):
    path_of(language).parent.mkdir(parents=True, exist_ok=True)
    with path_of(language).open("wb") as file:
        write_po(file, catalogue, width=120)
    path_of(language).with_suffix(".mo").write_bytes(compiled(saved(language)))


if __name__ == "__main__":
    for language in dict.fromkeys([*LANGUAGES[1:], *sys.argv[1:]]):
        save(current(language), language)
