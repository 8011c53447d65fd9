"""The witness that `walk` returns."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Walk:
    """A walk through a graph: `edges[i]` is the type of neighbour that `nodes[i + 1]` is.

    >>> print(Walk(("z", "x", "y"), ("-->", "<->")))
    z --> x <-> y
    """

    nodes: tuple[Any, ...]
    edges: tuple[str, ...]

    def __str__(self) -> str:
        steps = (f" {edge} {node}" for edge, node in zip(self.edges, self.nodes[1:], strict=True))
        return f"{self.nodes[0]}{''.join(steps)}"
