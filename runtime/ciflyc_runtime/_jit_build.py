"""Compiles a loop for one table, through the cache.

A loop's capitalised globals are the table's. Each table gets its own copy of the loop, with these
filled in as constants.
"""

from __future__ import annotations

from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types

from ._cache import Entry
from ._jit_types import QUEUE, ROWS


def table_constants(
    entry: Entry, transitions: Callable[..., None], set_type: Any, marks_type: Any, *layout: Any
) -> dict[str, Any]:
    edge_count, set_count, starts, is_output, stages = layout
    copy = _copy(transitions, f"transitions_{entry.key}", {}, None)
    # Arrays, because numba's time to compile a long tuple grows with its square.
    return {
        "TRANSITIONS": numba.njit(copy, forceinline=True),
        "STARTS": np.array(starts, np.intp),
        "IS_OUTPUT": np.array(is_output, np.bool_),
        "STAGES": np.array(stages, np.intp),
        "STATE_COUNT": len(is_output),
        "SET_COUNT": set_count,
        "EDGES_TYPE": types.UniTuple(ROWS, edge_count),
        "SETS_TYPE": types.UniTuple(set_type, set_count),
        "MARKS_TYPE": types.UniTuple(marks_type, len(is_output)),
        "QUEUES_TYPE": types.UniTuple(QUEUE, len(is_output)),
    }


def compile_loop(
    entry: Entry,
    function: Callable[..., Any],
    constants: dict[str, Any],
    signature: Any,
    checked: bool = False,
) -> Callable[..., Any]:
    """Compile through the cache. Unless `checked`, calls skip numba's test of argument types."""

    def attempt(source: str | None) -> Callable[..., Any]:
        copy = _copy(function, f"kernel_{entry.key}", constants, source)
        compiled = numba.njit(signature, nogil=True, cache=bool(source))(copy)
        return compiled if checked else compiled.get_overload(signature)  # type: ignore[no-any-return]

    if source := entry.source():
        try:
            compiled = attempt(source)
        except Exception:  # a damaged entry or a full disk; a real fault shows again below
            entry.discard()
        else:
            entry.mark_filled()
            return compiled
    return attempt(None)


def _copy(
    function: Callable[..., Any], name: str, constants: dict[str, Any], source: str | None
) -> FunctionType:
    """Return `function` with other globals, and a name that no other machine code links to."""
    code = function.__code__
    code = code.replace(co_name=name, co_filename=source or code.co_filename)
    copy = FunctionType(code, function.__globals__ | constants, name)
    copy.__qualname__ = name
    return copy
