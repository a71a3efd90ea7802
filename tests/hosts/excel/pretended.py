"""A stand-in for Windows and the DLL of xlwings, before the real Python side. real_windows.py has the real ones."""

from pyopenvba.interpreter import _values as values
from pyopenvba.interpreter._objects import VBAObject, method

from tests.hosts.excel.interpreted import from_com, to_com

EXCELS_FILTER = 7


class PretendedWindows(VBAObject):
    def __init__(self, call_udf):
        self.call_udf = call_udf
        self.environment = {"USERPROFILE": "C:\\Users\\Ana"}
        self.configuration = '"INTERPRETER_WIN","C:\\José Núñez\\env\\Scripts\\pythonw.exe"\n'
        self.dll_folder = "C:\\José Núñez\\env"
        self.failure, self.deaths, self.message_filter = "", 0, EXCELS_FILTER
        self.commands, self.requests, self.filters = [], [], []

    def read_text(self, path):
        if path != "C:\\Users\\Ana\\.xlcurves\\xlcurves.conf" or self.configuration is None:
            raise FileNotFoundError(path)
        return self.configuration

    def call(self, declared, arguments):
        return getattr(self, declared.name)(*arguments)

    def LoadLibrary(self, path):
        return int(path.rpartition("\\")[0] == self.dll_folder)

    def CoRegisterMessageFilter(self, new, old):
        old.set(self.message_filter)
        self.message_filter = new

    def XLPyDLLActivateAuto(self, answer, command, mode):
        if mode == 1:
            self.commands.append(command)
            answer.set(self.failure or self)
        return int(bool(self.failure))

    @method
    def CallUDF(self, module, function, arguments):
        self.requests.append(to_com(arguments))
        self.filters.append(self.message_filter)
        if self.deaths:
            self.deaths -= 1
            raise values.error(462)
        return from_com(self.call_udf(module, function, self.requests[-1]))
