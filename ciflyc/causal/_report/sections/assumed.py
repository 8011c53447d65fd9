"""What the first adjustment set assumes. If the user's own set is valid, it is the first."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..._assumptions import Summary, assumptions, summarise
from ..._model import DAG_OR_ADMG
from ..question import Question
from .adjustment import Adjustment
from .base import Section
from .overview import Overview
from .wording import Wording, name


@dataclass(frozen=True)
class Assumed(Section):
    title = "Assumptions"

    assumptions: dict[str, Any] | None

    @classmethod
    def find(cls, q: Question, overview: Overview, adjustment: Adjustment) -> Assumed:
        is_covered = q.m.kind in DAG_OR_ADMG and q.effect == "total" and not overview.selected
        if not is_covered or not adjustment.minimal_sets:
            return cls(None)
        return cls(summarise(assumptions(q.g, q.x, q.y, adjustment.minimal_sets[0])).data())

    def lines(self, say: Wording) -> Iterator[str]:
        if self.assumptions:
            summary = Summary.from_data(self.assumptions)
            yield from summary.lines(say.most_names_in_assumptions, name)
