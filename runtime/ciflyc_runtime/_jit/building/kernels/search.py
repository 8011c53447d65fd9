"""One query. One kernel serves all tables, and calls a table's `_step` through its address.

The kernel goes from the caller's own objects to the finished answer. Its workspace holds one queue
for each state, one for each set, one for the targets and one for the answer. A queue has a flag for
each node, and room to list them all.
"""

from collections.abc import Callable
from typing import TypeAlias, cast

from ...running.protocol import workspace_size
from ..language import Byte, Node, Object, Pointer, Record, Span, span, stack
from . import objects as py
from .containers import Facts, Marks, Queue, Rows
from .labels import Index, read_nodes, write_nodes
from .rows import point_to_rows

SMALL = 1 << 12  # On a graph of up to this many nodes, a search keeps the GIL.
_CACHED = 1 << 15  # Up to this many nodes, a graph stays in the processor's cache.
_CHUNK = 32  # The search leaves this many nodes at a time, and checks them for a target.

_Step: TypeAlias = Callable[
    [int, Span[Node], Pointer[Rows], Pointer[Queue], Pointer[Marks], Pointer[Queue]], None
]


class Query(Record):
    """The caller's objects, and what the search tells besides its answer."""

    sets: Span[Object]
    targets: Object
    answer: Object  # an empty set, list or `Packed` that receives the nodes reached, or null
    has_met_target: int
    visits: int  # how many states of nodes were reached


def search(
    table: Facts, size: int, rows: Object, workspace: Object, index: Index, query: Query
) -> bool:
    """Search until a target is met. Return False if the input is refused, or an error is left.

    Clearing all flags costs O(p). So for a large graph, the caller lends a `workspace` of zeros,
    and the kernel wipes only what it has written. For a small graph, `workspace` is null.
    """
    count = table.state_count + table.set_count + 2
    memory = py.content_of(workspace) if workspace else py.allocate(workspace_size(count, size))
    if not memory:
        return False
    if not workspace:
        py.fill_bytes(memory, 0, count * size)
    edges = stack(Rows, table.group_count)
    point_to_rows(edges, rows, size)
    queues = stack(Queue, count)
    _lay_out(span(queues, count), memory, size)
    sets = span(queues + table.state_count, table.set_count)
    targets = queues[count - 2]
    found = queues[count - 1]

    is_read = _read_sets(query.sets, index, sets) and read_nodes(query.targets, index, targets)
    if is_read:
        thread = py.release_gil() if size > SMALL else py.NULL
        query.has_met_target = _traverse(table, size, edges, queues, targets, found.has)
        if query.answer:
            _gather(table, size, queues, found)
        if thread:
            py.take_gil(thread)
        if query.answer:
            write_nodes(found.members(), index.nodes, query.answer)
        query.visits = 0
        for state in range(table.state_count):
            query.visits += queues[state].length
    else:
        py.clear_error()  # An integer may have been too large.
    if workspace:
        _wipe(span(queues, count))
    else:
        py.free(memory)
    return is_read and not py.pending_error()


def _lay_out(queues: Span[Queue], memory: Pointer[Byte], size: int) -> None:
    # A queue has room for one more node, since a repeat is written before it is dropped.
    flags = memory
    nodes = cast(Pointer[Node], memory + ((size * len(queues) + 3) & -4))
    for queue in queues:
        queue.nodes = nodes
        queue.has = flags
        queue.length = 0
        queue.done = 0
        nodes += size + 1
        flags += size


def _read_sets(given: Span[Object], index: Index, sets: Span[Queue]) -> bool:
    if len(given) != len(sets):
        return False
    for i in range(len(sets)):
        if not read_nodes(given[i], index, sets[i]):
            return False
    return True


def _traverse(
    table: Facts,
    size: int,
    edges: Pointer[Rows],
    queues: Pointer[Queue],
    targets: Queue,
    spare_flags: Pointer[Byte],
) -> bool:
    """Return whether a target was met."""
    step = cast(_Step, table.transitions)
    sets = queues + table.state_count
    seen = cast(Pointer[Marks], queues)  # Marks have no fields, so any address will do.
    for start in table.starts:
        _extend(queues[start.state], sets[start.position])
    is_busy = True
    while is_busy:
        is_busy = False
        for state in range(table.state_count):
            queue = queues[state]
            sorted_until = 0
            while queue.done < queue.length:
                if size > _CACHED and queue.done >= sorted_until:
                    sorted_until = _sort_if_wide(queue, spare_flags, size)
                frontier = span(queue.nodes + queue.done, min(queue.length - queue.done, _CHUNK))
                queue.done += len(frontier)
                if targets.length and table.is_output[state]:
                    for v in frontier:
                        if v in targets:
                            return True
                step(state, frontier, edges, sets, seen, queues)
                is_busy = True
    return False


def _gather(table: Facts, size: int, queues: Pointer[Queue], found: Queue) -> None:
    for state in table.outputs:
        _extend(found, queues[state])
    if size > 256:  # A large set of integers fills much faster in order.
        _sort_if_wide(found, found.has, size)


def _extend(queue: Queue, other: Queue) -> None:
    for v in other.members():
        queue.append(v)


def _sort_if_wide(queue: Queue, flags: Pointer[Byte], size: int) -> int:
    """Sort the nodes that are not done if they are many, to avoid cache misses.

    Return where the sorted part ends. The sort sets a flag for each of these nodes, and then reads
    and clears all `flags` in order. So no other flag may be set, and the caller passes those of
    the answer's queue, which are unused during the search and no longer needed after it.
    """
    nodes = queue.nodes
    end = queue.done
    if queue.length - end > size >> 6:
        for v in span(nodes + end, queue.length - end):
            flags[v] = 1
        for v in range(size):
            nodes[end] = v
            end += flags[v]
            flags[v] = 0
    return end


def _wipe(queues: Span[Queue]) -> None:
    for queue in queues:
        has = queue.has
        for v in queue.members():
            has[v] = 0
        py.fill_bytes(cast(Pointer[Byte], queue.nodes), 0, 4 * (queue.length + 1))
