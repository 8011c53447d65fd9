"""Witness walks, found by watching a table's own `step` function at work."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._graph import Graph
from ._indices import Indices
from ._program import Program
from ._structure import Structure


@dataclass(frozen=True)
class Walk:
    """A walk through a graph: `edges[i]` is the type of neighbour that `nodes[i + 1]` is.

    >>> print(Walk(("z", "x", "y"), ("-->", "<->")))
    z --> x <-> y
    """

    nodes: tuple[Any, ...]
    edges: tuple[str, ...]

    def __str__(self) -> str:
        steps = (f" {edge} {node}" for edge, node in zip(self.edges, self.nodes[1:], strict=True))
        return f"{self.nodes[0]}{''.join(steps)}"


class Visit(NamedTuple):
    """A node reached in a state, and how: along `edge` from the visit numbered `previous`."""

    node: int
    state: int
    previous: int  # -1 at a start
    edge: str


def shortest_walk(
    program: Program, graph: Graph, sets: Sequence[Indices], targets: Indices
) -> Walk | None:
    history = []
    for visit in visits(program, graph._structure, sets):
        history.append(visit)
        if program.is_output[visit.state] and visit.node in targets:
            path = [visit]
            while path[-1].previous >= 0:
                path.append(history[path[-1].previous])
            path.reverse()
            labels = graph._labels.nodes
            return Walk(tuple(labels[v.node] for v in path), tuple(v.edge for v in path[1:]))
    return None


def visits(program: Program, structure: Structure, sets: Sequence[Indices]) -> Iterator[Visit]:
    """Yield every state of every node that the search reaches, in strict order of distance."""
    program.view(structure)  # refuses undeclared edge types
    trail = _Trail()
    edges = [_WatchedRows(trail, program, structure, group) for group in program.neighbours]
    queues = [_WatchedQueue(trail, state) for state in range(len(program.states))]
    seen: list[dict[int, bool]] = [defaultdict(bool) for _ in queues]
    for state, index in program.starts:
        for v in sorted(sets[index]):
            if not seen[state][v]:
                seen[state][v] = True
                queues[state].append(v)
    while trail.pending:
        visit = trail.pending.popleft()
        yield visit
        trail.current += 1
        program.step(visit.state, (visit.node,), edges, sets, seen, queues)


class _Trail:
    """The one queue of all states, and where `step` stands."""

    def __init__(self) -> None:
        self.pending: deque[Visit] = deque()
        self.current = -1
        self.edge = ""


class _WatchedRows:
    """Gives `step` a node's neighbours, and notes the type of each as it goes."""

    def __init__(
        self, trail: _Trail, program: Program, structure: Structure, group: Iterable[str]
    ) -> None:
        self._trail = trail
        self._parts = [
            (edge, structure.adjacency(structure.reading(program.edges, [edge]))) for edge in group
        ]

    def __getitem__(self, v: int) -> Iterator[int]:
        for edge, adjacency in self._parts:
            self._trail.edge = edge
            yield from adjacency.row(v)


class _WatchedQueue:
    def __init__(self, trail: _Trail, state: int) -> None:
        self._trail, self._state = trail, state

    def append(self, w: int) -> None:
        trail = self._trail
        trail.pending.append(Visit(w, self._state, trail.current, trail.edge))
