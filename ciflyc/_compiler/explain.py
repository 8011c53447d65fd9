"""What the compiler made of a table, in words and as a state diagram."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from .._graphviz import quote
from .diagnostics import printable
from .guards import TRUE, Guard, all_of, simplify
from .ir import Block, Case, Table
from .passes import fold_constants, reachable_states
from .pipeline import Compiled
from .spelling import condition


def explain(compiled: Compiled) -> str:
    sections = (_decisions(compiled), _optimisations(compiled), _states(compiled))
    return "\n".join("".join(printable(line) + "\n" for line in lines) for lines in sections)


def diagram(compiled: Compiled) -> str:
    """Return the optimised states and their transitions in DOT."""
    lines = ["rankdir=LR", 'node [shape=box, style=rounded, fontname="monospace"]']
    lines.append('edge [fontname="monospace", fontsize=10]')
    for number, block in enumerate(compiled.plan):
        label = quote("\n".join(printable(str(case)) for case in block.state.cases))
        lines.append(f"s{number} [label={label}, peripheries={1 + block.state.output}]")
        if block.state.start:
            sets = quote(printable(", ".join(block.state.start)))
            lines += [f"start{number} [label={sets}, shape=plain]", f"start{number} -> s{number}"]
        ways = defaultdict(list)
        for target, way, _ in _exits(compiled.table, block):
            ways[target].append(printable(way))
        for target, texts in ways.items():
            label = quote("\n".join(texts))
            lines.append(f"s{number} -> s{target} [label={label}]")
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _decisions(compiled: Compiled) -> Iterator[str]:
    table = compiled.table
    yield "The first matching rule decides each transition; a pair not listed has none."
    decided: dict[int, dict[int, list[Case]]] = defaultdict(lambda: defaultdict(list))
    for t in compiled.resolved.transitions:
        decided[min(t.rules)][t.source].append(table.cases[t.target])
    for index, rule in enumerate(table.rules):
        yield f"  line {rule.span.line}: {' '.join(rule.span.excerpt.split())}"
        for source, targets in decided[index].items():
            yield f"    from {table.cases[source]} to {_names(targets)}"
        if not decided[index]:
            yield "    decides nothing: it is shadowed"


def _optimisations(compiled: Compiled) -> Iterator[str]:
    cases = compiled.table.cases
    yield f"The optimiser turned {len(cases)} states into {len(compiled.plan)}."
    reachable = {cases[s] for s in reachable_states(fold_constants(compiled.resolved))}
    kept = {case for block in compiled.plan for case in block.state.cases}
    if unreachable := [case for case in cases if case not in reachable]:
        yield f"  dropped, as no walk gets there: {_names(unreachable)}"
    if useless := [case for case in cases if case in reachable and case not in kept]:
        yield f"  dropped, as no output follows: {_names(useless)}"
    for block in compiled.plan:
        if len(block.state.cases) > 1:
            yield f"  merged, as they behave alike: {_names(block.state.cases)}"


def _states(compiled: Compiled) -> Iterator[str]:
    yield "The generated code has these states and transitions."
    for number, block in enumerate(compiled.plan):
        state = block.state
        start = f"; start at {_names(state.start)}" if state.start else ""
        yield f"  state {number}: {_names(state.cases)}{start}{'; output' * state.output}"
        for target, way, rules in _exits(compiled.table, block):
            lines = _names(compiled.table.rules[index].span.line for index in sorted(rules))
            yield f"    to state {target} along {way} (line{'s' * (len(rules) > 1)} {lines})"


def _exits(table: Table, block: Block) -> Iterator[tuple[int, str, frozenset[int]]]:
    for branch in block.branches:
        for move in branch.moves:
            guard = simplify(all_of([branch.guard, move.guard]))
            yield move.target, _names(move.neighbours) + _when(table, guard), branch.rules


def _when(table: Table, guard: Guard) -> str:
    sets = {name: name for name in table.sets}
    return "" if guard == TRUE else " if " + condition(guard, sets, "current", "next")


def _names(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))
