"""The adjustment sets, or why there is none, and the verdict on the user's own set."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from ciflyc_primitives import possible_descendants
from ciflyc_runtime import Walk

from ..._adjustment.backdoor import BackDoor
from ..._adjustment.optimal import NoOptimalSet, optimal_adjustment_set
from ..._adjustment.sets import (
    adjustment_set,
    canonical_candidate,
    explain_adjustment_set,
    is_adjustment_set,
    minimal_adjustment_sets,
    minimum_adjustment_set,
    obstacle,
)
from ..._identification.printing import adjustment_formula
from ..._model import DAG_OR_ADMG
from ..._model.arguments import any_observed
from ..._model.classes.knowledge.cases import SeveralCases
from ..question import Question
from . import sources
from .base import Evidence, Section, walk_as_data
from .markup import displayed, escaped, prose
from .overview import Overview
from .wording import Wording, name

# There can be very many sets, so the smallest are picked from the first ones.
_SETS_TRIED = 20
_SEVERAL_CASES = "A full search needs graphs that all have the same independencies."
_DRAW_A_DIRECTION = (
    "Background knowledge may help. If you know the direction of an edge, draw it as -->."
)


@dataclass(frozen=True)
class Adjustment(Section):
    title = "Adjustment"

    overview: Overview
    adjusted: dict[str, Any] | None
    minimal_sets: list[list[Any]] = field(default_factory=list)
    more_minimal_sets: bool = False
    most_precise_set: list[Any] | None = None
    why_no_adjustment: str | None = None
    walk: dict[str, list[Any]] | None = None
    selection_bias: bool = False
    not_applicable: list[str] = field(default_factory=list)

    @classmethod
    def find(cls, q: Question, overview: Overview, most: int) -> Adjustment:
        """List minimal sets, with the user's nodes if a set can hold them."""
        adjusted = _judge_own_set(q, overview)
        if adjusted and adjusted["in_minimal_sets"]:
            include = adjusted["nodes"]
        elif _some_set(q, []) is not None:
            include = []
        else:
            return cls._without_a_set(q, overview, adjusted)
        notes = []
        if overview.markov_classes > 1:
            sets = [_pruned_set(q, include)]
            notes.append(f"No other set was sought. {_SEVERAL_CASES}")
        else:
            sets = _smallest_sets(q, include, max(most, _SETS_TRIED))
        best, gap = _most_precise(q, overview)
        if gap:
            notes.append(f"No most precise set is known {gap}.")
        return cls(
            overview,
            adjusted,
            minimal_sets=sets[:most],
            more_minimal_sets=len(sets) > most,
            most_precise_set=best,
            not_applicable=notes,
        )

    @classmethod
    def _without_a_set(
        cls, q: Question, overview: Overview, adjusted: dict[str, Any] | None
    ) -> Adjustment:
        """Show what spoils the canonical set, which is valid if any set is."""
        try:
            adjustment_set(q.g, q.x, q.y, effect=q.effect)
        except SeveralCases:
            note = f"No adjustment set was found, but one may exist. {_SEVERAL_CASES}"
            return cls(overview, adjusted, not_applicable=[note])
        why = obstacle(q.m, q.X, q.Y)
        selection_bias = overview.amenable and why is not None
        if why is None:
            W = canonical_candidate(q.m, q.X, q.Y, any_observed(q.m), q.effect)
            why = explain_adjustment_set(q.g, q.x, q.y, q.labels(W), effect=q.effect)
            why = replace(why, reason=why.reason + _forbidden_remedy(q, why.walk))
        return cls(
            overview,
            adjusted,
            why_no_adjustment=why.reason,
            walk=None if why.walk is None else walk_as_data(why.walk),
            selection_bias=selection_bias,
        )

    @property
    def own_nodes(self) -> list[Any]:
        """The nodes of the user's own set, if there is one."""
        return self.adjusted["nodes"] if self.adjusted else []

    @property
    def is_beside_the_point(self) -> bool:
        """Whether no set is valid, but none is wanted either, since the effect is zero."""
        return not self.overview.has_effect and not self.minimal_sets

    def evidence(self, say: Wording) -> Evidence | None:
        if self.is_beside_the_point:
            return None
        model = " in a linear model" if self.overview.effect == "direct" else ""
        if self.minimal_sets == [[]]:
            return Evidence(None, f"No adjustment is needed{model}.")
        if self.minimal_sets:
            first = self.minimal_sets[0]
            return Evidence(first, f"In orange: the adjustment set {say.node_set(first)}{model}.")
        if self.walk:
            walk = Walk(tuple(self.walk["nodes"]), tuple(self.walk["edges"]))
            return Evidence(walk, f"In orange: the walk that rules adjustment out{model}.")
        return None

    def markdown(self, say: Wording) -> Iterator[str]:
        yield from prose(self.lines(say))
        asked = self.overview
        if self.minimal_sets and asked.effect == "total" and not asked.selected:
            first = self.minimal_sets[0]
            nodes = escaped(say.node_set(first))
            yield f"With **w** for the values of {nodes}:" if first else "Without adjustment:"
            yield displayed(adjustment_formula(asked.exposure, asked.outcome, bool(first)))

    def sources(self) -> Iterator[str]:
        asked = self.overview
        yield sources.SINGLE_DOOR if asked.effect == "direct" else sources.ADJUSTMENT
        if asked.graph_class == "MPDAG":
            yield sources.ADJUSTMENT_IN_MPDAGS
        if asked.selected:
            yield sources.SELECTION
        if self.minimal_sets:
            yield sources.MINIMAL_SETS
        if self.most_precise_set is not None and asked.has_hidden_causes:
            yield sources.MOST_PRECISE_WITH_HIDDEN_CAUSES
        elif self.most_precise_set is not None:
            yield sources.MOST_PRECISE

    def lines(self, say: Wording) -> Iterator[str]:
        if self.adjusted and self.overview.amenable and not self.selection_bias:
            verdict = "valid" if self.adjusted["valid"] else "not valid"
            own_set = say.node_set(self.adjusted["nodes"])
            yield f"Your set {own_set} is {verdict}: {self.adjusted['reason']}."
        if self.is_beside_the_point:
            return
        if self.why_no_adjustment:
            yield f"No adjustment set is valid: {self.why_no_adjustment}."
        if not self.overview.amenable and self.overview.graph_class in ("MAG", "PAG"):
            yield from self._knowledge_that_helps()
        if self.minimal_sets:
            yield from self._minimal_sets(say)
        if self.most_precise_set is not None:
            # With hidden causes, the best set may depend on the model's coefficients.
            proviso = " (if one set is always best)" if self.overview.has_hidden_causes else ""
            best = say.node_set(self.most_precise_set)
            yield f"The most precise set in a linear model{proviso}: {best}"
        if self.minimal_sets:
            yield from self.not_applicable

    def _knowledge_that_helps(self) -> Iterator[str]:
        if self.walk and self.walk["edges"][0] == "-->":
            tail, head = map(name, self.walk["nodes"][:2])
            yield f"If you know a cause of {tail} that has no edge with {head}, draw its arrow."
        elif self.overview.graph_class == "PAG":
            yield _DRAW_A_DIRECTION
            return
        other = f"a graph that is not a {self.overview.graph_class}"
        yield f"If you know all hidden common causes, draw each as <-> in {other}."

    def _minimal_sets(self, say: Wording) -> Iterator[str]:
        if self.adjusted and self.adjusted["valid"]:
            return  # The only minimal set that holds a valid set is that set.
        if self.minimal_sets == [[]]:
            yield "No adjustment is needed." + (" Leave your set out." if self.adjusted else "")
            return
        which = "this minimal set" if len(self.minimal_sets) == 1 else "one of these minimal sets"
        if self.adjusted and self.own_nodes:
            keeps = self.adjusted["in_minimal_sets"]
            which += ", with your nodes kept" if keeps else " instead"
        yield f"Adjust for {which}{say.more(self.more_minimal_sets)}:"
        yield from (f"  {say.node_set(nodes)}" for nodes in self.minimal_sets)


