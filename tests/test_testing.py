"""`ciflyc.testing`, held to known counts and to brute force that does not use it."""

from collections import Counter
from itertools import combinations, permutations, product

import numpy as np
import pytest

from causal.small_graphs import equivalence_classes
from ciflyc import causal
from ciflyc.testing import all_graphs, find_counterexample, paths, random_graph
from ciflyc_primitives import descendants
from ciflyc_runtime import Graph, GraphError


def facts(g, numbers=range(99)):
    return frozenset(
        (sign, *(ends if sign == "-->" else sorted(ends)))
        for sign in g.edge_types
        for ends in ([numbers[a], numbers[b]] for a, b in g.edges(sign))
    )


@pytest.mark.parametrize(
    "kind, counts",
    [("DAG", [1, 1, 3, 25, 543]), ("CPDAG", [1, 1, 2, 11, 185]), ("ADMG", [1, 1, 6, 200])],
)
def test_all_graphs_come_once_with_few_edges_first(kind, counts):
    for p, count in enumerate(counts):
        graphs = list(all_graphs(kind, p))
        assert len(graphs) == len(set(map(facts, graphs))) == count
        assert {g.nodes for g in graphs} == {tuple(range(p))}
        sizes = [len(facts(g)) for g in graphs]
        assert sizes == sorted(sizes)


def test_all_graphs_are_those_of_the_oracle():
    classes = equivalence_classes(4)
    found = {(frozenset(g.edges("-->")), frozenset(g.edges("---"))) for g in all_graphs("CPDAG", 4)}
    assert found == set(classes)
    dags = {frozenset(g.edges("-->")) for g in all_graphs("DAG", 4)}
    assert dags == {dag for members in classes.values() for dag in members}


@pytest.mark.parametrize("kind", ["DAG", "ADMG", "CPDAG"])
def test_all_graphs_is_lazy(kind):
    assert len(next(all_graphs(kind, 50)).nodes) == 50


@pytest.mark.parametrize("degree", [1.5, 3])  # one for each way of drawing
def test_random_dags_have_the_papers_distribution(degree):
    """Each pair is joined with the same chance, in either direction, and independently."""
    rng, chance, draws = np.random.default_rng(0), degree / 4, 3000
    graphs = [random_graph("DAG", 5, degree, rng).edges("-->") for _ in range(draws)]
    counts = Counter(edge for edges in graphs for edge in edges)
    assert set(counts) == set(permutations(range(5), 2))
    assert all(count / draws == pytest.approx(chance / 2, abs=0.03) for count in counts.values())
    assert np.var(list(map(len, graphs))) == pytest.approx(10 * chance * (1 - chance), rel=0.1)


def test_random_graphs_are_of_their_kind():
    admg = random_graph("ADMG", 20_000, 4, seed=1)
    assert admg.nodes == tuple(range(20_000))
    assert len(admg.edges("-->")) == pytest.approx(30_000, rel=0.03)
    assert len(admg.edges("<->")) == pytest.approx(10_000, rel=0.03)
    assert all(a not in causal.descendants(admg, b) for a, b in admg.edges("-->")[:300])
    rng, classes = np.random.default_rng(0), equivalence_classes(4)
    for _ in range(50):
        g = random_graph("CPDAG", 4, 2, rng)
        assert (frozenset(g.edges("-->")), frozenset(g.edges("---"))) in classes


def test_seeds():
    rng = np.random.default_rng(7)
    first, second = (facts(random_graph("ADMG", 30, 4, rng)) for _ in range(2))
    assert first == facts(random_graph("ADMG", 30, 4, seed=7)) != second


@pytest.mark.parametrize("p, degree, edges", [(0, 4, 0), (1, 4, 0), (9, 0, 0), (300, 999, 44_850)])
def test_extreme_random_graphs(p, degree, edges):
    g = random_graph("DAG", p, degree)
    assert (len(g.nodes), len(g.edges("-->"))) == (p, edges)


def test_paths_are_those_found_by_trying_every_sequence():
    for seed in range(20):
        g = random_graph("ADMG", 5, 3.5, seed)
        steps = {(a, sign, b) for sign in g.edge_types for a, b in g.edges(sign)}
        steps |= {(b, {"-->": "<--"}.get(sign, sign), a) for a, sign, b in steps}
        expected = [
            (nodes, signs)
            for length in range(5)
            for nodes in permutations(range(5), length + 1)
            if nodes[0] in (0, 1) and nodes[-1] in (1, 2)
            for signs in product(["-->", "<--", "<->"], repeat=length)
            if steps.issuperset(zip(nodes, signs, nodes[1:], strict=False))
        ]
        assert sorted((p.nodes, p.edges) for p in paths(g, [0, 1], {1, 2})) == sorted(expected)


