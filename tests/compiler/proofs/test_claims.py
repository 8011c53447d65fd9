"""`rename`, `ignore` and `subset`, with each verdict held to the plain search of `reference.py`."""

import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

import ciflyc
import reference
from ciflyc import compare_tables
from compiler.proofs.test_equivalence import edges_of, narrow_spec, subsets
from support import COSTLY_EXAMPLES, DSEP

pytestmark = pytest.mark.filterwarnings("ignore::ciflyc.TableWarning")

HEAD = "EDGES --> <--\nSETS X, Z\nSTART --> AT X\nOUTPUT ...\n... | --> | "
RENAMINGS = [{}, {"A": "X", "C": "Z"}, {"Z": "X", "X": "Z"}, {"A": "X"}, {"A": "X", "C": "X"}]


def with_names(part, names):
    if isinstance(part, list | tuple):
        return type(part)(with_names(each, names) for each in part)
    return names.get(part, part)


def random_claim(rng):
    """Return two tables that differ in one expression and in their names, and the options."""
    second = narrow_spec(rng)
    second.outputs = [(None, rng.choice([["c"], ["b", "c"]]))]
    if rng.random() < 0.5:  # A change to a last step is one that `ignore` may hide.
        last_step = ((None, rng.choice([["a"], ["a", "b"]])), (None, ["c"]), True)
        second.rules = [last_step, *(rule for rule in second.rules if rule[0][1] != ["c"])]
        index = 0
    else:  # A rule that leaves the start colour is the most likely to matter.
        index = min(range(len(second.rules)), key=lambda i: second.rules[i][0][1] != ["a"])
    rules = second.rules.copy()
    test = (rng.choice(["current", "next"]), rng.choice(["in", "not in"]), rng.choice(second.sets))
    expression = ("chain", rules[index][2], [(rng.choice(["and", "or"]), test)])
    rules[index] = (*rules[index][:2], expression)
    rename = rng.choice(RENAMINGS)
    own = dict(zip(second.sets, rename, strict=False))
    sets, starts, rules = with_names([second.sets, second.starts, rules], own)
    options = {
        "rename": rename,
        "ignore": rng.choice([[], ["Z"], ["X"], ["X", "Z"]]),
        "subset": rng.random() < 0.5,
        "disjoint": rng.choice([[], [], [("X", "Z")]]),
    }
    return replace(second, sets=sets, starts=starts, rules=rules), second, options


def refutations(first, second, edges, sets, rename, ignore, subset, disjoint):
    """Return each node that refutes the claim, with its table and the length of its walk."""
    if any(sets[a] & sets[b] for a, b in disjoint):
        return {}
    ours = reference.distances(first, edges, {s: sets[rename.get(s, s)] for s in first.sets})
    theirs = reference.distances(second, edges, sets)
    found = {v: ("first", ours[v]) for v in ours.keys() - theirs.keys()}
    if not subset:
        found |= {v: ("second", theirs[v]) for v in theirs.keys() - ours.keys()}
    return {v: how for v, how in found.items() if not any(v in sets[name] for name in ignore)}


def small_cases(rng):
    """Yield every case with two nodes and no loop, and random ones with three to five nodes."""
    for arcs, X, Z in product(subsets([(0, 1), (1, 0)]), subsets([0, 1]), subsets([0, 1])):
        yield {"-->": arcs}, {"X": X, "Z": Z}
    for p in [3, 4, 5] * min(COSTLY_EXAMPLES // 25, 20):
        arcs = rng.sample(list(product(range(p), repeat=2)), p)
        yield {"-->": arcs}, {s: set(rng.sample(range(p), rng.randint(0, 2))) for s in "XZ"}


def test_each_verdict_against_brute_force():
    rng = random.Random(0)
    decisive = Counter()
    for _ in range(COSTLY_EXAMPLES):
        first, second, options = random_claim(rng)
        d = compare_tables(first.text, second.text, **options)
        if d:
            found = refutations(first, second, edges_of(d.graph), d.sets, **options)
            assert found[d.node] == (d.returned_by, len(d.walk.edges))
        for edges, sets in small_cases(rng):
            for _, length in refutations(first, second, edges, sets, **options).values():
                assert d and length >= len(d.walk.edges), (first.text, second.text, options)
        decisive["different"] += bool(d)
        for option, default in (("ignore", ()), ("subset", False)):
            if options[option] and not d:
                stricter = options | {option: default}
                decisive[option] += bool(compare_tables(first.text, second.text, **stricter))
    assert min(decisive.values()) >= COSTLY_EXAMPLES // 50, decisive


def test_a_theorem_on_d_connection():
    """A walk without colliders that avoids Z is open, but not every open walk is such a walk."""
    treks = DSEP.replace("current in Z", "false").replace("X", "A").replace("Z", "C")
    rename = {"A": "X", "C": "Z"}
    assert compare_tables(treks, DSEP, rename=rename, subset=True) is None
    d = compare_tables(treks, DSEP, rename=rename)
    assert (d.returned_by, str(d.walk)) == ("second", "0 --> 1 <-- 2")
    assert d.sets == {"X": {0}, "Z": {1}}


@pytest.mark.parametrize("ignored, other", [("Z", "my-set"), ("my-set", "Z")])
def test_an_ignored_set_hides_no_set_that_the_rules_treat_alike(ignored, other):
    head = HEAD.replace("X, Z", "X, Z, my-set")
    either = head + "next in Z or next in my-set"
    d = compare_tables(either, head + "false", ignore=ignored)
    assert (d.node, d.sets[other], d.sets[ignored]) == (1, {1}, set())
    assert compare_tables(either, head + "false", ignore=[ignored, other]) is None


def test_sets_that_are_not_shared_are_named():
    other = DSEP.replace("X", "A").replace("Z", "C")
    text = "only the first table has A, C; only the second table has X, Z; .* rename="
    with pytest.warns(ciflyc.TableWarning, match=text):
        assert compare_tables(other, DSEP)


@pytest.mark.parametrize(
    "options, error, message",
    [
        ({"rename": {"x": "X"}}, ValueError, "unknown set 'x' to rename.*did you mean 'X'"),
        ({"rename": {"X": "Y"}}, ValueError, "unknown set 'Y' as a new name"),
        ({"rename": {"X": ["Z"]}}, ValueError, "as a new name"),
        ({"rename": {"X": "Z"}}, ValueError, "the first table has a set 'Z' too"),
        ({"rename": "X=Z"}, TypeError, "rename= is a dict"),
        ({"ignore": ["Y"]}, ValueError, "unknown set 'Y' to ignore"),
        ({"ignore": True}, TypeError, "ignore= is a set's name"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        compare_tables(DSEP, DSEP, **options)
