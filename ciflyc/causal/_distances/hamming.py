"""The structural Hamming distance, for graphs with any types of edge."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from concurrent.futures import Executor
from itertools import count as counter

import numpy as np

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.arguments import from_other_end
from ciflyc_runtime.internal.arrays import Array, sorted_distinct
from ciflyc_runtime.internal.structures import Labels, labels_of

from .._model import graph_of
from .._model.types import AnyGraph
from .matching import aligned, edges_by_type
from .result import Distance
from .workers import Progress


def shd(
    true: AnyGraph,
    guess: AnyGraph,
    *,
    validate: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Distance:
    """Return the structural Hamming distance, which counts the pairs of nodes whose edge differs.

    `true` and `guess` are any two graphs in which no edge joins a node to itself. Their nodes are
    matched by name. The fraction is of all p(p - 1) / 2 unordered pairs of the p nodes. The time is
    that of sorting the edges once.

    The other parameters are there so that all distances can be called alike. `validate` and
    `executor` have no effect. If you pass a function as `progress`, it is called once at the end.

    >>> shd({"-->": [("a", "b")]}, {"---": [("a", "b")]})
    Distance(fraction=1.0, mistakes=1)
    """
    graphs = (graph_of(true), graph_of(guess))
    labels = labels_of(graphs[0])
    # Each type of edge gets the next free number when it is first met.
    numbers = defaultdict[object, int](counter().__next__)
    p = labels.size
    first, second = (_edge_keys(labels, g, numbers) for g in aligned(*graphs))
    differing = np.setxor1d(first, second, assume_unique=True)
    mistakes = len(sorted_distinct(differing % max(p * p, 1)))
    if progress:
        progress(p, p)
    return Distance(mistakes / max(p * (p - 1) // 2, 1), mistakes)


def _edge_keys(labels: Labels, g: Graph, numbers: Mapping[object, int]) -> Array:
    """Number each edge by its pair of nodes, and by its type as seen from the smaller of them."""
    p = labels.size
    keys = [np.empty(0, np.int64)]
    for name, u, v in edges_by_type(labels, g):
        start, mirrored, _ = from_other_end((0, name, 1))
        mark = np.where(u < v, numbers[name, 1], numbers[mirrored, start])
        keys.append((mark * p + np.minimum(u, v)) * p + np.maximum(u, v))
    return sorted_distinct(np.concatenate(keys))
