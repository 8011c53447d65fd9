"""Reading DOT, against pydot's parser.

pydot only parses, and ciflyc also builds the Graph. Both run once untimed, which builds their
grammars and shows that they find the same edges.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import pydot

from ciflyc import formats
from ciflyc_runtime import Graph

from .file_scaling import random_dag
from .harness import Row, versus


def texts(size: int) -> Iterator[tuple[str, str]]:
    """Yield one graph, written in the styles of three writers."""
    edges = random_dag(size)
    yield "bare edges", "digraph {\n" + "".join(f"v{a} -> v{b}\n" for a, b in edges) + "}"
    yield "from `to_dot`", formats.to_dot(Graph({"-->": [(f"v{a}", f"v{b}") for a, b in edges]}))
    marks = "[dir=both, arrowtail=none, arrowhead=normal]"
    body = "".join(f"v{a} -> v{b} {marks};\n" for a, b in edges)
    yield "three attributes on each edge", f"digraph {{\n{body}}}"


def same_edges(parsed: list[Any], graph: Graph) -> bool:
    ends = ((edge.get_source(), edge.get_destination()) for edge in parsed[0].get_edges())
    return {(a.strip('"'), b.strip('"')) for a, b in ends} == set(graph.edges("-->"))


def rows() -> Iterator[Row]:
    for size in (27, 502):
        for style, text in texts(size):
            yield versus(
                f"DOT with {len(random_dag(size)):,} edges, {style}",
                partial(pydot.graph_from_dot_data, text),
                partial(formats.parse_graph, text),
                same_edges,
                rounds=5,
            )
