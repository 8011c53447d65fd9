"""What may be passed as a matrix. It is apart from `_graph_types.py`, since it needs numpy."""

from __future__ import annotations

from typing import Literal, Protocol, TypeAlias

from numpy.typing import ArrayLike

from ._graph_types import DataFrame


class SparseMatrix(Protocol):
    def tocoo(self) -> object: ...


Matrix: TypeAlias = ArrayLike | SparseMatrix | DataFrame
"""A numpy array, a list of rows, a scipy sparse matrix, or a pandas or polars data frame."""

ConventionName: TypeAlias = Literal[
    "row-to-column", "column-to-row", "gadjid", "pcalg-cpdag", "pcalg-pag", "causal-learn"
]
"""What the entries of an adjacency matrix mean."""
