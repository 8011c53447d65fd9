"""Calls a user's function, which may rest on a vendored runtime that refuses our Graph.

The runtimes of 0.1 and 0.2 take only their own Graph, and a dict of edges would lose the isolated
nodes. A function does not show which runtime it will call, so we learn that from the refusal.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping

from ciflyc_runtime import Graph

Arguments = Callable[[], Mapping[str, object]]


class MixedRuntimesError(TypeError):
    """No one Graph is accepted by all the runtimes that a function calls."""


class Caller:
    """One function, with the class of Graph that it turned out to need."""

    def __init__(self, function: Callable[..., object], role: str) -> None:
        self.role = role
        self._function = function
        self._graph_class: type[Graph] | None = None

    def __call__(self, graph: Graph, sets: Arguments) -> object:
        """Return `function(graph, **sets())`."""
        given = _copy(graph, self._graph_class) if self._graph_class else graph
        try:
            return self._function(given, **sets())
        except ValueError as error:
            wanted = _graph_class_behind(error)
            if wanted is None or isinstance(given, wanted) or _accepts(wanted, given):
                raise
            if self._graph_class:
                raise MixedRuntimesError(
                    f"the {self.role} calls two runtimes that each take only their own Graph; "
                    "run `ciflyc compile --vendor` again to bring them up to date"
                ) from error
        self._graph_class = wanted
        return self(graph, sets)


def _graph_class_behind(error: ValueError) -> type[Graph] | None:
    """Return the Graph of the vendored runtime whose GraphError this is, if it is one."""
    package, folder, _ = type(error).__module__.rpartition("._runtime.")
    if not folder or type(error).__name__ != "GraphError":
        return None
    return getattr(sys.modules.get(f"{package}._runtime"), "Graph", None)


def _accepts(graph_class: Callable[..., Graph], graph: Graph) -> bool:
    try:
        graph_class(graph)
    except ValueError:
        return False
    return True


def _copy(graph: Graph, graph_class: type[Graph]) -> Graph:
    edges = {sign: graph.edges(sign) for sign in graph.edge_types}
    if hasattr(graph_class, "kind"):  # The Graph of 0.1 has none.
        return graph_class(edges, graph.nodes, kind=graph.kind)
    return graph_class(edges, graph.nodes)
