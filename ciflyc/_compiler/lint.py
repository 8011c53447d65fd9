"""Warns of rules and outputs that do nothing once each step has its first matching rule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product

from .diagnostics import Diagnostic
from .ir import Machine, Table
from .passes import fold_constants, reachable_states

_MAX_NOTES = 4


def lint(table: Table, resolved: Machine) -> Iterator[Diagnostic]:
    reachable = reachable_states(fold_constants(resolved))
    decider = {}
    sources = defaultdict(set)
    for t in resolved.transitions:
        (index,) = t.rules
        decider[table.states[t.source], table.states[t.target]] = index
        sources[index].add(t.source)

    for index, rule in enumerate(table.rules):
        if index not in sources:
            pairs = islice(product(sorted(rule.current), sorted(rule.next)), 64)
            earlier = sorted({decider[pair] for pair in pairs})[:_MAX_NOTES]
            yield Diagnostic(
                rule.span,
                "this rule is shadowed: earlier rules match all of its cases",
                "only the first matching rule counts; move this one up, join them with `or`, "
                "or remove it",
                "warning",
                tuple((table.rules[i].span, "this rule matches first") for i in earlier),
            )
        elif not sources[index] & reachable:
            yield Diagnostic(
                rule.span,
                f"this rule is never reached: no walk from START arrives in "
                f"`{table.states[min(sources[index])]}` or any other state that it decides",
                "add a START line or a rule that leads there, or remove it",
                "warning",
            )
    if not any(resolved.states[state].output for state in reachable):
        yield Diagnostic(
            table.output_line,
            "the output is never reached, so every answer is empty",
            "add a rule that leads from a START state to an OUTPUT state",
            "warning",
        )
