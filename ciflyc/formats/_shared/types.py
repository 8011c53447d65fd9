"""The types in the public signatures, so that an editor can offer the choices and check a call."""

from __future__ import annotations

from typing import Literal, TypeAlias

from ..._graph_types import AnyGraph as AnyGraph
from ..._graph_types import Matrix as Matrix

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
