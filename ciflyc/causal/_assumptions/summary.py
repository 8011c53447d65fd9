"""The assumptions behind an adjustment set in a few groups: as plain data, and as sentences."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ciflyc_runtime.internal.wording import with_the_rest

from .pairs import Arrows, Confounders, Reversals

_NAMES_SHOWN = 8
_CAVEAT = "No other single change to an edge makes the set invalid, but two changes together may."


@dataclass(frozen=True)
class Question:
    """The treatments, the outcomes and the adjustment set, each in the graph's order."""

    x: list[Any]
    y: list[Any]
    w: list[Any]


@dataclass(frozen=True)
class ConfounderGroup:
    """No hidden common cause may join a node of one side to a node of the other."""

    exposure_side: list[Any]
    outcome_side: list[Any]


@dataclass(frozen=True)
class ArrowGroup:
    """No arrow may lead from one of the tails to one of the heads.

    Some of these pairs may be no change at all, since their arrow would make a cycle.
    """

    tails: list[Any]
    heads: list[Any]


@dataclass(frozen=True)
class Summary:
    """All the assumptions, in O(p + m) space."""

    exposure: list[Any]
    outcome: list[Any]
    adjustment_set: list[Any]
    confounders: ConfounderGroup
    confounder_count: int
    arrows: list[ArrowGroup]
    arrow_count: int
    reversals: list[list[Any]]  # each edge as its tail and its head

    @classmethod
    def of(
        cls, question: Question, confounders: Confounders, arrows: Arrows, reversals: Reversals
    ) -> Summary:
        return cls(
            exposure=list(question.x),
            outcome=list(question.y),
            adjustment_set=list(question.w),
            confounders=ConfounderGroup(*confounders.sides()),
            confounder_count=len(confounders),
            arrows=[ArrowGroup(tails, heads) for tails, heads in arrows.groups()],
            arrow_count=len(arrows),
            reversals=[list(edge) for edge in reversals],
        )

    def data(self) -> dict[str, Any]:
        """Return dicts and lists. `asdict` would take apart a node that is a dataclass."""
        groups = [dict(vars(group)) for group in self.arrows]
        return {**vars(self), "confounders": dict(vars(self.confounders)), "arrows": groups}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Summary:
        """Return the summary that has this `data`."""
        groups = {
            "confounders": ConfounderGroup(**data["confounders"]),
            "arrows": [ArrowGroup(**group) for group in data["arrows"]],
        }
        fields: dict[str, Any] = {**data, **groups}
        return cls(**fields)

    def lines(self, most: int = _NAMES_SHOWN, name: Callable[[Any], str] = str) -> Iterator[str]:
        """Yield a heading, at most eight indented claims, and a caveat. No line is wrapped.

        A list is cut after `most` items, and `name` spells a node.
        """
        say = _Wording(most, name)
        if self.adjustment_set:
            yield f"Adjusting for {{{say.all_of(self.adjustment_set)}}} assumes"
        else:
            yield "An estimate without adjustment assumes"
        yield from (f"  {claim}" for claim in self._claims(say))
        yield _CAVEAT

    def _claims(self, say: _Wording) -> Iterator[str]:
        both = f"{say.any_of(self.exposure)} and {say.any_of(self.outcome)}"
        yield f"no hidden common cause of {both} (no set could remove that bias)"
        if sides := self._further_confounders():
            both = f"{say.any_of(sides.exposure_side)} and {say.any_of(sides.outcome_side)}"
            yield f"no hidden common cause of {both}"
        for group in self.arrows:
            yield f"no arrow from {say.either(group.tails)} to {say.either(group.heads)}"
        if self.reversals:
            noun = "direction" if len(self.reversals) == 1 else "directions"
            yield f"the {noun} {say.edges(self.reversals)}"

    def _further_confounders(self) -> ConfounderGroup | None:
        """Leave out the pairs of an exposure and an outcome, if one group can hold the rest."""
        sides = self.confounders
        near_exposure = _without(sides.exposure_side, self.exposure)
        near_outcome = _without(sides.outcome_side, self.outcome)
        if near_exposure and near_outcome:
            return ConfounderGroup(self.exposure + near_exposure, self.outcome + near_outcome)
        if near_exposure:
            return ConfounderGroup(near_exposure, self.outcome)
        if near_outcome:
            return ConfounderGroup(self.exposure, near_outcome)
        return None


@dataclass(frozen=True)
class _Wording:
    """Lists in words, cut after `most` items."""

    most: int
    name: Callable[[Any], str]

    def all_of(self, nodes: Sequence[Any]) -> str:
        return self._cut(list(map(self.name, nodes)))

    def any_of(self, nodes: Sequence[Any]) -> str:
        return self.name(nodes[0]) if len(nodes) == 1 else f"any of {{{self.all_of(nodes)}}}"

    def either(self, nodes: Sequence[Any]) -> str:
        if not 1 < len(nodes) <= self.most:
            return self.any_of(nodes)
        *others, last = map(self.name, nodes)
        return f"{', '.join(others)} or {last}"

    def edges(self, pairs: Sequence[Sequence[Any]]) -> str:
        return self._cut([f"{self.name(u)} --> {self.name(v)}" for u, v in pairs])

    def _cut(self, items: Sequence[str]) -> str:
        return with_the_rest(items[: self.most], len(items))


def _without(nodes: Sequence[Any], unwanted: Sequence[Any]) -> list[Any]:
    # A stored report can hold dicts in place of nodes, so no set is used.
    return [node for node in nodes if node not in unwanted]
