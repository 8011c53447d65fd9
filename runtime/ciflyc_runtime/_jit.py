"""The jit engine: numba compiles a table's `step` and `sweep` into the loops below.

The loops' capitalised names are the table's. Each table gets its own copy of a loop with these
filled in as constants. Nothing here checks a bound: see `_labels.py`.
"""

from __future__ import annotations

import struct
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types

from ._cache import Entry
from ._indices import Array, Found, Indices, Mask, to_array
from ._jit_types import BYTES, MARKS, NODES, QUEUE, ROWS, SET, WORDS, data_of, load, prefetch, span
from ._structure import View

if numba.config.DISABLE_JIT:
    raise ImportError("NUMBA_DISABLE_JIT is set")

TRANSITIONS: Any = None
STARTS: Any = None
IS_OUTPUT: Any = None
STAGES: Any = None
STATE_COUNT = SET_COUNT = 0
EDGES_TYPE = SETS_TYPE = MARKS_TYPE = QUEUES_TYPE = None

_INDICES, _ADDRESSES = types.int32[::1], types.intp[::1]
_FEW = 256  # an answer this small is returned as a set
_DENSE = 4  # an answer with more than one node in this many is returned as flags
_CHUNK = 32  # nodes left between looks for a target, and the distance of each prefetch
_CACHED = 1 << 15  # nodes in a graph that stays in the processor's cache unaided


def _search(edge_table: int, table: int, given: Any, size: int) -> int:
    """Run one query and return the number of nodes found, or -1 at a target.

    `given` is what `_pack` made of the sets and the targets. `table` holds the
    addresses that `_Workspace` lays out. Every flag is 0 before the search and after it.
    """
    edges = load(edge_table, EDGES_TYPE)
    sets = load(table, SETS_TYPE)
    seen = load(table, MARKS_TYPE)  # never read: the queues keep the marks
    queues = load(table + 8 * SET_COUNT, QUEUES_TYPE)
    rest = table + 8 * (SET_COUNT + 3 * STATE_COUNT)
    is_target, is_found = load(rest, BYTES), load(rest + 8, BYTES)
    found, done = load(rest + 16, NODES), load(rest + 24, WORDS)
    members = data_of(given)

    at, has_targets = 0, False
    for state in range(STATE_COUNT):
        queues[state].end[0] = done[state] = 0
    for index in range(SET_COUNT + 1):
        flags = sets[index].flags if index < SET_COUNT else is_target
        group = span(members, at + 1, at + 1 + members[at])
        has_targets = members[at] > 0  # the last group is the targets
        at += 1 + members[at]
        for v in group:
            flags[v] = 1
        for start in STARTS:
            if start[1] == index:
                for v in group:
                    queues[start[0]].append(v)

    hit, busy = False, True
    while busy and not hit:
        busy = False
        for state in range(STATE_COUNT):
            queue = queues[state]
            low = np.intp(done[state])
            ordered = low
            while low < queue.end[0] and not hit:
                end = queue.end[0]
                if size > _CACHED and low >= ordered and end - low > size >> 6:
                    # In ascending order, a wide frontier reads the edges as they lie in memory.
                    for v in span(queue.items, low, end):
                        is_found[v] = 1
                    ordered = low
                    for v in range(size):
                        queue.items[ordered] = v
                        ordered += is_found[v]
                        is_found[v] = 0
                high = min(low + _CHUNK, end)
                frontier = span(queue.items, low, high)
                if has_targets and IS_OUTPUT[state]:
                    for v in frontier:
                        hit |= is_target[v] != 0
                if size > _CACHED and low >= ordered:
                    for rows in edges:
                        for i in range(high, min(high + _CHUNK, end)):
                            prefetch(rows.heads, rows.start[queue.items[i]])
                        for i in range(high + _CHUNK, min(high + 2 * _CHUNK, end)):
                            prefetch(rows.start, queue.items[i])
                if not hit:
                    TRANSITIONS(state, frontier, edges, sets, seen, queues)
                low, busy = high, True
            done[state] = low

    count = 0
    for state in range(STATE_COUNT):
        marks = queues[state].seen
        reached = span(queues[state].items, 0, queues[state].end[0])
        for v in reached:
            marks[v] = 0
        if IS_OUTPUT[state] and not has_targets:
            for v in reached:
                found[count] = v
                count += 1 - is_found[v]
                is_found[v] = 1
    if count > _FEW and _DENSE * count > size:
        answer = load(rest + 16, BYTES)
        for v in range(size):
            answer[v] = is_found[v]
            is_found[v] = 0
    else:
        for i in range(count):
            is_found[found[i]] = 0
    at = 0
    for index in range(SET_COUNT + 1):
        flags = sets[index].flags if index < SET_COUNT else is_target
        for v in span(members, at + 1, at + 1 + members[at]):
            flags[v] = 0
        at += 1 + members[at]
    return -1 if hit else count


