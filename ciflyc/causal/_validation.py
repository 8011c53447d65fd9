"""Checks that a graph is a DAG, an ADMG or a CPDAG, and shows the cause where it is not."""

from __future__ import annotations

import numpy as np

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime._adjacency import Adjacency
from ciflyc_runtime._indices import Array
from ciflyc_runtime._ordering import topological_order

from ._equivalence import compelled_edges, orient

EDGE_TYPES = (("-->", "<--"), ("<->",), ("---",))

_CYCLE_SHOWN = 30


def check_edge_types(graph: Graph) -> None:
    edges = graph._structure.edges
    for kind, pairs in edges.items():
        if not any(kind in names for names in EDGE_TYPES):
            cause = "circle marks" if "o" in (kind[:1], kind[-1:]) and "-" in kind else "that type"
            raise GraphError(
                f"ciflyc.causal does not cover {cause}: the graph has the edge "
                f"{_edge(graph, pairs[0], kind)}, and only -->, <-> and --- have a meaning here"
            )
        if kind in ("<->", "---") and len(loops := pairs[pairs[:, 0] == pairs[:, 1]]):
            raise GraphError(f"the edge {_edge(graph, loops[0], kind)} is a loop")
    if "<->" in edges and "---" in edges:
        both = " and ".join(_edge(graph, edges[kind][0], kind) for kind in ("<->", "---"))
        raise GraphError(f"a graph with both {both} is neither an ADMG nor a CPDAG")


def check_acyclic(graph: Graph) -> None:
    structure = graph._structure
    # Batches sweep in this order, so finding it here costs them nothing.
    order = structure.order(structure.reading(EDGE_TYPES, ["-->"]))
    rank = np.empty(structure.size, np.int32)
    rank[order] = np.arange(structure.size, dtype=np.int32)
    arcs = _arcs(graph)
    if (rank[arcs[:, 0]] >= rank[arcs[:, 1]]).any():
        cycle = [str(graph._labels.nodes[v]) for v in _cycle(graph)]
        if len(cycle) > _CYCLE_SHOWN:
            cycle[_CYCLE_SHOWN - 2 : -2] = [f"... ({len(cycle) - 1} nodes in all)"]
        raise GraphError(f"the graph has a cycle: {' --> '.join(cycle)}")


def check_cpdag(graph: Graph) -> None:
    """A graph is a CPDAG just when it is the CPDAG of the DAG that `orient` makes of it."""
    directed, oriented = _arcs(graph), orient(_adjacency(graph, "---"))
    is_compelled = compelled_edges(graph._structure.size, np.concatenate((directed, oriented)))
    if is_compelled is None:
        check_acyclic(graph)
    elif is_compelled[: len(directed)].all() and not is_compelled[len(directed) :].any():
        return
    cause = _unequal_parents(graph)
    if cause is None:
        assert is_compelled is not None  # a partially directed cycle has unequal parents
        if len(forced := oriented[is_compelled[len(directed) :]]):
            edge = _edge(graph, forced[0], "---")
            cause = f"{edge} is among undirected edges that have a cycle without a chord"
        else:
            edge = _edge(graph, directed[is_compelled.argmin()], "-->")
            cause = f"{edge} should be undirected, since an equivalent DAG reverses it"
    raise GraphError(f"the graph is no CPDAG: {cause}")


def _unequal_parents(graph: Graph) -> str | None:
    """In a CPDAG, the two ends of an undirected edge have the same parents."""
    parents, undirected = _adjacency(graph, "<--"), _adjacency(graph, "---")
    for b, c in zip(undirected.tails().tolist(), undirected.heads.tolist(), strict=True):
        if parents.row(b) != parents.row(c) and (odd := {*parents.row(b)} - {*parents.row(c)}):
            edge, into = _edge(graph, (b, c), "---"), _edge(graph, (min(odd), b), "-->")
            if min(odd) == c:
                return f"it has both {edge} and {into}"
            lacking = _edge(graph, (min(odd), c), "-->")
            return f"{edge} cannot be undirected, given {into} without {lacking}"
    return None


def _cycle(graph: Graph) -> list[int]:
    """Return the nodes of a directed cycle, the first one again at the end."""
    parents = _adjacency(graph, "<--")
    stuck = np.ones(graph._structure.size, np.bool_)
    stuck[topological_order(_adjacency(graph, "-->"))] = False
    # Each node that could not be ordered has a parent of that kind, so going up must repeat.
    position: dict[int, int] = {}
    v = int(stuck.argmax())
    while v not in position:
        position[v] = len(position)
        v = next(w for w in parents.row(v) if stuck[w])
    return [v, *reversed(list(position)[position[v] :])]


def _arcs(graph: Graph) -> Array:
    edges, none = graph._structure.edges, np.empty((0, 2), np.int32)
    return np.concatenate((edges.get("-->", none), edges.get("<--", none)[:, ::-1]))


def _adjacency(graph: Graph, neighbour: str) -> Adjacency:
    return graph._structure.adjacency(graph._structure.reading(EDGE_TYPES, [neighbour]))


def _edge(graph: Graph, ends: Array | tuple[int, int], kind: str) -> str:
    return f"{graph._labels.nodes[ends[0]]} {kind} {graph._labels.nodes[ends[1]]}"
