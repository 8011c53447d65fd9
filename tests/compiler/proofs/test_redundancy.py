"""What `ciflyc explain` says can be removed."""

import random
import re

import reference
from ciflyc._compiler import budget
from ciflyc._compiler.explain import explain
from ciflyc._compiler.pipeline import analyse
from ciflyc_runtime import Graph
from support import COSTLY_EXAMPLES, DSEP, quietly

HEAD = "EDGES --> <--\nSETS X, Z\nSTART --> AT X\nOUTPUT ...\n"


def removals(text):
    return explain(analyse(text, "t")).partition("\n\n")[0].splitlines()


def test_a_lean_table():
    assert removals(DSEP) == [
        "No rule or test can be removed without changing an answer on some graph."
    ]


def test_a_needless_test_draws_no_warning():
    text = HEAD + "--> | --> | next not in X and next not in Z"
    assert removals(text)[1:] == ["  line 5: `next not in X`, which leaves `next not in Z`"]
    assert analyse(text, "t").warnings == ()


def test_a_rule_that_hides_a_later_one_must_stay():
    assert removals(HEAD + "--> | --> | true\n--> | <-- | false")[1:] == [
        "  line 6: the whole rule"
    ]
    assert removals(HEAD + "--> | <-- | false\n... | ... | true")[0].startswith("No rule")


def test_of_two_that_stand_in_for_each_other_only_one_is_listed():
    rule = "--> | --> | next in Z\n"
    assert removals(HEAD + rule + rule)[1:] == ["  line 6: the whole rule"]


def test_each_occurrence_of_a_test_is_its_own():
    text = HEAD + "--> | --> | next in Z and (next in Z or current in Z)"
    assert removals(text)[1:] == ["  line 5: `current in Z`, which leaves `next in Z`"]


def test_removing_what_is_listed_changes_no_answer():
    tables = COSTLY_EXAMPLES * 2 // 5
    changes = 0
    for seed in range(tables):
        rng = random.Random(seed)
        spec = reference.random_spec(rng)
        lines = spec.text.splitlines()
        edits = {}
        for line in removals(spec.text)[1:]:
            number, rest = re.fullmatch(r"  line (\d+): (?:the whole rule|.*`(.*)`)", line).groups()
            patterns = lines[int(number) - 1].rpartition("|")[0]
            edits[int(number) - 1] = f"{patterns}| {rest}" if rest else ""
        changes += len(edits)
        for chosen in (edits, *({index: edits[index]} for index in list(edits)[:1])):
            module = quietly("\n".join(chosen.get(i, line) for i, line in enumerate(lines)))
            for _ in range(15):
                edges = reference.random_edges(rng, spec, 5)
                sets = reference.random_sets(rng, spec, 5)
                found = module.reach(Graph(edges, 5), **sets)
                assert found == reference.reach(spec, edges, sets), spec.text
    assert changes > 1.5 * tables


def test_what_the_budget_leaves_undecided_is_named(monkeypatch):
    monkeypatch.setattr(budget, "STEPS", 50_000)
    names = [f"S{i}" for i in range(63)]
    hard = " or ".join(f"(current in {name} and next in {name})" for name in names)
    text = HEAD.replace("Z", ", ".join(names)) + f"--> | --> | {hard}\n--> | <-- | next in X"
    assert removals(text + "\n--> | <-- | true")[1:] == [
        "  line 7: the whole rule",
        "Undecided, as the budget ran out: what can be removed from lines 5 to 6.",
    ]


def test_what_was_proved_before_the_budget_ran_out_is_kept(monkeypatch):
    text = HEAD + "--> | --> | next not in Z\n--> | <-- | false"
    outcomes = set()
    for steps in range(0, 5000, 100):
        monkeypatch.setattr(budget, "STEPS", steps)
        outcomes.add(tuple(line.rpartition(": ")[2] for line in removals(text) if ": " in line))
    assert outcomes == {
        ("what can be removed from lines 5 to 6.",),
        ("the whole rule", "what can be removed from line 5."),
        ("the whole rule",),
    }
