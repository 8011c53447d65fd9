"""Adjustment for a total effect in DAGs, ADMGs and CPDAGs, against brute force."""

import tracemalloc
from dataclasses import replace
from itertools import combinations, islice
from random import Random

import pytest

from causal.finders import check_family
from causal.oracle import inner, is_possibly_directed, minimal, subsets
from causal.samples import KINDS, constraints, graph, queries, seeds, some
from ciflyc import causal
from ciflyc_runtime import Graph, GraphError


@pytest.mark.parametrize("kind", KINDS)
def test_check_and_finders(kind, engine):
    for rng, d, X, Y, rest in queries(kind, 125):
        g = d.graph
        valid = [W for W in subsets(rest) if d.is_adjustment_set(X, Y, W)]
        assert [W for W in subsets(rest) if causal.is_adjustment_set(g, X, Y, W)] == valid

        options, include, free = constraints(rng, d, rest)
        valid = [W for W in valid if include <= W <= free]
        canonical = (d.possible_ancestors(X | Y | include) & free) - d.forbidden(X, Y)
        assert causal.adjustment_set(g, X, Y, **options) == (canonical if valid else None)
        listed = list(causal.minimal_adjustment_sets(g, X, Y, **options))
        assert sorted(map(sorted, listed)) == sorted(map(sorted, minimal(valid)))
        assert causal.minimal_adjustment_set(g, X, Y, **options) == next(iter(listed), None)


def test_listing_where_there_are_many_sets(engine):
    """Treatment and outcome hang below a graph of confounders, too big to enumerate paths in."""
    counts = []
    for seed in seeds(15):
        rng = Random(seed)
        pairs = [(a, b) for a, b in combinations(range(9), 2) if b - a < 6]
        arcs = [*rng.sample(pairs, 9), (7, 9), (5, 9), (8, 10), (6, 10), (9, 10)]
        g = Graph({"-->": arcs, "<->": rng.sample(pairs, seed % 2)}, 11)
        valid = [W for W in subsets(range(9)) if causal.is_adjustment_set(g, 9, 10, W)]
        listed = list(causal.minimal_adjustment_sets(g, 9, 10))
        assert sorted(map(sorted, listed)) == sorted(map(sorted, minimal(valid)))
        counts.append(len(listed))
    assert max(counts) >= 6


@pytest.mark.parametrize("kind", ["DAG", "CPDAG"])
def test_optimal_set(kind, engine):
    for _, d, X, Y, rest in queries(kind, 150):
        observed = replace(d, latent=frozenset())
        exists = any(observed.is_adjustment_set(X, Y, W) for W in subsets(rest))
        optimal = d.parents(d.causal(X, Y)) - d.forbidden(X, Y)
        if not (exists and Y <= d.possible_descendants(X)):
            assert causal.optimal_adjustment_set(d.graph, X, Y) is None
        elif optimal & d.latent and not any(d.is_adjustment_set(X, Y, W) for W in subsets(rest)):
            assert causal.optimal_adjustment_set(d.graph, X, Y) is None
        elif optimal & d.latent and len(X | Y) > 2:
            with pytest.raises(GraphError, match="only for one x and one y"):
                causal.optimal_adjustment_set(d.graph, X, Y)
        elif optimal & d.latent:
            assert d.is_adjustment_set(X, Y, causal.optimal_adjustment_set(d.graph, X, Y))
        else:
            assert causal.optimal_adjustment_set(d.graph, X, Y) == optimal


@pytest.mark.parametrize("kind", KINDS)
def test_explanations_show_the_first_condition_that_fails(kind, engine):
    for rng, d, X, Y, rest in queries(kind, 150):
        W = some(rng, rest)
        why = causal.explain_adjustment_set(d.graph, X, Y, W)
        assert why.valid is bool(why) is d.is_adjustment_set(X, Y, W)
        if why or (W & d.latent and d.amenable(X, Y)):
            assert why.walk is None and ("is latent" in why.reason) != why.valid
            continue
        nodes, edges = why.walk.nodes, why.walk.edges
        assert d.has_walk(why.walk) and str(why.walk) in str(why) and nodes[0] in X
        if not d.amenable(X, Y):
            assert "not amenable" in why.reason
            assert edges[0] == "---" and is_possibly_directed(edges) and nodes[-1] in Y
        elif W & d.forbidden(X, Y):
            assert why.reason.split()[0] in W & d.forbidden(X, Y) & set(nodes)
            assert is_possibly_directed(edges) and d.causal(X, Y) & set(nodes)
        else:
            assert not is_possibly_directed(edges) and nodes[-1] in Y and not X & set(nodes[1:])
            assert all((v in W) == collider for v, collider in inner(nodes, edges))


