"""The page behind the Help button. It is a file, so that it opens even when Python won't."""

from html import escape

import xlcurves.udfs  # noqa: F401 (it fills the registry)
from xlcurves import __version__
from xlcurves.hosts.excel.ribbon import BUTTONS
from xlcurves.messages import Text, translated
from xlcurves.messages.hosts.excel import HelpPage
from xlcurves.udfs.registry import FUNCTIONS, SheetFunction

_STYLE = (
    "body{font:16px/1.5 'Segoe UI',sans-serif;color:#1F2933;max-width:52em;margin:2em auto;padding:0 1em}"
    "h1,h2,h3{color:#1F3A5F}h3{font-family:Consolas,monospace;font-size:1em;margin:2em 0 0}"
    "th{text-align:left;vertical-align:top;padding-right:1.5em;white-space:nowrap}nav a{margin-right:1em}"
)


def _table(rows: list[tuple[Text, Text]]) -> str:
    return f"<table>{''.join(f'<tr><th>{escape(str(name))}<td>{escape(str(text))}' for name, text in rows)}</table>"


def _entry(function: SheetFunction) -> str:
    names = ", ".join(f"[{each.name}]" if each.optional else each.name for each in function.arguments)
    arguments = _table([(each.name, translated(each.help)) for each in function.arguments])
    return (
        f'<h3 id="{function.name}">{function.name}({names})</h3><p>{escape(translated(function.help))}</p>{arguments}'
    )


def help_page() -> str:
    buttons = _table([(button.label(), button.tip()) for group in BUTTONS.values() for button in group])
    links = " ".join(f'<a href="#{name}">{name}</a>' for name in sorted(FUNCTIONS))
    return (
        f'<!doctype html><html><meta charset="utf-8"><title>{HelpPage.HELP_TITLE()}</title><style>{_STYLE}</style>'
        f"<h1>xlcurves {__version__}</h1><h2>{HelpPage.THE_CURVES_TAB()}</h2>{buttons}"
        f"<h2>{HelpPage.FUNCTIONS_HEADING()}</h2><p>{HelpPage.FUNCTION_BASICS()}</p><nav>{links}</nav>"
        + "\n".join(_entry(FUNCTIONS[name]) for name in sorted(FUNCTIONS))
    )
