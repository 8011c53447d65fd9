"""A report in words, for a terminal."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from textwrap import wrap
from typing import TYPE_CHECKING, Any

from ciflyc_runtime import Walk
from ciflyc_runtime.internal.wording import with_the_rest

from .._assumptions import Summary

if TYPE_CHECKING:
    from .result import Report

_WIDTH = 100
_UNDIRECTED = "An edge --- has an unknown direction."
_LEGENDS = {
    "ADMG": "An edge <-> is a hidden common cause.",
    "CPDAG": _UNDIRECTED,
    "MPDAG": _UNDIRECTED,
    "MAG": "An edge <-> is a hidden common cause, and --> may also hide one.",
    "PAG": "An edge <-> is a hidden common cause. A mark o is unknown.",
}
_DRAW_A_DIRECTION = (
    "Background knowledge may help. If you know the direction of an edge, draw it as -->."
)


@dataclass(frozen=True)
class Room:
    """How much of a long item is printed. `hint` says how to get the rest."""

    names: int
    names_in_assumptions: int
    known_edges: int
    formula_lines: int
    hint: str


USUAL = Room(40, names_in_assumptions=8, known_edges=3, formula_lines=12, hint="; see --all")
UNLIMITED = Room(sys.maxsize, sys.maxsize, sys.maxsize, sys.maxsize, hint="")


def lines(report: Report, room: Room = USUAL) -> Iterator[str]:
    """Yield the lines of the report, with an empty line between its sections."""
    sections = filter(None, map(list, Wording(report, room).sections()))
    for number, section in enumerate(sections):
        if number:
            yield ""
        for line in section:
            indent = " " * (len(line) - len(line.lstrip()) + 2)
            yield from wrap(line, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)


@dataclass(frozen=True)
class Wording:
    """The sentences of the report `r`. They are not yet wrapped."""

    r: Report
    room: Room = USUAL

    def sections(self) -> list[Iterator[str]]:
        return [
            self._summary(),
            self._adjustment(),
            self._cases(),
            self._other_ways(),
            self._biasing_paths(),
            self._assumptions(),
            self._implications(),
        ]

    def verdict(self) -> str:
        r = self.r
        noun = "direct effect" if r.effect == "direct" else "effect"
        effect = f"The {noun} of {self._names(r.exposure)} on {self._names(r.outcome)}"
        if r.identified:
            return f"{effect} is identified by {r.method}."
        if r.identified is False:
            return f"{effect} is not identified."
        if r.why_no_adjustment:
            return f"{effect} is not identified by adjustment."
        return f"{effect} may be identified, but no method here can tell."

    def node_set(self, nodes: Sequence[Any]) -> str:
        return f"{{{self._names(nodes)}}}"

    def _summary(self) -> Iterator[str]:
        r = self.r
        yield self.verdict()
        if not r.has_effect:
            link = "arrow" if r.effect == "direct" else "causal path"
            yield f"No {link} leads from exposure to outcome, so the graph says the effect is zero."
        elif r.effect == "direct":
            yield "The direct effect is the coefficient of their arrow in a linear model."
        size = f"{_count(r.node_count, 'node')}, {_count(r.edge_count, 'edge')}"
        yield f"Graph: {r.graph_class}, {size}" + _legend(r.graph_class)
        if r.latent:
            yield f"Unobserved: {self._names(r.latent)}"
        if r.selected:
            selected = self._names(r.selected)
            yield f"Selected on: {selected}. The effect is that in the whole population."
        yield from self._marks()

    def _marks(self) -> Iterator[str]:
        r = self.r
        if r.knowledge:
            yield "Data alone cannot give these marks, so they were taken as background knowledge:"
            yield f"  {_cut(r.knowledge, self.room.known_edges)}"
            yield "Please check them, since a mistake of the learning algorithm looks the same."
        elif r.as_it_stands:
            yield "The graph lacks some marks that follow from its other marks. They were added."
        if r.markov_classes > 1:
            yield (
                f"The marks leave {r.markov_classes} classes of graphs with different "
                "independencies. A set or a test is given only if it holds in all classes."
            )

    def _adjustment(self) -> Iterator[str]:
        r = self.r
        if r.adjusted and r.amenable and not r.selection_bias:
            verdict = "valid" if r.adjusted["valid"] else "not valid"
            own_set = self.node_set(r.adjusted["nodes"])
            yield f"Your set {own_set} is {verdict}: {r.adjusted['reason']}."
        if r.why_no_adjustment:
            yield f"No adjustment set is valid: {r.why_no_adjustment}."
        if not r.amenable and r.graph_class in ("MAG", "PAG"):
            yield from self._knowledge_that_helps()
        if r.minimal_sets:
            yield from self._minimal_sets()
        if r.most_precise_set is not None:
            # With hidden causes, the best set may depend on the model's coefficients.
            proviso = " (if one set is always best)" if r.latent or r.graph_class == "ADMG" else ""
            best = self.node_set(r.most_precise_set)
            yield f"The most precise set in a linear model{proviso}: {best}"
        if r.minimal_sets:
            yield from r.not_applicable

    def _knowledge_that_helps(self) -> Iterator[str]:
        r = self.r
        if r.walk and r.walk["edges"][0] == "-->":
            tail, head = map(_name, r.walk["nodes"][:2])
            yield f"If you know a cause of {tail} that has no edge with {head}, draw its arrow."
        elif r.graph_class == "PAG":
            yield _DRAW_A_DIRECTION
            return
        other = f"a graph that is not a {r.graph_class}"
        yield f"If you know all hidden common causes, draw each as <-> in {other}."

    def _minimal_sets(self) -> Iterator[str]:
        r = self.r
        if r.adjusted and r.adjusted["valid"]:
            return  # The only minimal set that holds a valid set is that set.
        if r.minimal_sets == [[]]:
            yield "No adjustment is needed." + (" Leave your set out." if r.adjusted else "")
            return
        which = "this minimal set" if len(r.minimal_sets) == 1 else "one of these minimal sets"
        if r.adjusted and r.adjusted["nodes"]:
            keeps = r.adjusted["in_minimal_sets"]
            which += ", with your nodes kept" if keeps else " instead"
        yield f"Adjust for {which}{self._more(r.more_minimal_sets)}:"
        yield from (f"  {self.node_set(nodes)}" for nodes in r.minimal_sets)

    def _cases(self) -> Iterator[str]:
        r = self.r
        if not r.possible_effects:
            return
        more = self._more(r.more_possible_effects)
        yield f"The effect depends on directions that the graph leaves open. The cases are{more}:"
        for case in r.possible_effects:
            arcs = " and ".join(f"{_name(a)} --> {_name(b)}" for a, b in case["assumed"])
            yield f"  If {arcs}: {self._advice(case)}"
        yield "Estimate the effect in each case. The cases are not equally likely."
        yield "If you know the direction of one of these edges, draw it in the graph."

    def _advice(self, case: Mapping[str, Any]) -> str:
        if not case["has_effect"]:
            advice = "the effect is zero."
        elif case["adjustment_set"] is None:
            return "no adjustment set is valid."
        elif case["adjustment_set"]:
            advice = f"adjust for {self.node_set(case['adjustment_set'])}."
        else:
            advice = "no adjustment is needed."
        if self.r.adjusted:
            verdict = "valid" if case["adjusted_is_valid"] else "not valid"
            advice += f" Your set {self.node_set(self.r.adjusted['nodes'])} is {verdict}."
        return advice

    def _other_ways(self) -> Iterator[str]:
        r = self.r
        if r.minimal_sets:
            return
        if r.frontdoor_set:
            yield f"Front-door set: {self.node_set(r.frontdoor_set)}"
        if r.formula:
            formula = [part for line in r.formula.split("\n") for part in _between_terms(line)]
            yield "Formula:"
            yield from (f"  {line}" for line in formula[: self.room.formula_lines])
            if len(formula) > self.room.formula_lines:
                yield f"  ... (there is more{self.room.hint})"
        if r.hedge:
            yield f"No formula can give the effect: {r.hedge['reason']}."
        if r.instruments:
            yield "Instruments, which identify the effect if the model is linear:"
            for each in r.instruments:
                yield f"  {self._names(each['z'])}{self._given(each['given'])}"
        elif r.instruments is not None:
            yield "There is no instrument."
        yield from r.not_applicable

    def _biasing_paths(self) -> Iterator[str]:
        r = self.r
        if not r.biasing_paths:
            return
        when = "with your set" if r.adjusted and r.adjusted["nodes"] else "without adjustment"
        more = self._more(bool(r.more_biasing_paths))
        if r.more_biasing_paths is None:
            more = " (there may be more)"
        yield f"Open paths that bias the estimate {when}{more}:"
        for path in r.biasing_paths:
            yield f"  {Walk(tuple(map(_name, path['nodes'])), tuple(path['edges']))}"

    def _assumptions(self) -> Iterator[str]:
        if self.r.assumptions:
            summary = Summary.from_data(self.r.assumptions)
            yield from summary.lines(self.room.names_in_assumptions, _name)

    def _implications(self) -> Iterator[str]:
        r = self.r
        if r.implications:
            more = self._more(r.more_implications)
            yield f"To test the graph, check these statements in your data{more}:"
        elif r.markov_classes > 1:
            yield "No independence was found that holds in all classes."
        else:
            yield "The graph implies no independence between two observed variables."
        for each in r.implications:
            pair = f"{self._names(each['a'])} is independent of {self._names(each['b'])}"
            yield f"  {pair}{self._given(each['given'])}"

    def _more(self, there_are_more: bool) -> str:
        return f" (there are more{self.room.hint})" if there_are_more else ""

    def _given(self, nodes: Sequence[Any]) -> str:
        return f" given {self.node_set(nodes)}" if nodes else ""

    def _names(self, nodes: Sequence[Any]) -> str:
        return _cut([_name(v) for v in nodes], self.room.names)


def _legend(graph_class: str) -> str:
    return f". {_LEGENDS[graph_class]}" if graph_class in _LEGENDS else ""


def _between_terms(formula: str) -> list[str]:
    """Break a long line after a closing bracket, where that is possible."""
    glued = re.sub(r"(?<![)\]]) ", "\0", formula)
    fit = partial(wrap, width=_WIDTH - 4, break_on_hyphens=False, break_long_words=False)
    # A term that is longer than a line is then broken at its blanks.
    return [part for line in fit(glued) for part in fit(line.replace("\0", " "))]


def _name(node: Any) -> str:
    # Quotes keep a name with a comma from reading as two.
    text = str(node)
    return repr(text) if re.search(r"[,{}\n]|^$", text) else text


def _cut(items: Sequence[str], most: int) -> str:
    return with_the_rest(items[:most], len(items))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
