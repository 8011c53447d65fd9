"""Questions on MPDAGs, MAGs and PAGs, against their members and on the known traps."""

from dataclasses import replace
from itertools import combinations, pairwise, permutations

import pytest

from causal.families import CLASSES, Family, classes_of_mags, questions
from causal.oracle import minimal, subsets
from causal.samples import constraints, graph, some
from ciflyc import causal
from ciflyc_runtime import GraphError

COUNT = 40


def check_open(f, walk, Z):
    """In every member, the walk's colliders are in Z and its other nodes are not."""
    for edges in f.edges_in_members(walk):
        colliders = [into[2] == ">" and out[0] == "<" for into, out in pairwise(edges)]
        assert colliders == [v in Z for v in walk.nodes[1:-1]]


@pytest.mark.parametrize("kind", CLASSES)
def test_relations(kind):
    for _, f, X, Y, _ in questions(kind, COUNT):
        g = f.graph
        assert causal.possible_ancestors(g, X) == f.in_some_member("ancestors", X)
        assert causal.possible_descendants(g, X) == f.in_some_member("descendants", X)
        assert all(causal.ancestors(g, X) <= d.ancestors(X) for d in f.members)
        assert all(causal.descendants(g, X) <= d.descendants(X) for d in f.members)
        C, F = causal.causal_nodes(g, X, Y), causal.forbidden_nodes(g, X, Y)
        on_paths = f.in_some_member("causal", X, Y)
        if f.amenable(X, Y) or kind == "MAG":
            assert (C, F) == (on_paths, f.in_some_member("forbidden", X, Y))
        else:
            below = f.in_some_member("descendants", on_paths) | X
            assert C >= on_paths and (F == below if kind == "PAG" else F >= below)


@pytest.mark.parametrize("kind", CLASSES)
def test_separation(kind):
    for rng, f, X, Y, rest in questions(kind, COUNT):
        g, d, Z = f.graph, rng.choice(f.members), some(rng, rest)
        connected = {v for v in (Y | rest) - Z if not d.separated(X, {v}, Z)}
        assert causal.d_connected(g, X, Z) == connected
        assert causal.is_d_separated(g, X, Y, Z) is connected.isdisjoint(Y)
        walk = causal.open_walk(g, X, Y, Z)
        assert (walk is None) == connected.isdisjoint(Y)
        if walk:
            assert walk.nodes[0] in X and walk.nodes[-1] in Y
            check_open(f, walk, Z)
        options, include, free = constraints(rng, f, rest)
        valid = [Z for Z in subsets(free) if include <= Z and d.separated(X, Y, Z)]
        assert causal.minimal_separator(g, X, Y, **options) in (minimal(valid) or [None])
        if kind == "MAG":
            assert causal.nearest_separator(g, X, Y, **options) in (valid or [None])


@pytest.mark.parametrize("kind", CLASSES)
def test_check_and_finders(kind):
    effects_found = 0
    for rng, f, X, Y, rest in questions(kind, COUNT):
        if latent := some(rng, rest, 0.05):
            f = replace(f, latent=frozenset(latent))
        g = f.graph
        valid = [W for W in subsets(rest) if f.is_adjustment_set(X, Y, W)]
        assert [W for W in subsets(rest) if causal.is_adjustment_set(g, X, Y, W)] == valid
        effects_found += bool(valid and f.in_some_member("causal", X, Y))

        options, include, free = constraints(rng, f, rest)
        valid = [W for W in valid if include <= W <= free]
        canonical = f.in_some_member("ancestors", X | Y | include) & free
        canonical -= f.in_some_member("forbidden", X, Y)
        assert causal.adjustment_set(g, X, Y, **options) == (canonical if valid else None)
        listed = list(causal.minimal_adjustment_sets(g, X, Y, **options))
        assert sorted(map(sorted, listed)) == sorted(map(sorted, minimal(valid)))
        assert causal.minimal_adjustment_set(g, X, Y, **options) == next(iter(listed), None)
    assert effects_found >= 10


