"""The types of the public functions' parameters, as an editor shows them."""

from typing import Literal, TypeAlias

from ..._graph_types import AnyGraph as AnyGraph
from ..._graph_types import ConventionName as ConventionName
from ..._graph_types import Matrix as Matrix

TotalOrDirect: TypeAlias = Literal["total", "direct"]
"""Which effect is meant: along all causal paths, or along the edge from x to y alone."""
