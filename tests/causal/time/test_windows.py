"""Windows against very deep unrolling, and the forms in which lagged graphs come."""

import pickle
from itertools import combinations, product
from random import Random

import numpy as np
import pytest

from causal.samples import scaled
from ciflyc import Graph, causal
from ciflyc_runtime import GraphError

TRIPLES = {"-->": [("x", "x", 1), ("x", "y", 2), ("y", "z", 0)]}


def edges(g):
    return set(g.edges("-->")), set(map(frozenset, g.edges("<->")))


def deeply_unrolled(triples, count, lags, latent):
    largest = max(k for each in triples.values() for _, _, k in each)
    times = range(-(lags + 2 * (count * largest) ** 2 + 2 * largest), 1)
    nodes = [(v, t) for t in times for v in range(count)]
    copies = {
        mark: [((a, t - k), (b, t)) for a, b, k in each for t in times if t - k in times]
        for mark, each in triples.items()
    }
    hidden = [(v, t) for v, t in nodes if t < -lags or v in latent]
    return causal.latent_projection(Graph(copies, nodes), hidden)


def test_a_window_equals_very_deep_unrolling():
    for rng in map(Random, range(scaled(120))):
        count = rng.randint(2, 4)
        possible = [(a, b, k) for a, b, k in product(range(count), repeat=3) if k or a < b]
        triples = {"-->": rng.sample(possible, count + 1), "<->": rng.sample(possible, count % 2)}
        latent = rng.sample(range(count), rng.randint(0, 1))
        lags = rng.randint(0, 3)
        found = causal.time_window(triples, lags, variables=range(count), latent=latent)
        expected = deeply_unrolled(triples, count, lags, latent)
        assert (found.nodes, edges(found)) == (expected.nodes, edges(expected))


def test_a_set_can_need_a_wider_window_or_never_exist():
    g = {"-->": [(0, 0, 1), (0, 1, 1), (0, 1, 2), (1, 0, 2)]}
    narrow, wide = (causal.time_window(g, lags, latent=1) for lags in (5, 6))
    assert causal.adjustment_set(narrow, (0, -3), (0, 0)) is None
    assert causal.adjustment_set(wide, (0, -3), (0, 0)) is not None
    endless = causal.time_window({"-->": [("y", "y", 1)], "<->": [("y", "y", 2)]}, 20)
    assert causal.adjustment_set(endless, ("y", -1), ("y", 0)) is None
    assert "concerns this window only" in " ".join(
        str(causal.report(narrow, (0, -3), (0, 0))).split()
    )


def test_all_forms_give_one_window():
    pandas = pytest.importorskip("pandas")
    networkx = pytest.importorskip("networkx")
    strings = np.full((3, 3, 3), "", "<U3")
    strings[0, 0, 1] = strings[0, 1, 2] = strings[1, 2, 0] = "-->"
    strings[2, 1, 0] = "<--"
    links = {0: [(np.int64(0), -1)], 1: [((0, -2), 0.5), ((2, -1), 0)], 2: [((1, 0), 0.5, abs)]}
    table = pandas.DataFrame(TRIPLES["-->"], columns=["node1", "node2", "time_lag"])
    written = pandas.DataFrame(
        [("x", "x", 1, "-->"), ("x", "y", 2, "-->"), ("z", "y", 0, "<--")],
        columns=["Variable i", "Variable j", "Time lag of i", "Link type i --- j"],
    )
    dowhy = networkx.DiGraph([(a, b, {"time_lag": (k,)}) for a, b, k in TRIPLES["-->"]])
    for form in strings, links, table, written, dowhy:
        found = causal.time_window(form, 2, variables=["x", "y", "z"])
        assert edges(found) == edges(causal.time_window(TRIPLES, 2))


def test_each_acyclic_orientation_is_listed_once():
    clique = {"---": [(a, b, 0) for a, b in combinations(range(4), 2)], "-->": [(0, 1, 0)]}
    found = [frozenset(g.edges("-->")) for g in causal.time_windows(clique, 1)]
    assert len(found) == len(set(found)) == 12  # the orders of four nodes with 0 before 1
    with pytest.raises(GraphError, match="lags is a whole number"):
        causal.time_windows(clique, -1)


@pytest.mark.parametrize(
    ("g", "message"),
    [
        ({"-->": [("a", "b", -1)]}, "a --> b has the lag -1"),
        ({"-->": [("a", "b", 0.5)]}, "has the lag 0.5"),
        ({"-->": [("a", "b")]}, "is a triple"),
        ({"-->": [("a", "b", 0), ("b", "a", 0)]}, "cycle at lag 0"),
        ({"<->": [("a", "a", 0)]}, "is a loop"),
        ({"---": [("a", "b", 0)]}, "time_windows"),
        ({"o-o": [("a", "b", 1)]}, "only at lag 0"),
        ({"---": [("a", "b", 0)], "<->": [("a", "b", 1)]}, "a graph with both"),
        ({"<--": [("a", "b", 1)]}, "into the past"),
        ({"o->": [("a", "b", 1)]}, "a o-> b at lag 1 has a mark"),
        ({0: [], 1: [((0, 0), 0.5)]}, "covariance"),
        ({0: {(0, -1): "-->"}}, "graph_to_dict"),
        ({0: [(3, -1)]}, "unknown variable 3"),
        (np.array([[[""], ["-->"]], [[""], [""]]]), "mirror"),
        (np.zeros((2, 2, 2)), "array of numbers"),
        (np.full((2, 2, 2, 2), ""), "has the shape"),
        ({"-->": [("a", "b", 10**9)]}, "nodes; the limit"),
        ({"-->": [(v, v, 5) for v in range(1000)]}, "states"),
        ({"-->": [("a", "b", 10**4)]}, "edges; the limit"),
    ],
)
def test_refusals(g, message):
    with pytest.raises(GraphError, match=message):
        causal.time_window(g, 1)


def test_nodes_print_pickle_and_are_named_whole():
    g = pickle.loads(pickle.dumps(causal.time_window(TRIPLES, 2)))
    formula = causal.identify(g, ("y", 0), ("z", 0)).formula
    assert str(formula) == "P(z[t] | do(y[t])) = P(z[t] | y[t])"
    assert "y_{t}" in formula.latex()
    for nodes in ("x", -9), (("x", 0), ("x", -9)), (("x", -9), ("x", -8)):
        with pytest.raises(GraphError, match=r"unknown node \('x', -9\)"):
            causal.ancestors(g, nodes)


def test_an_optimal_set_for_several_times():
    g = causal.time_window({"-->": [("x", "x", 1), ("x", "y", 1), ("y", "y", 1)]}, 3)
    assert g.edges("<->")
    assert causal.optimal_adjustment_set(g, [("x", -2), ("x", -1)], ("y", 0)) == {("y", -2)}
    with pytest.raises(GraphError, match="only for one x and one y"):
        causal.optimal_adjustment_set({"-->": [(0, 2), (1, 2)], "<->": [(2, 3)]}, [0, 1], 2)