def test_paths_in_awkward_graphs():
    g = {"o->": [((0, 1), "ab")], "---": [("ab", "c"), ("c", "ab"), ("c", "c")]}
    assert list(map(str, paths(g, "c", (0, 1)))) == ["c --- ab <-o (0, 1)"]
    assert list(paths(g, "ab", [])) == []
    (path,) = paths({"-->": [(v, v + 1) for v in range(1500)]}, 0, 1500)
    assert len(path.edges) == 1500


def covered(kind, sets, **options):
    """Return the cases that a search tries."""
    cases = []
    find_counterexample(
        lambda g, **given: cases.append((g, given)), lambda g, **_: None, kind, sets, **options
    )
    return cases


# The counts are the known numbers of graphs on 4 and 5 unnamed nodes.
@pytest.mark.parametrize("kind, shapes", [("DAG", [31, 302]), ("CPDAG", [20, 142])])
def test_every_small_graph_is_tried_in_some_numbering(kind, shapes):
    graphs = [g for g, _ in covered(kind, {}, samples=0)]
    sizes = [len(g.nodes) for g in graphs]
    assert sizes == sorted(sizes) and [sizes.count(4), sizes.count(5)] == shapes
    three, four = ([g for g in graphs if len(g.nodes) == p] for p in (3, 4))
    assert set(map(facts, three)) == set(map(facts, all_graphs(kind, 3)))
    renumbered = {facts(g, numbers) for g in four for numbers in permutations(range(4))}
    assert renumbered == set(map(facts, all_graphs(kind, 4)))


def test_every_admg_is_tried_in_some_numbering():
    four = [g for g, _ in covered("ADMG", {}, samples=0) if len(g.nodes) == 4]
    assert len({facts(g, numbers) for g in four for numbers in permutations(range(4))}) == 543 * 64


def test_the_sets_are_as_declared():
    sets = {"z": "many", "x": "one", "y": "nonempty"}
    cases = covered("DAG", sets, disjoint=[("x", "y"), ("y", "z")], exhaustive=3, samples=300)
    for g, given in cases:
        x, y, z = given["x"], given["y"], given["z"]
        assert y and not y & (z | {x}) and {x} | y | z <= set(g.nodes)
    subsets = [set(s) for n in range(4) for s in combinations(range(3), n)]
    expected = [
        {"x": x, "y": y, "z": z}
        for x, y, z in product(range(3), subsets[1:], subsets)
        if not y & (z | {x})
    ]
    tried = [given for g, given in cases if len(g.nodes) == 3 and not g.edge_types]
    assert len(tried) == len(expected) and all(given in tried for given in expected)
    assert {len(g.nodes) for g, _ in cases} == set(range(2, 11))


def test_it_says_what_it_covered(capsys):
    cases = covered("DAG", {"x": "one"}, exhaustive=4, samples=12, max_nodes=7)
    assert len(cases) == 1 + 3 * 2 + 25 * 3 + 31 * 4 + 12
    assert capsys.readouterr().out.splitlines() == [
        "Tried every DAG of up to 4 nodes with every choice of sets: 206 cases.",
        "Past 3 nodes, each came in one numbering.",
        "Tried 12 random cases of 5 to 7 nodes.",
        "No counterexample.",
    ]
    again = covered("DAG", {"x": "one"}, exhaustive=4, samples=12, max_nodes=7, quiet=True)
    assert [(facts(g), s) for g, s in again] == [(facts(g), s) for g, s in cases]
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("count, report", [(6, "every DAG of up to 2 nodes"), (1024, "5 random")])
def test_many_sets_make_the_full_search_smaller(count, report, capsys):
    covered("DAG", {f"S{i}": "many" for i in range(count)}, samples=5)
    assert capsys.readouterr().out.startswith(f"Tried {report}")


def below(g, x):
    return descendants.reach(g, X=x)


