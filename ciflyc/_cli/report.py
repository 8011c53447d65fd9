"""Gathers what `ciflyc identify` says about an effect. `report_text.py` words it."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import combinations, islice
from typing import Any

from ciflyc_runtime import Graph, GraphError, Walk

from .. import causal
from ..causal._classes.knowledge.cases import SeveralCases
from ..causal._model import CONDITIONING_ROLES, model
from ..causal._optimal_adjustment import NoOptimalSet

_SHOWN = 5
# There can be very many sets and implications, so the shortest are picked from the first ones.
_SETS_TRIED, _IMPLICATIONS_TRIED = 20, 2000
_INSTRUMENTS_SHOWN = 3
_SEVERAL_CASES = "A full search needs members that all have the same independencies."

Nodes = list[Any]


@dataclass
class Report:
    """Its fields are the keys of the JSON. Each list of nodes is in the graph's order."""

    graph_class: str
    node_count: int
    edge_count: int
    exposure: Nodes
    outcome: Nodes
    latent: Nodes
    selected: Nodes
    has_causal_path: bool
    identified: bool | None = None  # None if no method here can tell
    method: str | None = None
    why_no_adjustment: str | None = None
    minimal_sets: list[Nodes] = field(default_factory=list)
    more_minimal_sets: bool = False
    most_precise_set: Nodes | None = None
    adjusted: dict[str, Any] | None = None
    frontdoor_set: Nodes | None = None
    formula: str | None = None
    hedge: dict[str, Any] | None = None
    instruments: list[dict[str, Nodes]] | None = None
    not_applicable: list[str] = field(default_factory=list)
    implications: list[dict[str, Nodes]] = field(default_factory=list)
    more_implications: bool = False
    amenable: bool = True
    selection_bias: bool = False  # whether selection rules out every adjustment set
    as_it_stands: bool = False  # whether the graph has more or fewer marks than its class
    knowledge: list[str] = field(default_factory=list)  # the edges with marks that data cannot give
    markov_classes: int = 1  # how many there are among the graph's members


def examine(g: Graph) -> tuple[Report, Walk | Nodes | None]:
    """Return the report on the graph's exposure and outcome, and what a picture should mark."""
    with warnings.catch_warnings():
        # The report itself deals with adjusted and selected nodes.
        warnings.filterwarnings("ignore", r"\w+ ignores the role")
        return _Examination(g).run()


