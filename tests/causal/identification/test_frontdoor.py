import pytest

from causal.oracle import HEAD_AT_START, inner, is_directed, subsets
from causal.samples import constraints, graph, queries, some
from ciflyc import causal


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_check_and_finder(kind, engine):
    for rng, d, X, Y, rest in queries(kind, 150):
        valid = [Z for Z in subsets(rest) if d.is_frontdoor_set(X, Y, Z)]
        assert [Z for Z in subsets(rest) if causal.is_frontdoor_set(d.graph, X, Y, Z)] == valid
        options, include, free = constraints(rng, d, rest)
        largest = max((Z for Z in valid if include <= Z <= free), key=len, default=None)
        assert causal.frontdoor_set(d.graph, X, Y, **options) == largest


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_explanations(kind, engine):
    for rng, d, X, Y, rest in queries(kind, 150):
        Z = some(rng, rest, 0.5)
        why = causal.explain_frontdoor_set(d.graph, X, Y, Z)
        assert why.valid is d.is_frontdoor_set(X, Y, Z)
        if why or Z & d.latent:
            assert why.walk is None and ("is latent" in why.reason) != why.valid
            continue
        nodes, edges = why.walk.nodes, why.walk.edges
        assert d.has_walk(why.walk) and str(why.walk) in why.reason
        if "does not meet" in why.reason:
            assert nodes[0] in X and nodes[-1] in Y and is_directed(edges) and not Z & set(nodes)
        else:
            start, end, given = (X, Z, ()) if "from the treatment" in why.reason else (Z, Y, X)
            assert nodes[0] in start and nodes[-1] in end and edges[0] in HEAD_AT_START
            assert all((v in given) == collider for v, collider in inner(nodes, edges))


def test_each_causal_path_needs_a_node():
    g = graph("x --> a --> y <-> x --> b --> c --> y")
    assert not causal.is_frontdoor_set(g, "x", "y", "a")
    assert str(causal.explain_frontdoor_set(g, "x", "y", "a")) == (
        "{a} is not a valid front-door set for the effect of x on y: "
        "it does not meet the causal path x --> b --> c --> y."
    )
    assert causal.frontdoor_set(g, "x", "y") == {"a", "b", "c"}
    assert causal.frontdoor_set(g, "x", "y", allowed=["a", "c"]) == {"a", "c"}


def test_striking_out_one_candidate_can_strike_out_another(engine):
    walks = "x --> m --> y; m <-- u --> v --> y"
    assert causal.frontdoor_set(graph(walks, latent="u"), "x", "y") == {"m", "v"}
    assert causal.frontdoor_set(graph(f"{walks} <-> v", latent="u"), "x", "y") is None
