"""Each pass does its job, and none changes an answer."""

import random
from itertools import product

import pytest

import reference
from ciflyc._compiler import guards, passes
from ciflyc._compiler.budget import Budget
from ciflyc._compiler.guards import FALSE, TRUE, all_of, any_of, simplify
from ciflyc._compiler.ir import Machine, Transition
from ciflyc._compiler.pipeline import analyse
from ciflyc._compiler.plan import plan, share_rows
from ciflyc._compiler.proofs.equivalence import Claim, shared_steps, shortest_difference
from support import COSTLY_EXAMPLES, DSEP, ROOT

A, B, C = (guards.Test("current", name) for name in "ABC")
NOT_A = guards.negate(A)


def holds(guard, sets, current, next):
    if isinstance(guard, guards.Test):
        return (
            (current if guard.subject == "current" else next) in sets[guard.set]
        ) == guard.member
    values = (holds(operand, sets, current, next) for operand in guard.operands)
    return all(values) if guard.operator == "and" else any(values)


def interpret(machine, adjacent, sets):
    states = enumerate(machine.states)
    visited = {(v, s) for s, state in states for name in state.start for v in sets[name]}
    pending = list(visited)
    while pending:
        v, state = pending.pop()
        for t, (kind, w) in product(machine.transitions, adjacent.get(v, ())):
            if (t.source, t.neighbour) == (state, kind) and (w, t.target) not in visited:
                if holds(t.guard, sets, v, w):
                    visited.add((w, t.target))
                    pending.append((w, t.target))
    return {v for v, state in visited if machine.states[state].output}


def planned(machine, batch=False):
    """Return the plan as a machine again, in its form for single queries or for batches."""
    blocks = plan(passes.fold_constants(machine))
    transitions = (
        Transition(source, kind, move.target, all_of([branch.guard, *tests]), branch.rules)
        for source, block in enumerate(blocks)
        for branch in block.branches
        for move in branch.moves
        for tests in [[move.batch_guard, blocks[move.target].admits] if batch else [move.guard]]
        for kind in move.neighbours
    )
    return Machine(tuple(block.state for block in blocks), tuple(transitions))


STEPS = {
    "resolve_first_match": lambda machine: machine,
    **{step.__name__: step for step in passes.OPTIMISATIONS},
    "plan": planned,
    "plan for batches": lambda machine: planned(machine, batch=True),
}


@pytest.mark.parametrize("step", STEPS)
def test_each_pass_alone_preserves_answers(step):
    for seed in range(120):
        rng = random.Random(seed)
        spec = reference.random_spec(rng)
        machine = STEPS[step](analyse(spec.text, "t").resolved)
        for _ in range(2):
            edges, sets = reference.random_edges(rng, spec, 6), reference.random_sets(rng, spec, 6)
            found = interpret(machine, reference.neighbours(spec, edges), sets)
            assert found == reference.reach(spec, edges, sets), spec.text


def prove_optimised_equals_written(text):
    compiled = analyse(text, "t")
    steps = shared_steps(compiled.table.edges, compiled.table.edges)
    best = compiled.optimised
    for machine in (best, planned(best), planned(best, batch=True)):
        assert shortest_difference(compiled.resolved, machine, steps, Claim(), Budget()) is None, (
            text
        )


@pytest.mark.parametrize("path", sorted((ROOT / "tables").glob("*.txt")), ids=lambda p: p.stem)
def test_a_bundled_table_is_proved_equal_to_its_optimised_machine(path):
    prove_optimised_equals_written(path.read_text("utf-8"))


def test_random_tables_are_proved_equal_to_their_optimised_machines():
    for seed in range(COSTLY_EXAMPLES):
        prove_optimised_equals_written(reference.random_spec(random.Random(seed)).text)


def test_simplifying_keeps_the_truth_table():
    subsets = [set(), {0}, {1}, {0, 1}]
    for seed in range(300):
        expression = reference.random_expression(random.Random(seed), ["A", "B"], depth=4)
        text = f"EDGES e\nSETS A, B\nSTART e AT A\nOUTPUT e\ne | e | {reference.spell(expression)}"
        guard = simplify(analyse(text, "t").table.rules[0].guard)
        for a, b in product(subsets, subsets):
            sets = {"A": a, "B": b}
            assert holds(guard, sets, 0, 1) == reference.evaluate(expression, sets, 0, 1)


@pytest.mark.parametrize(
    "guard, expected",
    [
        (all_of([A, TRUE]), A),
        (all_of([A, FALSE]), FALSE),
        (any_of([A, NOT_A]), TRUE),
        (all_of([A, all_of([B, C])]), all_of([A, B, C])),
        (all_of([A, any_of([A, B])]), A),
        (all_of([A, any_of([NOT_A, B])]), all_of([A, B])),
    ],
)
def test_constant_folding(guard, expected):
    assert simplify(guard) == expected


def names(machine):
    return [[str(case) for case in state.table_states] for state in machine.states]


def test_first_match():
    machine = analyse(DSEP, "t").resolved
    colliders = {(t.source, t.target) for t in machine.transitions if t.rules == {0}}
    assert names(machine) == [["-->"], ["<--"], ["<->"]]
    assert colliders == {(0, 1), (0, 2), (2, 1), (2, 2)}
    assert len(machine.transitions) == 9


def test_dead_states():
    text = "EDGES a, b, c, d\nSETS X\nSTART a AT X\nOUTPUT b, d\na | b, c | true\nd | b | true"
    assert names(passes.remove_dead_states(analyse(text, "t").resolved)) == [["a"], ["b"]]


def test_d_connection_needs_two_states():
    merged = passes.merge_equivalent_states(analyse(DSEP, "t").resolved)
    assert names(merged) == [["-->", "<->"], ["<--"]]


def test_rows_are_not_joined_for_one_loop_if_both_parts_are_read_anyway():
    def groups(name):
        blocks = analyse((ROOT / "tables" / f"{name}.txt").read_text("utf-8"), name).plan
        branches = (branch for block in share_rows(blocks) for branch in block.branches)
        return {" ".join(move.neighbours) for branch in branches for move in branch.moves}

    assert groups("dconnected_admg") == {"-->", "<--", "<->"}
    assert groups("possible_descendants") == {"--> ---"}
    assert {"--> ---", "-->", "---"} <= groups("invalid_adjustment"), "several loops join these"


def test_tests_on_current_leave_the_loop():
    rule = "e | e | current in A and next in B and (current in C or next in C)"
    (block,) = analyse(f"EDGES e\nSETS A, B, C, X\nSTART e AT X\nOUTPUT e\n{rule}", "t").plan
    (branch,) = block.branches
    mixed = any_of([C, guards.Test("next", "C")])
    assert branch.guard == A
    assert branch.moves[0].guard == all_of([guards.Test("next", "B"), mixed])
    assert branch.moves[0].batch_guard == mixed
