"""What becomes of a graph whose source says that it is a MAG or a PAG."""

from __future__ import annotations

from typing import Literal

from ciflyc._warnings import warn
from ciflyc_runtime import Graph


def with_kind(graph: Graph, kind: Literal["MAG", "PAG"]) -> Graph:
    """Return the graph as one of this kind. Every reader that learns a kind passes it here.

    A Graph cannot keep it, and then only circle marks keep ciflyc.causal from a misreading.
    """
    if graph.edge_types and not any("o" in type for type in graph.edge_types):
        warn(
            "the class of this MAG or PAG is not kept: it has no circle marks, so ciflyc.causal "
            "would read it as a DAG, ADMG or CPDAG, whose edges mean something else"
        )
    return graph
