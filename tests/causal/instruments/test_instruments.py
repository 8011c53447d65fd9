"""Conditional instruments, against brute force and the examples of the paper."""

from dataclasses import replace
from itertools import product

import pytest

from causal.oracle import inner, is_directed, subsets
from causal.samples import graph, queries, some
from ciflyc import causal
from ciflyc.testing import random_graph
from ciflyc_runtime import Graph

pytestmark = pytest.mark.usefixtures("engine")
kinds = pytest.mark.parametrize("kind", ["DAG", "ADMG"])


@kinds
def test_check_and_all_outcomes(kind):
    for rng, d, (x,), Y, rest in queries(kind, 150, most=1):
        Z = some(rng, rest, 0.2) | {rng.choice(sorted(rest))}
        W = some(rng, rest - Z)
        valid = {y for y in (Y | rest) - Z - W if d.instrument_test(x, y)(Z, W)}
        assert causal.instrumented_outcomes(d.graph, x, Z, W) == valid - d.latent
        for y in (Y | rest) - Z - W:
            assert causal.is_instrument(d.graph, x, y, Z, W) is (y in valid)


@kinds
@pytest.mark.parametrize("few", [0, 99], ids=["in lanes", "one by one"])
def test_finder_is_sound_and_complete(kind, few, monkeypatch):
    monkeypatch.setattr("ciflyc.causal._instruments.finder._FEW", few)
    for _, d, (x,), (y,), rest in queries(kind, 125, most=1):
        is_valid, cut = d.instrument_test(x, y), d.without_effect({x}, {y})
        valid = [(z, W) for z in rest for W in subsets(rest - {z}) if is_valid({z}, W)]
        listed = list(causal.instruments(d.graph, x, y))
        assert all(is_valid(*found) for found in listed)
        ancestral = {z for z, W in valid if W <= cut.ancestors({y, z})}
        assert sorted(z for found in listed for z in found.z) == sorted(ancestral)
        assert causal.find_instrument(d.graph, x, y) == (listed[0] if valid else None)
        if not valid:
            assert not any(is_valid(Z, W) for Z in subsets(rest) for W in subsets(rest - Z))


@kinds
def test_latent_nodes_give_the_answer_of_the_projection(kind):
    for _, d, (x,), (y,), _ in queries(kind, 100, most=1):
        graphs = d.graph, d.projection(d.latent).graph
        ours, projected = ({min(z): w for z, w in causal.instruments(g, x, y)} for g in graphs)
        assert ours == projected


@kinds
def test_optimal_instrument(kind):
    for _, d, (x,), (y,), _ in queries(kind, 250, most=1):
        found = causal.optimal_instrument(d.graph, x, y)
        assert found == d.optimal_instrument(x, y)
        assert found is None or d.instrument_test(x, y)(found.z, found.w)


@kinds
def test_explanations(kind):
    for rng, d, (x,), (y,), rest in queries(kind, 150, most=1):
        Z = {rng.choice(sorted(rest))}
        W = some(rng, rest - Z)
        why = causal.explain_instrument(d.graph, x, y, Z, W)
        assert why.valid is d.instrument_test(x, y)(Z, W)
        assert why.walk is None or (d.has_walk(why.walk) and str(why.walk) in why.reason)
        if (Z | W) & d.latent:
            assert "is latent" in why.reason
        elif barred := (Z | W) & d.forbidden({x}, {y}):
            assert why.reason.split()[0] in barred & set(why.walk.nodes)
        elif d.separated({x}, Z, W):
            assert "not relevant" in why.reason
        elif not why:
            nodes, edges = why.walk.nodes, why.walk.edges
            assert nodes[0] in Z and nodes[-1] == y
            assert all((v in W) == collider for v, collider in inner(nodes, edges))
            assert not any(v == x and is_directed(edges[i:]) for i, v in enumerate(nodes))


def test_the_papers_example_of_validity():
    g = graph("w --> z --> x --> m --> y <-- w; x <-> y")
    assert causal.instrumented_outcomes(g, "x", "z", "w") == {"m", "y"}
    assert causal.instrumented_outcomes(g, "x", "z") == {"m"}


