"""networkx graphs, and the classes that pgmpy, y0 and pywhy-graphs build on them."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Mapping
from typing import Any

from ciflyc._roles import role_named
from ciflyc_runtime import Graph

from .._shared.builder import Builder
from .._shared.edges import type_named
from .._shared.kinds import as_mag_or_pag, with_kind, with_stated_kind
from .._shared.node_marks import causal_learn_latents, roles_from


def from_plain(g: Any) -> Graph:
    """Convert a graph of networkx itself, or one of pgmpy's subclasses."""
    builder = _with_nodes(g)
    _add_edges(builder, g)
    _heed_dot(builder, g)
    if hasattr(g, "undirected_edges"):
        # A PDAG stores both directions of an undirected edge. Its two edge sets say the same,
        # but go stale when the graph is edited with networkx's own methods.
        builder.merge_opposites("---")
    graph = builder.graph()
    if any(isinstance(marks, Mapping) for _, _, marks in g.edges(data="marks")):
        graph = as_mag_or_pag(graph)
    return with_stated_kind(graph, _own_attributes(getattr(g, "graph", {})))


def from_y0(g: Any) -> Graph:
    builder = _with_nodes(g.directed)
    _add_edges(builder, g.directed)
    for a, b in g.undirected.edges():  # what y0 calls undirected is bidirected in the ADMG
        builder.edge(a, "<->", b)
    return builder.graph()


def from_sem(g: Any) -> Graph:
    """Convert pgmpy's SEMGraph, which keeps the correlations of its errors in a second graph."""
    builder = _with_nodes(g.graph)
    _add_edges(builder, g.graph)
    for node in g.latents:
        builder.node(node, ["latent"])
    for a, b in g.err_graph.edges():
        if a != b:
            builder.edge(a, "<->", b)
    return builder.graph()


def from_pywhy(g: Any) -> Graph:
    """Convert an ADMG, CPDAG or PAG, which holds a networkx graph for each kind of edge."""
    builder = _with_nodes(g)
    layers = {name: dict.fromkeys(layer.edges()) for name, layer in g.get_graphs().items()}
    circles, arrows, bidirected, undirected = (
        layers.pop(getattr(g, f"{word}_edge_name", word), {})
        for word in ("circle", "directed", "bidirected", "undirected")
    )
    # The pair (a, b) among the circles is a circle at b, whatever the mark at a.
    for a, b in arrows:
        builder.edge(a, "o->" if (b, a) in circles else "-->", b)
    for a, b in circles:
        if (b, a) not in arrows:
            builder.edge(a, "o-o" if (b, a) in circles else "--o", b)
    for layer in g.get_graphs().values():
        for a, b, attributes in layer.edges(data=True):
            builder.edge_data(a, b, attributes)
    for name, pairs in {"bidirected": bidirected, "undirected": undirected, **layers}.items():
        for a, b in pairs:
            builder.edge(a, type_named(name), b)
    return with_kind(builder.graph(), "PAG") if hasattr(g, "circle_edges") else builder.graph()


def _with_nodes(g: Any) -> Builder:
    builder = Builder(limited=False)
    nodes = dict(g.nodes(data=True))
    for node, attributes in nodes.items():
        builder.marked_node(node, attributes)
    for role, members in _listed_roles(g):
        for node in members:
            if node in nodes:  # older pgmpy keeps a removed node among its latents
                builder.node(node, [role])
    return builder


def _own_attributes(attributes: Mapping[str, Any]) -> Mapping[str, Any]:
    """networkx nests the attributes of a graph that it has read from DOT."""
    nested = attributes.get("graph")
    return nested if isinstance(nested, Mapping) else attributes


def _listed_roles(g: Any) -> Iterator[tuple[str, list[Hashable]]]:
    """Yield the roles that the graph itself lists, as in pgmpy's `latents`."""
    listed = {word: getattr(g, word, ()) for word in ("exposures", "outcomes", "latents")}
    for word, members in (*listed.items(), *getattr(g, "graph", {}).items()):
        if role := role_named(str(word)):
            if isinstance(members, str) or not isinstance(members, Collection):
                members = [members]
            yield role, [node for node in members if isinstance(node, Hashable)]


def _add_edges(builder: Builder, g: Any) -> None:
    directed = g.is_directed()
    for a, b, attributes in g.edges(data=True):
        builder.marked_edge(a, b, attributes, directed=directed, ordered=directed)


def _heed_dot(builder: Builder, g: Any) -> None:
    """Look for the marks that are no attributes of one node or edge, if `g` was read from DOT."""
    edges = (attributes for *_, attributes in g.edges(data=True))
    for node in causal_learn_latents(dict(g.nodes(data=True)), edges, builder.doubts):
        builder.node(node, ["latent"])
    for subject in ("node", "edge"):
        defaults = getattr(g, "graph", {}).get(subject)
        if isinstance(defaults, Mapping) and (
            defaults.keys() & {"dir", "arrowhead", "arrowtail", "type", "edge_type"}
            or roles_from(subject, defaults, builder.doubts)
        ):
            statement = f"DOT's `{subject} [...]`"
            doubt = f"networkx does not keep where {statement} applies, so it is ignored"
            builder.doubts.add(f"{subject} defaults", f"{doubt}; read the file with read_graph")
