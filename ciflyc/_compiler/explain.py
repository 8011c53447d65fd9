"""What the compiler made of a table, in words and as a state diagram."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from .._graphviz import quote
from .diagnostics import printable
from .emit.spelling import condition
from .guards import TRUE, Guard, all_of, simplify, tests_in
from .ir import Block, Move, TableState
from .passes import fold_constants, reachable_states
from .pipeline import Compiled
from .proofs.redundancy import find_redundancy


def explain(compiled: Compiled) -> str:
    sections = (part(compiled) for part in (_removals, _decisions, _optimisations, _states))
    return "\n".join("".join(printable(line) + "\n" for line in lines) for lines in sections)


def diagram(compiled: Compiled) -> str:
    """Return the optimised states and their transitions in DOT."""
    lines = ["rankdir=LR", 'node [shape=box, style=rounded, fontname="monospace"]']
    lines.append('edge [fontname="monospace", fontsize=10]')
    for number, block in enumerate(compiled.plan):
        label = quote("\n".join(printable(str(each)) for each in block.state.table_states))
        lines.append(f"s{number} [label={label}, peripheries={1 + block.state.output}]")
        if block.state.start:
            sets = quote(printable(", ".join(block.state.start)))
            lines += [f"start{number} [label={sets}, shape=plain]", f"start{number} -> s{number}"]
        ways = defaultdict(list)
        for move, way in _exits(block):
            ways[move.target].append(printable(way))
        for target, texts in ways.items():
            label = quote("\n".join(texts))
            lines.append(f"s{number} -> s{target} [label={label}]")
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _decisions(compiled: Compiled) -> Iterator[str]:
    table = compiled.table
    yield "The first matching rule decides each transition; a walk can take only those listed."
    decided: dict[int, dict[int, list[TableState]]] = defaultdict(lambda: defaultdict(list))
    for t in compiled.resolved.transitions:
        decided[min(t.rules)][t.source].append(table.states[t.target])
    reachable = reachable_states(fold_constants(compiled.resolved))
    for index, rule in enumerate(table.rules):
        yield f"  line {rule.span.line}: {' '.join(rule.span.excerpt.split())}"
        for source, targets in decided[index].items():
            if source in reachable:
                yield f"    from {table.states[source]} to {_names(targets)}"
        if not decided[index]:
            yield "    decides nothing: it is shadowed"
        elif reachable.isdisjoint(decided[index]):
            yield "    decides nothing: no walk gets there"


def _optimisations(compiled: Compiled) -> Iterator[str]:
    declared = compiled.table.states
    yield f"The optimiser turned {len(declared)} states into {len(compiled.plan)}."
    reachable = {declared[s] for s in reachable_states(fold_constants(compiled.resolved))}
    kept = {each for block in compiled.plan for each in block.state.table_states}
    if unreachable := [each for each in declared if each not in reachable]:
        yield f"  dropped, as no walk gets there: {_names(unreachable)}"
    if useless := [each for each in declared if each in reachable and each not in kept]:
        yield f"  dropped, as no output follows: {_names(useless)}"
    for block in compiled.plan:
        if len(block.state.table_states) > 1:
            yield f"  merged, as they behave alike: {_names(block.state.table_states)}"


def _states(compiled: Compiled) -> Iterator[str]:
    yield "The generated code has these states and transitions."
    states = compiled.optimised.states
    deciders = {
        (states[t.source], t.neighbour, states[t.target]): t.rules
        for t in compiled.optimised.transitions
    }
    for number, block in enumerate(compiled.plan):
        state = block.state
        start = f"; start at {_names(state.start)}" if state.start else ""
        yield f"  state {number}: {_names(state.table_states)}{start}{'; output' * state.output}"
        for move, way in _exits(block):
            target = compiled.plan[move.target].state
            rules = {index for name in move.neighbours for index in deciders[state, name, target]}
            lines = _names(compiled.table.rules[index].span.line for index in sorted(rules))
            yield f"    to state {move.target} along {way} (line{'s' * (len(rules) > 1)} {lines})"


def _removals(compiled: Compiled) -> Iterator[str]:
    rules = compiled.table.rules
    found = find_redundancy(compiled.table)
    if found.rules or found.tests:
        yield "Each of these can be removed, or all of them, and no answer changes on any graph."
    elif not found.undecided:
        yield "No rule or test can be removed without changing an answer on some graph."
    for index, rule in enumerate(rules):
        if index in found.rules:
            yield f"  line {rule.span.line}: the whole rule"
        elif index in found.tests:
            tests, rest = found.tests[index]
            removed = _names(f"`{_expression(test)}`" for test in tests)
            yield f"  line {rule.span.line}: {removed}, which leaves `{_expression(rest)}`"
    if found.undecided:
        first, last = (rules[found.undecided[end]].span.line for end in (0, -1))
        where = f"line {first}" if first == last else f"lines {first} to {last}"
        yield f"Undecided, as the budget ran out: what can be removed from {where}."


def _exits(block: Block) -> Iterator[tuple[Move, str]]:
    for branch in block.branches:
        for move in branch.moves:
            guard = simplify(all_of([branch.guard, move.guard]))
            when = "" if guard == TRUE else f" if {_expression(guard)}"
            yield move, _names(move.neighbours) + when


def _expression(guard: Guard) -> str:
    return condition(guard, {test.set: test.set for test in tests_in(guard)}, "current", "next")


def _names(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))