class _Examination:
    def __init__(self, g: Graph) -> None:
        self.g, self.position = g, {node: i for i, node in enumerate(g.nodes)}
        self.x, self.y = self.role("exposure"), self.role("outcome")
        if both := set(self.x) & set(self.y):
            raise GraphError(f"{self.ordered(both)[0]} cannot be both an exposure and an outcome")
        if hidden := set(self.role("latent")) & {*self.x, *self.y}:
            raise GraphError(f"{self.ordered(hidden)[0]} is latent, so data cannot show the effect")
        m = model(g, "ciflyc identify", honours=CONDITIONING_ROLES)
        self.report = Report(
            m.kind,
            len(g.nodes),
            sum(len(g.edges(name)) for name in g.edge_types),
            self.x,
            self.y,
            self.role("latent"),
            self.role("selected"),
            has_causal_path=not causal.possible_descendants(g, self.x).isdisjoint(self.y),
            amenable=m.is_amenable(m.encode(self.x, "x"), m.encode(self.y, "y")),
            as_it_stands=m.as_it_stands,
            knowledge=[str(edge) for edge in m.knowledge()],
            markov_classes=len(m.cases),
        )

    def run(self) -> tuple[Report, Walk | Nodes | None]:
        report = self.report
        evidence: Walk | Nodes | None
        kept = self.judge_adjusted()
        if kept or self.adjustment_set([]) is not None:
            report.identified, report.method = True, "adjustment"
            self.list_sets(kept)
            self.find_most_precise()
            evidence = report.minimal_sets[0]
        else:
            evidence = self.explain_failure()
            evidence = self.try_other_ways() or evidence
        self.list_implications()
        return report, evidence

    def role(self, name: str) -> Nodes:
        return self.ordered(self.g.roles.get(name, ()))

    def ordered(self, nodes: Iterable[Any]) -> Nodes:
        return sorted(nodes, key=self.position.__getitem__)

    def adjustment_set(self, include: Nodes) -> set[Any] | None:
        """Return a valid set that holds these nodes, if one can be found."""
        try:
            return causal.adjustment_set(self.g, self.x, self.y, include)
        except SeveralCases:
            return None

    def judge_adjusted(self) -> Nodes:
        """Judge the nodes that are marked as adjusted, and return them if some set holds them."""
        g, x, y = self.g, self.x, self.y
        marked = [v for v in self.role("adjusted") if v not in {*x, *y, *self.report.selected}]
        if not marked:
            return []
        verdict = causal.explain_adjustment_set(g, x, y, marked)
        is_observed = set(marked).isdisjoint(self.report.latent)
        can_keep = verdict.valid or (is_observed and self.adjustment_set(marked) is not None)
        self.report.adjusted = {
            "nodes": marked,
            "valid": verdict.valid,
            "reason": verdict.reason,
            "in_minimal_sets": can_keep,
        }
        return marked if can_keep else []

    def list_sets(self, include: Nodes) -> None:
        if self.report.markov_classes > 1:
            self.report.minimal_sets = [self.pruned_set(include)]
            self.report.not_applicable.append(f"No other set was sought. {_SEVERAL_CASES}")
            return
        query = self.g, self.x, self.y, include
        smallest = causal.minimum_adjustment_set(*query)
        others = (w for w in causal.minimal_adjustment_sets(*query) if w != smallest)
        found = [smallest or set(), *sorted(islice(others, _SETS_TRIED), key=len)]
        self.report.minimal_sets = list(map(self.ordered, found[:_SHOWN]))
        self.report.more_minimal_sets = len(found) > _SHOWN

    def pruned_set(self, include: Nodes) -> Nodes:
        """Return a valid set that holds `include`, and from which no other node can be dropped."""
        g, x, y = self.g, self.x, self.y
        if causal.is_adjustment_set(g, x, y, include):
            return include
        w = self.adjustment_set(include)
        assert w is not None  # The caller has found a set with these nodes.
        while True:
            smaller = (w - {v} for v in self.ordered(w - {*include}))
            pruned = next((s for s in smaller if causal.is_adjustment_set(g, x, y, s)), None)
            if pruned is None:
                return self.ordered(w)
            w = pruned

    def find_most_precise(self) -> None:
        report = self.report
        if report.selected:
            case = "with selection"
        elif report.graph_class in ("MAG", "PAG"):
            case = f"in a {report.graph_class}"
        elif not report.has_causal_path:
            return
        else:
            try:
                best = causal.optimal_adjustment_set(self.g, self.x, self.y)
            except NoOptimalSet:
                case = "for several exposures or outcomes when some causes are hidden"
            else:
                if best is not None:
                    report.most_precise_set = self.ordered(best)
                    return
                case = "when the exposure cannot affect every outcome"
        report.not_applicable.append(f"No most precise set is known {case}.")

    def explain_failure(self) -> Walk | None:
        """Show what spoils the canonical set, which is valid if any set is."""
        g, x, y = self.g, self.x, self.y
        try:
            causal.adjustment_set(g, x, y)
        except SeveralCases:
            self.report.not_applicable.append(
                f"No adjustment set was found, but one may exist. {_SEVERAL_CASES}"
            )
            return None
        above = causal.possible_ancestors(g, [*x, *y, *self.report.selected])
        unusable = {*y, *self.report.latent, *self.report.selected}
        unusable |= causal.forbidden_nodes(g, x, y)
        verdict = causal.explain_adjustment_set(g, x, y, list(above - unusable))
        self.report.why_no_adjustment = verdict._obstacle or verdict.reason
        self.report.selection_bias = self.report.amenable and verdict._obstacle is not None
        return verdict.walk

    def try_other_ways(self) -> Nodes | None:
        report, g, x, y = self.report, self.g, self.x, self.y
        others = "The front door, the ID algorithm and instruments do not cover"
        if report.selected:
            report.not_applicable += [
                "Sets that need their distribution in the whole population were not tried.",
                f"{others} selection.",
            ]
            return None
        if report.graph_class in ("MAG", "PAG"):
            if not report.has_causal_path:
                # Then P(y | do(x)) is P(y). This graph has that formula, with y left whole.
                return self.identify(Graph({"<->": list(combinations(y, 2))}, g.nodes))
            report.not_applicable.append(f"{others} {report.graph_class}s.")
            return None
        if report.graph_class in ("CPDAG", "MPDAG"):
            report.not_applicable.append("The front door and instruments need a DAG or an ADMG.")
            if not report.amenable:
                report.identified = False
                return None
            # In an amenable graph, all members have the same distributions and the same effect.
            return self.identify(causal.consistent_extension(g))
        evidence = self.identify(g)
        if (front := causal.frontdoor_set(g, x, y)) is not None and report.has_causal_path:
            # That is the largest set, so drop each node that is not needed.
            for v in self.ordered(front):
                front = causal.frontdoor_set(g, x, y, allowed=list(front - {v})) or front
            report.method, evidence = "the front door", self.ordered(front)
            report.frontdoor_set = evidence
        if len(x) == len(y) == 1:
            found = islice(causal.instruments(g, x, y), _INSTRUMENTS_SHOWN)
            report.instruments = [{"z": [*z], "given": self.ordered(w)} for z, w in found]
        else:
            report.not_applicable.append("Instruments need one exposure and one outcome.")
        return evidence

    def identify(self, g: Graph | None) -> Nodes | None:
        report, result = self.report, causal.identify(g, self.x, self.y)
        report.identified = bool(result)
        if result.hedge is None:
            report.method, report.formula = "a formula", str(result.formula)
            return None
        inner, outer = self.ordered(result.hedge.inner), self.ordered(result.hedge.outer)
        report.hedge = {"inner": inner, "outer": outer, "reason": str(result.hedge)}
        return outer

    def list_implications(self) -> None:
        tried = islice(causal.implied_independencies(self.g), _IMPLICATIONS_TRIED)
        ends = {*self.x, *self.y}
        # Short statements are the easiest to test, and those about the effect matter most.
        found = sorted(tried, key=lambda s: (len(s.given), ends.isdisjoint(s.a | s.b)))
        self.report.implications = [
            {"a": [*a], "b": [*b], "given": self.ordered(given)} for a, b, given in found[:_SHOWN]
        ]
        self.report.more_implications = len(found) > _SHOWN
