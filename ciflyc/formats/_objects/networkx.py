"""networkx graphs, and the classes that pgmpy, y0 and pywhy-graphs build on them."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Mapping
from typing import Any

from ciflyc._roles import role_named
from ciflyc_runtime import Graph

from .._shared.builder import Builder
from .._shared.edges import type_named
from .._shared.kinds import with_kind
from .._shared.marks import holds_a_mark


def from_plain(g: Any) -> Graph:
    """Convert a graph of networkx itself, or one of pgmpy's subclasses."""
    builder = _with_nodes(g)
    _add_edges(builder, g)
    if hasattr(g, "undirected_edges"):
        # A PDAG stores both directions of an undirected edge. Its two edge sets say the same,
        # but go stale when the graph is edited with networkx's own methods.
        builder.merge_opposites("---")
    is_mag = any(isinstance(data.get("marks"), Mapping) for *_, data in g.edges(data=True))
    return with_kind(builder.graph(), "MAG") if is_mag else builder.graph()


def from_y0(g: Any) -> Graph:
    builder = _with_nodes(g.directed)
    _add_edges(builder, g.directed)
    for a, b in g.undirected.edges():  # what y0 calls undirected is bidirected in the ADMG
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


def _listed_roles(g: Any) -> Iterator[tuple[str, list[Hashable]]]:
    """Yield the roles that the graph itself lists, as in pgmpy's `latents`."""
    listed = {word: getattr(g, word, ()) for word in ("exposures", "outcomes", "latents")}
    for word, members in (*listed.items(), *getattr(g, "graph", {}).items()):
        if role := role_named(str(word)):
            if isinstance(members, str) or not isinstance(members, Collection):
                members = [members]
            yield role, [node for node in members if isinstance(node, Hashable)]


def _add_edges(builder: Builder, g: Any) -> None:
    edges = list(g.edges(data=True))
    for a, b, attributes in edges:
        builder.marked_edge(a, b, attributes, directed=g.is_directed(), ordered=g.is_directed())

    # What follows is for a graph that networkx read from DOT.
    nodes = dict(g.nodes(data=True))
    for node in builder.marks.causal_learn_latents(nodes, (edge[2] for edge in edges)):
        builder.node(node, ["latent"])
    for kind in ("node", "edge"):
        defaults = getattr(g, "graph", {}).get(kind)
        if isinstance(defaults, Mapping) and holds_a_mark(defaults):
            doubt = f"networkx does not keep where DOT's `{kind} [...]` applies, so it is ignored"
            builder.marks.doubt(kind + "s", f"{doubt}; read the file with read_graph instead")
