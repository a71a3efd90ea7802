"""The add-in's Python process, on any system: xlwings' real Windows code, with pywin32 mocked where there is none.

It runs on its own, since the mocks can't be undone. Pickled CallUDF arguments in, pickled answers out.
"""

import ctypes
import datetime as dt
import pickle
import sys
from unittest import mock

import xlwings

PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com win32com.client "
    "win32com.server win32com.server.util win32com.server.policy win32com.server.dispatcher xlwings._win32patch"
)


def pretend_windows():
    modules = {name: mock.MagicMock(name=name, __file__=name) for name in PYWIN32.split()}
    for name, module in modules.items():
        parent, _, child = name.rpartition(".")
        if parent in modules:
            setattr(modules[parent], child, module)
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(modules["win32com.client"], name, type(name, (), {}))
    modules["xlwings._win32patch"].CoClassBaseClass = modules["win32com.client"].CoClassBaseClass
    modules["pywintypes"].configure_mock(TimeType=type("Time", (dt.datetime,), {}), com_error=OSError, IID=str)
    modules["win32com.server.util"].unwrap.side_effect = ValueError  # no argument is a wrapped Python object
    sys.modules.update(modules)
    libraries = dict.fromkeys(("oledll", "windll", "PyDLL"), mock.MagicMock())
    with mock.patch.multiple(ctypes, create=True, **libraries):
        from xlwings import _xlwindows
    _xlwindows.Apps.cleanup = staticmethod(lambda: print("xlwings would have ended Excel processes", file=sys.stderr))
    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.engines["excel"]


def answer_calls(clsid):
    from xlwings.com_server import XLPython

    while sys.stdin.buffer.peek(1):
        pickle.dump(XLPython().CallUDF(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
        sys.stdout.flush()


if __name__ == "__main__":
    if sys.platform != "win32":
        pretend_windows()
    from xlcurves.hosts.excel import server

    with mock.patch("xlwings.com_server.serve", answer_calls):
        server.main("{clsid}")
