"""The result of comparing two tables. It is apart from `compare.py`, which loads slowly."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from .._compiler.diagnostics import printable
from .._pickles import public_in

if TYPE_CHECKING:
    from ciflyc_runtime import Graph, Walk


@public_in("ciflyc")
@dataclass(frozen=True)
class Difference:
    """A case in which two tables return different nodes, as `compare_tables` finds it.

    `graph` is a path with the nodes 0 to n - 1, in this order, and `node` is the last of them.
    `sets` holds the members of every set that either table declares; a renamed set has its name in
    the second table. Only one table returns `node`, and `returned_by` says which. `walk` shows how
    that table reaches the node. No other difference has a shorter walk.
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
