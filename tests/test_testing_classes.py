"""`ciflyc.testing` on MPDAGs, MAGs, PAGs and all graphs of some edge types, and with `where=`."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest

from causal import families
from ciflyc import Graph, causal
from ciflyc.testing import all_graphs, find_counterexample, random_graph
from ciflyc_primitives import descendants


def marks(g, numbers=range(99)):
    edges = {t: [(numbers[a], numbers[b]) for a, b in g.edges(t)] for t in g.edge_types}
    return frozenset(families.marks_of(Graph(edges)).items())


def by_brute_force(kind, p):
    if kind == "MPDAG":
        candidates = families.all_marks(range(p), ("-->", "<--", "---"))
        members = ((m, families.dags_in(families.diagram_of(range(p), m))) for m in candidates)
        found = [m for m, dags in members if dags and families.shared_arrows(dags) == m]
    elif kind == "MAG":
        found = [families.marks_of(mag) for mags in families.classes_of_mags(p) for mag in mags]
    else:
        found = map(families.shared_marks, families.classes_of_mags(p))
    return {frozenset(each.items()) for each in found}


def tried(kind, sets=(), **options):
    cases = []

    def record(g, **given):
        cases.append((g, given))

    find_counterexample(record, lambda g, **_: None, kind, dict(sets), **options)
    return cases


@pytest.mark.parametrize("kind, count", [("MPDAG", 50), ("MAG", 56), ("PAG", 11)])
def test_all_graphs_of_a_class(kind, count):
    graphs = list(all_graphs(kind, 3))
    assert len(graphs) == count and set(map(marks, graphs)) == by_brute_force(kind, 3)
    assert {g.kind for g in graphs} == {None if kind == "MPDAG" else kind}
    assert len(next(all_graphs(kind, 50)).nodes) == 50


@pytest.mark.parametrize("kind", ["MPDAG", "PAG"])
def test_each_graph_of_four_nodes_is_tried_in_just_one_numbering(kind):
    four = [g for g, _ in tried(kind, exhaustive=4, samples=0) if len(g.nodes) == 4]
    copies = [{marks(g, numbers) for numbers in permutations(range(4))} for g in four]
    expected = by_brute_force(kind, 4)
    assert set().union(*copies) == expected and sum(map(len, copies)) == len(expected)


@pytest.mark.parametrize("kind", families.CLASSES)
def test_random_graphs_are_of_their_class(kind):
    rng = np.random.default_rng(0)
    drawn = {marks(random_graph(kind, 3, 2, rng)) for _ in range(60)}
    assert len(drawn) > 6 and drawn <= by_brute_force(kind, 3)


@pytest.mark.parametrize("kind", families.CLASSES)
def test_shrinking_stays_inside_the_class(kind):
    classes = set()

    def few_arrows(g):
        classes.add(causal.graph_class(g))  # It refuses a graph that is of no class.
        return len(g.edges("-->")) < 2 or len(g.edge_types) < 2

    for seed in range(2):
        found = find_counterexample(
            few_arrows, lambda g: True, kind, {}, exhaustive=0, samples=150, seed=seed
        )
        assert found.found is False and len(found.graph.nodes) <= 6
        scope = {"Graph": Graph, "candidate": lambda g: True}
        exec(str(found), scope)
        assert (scope["g"].kind, marks(scope["g"])) == (found.graph.kind, marks(found.graph))
    assert classes <= ({"DAG", "CPDAG", "MPDAG"} if kind == "MPDAG" else {kind})


@pytest.mark.parametrize(
    "types, count", [(["-->"], 2**6), (("-->", "<->"), 2**9), ({"---"}, 2**3), (["e", "e"], 2**6)]
)
def test_all_graphs_of_edge_types(types, count):
    graphs = [str([(t, g.edges(t)) for t in g.edge_types]) for g in all_graphs(types, 3)]
    assert len(graphs) == len(set(graphs)) == count


# These are the known numbers of directed and of undirected graphs on unnamed nodes.
@pytest.mark.parametrize("edge_type, shapes", [("-->", {4: 218}), ("---", {4: 11, 5: 34})])
def test_the_shapes_of_edge_types(edge_type, shapes):
    sizes = Counter(len(g.nodes) for g, _ in tried([edge_type], samples=0))
    assert {p: count for p, count in sizes.items() if p > 3} == shapes


def test_random_graphs_of_edge_types_share_the_degree():
    g = random_graph(["-->", "<->"], 10_000, 4, seed=0)
    assert [len(g.edges(t)) for t in ("-->", "<->")] == pytest.approx([10_000] * 2, rel=0.04)


def has_no_cycle(g):
    return not any(a in descendants.reach(g, X=b) for a, b in g.edges("-->"))


@pytest.mark.parametrize("exhaustive", [None, 0])
def test_a_failure_on_a_cycle_is_found_and_shrunk(exhaustive):
    options = {"exhaustive": exhaustive, "samples": 50}
    found = find_counterexample(has_no_cycle, lambda g: True, ["-->", "<->"], {}, **options)
    assert found.graph.edge_types == ("-->",) and found.graph.edges("-->") == [(0, 1), (1, 0)]


def test_where_narrows_the_cases(capsys):
    def is_source(g, x):
        return has_no_cycle(g) and all(b != x for _, b in g.edges("-->"))

    cases = tried(["-->"], {"x": "one"}, where=is_source, exhaustive=3, samples=20, max_nodes=5)
    assert all(is_source(g, **given) for g, given in cases)
    # A source has any edges to a DAG of the other nodes. A rejected random case is drawn again.
    assert len(cases) == 1 + 2 * 2 + 3 * 4 * 3 + 20
    assert "as far as `where` allows: 41 cases." in capsys.readouterr().out


def test_the_report_has_only_the_sizes_that_where_allowed(capsys):
    tried("DAG", where=lambda g: len(g.nodes) in (4, 5), exhaustive=0, samples=10)
    assert "Tried 2 random cases of 4 to 5 nodes." in capsys.readouterr().out


def test_where_holds_while_shrinking():
    def is_large(g, z):
        return len(g.edges("-->")) >= 3 and len(z) >= 2

    options = {"where": is_large, "exhaustive": 0, "samples": 5, "max_nodes": 30}
    found = find_counterexample(lambda g, z: 0, lambda g, z: 1, "DAG", {"z": "many"}, **options)
    assert (len(found.graph.edges("-->")), len(found.sets["z"])) == (3, 2)


@pytest.mark.parametrize(
    "kind, where, error, message",
    [
        ("pag", None, ValueError, "did you mean 'PAG'"),
        ("-->", None, ValueError, "or a list of edge types"),
        ([], None, ValueError, "or a list of edge types"),
        (["DAG"], None, ValueError, "or a list of edge types"),
        ("DAG", True, TypeError, "where is a function"),
        ("DAG", lambda g: False, ValueError, "`where` allows none"),
        ("DAG", lambda: True, ValueError, r"where\(g\) failed with TypeError"),
    ],
)
def test_bad_arguments(kind, where, error, message):
    with pytest.raises(error, match=message):
        tried(kind, where=where, exhaustive=2, samples=2)


def test_an_entry_of_edges_is_no_edge_type():
    with pytest.raises(ValueError, match="a list of edge types"):
        all_graphs(["--> <--", "<->"], 2)
