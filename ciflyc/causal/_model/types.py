"""The types of the public functions' parameters, as an editor shows them."""

from typing import Literal, TypeAlias

from ..._graph_types import AnyGraph as AnyGraph

TotalOrDirect: TypeAlias = Literal["total", "direct"]
"""Which effect is meant: along all causal paths, or along the edge from x to y alone."""
