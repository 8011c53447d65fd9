"""The jit engine. Importing this starts numba.

Each function here compiles one kind of `_engine.Compilable`. Compiled code checks no bounds: see
`_labels.py`.
"""

from __future__ import annotations

from collections.abc import Callable

import numba

from ._cache import Entry
from ._jit_build import compile_loop
from ._jit_search import searcher
from ._jit_sweep import sweeper

__all__ = ["array_loop", "searcher", "sweeper"]

if numba.config.DISABLE_JIT:
    raise ImportError("NUMBA_DISABLE_JIT is set")


def array_loop(entry: Entry, function: Callable[..., int]) -> Callable[..., int]:
    """Compile a plain loop over int32 arrays."""
    signature = numba.intp(*[numba.int32[::1]] * function.__code__.co_argcount)
    return compile_loop(entry, function, {}, signature, checked=True)
