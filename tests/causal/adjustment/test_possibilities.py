"""`members` and `possible_effects`, against brute force and the effects in linear models."""

from itertools import combinations, islice
from random import Random

import numpy as np
import pytest

from causal.families import dags_in, diagram_of, each_shape, family, graph_of, marks_of, random_admg
from causal.linear import LinearModel
from causal.oracle import Diagram, subsets
from causal.samples import graph, seeds, some
from ciflyc import causal
from ciflyc_runtime import Graph, GraphError


def arcs(dags):
    return sorted(sorted(dag.directed) for dag in dags)


def listed_members(g):
    found = list(causal.members(g))
    assert all(dag.nodes == g.nodes and {*dag.edge_types} <= {"-->"} for dag in found)
    return arcs(map(Diagram.of, found))


def test_the_members_of_partially_directed_graphs_on_four_nodes():
    for marks in each_shape(4, ("-->", "<--", "---")):
        g = graph_of(range(4), marks)
        if dags := dags_in(diagram_of(range(4), marks)):
            assert listed_members(g) == arcs(dags)
        else:
            with pytest.raises(GraphError, match="cycle"):
                causal.members(g)


def test_the_members_of_larger_graphs():
    for seed in seeds(30):
        f = family("MPDAG", seed)
        assert listed_members(f.graph) == arcs(f.members)
    complete = Graph({"---": list(combinations(range(5), 2))})
    assert len({tuple(dag.edges("-->")) for dag in causal.members(complete)}) == 120


def questions(count):
    """Yield a generator, a CPDAG or an MPDAG, its members, and sets X and Y."""
    for seed in seeds(count):
        rng = Random(seed)
        if seed % 2:
            f = family("MPDAG", seed // 2)
            g, dags = f.graph, f.members
        else:
            d = random_admg(rng, 5, rng.randint(5, 9)).cpdag()
            g, dags = d.graph, d.members
        for size in (1, 1, 2):
            nodes = rng.sample(g.nodes, len(g.nodes))
            yield rng, g, dags, set(nodes[:size]), set(nodes[-rng.randint(1, size) :])


def effect_in(dag, model, X, Y):
    """Return the effect in the linear model on `dag` that has the covariance of `model`."""
    fitted = LinearModel(Random(0), dag)
    for v in dag.nodes:
        if parents := dag.parents({v}):
            fitted.weights[model.index[v], model.at(parents)] = model.regression(parents, {v}, ()).T
    return fitted.effect(X, Y)


def rounded(effect):
    return tuple(np.round(effect, 6).flat)


def test_the_cases_partition_the_members_by_their_effect():
    most = 0
    for rng, g, dags, X, Y in questions(30):
        model = LinearModel(rng, dags[0])
        effects = {dag.directed: rounded(effect_in(dag, model, X, Y)) for dag in dags}
        cases = list(causal.possible_effects(g, X, Y))
        inside = [dags_in(Diagram.of(case.graph)) for case in cases]
        assert arcs(dag for each in inside for dag in each) == arcs(dags)
        estimates = []
        for case, each in zip(cases, inside, strict=True):
            assert arcs(each) == arcs(dag for dag in dags if {*case.assumed} <= dag.directed)
            assert causal.graph_class(case.graph) in ("DAG", "CPDAG", "MPDAG")
            (effect,) = {effects[dag.directed] for dag in each}
            assert case.has_effect is any(effect)
            if case.adjustment_set is not None:
                estimate = model.regression(X, Y, case.adjustment_set)
                assert estimate.flatten() == pytest.approx(effect, abs=1e-5)
            elif case.has_effect:
                rest = {*g.nodes} - X - Y
                assert len(X | Y) > 2
                assert not any(each[0].is_adjustment_set(X, Y, W) for W in subsets(rest))
            estimates.append(effect)
        assert sorted(estimates) == sorted({*effects.values()})
        most = max(most, len(cases))
    assert most >= 6


def test_a_set_is_optimal_where_it_can_be_and_never_latent():
    for rng, g, _, X, Y in questions(15):
        rest = {*g.nodes} - X - Y
        latent = frozenset(some(rng, rest, 0.2))
        for case in causal.possible_effects(graph_of(g.nodes, marks_of(g), latent=latent), X, Y):
            d = Diagram.of(case.graph)
            assert d.latent == latent
            valid = [W for W in subsets(rest) if dags_in(d)[0].is_adjustment_set(X, Y, W)]
            valid = [W for W in valid if case.has_effect and not W & latent]
            assert case.adjustment_set in (valid or [None])
            if len(X | Y) == 2:
                assert case.adjustment_set == causal.optimal_adjustment_set(case.graph, X, Y)


def summary(text, x="x", y="y", **roles):
    cases = causal.possible_effects(graph(text, **roles), x, y)
    return [(case.assumed, case.has_effect, case.adjustment_set) for case in cases]


def test_the_shortest_path_is_split_first():
    """If x --- a came first, both of its directions would have a case without an effect."""
    assert summary("a --- x --- y --- a") == [
        ((("x", "y"), ("x", "a")), True, set()),
        ((("x", "y"), ("a", "x")), True, {"a"}),
        ((("y", "x"),), False, None),
    ]


def test_a_parent_of_x_is_one_case_without_an_effect():
    assert summary("y --> x <-- a; b --- c") == [((), False, None)]


def test_several_treatments_may_have_an_effect_and_no_set():
    assert summary("u --> a --> v --> y; a --> y; b --- c", ["u", "v"]) == [((), True, None)]


def test_an_outcome_without_an_effect_does_not_lose_the_set():
    assert summary("x --> y; b --- c", y=["y", "b"]) == [((), True, {"c"})]


def test_selection_is_honoured():
    assert summary("x --> y --> s; b --- c", selected="s") == [((), True, None)]


def test_a_graph_is_closed_before_it_is_split():
    assert summary("a --> x --- y") == [((), True, set())]


def test_the_listings_are_lazy_and_need_no_recursion():
    pairs = Graph({"---": [(v, v + 1) for v in range(0, 3000, 2)]}, roles={"latent": [7]})
    first, second = islice(causal.members(pairs), 2)
    assert len({*first.edges("-->")} ^ {*second.edges("-->")}) == 2
    assert first.roles == {"latent": {7}}
    cases = causal.possible_effects(pairs, range(0, 100, 2), range(1, 100, 2))
    assert len(next(cases).assumed) == 50


def test_two_listings_of_one_graph_do_not_disturb_each_other():
    g = graph("a --> b; a --- x --- y --- a")
    cases = zip(*(causal.possible_effects(g, "x", "y") for _ in range(2)), strict=True)
    assert [a.assumed == b.assumed for a, b in cases] == [True] * 3
    assert causal.possible_descendants(g, "y") == {*"abxy"}


def test_a_case_has_the_edge_that_its_assumption_directs_by_meeks_fourth_rule():
    """With a --> b, the edge c --> v would make a cycle or the new collider a --> v <-- c."""
    g = graph("v --- a --- b --> c --- v --- b")
    (case,) = (c for c in causal.possible_effects(g, "b", "a") if c.assumed == (("a", "b"),))
    assert set(case.graph.edges("-->")) == {("a", "b"), ("b", "c"), ("v", "c")}
