"""How a search gets to each node, found by watching a table's own `step` function at work."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from .program import Program
from .search import start
from .structure import Neighbours, neighbours

_Order: TypeAlias = Callable[[Iterable[Any]], Iterable[Any]]


class Arrival(NamedTuple):
    """A node reached in a state, and how: along `edge` from the `previous` arrival, if any."""

    node: Any  # an index, or a label if the graph is given as neighbour functions
    state: int
    edge: str
    previous: Arrival | None

    def steps(self) -> list[Arrival]:
        """Return the arrivals from the start to this one."""
        steps = [self]
        while steps[-1].previous:
            steps.append(steps[-1].previous)
        steps.reverse()
        return steps


def arrivals(
    program: Program,
    rows_of: Callable[[Neighbours], Sequence[Any]],
    sets: Sequence[Collection[Any]],
    order: _Order,
) -> Iterator[Arrival]:
    """Yield every state of every node that the search reaches, in strict order of distance.

    `order` breaks the ties among the nodes of a set or a row.
    """
    trail = _Trail()
    edges = []
    for group in program.neighbours.groups:
        one_by_one = neighbours(program.neighbours.declared, tuple((edge,) for edge in group))
        parts = dict(zip(group, rows_of(one_by_one), strict=True))
        edges.append(_WatchedRows(trail, parts, order))
    queues = [_WatchedQueue(trail, state) for state in range(len(program.states))]
    seen: list[dict[Any, bool]] = [defaultdict(bool) for _ in queues]
    starts = start(program, [list(order(nodes)) for nodes in sets], seen)
    for queue, nodes in zip(queues, starts, strict=True):
        for v in nodes:
            queue.append(v)
    while trail.pending:
        arrival = trail.pending.popleft()
        yield arrival
        trail.current = arrival
        program.step(arrival.state, (arrival.node,), edges, sets, seen, queues)


def first_output(
    program: Program, reached: Iterable[Arrival], targets: Container[Any]
) -> Arrival | None:
    """Return the first arrival at a target in an output state."""
    is_output = program.is_output
    return next((end for end in reached if is_output[end.state] and end.node in targets), None)


class _Trail:
    """One queue for all states, and the arrival and the edge that `step` is working on."""

    def __init__(self) -> None:
        self.pending: deque[Arrival] = deque()
        self.current: Arrival | None = None
        self.edge = ""


class _WatchedRows:
    """Gives `step` a node's neighbours, and notes the type of each as it goes."""

    def __init__(self, trail: _Trail, parts: dict[str, Any], order: _Order) -> None:
        self._trail = trail
        self._parts = parts
        self._order = order

    def __getitem__(self, v: Any) -> Iterator[Any]:
        for edge, rows in self._parts.items():
            self._trail.edge = edge
            yield from self._order(rows[v])


class _WatchedQueue:
    """Takes the nodes that `step` reaches in one state, and notes how it got there."""

    def __init__(self, trail: _Trail, state: int) -> None:
        self._trail = trail
        self._state = state

    def append(self, w: Any) -> None:
        trail = self._trail
        trail.pending.append(Arrival(w, self._state, trail.edge, trail.current))
