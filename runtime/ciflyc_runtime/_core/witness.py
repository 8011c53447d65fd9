"""How a search gets to each node, found by watching a table's own `step` function at work."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence, Set
from typing import NamedTuple

from .program import Program
from .search import start
from .structure import Neighbours, Rows, neighbours


class Arrival(NamedTuple):
    """A node reached in a state, and how: along `edge` from the `previous` arrival, if any."""

    node: int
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
    program: Program, rows_of: Callable[[Neighbours], Sequence[Rows]], sets: Sequence[Set[int]]
) -> Iterator[Arrival]:
    """Yield every state of every node that the search reaches, in strict order of distance."""
    trail = _Trail()
    edges = []
    for group in program.neighbours.groups:
        one_by_one = neighbours(program.neighbours.declared, tuple((edge,) for edge in group))
        edges.append(_WatchedRows(trail, dict(zip(group, rows_of(one_by_one), strict=True))))
    queues = [_WatchedQueue(trail, state) for state in range(len(program.states))]
    seen: list[dict[int, bool]] = [defaultdict(bool) for _ in queues]
    for queue, nodes in zip(queues, start(program, list(map(sorted, sets)), seen), strict=True):
        for v in nodes:
            queue.append(v)
    while trail.pending:
        arrival = trail.pending.popleft()
        yield arrival
        trail.current = arrival
        program.step(arrival.state, (arrival.node,), edges, sets, seen, queues)


class _Trail:
    """One queue for all states, and the arrival and the edge that `step` is working on."""

    def __init__(self) -> None:
        self.pending: deque[Arrival] = deque()
        self.current: Arrival | None = None
        self.edge = ""


class _WatchedRows:
    """Gives `step` a node's neighbours, and notes the type of each as it goes."""

    def __init__(self, trail: _Trail, parts: dict[str, Rows]) -> None:
        self._trail = trail
        self._parts = parts

    def __getitem__(self, v: int) -> Iterator[int]:
        for edge, rows in self._parts.items():
            self._trail.edge = edge
            yield from sorted(rows[v])  # Engines order a row differently, and must agree here.


class _WatchedQueue:
    """Takes the nodes that `step` reaches in one state, and notes how it got there."""

    def __init__(self, trail: _Trail, state: int) -> None:
        self._trail = trail
        self._state = state

    def append(self, w: int) -> None:
        trail = self._trail
        trail.pending.append(Arrival(w, self._state, trail.edge, trail.current))
