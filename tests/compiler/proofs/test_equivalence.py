"""`compare_tables`, held to the plain search of `reference.py` and to ciflypy."""

import random
import re
from dataclasses import replace
from functools import cache
from itertools import combinations, islice, product

import pytest

import ciflyc
import reference
from ciflyc import compare_tables
from ciflyc._compiler import budget
from support import COSTLY_EXAMPLES, DSEP, ROOT, output_of

pytestmark = pytest.mark.filterwarnings("ignore::ciflyc.TableWarning")

HEAD = "EDGES --> <--\nSETS X, Z\nSTART --> AT X\nOUTPUT ...\n"


def narrow_spec(rng):
    """A table whose rules each join few states, so that its walks are long and turn back."""
    colors, sets = ["a", "b", "c"], ["X", "Z"]

    def pattern():
        return rng.choice([None, ["-->"], ["<--"]]), [rng.choice(colors)]

    rules = [(pattern(), pattern(), reference.random_expression(rng, sets, 1)) for _ in range(9)]
    start, output = ((None, ["a"]), ["X"]), (None, ["c"])
    return reference.Spec([("-->", "<--")], colors, sets, [start], [output], rules)


@cache
def altered_pairs(draw):
    """Return random tables, each with a copy that has one new expression, and how they compare."""
    results = []
    for seed in range(2 * COSTLY_EXAMPLES):
        rng = random.Random(seed)
        first = draw(rng)
        rules, index = first.rules.copy(), rng.randrange(len(first.rules))
        rules[index] = (*rules[index][:2], reference.random_expression(rng, first.sets, 1))
        second = replace(first, rules=rules)
        groups = [first.sets[:2]] if seed % 3 == 0 and first.sets[1:] else []
        results.append(
            (first, second, groups, compare_tables(first.text, second.text, disjoint=groups))
        )
    return results


def differences():
    pairs = altered_pairs(reference.random_spec) + altered_pairs(narrow_spec)
    found = [pair for pair in pairs if pair[-1]]
    assert len(found) > len(pairs) / 5
    return found


def edges_of(graph):
    return {name: graph.edges(name) for name in graph.edge_types}


def subsets(items):
    return [set(chosen) for n in range(len(items) + 1) for chosen in combinations(items, n)]


def allowed(sets, groups):
    return all(sets[a].isdisjoint(sets[b]) for group in groups for a, b in combinations(group, 2))


def answers(first, second, edges, p, groups):
    """For every choice of sets, yield each table's nodes with the lengths of their walks."""
    for choice in product(subsets(range(p)), repeat=len(first.sets)):
        sets = dict(zip(first.sets, choice, strict=True))
        if allowed(sets, groups):
            yield reference.distances(first, edges, sets), reference.distances(second, edges, sets)


def test_ciflypy_confirms_every_counterexample():
    ciflypy = pytest.importorskip("ciflypy")
    for first, second, _, d in differences():
        returns = [
            d.node in ciflypy.reach(edges_of(d.graph), d.sets, spec.text, table_as_string=True)
            for spec in (first, second)
        ]
        assert returns == [d.returned_by == "first", d.returned_by == "second"]


def test_the_walk_is_a_witness_and_the_other_table_has_none():
    for first, second, groups, d in differences():
        ours, other = (first, second) if d.returned_by == "first" else (second, first)
        edges = edges_of(d.graph)
        assert d.walk.nodes == d.graph.nodes == tuple(range(d.node + 1))
        assert reference.accepts(ours, edges, d.sets, d.walk.nodes, d.walk.edges)
        assert d.node not in reference.reach(other, edges, d.sets)
        assert allowed(d.sets, groups)


def test_no_difference_has_a_shorter_walk():
    long = [pair for pair in altered_pairs(narrow_spec) if pair[-1] and 2 <= pair[-1].node <= 3]
    assert len(long) > 10
    for first, second, groups, d in long:
        for types in product(first.types, repeat=d.node - 1):
            edges = {t: [(v, v + 1) for v, used in enumerate(types) if used == t] for t in types}
            for ours, theirs in answers(first, second, edges, d.node, groups):
                lengths = [(ours | theirs)[v] for v in ours.keys() ^ theirs.keys()]
                assert all(length >= d.node for length in lengths), first.text


