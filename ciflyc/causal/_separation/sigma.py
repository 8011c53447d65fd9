"""Separation in graphs with feedback (Forré and Mooij, 2017)."""

from __future__ import annotations

from operator import eq, le, ne

from ciflyc_primitives import sigma_connected
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.arguments import EMPTY, Nodes
from ciflyc_runtime.internal.searches import Rows, rows_for_python
from ciflyc_runtime.internal.structures import assemble, derived, structure_of

from .._model import DAG_OR_ADMG, Model, classified, refusal, warn_of_roles
from .._model.arcs import arcs_of, where
from .._model.arguments import disjoint
from .._model.edges import wanted
from .._model.types import AnyGraph


def is_sigma_separated(g: AnyGraph, x: Nodes, y: Nodes, z: Nodes = EMPTY) -> bool:
    """Return whether `z` blocks every path between `x` and `y` in a graph that may have cycles.

    `g` is a graph of `-->` and `<->` edges. `x` and `y` are each one node or a set of nodes. `z`
    holds the nodes that are given.

    A non-collider in `z` blocks a path only if it points, along the path, at a node from which no
    directed path leads back. This kind of separation implies independence even in non-linear
    models, if the equations of each feedback loop have one solution (Forré and Mooij, 2017). In a
    graph without cycles it is d-separation. The time is O(p + m), for p nodes and m edges.

    >>> loop = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]
    >>> g = {"-->": [("x", "a"), ("y", "c"), *loop]}
    >>> is_sigma_separated(g, "x", "y"), is_sigma_separated(g, "x", "y", ["b", "d"])
    (True, False)
    """
    m = _with_cycles(g, "is_sigma_separated")
    warn_of_roles(m, "is_sigma_separated", (), given=z)
    X, Y, Z = disjoint(m, x=x, y=y, z=z)
    return not sigma_connected.reaches(derived(m.indexed, _retyped), Y, X=X, Z=Z)


def mark_cycles(g: AnyGraph) -> Graph:
    """Return the graph `g` with the type `==>` for each directed edge that lies on a cycle.

    `g` is a graph of `-->` and `<->` edges. The result has the same nodes and roles. A rule table
    cannot see whether an edge lies on a cycle, but it can read that from the edge's type. The table
    `sigma_connected` needs such a graph. The time is O(p + m), for p nodes and m edges.

    >>> g = mark_cycles({"-->": [("x", "a"), ("a", "b"), ("b", "a")]})
    >>> g.edges("-->"), g.edges("==>")
    ([('x', 'a')], [('a', 'b'), ('b', 'a')])
    """
    m = _with_cycles(g, "mark_cycles")
    return assemble(m.labels, structure_of(derived(m.indexed, _retyped)), m.roles)


def _with_cycles(g: AnyGraph, function: str) -> Model:
    """Return the model of a graph that has the edge types of an ADMG, but may have cycles."""
    m = classified(g)
    if m.kind not in DAG_OR_ADMG:
        raise refusal(m, function, DAG_OR_ADMG)
    return m


def _retyped(graph: Graph) -> Graph:
    """Return the graph in which each directed edge that lies on a cycle has the type `==>`."""
    structure = structure_of(graph)
    children, parents = rows_for_python(structure, wanted("-->", "<--"))
    root = _strong_components(structure.size, children, parents)
    arcs = arcs_of(structure, "-->")
    edges = {
        "-->": where(arcs, ne, key=root),
        "==>": where(arcs, eq, key=root),
        "<->": where(arcs_of(structure, "<->"), le),
    }
    return Graph(edges, structure.size)


def _strong_components(size: int, children: Rows, parents: Rows) -> list[int]:
    """Return for each node the root of its strongly connected component (Kosaraju's algorithm).

    Tables would need a search for each component, which is quadratic in all.
    """
    finished = []
    seen = [False] * size
    # A depth-first search, from an extra node that is a parent of all others.
    path = [(size, iter(range(size)))]
    while path:
        w = next((w for w in path[-1][1] if not seen[w]), None)
        if w is None:
            finished.append(path.pop()[0])
        else:
            seen[w] = True
            path.append((w, iter(children[w])))
    root: dict[int, int] = {}
    for first in reversed(finished[:-1]):
        waiting = [first]
        while waiting:
            v = waiting.pop()
            if v not in root:
                root[v] = first
                waiting.extend(parents[v])
    return [root[v] for v in range(size)]
