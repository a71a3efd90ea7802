"""On 64-bit Windows: the DLL functions that the VBA declares, called as declared, and real COM objects and VARIANTs."""

import ctypes
import os
from ctypes import POINTER, Structure, Union, byref, c_long, c_void_p, c_wchar_p
from pathlib import Path

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import _values as values
from pyopenvba.interpreter._objects import VBAObject, method

EMPTY, LONG, DOUBLE, TEXT, OBJECT, ERROR, LOGICAL, VARIANTS = 0, 3, 5, 8, 9, 10, 11, 0x200C
ERROR_BASE, OMITTED = -2146828288, -2147352572
RELEASE, GET_IDS_OF_NAMES, INVOKE = 2, 5, 6  # their places among IDispatch's methods
METHOD_OR_PROPERTY, NO_INTERFACE = 3, bytes(16)


class Content(Union):
    _fields_ = (("long", c_long), ("double", ctypes.c_double), ("short", ctypes.c_short), ("pointer", c_void_p))


class Variant(Structure):
    _fields_ = (("kind", ctypes.c_ushort), ("content", Content), ("record", c_void_p))


class Arguments(Structure):
    _fields_ = (("values", POINTER(Variant)), ("names", c_void_p), ("count", ctypes.c_uint), ("named", ctypes.c_uint))


class Fault(Structure):
    _fields_ = (("code", c_long), ("source", c_wchar_p), ("description", c_wchar_p), ("rest", c_void_p * 5))


def ole(name, *arguments, gives=c_long):
    function = ctypes.windll.oleaut32[name]
    function.restype = gives
    return function(*arguments)


def elements(array, count):
    data = c_void_p()
    ole("SafeArrayAccessData", array, byref(data))
    ole("SafeArrayUnaccessData", array)
    return (Variant * count).from_address(data.value)


def as_variant(value):
    """The interpreter keeps an array's items column by column, as a SAFEARRAY does."""
    if isinstance(value, values.VBAArray):
        bounds = [number for low, high in value.bounds for number in (high - low + 1, low)]
        array = c_void_p(ole("SafeArrayCreate", 12, len(value.bounds), (c_long * len(bounds))(*bounds), gives=c_void_p))
        elements(array, len(value.items))[:] = list(map(as_variant, value.items))
        return Variant(VARIANTS, Content(pointer=array))
    if isinstance(value, str):
        return Variant(TEXT, Content(pointer=ole("SysAllocString", value, gives=c_void_p)))
    if isinstance(value, values.VBAErrorValue) or value is values.MISSING:
        return Variant(ERROR, Content(long=OMITTED if value is values.MISSING else ERROR_BASE + value.number))
    if isinstance(value, bool):
        return Variant(LOGICAL, Content(short=-value))
    if isinstance(value, int):
        return Variant(LONG, Content(long=value))
    return Variant(EMPTY) if value is values.EMPTY else Variant(DOUBLE, Content(double=value))


def from_variant(variant):
    kind, content = variant.kind, variant.content
    if kind == VARIANTS:
        array, bounds, count = c_void_p(content.pointer), [], 1
        for dimension in range(1, ole("SafeArrayGetDim", array) + 1):
            low, high = c_long(), c_long()
            ole("SafeArrayGetLBound", array, dimension, byref(low))
            ole("SafeArrayGetUBound", array, dimension, byref(high))
            bounds.append((low.value, high.value))
            count *= high.value - low.value + 1
        return values.VBAArray(bounds, items=list(map(from_variant, elements(array, count))))
    if kind == TEXT:
        return ctypes.wstring_at(content.pointer) if content.pointer else ""
    if kind == OBJECT:
        return Server(c_void_p(content.pointer))
    return {EMPTY: values.EMPTY, LONG: content.long, DOUBLE: content.double, LOGICAL: bool(content.short)}[kind]


class Server(VBAObject):
    def __init__(self, pointer):
        self.pointer = pointer

    def _call(self, place, *arguments):
        prototype = ctypes.WINFUNCTYPE(c_long, *[c_void_p] * len(arguments))
        return prototype(place, "")(self.pointer, *arguments)

    def __del__(self):
        self._call(RELEASE)

    @method
    def CallUDF(self, module, function, arguments):
        member, answer, fault = c_long(), Variant(), Fault()
        given = (Variant * 3)(*map(as_variant, (arguments, function, module)))  # the last comes first
        code = self._call(GET_IDS_OF_NAMES, NO_INTERFACE, (c_wchar_p * 1)("CallUDF"), 1, 0, byref(member))
        request = (NO_INTERFACE, 0, METHOD_OR_PROPERTY, byref(Arguments(given, None, 3, 0)), byref(answer))
        code = code or self._call(INVOKE, member.value, *request, byref(fault), None)
        try:
            if code:
                raise VBARuntimeError(code, fault.description or "Automation error")
            return from_variant(answer)
        finally:
            for variant in (answer, *given):
                ole("VariantClear", byref(variant))


class RealWindows:
    environment = os.environ

    def __init__(self):
        ctypes.oledll.ole32.CoInitialize(None)

    def read_text(self, path):
        return Path(path).read_text("mbcs")

    def call(self, declared, arguments):
        function = ctypes.WinDLL(declared.library)[declared.alias or declared.name]
        kinds = {"Long": c_long, "LongLong": ctypes.c_ssize_t, "Variant": Variant}
        function.restype = kinds[declared.returns]
        passed, by_reference = [], []
        for parameter, argument in zip(declared.params, arguments, strict=True):
            if not parameter.by_val:
                by_reference.append((argument, kinds[parameter.declared]()))
                passed.append(byref(by_reference[-1][1]))
            else:  # VBA hands a DLL its text in the PC's own code page
                passed.append(
                    argument.encode("mbcs") if parameter.declared == "String" else kinds[parameter.declared](argument)
                )
        result = function(*passed)
        for slot, value in by_reference:
            slot.set(from_variant(value) if isinstance(value, Variant) else value.value)
        return result
