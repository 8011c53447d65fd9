"""One query on the jit engine: the twin of `_search.py`."""

from __future__ import annotations

import struct
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np
from numba import types
from numba.extending import register_jitable

from ._cache import Entry
from ._indices import Array, Found, Indices, Mask, to_array
from ._jit_build import compile_loop, table_constants
from ._jit_types import BYTES, COUNTS, MARKS, NODES, SET, data_of, load, prefetch, span
from ._structure import View

# Filled in for each table.
TRANSITIONS: Any = None
STARTS: Any = None
IS_OUTPUT: Any = None
STATE_COUNT = SET_COUNT = 0
EDGES_TYPE = SETS_TYPE = MARKS_TYPE = QUEUES_TYPE = None

_FEW = 256  # an answer this small is returned as a set
_DENSE = 4  # an answer with more than one node in this many is returned as flags
_CHUNK = 32  # nodes left between looks for a target, and the distance of each prefetch
_CACHED = 1 << 15  # nodes in a graph that stays in the processor's cache unaided


def _search(edge_table: int, table: int, given: Any, size: int) -> int:
    """Run one query and return the number of nodes found, or -1 at a target.

    `given` is what `_pack` made of the sets and the targets, and `table` is what `_Workspace` laid
    out. Every flag is 0 before the search and after it.
    """
    edges = load(edge_table, EDGES_TYPE)
    sets = load(table, SETS_TYPE)
    seen = load(table, MARKS_TYPE)  # never read: the queues keep the marks
    queues = load(table + 8 * SET_COUNT, QUEUES_TYPE)
    rest = table + 8 * (SET_COUNT + 3 * STATE_COUNT)
    is_target, is_found = load(rest, BYTES), load(rest + 8, BYTES)
    found, done = load(rest + 16, NODES), load(rest + 24, COUNTS)
    members = data_of(given)

    for state in range(STATE_COUNT):
        queues[state].end[0] = done[state] = 0
    for i in range(len(STARTS)):
        for v in _group(members, STARTS[i, 1]):
            queues[STARTS[i, 0]].append(v)
    has_targets = _flag(members, sets, is_target, 1)

    hit, busy = False, True
    while busy and not hit:
        busy = False
        for state in range(STATE_COUNT):
            queue = queues[state]
            low = ordered = done[state]
            while low < queue.end[0] and not hit:
                if size > _CACHED and low >= ordered:
                    ordered = _prepare(queue, low, edges, is_found, size)
                high = min(low + _CHUNK, queue.end[0])
                frontier = span(queue.items, low, high)
                if has_targets and IS_OUTPUT[state]:
                    for v in frontier:
                        hit |= is_target[v] != 0
                if not hit:
                    TRANSITIONS(state, frontier, edges, sets, seen, queues)
                low, busy = high, True
            done[state] = low

    _flag(members, sets, is_target, 0)
    count = 0
    for state in range(STATE_COUNT):
        queue = queues[state]
        for v in span(queue.items, 0, queue.end[0]):
            queue.seen[v] = 0
            if IS_OUTPUT[state] and not has_targets:
                found[count] = v
                count += 1 - is_found[v]
                is_found[v] = 1
    if count > _FEW and _DENSE * count > size:
        answer = load(rest + 16, BYTES)
        for v in range(size):
            answer[v], is_found[v] = is_found[v], 0
    else:
        for v in span(found, 0, count):
            is_found[v] = 0
    return -1 if hit else count


def _group(members: Any, index: int) -> Any:
    """Return the nodes of the set with this index; the targets come after the last set."""
    at = 0
    for _ in range(index):
        at += 1 + members[at]
    return span(members, at + 1, at + 1 + members[at])


def _flag(members: Any, sets: Any, is_target: Any, value: int) -> bool:
    """Set the flag of each node in a set or among the targets. Return whether there are targets."""
    for index in range(len(sets)):
        for v in _group(members, index):
            sets[index].flags[v] = value
    has_targets = False
    for v in _group(members, len(sets)):
        is_target[v], has_targets = value, True
    return has_targets


