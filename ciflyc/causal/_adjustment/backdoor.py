"""What an adjustment set has to do: separate X and Y in the back-door graph, and avoid some nodes.

For the total effect, that graph lacks the edges from X into the causal nodes. For the direct effect
it lacks just x --> y, and only the descendants of y are forbidden (the single door; Pearl, 2009).

Selected nodes S are always conditioned on. A set must then separate together with S, and the
back-door graph must separate Y from S given nothing (Correa, Tian and Bareinboim, 2018).
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

from ciflyc_primitives import dconnected_admg, descendants, parents
from ciflyc_runtime import Graph, GraphError, Walk
from ciflyc_runtime.internal.structures import structure_of
from ciflyc_runtime.internal.wording import brief

from .._model import DAG_OR_ADMG, Indices, Model, Needs
from .._model.arcs import arcs_of, where
from .._model.arguments import Choice
from .._model.edges import unlabelled
from .._model.types import TotalOrDirect
from .._separation.relatives import causal, forbidden
from .._separation.separators import Separators, separators

TOTAL_EFFECT = Needs(honours=("selected",))
_DIRECT_EFFECT = Needs(DAG_OR_ADMG, honours=("selected",))

# What a node is to the edges that the back-door graph lacks. Any other node has 0.
_TREATMENT = 1
_CAUSAL = 2


def needs_for(effect: TotalOrDirect) -> Needs:
    if effect not in ("total", "direct"):
        raise ValueError(f"effect is 'total' or 'direct', not {brief(effect)}")
    return TOTAL_EFFECT if effect == "total" else _DIRECT_EFFECT


class BackDoor:
    """One effect of X on Y, with the selected nodes `S` and the forbidden nodes `F`.

    The back-door graph lacks the edges from X into `C`.
    """

    def __init__(self, m: Model, X: Indices, Y: Indices, effect: TotalOrDirect = "total") -> None:
        self.m = m
        self.X = X
        self.Y = Y
        self.S = m.selection()
        if effect == "total":
            self.C = causal(m, X, Y)
            self.F = forbidden(m, X, self.C)
            return
        if len(X) > 1 or len(Y) > 1:
            raise GraphError("a direct effect needs x and y to be one node each")
        if self.S:
            nodes = m.listing(self.S)
            raise GraphError(f"direct effects do not cover selection, and {nodes} is selected")
        self.C = Y
        has_edge = parents.reaches(m.indexed, X, X=Y)
        self.F = (descendants.reach(m.indexed, X=Y) | X) if has_edge else X

    @cached_property
    def graph(self) -> Graph:
        """The back-door graph of a member. A finder builds it only to check a set or selection."""
        structure = structure_of(self.m.member)
        part = bytearray(structure.size)
        for v in self.X:
            part[v] = _TREATMENT
        for v in self.C:
            part[v] = _CAUSAL
        arcs = arcs_of(structure, "-->")
        kept = where(arcs, lambda tail, head: (tail != _TREATMENT) | (head != _CAUSAL), key=part)
        return unlabelled(structure.size, {"-->": kept, "<->": arcs_of(structure, "<->")})

    def is_hopeless(self) -> bool:
        """Return whether the graph or its selection rules out every set."""
        return not self.m.is_amenable(self.X, self.Y) or bool(self.S and self.selection_bias())

    def selection_bias(self) -> Walk | None:
        """Return an open walk from Y to a selected node, or else a selected node of X by itself."""
        walk = dconnected_admg.walk(self.graph, self.S, X=self.Y)
        return walk or (Walk((min(self.S & self.X),), ()) if self.S & self.X else None)

    def is_valid(self, W: Indices) -> bool:
        if (W - self.S) & self.m.latent or W & self.F or self.is_hopeless():
            return False
        return not dconnected_admg.reaches(self.graph, self.Y, X=self.X, Z=W | self.S)

    def separators(self, pick: Choice) -> Separators | None:
        """Return the valid sets, each together with S, or None if there can be none."""
        if pick.include & self.F or self.is_hopeless():
            return None
        with_selected = Choice(pick.include | self.S, pick.allowed, pick.latent)
        return separators(self.m, self.X, self.Y, with_selected, self.C, avoid=self.F)

    def has_set(self, pick: Choice) -> bool:
        sets = self.separators(pick)
        return sets is not None and sets.exist()

    def shown(self, Z: Indices, pick: Choice) -> set[Any]:
        """Return the labels of a separator, less the selected nodes that nobody asked for."""
        return self.m.decode(Z - (self.S - pick.include))
