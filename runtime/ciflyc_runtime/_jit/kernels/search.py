"""One query. One kernel serves all tables, and calls a table's `_step` through its address.

The kernel goes from the caller's own objects to the finished answer. Its workspace holds one queue
for each state, one for each set, one for the targets and one for the answer. A queue has a flag for
each node, and room to list them all.
"""

from collections.abc import Callable
from typing import TypeAlias, cast

from ..._core.search import Outcome
from ..language import Byte, Node, Object, Pointer, Span, span, stack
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


def workspace_size(queue_count: int, size: int) -> int:
    """Return the bytes that `_lay_out` needs. Python calls this too."""
    return queue_count * (5 * size + 4) + 3


def search(
    table: Facts,
    size: int,
    rows: Object,
    workspace: Object,
    hash_table: Object,
    labels: Object,
    given_sets: Object,
    given_targets: Object,
    answer: Object,
) -> int:
    """Search until a target is met. Fill `answer` unless it is None, and return an `Outcome`.

    Clearing all flags costs O(p). So for a large graph, the caller lends a `workspace` of zeros,
    and the kernel wipes only what it has written. For a small graph, `workspace` is None.
    """
    count = table.state_count + table.set_count + 2
    is_lent = not py.is_none(workspace)
    memory = py.content_of(workspace) if is_lent else py.allocate(workspace_size(count, size))
    if not memory:
        return Outcome.REFUSED
    if not is_lent:
        py.fill_bytes(memory, 0, count * size)
    edges = stack(Rows, table.group_count)
    point_to_rows(edges, rows, size)
    queues = stack(Queue, count)
    _lay_out(span(queues, count), memory, size)
    sets = queues + table.state_count
    targets = queues[count - 2]
    found = queues[count - 1]
    index = stack(Index, 1)[0]
    index.set_up(labels, size, hash_table)

    outcome = Outcome.REFUSED
    is_read = _read_sets(given_sets, index, span(sets, table.set_count))
    if is_read and read_nodes(given_targets, index, targets):
        thread = py.release_gil() if size > SMALL else cast(Object, 0)
        outcome = _traverse(table, size, edges, queues, targets, found.has)
        if not py.is_none(answer):
            _gather(table, size, queues, found)
        if thread:
            py.take_gil(thread)
        write_nodes(found.members(), labels, answer)
    else:
        py.clear_error()  # An integer may have been too large.
    if is_lent:
        _wipe(span(queues, count))
    else:
        py.free(memory)
    return outcome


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


def _read_sets(given: Object, index: Index, sets: Span[Queue]) -> bool:
    if not py.is_sequence(given) or py.length_of(given) != len(sets):
        return False
    for i in range(len(sets)):
        if not read_nodes(py.items_of(given)[i], index, sets[i]):
            return False
    return True


def _traverse(
    table: Facts,
    size: int,
    edges: Pointer[Rows],
    queues: Pointer[Queue],
    targets: Queue,
    spare_flags: Pointer[Byte],
) -> int:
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
                            return Outcome.MET_A_TARGET
                step(state, frontier, edges, sets, seen, queues)
                is_busy = True
    return Outcome.CAME_TO_THE_END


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