def test_equal_survives_exhaustive_search():
    """Every graph on 2 nodes, with loops; and on 3 nodes for tables that return something."""
    equal = [(a, b, groups) for a, b, groups, d in altered_pairs(narrow_spec) if not d and a != b]
    busy = [pair for pair in equal if compare_tables(pair[0].text, replace(pair[0], rules=[]).text)]
    assert len(busy) > 15
    for p, pairs in ((2, busy), (3, islice(busy, COSTLY_EXAMPLES // 50))):
        arcs = [(u, v) for u, v in product(range(p), repeat=2) if p == 2 or u != v]
        for (first, second, groups), chosen in product(pairs, subsets(arcs)):
            for ours, theirs in answers(first, second, {"-->": chosen}, p, groups):
                assert ours.keys() == theirs.keys(), first.text


@pytest.mark.parametrize("draw", [reference.random_spec, narrow_spec])
def test_equal_survives_random_graphs(draw):
    rng = random.Random(0)
    for first, second, groups, d in altered_pairs(draw):
        for _ in range(0 if d else 10):
            edges, sets = (
                reference.random_edges(rng, first, 6),
                reference.random_sets(rng, first, 6),
            )
            if allowed(sets, groups):
                assert reference.reach(first, edges, sets) == reference.reach(second, edges, sets)


def test_a_test_that_a_start_makes_needless():
    assert compare_tables(HEAD + "... | --> | true", HEAD + "... | --> | next not in X") is None


def test_the_difference_shows_all_of_itself():
    d = compare_tables(HEAD + "... | <-- | next not in Z", HEAD + "... | <-- | current not in Z")
    assert str(d).splitlines() == [
        "Only the second table returns node 1, by the walk 0 <-- 1.",
        "  graph: Graph({'-->': [(1, 0)]}, nodes=2)",
        "  sets: X = {0}, Z = {1}",
    ]


def stepping(signs):
    """A table that takes exactly these steps from X."""
    colors = ", ".join(f"c{i}" for i in range(len(signs) + 1))
    rules = "".join(f"... [c{i}] | {sign} [c{i + 1}] | true\n" for i, sign in enumerate(signs))
    head = f"EDGES --> <--\nCOLORS {colors}\nSETS X\nSTART --> [c0] AT X\n"
    return f"{head}OUTPUT ... [c{len(signs)}]\n{rules}"


@pytest.mark.parametrize("depth", [1, 2, 3])
def test_a_table_may_keep_up_by_going_back_and_forth(depth):
    """On a directed path the zigzags end where the straight walk does. Only a bend parts them."""
    straight = ["-->"] * depth
    for turns in (1, 2):
        zigzag = straight + (["<--"] * depth + straight) * turns
        d = compare_tables(stepping(straight), stepping(zigzag))
        assert d.returned_by == "second" and "<--" in d.walk.edges


@pytest.mark.parametrize("back, forth", [("<--", "-->"), ("-->", "<--")])
def test_two_paths_may_differ_only_in_the_ways_back(back, forth):
    """After one edge both directions look alike. The detour shows later which of them it was."""
    straight, detour = stepping(["...", "e"]), stepping(["...", "e", "e", back, forth, "e"])
    first, second = (text.replace("--> <--", "--> <--, e") for text in (straight, detour))
    first, second = (text.replace("| ... [c1]", "| -->, <-- [c1]") for text in (first, second))
    assert str(compare_tables(first, second).walk) == f"0 {back} 1 e 2"


def test_a_long_counterexample():
    d = compare_tables(stepping(["-->"] * 41), stepping(["-->"] * 40))
    assert (d.returned_by, d.node) == ("second", 40)


def test_any_two_bundled_tables_take_a_small_part_of_the_budget(monkeypatch):
    monkeypatch.setattr(budget, "STEPS", budget.STEPS // 20)
    texts = {path.stem: path.read_text("utf-8") for path in (ROOT / "tables").glob("*.txt")}
    pairs = combinations(sorted(texts), 2)
    equal = [(a, b) for a, b in pairs if compare_tables(texts[a], texts[b]) is None]
    # These are all d-connection on the edge types that they share.
    connection = [
        name for name in sorted(texts) if re.fullmatch("dconnected_.*|sigma_connected", name)
    ]
    # And these two return nothing if all edges are directed.
    idle = ("not_amenable_cpdag", "sibling_candidates_admg")
    assert set(equal) == {*combinations(connection, 2), idle}


def test_sets_are_matched_by_name():
    assert compare_tables(DSEP, DSEP.replace("SETS X, Z", "SETS Z, unused, X")) is None
    d = compare_tables(DSEP, DSEP.replace("Z", "W"))
    assert list(d.sets) == ["X", "Z", "W"] and len(d.sets["Z"] | d.sets["W"]) == 1


def test_edge_types_are_matched_by_name():
    assert compare_tables(DSEP, DSEP.replace("--> <--, <->", "<->, <-- -->")) is None
    # A graph lists its edges under `-->`, whatever a table calls the way back.
    assert compare_tables(DSEP, DSEP.replace("<--", "up")) is None
    d = compare_tables(HEAD + "... | <-- | false", HEAD.replace("<--", "up") + "... | up | true")
    assert (edges_of(d.graph), str(d.walk)) == ({"-->": [(1, 0)]}, "0 up 1")
    with pytest.raises(ValueError, match="'-->' is ordered in one table and unordered"):
        compare_tables(DSEP, DSEP.replace("--> <--", "-->, <--"))


def test_tables_that_look_alike_may_pair_their_names_differently():
    table = "EDGES a b, c d\nSETS X\nSTART a AT X\nOUTPUT b\na | b | true"
    assert compare_tables(table, table.replace("a b, c d", "a d, c b")).node == 1


def test_edge_types_that_one_table_lacks_are_named():
    with pytest.warns(ciflyc.TableWarning, match=r"only one table declares: \['<->', '---'\]"):
        assert compare_tables(DSEP, DSEP.replace("<->", "---")) is None


@pytest.mark.parametrize("disjoint", [True, [("X", "Z")], iter([{"Z", "X"}])])
def test_disjoint_sets(disjoint):
    first = HEAD + "... | --> | true"
    second = HEAD + "... | --> | current not in X or current not in Z"
    assert compare_tables(first, second).sets == {"X": {0}, "Z": {0}}
    assert compare_tables(first, second, disjoint=disjoint) is None


@pytest.mark.parametrize(
    "disjoint, message",
    [
        (("X", "Z"), "groups such as"),
        ("XZ", "groups such as"),
        (3, "groups such as"),
        ([("X", "z")], "unknown set 'z'.*did you mean 'Z'"),
        ([("X", "X")], "two sets or more"),
    ],
)
def test_bad_groups(disjoint, message):
    with pytest.raises((TypeError, ValueError), match=message):
        compare_tables(DSEP, DSEP, disjoint=disjoint)


def test_an_error_names_its_table():
    with pytest.raises(ciflyc.TableError, match="^second:"):
        compare_tables(DSEP, DSEP + "nonsense")


def with_sets(count, test, join="and"):
    names = [f"S{i}" for i in range(count)]
    expression = f" {join} ".join(test.replace("S", name) for name in names)
    return HEAD.replace("X, Z", ", ".join(["X", *names])) + f"--> | --> | {expression}"


def test_sets_that_no_rule_tells_apart_cost_little():
    first = with_sets(63, "next not in S")
    assert compare_tables(first, first + " and next not in X") is None
    d = compare_tables(first, first.replace("next not in S40", "true"))
    assert {name: nodes for name, nodes in d.sets.items() if nodes} == {"X": {0}, "S40": {1}}


def test_past_the_budget_it_is_undecided():
    first = with_sets(1023, "(current in S and next in S)", "or")
    second = f"{first} and next not in X"
    with pytest.raises(ciflyc.UndecidedError, match="undecided.*5,000,000 steps"):
        compare_tables(first, second)
    assert compare_tables(first, f"# Only a comment is new.\n{first}") is None


def test_disjoint_sets_save_steps():
    first = with_sets(63, "(current in S and next in S)", "or")
    assert compare_tables(first, f"{first} and next not in X", disjoint=True) is None


def test_the_budget_is_enough_for_nine_sets():
    first = with_sets(9, "(current not in S or next not in S)").replace("AT X", "AT S0")
    assert compare_tables(first, f"{first} and next not in S0") is None


def test_importing_ciflyc_loads_no_numpy():
    assert output_of("import sys, ciflyc; print('numpy' in sys.modules)") == "False"
