"""Seeded graph families, as dicts of (m, 2) arrays over the nodes 0 to p - 1."""

from __future__ import annotations

import numpy as np

from ciflyc.testing import random_graph
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.arrays import Array, edge_array
from ciflyc_runtime.internal.structures import structure_of

Edges = dict[str, Array]
Random = np.random.Generator


def dag(rng: Random, p: int, degree: float = 4) -> Edges:
    return _arrays(random_graph("DAG", p, degree, rng), "-->")


def admg(rng: Random, p: int, degree: float = 4) -> Edges:
    return _arrays(random_graph("ADMG", p, degree, rng), "-->", "<->")


def cpdag(rng: Random, p: int, degree: float = 4) -> Edges:
    """The edges come sorted, and are shuffled so that nobody gains from that."""
    edges = _arrays(random_graph("CPDAG", p, degree, rng), "-->", "---")
    return {name: rng.permutation(pairs) for name, pairs in edges.items()}


def layered(rng: Random, p: int) -> Edges:
    """Ten layers, with two parents in the layer above, so that a node has many ancestors."""
    width = p // 10
    children = np.arange(width, p).repeat(2)
    parents = (children // width - 1) * width + rng.integers(width, size=len(children))
    return {"-->": np.column_stack((parents, children)), "<->": dag(rng, p, 0.5)["-->"]}


def _arrays(g: Graph, *types: str) -> Edges:
    return {name: edge_array(structure_of(g), name).astype(np.int64) for name in types}


def chain(p: int) -> Edges:
    return {"-->": np.column_stack((np.arange(p - 1), np.arange(1, p)))}


def star(p: int) -> Edges:
    return {"-->": np.column_stack((np.zeros(p - 1, int), np.arange(1, p)))}


def broom(p: int) -> Edges:
    """A chain of half the nodes, whose last node is the parent of all others."""
    return {"-->": np.column_stack((np.minimum(np.arange(p - 1), p // 2), np.arange(1, p)))}


def zigzag(p: int) -> Edges:
    arcs = chain(p)["-->"]
    arcs[1::2] = arcs[1::2, ::-1].copy()
    return {"-->": arcs}


def as_lists(edges: Edges) -> dict[str, list[tuple[int, int]]]:
    """Return the only form that ciflypy takes."""
    return {kind: list(map(tuple, pairs.tolist())) for kind, pairs in edges.items()}
