"""One query on the jit engine: the twin of `_core/search.py`.

The kernel goes from the caller's own objects to the finished answer. It works in a workspace of
zeros, which it wipes afterwards, so that a small answer does not cost O(p). The workspace
holds one queue for each state, one for each set, one for the targets and one for the answer.
"""

from collections.abc import Sequence
from typing import Any

from numba import carray, types

from .._core.labels import EMPTY, Labels, counted
from .._core.program import Program
from .._core.search import search as search_in_python
from .._core.structure import Structure
from . import objects as py
from .compiler import Kernel, inlined, kernel, trust
from .containers import MARKS, NODES, QUEUE, ROWS, at, cast, record, stack
from .rows import packed_rows, point_to_rows, tiny_graph

# Filled in for each table.
TRANSITIONS: Any = None
STARTS: Any = None
IS_OUTPUT: Any = None
STATE_COUNT = GROUP_COUNT = QUEUE_COUNT = 0
EDGES_TYPE = SETS_TYPE = MARKS_TYPE = QUEUES_TYPE = None

_REFUSED = -1
_CHUNK = 32  # The search handles this many nodes at a time, and checks them for a target.
_SHARED = 1 << 12  # Up to this many nodes, graphs share workspaces and a search keeps the GIL.
_CACHED = 1 << 15  # Up to this many nodes, a graph stays in the processor's cache.

_shared_workspaces: list[bytes] = []


def table_constants(program: Program, set_type: Any, marks_type: Any) -> dict[str, Any]:
    states, sets, groups = map(len, (program.states, program.sets, program.neighbours.groups))
    return {
        "STARTS": tuple(number for start in program.starts for number in start),
        "IS_OUTPUT": program.is_output,
        "STATE_COUNT": states,
        "SET_COUNT": sets,
        "GROUP_COUNT": groups,
        "EDGES_TYPE": types.UniTuple(ROWS, groups),
        # Generated code unpacks up to 64 sets into names, and takes more than that by position.
        "SETS_TYPE": types.UniTuple(set_type, sets) if sets <= 64 else types.CPointer(set_type),
        "MARKS_TYPE": types.UniTuple(marks_type, states),
    }


def compile_search(program: Program, wait: bool) -> Kernel | None:
    """The twin serves both searches of `Table`. It returns None for unusual or wrong sets."""
    if not program.neighbours.groups:  # A table without transitions needs no twin.
        return None
    queue_count, wanted = len(program.states) + len(program.sets) + 2, program.neighbours
    constants = table_constants(program, QUEUE, MARKS)
    constants["QUEUES_TYPE"] = types.UniTuple(QUEUE, len(program.states))
    constants |= {"TRANSITIONS": program.step, "QUEUE_COUNT": queue_count}
    run = kernel(_search, types.intp(types.intp, *[py.OBJECT] * 7), constants, wait)

    def search(labels: Labels, structure: Structure, sets: Sequence[Any], form: type) -> Any:
        size, kept = structure.size, structure.kept
        rows = kept.get(wanted) or packed_rows(structure, wanted)
        idle = _shared_workspaces if size <= _SHARED else kept.setdefault("workspaces", [])
        try:
            workspace = idle.pop()
        except IndexError:
            workspace = b""
        if len(workspace) < (needed := queue_count * (5 * size + 4)):
            workspace = bytes(needed)
        answer = EMPTY if form is bool else form()
        result = run(size, rows, workspace, labels.index, labels.nodes, sets, EMPTY, answer)
        idle.append(workspace)
        return None if result == _REFUSED else result == 1 if answer is EMPTY else answer

    tiny = tiny_graph(wanted)
    for shift in range(5):
        sets = [{(shift + 2 * i) % 5} for i in range(len(program.sets))]
        trust(search(counted(5), tiny, sets, set), search_in_python(program, tiny, sets, None))
    return search


def _search(
    size: int, rows: Any, space: Any, index: Any, labels: Any, given: Any, empty: Any, answer: Any
) -> int:
    """Fill `answer`, unless it is `empty`. Return 1 at a target, `_REFUSED`, or else 0."""
    edges, queues = stack(ROWS, GROUP_COUNT), stack(QUEUE, QUEUE_COUNT)
    ends, done = stack(types.intp, QUEUE_COUNT), stack(types.intp, QUEUE_COUNT)
    point_to_rows(edges, rows, size)
    # A queue has room for one more node, since a repeat is written before it is dropped.
    items = cast(py.bytes_of(space), NODES)
    flags = at(py.bytes_of(space), 4 * (size + 1) * QUEUE_COUNT)
    for i in range(QUEUE_COUNT):
        ends[i] = done[i] = 0
        queues[i] = record(QUEUE, (at(items, (size + 1) * i), at(ends, i), at(flags, size * i)))
    sets, targets, found = at(queues, STATE_COUNT), queues[QUEUE_COUNT - 2], queues[QUEUE_COUNT - 1]

    result = 0
    for i in range(py.length(given)):
        nodes = py.item(given, i)
        if not (nodes is empty or py.read_nodes(nodes, index, size, sets[i], py.is_packed(answer))):
            result = _REFUSED
            break
    thread = py.release_gil() if size > _SHARED else empty
    for i in range(0, len(STARTS), 2):
        for v in _members(sets[STARTS[i + 1]], 0):
            queues[STARTS[i]].append(v)
    busy = True
    while busy and result == 0:
        busy = False
        for state in range(STATE_COUNT):
            queue, ordered = queues[state], 0
            while done[state] < ends[state] and result == 0:
                if size > _CACHED and done[state] >= ordered:
                    ordered = _sort_if_wide(queue, done[state], found.has, size)
                frontier = _members(queue, done[state])[:_CHUNK]
                done[state], busy = done[state] + len(frontier), True
                if IS_OUTPUT[state] and targets.end[0]:
                    for v in frontier:
                        result |= v in targets
                if result == 0:
                    seen = cast(queues, MARKS_TYPE)  # It is never read: the queues keep the marks.
                    edge_rows, tested = cast(edges, EDGES_TYPE), cast(sets, SETS_TYPE)
                    TRANSITIONS(state, frontier, edge_rows, tested, seen, cast(queues, QUEUES_TYPE))
    for state in range(STATE_COUNT):
        if IS_OUTPUT[state] and result == 0 and answer is not empty:
            for v in _members(queues[state], 0):
                found.append(v)
    _sort_if_wide(found, 0, found.has, size)  # A set fills much faster in order.
    if size > _SHARED:
        py.take_gil(thread)

    if result == _REFUSED or not py.write_nodes(_members(found, 0), labels, answer):
        result = _REFUSED
        py.clear_error()
    for i in range(QUEUE_COUNT):
        for v in _members(queues[i], 0):
            queues[i].has[v] = 0
        carray(queues[i].items, ends[i] + 1)[:] = 0
    return result


@inlined
def _members(queue: Any, low: int) -> Any:
    return carray(at(queue.items, low), queue.end[0] - low)


@inlined
def _sort_if_wide(queue: Any, low: int, scratch: Any, size: int) -> int:
    """Sort a long queue from `low`, to avoid cache misses. Return where the sorted part ends."""
    if queue.end[0] - low > size >> 6:
        for v in _members(queue, low):
            scratch[v] = 1
        for v in range(size):
            queue.items[low] = v
            low += scratch[v]
            scratch[v] = 0
    return low
