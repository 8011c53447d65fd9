"""Makes kernels callable from Python, as builtin functions that cost no more than `len`."""

import ctypes
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, cast

from .kernels import objects as py
from .language import Object, Pointer
from .lowering import operators
from .lowering.code import Code
from .lowering.kinds import INTEGER, OBJECT, Value, integer
from .lowering.unit import Unit
from .machine import MachineCode

Kernel: TypeAlias = Callable[..., int]

_METH_FASTCALL = 0x80


class _MethodDefinition(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("docstring", ctypes.c_char_p),
    )


_new_builtin = ctypes.PYFUNCTYPE(
    ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p
)(("PyCFunction_NewEx", ctypes.pythonapi))

_keep_for_ever = ctypes.PYFUNCTYPE(None, ctypes.py_object)(("Py_IncRef", ctypes.pythonapi))


class WrongKernel(RuntimeError):
    """A new kernel failed its trial."""


def compile_kernels(functions: Sequence[Callable[..., int]], width: int = 1) -> list[Kernel]:
    """Compile functions that return an integer, and whose parameters have annotations.

    For a parameter that is an `Object`, the kernel takes any object. For an `int` it takes an
    integer, and for anything else the address. Only the runtime calls kernels, so the arguments
    are not checked. The code is never freed, so the caller should keep the result.
    """
    unit = Unit(width)
    entries = [add_entry(unit, function) for function in functions]
    machine_code = MachineCode(unit)
    kernels = []
    for function, entry in zip(functions, entries, strict=True):
        address = machine_code.address_of(entry)
        definition = _MethodDefinition(function.__name__.encode(), address, _METH_FASTCALL, None)
        # A builtin reads its definition even while the garbage collector frees it at exit.
        _keep_for_ever((definition, machine_code))
        kernels.append(_new_builtin(ctypes.addressof(definition), None, None))
    return kernels


def trust(compiled_answer: object, python_answer: object) -> None:
    """Refuse a new kernel that is wrong on a tiny graph, as it might be on a future LLVM."""
    if compiled_answer != python_answer:
        raise WrongKernel("llvmlite made a wrong kernel; please report this")


def add_entry(unit: Unit, function: Any) -> Value:
    """Add a function that CPython can call with `METH_FASTCALL`, and that runs this one."""
    code = Code()
    given = Value(unit.kind_of(Pointer[Object]), "%given")
    arguments = []
    for position, kind in enumerate(unit.signature_of(function).parameters):
        argument = given.kind.item(code, given, integer(position))
        if kind != OBJECT:
            argument = unit.call(code, py.as_integer, [argument])
        if kind not in (OBJECT, INTEGER):
            argument = operators.reinterpret(code, kind, argument)
        arguments.append(argument)
    result = unit.call(code, _as_result, [unit.call(code, function, arguments)])
    code.do(f"ret {result.typed}")
    return unit.add(code, [Value(OBJECT, "%self"), given, Value(INTEGER, "%count")], OBJECT)


def _as_result(number: int) -> Object:
    """Return null if the C API has left an error, such as a MemoryError, for Python to raise."""
    return cast(Object, 0) if py.pending_error() else py.new_integer(number)
