"""What the front door, the ID algorithm and instruments find if no adjustment set is valid."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, islice
from textwrap import wrap
from typing import Any

from ciflyc_runtime import Graph

from ..._conversions.between_classes import consistent_extension
from ..._identification.derivation import TooLong
from ..._identification.frontdoor import frontdoor_set
from ..._identification.queries import identification
from ..._instruments.criterion import instruments
from ..._model import model
from ..question import Question
from . import sources
from .adjustment import Adjustment
from .base import USUAL_LENGTH, Evidence, Section
from .markup import displayed, prose
from .overview import Overview
from .wording import WIDTH, Wording

_USUAL_INSTRUMENTS = 3
# A formula with n nodes can have n² symbols. It may have so many nodes for each item of a list.
_NODES_FOR_AN_ITEM = 30
_NOT_COVERED = "The front door, the ID algorithm and instruments do not cover"


@dataclass(frozen=True)
class OtherMethods(Section):
    """`not_applicable` begins with the sentences of `adjustment`, since a report has one list."""

    title = "Other methods"

    adjustment: Adjustment
    not_applicable: list[str]
    frontdoor_set: list[Any] | None = None
    formula: str | None = None
    formula_latex: str | None = None
    formula_is_too_long: bool = False
    hedge: dict[str, Any] | None = None
    instruments: list[dict[str, list[Any]]] | None = None
    more_instruments: bool = False

    @classmethod
    def find(
        cls, q: Question, overview: Overview, adjustment: Adjustment, most: int
    ) -> OtherMethods:
        nothing = cls(adjustment, adjustment.not_applicable)
        if adjustment.minimal_sets:
            return nothing
        if q.effect == "direct":
            if not overview.has_effect:
                return nothing
            if q.m.causal_nodes(q.X, q.Y) == q.Y:
                # Without a mediator it is the total effect, which an instrument gives.
                return nothing._with_instruments(q, most)
            return nothing._noting(f"{_NOT_COVERED} a direct effect beside an indirect one.")
        if overview.selected:
            return nothing._noting(
                "Some effects can be found if you also know how the covariates are distributed in "
                "the whole population. That was not tried.",
                f"{_NOT_COVERED} selection.",
            )
        if overview.graph_class in ("MAG", "PAG"):
            if overview.has_causal_path:
                return nothing._noting(f"{_NOT_COVERED} {overview.graph_class}s.")
            # Then P(y | do(x)) is P(y). This graph has that formula, with y left whole.
            unrelated = Graph({"<->": list(combinations(q.y, 2))}, q.g.nodes)
            return nothing._with_formula(q, unrelated, most)
        if overview.graph_class in ("CPDAG", "MPDAG"):
            noted = nothing._noting("The front door and instruments need a DAG or an ADMG.")
            if not overview.amenable:
                return noted
            # In an amenable graph, all members have the same distributions and the same effect.
            member = consistent_extension(q.g)
            assert member is not None  # A graph without a member was refused.
            return noted._with_formula(q, member, most)
        found = nothing._with_formula(q, q.g, most)._with_instruments(q, most)
        if not overview.has_causal_path:
            return found
        return replace(found, frontdoor_set=_front_door(q, _NODES_FOR_AN_ITEM * most))

    def _noting(self, *sentences: str) -> OtherMethods:
        return replace(self, not_applicable=[*self.not_applicable, *sentences])

    def _with_formula(self, q: Question, g: Graph, most: int) -> OtherMethods:
        m = model(g, "report")
        try:
            result = identification(m, q.X, q.Y, frozenset(), _NODES_FOR_AN_ITEM * most)
        except TooLong:
            return replace(self, formula_is_too_long=True)
        if result.formula is not None:
            return replace(self, formula=str(result.formula), formula_latex=result.formula.latex())
        assert result.hedge is not None  # An answer has a formula or a hedge.
        hedge = {
            "inner": q.ordered(result.hedge.inner),
            "outer": q.ordered(result.hedge.outer),
            "reason": str(result.hedge),
        }
        return replace(self, hedge=hedge)

    def _with_instruments(self, q: Question, most: int) -> OtherMethods:
        if len(q.X) > 1 or len(q.Y) > 1:
            return self._noting("Instruments need one exposure and one outcome.")
        found = instruments(q.g, q.x, q.y)
        first = islice(found, _USUAL_INSTRUMENTS if most <= USUAL_LENGTH else most)
        shown = [{"z": [*z], "given": q.ordered(w)} for z, w in first]
        return replace(self, instruments=shown, more_instruments=next(found, None) is not None)

    def evidence(self, say: Wording) -> Evidence | None:
        if front := self.frontdoor_set:
            return Evidence(front, f"In orange: the front-door set {say.node_set(front)}.")
        if self.hedge:
            return Evidence(self.hedge["outer"], "In orange: the confounded nodes.")
        return None

    @property
    def _is_wanted(self) -> bool:
        return not self.adjustment.minimal_sets and not self.adjustment.is_beside_the_point

    def lines(self, say: Wording) -> Iterator[str]:
        if not self._is_wanted:
            return
        yield from self._before_formula(say)
        if self.formula:
            long_lines = self.formula.split("\n")
            formula = [part for line in long_lines for part in _between_terms(line)]
            yield from (f"  {line}" for line in formula[: say.most_formula_lines])
            if len(formula) > say.most_formula_lines:
                yield f"  ... (there is more{say.hint})"
        yield from self._after_formula(say)

    def markdown(self, say: Wording) -> Iterator[str]:
        if self._is_wanted and self.formula_latex:
            yield from prose(self._before_formula(say))
            yield displayed(self.formula_latex)
            yield from prose(self._after_formula(say))
        else:
            yield from prose(self.lines(say))

    def sources(self) -> Iterator[str]:
        if self.frontdoor_set:
            yield sources.FRONT_DOOR
        if self.formula or self.formula_is_too_long or self.hedge:
            yield sources.ID_ALGORITHM
        if self.instruments is not None:
            yield sources.INSTRUMENTS

    def _before_formula(self, say: Wording) -> Iterator[str]:
        if self.frontdoor_set:
            yield f"Front-door set: {say.node_set(self.frontdoor_set)}"
        if self.formula:
            yield "Formula:"

    def _after_formula(self, say: Wording) -> Iterator[str]:
        if self.formula_is_too_long:
            yield f"A formula exists, but it is too long to be worked out here{say.hint}."
        if self.hedge:
            yield f"No formula can give the effect: {self.hedge['reason']}."
        if self.instruments:
            more = say.more(self.more_instruments)
            yield f"Instruments, which identify the effect if the model is linear{more}:"
            for each in self.instruments:
                yield f"  {say.names(each['z'])}{say.given(each['given'])}"
        elif self.instruments is not None:
            yield "There is no instrument."
        yield from self.not_applicable


def _front_door(q: Question, most_nodes: int) -> list[Any] | None:
    """Return a front-door set, which is minimal unless it has more than `most_nodes`."""
    front = frontdoor_set(q.g, q.x, q.y)
    if front is None:
        return None
    # That is the largest set. Most nodes can go, so we try many at once, and halve a group that
    # cannot.
    groups = [q.ordered(front)]
    kept = 0
    while groups and kept <= most_nodes:
        group = groups.pop()
        if smaller := frontdoor_set(q.g, q.x, q.y, allowed=list(front.difference(group))):
            front = smaller
        elif half := len(group) // 2:
            groups += group[half:], group[:half]
        else:
            kept += 1
    return q.ordered(front)


def _between_terms(formula: str) -> list[str]:
    """Break a long line after a closing bracket, where that is possible."""
    glued = re.sub(r"(?<![)\]]) ", "\0", formula)
    fit = partial(wrap, width=WIDTH - 4, break_on_hyphens=False, break_long_words=False)
    # A term that is longer than a line is then broken at its blanks.
    return [part for line in fit(glued) for part in fit(line.replace("\0", " "))]
