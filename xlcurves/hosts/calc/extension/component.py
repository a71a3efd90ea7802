"""What LibreOffice loads: the add-in's functions, and a job for documents' events, and its menu."""

from __future__ import annotations

import functools
import json
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.lang import XServiceInfo
from com.sun.star.task import XJob, XJobExecutor

from . import BUTTONS_SERVICE, EDITS, EVENTS_SERVICE, INTERFACE, REFERENCE, RESULT, SERVICE, SPAN
from .buttons import RefusedError, chosen_file, close_month, confirm, pack_name, save_pack, tell
from .cells import TALL, to_calc
from .connection import Connection, EngineError
from .documents import UNBOUND, Binder
from .formulas import for_excel
from .ranges import Ranges
from .saved import restore_formulas

SETUP = json.loads(Path(__file__).with_name("setup.json").read_text(encoding="utf-8"))
FUNCTIONS = SETUP["functions"]
SERVICES = (SERVICE, "com.sun.star.sheet.AddIn")
DATE_SYSTEMS = {(1899, 12, 30): 1900, (1904, 1, 1): 1904}

engine = Connection(SETUP["command"])
ranges = Ranges()
latest: list[list[Any]] = [[""]]  # the latest answer


def _date_system(document: Any) -> int:
    day_zero = document.getPropertyValue("NullDate")
    system = DATE_SYSTEMS.get((day_zero.Year, day_zero.Month, day_zero.Day))
    if system is None:
        raise EngineError("date_system")
    return system


def _calculate(name: str, document: Any, *arguments: Any) -> tuple[tuple[Any, ...], ...]:
    if any(isinstance(argument, tuple) and len(argument) > TALL for argument in arguments):
        UNBOUND.add(document.RuntimeUID)
    try:
        if FUNCTIONS[name]["volatile"]:  # the last that is given is NOW()
            arguments = tuple(argument for argument in arguments if argument is not None)[:-1]
        cells = ranges.redeem(arguments)
        rows = engine.call(name, cells, _date_system(document))
    except EngineError as error:
        # With no engine the workbook's language is unknown, so the problem is told in each.
        explanation = " ".join(SETUP["problems"][error.args[0]].values())
        rows = [["#VALUE!", explanation], ["", ""]] if FUNCTIONS[name]["gives_table"] else [["#VALUE!"]]
    latest[:] = rows
    return tuple(tuple(map(to_calc, row)) for row in rows)


def _span(dimension: int) -> tuple[tuple[float, ...], ...]:
    """The latest answer's row numbers across (1), or its column numbers down (2)."""
    numbers = tuple(map(float, range(1, len(latest if dimension == 1 else latest[0]) + 1)))
    return (numbers,) if dimension == 1 else tuple(zip(numbers))


class AddIn(unohelper.Base, XServiceInfo):
    def getImplementationName(self) -> str:
        return SERVICE

    def getSupportedServiceNames(self) -> tuple[str, ...]:
        return SERVICES

    def supportsService(self, name: str) -> bool:
        return name in SERVICES


def create_add_in(context: Any) -> Any:
    # Our interface is not yet known while the extension is being installed, so it is looked up late.
    add_in = type("Functions", (AddIn, uno.getClass(INTERFACE)), {})()
    for name in FUNCTIONS:
        setattr(add_in, name, functools.partial(_calculate, name))
    setattr(add_in, REFERENCE, ranges.ticket)
    setattr(add_in, SPAN, _span)
    setattr(add_in, RESULT, lambda _: ranges.ticket_for(list(latest)))
    setattr(add_in, EDITS, lambda: ranges.edits)
    return add_in


class DocumentEvents(unohelper.Base, XJob):
    def __init__(self, context: Any) -> None:
        pass

    def execute(self, arguments: Any) -> None:
        event = {item.Name: item.Value for group in arguments if group.Name == "Environment" for item in group.Value}
        document = event.get("Model")
        if document is None or not document.supportsService("com.sun.star.sheet.SpreadsheetDocument"):
            return
        if not event["EventName"].startswith("OnSave"):
            binder = Binder(document, FUNCTIONS)
            document.addChangesListener(binder)
            document.addModifyListener(binder)
            binder.bind_all()
        elif document.URL.startswith("file:") and document.URL.lower().endswith((".xlsx", ".xlsm", ".xltx")):
            path = Path(uno.fileUrlToSystemPath(document.URL)).resolve()
            restore_formulas(path, lambda formula: for_excel(formula, FUNCTIONS))


def _ask(document: Any, command: str, *arguments: Any) -> Any:
    try:
        ((problem, answer),) = engine.call(command, list(arguments), _date_system(document))
    except EngineError as error:
        raise RefusedError(" ".join(SETUP["problems"][error.args[0]].values())) from None
    if problem:
        raise RefusedError(problem)
    return answer


class Buttons(unohelper.Base, XJobExecutor, XJob):
    def __init__(self, context: Any) -> None:
        self._context = context
        self._desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)

    def trigger(self, action: str) -> None:
        """The menu calls this."""
        document = self._desktop.CurrentComponent
        ask = functools.partial(_ask, document)
        try:
            if action == "close" and confirm(document, ask("close_question")):
                tell(document, close_month(document, ask))
            elif action == "pack" and (path := chosen_file(self._context, document, pack_name(document, ask))):
                tell(document, save_pack(document, ask, path))
            elif action == "verify" and (path := chosen_file(self._context, document)):
                tell(document, ask("verify_pack", path))
        except RefusedError as refusal:
            tell(document, refusal.args[0], is_problem=True)

    def execute(self, arguments: Any) -> str:
        """A macro calls this with the document, to close its month; or with a path too, to save its pack there.

        It shows no dialog, and gives what one would have said.
        """
        document, *path = (each.Value for each in arguments)
        ask = functools.partial(_ask, document)
        try:
            return save_pack(document, ask, *path) if path else close_month(document, ask)
        except RefusedError as refusal:
            return str(refusal.args[0])


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(create_add_in, SERVICE, SERVICES)
g_ImplementationHelper.addImplementation(DocumentEvents, EVENTS_SERVICE, (EVENTS_SERVICE,))
g_ImplementationHelper.addImplementation(Buttons, BUTTONS_SERVICE, (BUTTONS_SERVICE,))