@pytest.mark.parametrize(
    ("w", "sentence"),
    [
        ("c", "is a valid {}: it holds no forbidden node and blocks every non-causal path."),
        ("u", "is not a valid {}: u is latent."),
        ("m", "is not a valid {}: m is forbidden, since it lies on the causal path x --> m --> y."),
        (
            "d",
            "is not a valid {}: d is forbidden, since x --> m --> d leads to it through m, "
            "which lies on a causal path to y.",
        ),
        (
            "e",
            "is not a valid {}: e is forbidden, since x --> m --> y --> e leads to it through y, "
            "which is an outcome.",
        ),
    ],
)
def test_sentences(w, sentence):
    g = graph("u --> c --> x --> m --> y --> e; c --> y; m --> d", latent="u")
    rest = sentence.format("adjustment set for the effect of x on y")
    assert str(causal.explain_adjustment_set(g, "x", "y", w)) == f"{{{w}}} {rest}"


def test_braces_in_names_reach_the_sentence_unchanged():
    why = causal.explain_adjustment_set(graph("{x} <-- {walk} --> {0}"), "{x}", "{0}", [])
    assert str(why).endswith("of {x} on {0}: the non-causal walk {x} <-- {walk} --> {0} is open.")


def test_listing_is_lazy_among_two_to_the_forty_sets():
    g = graph("x --> y;" + ";".join(f"x <-- a{i} <-- b{i} --> y" for i in range(40)))
    first = list(islice(causal.minimal_adjustment_sets(g, "x", "y"), 100))
    assert len(set(map(frozenset, first))) == 100
    assert all(len(w) == 40 and causal.is_adjustment_set(g, "x", "y", w) for w in first)


def test_changing_a_listed_set_does_not_disturb_the_listing():
    g = Graph({"-->": [(2, 0), (3, 2), (4, 3), (4, 1), (0, 1)]})
    popped = [w.pop() for w in causal.minimal_adjustment_sets(g, 0, 1)]
    assert popped == [2, 3, 4]


def test_either_node_of_a_remote_confounding_path_will_do():
    g = graph("x <-- b <-- a --> y")
    assert list(causal.minimal_adjustment_sets(g, "x", "y")) == [{"b"}, {"a"}]


def test_a_treatment_without_parents_still_forbids_its_mediator():
    g = graph("x --> m --> y")
    assert not causal.is_adjustment_set(g, "x", "y", "m")
    assert causal.adjustment_set(g, "x", "y") == set()
    assert causal.adjustment_set(g, "x", "y", include="m") is None
    assert causal.minimal_adjustment_set(g, "x", "y", include="m") is None


def test_an_included_collider_must_be_made_up_for():
    g = graph("x <-- a --> c <-- b --> y <-- x")
    assert list(causal.minimal_adjustment_sets(g, "x", "y")) == [set()]
    assert list(causal.minimal_adjustment_sets(g, "x", "y", include="c")) == [{*"ac"}, {*"bc"}]


def test_listing_along_a_long_back_door_keeps_no_spent_sets():
    p = 300
    g = {"-->": [*((v + 1, v) for v in range(p)), (p, "y"), (0, "y")]}
    tracemalloc.start()
    count = sum(1 for _ in causal.minimal_adjustment_sets(g, 0, "y"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == p and peak < 2000 * p


@pytest.mark.parametrize("kind", KINDS)
def test_total_effects(kind):
    found = 0
    for rng, d, X, Y, rest in queries(kind, 50):
        is_valid = lambda W, d=d, X=X, Y=Y: d.is_adjustment_set(X, Y, W)  # noqa: E731
        found += len(check_family(d.graph, X, Y, is_valid, rest, rng, d))
    assert found > 50


def test_listings_are_lazy(engine):
    """Each of the 40 paths can be blocked in two places, which makes 2^40 minimal sets."""
    g = graph("x --> y; " + "; ".join(f"x <-- a{i} <-- b{i} --> y" for i in range(40)))
    for sets in (causal.adjustment_sets(g, "x", "y"), causal.minimal_adjustment_sets(g, "x", "y")):
        first = list(map(frozenset, islice(sets, 20)))
        assert len(set(first)) == 20 and all(
            causal.is_adjustment_set(g, "x", "y", W) for W in first
        )
    assert causal.minimum_adjustment_set(g, "x", "y") == {f"b{i}" for i in range(40)}
