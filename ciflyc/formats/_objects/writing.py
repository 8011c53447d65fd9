"""A graph as a networkx graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ciflyc._roles import ROLES
from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError

from .._shared.edges import STANDARD_TYPES, forward_edges
from .._shared.errors import import_extra
from .._shared.names import roles_by_node
from .._shared.types import AnyGraph
from .recognition import as_graph

if TYPE_CHECKING:
    from networkx import DiGraph


def to_networkx(g: AnyGraph) -> DiGraph:
    """Return the graph `g` as a `networkx.DiGraph`.

    If some edges are not directed, the result is a `MultiDiGraph`. Each edge is stored once, with
    the attribute `edge_type`. A node in one of the usual roles has an attribute such as
    `latent=True`, and the attribute `roles` lists its other roles. For a MAG or a PAG,
    `graph["kind"]` holds that word.

    networkx and DoWhy take every edge as directed, so an edge such as `<->` draws a warning.
    """
    networkx = import_extra("networkx", "to_networkx")
    graph = as_graph(g)
    directed = set(graph.edge_types) <= {"-->", "<--"}
    result = networkx.DiGraph() if directed else networkx.MultiDiGraph()
    if graph.kind:
        result.graph["kind"] = graph.kind
    for node, roles in roles_by_node(graph).items():
        if node is None:
            raise GraphError("networkx cannot hold the node None")
        result.add_node(node, **{role: True for role in roles if role in ROLES})
        if others := [role for role in roles if role not in ROLES]:
            result.nodes[node]["roles"] = others
    for a, type, b in forward_edges(graph):
        result.add_edge(a, b, edge_type=type)
    _warn_of_other_edges(graph)
    return result


def _warn_of_other_edges(graph: Graph) -> None:
    types = [type for type in graph.edge_types if type in STANDARD_TYPES and graph.edges(type)]
    if others := [type for type in types if type not in ("-->", "<--")]:
        problem = f"networkx and DoWhy ignore `edge_type`, and take each {others[0]} for -->"
        if others == ["<->"] and not graph.kind:
            problem += "; for them, convert ciflyc.causal.canonical_dag(g)"
        warn(problem)
