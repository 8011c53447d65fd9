"""Distances between two causal graphs (Henckel, Würtzen and Weichwald, 2024).

For each ordered pair (x, y) the guess claims that x has no effect on y, that adjustment cannot
identify the effect, or that adjusting for some W does. An adjustment identification distance
counts the claims that are wrong in the true graph. Each lane of a batch is one treatment x, or
one pair where W depends on y.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from concurrent.futures import Executor
from itertools import count as counter
from typing import NamedTuple

import numpy as np

from ciflyc_primitives import (
    ancestors,
    non_causal_cpdag,
    not_amenable_cpdag,
    parents,
    possible_ancestors,
    possible_descendants,
)
from ciflyc_runtime import Graph, NodeSets
from ciflyc_runtime.internal.arguments import from_other_end
from ciflyc_runtime.internal.arrays import Array, memberships, singletons, sorted_distinct
from ciflyc_runtime.internal.structures import Labels, labels_of, structure_of

from ._blocks import Count, Progress, lanes_per_block, sum_over_blocks
from ._comparison import aligned, edges_by_type
from ._model import Kind, graph_of, model
from ._types import AnyGraph

AID_KINDS: tuple[Kind, ...] = ("DAG", "CPDAG")


class Distance(NamedTuple):
    """The distance between two graphs.

    `mistakes` is the number of pairs of nodes that the guess gets wrong. `fraction` is their share
    of all pairs, from 0 to 1.
    """

    fraction: float
    mistakes: int


def parent_aid(
    true: AnyGraph,
    guess: AnyGraph,
    *,
    validate: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Distance:
    """Return the parent adjustment identification distance of `guess` from `true`.

    The distance counts the ordered pairs (x, y) for which the guess leads to a wrong claim about
    the effect of x on y, if you adjust for the parents of x. The fraction is of all p(p - 1)
    ordered pairs.

    `true` is the true graph and `guess` is the learned graph. Each is a DAG or a CPDAG, and their
    nodes are matched by name. If `validate` is false, a partially directed graph need not be a
    CPDAG. The work is done in blocks of treatments. If you pass an `executor`, its workers share
    the blocks. If you pass a function as `progress`, it is called as `progress(done, total)` after
    each block.

    The algorithm is in section 4.2 of the CIfly paper. The time is O(p(p + m)), for p nodes and m
    edges. Each step handles 64 treatments at once.

    >>> chain, fork = {"-->": [("a", "b"), ("b", "c")]}, {"-->": [("b", "a"), ("b", "c")]}
    >>> parent_aid(chain, fork)
    Distance(fraction=0.5, mistakes=3)
    """
    models = [model(g, "parent_aid", AID_KINDS, validate=validate) for g in (true, guess)]
    return _distance(_parent_mistakes, *aligned(*models), executor, progress)


def ancestor_aid(
    true: AnyGraph,
    guess: AnyGraph,
    *,
    validate: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Distance:
    """Return the ancestor adjustment identification distance of `guess` from `true`.

    The distance counts the ordered pairs (x, y) for which the guess leads to a wrong claim about
    the effect of x on y, if you adjust for the ancestors of x. It is 0 between two DAGs in which
    each node has the same ancestors.

    `true` is the true graph and `guess` is the learned graph. Each is a DAG or a CPDAG, and their
    nodes are matched by name. `validate`, `executor`, `progress` and the result are as in
    `parent_aid`. The time is O(p(p + m)), for p nodes and m edges.

    >>> chain = {"-->": [("a", "b"), ("b", "c")]}
    >>> ancestor_aid({"-->": [*chain["-->"], ("a", "c")]}, chain)
    Distance(fraction=0.0, mistakes=0)
    """
    models = [model(g, "ancestor_aid", AID_KINDS, validate=validate) for g in (true, guess)]
    return _distance(_ancestor_mistakes, *aligned(*models), executor, progress)


def oset_aid(
    true: AnyGraph,
    guess: AnyGraph,
    *,
    validate: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Distance:
    """Return the optimal-set adjustment identification distance of `guess` from `true`.

    The distance counts the ordered pairs (x, y) for which the guess leads to a wrong claim about
    the effect of x on y, if you adjust for the set that is optimal in the guess.

    `true` is the true graph and `guess` is the learned graph. Each is a DAG or a CPDAG, and their
    nodes are matched by name. `validate`, `executor`, `progress` and the result are as in
    `parent_aid`. The time is O(p²(p + m)), for p nodes and m edges. Each step handles 64 pairs at
    once.

    >>> chain = {"-->": [("a", "b"), ("b", "c")]}
    >>> oset_aid({"-->": [*chain["-->"], ("a", "c")]}, chain).mistakes
    1
    """
    models = [model(g, "oset_aid", AID_KINDS, validate=validate) for g in (true, guess)]
    actual, claimed = aligned(*models)
    return _distance(_oset_mistakes, actual, claimed, executor, progress, _mean_outcomes(claimed))


def sid(
    true: AnyGraph,
    guess: AnyGraph,
    *,
    validate: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Distance:
    """Return the structural intervention distance between two DAGs (Peters and Bühlmann, 2015).

    `true` is the true DAG and `guess` is the learned DAG. The distance equals `parent_aid`, but
    other classes of graph are refused. `validate`, `executor`, `progress` and the result are as in
    `parent_aid`.

    >>> sid({"-->": [("a", "b")]}, {"-->": [("b", "a")]})
    Distance(fraction=1.0, mistakes=2)
    """
    models = [model(g, "sid", ["DAG"], validate=validate) for g in (true, guess)]
    return _distance(_parent_mistakes, *aligned(*models), executor, progress)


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


def _parent_mistakes(true: Graph, guess: Graph, treatments: Array) -> int:
    X = singletons(true, treatments)
    W = parents.reach_many(guess, X=X)
    return _mistakes(true, guess, X, no_effect=W, W=W)


def _ancestor_mistakes(true: Graph, guess: Graph, treatments: Array) -> int:
    X = singletons(true, treatments)
    no_effect = ~possible_descendants.reach_many(guess, X=X)
    return _mistakes(true, guess, X, no_effect, W=ancestors.reach_many(guess, X=X) - X)


def _mistakes(true: Graph, guess: Graph, X: NodeSets, no_effect: NodeSets, W: NodeSets) -> int:
    """Count the wrong claims, where one W serves each x for every y."""
    effect = possible_descendants.reach_many(true, X=X)
    not_amenable = not_amenable_outcomes(true, X)
    gives_up = not_amenable_outcomes(guess, X) - no_effect
    adjusts = ~(no_effect | gives_up | X)
    invalid = not_amenable | invalid_outcomes(true, X, W, effect)
    return (no_effect & effect | gives_up - not_amenable | adjusts & invalid).count()


def _oset_mistakes(true: Graph, guess: Graph, treatments: Array) -> int:
    X = singletons(true, treatments)
    effect, claimed = (possible_descendants.reach_many(g, X=X) for g in (true, guess))
    not_amenable = not_amenable_outcomes(true, X)
    gives_up = not_amenable_outcomes(guess, X)
    adjusts = claimed - gives_up - X
    mistakes = (effect - claimed | gives_up - not_amenable | adjusts & not_amenable).count()
    lanes, outcomes = memberships(adjusts - not_amenable)
    width = lanes_per_block(true)
    for low in range(0, len(lanes), width):
        X = singletons(true, treatments[lanes[low : low + width]])
        Y = singletons(true, outcomes[low : low + width])
        effect, claimed = (possible_descendants.reach_many(g, X=X) for g in (true, guess))
        causal = possible_ancestors.reach_many(guess, X=Y, W=~claimed | X)
        optimal = parents.reach_many(guess, X=causal) - claimed
        mistakes += (Y & invalid_outcomes(true, X, optimal, effect)).count()
    return mistakes


def _mean_outcomes(guess: Graph) -> int:
    """Estimate the pairs to a treatment, so that blocks are short and an interrupt is prompt."""
    p = structure_of(guess).size
    sample = singletons(guess, np.arange(0, p, p // 64 + 1))
    return 1 + possible_descendants.reach_many(guess, X=sample).count() // max(len(sample), 1)


def not_amenable_outcomes(g: Graph, X: NodeSets) -> NodeSets:
    """Return the outcomes on which no adjustment identifies the effect."""
    return not_amenable_cpdag.reach_many(g, X=X) if "---" in g.edge_types else X - X


def invalid_outcomes(g: Graph, X: NodeSets, W: NodeSets, effect: NodeSets) -> NodeSets:
    """Return the outcomes for which W lies on a causal walk or leaves a non-causal one open."""
    forbidden = possible_descendants.reach_many(g, X=W & effect, W=X)
    return forbidden | non_causal_cpdag.reach_many(g, X=X, W=W)


def _distance(
    count: Count,
    true: Graph,
    guess: Graph,
    executor: Executor | None,
    progress: Progress | None,
    lanes_each: int = 1,
) -> Distance:
    p = structure_of(true).size
    mistakes = sum_over_blocks(count, true, guess, executor, progress, lanes_each)
    return Distance(mistakes / max(p * (p - 1), 1), mistakes)


def _edge_keys(labels: Labels, g: Graph, numbers: Mapping[object, int]) -> Array:
    """Number each edge by its pair of nodes, and by its type as seen from the smaller of them."""
    p = labels.size
    keys = [np.empty(0, np.int64)]
    for name, u, v in edges_by_type(labels, g):
        start, mirrored, _ = from_other_end((0, name, 1))
        mark = np.where(u < v, numbers[name, 1], numbers[mirrored, start])
        keys.append((mark * p + np.minimum(u, v)) * p + np.maximum(u, v))
    return sorted_distinct(np.concatenate(keys))
