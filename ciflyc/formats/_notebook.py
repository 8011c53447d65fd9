"""The picture that a notebook shows for a Graph.

Vendored runtimes call `svg` under this module's name, so neither name may change.
"""

from __future__ import annotations

import subprocess

from ciflyc_runtime import Graph

from ._pictures.drawing import dot

# Beyond these a picture shows nothing, and its layout holds up the notebook.
_MOST_NODES = 150
_MOST_EDGES = 400
_SECONDS = 10


def svg(graph: Graph, source: str | None = None) -> str | None:
    """Return the picture, or None if the graph is too big or Graphviz is missing or fails.

    `source` is DOT that draws the graph, in place of the usual drawing.
    """
    if len(graph.nodes) > _MOST_NODES:
        return None
    if sum(len(graph.edges(type)) for type in graph.edge_types) > _MOST_EDGES:
        return None
    try:
        result = subprocess.run(
            ["dot", "-Tsvg"],
            input=(source or dot(graph)).encode(),
            capture_output=True,
            check=True,
            timeout=_SECONDS,
        )
    except (OSError, subprocess.SubprocessError):
        return None
    _, tag, rest = result.stdout.decode(errors="replace").partition("<svg")
    return tag + rest or None
