"""GML, parsed by networkx."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError

from .._shared.builder import Builder
from .._shared.errors import import_extra, show
from .._shared.kinds import with_kind
from .._shared.names import names_under

# igraph writes `_nx_name` without its underscores, and makes it start with a letter.
_NAME_KEYS = ("name", "igraphnxname")


def read(text: str) -> Graph:
    parsed = _parse(text)
    stated = parsed.graph.get("stated_directed")
    nodes = dict(parsed.nodes(data=True))
    names = _names(nodes)
    builder = Builder()
    for node, attributes in nodes.items():
        builder.marked_node(names[node], attributes)
    edges = list(parsed.edges(data=True))
    if stated is None and any("stated_directed" not in attributes for *_, attributes in edges):
        warn("GML without `directed 1` is undirected; if that is meant, write `directed 0`")
    for a, b, attributes in edges:
        directed = attributes.get("stated_directed", stated)
        builder.marked_edge(names[a], names[b], attributes, directed=bool(directed))
    return with_kind(builder.graph(), parsed.graph.get("kind"))


def _parse(text: str) -> Any:
    """Return a directed multigraph, whatever the text says, with its `directed` keys renamed.

    Otherwise networkx would forget which end of an edge came first, and refuse parallel edges.
    """

    def rewrite(found: re.Match[str]) -> str:
        if found["opening"]:
            return f"{found[0]} directed 1 multigraph 1 "
        return "stated_directed" if found["key"] else found[0]

    networkx = import_extra("networkx", "reading GML")
    text = re.sub(
        r'"[^"]*"|#.*|\b(?P<opening>graph\s*\[)|\b(?P<key>directed)(?=\s+\d)', rewrite, text
    )
    try:
        return networkx.parse_gml(text, label=None)
    except Exception as error:  # on malformed text, networkx raises errors of many kinds
        reason = str(error)[:200].replace("stated_directed", "directed")
        raise GraphError(f"not valid GML: {reason}") from None


def _names(nodes: dict[Any, dict[str, Any]]) -> dict[Any, str]:
    """Name nodes by `label`; if none has one, by igraph's `name`; and else by `id`."""
    has_labels = any("label" in attributes for attributes in nodes.values())
    unlabelled = (not has_labels and names_under(_NAME_KEYS, nodes)) or {}
    names = {n: str(marks.get("label", unlabelled.get(n, n))) for n, marks in nodes.items()}
    for name, count in Counter(names.values()).items():
        if count > 1:
            raise GraphError(f"{count} nodes have the label {show(name)}")
    return names
