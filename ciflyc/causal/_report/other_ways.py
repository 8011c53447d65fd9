"""The steps of a report on an effect without an adjustment set. Each fills in part of `found`."""

from __future__ import annotations

from itertools import combinations, islice
from typing import Any

from ciflyc_runtime import Graph

from .._adjustment.possibilities import PossibleEffect, possible_effects
from .._adjustment.sets import is_adjustment_set
from .._conversions.between_classes import consistent_extension
from .._identification.frontdoor import frontdoor_set
from .._identification.queries import identify
from .._instruments.criterion import instruments
from .question import Question
from .result import Report

_INSTRUMENTS_SHOWN = 3
_NOT_COVERED = "The front door, the ID algorithm and instruments do not cover"


def list_cases(q: Question, found: Report, most: int) -> None:
    """List the possible effects, if undirected edges leave more than one."""
    if found.amenable or found.graph_class not in ("CPDAG", "MPDAG"):
        return
    cases = possible_effects(q.g, q.x, q.y)
    found.possible_effects = [_case_as_data(q, case) for case in islice(cases, most)]
    found.more_possible_effects = next(cases, None) is not None


def try_methods(q: Question, found: Report) -> None:
    if q.effect == "direct":
        _for_direct_effect(q, found)
    elif found.selected:
        found.not_applicable += [
            "Some effects can be found if you also know how the covariates are distributed in the "
            "whole population. That was not tried.",
            f"{_NOT_COVERED} selection.",
        ]
    elif found.graph_class in ("MAG", "PAG"):
        if found.has_causal_path:
            found.not_applicable.append(f"{_NOT_COVERED} {found.graph_class}s.")
        else:
            # Then P(y | do(x)) is P(y). This graph has that formula, with y left whole.
            _find_formula(q, found, Graph({"<->": list(combinations(q.y, 2))}, q.g.nodes))
    elif found.graph_class in ("CPDAG", "MPDAG"):
        found.not_applicable.append("The front door and instruments need a DAG or an ADMG.")
        if found.amenable:
            # In an amenable graph, all members have the same distributions and the same effect.
            member = consistent_extension(q.g)
            assert member is not None  # A graph without a member was refused.
            _find_formula(q, found, member)
        else:
            found.identified = False
    else:
        _find_formula(q, found, q.g)
        _find_front_door(q, found)
        _list_instruments(q, found)


def _case_as_data(q: Question, case: PossibleEffect) -> dict[str, Any]:
    w = case.adjustment_set
    is_own_set_valid = None
    if q.adjusted is not None:
        is_own_set_valid = is_adjustment_set(case.graph, q.x, q.y, q.adjusted)
    return {
        "assumed": [list(arc) for arc in case.assumed],
        "has_effect": case.has_effect,
        "adjustment_set": None if w is None else q.ordered(w),
        "adjusted_is_valid": is_own_set_valid,
    }


def _for_direct_effect(q: Question, found: Report) -> None:
    if not found.has_effect:
        found.identified = True
        found.method = "the graph alone"
    elif q.m.causal_nodes(q.X, q.Y) == q.Y:
        # Without a mediator the direct effect is the total effect, which an instrument gives.
        _list_instruments(q, found)
    else:
        found.not_applicable.append(f"{_NOT_COVERED} a direct effect beside an indirect one.")


def _find_formula(q: Question, found: Report, g: Graph) -> None:
    result = identify(g, q.x, q.y)
    found.identified = bool(result)
    if result.hedge is None:
        found.method = "a formula"
        found.formula = str(result.formula)
    else:
        found.hedge = {
            "inner": q.ordered(result.hedge.inner),
            "outer": q.ordered(result.hedge.outer),
            "reason": str(result.hedge),
        }


def _find_front_door(q: Question, found: Report) -> None:
    front = frontdoor_set(q.g, q.x, q.y)
    if front is None or not found.has_causal_path:
        return
    # That is the largest set, so drop each node that is not needed.
    for v in q.ordered(front):
        front = frontdoor_set(q.g, q.x, q.y, allowed=list(front - {v})) or front
    found.method = "the front door"
    found.frontdoor_set = q.ordered(front)


def _list_instruments(q: Question, found: Report) -> None:
    if len(q.X) == len(q.Y) == 1:
        first = islice(instruments(q.g, q.x, q.y), _INSTRUMENTS_SHOWN)
        found.instruments = [{"z": [*z], "given": q.ordered(w)} for z, w in first]
    else:
        found.not_applicable.append("Instruments need one exposure and one outcome.")
