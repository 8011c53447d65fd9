"""Graphs with more or fewer marks than their class has, against their members and the traps."""

import re
import weakref
from dataclasses import replace
from itertools import combinations, pairwise, permutations
from random import Random

import pytest

from causal.families import (
    diagram_of,
    each_shape,
    graph_of,
    separations,
    shared_arrows,
)
from causal.knowledge import (
    SOURCES,
    TWO_CASES,
    class_count,
    drawn,
    questions,
    sample,
    separated,
    with_circles,
)
from causal.oracle import minimal, subsets
from causal.samples import constraints, graph, seeds, some
from ciflyc import causal
from ciflyc.causal._model.classes.knowledge.case import Case
from ciflyc.causal._model.classification import classified, model
from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.structures import parts


def is_open_in_some_member(f, walk, Z):
    given = [v in Z for v in walk.nodes[1:-1]]
    each = f.edges_in_members(walk)
    return any([a[2] + b[0] == "><" for a, b in pairwise(edges)] == given for edges in each)


def check_all_questions(f):
    """Compare the graph with its members, on every question about two nodes."""
    g = f.graph
    for x, y in permutations(f.nodes, 2):
        assert causal.possible_descendants(g, x) == f.in_some_member("descendants", {x})
        for W in subsets(set(f.nodes) - {x, y}):
            assert causal.is_d_separated(g, x, y, W) is separated(f, {x}, {y}, W)
            assert causal.is_adjustment_set(g, x, y, W) is f.is_adjustment_set({x}, {y}, W)


@pytest.mark.parametrize("source", SOURCES)
def test_the_cases_are_the_markov_classes(source):
    for seed in seeds(12):
        f = sample(source, seed)
        assert len(model(f.graph, "").cases) == class_count(f)


@pytest.mark.parametrize("source", SOURCES)
def test_relations(source):
    for _, f, X, Y, _ in questions(source):
        g = f.graph
        assert causal.possible_ancestors(g, X) == f.in_some_member("ancestors", X)
        assert causal.possible_descendants(g, X) == f.in_some_member("descendants", X)
        as_drawn = diagram_of(f.nodes, f.marks)
        for relation in ("ancestors", "descendants"):
            found = getattr(causal, relation)(g, X)
            assert getattr(as_drawn, relation)(X) <= found
            assert all(found <= getattr(d, relation)(X) for d in f.members)
        C, F = causal.causal_nodes(g, X, Y), causal.forbidden_nodes(g, X, Y)
        on_paths, forbidden = (f.in_some_member(name, X, Y) for name in ("causal", "forbidden"))
        assert C >= on_paths and F >= forbidden
        if f.amenable(X, Y):
            assert (C, F) == (on_paths, forbidden)


@pytest.mark.parametrize("source", SOURCES)
def test_separation(source):
    for rng, f, X, Y, rest in questions(source):
        g, Z = f.graph, some(rng, rest)
        connected = {v for v in (Y | rest) - Z if not separated(f, X, {v}, Z)}
        assert causal.d_connected(g, X, Z) == connected
        assert causal.is_d_separated(g, X, Y, Z) is connected.isdisjoint(Y)
        walk = causal.open_walk(g, X, Y, Z)
        assert (walk is None) == connected.isdisjoint(Y)
        if walk:
            assert walk.nodes[0] in X and walk.nodes[-1] in Y
            assert is_open_in_some_member(f, walk, Z)

        options, include, free = constraints(rng, f, rest)
        sets = [Z for Z in subsets(free) if include <= Z]
        if class_count(f) > 1 and all(any(d.separated(X, Y, Z) for Z in sets) for d in f.members):
            with pytest.raises(GraphError, match="minimal_separators cannot find"):
                causal.minimal_separators(g, X, Y, **options)
            continue
        valid = minimal([Z for Z in sets if separated(f, X, Y, Z)])
        listed = causal.minimal_separators(g, X, Y, **options)
        assert sorted(map(sorted, listed)) == sorted(map(sorted, valid))
        assert causal.minimal_separator(g, X, Y, **options) in (valid or [None])
        assert causal.minimum_separator(g, X, Y, **options) in (valid or [None])