class _Workspace:
    """Scratch memory for one search at a time on one graph, shared by all tables."""

    def __init__(self, size: int, flag_rows: int, states: int) -> None:
        self.size, self.flag_rows, self.states = size, flag_rows, states
        self._flags = np.zeros((flag_rows, size), np.uint8)
        self._nodes = np.empty((states + 1, size + 1), np.int32)
        self._counters = np.zeros((2, states), np.uint64)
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
    """Compile the twin of `_search.py` for one table."""
    constants = _constants(entry, step, SET, MARKS, *layout)
    signature = types.intp(types.intp, types.intp, types.Bytes(types.uint8, 1, "C"), types.intp)
    compiled = _compile(entry, _search, constants, signature)
    set_count, states = constants["SET_COUNT"], constants["STATE_COUNT"]
    flag_rows, shape = 2 + set_count + states, states << 8 | set_count

    def search(view: View, sets: Sequence[Indices], targets: Indices | None) -> Found | bool:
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


def _sweep(
    edge_table: int, table: Array, orders: Array, scratch: Array, found: Array, rounds: int
) -> bool:
    """Answer a word of 64 queries at a time. Return False if some stage needs more rounds.

    `table` holds the addresses of the sets' first words, then of `reached`, the first half of
    `scratch`. `orders` has an address and a length for each state.
    """
    edges = load(edge_table, EDGES_TYPE)
    reached = load(table.ctypes.data + 8 * SET_COUNT, MARKS_TYPE)
    height, size = found.shape
    for word in range(height):
        sets = load(table.ctypes.data, SETS_TYPE)
        for state in range(2 * STATE_COUNT):
            for v in range(size):
                scratch[state, v] = 0
        for start in STARTS:
            lanes, members = reached[start[0]], sets[start[1]]
            for v in range(size):
                lanes[v] |= members[v]
        for stage in STAGES:
            busy, sweeps = True, 0
            while busy:
                if sweeps > rounds:
                    return False
                busy = False
                sweeps += 1
                for state in range(stage[0], stage[1]):
                    lanes, left = reached[state], scratch[STATE_COUNT + state]
                    gap = np.uint64(0)
                    for v in range(size):
                        gap |= lanes[v] ^ left[v]
                    if gap:
                        order = load(orders.ctypes.data + 16 * state, NODES)
                        sequence = span(order, 0, orders[2 * state + 1])
                        TRANSITIONS(state, sequence, edges, sets, reached, left)
                        busy = True
        for state in range(STATE_COUNT):
            if IS_OUTPUT[state]:
                for v in range(size):
                    found[word, v] |= scratch[state, v]
        for index in range(SET_COUNT):
            table[index] += 8 * size
    return True


def sweeper(entry: Entry, sweep: Callable[..., None], *layout: Any) -> Callable[..., Array | None]:
    """Compile the twin of `_sweeps.py` for one table."""
    constants = _constants(entry, sweep, WORDS, WORDS, *layout)
    matrix = types.uint64[:, ::1]
    signature = types.boolean(types.intp, _ADDRESSES, _ADDRESSES, matrix, matrix, types.intp)
    compiled = _compile(entry, _sweep, constants, signature)
    states = constants["STATE_COUNT"]

    def run(view: View, orders: Sequence[Array], sets: Sequence[Array], rounds: int) -> Any:
        found = np.zeros((len(sets[0]), view.size), np.uint64)
        sets = [np.ascontiguousarray(words, np.uint64).reshape(found.shape) for words in sets]
        scratch = np.empty((2 * states, view.size), np.uint64)
        first = scratch.ctypes.data
        rows = range(first, first + 8 * view.size * states, 8 * view.size)
        table = np.array([*(words.ctypes.data for words in sets), *rows], np.intp)
        spans = np.array([(order.ctypes.data, len(order)) for order in orders], np.intp).ravel()
        return found if compiled(view.address, table, spans, scratch, found, rounds) else None

    return run


def array_loop(entry: Entry, function: Callable[..., int]) -> Callable[..., int]:
    """Compile a function marked `@kernel`."""
    signature = types.intp(*[_INDICES] * function.__code__.co_argcount)
    return _compile(entry, function, {}, signature, checked=True)


def _constants(
    entry: Entry, transitions: Callable[..., None], set_type: Any, marks_type: Any, *layout: Any
) -> dict[str, Any]:
    edge_count, set_count, starts, is_output, stages = layout
    copy = _copy(transitions, f"transitions_{entry.key}", {}, None)
    return {
        "TRANSITIONS": numba.njit(copy, forceinline=True),
        "STARTS": starts,
        "IS_OUTPUT": is_output,
        "STAGES": stages,
        "STATE_COUNT": len(is_output),
        "SET_COUNT": set_count,
        "EDGES_TYPE": types.UniTuple(ROWS, edge_count),
        "SETS_TYPE": types.UniTuple(set_type, set_count),
        "MARKS_TYPE": types.UniTuple(marks_type, len(is_output)),
        "QUEUES_TYPE": types.UniTuple(QUEUE, len(is_output)),
    }


def _compile(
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
    copy = FunctionType(code, globals() | constants, name)
    copy.__qualname__ = name
    return copy
