"""What the complete or the selected rows can give."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ciflyc_runtime import GraphError, Walk

from ..._missing.query import CompleteCases, complete_cases
from ..._model import DAG_OR_ADMG
from ..question import Question
from . import sources
from .adjustment import Adjustment
from .base import Section, walk_as_data
from .wording import Wording


@dataclass(frozen=True)
class Incomplete(Section):
    title = "Missing or selected data"

    complete_cases: dict[str, Any] | None

    @classmethod
    def find(cls, q: Question, adjustment: Adjustment) -> Incomplete:
        if q.missing is None and not _selection_leaves_a_question(q, adjustment):
            return cls(None)
        if q.effect == "direct":
            raise GraphError("missing values are covered only for the total effect")
        found = complete_cases(q.g, q.x, q.y, q.missing)
        sentences = list(found._sentences)
        adjusted = None
        if q.adjusted is not None:
            own = complete_cases(q.g, q.x, q.y, q.missing, q.adjusted)
            sentences += [each for each in own._sentences if each not in found._sentences]
            walks = {target: _as_data(walk) for target, walk in own.walks.items()}
            adjusted = {"sets": _sets(q, own), "walks": walks}
        pairs = (q.missing or {}).items()
        return cls(
            {
                "missing": [{"variable": v, "indicator": indicator} for v, indicator in pairs],
                "mechanism": found.mechanism,
                "mechanism_walk": _as_data(found.mechanism_walk),
                "sets": _sets(q, found),
                "gave_up": found.gave_up,
                "adjusted": adjusted,
                "sentences": sentences,
            }
        )

    def lines(self, say: Wording) -> Iterator[str]:
        if found := self.complete_cases:
            if partly := [pair["variable"] for pair in found["missing"]]:
                yield f"Partly observed: {say.names(partly)}. Only this part allows for that."
            yield from found["sentences"]

    def sources(self) -> Iterator[str]:
        found = self.complete_cases
        yield sources.MISSING_DATA if found and found["missing"] else sources.SELECTION


def _selection_leaves_a_question(q: Question, adjustment: Adjustment) -> bool:
    S = q.m.selection()
    is_covered = q.m.kind in DAG_OR_ADMG and len(q.X | q.Y) == 2 and not S & (q.X | q.Y)
    return bool(S) and is_covered and not adjustment.minimal_sets and adjustment.overview.has_effect


def _sets(q: Question, found: CompleteCases) -> dict[str, list[Any] | None]:
    return {target: None if W is None else q.ordered(W) for target, W in found.sets.items()}


def _as_data(walk: Walk | None) -> dict[str, list[Any]] | None:
    return None if walk is None else walk_as_data(walk)
