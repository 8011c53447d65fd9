"""Gives a kernel the form of a builtin function of CPython, as `running/blocks.py` needs it."""

from typing import Any, cast

from .kernels import objects as py
from .language import Object, Pointer
from .lowering import operators
from .lowering.code import LINKS
from .lowering.kinds import INTEGER, OBJECT, Value, integer
from .lowering.unit import Unit


def add_builtin(unit: Unit, function: Any) -> None:
    """Add an entry of the function's name, which CPython can call with `METH_FASTCALL`.

    The function needs annotations. If it takes a `Pointer[Object]` and a count, it gets all the
    arguments so. Otherwise an `Object` takes any object, an `int` an integer, and anything else an
    address. The result is an integer, or else a new reference, which is null after an error.
    """
    code = unit.new_code()
    # The builtin's `self` is a `bytes` that holds the table of links.
    builtin_self = Value(OBJECT, "%self")
    code.do(f"{LINKS} = getelementptr i8, {builtin_self.typed}, i64 {py.BYTES_CONTENT}")
    given = Value(unit.kind_of(Pointer[Object]), "%given")
    count = Value(INTEGER, "%count")
    signature = unit.signature_of(function)
    arguments = [given, count]
    if signature.parameters != [given.kind, count.kind]:
        arguments.clear()
        for position, kind in enumerate(signature.parameters):
            argument = given.kind.item(code, given, integer(position))
            if kind != OBJECT:
                argument = unit.call(code, py.as_integer, [argument])
            if kind not in (OBJECT, INTEGER):
                argument = operators.reinterpret(code, kind, argument)
            arguments.append(argument)
    result = unit.call(code, function, arguments)
    if result.kind == INTEGER:
        result = unit.call(code, _as_result, [result])
    unit.add_entry(function.__name__, code, [builtin_self.typed, given.typed, count.typed], result)


def _as_result(number: int) -> Object:
    """Return null if the C API has left an error, such as a MemoryError, for Python to raise."""
    return cast(Object, 0) if py.pending_error() else py.new_integer(number)
