"""The witness that `walk` returns."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Walk:
    """A walk through a graph, which shows why a search reaches a node.

    `nodes` holds the nodes in the order of the walk, and `edges` holds the edges between them.
    `edges[i]` is written as it is seen on the step from `nodes[i]` to `nodes[i + 1]`. For example,
    a step from a node to its parent is `<--`.

    >>> print(Walk(("z", "x", "y"), ("-->", "<->")))
    z --> x <-> y
    """

    nodes: tuple[Any, ...]
    edges: tuple[str, ...]

    def __str__(self) -> str:
        steps = (f" {edge} {node}" for edge, node in zip(self.edges, self.nodes[1:], strict=True))
        return f"{self.nodes[0]}{''.join(steps)}"
