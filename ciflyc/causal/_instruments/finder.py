"""Tries single nodes as instruments, by the algorithm in appendix A of the CIfly paper.

For a candidate z, the algorithm takes A, the ancestors of y and z in the back-door graph. Within A
it finds W, the separator that lies nearest to y. Then z is an instrument if W separates z from y
and leaves z d-connected to x.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ciflyc_primitives import (
    ancestors,
    children,
    dconnected_admg,
    descendants,
    latent_bidirected_admg,
    parents,
)

from .._model import Indices, Model
from .._model.blocks import blocks, lanes_per_block
from .._separation.separators import Sets, nearest_within, search

# Up to this many candidates, single searches end before batches would be set up, and need no numpy.
_FEW = 24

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

    def instruments(self, first: int | None) -> Iterator[tuple[Any, set[Any]]]:
        """Yield the labels of each z and its W. The `first` block of a batch has so many lanes."""
        m = self._model
        candidates = self._candidates()
        if not candidates:
            return
        # Most candidates add nothing to A that the search from y would enter. So they share the
        # separator that lies within the ancestors of y alone.
        side_of_y, W, valid = self._separate(self._above_y)
        entrances = children.reach(m.indexed, X=side_of_y - W) | _siblings(m.indexed, X=side_of_y)
        special = descendants.reach(m.indexed, X=entrances - self._above_y)
        shared = m.decode(W)
        own = self._own_separators([z for z in candidates if z in special], first)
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

    def _separate(self, A: Sets) -> tuple[Sets, Sets, Sets]:
        """Return y's side of A, the separator W, and the other nodes that are connected to x."""
        g = self._model.indexed
        side_of_y, W = nearest_within(g, A, self._Y, A - self._unusable, self._X, self._causal)
        return side_of_y, W, search(dconnected_admg, A)(g, X=self._X, Z=W) - side_of_y

    def _examine(self, Z: Sets) -> tuple[Sets, Sets]:
        """Return Z if it is an instrument and otherwise nothing, and the separator W for it."""
        A = search(ancestors, Z)(self._model.indexed, X=Z) | self._above_y
        _, W, valid = self._separate(A)
        return Z & valid, W

    def _own_separators(
        self, candidates: list[int], first: int | None
    ) -> Iterator[set[Any] | None]:
        """Yield the labels of each candidate's W, or None if that candidate is no instrument."""
        m = self._model
        if len(candidates) <= _FEW:
            for z in candidates:
                valid, W = self._examine({z})
                yield m.decode(W) if valid else None
            return
        # Only batches need numpy.
        import numpy as np

        from ciflyc_runtime.internal.arrays import memberships, singletons

        from .._model.arrays import label_sets

        for block in blocks(np.array(candidates, np.intp), lanes_per_block(m.indexed), first):
            valid_ones, separators = self._examine(singletons(m.indexed, block))
            lanes, _ = memberships(valid_ones)
            labelled = label_sets(m.labels, separators, lanes)
            separator_in = dict(zip(lanes.tolist(), labelled, strict=True))
            yield from map(separator_in.get, range(len(block)))
