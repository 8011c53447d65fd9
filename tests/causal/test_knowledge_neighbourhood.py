"""Blankets, parents and paths in graphs that are answered as they stand, against all members."""

from dataclasses import replace

import pytest

from causal.families import diagram_of
from causal.oracle import is_directed, minimal, subsets
from causal.samples import graph, some
from causal.test_knowledge import SOURCES, TWO_CASES, drawn, questions, separated
from ciflyc import causal
from ciflyc.causal._biasing import biasing_paths
from ciflyc_runtime import GraphError


@pytest.mark.parametrize("source", SOURCES)
def test_a_blanket_separates_in_all_members(source):
    for rng, f, X, Y, rest in questions(source, 12):
        latent = frozenset(some(rng, rest, 0.3))
        others = (Y | rest) - latent
        shields = minimal([B for B in subsets(others) if separated(f, X, others - B, B)])
        assert [causal.markov_blanket(replace(f, latent=latent).graph, X)] == shields


def test_a_blanket_holds_a_node_that_only_one_markov_class_needs():
    """If b <-> y, then x and b are colliders between d and y."""
    f = drawn(TWO_CASES)
    assert {d.separated({"d"}, {"y"}, {"x", "b"}) for d in f.members} == {True, False}
    assert causal.markov_blanket(f.graph, "d") == {"x", "b", "y"}


@pytest.mark.parametrize("source", SOURCES)
def test_parents_and_children_are_those_of_every_member(source):
    for _, f, X, _, _ in questions(source, 12):
        certain = set.intersection(*(set(d.directed) for d in f.members))
        least = certain if source == "PDAG" else diagram_of(f.nodes, f.marks).directed
        parents, children = causal.parents(f.graph, X), causal.children(f.graph, X)
        assert {a for a, b in least if b in X} <= parents <= {a for a, b in certain if b in X}
        assert {b for a, b in least if a in X} <= children <= {b for a, b in certain if a in X}


@pytest.mark.parametrize("source", SOURCES)
def test_biasing_paths_explain_an_invalid_set(source):
    for rng, f, X, Y, rest in questions(source):
        if not f.amenable(X, Y):
            continue
        W = some(rng, rest - f.in_some_member("forbidden", X, Y))
        walks = biasing_paths(f.graph, X, Y, W, most=100).walks
        assert bool(walks) is not f.is_adjustment_set(X, Y, W)
        assert list(walks) == sorted(dict.fromkeys(walks), key=lambda walk: len(walk.edges))
        for walk in walks:
            in_members = zip(f.members, f.edges_in_members(walk), strict=True)
            assert any(
                d.is_open((walk.nodes, edges), W) and not is_directed(edges)
                for d, edges in in_members
            )


def test_each_markov_class_has_its_own_biasing_path():
    g = graph(TWO_CASES)
    for w in ([], ["b"]):
        assert [str(walk) for walk in biasing_paths(g, "x", "y", w, most=5).walks] == [
            "x <-o b o-> y"
        ]


@pytest.mark.parametrize("text", [TWO_CASES, "x --> y --- b", "d o-> x --> y"])
def test_paths_refuse_an_open_mark_that_the_user_drew(text):
    with pytest.raises(GraphError, match=r"paths covers only .* edge (d o-> x|y --- b) makes"):
        causal.paths(graph(text), "x", "y")


def test_paths_are_listed_if_knowledge_has_settled_every_mark():
    with pytest.warns(UserWarning, match="paths reads the edges as they are drawn"):
        (path,) = causal.paths(graph("x --> m --> y", kind="PAG"), "x", "y")
    assert str(path) == "x --> m --> y (open, causal)"
