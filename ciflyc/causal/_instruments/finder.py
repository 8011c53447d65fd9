"""Tries single nodes as instruments, by the algorithm in appendix A of the CIfly paper.

For a candidate z, the algorithm takes A, the ancestors of y and z in the back-door graph. Within A
it finds W, the separator that lies nearest to y. Then z is an instrument if W separates z from y
and leaves z d-connected to x.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from ciflyc_primitives import (
    ancestors,
    children,
    closure_admg,
    dconnected_admg,
    descendants,
    latent_bidirected_admg,
    parents,
)
from ciflyc_runtime import NodeSets
from ciflyc_runtime.internal.arrays import memberships, singletons

from .._model import Indices, Model
from .._model.blocks import lanes_per_block
from .._model.edges import label_sets

# Up to this many candidates, single searches end before batches would be set up.
_FEW = 24

# The nodes for one candidate, or for one candidate in each lane of a batch.
_Sets = TypeVar("_Sets", set[int], NodeSets)


@dataclass(frozen=True)
class _Searches(Generic[_Sets]):
    ancestors: Callable[..., _Sets]
    closure: Callable[..., _Sets]
    dconnected: Callable[..., _Sets]


_SINGLY = _Searches(ancestors.reach, closure_admg.reach, dconnected_admg.reach)
_IN_LANES = _Searches(ancestors.reach_many, closure_admg.reach_many, dconnected_admg.reach_many)

# With no latent nodes to pass, this table gives the siblings.
_siblings = latent_bidirected_admg.reach


class InstrumentFinder:
    """The instruments for the effect of x on y that use no `barred` node."""

    def __init__(self, m: Model, X: Indices, Y: Indices, barred: Indices) -> None:
        g = m.indexed
        self._model = m
        self._X = X
        self._Y = Y
        # The back-door graph has no directed path from x to y.
        self._above_y = ancestors.reach(g, X=Y, W=X)
        self._causal = self._above_y & descendants.reach(g, X=X)
        self._unusable = descendants.reach(g, X=self._causal) | X | Y | barred

    def instruments(self, width: int) -> Iterator[tuple[Any, set[Any]]]:
        """Yield the labels of each z and its W. Blocks of candidates grow from `width` lanes."""
        m = self._model
        candidates = self._candidates()
        if not candidates:
            return
        # Most candidates add nothing to A that the search from y would enter. So they share the
        # separator that lies within the ancestors of y alone.
        side_of_y, W, valid = self._separate(self._above_y, _SINGLY)
        entrances = children.reach(m.indexed, X=side_of_y - W) | _siblings(m.indexed, X=side_of_y)
        special = descendants.reach(m.indexed, X=entrances - self._above_y)
        shared = m.decode(W)
        own = self._own_separators([z for z in candidates if z in special], width)
        for z in candidates:
            if z in special:
                separator = next(own)
                if separator is not None:
                    yield m.label(z), separator
            elif z in valid:
                yield m.label(z), set(shared)

    def _candidates(self) -> list[int]:
        """Return the nodes that are worth trying, with the parents and siblings of x first."""
        g = self._model.indexed
        # An open path from x to z has its colliders among the ancestors of y and z, so z has a path
        # without colliders to x or y. In a sparse graph, few nodes do.
        related = dconnected_admg.reach(g, X=self._X | self._Y) - self._unusable
        near = related & (parents.reach(g, X=self._X) | _siblings(g, X=self._X))
        return sorted(near) + sorted(related - near)

    def _separate(self, A: _Sets, searches: _Searches[_Sets]) -> tuple[_Sets, _Sets, _Sets]:
        """Return y's side of A, the separator W, and the other nodes that are connected to x."""
        g = self._model.indexed
        usable = A - self._unusable
        side_of_y = searches.closure(g, X=self._Y, Z=usable, A=A, T=self._X, C=self._causal)
        W = side_of_y & usable
        return side_of_y, W, searches.dconnected(g, X=self._X, Z=W) - side_of_y

    def _examine(self, Z: _Sets, searches: _Searches[_Sets]) -> tuple[_Sets, _Sets]:
        """Return Z if it is an instrument and otherwise nothing, and the separator W for it."""
        A = searches.ancestors(self._model.indexed, X=Z) | self._above_y
        _, W, valid = self._separate(A, searches)
        return Z & valid, W

    def _own_separators(self, candidates: list[int], width: int) -> Iterator[set[Any] | None]:
        """Yield the labels of each candidate's W, or None if that candidate is no instrument."""
        m = self._model
        if len(candidates) <= _FEW:
            for z in candidates:
                valid, W = self._examine({z}, _SINGLY)
                yield m.decode(W) if valid else None
            return
        while candidates:
            block = np.array(candidates[:width], np.intp)
            del candidates[:width]
            width = min(8 * width, lanes_per_block(m.indexed))
            valid_ones, separators = self._examine(singletons(m.indexed, block), _IN_LANES)
            lanes, _ = memberships(valid_ones)
            labelled = label_sets(m.labels, separators, lanes)
            separator_in = dict(zip(lanes.tolist(), labelled, strict=True))
            yield from map(separator_in.get, range(len(block)))
