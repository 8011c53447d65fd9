"""Finds rules, outputs and colours that do nothing once each step has its first matching rule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product

from .diagnostics import Diagnostic, quoted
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


def dead_colors(table: Table, resolved: Machine, optimised: Machine) -> Iterator[Diagnostic]:
    """Note each colour that walks reach in vain. An author may keep one to name a dead end."""
    reached = {table.states[state].color for state in reachable_states(fold_constants(resolved))}
    useful = {each.color for state in optimised.states for each in state.table_states}
    if not useful:  # The warning that the output is never reached says it all.
        return
    for color, span in table.colors.items():
        if color in reached and color not in useful:
            yield Diagnostic(
                span,
                f"the colour {quoted(color)} leads to no output, so it changes no answer",
                "add a rule that leads on from it, name it in an OUTPUT line, or remove it",
                "note",
            )
