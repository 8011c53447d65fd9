"""A block: what it is built from, what it holds, and how it becomes callable."""

import ctypes
from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from . import links
from .memory import Executable

_METH_FASTCALL = 0x80


class Recipe(NamedTuple):
    """What a block is built from. `building/units.py` has a function for each `unit`."""

    unit: str
    function: Any = None  # a table's or a loop's own function; None for kernels that all share
    shape: tuple[Any, ...] = ()  # what else the code depends on, such as the number of states
    width: int = 1  # the words in a vector


class Block(NamedTuple):
    """Machine code that can run at any address."""

    code: bytes
    entries: dict[str, int]  # the offset of each function that can be called
    links: list[str]  # see `links.py`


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


class LoadedBlock:
    """A block in memory. Its addresses hold while this object lives."""

    def __init__(self, block: Block) -> None:
        self._entries = block.entries
        self._links = array("Q", map(links.value_of, block.links)).tobytes()
        self._memory = Executable(block.code)
        self._builtins: dict[str, Callable[..., Any]] = {}

    def address_of(self, entry: str) -> int:
        return self._memory.address + self._entries[entry]

    def builtin(self, entry: str) -> Callable[..., Any]:
        """Return a kernel as a function that costs no more to call than `len`.

        Only the runtime calls kernels, so most do not check their arguments. From now on the block
        is never freed.
        """
        if entry not in self._builtins:
            address = self.address_of(entry)
            definition = _MethodDefinition(entry.encode(), address, _METH_FASTCALL, None)
            # A builtin reads its definition even while the garbage collector frees it at exit.
            _keep_for_ever((definition, self))
            self._builtins[entry] = _new_builtin(ctypes.addressof(definition), self._links, None)
        return self._builtins[entry]


class CompiledWork:
    """The compiled form of some methods of an owner. Subclasses take a block for each recipe."""

    def __init__(self, owner: Any, *blocks: LoadedBlock) -> None:
        raise NotImplementedError

    @staticmethod
    def recipes(owner: Any) -> Iterator[Sequence[Recipe]]:
        """Yield each set of blocks that would do, the quickest first."""
        raise NotImplementedError

    def install(self) -> None:
        """Replace methods of the owner, if some can be called with no Python in between."""
