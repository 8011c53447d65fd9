"""Finds a minimal set of covariates for one target.

A partly observed covariate brings a filter with it, and so can spoil a set. The search therefore
tries subsets T of these covariates, the smallest first. For a given T, the fully observed ancestors
are the best that can be added. A few tests beforehand settle most of T, so that few subsets remain.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from ciflyc_primitives import ancestors

from .._model import Indices
from .._separation.pruning import pruned
from .criteria import Analysis, Study, Target

MOST_SUBSETS = 4096


class TooManySubsets(Exception):
    """The search reached its limit, so a set may still exist."""


@dataclass(frozen=True)
class Search:
    study: Study
    target: Target

    def minimal_set(self) -> Indices | None:
        for count, T in enumerate(self._subsets()):
            if count == MOST_SUBSETS:
                raise TooManySubsets
            W = T | (self._ancestors(T) & self._fully_observed)
            if self._passes(W):
                return pruned(W, sorted(W - T), self._passes)
        return None

    def _subsets(self) -> Iterator[Indices]:
        """Yield the subsets of the partly observed candidates that could pass, smallest first."""
        yield frozenset()
        usable = self._relevant()
        if not usable or not self._could_pass(frozenset(), usable):
            return
        while useless := {v for v in usable if not self._could_pass({v}, usable)}:
            usable -= useless
        needed = {v for v in usable if not self._could_pass(frozenset(), usable - {v})}
        if not self._could_pass(needed, usable):
            return
        optional = sorted(usable - needed)
        for size in range(0 if needed else 1, len(optional) + 1):
            for chosen in combinations(optional, size):
                yield needed.union(chosen)

    def _relevant(self) -> Indices:
        """Return the partly observed candidates that a minimal set could hold.

        Such a node or its indicator is an ancestor of x, of y, or of a filter of the other nodes.
        """
        indicator_of = self.study.indicator_of
        partly = self._candidates & indicator_of.keys()
        found: Indices = frozenset()
        while True:
            A = self._ancestors(found)
            more = {v for v in partly if v in A or indicator_of[v] in A}
            if more == found:
                return found
            found = more

    def _could_pass(self, T: Indices, usable: Indices) -> bool:
        """Return False only if no set passes whose partly observed nodes are T and some `usable`.

        The test lets those further nodes join the set without their filters. It does count each
        indicator that causes a filter, since that can only close walks.
        """
        study = self.study
        A = self._ancestors(T)
        W = A & (self._fully_observed | usable)
        complete = study.m.selection() | (A & study.indicators)
        return not study.failure(self.target, Analysis(W, complete, study.filters(T)))

    def _passes(self, W: Indices) -> bool:
        return not self.study.failure(self.target, self.study.analysis(W))

    def _ancestors(self, T: Indices) -> Indices:
        study = self.study
        used = study.X | study.Y | T
        return ancestors.reach(study.m.indexed, X=used | study.filters(used))

    @cached_property
    def _candidates(self) -> Indices:
        return self.study.observed - self.study.affected - self.study.Y

    @cached_property
    def _fully_observed(self) -> Indices:
        return self._candidates - self.study.indicator_of.keys()
