"""Draws a Graph as DOT."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Mapping

from ciflyc._graphviz import quote
from ciflyc_runtime import Graph

from .._shared.names import roles_by_node

# A bidirected edge takes no part in ranking, so that causes stay left of effects.
_EDGE_STYLES = {
    "-->": "",
    "<--": "dir=back",
    "---": "dir=none",
    "<->": "dir=both, style=dashed, constraint=false",
    "o->": "dir=both, arrowtail=odot",
    "<-o": "dir=both, arrowhead=odot",
    "o--": "dir=back, arrowtail=odot",
    "--o": "arrowhead=odot",
    "o-o": "dir=both, arrowtail=odot, arrowhead=odot",
}

# Each role is also an attribute of its own name, for readers; `observed` is DoWhy's.
_ROLE_STYLES = {
    "exposure": {"fillcolor": '"#c7e9c0"'},
    "outcome": {"fillcolor": '"#c6dbef"'},
    "latent": {"observed": "no", "style": '"filled,dashed"', "fontcolor": '"#666666"'},
    "adjusted": {"shape": "box"},
    "selected": {"peripheries": "2"},
}
_HIGHLIGHT = {"color": '"#d55e00"', "penwidth": "2.5"}


def dot(
    graph: Graph,
    nodes: Collection[Hashable] = (),
    edges: Collection[tuple[Hashable, str, Hashable]] = (),
) -> str:
    """Return the graph's DOT source, with the given nodes and `(a, type, b)` edges marked."""
    names = {node: str(node) for node in graph.nodes}
    # An ID has fewer escapes than a label. If a name cannot be one, nodes go by position.
    by_name = len(set(names.values())) == len(names) and all(map(_can_be_id, names.values()))
    ids = {node: quote(names[node]) if by_name else str(i) for i, node in enumerate(names)}

    lines = [
        "rankdir=LR",
        'node [fontname="Helvetica", style=filled, fillcolor=white]',
        'edge [fontname="Helvetica", fontsize=10]',
    ]
    if graph.kind:
        lines.append(f"kind={graph.kind}")
    roles = roles_by_node(graph)
    for node, name in names.items():
        style = {} if by_name else {"label": quote(name)}
        for role, role_style in _ROLE_STYLES.items():
            if role in roles[node]:
                style |= {role: "true", **role_style}
        lines.append(_statement(ids[node], _listed(style | (_HIGHLIGHT if node in nodes else {}))))
    for type in graph.edge_types:
        drawn = _EDGE_STYLES.get(type, f"label={quote(type)}, edge_type={quote(type)}")
        for a, b in graph.edges(type):
            marked = _listed(_HIGHLIGHT) if (a, type, b) in edges else ""
            lines.append(_statement(f"{ids[a]} -> {ids[b]}", drawn, marked))
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _can_be_id(name: str) -> bool:
    # Graphviz keeps IDs that start with % for itself.
    return name.isprintable() and re.search(r"[\\&]|^%", name) is None


def _listed(attributes: Mapping[str, str]) -> str:
    return ", ".join(f"{key}={value}" for key, value in attributes.items())


def _statement(subject: str, *attributes: str) -> str:
    listed = ", ".join(filter(None, attributes))
    return f"{subject} [{listed}]" if listed else subject
