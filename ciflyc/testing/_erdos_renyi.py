"""Random edges, drawn as in the simulations of the CIfly paper (appendices C and D)."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ciflyc_runtime.internal.arrays import sorted_distinct


def random_pairs(rng: np.random.Generator, p: int, degree: float) -> NDArray[np.int64]:
    """Return the edges of an Erdős-Rényi graph in random order, directed along a random order."""
    if p < 2:
        return np.empty((0, 2), np.int64)
    chance = degree / (p - 1)
    # The pair u < v has the key u * p + v.
    if chance > 1 / 2:
        keys = np.flatnonzero(np.triu(rng.random((p, p)) < chance, 1))
    else:
        # Draw pairs until enough are distinct, which takes time for the edges and not for p².
        count = rng.binomial(p * (p - 1) // 2, chance)
        keys = np.empty(0, np.int64)
        while len(keys) < count:
            u, v = rng.integers(p, size=(2, count - len(keys)))
            drawn = (np.minimum(u, v) * p + np.maximum(u, v))[u != v]
            keys = sorted_distinct(np.concatenate((keys, drawn)))
    order = rng.permutation(p)
    return order.take(np.column_stack(np.divmod(rng.permutation(keys), p)))
