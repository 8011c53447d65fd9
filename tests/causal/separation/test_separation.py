"""d-separation and the sets that bring it about, against brute force."""

import numpy as np
import pytest

from causal.finders import check_cheapest, ordered
from causal.oracle import inner, minimal, subsets
from causal.samples import KINDS, constraints, graph, queries, some
from ciflyc import causal
from ciflyc_runtime import GraphError


@pytest.mark.parametrize("kind", KINDS)
def test_d_separation_and_its_witness(kind, engine):
    for rng, d, X, Y, rest in queries(kind, 100):
        g, Z = d.graph, some(rng, rest)
        connected = {v for v in (Y | rest) - Z if not d.separated(X, {v}, Z)}
        assert causal.d_connected(g, X, Z) == connected
        assert causal.is_d_separated(g, X, Y, Z) is connected.isdisjoint(Y)
        walk = causal.open_walk(g, X, Y, Z)
        assert (walk is None) == connected.isdisjoint(Y)
        if walk:
            assert d.has_walk(walk) and walk.nodes[0] in X and walk.nodes[-1] in Y
            assert all((v in Z) == collider for v, collider in inner(walk.nodes, walk.edges))


@pytest.mark.parametrize("kind", KINDS)
def test_minimal_separator(kind, engine):
    for rng, d, X, Y, rest in queries(kind, 150):
        options, include, free = constraints(rng, d, rest)
        valid = [Z for Z in subsets(free) if include <= Z and d.separated(X, Y, Z)]
        assert causal.minimal_separator(d.graph, X, Y, **options) in (minimal(valid) or [None])


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_nearest_separator(kind, engine):
    for rng, d, X, Y, rest in queries(kind, 150):
        options, include, free = constraints(rng, d, rest)
        ancestral = [Z for Z in subsets(free & d.ancestors(X | Y | include)) if include <= Z]
        valid = [Z for Z in ancestral if d.separated(X, Y, Z)]
        nearest = causal.nearest_separator(d.graph, X, Y, **options)
        assert nearest in (valid or [None])
        # Nearest to X: whatever cuts Y off from X also cuts it off from the separator's nodes.
        for Z in valid:
            assert d.separated(nearest - Z, Y, Z)


def test_conditioning_on_a_common_cause_opens_it_as_a_collider():
    g = graph("c <-- b <-- a --> e --> f; b --> d --> c; e --> d --> f")
    assert str(causal.open_walk(g, "c", "f", "d")) == "c <-- b --> d <-- e --> f"
    assert not causal.is_d_separated(g, "c", "f", "d")
    assert causal.minimal_separator(g, "c", "f") == {"b", "d"}


def test_an_undirected_triangle_ends_the_search():
    assert causal.is_d_separated(graph("a --- b --- c --- a; b --> d <-- e"), "a", "e")


def test_no_separator_is_not_the_empty_separator():
    g = graph("a --> b", nodes="a b c".split())
    for find in (causal.minimal_separator, causal.nearest_separator):
        assert find(g, "a", "b") is None
        assert find(g, "a", "c") == set()


def test_nothing_is_connected_to_the_empty_set():
    g = graph("a --> b")
    assert causal.ancestors(g, []) == causal.d_connected(g, []) == set()
    assert causal.is_d_separated(g, [], "b") and causal.is_d_separated(g, "a", [])
    assert causal.minimal_separator(g, "a", []) == set()


def test_d_separation_may_condition_on_a_latent_node_but_finders_may_not():
    g = graph("a <-- u --> b", latent="u")
    assert causal.is_d_separated(g, "a", "b", "u")
    assert causal.minimal_separator(g, "a", "b", allowed="u") is None


@pytest.mark.parametrize("kind", KINDS)
def test_separators(kind):
    several = 0
    for rng, d, X, Y, rest in queries(kind, 75):
        options, include, free = constraints(rng, d, rest)
        valid = [set(Z) for Z in subsets(free) if include <= Z and d.separated(X, Y, Z)]
        listed = list(causal.minimal_separators(d.graph, X, Y, **options))
        assert ordered(listed) == ordered(minimal(valid))
        several += len(listed) > 1

        def cheapest(costs, d=d, X=X, Y=Y, options=options):
            return causal.minimum_separator(d.graph, X, Y, costs=costs, **options)

        check_cheapest(cheapest, valid, include, rng, d.nodes)
    assert several


def test_a_long_flow_needs_no_recursion():
    p = 5000
    chain = {"-->": [(v, v + 1) for v in range(p)]}
    assert causal.minimum_separator(chain, 0, p, costs={77: np.float32(0.5), 5: np.int8(1)}) == {77}


@pytest.mark.parametrize(
    "costs, message",
    [
        ({"c": -1}, "cost of 'c' is -1"),
        ({"c": float("nan")}, "not a finite number"),
        ({"c": float("inf")}, "allowed= rules nodes out"),
        ({"c": "1"}, "not a finite number"),
        ({"C": 1}, "unknown node 'C' in costs"),
        ([1, 2], "costs= is a dict"),
    ],
)
def test_bad_costs(costs, message):
    for find in (causal.minimum_separator, causal.minimum_adjustment_set):
        with pytest.raises(GraphError, match=message):
            find(graph("x <-- c --> y"), "x", "y", costs=costs)
