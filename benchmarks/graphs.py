"""Seeded graph families, as dicts of (m, 2) arrays over the nodes 0 to p - 1."""

from __future__ import annotations

import numpy as np

from ciflyc import causal
from ciflyc_runtime import Graph
from ciflyc_runtime.internal import Array, edge_array, parts, sorted_distinct

Edges = dict[str, Array]
Random = np.random.Generator


def random_pairs(rng: Random, p: int, degree: float) -> Array:
    """Return an Erdős-Rényi graph of this mean degree, directed along a random order."""
    pairs = p * (p - 1) // 2
    m = rng.binomial(pairs, min(degree / (p - 1), 1))
    keys = np.empty(0, np.int64)
    while len(keys) < m:
        u, v = rng.integers(p, size=(2, m - len(keys)))
        drawn = (np.minimum(u, v) * p + np.maximum(u, v))[u != v]
        keys = sorted_distinct(np.concatenate((keys, drawn)))
    return rng.permutation(p)[np.column_stack(np.divmod(rng.permutation(keys), p))]


def dag(rng: Random, p: int, degree: float = 4) -> Edges:
    return {"-->": random_pairs(rng, p, degree)}


def admg(rng: Random, p: int, degree: float = 4) -> Edges:
    """Three in four edges are directed, as in the paper's instrument simulations."""
    return {"-->": random_pairs(rng, p, degree * 3 / 4), "<->": random_pairs(rng, p, degree / 4)}


def cpdag(rng: Random, p: int, degree: float = 4) -> Edges:
    """The CPDAG of a random DAG, as in the paper's simulation set-up."""
    _, structure = parts(causal.cpdag(Graph(dag(rng, p, degree), p)))
    return {name: rng.permutation(edge_array(structure, name)) for name in ("-->", "---")}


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
