"""The types in the public signatures, so that an editor can offer the choices and check a call."""

from __future__ import annotations

from typing import Literal, TypeAlias

from ciflyc_runtime.internal.arguments import DeclaredKind as DeclaredKind

from ..._graph_types import AnyGraph as AnyGraph
from ..._matrix_types import ConventionName as ConventionName
from ..._matrix_types import Matrix as Matrix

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
