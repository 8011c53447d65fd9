"""What may be passed as a graph, as an editor shows it.

Another library's graph is described by attributes that it has, so that no library is imported.
`ciflyc.formats` knows such graphs by their attributes too, and makes the full check at run time.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Protocol, TypeAlias

from ciflyc_runtime import Graph


class NetworkxGraph(Protocol):
    """A graph of networkx, or of a library that follows it, such as pgmpy and pywhy-graphs."""

    @property
    def nodes(self) -> object: ...
    @property
    def edges(self) -> object: ...


class PgmpySem(Protocol):
    """A structural equation model of pgmpy, as a graph."""

    @property
    def err_graph(self) -> object: ...


class PgmpyAlgebraicSem(Protocol):
    """A structural equation model of pgmpy, as matrices."""

    @property
    def to_SEMGraph(self) -> object: ...


class Y0Graph(Protocol):
    @property
    def directed(self) -> object: ...
    @property
    def undirected(self) -> object: ...


class IgraphGraph(Protocol):
    @property
    def get_edgelist(self) -> object: ...


class RustworkxGraph(Protocol):
    @property
    def weighted_edge_list(self) -> object: ...


class CausalLearnGraph(Protocol):
    @property
    def get_nodes(self) -> object: ...


class CausalLearnResult(Protocol):
    """What causal-learn's `pc` returns."""

    @property
    def G(self) -> object: ...


class DataFrame(Protocol):
    """A data frame of pandas or polars."""

    @property
    def columns(self) -> object: ...
    @property
    def to_numpy(self) -> object: ...


# The mapping is a dict of edge lists, or else the dict that causal-learn's `ges` returns.
AnyGraph: TypeAlias = (
    Graph
    | Mapping[str, Any]
    | NetworkxGraph
    | PgmpySem
    | PgmpyAlgebraicSem
    | Y0Graph
    | IgraphGraph
    | RustworkxGraph
    | CausalLearnGraph
    | CausalLearnResult
    | DataFrame
)
"""A Graph, a dict of edge lists, another library's graph, or a data frame that lists edges."""
