"""Adjustment identification distances (Henckel, Würtzen and Weichwald, 2024).

For each ordered pair (x, y) the guess claims that x has no effect on y, that adjustment cannot
identify the effect, or that adjusting for some W does. An adjustment identification distance
counts the claims that are wrong in the true graph. Each lane of a batch is one treatment x, or
one pair where W depends on y.
"""

from __future__ import annotations

from concurrent.futures import Executor

import numpy as np

from ciflyc_primitives import (
    ancestors,
    non_causal_cpdag,
    not_amenable_cpdag,
    parents,
    possible_ancestors,
    possible_descendants,
)
from ciflyc_runtime import Graph, GraphError, NodeSets
from ciflyc_runtime.internal.arrays import Array, memberships, singletons
from ciflyc_runtime.internal.structures import structure_of

from .._model import Model, Needs, classified, model
from .._model.blocks import blocks, lanes_per_block
from .._model.needs import ADJUSTED
from .._model.types import AnyGraph
from .._model.validation import Refusal
from .matching import aligned
from .result import Distance
from .workers import Count, Progress, sum_over_blocks

_DAG = Needs(("DAG",), honours=ADJUSTED)
_DAG_OR_CPDAG = Needs(("DAG", "CPDAG"), honours=ADJUSTED)
_ACYCLIC = Needs(("DAG", "CPDAG"), "is acyclic", honours=ADJUSTED)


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
    actual, claimed = _checked(true, guess, "parent_aid", validate)
    return _distance(_parent_mistakes, actual, claimed, executor, progress)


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
    actual, claimed = _checked(true, guess, "ancestor_aid", validate)
    return _distance(_ancestor_mistakes, actual, claimed, executor, progress)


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
    actual, claimed = _checked(true, guess, "oset_aid", validate)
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
    actual, claimed = _checked(true, guess, "sid", validate)
    return _distance(_parent_mistakes, actual, claimed, executor, progress)


def aid_needs(function: str, validate: bool) -> Needs:
    if function == "sid":
        return _DAG
    return _DAG_OR_CPDAG if validate else _ACYCLIC


def _checked(true: AnyGraph, guess: AnyGraph, function: str, validate: bool) -> tuple[Graph, Graph]:
    return aligned(
        aid_model(true, "the true graph", function, validate),
        aid_model(guess, "the guess", function, validate),
    )


def aid_model(g: AnyGraph, which: str, function: str, validate: bool) -> Model:
    """Return the model of one of the two graphs. An error says `which` of them is at fault."""
    try:
        return model(g, function, aid_needs(function, validate))
    except Refusal as error:
        has_wider_aid = function == "sid" and classified(g).kind == "CPDAG"
        hint = "; parent_aid is the same distance, and covers CPDAGs" if has_wider_aid else ""
        raise Refusal(f"in {which}: {error}{hint}", error.cause) from None
    except GraphError as error:
        raise Refusal(f"in {which}: {error}", str(error)) from None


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
    for xs, ys in zip(blocks(treatments[lanes], width), blocks(outcomes, width), strict=True):
        X = singletons(true, xs)
        Y = singletons(true, ys)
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
