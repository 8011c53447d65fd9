"""The twin of `_core/intake.py`, for a dict of lists of pairs with plain labels."""

from array import array
from typing import Any

from numba import types

from .._core.structure import LARGE
from . import objects as py
from .compiler import Kernel, inlined, kernel, trust
from .containers import NODES, cast, stack


def compile_intake(wait: bool) -> Kernel:
    read_edges = kernel(
        _read_edges, types.intp(py.OBJECT, py.OBJECT, types.intp, py.OBJECT), {}, wait
    )
    ends: dict[str, bytes] = {}
    used = read_edges({"-->": [("a", 7), [7, "b"]]}, {"a": 2, "b": 0, 7: 1}, 3, ends)
    trust((used, ends), (3, {"-->": array("i", [2, 1, 1, 0]).tobytes()}))
    return read_edges


def _read_edges(edges: Any, index: Any, size: int, ends: Any) -> int:
    """Fill the dict `ends`, and return one more than the largest index in it, or -1 to refuse.

    If the size is -1, only add the labels to `index`, in order of appearance. Integers in a long
    list are then refused, since numpy finds them sooner.
    """
    position, edge_type, pairs = stack(types.intp, 1), stack(py.OBJECT, 1), stack(py.OBJECT, 1)
    position[0] = 0
    used = 0 if py.is_dict(edges) else -1
    while used >= 0 and py.dict_next(edges, position, edge_type, pairs):
        if py.length(pairs[0]) < 0 or not py.is_str(edge_type[0]):
            used = -1
        elif py.length(pairs[0]):
            packed = py.new_bytes(0, 8 * py.length(pairs[0]))
            if py.exists(packed) and py.dict_set(ends, edge_type[0], packed) == 0:
                used = _read_pairs(pairs[0], index, size, cast(py.bytes_of(packed), NODES), used)
            else:
                used = -1
            py.release(packed)
    py.clear_error()
    return used


@inlined
def _read_pairs(pairs: Any, index: Any, size: int, written: Any, used: int) -> int:
    for i in range(py.length(pairs)):
        pair = py.item(pairs, i)
        if py.length(pair) != 2:
            return -1
        for end in range(2):
            label = py.item(pair, end)
            if size >= 0:
                written[2 * i + end] = v = py.index_of(label, index, size)
            else:
                is_wanted = py.is_str(label) or (py.is_int(label) and py.length(pairs) <= LARGE)
                v = py.dict_set(index, label, label) if is_wanted else -1
            if v < 0:
                return -1
            used = max(used, v + 1)
    return used
