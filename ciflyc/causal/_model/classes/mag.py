"""Maximal ancestral graphs (Richardson and Spirtes, 2002).

A MAG stands for every DAG with latent nodes that has its separations and its ancestral relations.
So unlike in an ADMG, a --> b may hide confounding.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ciflyc_primitives import (
    ancestors,
    collider_connected_admg,
    descendants,
    sibling_candidates_admg,
    visible_parents,
)
from ciflyc_runtime import Graph, GraphError, NodeSets
from ciflyc_runtime.internal.arrays import Array, memberships, singletons
from ciflyc_runtime.internal.structures import structure_of

from ..arrays import arcs_to, distinct, reached
from ..blocks import blocks, lanes_per_block
from .base import Indices
from .marks import Marks
from .represented import RepresentedModel


class Mag(RepresentedModel):
    kind = "MAG"

    def check(self) -> None:
        if fault := next(faults(self.indexed, self.marks), None):
            raise GraphError(
                f"the graph is not a MAG: {self.show(*fault.path)} is {fault.name}; "
                "correct an edge there, or do not declare the graph a MAG"
            )

    def why_not_covered(self) -> str:
        return "this graph is declared a MAG, whose directed edges may hide confounding"

    @cached_property
    def doubtful(self) -> Sequence[Indices]:
        return invisible_children(self.indexed, self.marks)


class Fault(NamedTuple):
    """A path that a graph must not have, and what such a path is called."""

    path: tuple[int, ...]
    name: str


def faults(g: Graph, marks: Marks) -> Iterator[Fault]:
    """Yield what keeps an unlabelled ADMG from being a MAG with the adjacencies of `marks`."""
    edges = mag_edges(g)
    for a, b in edges["-->"].tolist():
        if a in marks.heads[b] and b in marks.heads[a]:
            down = descendants.walk(g, b, X=a)
            assert down  # The tail of an edge of the MAG is at an ancestor.
            yield Fault((*down.nodes, a), "an almost directed cycle")
    for a, b in np.concatenate(list(edges.values())).tolist():
        if b not in marks.adjacent[a]:
            inducing = collider_connected_admg.walk(g, a, X=b, A=ancestors.reach(g, X={a, b}))
            assert inducing  # It is how the edge was found.
            yield Fault(inducing.nodes[::-1], "an inducing path whose ends are not adjacent")


def mag_edges(g: Graph) -> dict[str, Array]:
    """Return the edges of the MAG of an unlabelled ADMG (Hu and Evans, 2020).

    Two nodes are adjacent if an inducing path joins them. Only nodes with a sibling gain edges.
    """
    structure = structure_of(g)
    confounded = arcs_to(structure, "<->")[:, 0]

    def above(X: NodeSets) -> NodeSets:
        return collider_connected_admg.reach_many(g, X=X, A=ancestors.reach_many(g, X=X)) - X

    def beside(X: NodeSets) -> NodeSets:
        return sibling_candidates_admg.reach_many(g, X=X, A=ancestors.reach_many(g, X=X))

    arcs = np.concatenate((arcs_to(structure, "-->"), reached(g, confounded, above)[:, ::-1]))
    # A pair is worth a search of its own only if each of the two is a candidate for the other.
    a, b = reached(g, confounded, beside).T.astype(np.int64)
    keys = np.sort(np.minimum(a, b) * structure.size + np.maximum(a, b))
    pairs = np.column_stack(np.divmod(keys[1:][keys[1:] == keys[:-1]], structure.size))
    siblings = [np.empty((0, 2), np.int32)]
    for block in blocks(pairs, lanes_per_block(g)):
        X = singletons(g, block[:, 0])
        Y = singletons(g, block[:, 1])
        found = collider_connected_admg.reach_many(g, X=X, A=ancestors.reach_many(g, X=X | Y))
        siblings.append(block[memberships(found & Y)[0]])
    return {
        "-->": distinct(structure.size, arcs),
        "<->": distinct(structure.size, np.concatenate(siblings)),
    }


def visible_into(g: Graph, marks: Marks, b: int) -> Indices:
    """Return the parents of b whose edge into it is visible. `marks` are those of `g`."""
    return visible_parents.reach(g, P=marks.parents[b], J=marks.adjacent[b] | {b})


def invisible_children(g: Graph, marks: Marks) -> list[set[int]]:
    """Return for each node of a MAG or a PAG the children that an invisible edge leads to."""
    children: list[set[int]] = [set() for _ in range(marks.size)]
    for b, parents in enumerate(marks.parents):
        if parents:
            for a in parents - visible_into(g, marks, b):
                children[a].add(b)
    return children
