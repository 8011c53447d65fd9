"""The possible effects, if undirected edges leave more than one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ..._adjustment.possibilities import PossibleEffect, possible_effects
from ..._adjustment.sets import (
    is_adjustment_set,
)
from ..question import Question
from . import sources
from .adjustment import Adjustment
from .base import Section
from .overview import Overview
from .wording import Wording, name

# A missing case could hold the true effect, so a report has room for more cases than sets.
_USUAL_CASES = 10


@dataclass(frozen=True)
class PossibleEffects(Section):
    title = "Possible effects"

    adjustment: Adjustment
    possible_effects: list[dict[str, Any]]
    more_possible_effects: bool

    @classmethod
    def find(
        cls, q: Question, overview: Overview, adjustment: Adjustment, most: int
    ) -> PossibleEffects:
        if not overview.leaves_cases:
            return cls(adjustment, [], more_possible_effects=False)
        cases = possible_effects(q.g, q.x, q.y)
        shown = [_case_as_data(q, case) for case in islice(cases, max(most, _USUAL_CASES))]
        return cls(adjustment, shown, more_possible_effects=next(cases, None) is not None)

    def lines(self, say: Wording) -> Iterator[str]:
        if not self.possible_effects:
            return
        more = say.more(self.more_possible_effects)
        yield f"The effect depends on directions that the graph leaves open. The cases are{more}:"
        for case in self.possible_effects:
            arcs = " and ".join(f"{name(a)} --> {name(b)}" for a, b in case["assumed"])
            yield f"  If {arcs}: {self._advice(case, say)}"
        yield "Estimate the effect in each case. The cases are not equally likely."
        yield "If you know the direction of one of these edges, draw it in the graph."

    def sources(self) -> Iterator[str]:
        yield sources.POSSIBLE_EFFECTS

    def _advice(self, case: Mapping[str, Any], say: Wording) -> str:
        if not case["has_effect"]:
            advice = "the effect is zero."
        elif case["adjustment_set"] is None:
            return "no adjustment set is valid."
        elif case["adjustment_set"]:
            advice = f"adjust for {say.node_set(case['adjustment_set'])}."
        else:
            advice = "no adjustment is needed."
        if self.adjustment.adjusted:
            verdict = "valid" if case["adjusted_is_valid"] else "not valid"
            advice += f" Your set {say.node_set(self.adjustment.own_nodes)} is {verdict}."
        return advice


def _case_as_data(q: Question, case: PossibleEffect) -> dict[str, Any]:
    w = case.adjustment_set
    is_own_set_valid = None
    if q.adjusted is not None:
        is_own_set_valid = is_adjustment_set(case.graph, q.x, q.y, q.adjusted)
    return {
        "assumed": [list(arc) for arc in case.assumed],
        "has_effect": case.has_effect,
        "adjustment_set": None if w is None else q.ordered(w),
        "adjusted_is_valid": is_own_set_valid,
    }
