"""A graph as a Graphviz picture, with a node set or a walk marked."""

from __future__ import annotations

from ciflyc_runtime import Graph, GraphError, NodeSets, Walk
from ciflyc_runtime.internal.arguments import Nodes

from .._objects.recognition import as_graph
from .._shared.edges import MIRRORED, STANDARD_TYPES, SYMMETRIC, Edge
from .._shared.errors import show
from .._shared.types import AnyGraph
from . import drawing

_REVERSED = {**MIRRORED, **{b: a for a, b in MIRRORED.items()}, **{t: t for t in SYMMETRIC}}


def to_dot(g: AnyGraph, highlight: Walk | Nodes | None = None) -> str:
    """Return a picture of the graph `g` and its roles, as DOT source for Graphviz.

    `highlight` is what to mark in the picture: a node, several nodes, or a Walk with its edges.
    """
    graph = as_graph(g)
    if highlight is None:
        return drawing.dot(graph)
    if isinstance(highlight, Walk):
        nodes = NodeSets(graph, [list(highlight.nodes)])[0]
        return drawing.dot(graph, nodes, _walked(graph, highlight))
    return drawing.dot(graph, NodeSets(graph, [highlight])[0])


def _walked(graph: Graph, walk: Walk) -> set[Edge]:
    """Return the graph's edges that the walk passes, in either direction."""
    edges = {(a, type, b) for type in graph.edge_types for a, b in graph.edges(type)}
    # Only the table knows what a type of its own is called when walked backwards.
    own_types = [type for type in graph.edge_types if type not in STANDARD_TYPES]
    walked = set()
    for a, type, b in zip(walk.nodes, walk.edges, walk.nodes[1:], strict=False):
        backwards = [_REVERSED[type]] if type in _REVERSED else [type, *own_types]
        spellings = [(a, type, b), *((b, other, a) for other in backwards)]
        edge = next((edge for edge in spellings if edge in edges), None)
        if edge is None:
            raise GraphError(f"cannot highlight {show(a)} {type} {show(b)}: there is no such edge")
        walked.add(edge)
    return walked
