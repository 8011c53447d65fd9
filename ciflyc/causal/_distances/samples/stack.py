"""Many graphs on the same nodes, searched all at once.

A table searches one graph for many queries. Here each query has a graph of its own, so the few
searches that a guess needs are written as operations on bits.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.arrays import Array

from . import bits
from .bits import Sets


@dataclass(frozen=True)
class Stack:
    """Graphs of `-->` and `---` edges on the nodes 0 to p - 1.

    Each array of sets has a row for each node of each graph: row g p + v is for node v of graph g.
    """

    p: int
    parents: Sets
    children: Sets
    neighbours: Sets  # along undirected edges
    positions: Array  # of the graphs, in the block that they came from

    def __len__(self) -> int:
        return len(self.positions)

    @cached_property
    def node(self) -> Array:
        """The node of each row."""
        return np.tile(np.arange(self.p), len(self))

    @cached_property
    def first_row(self) -> Array:
        """For each row, the first row of its graph."""
        return np.arange(0, len(self) * self.p, self.p).repeat(self.p)

    @cached_property
    def itself(self) -> Sets:
        return self.repeated(bits.packed(np.eye(self.p, dtype=np.bool_)))

    @cached_property
    def ancestors(self) -> Sets:
        return self._closure(self.parents)

    @cached_property
    def possible_ancestors(self) -> Sets:
        if not self.neighbours.any():
            return self.ancestors
        return self._closure(self.parents | self.neighbours)

    @cached_property
    def possible_descendants(self) -> Sets:
        return self._closure(self.children | self.neighbours)

    @cached_property
    def not_amenable(self) -> Sets:
        """The ends of the possibly directed paths that begin with an undirected edge.

        Such a path first moves within the chain component. Once it has left along an arrow, it
        cannot come back, provided that the graph has no partly directed cycle.
        """
        if not self.neighbours.any():
            return self.neighbours
        component = self._closure(self.neighbours) & ~self.itself
        exits = self.union(self.children, component, self.first_row)
        return component | self.union(self.possible_descendants, exits, self.first_row)

    def has_loop(self) -> Array:
        """Return, for each graph, whether an edge joins a node to itself."""
        return self.any_node((self.children | self.neighbours) & self.itself)

    def has_partly_directed_cycle(self) -> Array:
        """Return, for each graph, whether `-->` and `---` edges form a cycle with some `-->`."""
        return self.any_node(self.parents & self.possible_descendants)

    def any_node(self, sets: Sets) -> Array:
        """Return, for each graph, whether one of its sets holds a node."""
        return np.asarray(sets.reshape(len(sets), len(self), self.p).any(axis=(0, 2)))

    def total(self, sets: Sets) -> Array:
        """Return, for each graph, the sum of the sizes of its sets."""
        totals: Array = bits.sizes(sets).reshape(-1, self.p).sum(axis=1)
        return totals

    def repeated(self, sets: Sets) -> Sets:
        """Return the p sets of one graph in the rows of every graph."""
        return np.tile(sets, len(self))

    def union(self, relatives: Sets, sets: Sets, first_row: Array) -> Sets:
        """Return the `relatives` of each set, in the graph that begins at the set's `first_row`."""
        found = np.zeros_like(sets)
        self._add_relatives(found, relatives, sets, first_row)
        return found

    def only(self, chosen: Array) -> Stack:
        """Return the stack of the graphs whose flag is set."""
        if chosen.all():
            return self
        rows = chosen.repeat(self.p)
        parents, children, neighbours = (
            sets.compress(rows, axis=1) for sets in (self.parents, self.children, self.neighbours)
        )
        return Stack(self.p, parents, children, neighbours, self.positions[chosen])

    def graph(self, g: int) -> Graph:
        rows = slice(g * self.p, (g + 1) * self.p)
        directed = np.argwhere(bits.unpacked(self.children[:, rows], self.p))
        both_ways = np.argwhere(bits.unpacked(self.neighbours[:, rows], self.p))
        undirected = both_ways[both_ways[:, 0] <= both_ways[:, 1]]
        return Graph({"-->": directed, "---": undirected}, self.p)

    def _closure(self, steps: Sets) -> Sets:
        """Return each node with all that it reaches by these steps (Warshall, 1962)."""
        reached = steps.copy()
        self._add_relatives(reached, reached, reached, self.first_row)
        return reached | self.itself

    def _add_relatives(self, found: Sets, relatives: Sets, sets: Sets, first_row: Array) -> None:
        """Add to `found` the `relatives` of each node of `sets`. All three may be one array."""
        for v in range(self.p):
            holders = bits.holding(sets, v)
            rows = first_row[holders] + v
            for word, source in zip(found, relatives, strict=True):
                word[holders] |= source[rows]
