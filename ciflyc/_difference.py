"""The result of comparing two tables. It is apart from `_compare.py`, which loads slowly."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from ._compiler.diagnostics import printable

if TYPE_CHECKING:
    from ciflyc_runtime import Graph, Walk


@dataclass(frozen=True)
class Difference:
    """A path graph on which two tables differ. Its nodes are 0 to n - 1, in order.

    The table `returned_by` reaches the last one, `node`, by `walk`; the other does not return it.
    No difference has a shorter walk. `sets` has every set that either table declares.
    """

    graph: Graph
    sets: dict[str, set[int]]
    node: int
    returned_by: Literal["first", "second"]
    walk: Walk

    def __str__(self) -> str:
        edges = {name: self.graph.edges(name) for name in self.graph.edge_types}
        sets = (f"{name} = {{{str(sorted(nodes))[1:-1]}}}" for name, nodes in self.sets.items())
        lines = (
            f"Only the {self.returned_by} table returns node {self.node}, by the walk {self.walk}.",
            f"  graph: Graph({edges}, nodes={len(self.graph.nodes)})",
            f"  sets: {', '.join(sets)}",
        )
        return "\n".join(map(printable, lines))
