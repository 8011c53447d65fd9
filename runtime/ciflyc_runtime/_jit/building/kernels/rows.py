"""Packs rows of neighbours for the kernels, in the form that `_arrays/adjacency.py` describes."""

from typing import cast

from ..language import Node, Object, Pointer, Record, Span, span, stack
from . import objects as py
from .containers import Rows


def point_to_rows(edges: Pointer[Rows], groups: Object, size: int) -> None:
    """Fill `edges` from the list that `pack` filled."""
    for packed in py.list_items(groups):
        edges[0].point_to(packed, size)
        edges += 1


class _Arcs(Record):
    """The edges of one `Direction`. Edge i leads from `tails[2 * i]` to `heads[2 * i]`."""

    tails: Pointer[Node]
    heads: Pointer[Node]
    count: int


def pack(size: int, pairs: Object, all_directions: Object, packed: Object, groups: Object) -> int:
    """Append the rows for each group to `groups`, and add those that are new to `packed`."""
    for group in py.tuple_items(all_directions):
        rows = py.dict_get(packed, group) or _packed_rows(size, pairs, group, packed)
        if not rows or py.list_append(groups, rows) != 0:
            return False
    return True


def list_rows(size: int, pairs: Object, group: Object, packed: Object, listed: Object) -> int:
    """Append each node's neighbours to `listed` as a tuple, which is how Python reads them."""
    data = py.dict_get(packed, group) or _packed_rows(size, pairs, group, packed)
    if not data:
        return False
    py.keep(data)  # A new tuple may run a finalizer, and with it a thread that replaces the entry.
    rows = stack(Rows, 1)[0]
    rows.point_to(data, size)
    for v in range(size):
        row = _new_row(rows[v])
        is_listed = row is not py.NULL and py.list_append(listed, row) == 0
        py.release(row)
        if not is_listed:
            break
    py.release(data)
    return True


def _new_row(neighbours: Span[Node]) -> Object:
    row = py.new_tuple(len(neighbours))
    for i in range(len(neighbours) if row else 0):
        w = py.new_integer(neighbours[i])
        if not w or py.give_to_tuple(row, i, w) != 0:
            py.release(row)
            return py.NULL
    return row


def _packed_rows(size: int, pairs: Object, group: Object, packed: Object) -> Object:
    directions = py.tuple_items(group)
    parts = stack(_Arcs, len(directions))
    total = 0
    for i in range(len(directions)):
        direction = py.tuple_items(directions[i])
        data = py.dict_get(pairs, direction[0])
        ends = cast(Pointer[Node], py.content_of(data))
        tail = py.as_integer(direction[1])
        arcs = parts[i]
        arcs.tails = ends + tail
        arcs.heads = ends + (1 - tail)
        arcs.count = py.length_of(data) >> 3
        total += arcs.count
    rows = py.new_bytes_in(packed, group, 4 * (size + 1 + total))
    if rows:
        py.fill_bytes(py.content_of(rows), 0, 4 * (size + 1))
        start = cast(Pointer[Node], py.content_of(rows))
        _sort_by_counting(size, span(parts, len(directions)), start, start + size + 1)
    return rows


def _sort_by_counting(
    size: int, parts: Span[_Arcs], start: Pointer[Node], heads: Pointer[Node]
) -> None:
    """Count each node's neighbours, and then fill each row from its end."""
    for arcs in parts:
        tails = arcs.tails
        for i in range(arcs.count):
            start[tails[2 * i]] += 1
    total = 0
    for v in range(size + 1):
        total += start[v]
        start[v] = total
    for part in range(len(parts) - 1, -1, -1):
        tails = parts[part].tails
        unsorted_heads = parts[part].heads
        for i in range(parts[part].count - 1, -1, -1):
            v = tails[2 * i]
            slot = start[v] - 1
            start[v] = slot
            heads[slot] = unsorted_heads[2 * i]