def near(g, x):
    """The descendants, but for those more than three edges away."""
    found = {x}
    for _ in range(3):
        found |= {b for a, b in g.edges("-->") if a in found}
    return found


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_a_random_failure_shrinks_to_a_smallest_one(kind, seed):
    options = {"exhaustive": 0, "max_nodes": 30, "seed": seed}
    found = find_counterexample(near, below, kind, {"x": "one"}, **options)
    assert (len(found.graph.nodes), len(facts(found.graph))) == (5, 4)
    assert len(found.expected - found.found) == 1


def test_shrinking_shortens_a_path():
    def joined(g, x, y):
        return y in below(g, x)

    def only_directly(g, x, y):
        return joined(g, x, y) and (x, y) in g.edges("-->")

    for seed in range(10):
        found = find_counterexample(
            only_directly,
            joined,
            "DAG",
            {"x": "one", "y": "one"},
            disjoint=True,
            exhaustive=0,
            samples=200,
            max_nodes=200,
            seed=seed,
        )
        assert len(found.graph.nodes) == 3


def test_shrinking_keeps_a_cpdag_a_cpdag():
    def few_arrows(g, z):
        return len(g.edges("-->")) < 3 or len(z) < 2

    found = find_counterexample(few_arrows, lambda g, z: True, "CPDAG", {"z": "many"}, exhaustive=0)
    g = found.graph
    assert (frozenset(g.edges("-->")), frozenset(g.edges("---"))) in equivalence_classes(4)
    assert (len(facts(g)), len(found.sets["z"])) == (3, 2)


def test_a_function_that_takes_the_nodes_to_be_in_order_is_caught():
    def one_pass(g, x):
        found = {x}
        for a, b in sorted(g.edges("-->")):
            found |= {b} if a in found else set()
        return found if len(g.nodes) > 3 else below(g, x)

    assert find_counterexample(one_pass, below, "DAG", {"x": "one"}, samples=0)


@pytest.mark.parametrize("name", ["x", "my-set", "class"])
def test_the_printed_test_fails_for_the_candidate_and_passes_for_the_reference(name):
    def wrong(g, **sets):
        return near(g, sets[name])

    def right(g, **sets):
        return below(g, sets[name])

    lines = str(find_counterexample(wrong, right, "DAG", {name: "one"}))
    exec(lines, {"Graph": Graph, "candidate": right})
    with pytest.raises(AssertionError):
        exec(lines, {"Graph": Graph, "candidate": wrong})


def test_exceptions():
    def fragile(g, z):
        return min(z) >= 0

    found = find_counterexample(fragile, lambda g, z: True, "DAG", {"z": "many"})
    assert isinstance(found.found, ValueError) and "# raised ValueError" in str(found)
    with pytest.raises(ValueError, match=r"reference\(g, z=set\(\)\) failed.*nodes=1"):
        find_counterexample(fragile, fragile, "DAG", {"z": "many"})


def test_a_function_may_change_its_sets():
    def empty(g, z):
        size = len(z)
        z.clear()
        return size

    assert find_counterexample(empty, empty, "DAG", {"z": "many"}, exhaustive=2, samples=9) is None


def search(candidate=below, sets=None, **options):
    return find_counterexample(candidate, below, "DAG", sets or {"x": "one"}, **options)


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: all_graphs("dag", 3), ValueError, "did you mean 'DAG'"),
        (lambda: all_graphs("DAG", -1), ValueError, "nodes cannot be negative"),
        (lambda: random_graph("DAG", 2.5, 1), TypeError, "nodes is a whole number"),
        (lambda: random_graph("DAG", 5, float("nan")), ValueError, "degree is a number"),
        (lambda: paths({"-->": [("ab", "c")]}, "c", "aB"), GraphError, "y: 'aB' is not a node"),
        (lambda: paths({"-->": [(0, 1)]}, [True, False], 1), GraphError, "True is not a node"),
        (lambda: paths({"e": [(0, 1)]}, 0, 1), GraphError, "'e' edge backwards"),
        (lambda: search(descendants), TypeError, "candidate is a function"),
        (lambda: search(sets=["x"]), TypeError, "sets is a dict"),
        (lambda: search(sets={"x": 1}), ValueError, "size of 'x' is one of 'one'"),
        (lambda: search(disjoint=[("x", "y")]), ValueError, "unknown set 'y'"),
        (lambda: search(exhaustive=0, samples=0), ValueError, "no case to try"),
        (lambda: search(lambda g, x: g), TypeError, "Graph, which == cannot compare"),
        (lambda: search(lambda g, x: iter([x])), TypeError, "== cannot compare"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()
