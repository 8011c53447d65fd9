"""Checks that a graph is a DAG, an ADMG or a CPDAG, and shows the cause where it is not.

One loop decides. Only a graph that fails is looked at again, to word the error.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ciflyc_runtime import GraphError, internal
from ciflyc_runtime.internal import Array, Labels, Loop, Rows, Structure, topological

from ._edges import EDGE_TYPES, arcs_to, wanted
from ._equivalence import IS_CPDAG, chain_components

_CYCLE_SHOWN = 30


def check_edge_types(labels: Labels, structure: Structure) -> None:
    if _go_together(structure.types):
        return
    for edge_type in structure.types:
        if not _go_together((edge_type,)):
            has_circle = "o" in (edge_type[:1], edge_type[-1:]) and "-" in edge_type
            raise GraphError(
                f"ciflyc.causal does not cover {'circle marks' if has_circle else 'that type'}: "
                f"the graph has the edge {first_edge(labels, structure, edge_type)}, and only "
                "-->, <-> and --- have a meaning here"
            )
    both = " and ".join(first_edge(labels, structure, name) for name in ("<->", "---"))
    raise GraphError(f"a graph with both {both} is neither an ADMG nor a CPDAG")


def check_acyclic(labels: Labels, structure: Structure) -> None:
    """Refuse a directed cycle, and a loop of any type."""
    acyclic, order = _ACYCLIC(structure, _CHILDREN_AND_OTHERS, structure.size)
    if acyclic == structure.size:
        return
    for edge_type in ("<->", "---"):
        pairs = internal.edge_array(structure, edge_type)
        if len(loops := pairs[pairs[:, 0] == pairs[:, 1]]):
            raise GraphError(f"the edge {_edge(labels, loops[0], edge_type)} is a loop")
    cycle = [str(labels.nodes[v]) for v in _cycle(structure, set(order[acyclic:]))]
    if len(cycle) > _CYCLE_SHOWN:
        cycle[_CYCLE_SHOWN - 2 : -2] = [f"... ({len(cycle) - 1} nodes in all)"]
    raise GraphError(f"the graph has a cycle: {' --> '.join(cycle)}")


def check_cpdag(labels: Labels, structure: Structure) -> None:
    """A graph is a CPDAG just when it is the CPDAG of the DAG that `orient` makes of it."""
    verdict, components = chain_components(structure)
    if verdict == IS_CPDAG:
        return
    check_acyclic(labels, structure)
    cause, root = _unequal_parents(labels, structure), np.asarray(components)
    if cause is None:  # Then no cycle is partly directed, and the components are complete.
        directed, undirected = arcs_to(structure, "-->"), arcs_to(structure, "---")
        if len(forced := undirected[root[undirected[:, 0]] != root[undirected[:, 1]]]):
            edge = _edge(labels, forced[0], "---")
            cause = f"{edge} is among undirected edges that have a cycle without a chord"
        else:
            edge = _edge(labels, directed[root[directed[:, 0]] == root[directed[:, 1]]][0], "-->")
            cause = f"{edge} should be undirected, since an equivalent DAG reverses it"
    raise GraphError(f"the graph is no CPDAG: {cause}")


def first_edge(labels: Labels, structure: Structure, edge_type: str) -> str:
    return _edge(labels, internal.edge_array(structure, edge_type)[0], edge_type)


@lru_cache(maxsize=64)
def _go_together(types: tuple[str, ...]) -> bool:
    known = {name for names in EDGE_TYPES for name in names}
    return known.issuperset(types) and not ("<->" in types and "---" in types)


def _acyclic(size: int, edges: Sequence[Rows], arrays: Sequence[list[int]]) -> int:
    """As `topological`, but -1 if a node is its own neighbour along an unordered edge."""
    children, others = edges
    for v in range(size):
        for w in others[v]:
            if w == v:
                return -1
    return topological(size, children, arrays[0], arrays[1])


_ACYCLIC = Loop(_acyclic, groups=2, arrays=2)
_CHILDREN_AND_OTHERS = wanted("-->", "<-> ---")


def _unequal_parents(labels: Labels, structure: Structure) -> str | None:
    """In a CPDAG, the two ends of an undirected edge have the same parents."""
    (parents,) = internal.rows_for_python(structure, wanted("<--"))
    edges = arcs_to(structure, "---").tolist()
    # Equal sets become one object, so that comparing them is quick however large they are.
    shared: dict[frozenset[int], frozenset[int]] = {}
    above = {v: shared.setdefault(s := frozenset(parents[v]), s) for v in {v for v, _ in edges}}
    for b, c in edges:
        if above[b] is not above[c]:
            b, c = (b, c) if above[b] - above[c] else (c, b)
            a = min(above[b] - above[c])
            edge, into = _edge(labels, (b, c), "---"), _edge(labels, (a, b), "-->")
            if a == c:
                return f"it has both {edge} and {into}"
            lacking = _edge(labels, (a, c), "-->")
            return f"{edge} cannot be undirected, given {into} without {lacking}"
    return None


def _cycle(structure: Structure, stuck: set[int]) -> list[int]:
    """Return a directed cycle among the nodes that could not be ordered, the first one twice."""
    (parents,) = internal.rows_for_python(structure, wanted("<--"))
    # Each of these nodes has a parent among them, so going up must come to a node again.
    position: dict[int, int] = {}
    v = min(stuck)
    while v not in position:
        position[v] = len(position)
        v = min(stuck.intersection(parents[v]))
    return [v, *reversed(list(position)[position[v] :])]


def _edge(labels: Labels, ends: Array | tuple[int, int], edge_type: str) -> str:
    return f"{labels.nodes[ends[0]]} {edge_type} {labels.nodes[ends[1]]}"
