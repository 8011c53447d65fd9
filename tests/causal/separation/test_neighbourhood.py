"""Parents, children and Markov blankets, against brute force."""

from dataclasses import replace

import pytest

from causal.families import diagram_of, questions
from causal.knowledge import SOURCES, TWO_CASES, drawn, separated
from causal.knowledge import questions as questions_with_knowledge
from causal.oracle import minimal, subsets
from causal.samples import KINDS, graph, queries, some
from ciflyc import causal


def shields(d, X):
    """Return the minimal observed sets that separate X from all other observed nodes."""
    others = set(d.nodes) - d.latent - X
    return minimal([B for B in subsets(others) if d.separated(X, others - B, B)])


@pytest.mark.parametrize("kind", KINDS)
def test_graphs_with_latent_nodes(kind, engine):
    for _, d, X, _, _ in queries(kind, 30):
        assert causal.parents(d.graph, X) == {a for a, b in d.directed if b in X}
        assert causal.children(d.graph, X) == {b for a, b in d.directed if a in X}
        assert [causal.markov_blanket(d.graph, X)] == shields(d, X)


@pytest.mark.parametrize("kind", ["MPDAG", "MAG", "PAG"])
def test_graphs_that_stand_for_many(kind):
    for rng, family, X, _, rest in questions(kind, 15):
        latent = frozenset(some(rng, rest, 0.2))
        g = replace(family, latent=latent).graph
        arcs = [(a, b) for a, b in family.marks if family.edge(a, b) == "-->"]
        arcs += [(b, a) for a, b in family.marks if family.edge(a, b) == "<--"]
        assert causal.parents(g, X) == {a for a, b in arcs if b in X}
        assert causal.children(g, X) == {b for a, b in arcs if a in X}
        member = replace(rng.choice(family.members), latent=latent)
        assert [causal.markov_blanket(g, X)] == shields(member, X)


def test_a_blanket_reaches_past_latent_nodes_and_along_confounded_ones():
    g = graph("far --> a --> u --> x --> c <-> d <-- e; d --> f", latent="u")
    assert causal.markov_blanket(g, "x") == {"a", "c", "d", "e"}
    assert causal.markov_blanket(g, "u") == {"a", "x"}
    assert causal.markov_blanket(g, []) == set()


@pytest.mark.parametrize("source", SOURCES)
def test_a_blanket_separates_in_all_members(source):
    for rng, f, X, Y, rest in questions_with_knowledge(source, 12):
        latent = frozenset(some(rng, rest, 0.3))
        others = (Y | rest) - latent
        shields = minimal([B for B in subsets(others) if separated(f, X, others - B, B)])
        assert [causal.markov_blanket(replace(f, latent=latent).graph, X)] == shields


def test_a_blanket_holds_a_node_that_only_one_markov_class_needs():
    """If b <-> y, then x and b are colliders between d and y."""
    f = drawn(TWO_CASES)
    assert {d.separated({"d"}, {"y"}, {"x", "b"}) for d in f.members} == {True, False}
    assert causal.markov_blanket(f.graph, "d") == {"x", "b", "y"}


def test_a_blanket_may_be_larger_than_that_of_any_member():
    """A member has c <-> d or c <-> e, but not both, since c would then be a new collider."""
    f = drawn("a o-> b <-o c; b --> d o-o c; b --> e o-o c")
    of_members = {frozenset(blanket) for d in f.members for blanket in shields(d, {"a"})}
    assert of_members == set(map(frozenset, ["bc", "bcd", "bce"]))
    assert causal.markov_blanket(f.graph, "a") == {"b", "c", "d", "e"}


@pytest.mark.parametrize("source", SOURCES)
def test_parents_and_children_are_those_of_every_member(source):
    for _, f, X, _, _ in questions_with_knowledge(source, 12):
        certain = set.intersection(*(set(d.directed) for d in f.members))
        least = certain if source == "PDAG" else diagram_of(f.nodes, f.marks).directed
        parents, children = causal.parents(f.graph, X), causal.children(f.graph, X)
        assert {a for a, b in least if b in X} <= parents <= {a for a, b in certain if b in X}
        assert {b for a, b in least if a in X} <= children <= {b for a, b in certain if a in X}
