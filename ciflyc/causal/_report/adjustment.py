"""The steps of a report that are about adjustment sets. Each fills in some fields of `found`."""

from __future__ import annotations

from dataclasses import asdict
from itertools import islice
from typing import Any

from .._adjustment.backdoor import BackDoor
from .._adjustment.optimal import NoOptimalSet, optimal_adjustment_set
from .._adjustment.sets import (
    adjustment_set,
    explain_adjustment_set,
    is_adjustment_set,
    minimal_adjustment_sets,
    minimum_adjustment_set,
    obstacle,
)
from .._assumptions import assumptions, summarise
from .._model import DAG_OR_ADMG
from .._model.classes.knowledge.cases import SeveralCases
from .question import Question
from .result import Report, walk_as_data

# There can be very many sets, so the smallest are picked from the first ones.
_SETS_TRIED = 20
_SEVERAL_CASES = "A full search needs graphs that all have the same independencies."


def judge_own_set(q: Question, found: Report) -> None:
    if q.adjusted is None:
        return
    verdict = explain_adjustment_set(q.g, q.x, q.y, q.adjusted, effect=q.effect)
    is_observed = set(q.adjusted).isdisjoint(found.latent)
    can_keep = verdict.valid or (is_observed and _some_set(q, q.adjusted) is not None)
    found.adjusted = {
        "nodes": q.adjusted,
        "valid": verdict.valid,
        "reason": verdict.reason,
        "in_minimal_sets": can_keep,
    }


def list_sets(q: Question, found: Report, most: int) -> bool:
    """List minimal sets, with the user's nodes if a set can hold them. Return whether any exist."""
    if found.adjusted and found.adjusted["in_minimal_sets"]:
        include = found.adjusted["nodes"]
    elif _some_set(q, []) is not None:
        include = []
    else:
        return False
    found.identified = True
    found.method = "adjustment"
    if found.markov_classes > 1:
        found.minimal_sets = [_pruned_set(q, include)]
        found.not_applicable.append(f"No other set was sought. {_SEVERAL_CASES}")
        return True
    smallest = minimum_adjustment_set(q.g, q.x, q.y, include, effect=q.effect)
    assert smallest is not None  # Some set holds these nodes.
    minimal = minimal_adjustment_sets(q.g, q.x, q.y, include, effect=q.effect)
    others = islice((w for w in minimal if w != smallest), max(most, _SETS_TRIED))
    sets = [smallest, *sorted(others, key=len)]
    found.minimal_sets = [q.ordered(w) for w in sets[:most]]
    found.more_minimal_sets = len(sets) > most
    return True


def find_most_precise(q: Question, found: Report) -> None:
    if found.selected:
        case = "with selection"
    elif found.graph_class in ("MAG", "PAG"):
        case = f"in a {found.graph_class}"
    elif not found.has_effect:
        return
    elif q.effect == "direct":
        case = "for a direct effect"
    else:
        try:
            best = optimal_adjustment_set(q.g, q.x, q.y)
        except NoOptimalSet:
            case = "for several exposures or outcomes when some causes are hidden"
        else:
            if best is not None:
                found.most_precise_set = q.ordered(best)
                return
            case = "when the exposure cannot affect every outcome"
    found.not_applicable.append(f"No most precise set is known {case}.")


def list_assumptions(q: Question, found: Report) -> None:
    """Say what the first set assumes. If the user's own set is valid, it is the first."""
    if q.m.kind in DAG_OR_ADMG and q.effect == "total" and not found.selected:
        found.assumptions = asdict(summarise(assumptions(q.g, q.x, q.y, found.minimal_sets[0])))


def explain_failure(q: Question, found: Report) -> None:
    """Show what spoils the canonical set, which is valid if any set is."""
    m = q.m
    try:
        adjustment_set(q.g, q.x, q.y, effect=q.effect)
    except SeveralCases:
        found.not_applicable.append(
            f"No adjustment set was found, but one may exist. {_SEVERAL_CASES}"
        )
        return
    why = obstacle(m, q.X, q.Y)
    found.selection_bias = found.amenable and why is not None
    if why is None:
        S = m.selection()
        W = m.possible_ancestors(q.X | q.Y | S) - (q.Y | S | m.latent)
        for case in m.cases:
            W -= BackDoor(case, q.X, q.Y, q.effect).F
        why = explain_adjustment_set(q.g, q.x, q.y, q.labels(W), effect=q.effect)
    found.why_no_adjustment = why.reason
    found.walk = None if why.walk is None else walk_as_data(why.walk)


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