def _forbidden_remedy(q: Question, walk: Walk | None) -> str:
    """Say why a node that would block this open walk is no help, if the walk has such a node.

    The walk is open given a set without forbidden nodes, so none of these is a collider on it.
    """
    case = q.m.cases[0]
    forbidden = BackDoor(case, q.X, q.Y, q.effect).F - (q.X | q.Y | q.m.latent)
    tempting = q.m.encode(list(walk.nodes), "walk") & forbidden if walk else set()
    if not tempting:
        return ""
    v = min(tempting)
    causes = q.Y if q.effect == "direct" else q.X
    path = possible_descendants.walk(case.adjustment_graph, {v}, X=causes)
    assert path  # Each forbidden node descends from these.
    cause = name(q.m.label(path.nodes[0]))
    affects = "affects" if q.m.kind in DAG_OR_ADMG else "may affect"
    return f"; {name(q.m.label(v))} would block it, but is forbidden, since {cause} {affects} it"


def _judge_own_set(q: Question, overview: Overview) -> dict[str, Any] | None:
    if q.adjusted is None:
        return None
    verdict = explain_adjustment_set(q.g, q.x, q.y, q.adjusted, effect=q.effect)
    is_observed = set(q.adjusted).isdisjoint(overview.latent)
    can_keep = verdict.valid or (is_observed and _some_set(q, q.adjusted) is not None)
    return {
        "nodes": q.adjusted,
        "valid": verdict.valid,
        "reason": verdict.reason,
        "in_minimal_sets": can_keep,
    }


