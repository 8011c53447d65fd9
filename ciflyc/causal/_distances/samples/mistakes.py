"""The mistakes of each graph in a stack. `aids.py` has the same counts for one guess.

Whether adjusting for W finds the effect of x depends on the true graph alone. So each pair (x, W)
is one lane of a search in the true graph, however many guesses claim it.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ciflyc_primitives import possible_descendants
from ciflyc_runtime import Graph, NodeSets
from ciflyc_runtime.internal.arrays import Array, singletons

from ..._model.blocks import blocks, lanes_per_block
from ..aids import invalid_outcomes, not_amenable_outcomes
from . import bits
from .bits import Sets
from .stack import Stack

# Each pair (x, y) has an optimal set of its own. This many bound the memory.
_PAIRS_AT_ONCE = 1 << 17


class Truth:
    """The unlabelled true graph, as the judge of claims. Its properties hold one set per node."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    @cached_property
    def effect(self) -> Sets:
        X = NodeSets.singletons(self.graph)
        return bits.packed(possible_descendants.reach_many(self.graph, X=X).to_numpy())

    @cached_property
    def not_amenable(self) -> Sets:
        X = NodeSets.singletons(self.graph)
        return bits.packed(not_amenable_outcomes(self.graph, X).to_numpy())

    def invalid(self, treatments: Array, W: Sets) -> Sets:
        """Return, for each treatment, the outcomes for which its set is no adjustment set."""
        examples, group = bits.distinct(treatments, W)
        found = self.not_amenable.take(treatments[examples], axis=1)
        for block in blocks(range(len(examples)), lanes_per_block(self.graph)):
            groups = slice(block.start, block.stop)
            lanes = examples[groups]
            found[:, groups] |= self._search(treatments[lanes], W.take(lanes, axis=1))
        return found.take(group, axis=1)

    def _search(self, treatments: Array, sets: Sets) -> Sets:
        X = singletons(self.graph, treatments)
        W = X
        for nodes in bits.members(sets, filler=treatments):
            W |= singletons(self.graph, nodes)
        W -= X  # The fillers go again, since no adjustment set holds its treatment.
        effect = possible_descendants.reach_many(self.graph, X=X)
        return bits.packed(invalid_outcomes(self.graph, X, W, effect).to_numpy())


def parent_mistakes(truth: Truth, guesses: Stack) -> Array:
    everything = bits.packed(np.ones(guesses.p, np.bool_))
    return _one_set_mistakes(truth, guesses, everything & ~guesses.parents, W=guesses.parents)


def ancestor_mistakes(truth: Truth, guesses: Stack) -> Array:
    W = guesses.ancestors & ~guesses.itself
    return _one_set_mistakes(truth, guesses, guesses.possible_descendants, W)


def oset_mistakes(truth: Truth, guesses: Stack) -> Array:
    claimed = guesses.possible_descendants
    adjusts = _adjusts(guesses, claimed)
    mistakes = guesses.total(_wrong_without_a_set(truth, guesses, claimed))
    pairs = np.flatnonzero(bits.unpacked(adjusts, guesses.p))
    for block in blocks(pairs, _PAIRS_AT_ONCE):
        rows, outcomes = np.divmod(block, guesses.p)
        first_row = guesses.first_row[rows]
        above_outcome = guesses.possible_ancestors.take(first_row + outcomes, axis=1)
        causal = adjusts.take(rows, axis=1) & above_outcome
        optimal = guesses.union(guesses.parents, causal, first_row) & ~claimed.take(rows, axis=1)
        is_wrong = bits.each_holds(truth.invalid(guesses.node[rows], optimal), outcomes)
        mistakes += np.bincount(rows[is_wrong] // guesses.p, minlength=len(guesses))
    return mistakes


def differing_pairs(true: Stack, guesses: Stack) -> Array:
    differing = (
        (guesses.parents ^ guesses.repeated(true.parents))
        | (guesses.children ^ guesses.repeated(true.children))
        | (guesses.neighbours ^ guesses.repeated(true.neighbours))
    )
    return guesses.total(differing) // 2  # Each pair shows from both of its ends.


def _one_set_mistakes(truth: Truth, guesses: Stack, claimed: Sets, W: Sets) -> Array:
    """Count the wrong claims, where one W serves each x for every y."""
    adjusts = _adjusts(guesses, claimed)
    rows = np.flatnonzero(adjusts.any(axis=0))
    invalid = np.zeros_like(adjusts)
    invalid[:, rows] = truth.invalid(guesses.node[rows], W.take(rows, axis=1))
    return guesses.total(_wrong_without_a_set(truth, guesses, claimed) | adjusts & invalid)


def _adjusts(guesses: Stack, claimed: Sets) -> Sets:
    """Return the outcomes for which a guess names a set, of those with a `claimed` effect."""
    return claimed & ~guesses.not_amenable & ~guesses.itself


def _wrong_without_a_set(truth: Truth, guesses: Stack, claimed: Sets) -> Sets:
    """Return the outcomes for which a guess wrongly says "no effect" or "not identified"."""
    overlooked = guesses.repeated(truth.effect) & ~claimed
    given_up = guesses.not_amenable & ~guesses.repeated(truth.not_amenable)
    return overlooked | given_up