@pytest.mark.parametrize("source", SOURCES)
def test_implications(source):
    for seed in seeds(12):
        f = sample(source, seed)
        f = replace(f, latent=frozenset(some(Random(seed), f.nodes, 0.1)))
        observed = [v for v in f.nodes if v not in f.latent]
        expected = set()
        for a, b in combinations(observed, 2):
            sets = subsets({*observed} - {a, b})
            for d in {separations(d): d for d in f.members}.values():
                in_one = minimal([Z for Z in sets if d.separated({a}, {b}, Z)])
                expected |= {(a, b, frozenset(Z)) for Z in in_one if separated(f, {a}, {b}, Z)}
        one, every = (
            [(*a, *b, frozenset(Z)) for a, b, Z in causal.implied_independencies(f.graph, which)]
            for which in ("one", "all")
        )
        assert len(every) == len(expected) and {*every} == expected >= {*one}
        assert sorted(s[:2] for s in one) == sorted({s[:2] for s in expected})
        for a, b, given in causal.implied_independencies(f.graph, "basis"):
            assert b and f.latent.isdisjoint(a | b | given) and separated(f, a, b, given)


@pytest.mark.parametrize("source", SOURCES)
def test_check_and_finders(source):
    effects_found = 0
    for rng, f, X, Y, rest in questions(source, 24):
        if latent := some(rng, rest, 0.05):
            f = replace(f, latent=frozenset(latent))
        g = f.graph
        valid = [W for W in subsets(rest) if f.is_adjustment_set(X, Y, W)]
        assert [W for W in subsets(rest) if causal.is_adjustment_set(g, X, Y, W)] == valid
        effects_found += bool(valid and f.in_some_member("causal", X, Y))

        options, include, free = constraints(rng, f, rest)
        valid = [W for W in valid if include <= W <= free]
        try:
            listed = list(causal.adjustment_sets(g, X, Y, **options))
        except GraphError as error:
            assert class_count(f) > 1 and "adjustment_sets cannot find" in str(error)
            if valid:
                assert causal.adjustment_set(g, X, Y, **options) in valid
            else:
                with pytest.raises(GraphError, match="adjustment_set cannot find"):
                    causal.adjustment_set(g, X, Y, **options)
            continue
        assert sorted(map(sorted, listed)) == sorted(map(sorted, valid))
        assert causal.adjustment_set(g, X, Y, **options) in (valid or [None])
        listed = list(causal.minimal_adjustment_sets(g, X, Y, **options))
        assert sorted(map(sorted, listed)) == sorted(map(sorted, minimal(valid)))
        assert causal.minimum_adjustment_set(g, X, Y, **options) in (listed or [None])
    assert effects_found >= 3


@pytest.mark.parametrize("source", SOURCES)
def test_explanations(source):
    for rng, f, X, Y, rest in questions(source):
        W = some(rng, rest)
        why = causal.explain_adjustment_set(f.graph, X, Y, W)
        assert why.valid is f.is_adjustment_set(X, Y, W) is (why.walk is None)
        if why:
            continue
        nodes = why.walk.nodes
        is_causal = any(set(edges) == {"-->"} for edges in f.edges_in_members(why.walk))
        assert str(why.walk) in why.reason and nodes[0] in X
        assert ("not amenable" in why.reason) != f.amenable(X, Y)
        if not f.amenable(X, Y):
            assert is_causal and nodes[-1] in Y
        elif "forbidden" in why.reason:
            assert is_causal and why.reason.split()[0] in W & f.in_some_member("forbidden", X, Y)
        else:
            assert nodes[-1] in Y and is_open_in_some_member(f, why.walk, W)


