"""Finds out whether the jit engine can run in this process, and loads LLVM."""

import sys
from types import FunctionType
from typing import cast

from .._core.errors import NotCompilable
from .lowering.source import definition_of

_OLDEST_LLVMLITE = (0, 45)  # Earlier ones cannot read the type `ptr`.


def start() -> None:
    """Raise NotCompilable if this Python does not suit, and another error if llvmlite does not."""
    import llvmlite

    if tuple(map(int, llvmlite.__version__.split(".")[:2])) < _OLDEST_LLVMLITE:
        raise ImportError(f"llvmlite {llvmlite.__version__} is too old; it must be 0.45 or later")
    # Kernels read Python's objects, which is safe only under the GIL and with the usual layout.
    # Without the GIL, objects have a larger header.
    is_usual = sys.implementation.name == "cpython" and object.__basicsize__ == 16
    if not is_usual or sys.maxsize != 2**63 - 1:
        raise NotCompilable("that needs CPython with 64 bits and the GIL")
    # A frozen program has no source at all, and one warning should say so.
    definition_of(cast(FunctionType, start))

    import llvmlite.binding
