"""Packs rows of neighbours for the kernels, in the form that `_arrays/adjacency.py` describes."""

from array import array
from functools import cache
from typing import Any

from numba import types

from .._core.structure import Neighbours, Structure
from . import objects as py
from .compiler import Kernel, inlined, kernel
from .containers import NODES, ROWS, at, cast, record


def packed_rows(structure: Structure, wanted: Neighbours) -> list[bytes]:
    """Return the rows of each group, and have the structure keep that list under `wanted`."""
    found: list[bytes] = []
    ends, readings = [*structure.ends.values()], wanted.readings(structure)
    _packer()(structure.size, ends, readings, structure.packed, found)
    if len(found) < len(readings):
        raise MemoryError
    structure.kept[wanted] = found
    return found


@inlined
def point_to_rows(edges: Any, packed: Any, size: int) -> None:
    """Fill `edges` from the list that `packed_rows` returned."""
    for i in range(py.length(packed)):
        start = cast(py.bytes_of(py.item(packed, i)), NODES)
        edges[i] = record(ROWS, (start, at(start, size + 1)))


def tiny_graph(wanted: Neighbours) -> Structure:
    """Return a graph of five nodes with edges of each type, on which to try a new kernel."""
    ends = ([(v + shift) % 5 for v in (0, 1, 1, 2, 3, 2)] for shift in range(len(wanted.declared)))
    return Structure(5, {names[0]: array("i", next(ends)).tobytes() for names in wanted.declared})


@cache
def _packer() -> Kernel:
    return kernel(_pack, types.void(types.intp, *[py.OBJECT] * 4), {}, wait=True)


def _pack(size: int, ends: Any, readings: Any, packed: Any, found: Any) -> None:
    """Append the rows for each reading to `found`, and add those that are new to `packed`."""
    for i in range(py.length(readings)):
        reading = py.item(readings, i)
        rows = py.dict_get(packed, reading)
        if not py.exists(rows):
            count = 0
            for j in range(py.length(reading)):
                count += _way(ends, reading, j)[1]
            rows = py.new_bytes(0, 4 * (size + 1 + count))
            is_kept = py.exists(rows) and py.dict_set(packed, reading, rows) == 0
            py.release(rows)
            if not is_kept:
                break
            _sort_by_counting(size, ends, reading, cast(py.bytes_of(rows), NODES))
        if py.list_append(found, rows):
            break
    py.clear_error()


@inlined
def _way(ends: Any, reading: Any, j: int) -> tuple[Any, int, int]:
    """Return the edges that the j-th way follows, their number, and the end at which it begins."""
    way = py.as_integer(py.item(reading, j))
    pairs = py.item(ends, way >> 1)
    return cast(py.bytes_of(pairs), NODES), py.size_of(pairs) >> 3, way & 1


@inlined
def _sort_by_counting(size: int, ends: Any, reading: Any, start: Any) -> None:
    """Count each node's neighbours, and then fill each row from its end."""
    for v in range(size + 1):
        start[v] = 0
    for j in range(py.length(reading)):
        pairs, count, tail = _way(ends, reading, j)
        for edge in range(count):
            start[pairs[2 * edge + tail]] += 1
    for v in range(size):
        start[v + 1] += start[v]
    heads = at(start, size + 1)
    for j in range(py.length(reading) - 1, -1, -1):
        pairs, count, tail = _way(ends, reading, j)
        for edge in range(count - 1, -1, -1):
            v = pairs[2 * edge + tail]
            start[v] = slot = start[v] - 1
            heads[slot] = pairs[2 * edge + 1 - tail]
