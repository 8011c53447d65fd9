"""From a table to a small machine. No pass changes which nodes a query returns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial

from .guards import FALSE, Guard, any_of, simplify
from .ir import Machine, State, Table, TableState, Transition


def resolve_first_match(table: Table) -> Machine:
    """Give each pair of states to the first rule that matches it, even if that rule says false."""
    number = {state: index for index, state in enumerate(table.states)}
    undecided = {state: set(table.states) for state in table.states}
    patterns: set[tuple[frozenset[TableState], frozenset[TableState]]] = set()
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
                Transition(number[source], state.neighbour, number[state], rule.guard, origin)
                for state in decided
            ]
    states = tuple(
        State(
            (state,),
            tuple(s for s in table.sets if (state, s) in table.starts),
            state in table.outputs,
        )
        for state in table.states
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
    """Merge states that agree on output and go to equivalent states under equal guards."""
    either = cache(_either)
    classes = _equivalence_classes(machine, either)
    number = {state: index for index, members in enumerate(classes) for state in members}
    guards: defaultdict[tuple[int, str, int], set[Guard]] = defaultdict(set)
    rules: defaultdict[tuple[int, str, int], set[int]] = defaultdict(set)
    for t in machine.transitions:
        way = (number[t.source], t.neighbour, number[t.target])
        rules[way] |= t.rules
        if t.source == classes[way[0]][0]:  # one member represents its class
            guards[way].add(t.guard)

    def merged(members: Sequence[State]) -> State:
        merged = tuple(each for member in members for each in member.table_states)
        start = tuple(dict.fromkeys(name for member in members for name in member.start))
        return State(merged, start, members[0].output)

    return Machine(
        tuple(merged([machine.states[state] for state in members]) for members in classes),
        tuple(Transition(*w, either(frozenset(guards[w])), frozenset(rules[w])) for w in guards),
    )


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


def _equivalence_classes(
    machine: Machine, either: Callable[[frozenset[Guard]], Guard]
) -> list[list[int]]:
    """Refine a partition: split a class whose members have different transitions into another."""
    targets: list[dict[tuple[str, Guard], set[int]]] = [defaultdict(set) for _ in machine.states]
    for t in machine.transitions:
        targets[t.source][t.neighbour, t.guard].add(t.target)

    def ways(into: set[int], state: int) -> object:
        guards = defaultdict(set)
        for (neighbour, guard), ends in targets[state].items():
            if not ends.isdisjoint(into):
                guards[neighbour].add(guard)
        return frozenset((n, either(frozenset(parallel))) for n, parallel in guards.items())

    classes = _split(range(len(machine.states)), lambda state: machine.states[state].output)
    pending = classes.copy()
    while pending:
        key = partial(ways, set(pending.pop()))
        splits = [_split(members, key) if members[1:] else [members] for members in classes]
        classes = [part for parts in splits for part in parts]
        pending += [part for parts in splits if parts[1:] for part in parts]
    return sorted(classes)


def _split(states: Iterable[int], key: Callable[[int], object]) -> list[list[int]]:
    parts = defaultdict(list)
    for state in states:
        parts[key(state)].append(state)
    return list(parts.values())


def _either(guards: frozenset[Guard]) -> Guard:
    return simplify(any_of(guards)) if len(guards) > 1 else next(iter(guards))