@pytest.mark.parametrize("kind", CLASSES)
def test_cheapest_sets_listings_and_implications(kind):
    for rng, f, X, Y, rest in questions(kind, COUNT // 2):
        f = replace(f, latent=frozenset(some(rng, rest, 0.15)))
        g, d = f.graph, rng.choice(f.members)
        options, include, free = constraints(rng, f, rest)
        valid = [W for W in subsets(free) if include <= W and f.is_adjustment_set(X, Y, W)]
        listed = causal.adjustment_sets(g, X, Y, **options)
        assert sorted(map(sorted, listed)) == sorted(map(sorted, valid))

        costs = {v: rng.randint(0, 3) for v in f.nodes}
        prices = {frozenset(W): sum(map(costs.get, W)) for W in minimal(valid)}
        cheapest = [W for W in prices if prices[W] == min(prices.values())]
        assert causal.minimum_adjustment_set(g, X, Y, costs=costs, **options) in (
            cheapest or [None]
        )

        observed = [v for v in f.nodes if v not in f.latent]
        expected = [
            ({a}, {b}, Z)
            for a, b in combinations(observed, 2)
            for Z in minimal([Z for Z in subsets({*observed} - {a, b}) if d.separated({a}, {b}, Z)])
        ]
        one, every = (list(causal.implied_independencies(g, which)) for which in ("one", "all"))
        assert len(every) == len(expected) and all(s in every for s in expected)
        assert all(s in expected for s in one)
        assert {(*a, *b) for a, b, _ in one} == {(*a, *b) for a, b, _ in expected}
        for a, b, given in causal.implied_independencies(g, "basis"):
            assert f.latent.isdisjoint(a | b | given) and d.separated(a, b, given)


def test_adjustment_in_all_mags_and_pags_on_four_nodes():
    """Every labelling occurs, so one treatment and one outcome stand for all."""
    for mags in classes_of_mags(4):
        single = [Family.of("MAG", [mag]) for mag in mags]
        valid = [[W for W in subsets({2, 3}) if f.is_adjustment_set({0}, {1}, W)] for f in single]
        in_all = [W for W in valid[0] if all(W in sets for sets in valid)]
        for f, sets in zip([*single, Family.of("PAG", mags)], [*valid, in_all], strict=True):
            assert [
                W for W in subsets({2, 3}) if causal.is_adjustment_set(f.graph, 0, 1, W)
            ] == sets


def test_the_optimal_set_of_an_mpdag_is_that_of_every_member():
    for _, f, X, Y, rest in questions("MPDAG", COUNT):
        exists = any(f.is_adjustment_set(X, Y, W) for W in subsets(rest))
        found = causal.optimal_adjustment_set(f.graph, X, Y)
        for d in f.members:
            optimal = d.parents(d.causal(X, Y)) - d.forbidden(X, Y)
            assert found == (optimal if exists and Y <= d.descendants(X) else None)


@pytest.mark.parametrize("kind", CLASSES)
def test_explanations(kind):
    for rng, f, X, Y, rest in questions(kind, COUNT):
        W = some(rng, rest)
        why = causal.explain_adjustment_set(f.graph, X, Y, W)
        assert why.valid is f.is_adjustment_set(X, Y, W) is (why.walk is None)
        if why:
            continue
        nodes, first = why.walk.nodes, why.walk.edges[0]
        is_causal = any(set(edges) == {"-->"} for edges in f.edges_in_members(why.walk))
        assert str(why.walk) in why.reason and nodes[0] in X
        assert ("not amenable" in why.reason) != f.amenable(X, Y)
        if not f.amenable(X, Y):
            assert {"---": "undirected", "-->": "invisible"}.get(first, "circle") in why.reason
            assert is_causal and nodes[-1] in Y and X.isdisjoint(nodes[1:])
            assert (
                not all(nodes[:2] in d.directed - d.bidirected for d in f.worlds) or first == "-->"
            )
        elif barred := W & f.in_some_member("forbidden", X, Y):
            assert is_causal and why.reason.split()[0] in barred & set(nodes)
        else:
            assert not is_causal and nodes[-1] in Y and X.isdisjoint(nodes[1:])
            check_open(f, why.walk, W)


@pytest.mark.parametrize("kind", CLASSES)
def test_the_engines_agree(kind, engine):
    for rng, f, X, Y, rest in questions(kind, 8):
        g, W = replace(f).graph, some(rng, rest)  # a new graph, which this engine must validate
        assert causal.is_adjustment_set(g, X, Y, W) is f.is_adjustment_set(X, Y, W)
        assert causal.is_d_separated(g, X, Y, W) is f.members[0].separated(X, Y, W)


def test_an_edge_off_a_path_can_make_it_non_causal():
    assert causal.possible_descendants(graph("x --- a --- y --> x"), "x") == {"x", "a"}
    assert causal.possible_descendants(graph("u --> a --> v; b --- c"), ["u", "v"]) == {*"uav"}
    assert causal.possible_ancestors(graph("y --- a --- b --- c; a --> c"), "y") == {*"yab"}


def test_possible_ancestors_in_graphs_that_no_table_tells_apart():
    base = "y --- a --- b --- e --- y; a --- e; b --- c; a --> c"
    assert "c" not in causal.possible_ancestors(graph(f"{base}; e --> c"), "y")
    assert "c" in causal.possible_ancestors(graph(f"{base}; e --> f --- b"), "y")


def test_amenability_of_mpdags():
    g = graph("x --- a --- z --> x --> y; z --> y")
    assert causal.is_adjustment_set(g, "x", "y", "z")
    assert causal.causal_nodes(g, "x", "y") == {"y"}
    assert causal.forbidden_nodes(g, "x", "y") == {"x", "y"}
    assert causal.explain_adjustment_set(graph("x --- a --- y; x --> y"), "x", "y", []).reason == (
        "no set is, since the possibly causal path x --- a --- y begins with an undirected edge "
        "(the graph is not amenable)"
    )
    pooled = graph("u --- a --> y --> v")
    assert "not amenable" in causal.explain_adjustment_set(pooled, ["u", "v"], "y", []).reason


def test_an_amenable_mpdag_may_have_no_set():
    g = graph("u --> a --> v --> y; a --> y; b --- c")
    assert causal.adjustment_set(g, ["u", "v"], "y") is None
    assert "not amenable" not in causal.explain_adjustment_set(g, ["u", "v"], "y", []).reason


def test_causal_nodes_are_those_of_any_member():
    assert causal.causal_nodes(graph("x --> y --- a <-- x"), "x", "y") == {"a", "y"}


def test_a_mag_means_less_than_the_dag_that_it_looks_like():
    assert causal.adjustment_set(graph("x --> y"), "x", "y") == set()
    assert causal.explain_adjustment_set(graph("x --> y", kind="MAG"), "x", "y", []).reason == (
        "no set is, since the causal path x --> y begins with an invisible edge, which may hide "
        "confounding (the graph is not amenable)"
    )
    assert causal.is_adjustment_set(graph("c --> x --> y", kind="MAG"), "x", "y", [])


def test_an_edge_may_be_visible_through_a_collider_path():
    assert causal.adjustment_set(graph("c --> v <-> x --> y <-- v", kind="MAG"), "x", "y")


def test_a_pag_is_not_judged_on_its_member():
    for nodes in permutations("cxy"):  # The order decides which member is taken.
        assert causal.adjustment_set(graph("c o-o x o-o y", nodes), "x", "y") is None
    diamond = "a --> b --> y; a --> e --> y"
    assert causal.is_adjustment_set(graph(diamond, kind="MAG"), "b", "y", "e")
    g = causal.pag(graph(diamond))
    assert (
        "b --> y begins with an invisible" in causal.explain_adjustment_set(g, "b", "y", "e").reason
    )
    assert causal.ancestors(g, "y") == {"b", "e", "y"}


def test_only_a_true_tail_makes_an_ancestor():
    g = graph("a o-> c <-o b")
    assert causal.ancestors(g, "c") == {"c"} and causal.possible_ancestors(g, "c") == {*"abc"}
    assert str(causal.open_walk(g, "a", "b", "c")) == "a o-> c <-o b"


@pytest.mark.parametrize(
    "text, kind, fault",
    [
        ("x <-> b <-> c <-> e; b --> e; c --> x --> m --> y", "MAG", "inducing path"),
        ("x --> m --> y <-> x", "PAG", "no MAG fits"),
        ("x --- m --- y", "MAG", "selection bias"),
    ],
)
def test_a_graph_that_is_not_of_its_kind_keeps_only_its_ancestors_and_separations(
    text, kind, fault
):
    declared, drawn = graph(text, kind=kind), graph(text)
    for ask in (
        causal.is_d_separated,
        causal.open_walk,
        causal.minimal_separator,
        causal.d_connected,
    ):
        with pytest.warns(UserWarning, match=f"as they are drawn, but .*{fault}") as caught:
            assert ask(declared, "x", "y") == ask(drawn, "x", "y")
        assert [warning.filename for warning in caught] == [__file__]
    for ask in (causal.ancestors, causal.descendants):
        with pytest.warns(UserWarning, match=fault):
            assert ask(declared, "m") == ask(drawn, "m")
    with pytest.raises(GraphError, match=fault):
        causal.adjustment_set(declared, "x", "y")


def test_a_graph_with_circles_has_no_separations_unless_it_has_a_member():
    with pytest.raises(GraphError, match="no MAG fits"):
        causal.is_d_separated(graph("x o-> m o-o a <-o y", kind="PAG"), "x", "y")
