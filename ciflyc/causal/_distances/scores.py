"""The precision and recall of a learned graph's adjacencies and arrowheads."""

import math
from typing import NamedTuple

import numpy as np

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.arrays import Array, sorted_distinct
from ciflyc_runtime.internal.structures import Labels, labels_of

from ..._pickles import public_in
from .._model import graph_of
from .._model.types import AnyGraph
from .matching import aligned, edges_by_type


@public_in("ciflyc.causal")
class EdgeScores(NamedTuple):
    """The scores of a learned graph, as `edge_scores` returns them.

    `adjacency_precision` is the share of the guess's adjacencies that are true. `adjacency_recall`
    is the share of the true adjacencies that the guess has. `adjacency_f1` is the harmonic mean of
    the two. `arrowhead_precision`, `arrowhead_recall` and `arrowhead_f1` say the same of the
    arrowheads. Each score is from 0 to 1, or is NaN if it would be 0 / 0.
    """

    adjacency_precision: float
    adjacency_recall: float
    adjacency_f1: float
    arrowhead_precision: float
    arrowhead_recall: float
    arrowhead_f1: float


def edge_scores(true: AnyGraph, guess: AnyGraph) -> EdgeScores:
    """Return the precision, recall and F1 of the adjacencies and the arrowheads of `guess`.

    `true` and `guess` are any two graphs in which no edge joins a node to itself. Their nodes are
    matched by name. An adjacency is a pair of nodes with an edge of any type. An arrowhead is an
    ordered pair (a, b) with an edge that points into b. A circle does not count as an arrowhead.
    `EdgeScores` defines each score.

    `a --> b` and `a o-> b` have one arrowhead, `a <-> b` has two, and `a o-o b` has none. In an
    edge type of your own, a first `<` or a last `>` is an arrowhead. An arrowhead counts even if
    the other graph lacks the whole edge.

    >>> true = {"-->": [("a", "b"), ("b", "c")]}
    >>> scores = edge_scores(true, {"-->": [("a", "b")], "---": [("b", "c")]})
    >>> scores.adjacency_recall, scores.arrowhead_precision, scores.arrowhead_recall
    (1.0, 1.0, 0.5)
    """
    true = graph_of(true)
    labels = labels_of(true)
    actual, claimed = (_features(labels, g) for g in aligned(true, graph_of(guess)))
    return EdgeScores(
        *_scores(actual.adjacencies, claimed.adjacencies),
        *_scores(actual.arrowheads, claimed.arrowheads),
    )


class _Features(NamedTuple):
    """What is scored in a graph. Each pair (a, b) of nodes stands once, as the number a p + b."""

    adjacencies: Array
    arrowheads: Array


def _features(labels: Labels, g: Graph) -> _Features:
    p = labels.size
    adjacencies = [np.empty(0, np.int64)]
    arrowheads = [np.empty(0, np.int64)]
    for name, u, v in edges_by_type(labels, g):
        adjacencies.append(np.minimum(u, v) * p + np.maximum(u, v))
        if name.endswith(">"):
            arrowheads.append(u * p + v)
        if name.startswith("<"):
            arrowheads.append(v * p + u)
    return _Features(
        sorted_distinct(np.concatenate(adjacencies)), sorted_distinct(np.concatenate(arrowheads))
    )


def _scores(actual: Array, claimed: Array) -> tuple[float, float, float]:
    right = len(np.intersect1d(actual, claimed, assume_unique=True))
    precision = _share(right, len(claimed))
    recall = _share(right, len(actual))
    # This is the harmonic mean of the two, and it stays defined if only one graph has nothing.
    f1 = _share(2 * right, len(claimed) + len(actual))
    return precision, recall, f1


def _share(part: int, whole: int) -> float:
    return part / whole if whole else math.nan
