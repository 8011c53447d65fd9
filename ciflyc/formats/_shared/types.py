"""The types in the public signatures, so that an editor can offer the choices and check a call."""

from __future__ import annotations

from typing import Literal, Protocol, TypeAlias

from numpy.typing import ArrayLike

from ciflyc_runtime.internal import GraphLike

FormatName: TypeAlias = Literal[
    "json",
    "csv",
    "tsv",
    "dagitty",
    "lavaan",
    "r",
    "tetrad",
    "bnlearn",
    "bif",
    "hugin",
    "dot",
    "gml",
    "graphml",
    "mtx",
]
"""A file format that ciflyc reads."""

WritableFormatName: TypeAlias = Literal["json", "csv", "tsv", "dagitty", "dot"]
"""A file format that ciflyc writes."""

ConventionName: TypeAlias = Literal[
    "row-to-column", "column-to-row", "gadjid", "pcalg-cpdag", "pcalg-pag", "causal-learn"
]
"""What the entries of an adjacency matrix mean."""

DeclaredKind: TypeAlias = Literal["MAG", "PAG"]
"""A class of graph that must be declared, because the edges alone may not show it."""


# No library is imported for its types. One attribute stands for each sort of object.


class NetworkxLike(Protocol):
    """A graph of networkx, pgmpy, y0, pywhy-graphs, causal-learn or rustworkx."""

    @property
    def nodes(self) -> object: ...


class IgraphGraph(Protocol):
    @property
    def vs(self) -> object: ...


class DataFrame(Protocol):
    @property
    def columns(self) -> object: ...


class CausalLearnResult(Protocol):
    @property
    def G(self) -> object: ...


class PgmpySem(Protocol):
    @property
    def graph(self) -> object: ...


class SparseMatrix(Protocol):
    def tocoo(self) -> object: ...


AnyGraph: TypeAlias = (
    GraphLike | NetworkxLike | IgraphGraph | DataFrame | CausalLearnResult | PgmpySem
)
"""A Graph, a dict of edge lists, another library's graph, or a data frame that lists edges."""

Matrix: TypeAlias = ArrayLike | SparseMatrix | DataFrame
"""A numpy array, a list of rows, a scipy sparse matrix, or a pandas or polars data frame."""
