"""The check that all classes of graph share: no directed cycle, and no loop.

One loop decides. Only a graph that fails is looked at again, to word the error.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.searches import Loop, Rows, rows_for_python
from ciflyc_runtime.internal.structures import Labels, Structure

from .edges import wanted

_CYCLE_SHOWN = 30
# What `_acyclic` returns in place of a count, since compiled code returns only an integer.
_HAS_LOOP = -1
_OTHER_TYPES = ("<->", "---", "o->", "<-o", "o-o")


class Refusal(GraphError):
    """An error whose message names Python functions. `cause` names none, so a command prints it."""

    def __init__(self, message: str, cause: str) -> None:
        super().__init__(message)
        self.cause = cause

    def __reduce__(self) -> tuple[type[Refusal], tuple[str, str]]:
        return Refusal, (str(self), self.cause)


def check_acyclic(labels: Labels, structure: Structure) -> None:
    """Refuse a directed cycle, and a loop of any type."""
    if _ACYCLIC.run(structure, _CHILDREN_AND_OTHERS, structure.size)[0] == structure.size:
        return
    for edge_type in _OTHER_TYPES:
        ends = structure.ends(edge_type)
        for v, w in zip(ends[::2], ends[1::2], strict=True):
            if v == w:
                raise GraphError(f"the edge {show_edge(labels, (v, w), edge_type)} is a loop")
    cycle = [str(labels.nodes[v]) for v in directed_cycle(structure)]
    if len(cycle) > _CYCLE_SHOWN:
        cycle[_CYCLE_SHOWN - 2 : -2] = [f"... ({len(cycle) - 1} nodes in all)"]
    raise GraphError(f"the graph has a cycle: {' --> '.join(cycle)}")


def directed_cycle(structure: Structure) -> list[int]:
    """Return the nodes of a directed cycle, the first one twice, or [] if there is no cycle."""
    acyclic, order = _ACYCLIC.run(structure, _CHILDREN_ALONE, structure.size)
    if not (stuck := set(order[acyclic:])):
        return []
    (parents,) = rows_for_python(structure, wanted("<--"))
    # Each node that could not be ordered has a parent among them, so going up comes to one again.
    position: dict[int, int] = {}
    v = min(stuck)
    while v not in position:
        position[v] = len(position)
        v = min(stuck.intersection(parents[v]))
    return [v, *reversed(list(position)[position[v] :])]


def first_edge(labels: Labels, structure: Structure, edge_type: str) -> str:
    return show_edge(labels, structure.ends(edge_type)[:2], edge_type)


def show_edge(labels: Labels, ends: Sequence[int], edge_type: str) -> str:
    return f"{labels.nodes[ends[0]]} {edge_type} {labels.nodes[ends[1]]}"


def topological(size: int, children: Rows, order: list[int], waiting: list[int]) -> int:
    """Put all nodes in `order`, parents first where cycles allow (Kahn, 1962).

    Returns how many are in place before a cycle is broken, so `size` if there is no cycle.
    """
    for v in range(size):
        for w in children[v]:
            waiting[w] += 1
    placed = 0
    for v in range(size):
        if waiting[v] == 0:
            order[placed] = v
            placed += 1
    acyclic = size
    stuck = 0
    for done in range(size):
        if done == placed:
            acyclic = min(acyclic, done)
            while waiting[stuck] <= 0:
                stuck += 1
            waiting[stuck] = 0
            order[placed] = stuck
            placed += 1
        for w in children[order[done]]:
            waiting[w] -= 1
            if waiting[w] == 0:
                order[placed] = w
                placed += 1
    return acyclic


class _Arrays(NamedTuple):
    order: list[int]
    waiting: list[int]


def _acyclic(size: int, edges: Sequence[Rows], arrays: _Arrays) -> int:
    """As `topological`, but `_HAS_LOOP` if an edge of another type joins a node to itself."""
    children, others = edges
    for v in range(size):
        for w in others[v]:
            if w == v:
                return _HAS_LOOP
    return topological(size, children, arrays.order, arrays.waiting)


_ACYCLIC = Loop(_acyclic, groups=2, arrays=_Arrays)
_CHILDREN_AND_OTHERS = wanted("-->", " ".join(_OTHER_TYPES))
_CHILDREN_ALONE = wanted("-->", "")
