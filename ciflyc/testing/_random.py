"""Random graphs, drawn as in the simulations of the CIfly paper (appendices C and D)."""

from __future__ import annotations

from numbers import Real

import numpy as np
from numpy.typing import NDArray

from ciflyc_runtime import Graph
from ciflyc_runtime.internal import brief, sorted_distinct

from ..causal import cpdag
from ._arguments import KINDS, check_choice, checked_count


def random_graph(
    kind: str, nodes: int, degree: float, seed: int | np.random.Generator | None = None
) -> Graph:
    """Return a random "DAG", "ADMG" or "CPDAG" on the nodes 0 to `nodes` - 1.

    A DAG joins each pair with probability `degree` / (`nodes` - 1), at most 1, and directs the
    edges along a random order. A CPDAG is that of such a DAG. An ADMG has three quarters of
    `degree` in directed edges, and a quarter in bidirected ones that are drawn independently.
    `seed` is an integer, or a numpy Generator to go on drawing from.

    >>> random_graph("DAG", 4, degree=3)
    <Graph: 4 nodes, 6 -->>
    """
    check_choice("kind", kind, KINDS)
    nodes = checked_count("nodes", nodes)
    if not isinstance(degree, Real) or not degree >= 0:
        raise ValueError(f"degree is a number of 0 or more, not {brief(degree)}")
    rng = np.random.default_rng(seed)
    shares = {"-->": 3 / 4, "<->": 1 / 4} if kind == "ADMG" else {"-->": 1}
    edges = {name: _pairs(rng, nodes, degree * share) for name, share in shares.items()}
    return cpdag(Graph(edges, nodes)) if kind == "CPDAG" else Graph(edges, nodes)


def _pairs(rng: np.random.Generator, p: int, degree: float) -> NDArray[np.int64]:
    """Return the edges of an Erdős-Rényi graph in random order, directed along a random order."""
    if p < 2:
        return np.empty((0, 2), np.int64)
    chance = degree / (p - 1)
    # The pair u < v has the key u * p + v.
    if chance > 1 / 2:
        keys = np.flatnonzero(np.triu(rng.random((p, p)) < chance, 1))
    else:
        # Draw pairs until enough are distinct, which takes time for the edges and not for p².
        count, keys = rng.binomial(p * (p - 1) // 2, chance), np.empty(0, np.int64)
        while len(keys) < count:
            u, v = rng.integers(p, size=(2, count - len(keys)))
            drawn = (np.minimum(u, v) * p + np.maximum(u, v))[u != v]
            keys = sorted_distinct(np.concatenate((keys, drawn)))
    order = rng.permutation(p)
    return order.take(np.column_stack(np.divmod(rng.permutation(keys), p)))
