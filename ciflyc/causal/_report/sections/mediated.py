"""The natural direct and indirect effects, if the user names mediators."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ciflyc_runtime import GraphError

from ..._mediation.query import mediation
from ..question import Question
from . import sources
from .base import Evidence, Section, walk_as_data
from .markup import displayed, prose
from .wording import Wording


@dataclass(frozen=True)
class Mediated(Section):
    title = "Mediation"

    mediation: dict[str, Any] | None

    @classmethod
    def find(cls, q: Question) -> Mediated:
        if q.mediators is None:
            return cls(None)
        for node in q.adjusted or ():
            if node in q.mediators:
                raise GraphError(f"{node} cannot be both a mediator and in your adjustment set")
        found = mediation(q.g, q.x, q.y, q.mediators, q.adjusted)
        W = found.adjustment_set
        controlled = found._controlled
        return cls(
            {
                "mediators": q.mediators,
                "identified": bool(found),
                "verdict": found.verdict,
                "direct_is_zero": found.direct_is_zero,
                "adjustment_set": None if W is None else q.ordered(W),
                "formula": str(found.formula) if found.formula else None,
                "formula_latex": found.formula.latex() if found.formula else None,
                "controlled_formula": str(controlled) if controlled else None,
                "controlled_formula_latex": controlled.latex() if controlled else None,
                "witnesses": q.ordered(found.witnesses),
                "walk": walk_as_data(found.walk) if found.walk else None,
                "reason": found.reason,
                "notes": list(found._notes),
            }
        )

    def lines(self, say: Wording) -> Iterator[str]:
        if found := self.mediation:
            yield found["reason"]
            yield from found["notes"]
            if formula := found["formula"] or found["controlled_formula"]:
                yield from say.formula(formula)

    def markdown(self, say: Wording) -> Iterator[str]:
        if found := self.mediation:
            yield from prose([found["reason"], *found["notes"]])
            if latex := found["formula_latex"] or found["controlled_formula_latex"]:
                yield displayed(latex)

    def sources(self) -> Iterator[str]:
        yield sources.NATURAL_EFFECTS
        if self.mediation and self.mediation["verdict"] == "adjustment":
            yield sources.MEDIATION_SETS

    def evidence(self, say: Wording) -> Evidence | None:
        found = self.mediation
        if not found:
            return None
        if walk := found["walk"]:
            return Evidence(walk["nodes"], "In orange: the nodes that link the two routes.")
        if nodes := found["witnesses"]:
            return Evidence(nodes, f"In orange: {say.node_set(nodes)}, where both routes begin.")
        if nodes := found["adjustment_set"]:
            return Evidence(nodes, f"In orange: the mediation set {say.node_set(nodes)}.")
        return None
