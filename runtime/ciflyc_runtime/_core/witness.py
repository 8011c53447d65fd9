"""How a search gets to each node, found by watching a table's own `step` function at work."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence, Set
from functools import partial
from types import SimpleNamespace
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


def arrivals(
    program: Program, rows_of: Callable[[Neighbours], Sequence[Rows]], sets: Sequence[Set[int]]
) -> Iterator[Arrival]:
    """Yield every state of every node that the search reaches, in strict order of distance."""
    # The trail holds one queue for all states, and the arrival and edge that `step` is working on.
    trail = SimpleNamespace(pending=deque(), current=None, edge="")
    edges = []
    for group in program.neighbours.groups:
        one_by_one = neighbours(program.neighbours.declared, tuple((edge,) for edge in group))
        edges.append(_WatchedRows(trail, dict(zip(group, rows_of(one_by_one), strict=True))))
    queues = [SimpleNamespace(append=partial(_note, trail, s)) for s in range(len(program.states))]
    seen: list[dict[int, bool]] = [defaultdict(bool) for _ in queues]
    for queue, nodes in zip(queues, start(program, list(map(sorted, sets)), seen), strict=True):
        for v in nodes:
            queue.append(v)
    while trail.pending:
        arrival = trail.current = trail.pending.popleft()
        yield arrival
        program.step(arrival.state, (arrival.node,), edges, sets, seen, queues)


class _WatchedRows:
    """Gives `step` a node's neighbours, and notes the type of each as it goes."""

    def __init__(self, trail: SimpleNamespace, parts: dict[str, Rows]) -> None:
        self._trail, self._parts = trail, parts

    def __getitem__(self, v: int) -> Iterator[int]:
        for edge, rows in self._parts.items():
            self._trail.edge = edge
            yield from sorted(rows[v])  # Engines order a row differently, and must agree here.


def _note(trail: SimpleNamespace, state: int, w: int) -> None:
    trail.pending.append(Arrival(w, state, trail.edge, trail.current))
