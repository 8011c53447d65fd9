"""The addresses and offsets that blocks need, and that differ from one process to the next.

A block holds none of them. It lists their names, and reads their values from a table that each of
its functions gets as a hidden first argument.
"""

import ctypes
from typing import Any

from ..._core.choice import ENGINE, checked_engine
from ..._core.labels import EMPTY, SMALL_INTEGERS, Counted, Labels, Packed
from ..._core.structure import Structure
from ..errors import CannotRun

_CLASSES = (int, str, dict, list, tuple, set, frozenset, Counted, Labels, Packed, Structure)
_OBJECTS: dict[str, Any] = {
    **{cls.__name__: cls for cls in _CLASSES},
    "None": None,
    "True": True,
    "False": False,
    "EMPTY": EMPTY,
    "SMALL_INTEGERS": SMALL_INTEGERS,
    "ENGINE": ENGINE,
    "'python'": checked_engine("python", ""),
}


def value_of(name: str) -> int:
    """Return the address of an object or a C function, or the offset of a slot, `Class.slot`."""
    if name in _OBJECTS:
        return id(_OBJECTS[name])  # In CPython the `id` of an object is its address.
    if "." in name:
        cls, slot = name.split(".")
        return offset_of(_OBJECTS[cls], slot)
    try:
        function: Any = ctypes.memset if name == "memset" else ctypes.pythonapi[name]
    except AttributeError:
        raise CannotRun(f"this Python does not export the C function {name}") from None
    return ctypes.c_size_t.from_buffer(function).value


def offset_of(cls: type, slot: str) -> int:
    """Return where the objects of a class keep this slot, as a marker in a blank one shows."""
    blank: object = object.__new__(cls)
    marker = object()
    setattr(blank, slot, marker)
    words = memoryview(ctypes.string_at(id(blank), cls.__basicsize__)).cast("Q")
    return 8 * words.tolist().index(id(marker))
