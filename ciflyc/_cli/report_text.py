"""Words the report of `ciflyc identify` for a terminal."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from textwrap import wrap
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .report import Report

_WIDTH = 100
_NAMES_SHOWN = 40
_FORMULA_LINES = 12
_KNOWN_EDGES_SHOWN = 3


def lines(report: Report) -> Iterator[str]:
    sections = (_summary, _adjustment, _other_ways, _implications)
    for number, section in enumerate(filter(None, (list(each(report)) for each in sections))):
        yield from [""] * bool(number)
        for line in section:
            indent = " " * (len(line) - len(line.lstrip()) + 2)
            yield from wrap(line, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)


def caption(report: Report) -> str:
    """Return the verdict, and what the picture marks."""
    if report.minimal_sets == [[]]:
        legend = "No adjustment is needed."
    elif report.minimal_sets:
        legend = f"In orange: the adjustment set {_set(report.minimal_sets[0])}."
    elif report.frontdoor_set:
        legend = f"In orange: the front-door set {_set(report.frontdoor_set)}."
    elif report.hedge:
        legend = "In orange: the confounded nodes."
    elif report.why_no_adjustment:
        legend = "In orange: the walk that rules adjustment out."
    else:
        legend = "Nothing is marked."
    return "\n".join([*wrap(_verdict(report), 70), *wrap(legend, 70)])


def _summary(r: Report) -> Iterator[str]:
    yield f"Graph: {r.graph_class}, {_count(r.node_count, 'node')}, {_count(r.edge_count, 'edge')}"
    yield from _marks(r)
    if r.latent:
        yield f"Unobserved: {_names(r.latent)}"
    if r.selected:
        yield f"Selected on: {_names(r.selected)}. The effect is that in the whole population."
    yield _verdict(r)
    if not r.has_causal_path:
        yield "No causal path leads from exposure to outcome, so the graph says there is no effect."


def _marks(r: Report) -> Iterator[str]:
    if r.knowledge:
        edges = ", ".join(r.knowledge[:_KNOWN_EDGES_SHOWN])
        if len(r.knowledge) > _KNOWN_EDGES_SHOWN:
            edges += f" and {len(r.knowledge) - _KNOWN_EDGES_SHOWN} more"
        yield "Data alone cannot give these marks, so they were taken as background knowledge:"
        yield f"  {edges}"
        yield "A learner's mistake would look the same."
    elif r.as_it_stands:
        yield "The graph lacks some marks of its class. Those that follow from the rest were used."
    if r.markov_classes > 1:
        yield (
            f"The marks leave {r.markov_classes} classes of graphs with different independencies. "
            "A set or a test is given only if it holds in all."
        )


def _verdict(r: Report) -> str:
    effect = f"The effect of {_names(r.exposure)} on {_names(r.outcome)}"
    if r.identified is None and not r.why_no_adjustment:
        return f"{effect} may be identified, but no method here can tell."
    if r.identified is None:
        return f"{effect} is not identified by adjustment."
    return (
        f"{effect} is identified by {r.method}." if r.identified else f"{effect} is not identified."
    )


def _adjustment(r: Report) -> Iterator[str]:
    if r.adjusted and r.amenable and not r.selection_bias:
        marked, verdict = _set(r.adjusted["nodes"]), "valid" if r.adjusted["valid"] else "not valid"
        yield f"Adjusting for the marked {marked} is {verdict}: {r.adjusted['reason']}."
    if r.why_no_adjustment:
        yield f"No adjustment set is valid: {r.why_no_adjustment}."
    if not r.minimal_sets:
        return
    kind = "Minimal adjustment sets"
    if r.adjusted:
        keeps = r.adjusted["in_minimal_sets"]
        kind += " that keep the marked nodes" if keeps else ", setting the marks aside"
    yield f"{kind}{_some(r.more_minimal_sets)}:"
    for nodes in r.minimal_sets:
        yield f"  {_set(nodes)}{'' if nodes else ' (no adjustment is needed)'}"
    if r.most_precise_set is not None:
        # With hidden causes, the best set may depend on the model's coefficients.
        proviso = ", if any one set is" if r.latent or r.graph_class == "ADMG" else ""
        yield f"Most precise in a linear model{proviso}: {_set(r.most_precise_set)}"


def _other_ways(r: Report) -> Iterator[str]:
    if r.frontdoor_set:
        yield f"Front-door set: {_set(r.frontdoor_set)}"
    if r.formula:
        formula = [part for line in r.formula.split("\n") for part in _between_terms(line)]
        yield "Formula:"
        yield from (f"  {line}" for line in formula[:_FORMULA_LINES])
        if len(formula) > _FORMULA_LINES:
            yield "  ... (--json has all of it)"
    if r.hedge:
        yield f"No formula can give the effect: {r.hedge['reason']}."
    if r.instruments:
        yield "Instruments, which identify the effect if the model is linear:"
        yield from (f"  {_names(each['z'])}{_given(each['given'])}" for each in r.instruments)
    elif r.instruments is not None:
        yield "There is no instrument."
    yield from r.not_applicable


def _implications(r: Report) -> Iterator[str]:
    if not r.implications and r.markov_classes > 1:
        yield "No independence was found that holds in all classes."
        return
    if not r.implications:
        yield "The graph implies no independence between two observed variables."
        return
    yield f"To test the graph against data{_some(r.more_implications)}:"
    for each in r.implications:
        yield f"  {_names(each['a'])} is independent of {_names(each['b'])}{_given(each['given'])}"


def _between_terms(formula: str) -> list[str]:
    """Break a long line after a closing bracket, where that is possible."""
    glued = re.sub(r"(?<![)\]]) ", "\0", formula)
    fit = partial(wrap, width=_WIDTH - 4, break_on_hyphens=False, break_long_words=False)
    # A term that is longer than a line is then broken at its blanks.
    return [part for line in fit(glued) for part in fit(line.replace("\0", " "))]


def _some(there_are_more: bool) -> str:
    return " (there are more)" if there_are_more else ""


def _given(nodes: Sequence[Any]) -> str:
    return f" given {_set(nodes)}" if nodes else ""


def _set(nodes: Sequence[Any]) -> str:
    return f"{{{_names(nodes)}}}"


def _names(nodes: Sequence[Any]) -> str:
    # Quotes keep a name with a comma from reading as two.
    names = [repr(str(v)) if re.search(r"[,{}\n]|^$", str(v)) else str(v) for v in nodes]
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
