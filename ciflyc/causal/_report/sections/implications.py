"""The independencies by which data could test the graph."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ..._model.blocks import extent
from ..._separation.implications import missing_edges, separating
from ..question import Question
from . import sources
from .base import Section
from .overview import Overview
from .wording import Wording

# There can be very many implications, so the shortest are picked from the first ones.
_IMPLICATIONS_TRIED = 2000
# A pair of nodes can take a step for each node and edge, so a larger graph gets fewer pairs.
_STEPS = 5_000_000
_FEWEST_PAIRS = 4000
# The first pairs may all hold one node that nothing separates, so the last ones are tried too.
_LAST_PAIRS = 100


@dataclass(frozen=True)
class Implications(Section):
    title = "Testable implications"

    overview: Overview
    implications: list[dict[str, list[Any]]]
    more_implications: bool | None

    @classmethod
    def find(cls, q: Question, overview: Overview, most: int) -> Implications:
        most_pairs = max(_STEPS // extent(q.g), _FEWEST_PAIRS)
        pairs = list(islice(missing_edges(q.m), most_pairs + _LAST_PAIRS + 1))
        has_stopped = len(pairs) > most_pairs + _LAST_PAIRS
        if has_stopped:
            pairs[most_pairs:] = islice(missing_edges(q.m, backwards=True), _LAST_PAIRS)
        tried = islice(separating(q.m, iter(pairs), "one"), _IMPLICATIONS_TRIED)
        asked = {*q.x, *q.y}
        # Short statements are the easiest to test, and those about the effect matter most.
        ranked = sorted(tried, key=lambda one: (len(one.given), asked.isdisjoint(one.a | one.b)))
        shown = [{"a": [*a], "b": [*b], "given": q.ordered(given)} for a, b, given in ranked[:most]]
        if len(ranked) <= most and has_stopped:
            return cls(overview, shown, more_implications=None)
        return cls(overview, shown, more_implications=len(ranked) > most)

    def lines(self, say: Wording) -> Iterator[str]:
        if self.implications:
            more = say.more(self.more_implications)
            yield f"To test the graph, check these statements in your data{more}:"
        elif self.more_implications is None:
            yield "The search for independencies stopped before it found one. There may be some."
        elif self.overview.markov_classes > 1:
            yield "No independence was found that holds in all classes."
        else:
            yield "The graph implies no independence between two observed variables."
        for each in self.implications:
            pair = f"{say.names(each['a'])} is independent of {say.names(each['b'])}"
            yield f"  {pair}{say.given(each['given'])}"

    def sources(self) -> Iterator[str]:
        is_mixed = self.overview.graph_class in ("ADMG", "MAG", "PAG")
        yield sources.M_SEPARATION if is_mixed else sources.SEPARATION
