"""The separations that make an analysis of complete cases valid.

A partly observed variable has an *indicator*, which says whether its value was recorded. The rows
that have some variables are those that pass their *filters*: their indicators, and the selected
nodes. So the filters of an analysis depend on its covariates.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Literal, TypeAlias

from ciflyc_primitives import backdoor_connected_admg, dconnected_admg, descendants
from ciflyc_runtime import Graph, Walk

from .._adjustment.backdoor import BackDoor
from .._model import Indices, Model

Target: TypeAlias = Literal["average", "conditional", "standardised", "odds_ratio"]
Mechanism: TypeAlias = Literal["MCAR", "MAR", "MNAR"]
TARGETS: tuple[Target, ...] = ("average", "conditional", "standardised", "odds_ratio")

_NOTHING: Indices = frozenset()


@dataclass(frozen=True)
class Separation:
    """The claim that the `table` finds no open walk from `start` to `end`."""

    graph: Graph
    start: Indices
    end: Indices
    given: Indices = _NOTHING
    table: ModuleType = dconnected_admg

    def holds(self) -> bool:
        if not self.start or not self.end:
            return True
        return not self.table.reaches(self.graph, self.end, X=self.start, Z=self.given)

    def open_walk(self) -> Walk | None:
        found: Walk | None = self.table.walk(self.graph, self.end, X=self.start, Z=self.given)
        return found


@dataclass(frozen=True)
class Analysis:
    """The covariates W, the filters of the complete cases, and those of the rows that have W."""

    W: Indices
    complete: Indices
    recorded: Indices


@dataclass(frozen=True)
class Study:
    """The effect of X on Y, with the indicator of each partly observed variable."""

    m: Model
    X: Indices
    Y: Indices
    indicator_of: Mapping[int, int]

    @cached_property
    def indicators(self) -> Indices:
        return frozenset(self.indicator_of.values())

    @cached_property
    def observed(self) -> Indices:
        """The variables that are observed, fully or in part."""
        return self.m.everything - self.m.latent - self.indicators - self.m.selection()

    @cached_property
    def affected(self) -> Indices:
        return descendants.reach(self.m.indexed, X=self.X)

    @cached_property
    def back_door(self) -> BackDoor:
        return BackDoor(self.m, self.X, self.Y)

    def filters(self, nodes: Indices) -> Indices:
        partly = self.indicator_of.keys() & nodes
        return self.m.selection() | {self.indicator_of[v] for v in partly}

    def analysis(self, W: Indices) -> Analysis:
        return Analysis(W, self.filters(self.X | self.Y | W), self.filters(W))

    def barred(self, target: Target) -> Indices:
        """Return the nodes that no valid set holds."""
        return self.m.latent | (self.back_door.F if target == "average" else self.affected)

    def failure(self, target: Target, analysis: Analysis) -> Separation | None:
        """Return a separation that the target needs and lacks. No covariate may be `barred`."""
        g = self.m.indexed
        X = self.X
        Y = self.Y
        W = analysis.W
        S = analysis.complete
        if target == "average":
            cut = self.back_door.graph
            return _first_to_fail(Separation(cut, Y, S), Separation(cut, X, Y, W | S))
        unconfounded = Separation(g, X, Y, W, backdoor_connected_admg)
        outcome_is_apart = Separation(g, Y, S, X | W)
        if target == "conditional":
            return _first_to_fail(unconfounded, outcome_is_apart)
        if target == "standardised":
            representative = Separation(self.back_door.graph, Y, analysis.recorded)
            return _first_to_fail(representative, unconfounded, outcome_is_apart)
        if outcome_is_apart.holds():
            return _first_to_fail(unconfounded)
        # An odds ratio is symmetric in x and y, so the filters may depend on either one.
        return _first_to_fail(unconfounded, Separation(g, X, S, Y | W))

    def mechanism(self) -> tuple[Mechanism, Walk | None]:
        """Return the mechanism and, for MNAR, an open walk from a variable to an indicator."""
        g = self.m.indexed
        if Separation(g, self.observed, self.indicators).holds():
            return "MCAR", None
        partly = self.observed & self.indicator_of.keys()
        walk = Separation(g, partly, self.indicators, self.observed - partly).open_walk()
        return "MNAR" if walk else "MAR", walk


def _first_to_fail(*separations: Separation) -> Separation | None:
    return next((each for each in separations if not each.holds()), None)
