"""GML, read by networkx."""

from __future__ import annotations

import re
from collections import Counter

from ciflyc_runtime import Graph, GraphError

from .._objects.networkx import add_graph
from .._shared.builder import Builder
from .._shared.errors import import_extra, show, warn


def read(text: str) -> Graph:
    networkx = import_extra("networkx", "reading GML")
    try:
        parsed = networkx.parse_gml(text, label=None)
    except Exception as error:  # on malformed text, networkx raises errors of many kinds
        raise GraphError(f"not valid GML: {str(error)[:200]}") from None
    if parsed.number_of_edges() and not re.search(r"\bdirected\s+\d", text):
        warn("GML without `directed 1` is undirected; if that is meant, write `directed 0`")
    names = {node: str(data.get("label", node)) for node, data in parsed.nodes(data=True)}
    for name, count in Counter(names.values()).items():
        if count > 1:
            raise GraphError(f"{count} nodes have the label {show(name)}")
    builder = Builder()
    add_graph(builder, networkx.relabel_nodes(parsed, names))
    return builder.graph()