def _smallest_sets(q: Question, include: list[Any], tried: int) -> list[list[Any]]:
    """Return a smallest minimal set, and then up to `tried` others by size."""
    smallest = minimum_adjustment_set(q.g, q.x, q.y, include, effect=q.effect)
    assert smallest is not None  # Some set holds these nodes.
    minimal = minimal_adjustment_sets(q.g, q.x, q.y, include, effect=q.effect)
    others = islice((w for w in minimal if w != smallest), tried)
    return [q.ordered(w) for w in (smallest, *sorted(others, key=len))]


def _most_precise(q: Question, overview: Overview) -> tuple[list[Any] | None, str | None]:
    """Return the most precise set, or else the words for the case in which none is known."""
    if overview.selected:
        return None, "with selection"
    if overview.graph_class in ("MAG", "PAG"):
        return None, f"in a {overview.graph_class}"
    if not overview.has_effect:
        return None, None
    if q.effect == "direct":
        return None, "for a direct effect"
    try:
        best = optimal_adjustment_set(q.g, q.x, q.y)
    except NoOptimalSet:
        return None, "for several exposures or outcomes when some causes are hidden"
    if best is None:
        return None, "when the exposure cannot affect every outcome"
    return q.ordered(best), None


def _some_set(q: Question, include: list[Any]) -> set[Any] | None:
    """Return a valid set that holds these nodes, if one can be found."""
    try:
        return adjustment_set(q.g, q.x, q.y, include, effect=q.effect)
    except SeveralCases:
        return None


def _pruned_set(q: Question, include: list[Any]) -> list[Any]:
    """Return a valid set that holds `include`, and from which no other node can be dropped."""
    if is_adjustment_set(q.g, q.x, q.y, include):
        return include
    w = _some_set(q, include)
    assert w is not None  # The caller has found a set with these nodes.
    while True:
        smaller = (w - {v} for v in q.ordered(w - {*include}))
        pruned = next((each for each in smaller if is_adjustment_set(q.g, q.x, q.y, each)), None)
        if pruned is None:
            return q.ordered(w)
        w = pruned
