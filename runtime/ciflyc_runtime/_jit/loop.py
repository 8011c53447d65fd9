"""Runs the body of a `Loop` on the jit engine."""

from __future__ import annotations

from array import array
from typing import Any

from numba import types

from .._core.structure import Neighbours, Structure
from . import objects as py
from .compiler import Kernel, kernel, trust
from .containers import INTEGERS, ROWS, at, cast, stack
from .rows import packed_rows, point_to_rows, tiny_graph

# Filled in for each loop.
BODY: Any = None
GROUP_COUNT = ARRAY_COUNT = 0
EDGES_TYPE = ARRAYS_TYPE = None


def compile_loop(body: Kernel, groups: int, arrays: int, wait: bool) -> Kernel:
    constants = {"BODY": body, "GROUP_COUNT": groups, "ARRAY_COUNT": arrays}
    constants["EDGES_TYPE"] = types.UniTuple(ROWS, groups)
    constants["ARRAYS_TYPE"] = types.UniTuple(INTEGERS, arrays)
    signature = types.intp(types.intp, py.OBJECT, py.OBJECT, types.intp)
    run, zero = kernel(_loop, signature, constants, wait), array("i", [0])

    def loop(structure: Structure, wanted: Neighbours, length: int) -> tuple[int, array[int]]:
        room = zero * (arrays * length)
        return run(structure.size, packed_rows(structure, wanted), [room], length), room[:length]

    wanted = Neighbours((("-->", "<--"),), [["-->"]] * groups)
    structure, lists = tiny_graph(wanted), [[0] * 16 for _ in range(arrays)]
    expected = body(5, [structure.rows((0,))] * groups, lists)
    trust(loop(structure, wanted, 16), (expected, array("i", lists[0])))
    return loop


def _loop(size: int, rows: Any, room: Any, length: int) -> Any:
    edges, arrays = stack(ROWS, GROUP_COUNT), stack(INTEGERS, ARRAY_COUNT)
    point_to_rows(edges, rows, size)
    py.point_to_arrays(arrays, room, INTEGERS)
    for i in range(1, ARRAY_COUNT):
        arrays[i] = at(arrays[0], i * length)
    return BODY(size, cast(edges, EDGES_TYPE), cast(arrays, ARRAYS_TYPE))
