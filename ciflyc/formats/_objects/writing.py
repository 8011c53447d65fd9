"""A graph as a networkx graph."""

from __future__ import annotations

from typing import Any

from ciflyc._roles import ROLES
from ciflyc_runtime import GraphError
from ciflyc_runtime.internal import GraphLike

from .._shared.edges import forward_edges
from .._shared.errors import import_extra
from .._shared.names import roles_by_node
from .door import as_graph


def to_networkx(g: GraphLike) -> Any:
    """Return a `networkx.DiGraph`, or a `MultiDiGraph` if some edges are not directed.

    Each edge is stored once, with its `edge_type`. A node has `latent=True` and the like for
    the usual roles, and the list `roles` for any others. A MAG or a PAG has `graph["kind"]`.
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
    return result
