"""Whether the effect is identified, and by which method. A report opens with this."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from .adjustment import Adjustment
from .base import Section
from .other_methods import OtherMethods
from .overview import Overview
from .wording import Wording


@dataclass(frozen=True)
class Conclusion(Section):
    title = "Identification"

    overview: Overview
    adjustment: Adjustment
    identified: bool | None
    method: str | None

    @classmethod
    def find(cls, overview: Overview, adjustment: Adjustment, others: OtherMethods) -> Conclusion:
        if method := _method(overview, adjustment, others):
            return cls(overview, adjustment, identified=True, method=method)
        # The members of a partially directed graph that is not amenable disagree on the effect.
        is_ruled_out = others.hedge or (overview.leaves_cases and not overview.selected)
        return cls(overview, adjustment, identified=False if is_ruled_out else None, method=None)

    def lines(self, say: Wording) -> Iterator[str]:
        yield self._verdict(say)
        yield from self.overview.lines(say)

    def _verdict(self, say: Wording) -> str:
        asked = self.overview
        pair = f"{say.names(asked.exposure)} on {say.names(asked.outcome)}"
        effect = f"The effect of {pair}"
        if asked.effect == "direct":
            effect = f"The direct effect of {pair} in a linear model"
        if not asked.has_effect:
            return f"{effect} is zero."
        if self.identified:
            return f"{effect} is identified by {self.method}."
        if self.identified is False:
            return f"{effect} is not identified."
        if self.adjustment.why_no_adjustment:
            return f"{effect} is not identified by adjustment."
        return f"{effect} may be identified, but no method here can tell."


def _method(overview: Overview, adjustment: Adjustment, others: OtherMethods) -> str | None:
    if adjustment.minimal_sets:
        return "adjustment"
    if overview.effect == "direct" and not overview.has_effect:
        return "the graph alone"
    if others.frontdoor_set is not None:
        return "the front door"
    return "a formula" if others.formula or others.formula_is_too_long else None
