"""Cheapest separators, by a minimum cut (van der Zander, Liśkiewicz and Textor, 2019).

Among the ancestors A, d-separation is plain separation in the graph that makes each district, with
its parents, a clique. A hub stands for each clique, so the network has size O(p + m). A rule table
cannot express a flow, so this is plain Python.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import isfinite, lcm
from numbers import Rational
from typing import Any

from ciflyc_runtime import GraphError
from ciflyc_runtime.internal import brief, rows_for_python, structure_of

from ._edges import wanted
from ._model import Indices, Model
from ._separators import Separators

_SOURCE, _SINK = 0, 1


def whole_costs(m: Model, costs: Mapping[Any, float] | None) -> Mapping[int, int]:
    """Return the cost of each node index, all scaled alike so that the flow is exact."""
    if costs is not None and not hasattr(costs, "items"):
        raise GraphError(f"costs= is a dict from node to number; got {brief(costs)}")
    exact = {}
    for node, cost in () if costs is None else costs.items():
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
    network, unbounded = _Network(), sum(costs[v] for v in free) + 1
    # A flow enters a node at the first of its two vertices, and leaves it at the second.
    ends = dict.fromkeys(s.Y, (_SOURCE, _SOURCE)) | dict.fromkeys(s.X, (_SINK, _SINK))
    for v in s.A - (s.X | s.Y | s.include):
        ends[v] = (network.vertex(), network.vertex()) if v in free else (network.vertex(),) * 2
        if v in free:
            network.join(*ends[v], costs[v])
    for clique in _cliques(s):
        members = [ends[v] for v in clique - s.include]
        if len(members) > 1:
            hub = network.vertex()
            for entry, exit in members:
                network.join(exit, hub, unbounded)
                network.join(hub, entry, unbounded)
    level = network.saturate()
    cut = {v for v in free if level[ends[v][0]] >= 0 > level[ends[v][1]]} | s.include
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

    def saturate(self) -> list[int]:
        """Find a maximum flow (Dinic, 1970), and return `_levels` after it."""
        while (level := self._levels())[_SINK] >= 0:
            self._block(level)
        return level

    def _levels(self) -> list[int]:
        """Return the distance from the source along arcs with room, or -1 where there is none."""
        head, room, level = self._head, self._room, [-1] * len(self._leaving)
        level[_SOURCE], queue = 0, [_SOURCE]
        for v in queue:
            if level[v] == level[_SINK]:
                break
            for arc in self._leaving[v]:
                if room[arc] and level[head[arc]] < 0:
                    level[head[arc]] = level[v] + 1
                    queue.append(head[arc])
        return level

    def _block(self, level: list[int]) -> None:
        """Send flow along shortest paths until none of them has room."""
        head, room = self._head, self._room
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
                level[v] = -1  # This is a dead end, so no path should enter it again.
                path.pop()
            else:
                return
