"""The caveat for a window of a time series."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..._time.nodes import TimeNode, moment
from ..question import Question
from .base import Section
from .wording import Wording


@dataclass(frozen=True)
class Window(Section):
    title = "Time window"

    window_lags: int | None

    @classmethod
    def find(cls, q: Question) -> Window:
        times = [node.time for node in q.g.nodes if isinstance(node, TimeNode)]
        return cls(-min(times) if times else None)

    def lines(self, say: Wording) -> Iterator[str]:
        if self.window_lags is not None:
            yield (
                f"The graph is a window of a time series, from {moment(-self.window_lags)} on. "
                "What was found is valid. Each negative answer, and the most precise set, concerns "
                "this window only. A wider one may give more."
            )
