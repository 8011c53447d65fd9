"""Reads a dict of lists of pairs with plain labels."""

from typing import cast

from ...running.protocol import NOT_READ
from ..language import Node, Object, Pointer, Span, span, stack
from . import objects as py
from .labels import NO_NODE, Index, new_hash_table


def begins_with_string(edges: Object) -> int:
    """Return whether the first end of the first edge is a string."""
    items = py.dict_items(edges)
    while py.type_of(edges) == py.DICT and items.advance():
        if py.is_sequence(items.value) and py.length_of(items.value):
            pair = py.items_of(items.value)[0]
            if not py.is_sequence(pair) or not py.length_of(pair):
                return False
            return py.type_of(py.items_of(pair)[0]) == py.STR
    return False


def count_edges(edges: Object) -> int:
    """Return the most edges that could be read."""
    items = py.dict_items(edges)
    count = 0
    while py.type_of(edges) == py.DICT and items.advance():
        if py.is_sequence(items.value):
            count += py.length_of(items.value)
    return count


def read_edges(edges: Object, labels: Object, pairs: Object) -> int:
    """As `read_with_index`, for edges between the nodes of a `Labels`."""
    index = stack(Index, 1)[0]
    if not index.set_up_for(labels):
        return NOT_READ
    return read_with_index(edges, index, index.size, pairs)


def read_named_edges(edges: Object, nodes: Object, pairs: Object) -> Object:
    """Fill `pairs`, and append the labels to `nodes`. Return their hash table, or else None."""
    limit = 2 * count_edges(edges)
    hash_table = new_hash_table(limit)
    if not hash_table:
        return py.NULL
    index = stack(Index, 1)[0]
    index.set_up(nodes, 0, hash_table)
    if read_with_index(edges, index, limit, pairs) != NOT_READ:
        return hash_table
    py.release(hash_table)
    py.keep(py.NONE)
    return py.NONE


def read_with_index(edges: Object, index: Index, limit: int, pairs: Object) -> int:
    """Fill the dict `pairs`. Return one more than the largest index in it, or `NOT_READ`.

    New labels are added to the `index` until it has `limit`, and any further one is refused.
    """
    if py.type_of(edges) != py.DICT:
        return NOT_READ
    items = py.dict_items(edges)
    used = 0
    while items.advance():
        if py.type_of(items.key) != py.STR or not py.is_sequence(items.value):
            return NOT_READ
        listed = py.items_of(items.value)
        if listed:
            data = py.new_bytes_in(pairs, items.key, 8 * len(listed))
            bound = _read_pairs(listed, index, limit, _ends_in(data)) if data else NOT_READ
            if bound == NOT_READ:
                py.clear_error()  # An integer may have been too large.
                return NOT_READ
            used = max(used, bound)
    return used


def _read_pairs(listed: Span[Object], index: Index, limit: int, ends: Span[Node]) -> int:
    """Fill `ends`. Return one more than the largest index, or `NOT_READ`."""
    written = 0
    largest = 0
    for pair in listed:
        if not py.is_sequence(pair):
            return NOT_READ
        labels = py.items_of(pair)
        if len(labels) != 2:
            return NOT_READ
        for label in labels:
            v = _find_or_add(index, label, limit) if index.slot_count else index.find(label)
            if v == NO_NODE:
                return NOT_READ
            ends[written] = v
            written += 1
            largest = max(largest, v)
    return largest + 1


def _find_or_add(index: Index, label: Object, limit: int) -> int:
    if not py.is_plain_label(label):
        return NO_NODE
    slot = index.slot_for(label)
    if not slot[0] and index.size < limit and py.list_append(index.nodes, label) == 0:
        index.size += 1
        slot[0] = index.size
    return slot[0] - 1


def read_array(array: Object, size: int, pairs: Object, edge_type: Object) -> int:
    """Store a contiguous array of 64-bit ids in `pairs`. Return whether all are below `size`."""
    buffer = stack(py.Buffer, 1)[0]
    py.read_buffer(array, buffer)
    given = span(cast(Pointer[int], buffer.start), buffer.length >> 3)
    data = py.new_bytes_in(pairs, edge_type, 4 * len(given))
    if not data:
        return False
    ends = _ends_in(data)
    for i in range(len(given)):
        v = given[i]
        if v < 0 or v >= size:
            return False
        ends[i] = v
    return True


def close_gaps(pairs: Object, bound: int, ids: Object) -> int:
    """Number the ids in a list of new `pairs` in ascending order, and return how many there are.

    The ids are below `bound`. If any is missing, the ends are replaced and the `Packed` called
    `ids` is filled.
    """
    memory = py.allocate_zeros(bound + 1, 4)
    if not memory:
        py.no_memory()
        return 0
    ranks = cast(Pointer[Node], memory)
    count = 0
    for data in py.list_items(pairs):
        for v in _ends_in(data):
            count += 1 - ranks[v]
            ranks[v] = 1
    if count < bound and py.resize_bytearray(ids, 4 * count) == 0:
        _rank(span(ranks, bound), cast(Pointer[Node], py.bytearray_content(ids)))
        for data in py.list_items(pairs):
            ends = _ends_in(data)
            for i in range(len(ends)):
                ends[i] = ranks[ends[i]]
    py.free(memory)
    return count


def _ends_in(data: Object) -> Span[Node]:
    return span(cast(Pointer[Node], py.content_of(data)), py.length_of(data) >> 2)


def _rank(ranks: Span[Node], ids: Pointer[Node]) -> None:
    """Replace each 1 by the number of those before it, and list its position in `ids`."""
    rank = 0
    for v in range(len(ranks)):
        if ranks[v]:
            ids[rank] = v
            ranks[v] = rank
            rank += 1
