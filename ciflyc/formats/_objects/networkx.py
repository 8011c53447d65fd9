"""networkx graphs, and the classes that pgmpy and y0 build on them."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal import GraphLike

from .._shared.builder import Builder
from .._shared.edges import (
    ROLES,
    STANDARD_TYPES,
    TYPE_WORDS,
    forward_edges,
    roles_in,
    roles_of,
    type_from_marks,
)
from .._shared.errors import import_extra, warn_of_lost_class

_PGMPY_ROLES = {"exposures": "exposure", "outcomes": "outcome", "latents": "latent"}


def from_networkx(g: Any) -> Graph:
    """Convert a networkx graph, a pgmpy DAG, PDAG, ADMG or MAG, or a y0 mixed graph.

    Edges are `-->` in a directed graph and `---` in an undirected one, unless their attributes
    say otherwise. pgmpy's latents, exposures and outcomes become roles.
    """
    builder = Builder(limited=False)
    has_marks = False  # as the edges of pgmpy's MAG do
    if _is_networkx(g):
        add_graph(builder, g)
        has_marks = any(isinstance(data.get("marks"), Mapping) for *_, data in g.edges(data=True))
    elif _is_y0(g):
        # What y0 calls undirected edges are the bidirected edges of an ADMG.
        add_graph(builder, g.directed)
        for a, b in g.undirected.edges():
            builder.edge(a, "<->", b)
    else:
        raise GraphError(f"expected a networkx or pgmpy graph, not {type(g).__name__}")
    graph = builder.graph()
    if has_marks:
        warn_of_lost_class(graph)
    return graph


def as_graph(g: Any) -> Graph:
    """Return a Graph, a dict of edge lists, or whatever `from_networkx` takes, as a Graph."""
    if isinstance(g, Graph):
        return g
    return from_networkx(g) if _is_networkx(g) or _is_y0(g) else Graph(g)


def to_networkx(g: GraphLike) -> Any:
    """Return a `networkx.DiGraph`, or a `MultiDiGraph` if some edges are not directed.

    Each edge is stored once, with its `edge_type`. A node has `latent=True` and the like for
    the usual roles, and the list `roles` for any others.
    """
    networkx = import_extra("networkx", "to_networkx")
    graph = as_graph(g)
    directed = set(graph.edge_types) <= {"-->", "<--"}
    result = networkx.DiGraph() if directed else networkx.MultiDiGraph()
    for node in graph.nodes:
        if node is None:
            raise GraphError("networkx cannot hold the node None")
        roles = roles_of(graph, node)
        result.add_node(node, **{role: True for role in roles if role in ROLES})
        if others := [role for role in roles if role not in ROLES]:
            result.nodes[node]["roles"] = others
    for a, type, b in forward_edges(graph):
        result.add_edge(a, b, edge_type=type)
    return result


def add_graph(builder: Builder, g: Any) -> None:
    for node, attributes in g.nodes(data=True):
        builder.node(node, _node_roles(attributes))
    for plural, role in _PGMPY_ROLES.items():
        for node in getattr(g, plural, ()):
            if node in g:  # older pgmpy keeps a removed node among its latents
                builder.node(node, [role])
    default = "-->" if g.is_directed() else "---"
    for a, b, attributes in g.edges(data=True):
        builder.edge(a, _stated_type(a, b, attributes) or default, b)
    if hasattr(g, "undirected_edges"):
        # A PDAG stores both directions of an undirected edge. Its two edge sets say the same,
        # but go stale when the graph is edited with networkx's own methods.
        builder.merge_opposites("---")


def _is_networkx(g: object) -> bool:
    return all(hasattr(g, name) for name in ("nodes", "edges", "is_directed", "is_multigraph"))


def _is_y0(g: object) -> bool:
    return _is_networkx(getattr(g, "directed", None)) and hasattr(g, "undirected")


def _node_roles(attributes: Mapping[str, Any]) -> list[str]:
    listed = attributes.get("roles", ())
    if not isinstance(listed, (set, frozenset, list, tuple)):
        listed = [listed]
    named = [_PGMPY_ROLES.get(role, role) for role in listed if isinstance(role, str)]
    return [*sorted(named), *roles_in(attributes)]


def _stated_type(a: Hashable, b: Hashable, attributes: Mapping[str, Any]) -> str | None:
    if "edge_type" in attributes:
        stated = str(attributes["edge_type"])
        return TYPE_WORDS.get(stated.lower(), stated)
    if isinstance(marks := attributes.get("marks"), Mapping):
        if not all(marks.get(end) in ("-", ">", "o") for end in (a, b)):
            raise GraphError(f"the edge between {a!r} and {b!r} has unknown marks: {marks!r}")
        return type_from_marks(marks[a], marks[b])
    # `type` is a common name for other data, so only the values that name an edge type count.
    stated = str(attributes.get("type")).lower()
    return stated if stated in STANDARD_TYPES else TYPE_WORDS.get(stated)
