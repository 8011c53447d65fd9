"""From a table to a small machine. No pass changes which nodes a query returns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from .guards import FALSE, Guard, any_of, simplify
from .ir import Case, Machine, State, Table, Transition


def resolve_first_match(table: Table) -> Machine:
    """Give each pair of cases to the first rule that matches it, even if that rule says false."""
    number = {case: index for index, case in enumerate(table.cases)}
    undecided = {case: set(table.cases) for case in table.cases}
    patterns: set[tuple[frozenset[Case], frozenset[Case]]] = set()
    transitions = []
    for index, rule in enumerate(table.rules):
        if (rule.current, rule.next) in patterns:
            continue
        patterns.add((rule.current, rule.next))
        origin = frozenset([index])
        for source in rule.current:
            decided = undecided[source] & rule.next
            undecided[source] -= decided
            transitions += [
                Transition(number[source], case.neighbour, number[case], rule.guard, origin)
                for case in decided
            ]
    states = tuple(
        State(
            (case,),
            tuple(s for s in table.sets if (case, s) in table.starts),
            case in table.outputs,
        )
        for case in table.cases
    )
    return Machine(states, tuple(sorted(transitions, key=lambda t: (t.source, t.target))))


def fold_constants(machine: Machine) -> Machine:
    """Simplify every guard, and drop the transitions that can never be taken."""
    simplified = cache(simplify)
    folded = (replace(t, guard=simplified(t.guard)) for t in machine.transitions)
    return Machine(machine.states, tuple(t for t in folded if t.guard != FALSE))


def remove_dead_states(machine: Machine) -> Machine:
    """Keep the states that lie on a way from a start to an output."""
    outputs = (index for index, state in enumerate(machine.states) if state.output)
    useful = closure(outputs, ((t.target, t.source) for t in machine.transitions))
    return renumber(machine, sorted(reachable_states(machine) & useful))


def merge_equivalent_states(machine: Machine) -> Machine:
    """Merge states that agree on output and go to like states under equal guards.

    This is partition refinement: states start in two classes, and a class is split for as long
    as its members differ in where they can go.
    """

    @cache
    def either(guards: frozenset[Guard]) -> Guard:
        return simplify(any_of(guards)) if len(guards) > 1 else next(iter(guards))

    def exits(transitions: Iterable[Transition]) -> dict[tuple[str, int], Guard]:
        parallel = defaultdict(set)
        for t in transitions:
            parallel[t.neighbour, classes[t.target]].add(t.guard)
        return {way: either(frozenset(guards)) for way, guards in parallel.items()}

    leaving = by_source(machine)
    classes, count = _classify(state.output for state in machine.states), 0
    while count < (count := len(set(classes))):
        behaviours = [frozenset(exits(transitions).items()) for transitions in leaving]
        classes = _classify(zip(classes, behaviours, strict=True))

    rules: defaultdict[tuple[int, str, int], set[int]] = defaultdict(set)
    for t in machine.transitions:
        rules[classes[t.source], t.neighbour, classes[t.target]] |= t.rules
    states, transitions = [], []
    for source in range(count):
        members = [s for s, c in zip(machine.states, classes, strict=True) if c == source]
        cases = tuple(case for member in members for case in member.cases)
        start = tuple(dict.fromkeys(name for member in members for name in member.start))
        states.append(State(cases, start, members[0].output))
        transitions += [
            Transition(
                source, neighbour, target, guard, frozenset(rules[source, neighbour, target])
            )
            for (neighbour, target), guard in exits(leaving[classes.index(source)]).items()
        ]
    return Machine(tuple(states), tuple(transitions))


OPTIMISATIONS = (fold_constants, remove_dead_states, merge_equivalent_states)


def reachable_states(machine: Machine) -> set[int]:
    starts = (index for index, state in enumerate(machine.states) if state.start)
    return closure(starts, ((t.source, t.target) for t in machine.transitions))


def closure(roots: Iterable[int], arcs: Iterable[tuple[int, int]]) -> set[int]:
    successors = defaultdict(set)
    for tail, head in arcs:
        successors[tail].add(head)
    found = frontier = set(roots)
    while frontier := set[int]().union(*(successors[state] for state in frontier)) - found:
        found = found | frontier
    return found


def renumber(machine: Machine, kept: Sequence[int]) -> Machine:
    """Return the machine with just the states in `kept`, in that order."""
    number = {old: new for new, old in enumerate(kept)}
    transitions = (
        replace(t, source=number[t.source], target=number[t.target])
        for t in machine.transitions
        if t.source in number and t.target in number
    )
    return Machine(tuple(machine.states[old] for old in kept), tuple(transitions))


def by_source(machine: Machine) -> list[list[Transition]]:
    leaving: list[list[Transition]] = [[] for _ in machine.states]
    for transition in machine.transitions:
        leaving[transition.source].append(transition)
    return leaving


def _classify(keys: Iterable[object]) -> list[int]:
    """Number equal keys alike, from 0 in order of first appearance."""
    numbers: dict[object, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]