def test_the_papers_example_of_optimality():
    g = graph("a --> x --> d --> y --> f; a --> b --> c --> d; x <-> y <-> c")
    assert causal.optimal_instrument(g, "x", "y") == ({"a"}, {"b", "c"}, True)


def test_the_papers_counterexample_to_dagitty():
    g = graph("x --> m --> y; m --> w --> z <-- x")
    assert causal.forbidden_nodes(g, "x", "y") == {*"xmwzy"}
    assert not causal.is_instrument(g, "x", "y", "z", "w")
    assert causal.find_instrument(g, "x", "y") is None
    assert str(causal.explain_instrument(g, "x", "y", "z", "w")) == (
        "{z} given {w} is not a valid instrument for the effect of x on y: w is forbidden, "
        "since x --> m --> w leads to it through m, which lies on a causal path to y."
    )


def test_valid_but_not_known_to_be_optimal():
    g = graph("z --> w <-> x --> y <-- w; x <-> y")
    assert causal.optimal_instrument(g, "x", "y") == ({"z"}, {"w"}, False)


def test_a_graph_without_an_instrument():
    g = graph("u --> x --> y <-- u; x <-- a --> b --> y <-- v --> b", latent=["u", "v"])
    assert causal.find_instrument(g, "x", "y") is causal.optimal_instrument(g, "x", "y") is None
    assert list(causal.instruments(g, "x", "y")) == []


def test_an_instrument_that_is_only_conditional():
    g = graph("y <-> a --> b --> x --> y")
    assert causal.find_instrument(g, "x", "y") == ({"b"}, {"a"})


def test_the_empty_set_is_no_instrument():
    assert not causal.is_instrument(graph("x --> y"), "x", "y", [])


def test_candidates_in_lanes_and_one_by_one_give_the_same_list(monkeypatch):
    total = 0
    for seed in range(40):
        g, lists = random_graph("ADMG", 30, 4, seed), []
        for few in (0, 99):
            monkeypatch.setattr("ciflyc.causal._instruments.finder._FEW", few)
            lists.append(list(causal.instruments(g, 0, 1, allowed=range(25))))
        assert lists[0] == lists[1]
        total += len(lists[0])
    assert total > 100


def test_listing_across_blocks(monkeypatch):
    monkeypatch.setattr("ciflyc.causal._model.blocks._BLOCK_BITS", 1)
    # The children of y's sibling 2 each need a search of their own. The other parents of x do not.
    children = [z for z in range(3, 300) if z % 3]
    arcs = [(0, 1), *((z, 0) for z in range(3, 300)), *product([2], children)]
    listed = list(causal.instruments(Graph({"-->": arcs, "<->": [(2, 1)]}), 0, 1))
    assert listed == [({z}, {2} if z in children else set()) for z in range(3, 300)]


def test_candidates_that_share_a_separator_each_get_a_set_of_their_own():
    arcs = [(0, 1), (2, 1), (2, 3), (2, 4), (3, 0), (4, 0)]
    listed = causal.instruments(Graph({"-->": arcs}), 0, 1)
    next(listed).w.clear()
    assert next(listed) == ({4}, {2})


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_instruments_treat_what_is_not_allowed_as_latent(kind):
    changed = 0
    for rng, d, X, Y, rest in queries(kind, 50, most=1):
        allowed = some(rng, rest, 0.6)
        hiding = replace(d, latent=frozenset(d.latent | rest - allowed)).graph
        listed = list(causal.instruments(d.graph, X, Y, allowed))
        assert listed == list(causal.instruments(hiding, X, Y))
        assert all(z | w <= allowed and d.instrument_test(*X, *Y)(z, w) for z, w in listed)
        for find in (causal.find_instrument, causal.optimal_instrument):
            assert find(d.graph, X, Y, allowed=allowed) == find(hiding, X, Y)
        changed += listed != list(causal.instruments(d.graph, X, Y))
    assert changed > 10