def test_a_pdag_has_the_answers_of_the_mpdag_with_its_members():
    for _, f, X, Y, _ in questions("PDAG"):
        closed = graph_of(f.nodes, shared_arrows(f.members))
        for ask in (causal.adjustment_set, causal.optimal_adjustment_set):
            assert ask(f.graph, X, Y) == ask(closed, X, Y)
        assert causal.ancestors(f.graph, X) == causal.ancestors(closed, X)
        assert causal.is_markov_equivalent(f.graph, f.members[0].graph)


def test_every_graph_with_circles_on_three_nodes():
    for marks in each_shape(3, ("-->", "<--", "<->", "o->", "<-o", "o-o")):
        f = with_circles(range(3), marks)
        if f.members:
            check_all_questions(f)
        else:
            with pytest.raises(GraphError, match=r"cycle|no MAG fits"):
                causal.possible_descendants(graph_of(range(3), marks, "PAG"), 0)


@pytest.mark.parametrize(
    "text",
    [
        "tax o-> spray --> crop",
        "a o-> b o-o c",  # The separation table misreads it.
        "x o-o a o-o y o-> x",  # Plain reachability leads from x to y.
        "c <-> b <-- d; a o-o b; a o-o c; a o-o d",  # Without rule B, c reaches d.
        "c o-> x o-o a o-o c; a --> y <-- x",  # The path x o-o a --> y is shielded.
        "x o-o c o-> b o-> x; x --> y <-- b",  # x --> y looks invisible.
        "d o-> b o-o c; a o-o b; a o-o c; a o-o d",  # Without rule A, c reaches a.
        "a o-> d o-> b o-o e o-> c; a o-o b; d --> e",  # d --> e looks invisible.
        TWO_CASES,
        "d o-> x --> y o-o c; x --> c",  # The members forbid different nodes.
    ],
)
def test_traps(text):
    f = drawn(text)
    with pytest.raises(GraphError, match="not a PAG"):
        causal.graph_class(f.graph)
    check_all_questions(f)


def test_knowledge_gives_a_set_that_the_pag_lacks():
    g = graph("tax o-> spray --> crop")
    assert causal.minimal_adjustment_set(g, "spray", "crop") == set()
    assert causal.adjustment_set(causal.pag(g), "spray", "crop") is None


def test_tails_that_a_learner_left_out_are_filled_in():
    g = graph("b o-o a o-o e; b o-> y <-o e")  # R9 gives b --> y and e --> y.
    assert causal.ancestors(g, "y") == {"b", "e", "y"}


def test_a_pdag_is_closed_before_it_is_searched():
    g = {"-->": [("a", "b")], "---": [("b", "c")]}
    assert causal.is_d_separated(g, "a", "c", "b")
    assert str(causal.open_walk(g, "a", "c")) == "a --> b --- c"
    assert causal.descendants(g, "a") == {"a", "b", "c"}
    for check in (causal.graph_class, lambda g: causal.oset_aid(g, g)):
        with pytest.raises(GraphError, match="not a CPDAG"):
            check(g)


def test_a_check_stays_strict_after_a_question():
    for g in (graph("a --> b --- c"), graph("a o-> b --> c")):
        assert causal.is_d_separated(g, "a", "c", "b")
        with pytest.raises(GraphError, match="the graph is no"):
            causal.graph_class(g)
        with pytest.raises(GraphError):
            causal.parent_aid(g, g)


def test_the_canonical_set_is_valid_whichever_member_is_taken():
    """The member with y <-> c does not forbid c, which is a possible ancestor of y."""
    d, x, y, c = range(4)
    f = with_circles(range(4), {(d, x): "o->", (x, y): "-->", (x, c): "-->", (y, c): "o-o"})
    assert len({frozenset(member.forbidden({x}, {y})) for member in f.members}) == 2
    for member in f.members:
        g = replace(f).graph
        original = classified(g)
        original.substitute = Case(original, model(g, "").marks, member.graph)
        assert causal.adjustment_set(g, x, y) in ({d}, set())


