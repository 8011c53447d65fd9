"""The shortest open paths that bias the estimate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ciflyc_runtime import Walk

from ..._adjustment.biasing import biasing_paths
from ..question import Question
from .adjustment import Adjustment
from .base import Section, walk_as_data
from .overview import Overview
from .wording import Wording, name


@dataclass(frozen=True)
class OpenPaths(Section):
    title = "Open paths"

    adjustment: Adjustment
    biasing_paths: list[dict[str, list[Any]]] | None
    more_biasing_paths: bool | None

    @classmethod
    def find(cls, q: Question, overview: Overview, adjustment: Adjustment, most: int) -> OpenPaths:
        if not overview.amenable:  # A path may then be causal in one member, and bias in another.
            return cls(adjustment, None, more_biasing_paths=False)
        paths = biasing_paths(q.g, q.x, q.y, adjustment.own_nodes, most=most, effect=q.effect)
        shown = [walk_as_data(walk) for walk in paths.walks]
        return cls(adjustment, shown, more_biasing_paths=None if paths.gave_up else paths.has_more)

    def lines(self, say: Wording) -> Iterator[str]:
        if self.adjustment.is_beside_the_point:
            return
        if not self.biasing_paths:
            if self.more_biasing_paths is None:
                yield "The search for open paths stopped before it found one."
            return
        when = "with your set" if self.adjustment.own_nodes else "without adjustment"
        more = say.more(self.more_biasing_paths)
        yield f"Open paths that bias the estimate {when}{more}:"
        for path in self.biasing_paths:
            yield f"  {Walk(tuple(map(name, path['nodes'])), tuple(path['edges']))}"
