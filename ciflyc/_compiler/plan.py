"""Lays a machine out as code: states in stages, and tests on `current` outside the loops."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from .guards import Guard, Test, any_of, conjoin, conjuncts, simplify, without
from .ir import Block, Branch, Machine, Move, Plan, State, Transition
from .passes import by_source, renumber


def plan(machine: Machine) -> Plan:
    stages = find_stages(machine)
    order = [state for stage in stages for state in stage]
    stage_of = [number for number, stage in enumerate(stages) for _ in stage]
    machine = renumber(machine, order)
    deferred = common_next_tests(machine)
    return tuple(
        Block(
            state=machine.states[index],
            stage=stage_of[index] if leaving else None,
            loops=tuple(t.neighbour for t in leaving if t.target == index),
            branches=hoist_current_tests(leaving, deferred),
            admits=_admits(machine.states[index], deferred[index]),
        )
        for index, leaving in enumerate(by_source(machine))
    )


def find_stages(machine: Machine) -> list[list[int]]:
    """Return the strongly connected groups of states, so that transitions only lead onwards.

    A batch finishes each stage before it begins the next, and so never redoes a later one.
    """
    leaving = by_source(machine)
    onward = [{state, *(t.target for t in exits)} for state, exits in enumerate(leaving)]
    for via, beyond in enumerate(onward):  # Warshall's closure; there are at most 256 states
        for reached in onward:
            if via in reached:
                reached |= beyond
    # States are in one group if they reach the same states. Earlier groups reach more states.
    stages = defaultdict(list)
    for state, reached in enumerate(onward):
        stages[frozenset(reached)].append(state)
    return sorted(stages.values(), key=lambda s: (not leaving[s[0]], -len(onward[s[0]])))


def common_next_tests(machine: Machine) -> list[frozenset[Guard]]:
    """Return, for each state with an exit, the tests on `next` that all ways into it share."""
    entries = defaultdict(set)
    for t in machine.transitions:
        entries[t.target].add(t.guard)
    return [
        frozenset.intersection(*(conjuncts(guard, "next") for guard in entries[state]))
        if leaving and entries[state]
        else frozenset()
        for state, leaving in enumerate(by_source(machine))
    ]


def hoist_current_tests(
    transitions: Iterable[Transition], deferred: Sequence[frozenset[Guard]]
) -> tuple[Branch, ...]:
    """Group one state's transitions by what they ask of `current`, and join similar loops."""
    moves: dict[Guard, dict[tuple[Guard, int], list[str]]] = defaultdict(lambda: defaultdict(list))
    rules: dict[Guard, set[int]] = defaultdict(set)
    for t in transitions:
        early = conjuncts(t.guard, "current")
        moves[conjoin(early)][without(t.guard, early), t.target].append(t.neighbour)
        rules[conjoin(early)] |= t.rules
    branches = (
        Branch(
            guard,
            tuple(
                Move(tuple(types), rest, target, without(rest, deferred[target]))
                for (rest, target), types in group.items()
            ),
            frozenset(rules[guard]),
        )
        for guard, group in moves.items()
    )
    return tuple(sorted(branches, key=lambda branch: min(branch.rules)))


def share_rows(blocks: Plan) -> Plan:
    """Split a loop over two types if no other joins them, and the table reads each alone anyway.

    Every new graph would have to build the joined rows, which costs more than the second loop.
    """
    uses = Counter(m.neighbours for block in blocks for b in block.branches for m in b.moves)

    def split(move: Move) -> list[Move]:
        parts = _one_for_each_type(move)
        is_lone_pair = len(parts) == 2 and uses[move.neighbours] == 1
        return parts if is_lone_pair and all(part.neighbours in uses for part in parts) else [move]

    return _split_moves(blocks, split)


def separate_rows(blocks: Plan) -> Plan:
    """Give each neighbour type a loop of its own, for code that joins no rows."""
    return _split_moves(blocks, _one_for_each_type)


def _one_for_each_type(move: Move) -> list[Move]:
    return [replace(move, neighbours=(name,)) for name in move.neighbours]


def _split_moves(blocks: Plan, split: Callable[[Move], list[Move]]) -> Plan:
    def in_branch(branch: Branch) -> Branch:
        return replace(branch, moves=tuple(part for move in branch.moves for part in split(move)))

    return tuple(replace(b, branches=tuple(map(in_branch, b.branches))) for b in blocks)


def _admits(state: State, tests: frozenset[Guard]) -> Guard:
    # A node that starts here passes no test on its way in.
    return simplify(any_of([conjoin(tests), *(Test("next", name) for name in state.start)]))
