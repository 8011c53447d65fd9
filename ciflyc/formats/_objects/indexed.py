"""igraph, rustworkx and causal-learn, which number their nodes and keep the names beside them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ciflyc_runtime import Graph, GraphError

from .._matrices.arrays import matrix_graph
from .._shared.attributes import Attributes
from .._shared.builder import Builder
from .._shared.edges import forward_edges
from .._shared.kinds import with_kind, with_stated_kind
from .._shared.names import CONVERTED_NAME_KEYS, names_under

_NAME_KEYS = ("name", *CONVERTED_NAME_KEYS, "label", "id")


def from_igraph(g: Any) -> Graph:
    nodes = {vertex.index: vertex.attributes() for vertex in g.vs}
    edges = ((edge.source, edge.target, edge.attributes()) for edge in g.es)
    graph = _graph(nodes, edges, directed=g.is_directed(), ordered=g.is_directed())
    return with_stated_kind(graph, {key: g[key] for key in g.attributes()})


def from_rustworkx(g: Any) -> Graph:
    """A node or an edge holds one object: a name or a type, or else a dict of attributes."""
    nodes = {index: _attributes(g[index], "name") for index in g.node_indices()}
    edges = ((a, b, _attributes(payload, "type")) for a, b, payload in g.weighted_edge_list())
    return _graph(nodes, edges, directed=hasattr(g, "in_degree"), ordered=True)


def from_causal_learn(g: Any) -> Graph:
    builder = Builder(limited=False)
    for node in g.get_nodes():
        builder.marked_node(node.get_name(), {**node.get_all_attributes(), "type": node.node_type})
    names = [node.get_name() for node in g.get_nodes()]
    for edge in forward_edges(matrix_graph(g.graph, "causal-learn", names)):
        builder.edge(*edge)
    return with_kind(builder.graph(), "PAG") if g.is_pag() else builder.graph()


def _attributes(payload: object, key: str) -> Attributes:
    if isinstance(payload, Mapping):
        return payload
    return {key: payload, **getattr(payload, "__dict__", {})}


def _graph(
    nodes: Mapping[int, Attributes],
    edges: Iterable[tuple[int, int, Attributes]],
    directed: bool,
    ordered: bool,
) -> Graph:
    names = names_under(_NAME_KEYS, nodes)
    if names is None:
        if any(attributes.get("name") is not None for attributes in nodes.values()):
            raise GraphError("some nodes share a name or have none; give each a name of its own")
        names = {index: index for index in nodes}
    builder = Builder(limited=False)
    for index, attributes in nodes.items():
        builder.marked_node(names[index], attributes)
    for a, b, attributes in edges:
        builder.marked_edge(names[a], names[b], attributes, directed=directed, ordered=ordered)
    return builder.graph()