def test_several_cases():
    g = graph(TWO_CASES)
    assert not causal.is_adjustment_set(g, "x", "y", [])
    assert causal.adjustment_set(g, "x", "y", include="d", allowed="d") is None
    advice = "leave 2 classes of MAGs .* whether the edge b o-> y is b --> y or b <-> y$"
    for ask in (causal.minimal_adjustment_set, causal.minimum_adjustment_set):
        with pytest.raises(GraphError, match=f"^{ask.__name__} cannot find .*{advice}"):
            ask(g, "x", "y")
    with pytest.raises(GraphError, match=advice):
        causal.is_markov_equivalent(g, g)


def test_too_many_cases():
    def copies(count):
        return graph(
            "; ".join(re.sub(r"\b[dxby]\b", rf"\g<0>{i}", TWO_CASES) for i in range(count))
        )

    assert len(model(copies(6), "").cases) == 64
    with pytest.raises(GraphError, match=r"more than 64 classes .* the edge b\d o-> y\d is"):
        causal.possible_ancestors(copies(7), "x0")
    with pytest.raises(GraphError, match="more than 64 classes"):
        causal.possible_ancestors(copies(300), "x0")


def test_a_case_is_not_dropped_because_its_search_gave_up(monkeypatch):
    g = graph(TWO_CASES)
    causal.pag(g)  # The graph keeps the member that this finds.
    monkeypatch.setattr("ciflyc.causal._model.classes.pag._MOST_DEAD_ENDS", 0)
    with pytest.raises(GraphError, match=r"gave up; .* b o-> y"):
        causal.is_d_separated(g, "d", "y", "x")


@pytest.mark.parametrize(
    "text, fault",
    [
        ("a --> b --- c <-- d", r"(b --- c|c --- b) is among edges"),
        ("a o-> b o-o c <-o d", r"(a o-> b o-o c|b o-o c <-o d|d o-> c o-o b|c o-o b <-o a) is a"),
    ],
)
def test_a_graph_without_a_member_is_refused_at_its_own_edges(text, fault):
    with pytest.raises(GraphError, match=fault):
        causal.is_d_separated(graph(text), "a", "d")


def test_an_edge_that_is_directed_by_the_rules_may_still_be_invisible():
    g = graph("x o-> y <-- m <-- x")
    assert "x o-> y begins with an edge that is invisible even as -->" in (
        causal.explain_adjustment_set(g, "x", "y", []).reason
    )


@pytest.mark.parametrize(
    "text, as_it_stands, known",
    [
        ("a --> b --- c", True, ["a --> b"]),
        ("a --> c <-- b; c --- d", True, []),
        ("a --> b; c --- d", False, ["a --> b"]),
        ("tax o-> spray --> crop", True, ["spray --> crop", "tax o-> spray"]),
        ("a o-> c <-o b; c o-o d", True, []),
        ("a o-> c <-o b", False, []),
    ],
)
def test_the_model_tells_knowledge_from_missing_marks(text, as_it_stands, known):
    m = model(graph(text), "")
    assert (m.as_it_stands, sorted(map(str, m.knowledge()))) == (as_it_stands, known)


@pytest.mark.parametrize("text", ["a --> b --- c", "a o-> b --> c", TWO_CASES])
def test_the_graph_is_closed_once_and_freed_without_the_garbage_collector(text):
    g = graph(text)
    assert model(g, "") is model(g, "")
    structure = weakref.ref(parts(g)[1])
    del g
    assert structure() is None


def test_the_engines_agree(engine):
    for source in SOURCES:
        for rng, f, X, Y, rest in questions(source, 2):
            g, W = replace(f).graph, some(rng, rest)  # a new graph, which this engine must close
            assert causal.is_adjustment_set(g, X, Y, W) is f.is_adjustment_set(X, Y, W)
