"""Cheapest separators, by a minimum cut (van der Zander, Liśkiewicz and Textor, 2019).

Among the ancestors A, d-separation is plain separation in the graph that makes each district, with
its parents, a clique. A hub stands for each clique, so the network has size O(p + m). A rule table
cannot express a flow, so this is plain Python.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import isfinite, lcm
from typing import Any, NamedTuple

from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.searches import rows_for_python
from ciflyc_runtime.internal.structures import structure_of
from ciflyc_runtime.internal.wording import brief

from .._model import Indices, Model
from .._model.edges import wanted
from .separators import Separators

_SOURCE = 0
_SINK = 1
# The level of a vertex to which no flow can come, or from which none can go on.
_CUT_OFF = -1


class _Passage(NamedTuple):
    """The vertices of the network at which a flow enters a node of the graph, and leaves it."""

    entry: int
    exit: int


def whole_costs(m: Model, costs: Mapping[Any, float] | None) -> Mapping[int, int]:
    """Return the cost of each node index, all scaled alike so that the flow is exact."""
    if costs is None:
        return defaultdict(lambda: 1)
    # These take a twentieth of the time of a short script, and few callers have costs.
    from fractions import Fraction
    from numbers import Rational

    if not hasattr(costs, "items"):
        raise GraphError(f"costs= is a dict from node to number; got {brief(costs)}")
    exact = {}
    for node, cost in costs.items():
        (v,) = m.labels.locate([node], "in costs")
        is_number = isinstance(cost, Rational) or (hasattr(cost, "__float__") and isfinite(cost))
        if not is_number or cost < 0:
            raise GraphError(
                f"the cost of {brief(node)} is {brief(cost)}, not a finite number of 0 or more; "
                "allowed= rules nodes out"
            )
        exact[v] = Fraction(cost if isinstance(cost, Rational) else float(cost))
    scale = lcm(*(int(cost.denominator) for cost in exact.values()))
    scaled = {v: int(c.numerator) * (scale // int(c.denominator)) for v, c in exact.items()}
    return defaultdict(lambda: scale, scaled)


def cheapest(s: Separators, costs: Mapping[int, int]) -> Indices | None:
    """Return the separator of least cost that lies nearest to Y, or None if there is none."""
    if not s.exist():
        return None
    free = s.candidates - s.include
    network = _Network()
    unbounded = sum(costs[v] for v in free) + 1
    passages = dict.fromkeys(s.Y, _Passage(_SOURCE, _SOURCE))
    passages |= dict.fromkeys(s.X, _Passage(_SINK, _SINK))
    for v in s.A - (s.X | s.Y | s.include):
        entry = network.vertex()
        if v in free:
            passages[v] = _Passage(entry, network.vertex())
            network.join(entry, passages[v].exit, costs[v])
        else:
            # A node that may not be picked is a single vertex, which no cut can split.
            passages[v] = _Passage(entry, entry)
    for clique in _cliques(s):
        members = [passages[v] for v in clique - s.include]
        if len(members) > 1:
            hub = network.vertex()
            for entry, exit in members:
                network.join(exit, hub, unbounded)
                network.join(hub, entry, unbounded)
    near = network.source_side()
    cut = {v for v in free if passages[v].entry in near and passages[v].exit not in near}
    cut |= s.include
    # Nodes that cost nothing may be in the cut without being needed.
    return cut if all(costs[v] for v in cut) else s.minimal(cut)


def _cliques(s: Separators) -> Iterator[set[int]]:
    """Yield each district within A together with its parents."""
    parents, siblings = rows_for_python(structure_of(s.graph), wanted("<--", "<->"))
    unseen = set(s.A)
    while unseen:
        district = [unseen.pop()]
        above: set[int] = set()
        for v in district:  # The loop also visits the nodes that it appends.
            above.update(set(parents[v]) - s.X if v in s.C else parents[v])
            district += (new := unseen.intersection(siblings[v]))
            unseen -= new
        yield above.union(district)


class _Network:
    """Arcs come in pairs, so that the reverse of arc `a` is `a ^ 1`."""

    def __init__(self) -> None:
        self._leaving: list[list[int]] = [[], []]
        self._head: list[int] = []
        self._room: list[int] = []

    def vertex(self) -> int:
        self._leaving.append([])
        return len(self._leaving) - 1

    def join(self, tail: int, head: int, capacity: int) -> None:
        self._leaving[tail].append(len(self._head))
        self._leaving[head].append(len(self._head) + 1)
        self._head += head, tail
        self._room += capacity, 0

    def source_side(self) -> set[int]:
        """Find a maximum flow (Dinic, 1970). Return the vertices to which more could still flow."""
        while (level := self._levels())[_SINK] != _CUT_OFF:
            self._block(level)
        return {vertex for vertex, distance in enumerate(level) if distance != _CUT_OFF}

    def _levels(self) -> list[int]:
        """Return each vertex's distance from the source, along arcs that have room."""
        head = self._head
        room = self._room
        level = [_CUT_OFF] * len(self._leaving)
        level[_SOURCE] = 0
        queue = [_SOURCE]
        for v in queue:
            if level[v] == level[_SINK]:
                break
            for arc in self._leaving[v]:
                if room[arc] and level[head[arc]] == _CUT_OFF:
                    level[head[arc]] = level[v] + 1
                    queue.append(head[arc])
        return level

    def _block(self, level: list[int]) -> None:
        """Send flow along shortest paths until none of them has room."""
        head = self._head
        room = self._room
        untried: dict[int, list[int]] = {}
        path: list[int] = []
        while True:
            v = head[path[-1]] if path else _SOURCE
            if v == _SINK:
                amount = min(room[arc] for arc in path)
                for arc in path:
                    room[arc] -= amount
                    room[arc ^ 1] += amount
                del path[next(i for i, arc in enumerate(path) if not room[arc]) :]
                continue
            if v not in untried:
                untried[v] = self._leaving[v].copy()
            arcs = untried[v]
            while arcs and not (room[arcs[-1]] and level[head[arcs[-1]]] == level[v] + 1):
                arcs.pop()
            if arcs:
                path.append(arcs[-1])
            elif path:
                level[v] = _CUT_OFF  # This is a dead end, so no path should enter it again.
                path.pop()
            else:
                return
