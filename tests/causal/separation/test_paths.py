"""Paths and biasing paths, against `testing.paths` and the definition of an open path."""

from collections import Counter
from dataclasses import replace
from itertools import islice, pairwise

import pytest

from causal.families import questions
from causal.knowledge import SOURCES, TWO_CASES
from causal.knowledge import questions as questions_with_knowledge
from causal.oracle import Diagram, is_directed, subsets
from causal.samples import graph, queries, some
from ciflyc import causal, testing
from ciflyc.causal._adjustment.biasing import BiasingPaths, biasing_paths
from ciflyc_primitives import path_onward_admg
from ciflyc_runtime import Graph, GraphError, Walk


def by_definition(g, X, Y, Z):
    d = Diagram.of(g)
    return [
        causal.Path(walk, d.is_open((walk.nodes, walk.edges), Z), is_directed(walk.edges))
        for walk in testing.paths(g, X, Y)
        if not (X | Y) & set(walk.nodes[1:-1])
    ]


def assert_lists(found, expected):
    """The same walks, each once, and the shortest first."""
    assert Counter(found) == Counter(expected)
    lengths = [len(getattr(each, "walk", each).edges) for each in found]
    assert lengths == sorted(lengths)


def check(g, X, Y, Z):
    expected = by_definition(g, X, Y, Z)
    assert_lists(list(causal.paths(g, X, Y, Z)), expected)
    only_open = [path for path in expected if path.is_open]
    assert_lists(list(causal.paths(g, X, Y, Z, only_open=True)), only_open)


def diamonds(count, first, last):
    """Return the arrows of 2**count directed paths from `first` to `last`."""
    joints = [first, *(f"joint {i}" for i in range(1, count)), last]
    middles = ((a, f"{side} of {a}", b) for a, b in pairwise(joints) for side in ("left", "right"))
    return [arc for path in middles for arc in pairwise(path)]


def test_all_admgs_of_three_nodes():
    for g in testing.all_graphs("ADMG", 3):
        for Z in subsets({2}):
            check(g, {0}, {1}, Z)


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_random_graphs(kind, engine):
    for rng, d, X, Y, rest in queries(kind, 30):
        check(d.graph, X, Y, some(rng, rest))


def test_mags():
    for rng, family, X, Y, rest in questions("MAG", 10):
        (d,) = family.members
        Z = some(rng, rest)
        found = list(causal.paths(family.graph, X, Y, Z))
        assert_lists(found, by_definition(d.graph, X, Y, Z))


def test_a_descendant_opens_a_collider_without_joining_the_path():
    g = graph("x --> c <-- y; c --> d")
    assert [str(path) for path in causal.paths(g, "x", "y")] == [
        "x --> c <-- y (blocked, non-causal)"
    ]
    assert list(causal.paths(g, "x", "y", "d", only_open=True)) == [
        causal.Path(Walk(("x", "c", "y"), ("-->", "<--")), is_open=True, is_causal=False)
    ]


def test_an_edge_that_is_given_twice_makes_one_path():
    g = {"-->": [("x", "y"), ("x", "y")], "<--": [("y", "x")], "<->": [("x", "y"), ("y", "x")]}
    assert sorted(str(path.walk) for path in causal.paths(g, "x", "y")) == ["x --> y", "x <-> y"]


def test_blocked_paths_and_dead_ends_are_not_walked():
    """Each of these has 2**60 ways to go wrong."""
    blocked = {"-->": [*diamonds(60, "x", "z"), ("z", "y"), ("x", "y")]}
    assert len(list(causal.paths(blocked, "x", "y", "z", only_open=True))) == 1
    dead_end = {"-->": [("x", "m"), ("m", "y"), *diamonds(60, "m", "end")]}
    assert len(list(causal.paths(dead_end, "x", "y"))) == 1


def test_the_next_path_takes_at_most_one_search_for_each_edge_of_the_last(monkeypatch):
    searches, walk = [], path_onward_admg.walk
    monkeypatch.setattr(
        path_onward_admg, "walk", lambda *a, **k: searches.append(1) or walk(*a, **k)
    )
    found = causal.paths({"-->": diamonds(30, "x", "y")}, "x", "y", only_open=True)
    assert not searches
    for _ in islice(found, 20):
        assert 1 <= len(searches) <= 60
        searches.clear()


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_biasing_paths(kind):
    for rng, d, X, Y, rest in queries(kind, 50):
        W = some(rng, rest)
        open_paths = [path for path in by_definition(d.graph, X, Y, W) if path.is_open]
        expected = [path.walk for path in open_paths if not path.is_causal]
        found = biasing_paths(d.graph, X, Y, W, most=1000)
        assert_lists(found.walks, expected)
        assert not found.has_more and not found.gave_up
        assert biasing_paths(d.graph, X, Y, W, most=2) == BiasingPaths(
            found.walks[:2], has_more=len(expected) > 2
        )
        if len(X) == len(Y) == 1:
            indirect = [path.walk for path in open_paths if path.walk.edges != ("-->",)]
            assert_lists(
                biasing_paths(d.graph, X, Y, W, most=1000, effect="direct").walks, indirect
            )


@pytest.mark.parametrize("kind", ["MPDAG", "MAG", "PAG"])
def test_biasing_paths_explain_an_invalid_set_in_an_amenable_graph(kind):
    for rng, family, X, Y, rest in questions(kind, 12):
        if family.amenable(X, Y):
            W = some(rng, rest - family.in_some_member("forbidden", X, Y))
            walks = biasing_paths(family.graph, X, Y, W, most=3).walks
            assert bool(walks) is not family.is_adjustment_set(X, Y, W)
            for walk in walks:
                assert walk.edges == tuple(family.edge(*step) for step in pairwise(walk.nodes))


def test_selected_nodes_open_biasing_paths():
    g = graph("x --> s <-- u --> y <-- x", selected="s")
    assert list(map(str, biasing_paths(g, "x", "y", [], most=5).walks)) == ["x --> s <-- u --> y"]


def test_biasing_paths_are_found_behind_very_many_causal_ones():
    back_door = list(pairwise([*range(100), "x"]))
    g = Graph({"-->": [*diamonds(10, "x", "y"), *back_door, (0, "y"), ("y", "w")]})
    found = biasing_paths(g, "x", "y", [], most=5)
    assert [len(walk.edges) for walk in found.walks] == [101]
    assert not found.has_more and not found.gave_up
    # Given w, any path down the diamonds might yet turn at a collider.
    assert biasing_paths(g, "x", "y", "w", most=5) == replace(found, gave_up=True)


@pytest.mark.parametrize("source", SOURCES)
def test_biasing_paths_explain_an_invalid_set(source):
    for rng, f, X, Y, rest in questions_with_knowledge(source):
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