def _prepare(queue: Any, low: int, edges: Any, scratch: Any, size: int) -> int:
    """Spare the frontier from `low` on its cache misses. Return the end of what is now in order."""
    end = queue.end[0]
    if end - low > size >> 6:
        # In ascending order, a wide frontier reads the edges as they lie in memory.
        for v in span(queue.items, low, end):
            scratch[v] = 1
        for v in range(size):
            queue.items[low] = v
            low += scratch[v]
            scratch[v] = 0
        return low
    for rows in edges:
        for v in span(queue.items, low + _CHUNK, min(low + 2 * _CHUNK, end)):
            prefetch(rows.heads, rows.start[v])
        for v in span(queue.items, low + 2 * _CHUNK, min(low + 3 * _CHUNK, end)):
            prefetch(rows.start, v)
    return low


for _helper in (_group, _flag, _prepare):
    register_jitable(forceinline=True)(_helper)


class _Workspace:
    """Scratch memory for one search at a time on one graph, shared by all tables."""

    def __init__(self, size: int, flag_rows: int, states: int) -> None:
        self.flag_rows, self.states = flag_rows, states
        self._flags = np.zeros((flag_rows, size), np.uint8)
        self._nodes = np.empty((states + 1, size + 1), np.int32)
        self._counters = np.zeros((2, states), np.intp)
        self.found = self._nodes[0]
        self.found_view, self.found_flags = self.found.data, self.found.view(np.bool_)[:size]
        self.tables: dict[int, int] = {}  # the address of each of the following
        self._layouts: list[Array] = []

    def lay_out(self, sets: int, states: int) -> int:
        """Return where `_search` finds the addresses of the sets, the queues and the rest."""
        flags, nodes = ([row.ctypes.data for row in rows] for rows in (self._flags, self._nodes))
        ends, done = (row.ctypes.data for row in self._counters)
        queues = ((nodes[1 + s], ends + 8 * s, flags[2 + sets + s]) for s in range(states))
        addresses = [*flags[2 : 2 + sets], *chain(*queues), *flags[:2], nodes[0], done]
        self._layouts.append(np.array(addresses, np.intp))
        return int(self._layouts[-1].ctypes.data)


def searcher(entry: Entry, step: Callable[..., None], *layout: Any) -> Callable[..., Found | bool]:
    constants = table_constants(entry, step, SET, MARKS, *layout)
    signature = types.intp(types.intp, types.intp, types.Bytes(types.uint8, 1, "C"), types.intp)
    compiled = compile_loop(entry, _search, constants, signature)
    set_count, states = constants["SET_COUNT"], constants["STATE_COUNT"]
    flag_rows, shape = 2 + set_count + states, states << 8 | set_count

    def search(
        view: View, sets: Sequence[Collection[int]], targets: Indices | None
    ) -> Found | bool:
        idle = view.workspaces
        try:
            space = idle.pop()
        except IndexError:
            space = _Workspace(view.size, flag_rows, states)
        table = space.tables.get(shape)
        if table is None:
            if space.flag_rows < flag_rows or space.states < states:
                rows = max(space.flag_rows, flag_rows)
                space = _Workspace(view.size, rows, max(space.states, states))
            table = space.tables[shape] = space.lay_out(set_count, states)
        count = compiled(view.address, table, _pack((*sets, targets or ())), view.size)
        result: Found | bool
        if targets is not None:
            result = count < 0
        elif count <= _FEW:
            result = set(space.found_view[:count])
        elif _DENSE * count > view.size:
            result = Mask(space.found_flags.copy())
        else:
            result = space.found[:count].copy()
        idle.append(space)
        return result

    return search


def _pack(groups: Sequence[Any]) -> bytes:
    """Return the size and then the members of each group, as 32-bit integers."""
    numbers: list[int] = []
    for group in groups:
        if type(group) is Mask:
            arrays = (to_array(g).astype(np.uint32) for g in groups)
            return b"".join(struct.pack("I", len(array)) + array.tobytes() for array in arrays)
        numbers.append(len(group))
        numbers += group
    return _packer(len(numbers))(*numbers)


@lru_cache(maxsize=1024)
def _packer(count: int) -> Callable[..., bytes]:
    return struct.Struct(f"{count}I").pack
