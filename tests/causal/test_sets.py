"""Listing, cheapest sets, selection, direct effects and implications, against brute force."""

import warnings
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice

import numpy as np
import pytest

from causal.oracle import minimal, subsets
from causal.samples import KINDS, constraints, graph, queries, some
from causal.test_linear_models import LinearModel
from ciflyc import causal
from ciflyc_runtime import Graph, GraphError


def ordered(sets):
    return sorted(map(sorted, sets))


def selecting(d, S):
    g = d.graph
    return Graph(
        {name: g.edges(name) for name in g.edge_types}, g.nodes, {**g.roles, "selected": S}
    )


def check_cheapest(find, valid, include, rng, nodes):
    for costs in (None, {v: rng.choice([0, 0, 1, 2, 0.5, Fraction(7, 3)]) for v in nodes[1:]}):
        found = find(costs=costs)
        price = {frozenset(W): sum(Fraction((costs or {}).get(v, 1)) for v in W) for W in valid}
        assert (found is None) == (not valid)
        if valid:
            assert price[frozenset(found)] == min(price.values())
            assert not any(include <= W < found for W in valid)


def check_family(g, X, Y, is_valid, rest, rng, d, **effect):
    """Compare the check, the explanation and every finder with a test of each subset."""
    options, include, free = constraints(rng, d, rest)
    options |= effect
    for W in subsets(rest):
        verdict = causal.explain_adjustment_set(g, X, Y, W, **effect)
        assert causal.is_adjustment_set(g, X, Y, W, **effect) == verdict.valid == is_valid(W)
        assert verdict.walk is None or d.has_walk(verdict.walk), verdict
    valid = [set(W) for W in subsets(free) if include <= W and is_valid(W)]
    assert ordered(causal.adjustment_sets(g, X, Y, **options)) == ordered(valid)
    assert ordered(causal.minimal_adjustment_sets(g, X, Y, **options)) == ordered(minimal(valid))
    for find in (causal.adjustment_set, causal.minimal_adjustment_set):
        assert find(g, X, Y, **options) in (valid or [None])

    def cheapest(costs):
        return causal.minimum_adjustment_set(g, X, Y, costs=costs, **options)

    check_cheapest(cheapest, valid, include, rng, d.nodes)
    return valid


@pytest.mark.parametrize("kind", KINDS)
def test_separators(kind):
    several = 0
    for rng, d, X, Y, rest in queries(kind, 150):
        options, include, free = constraints(rng, d, rest)
        valid = [set(Z) for Z in subsets(free) if include <= Z and d.separated(X, Y, Z)]
        listed = list(causal.minimal_separators(d.graph, X, Y, **options))
        assert ordered(listed) == ordered(minimal(valid))
        several += len(listed) > 1

        def cheapest(costs, d=d, X=X, Y=Y, options=options):
            return causal.minimum_separator(d.graph, X, Y, costs=costs, **options)

        check_cheapest(cheapest, valid, include, rng, d.nodes)
    assert several


@pytest.mark.parametrize("kind", KINDS)
def test_total_effects(kind):
    found = 0
    for rng, d, X, Y, rest in queries(kind, 100):
        is_valid = lambda W, d=d, X=X, Y=Y: d.is_adjustment_set(X, Y, W)  # noqa: E731
        found += len(check_family(d.graph, X, Y, is_valid, rest, rng, d))
    assert found > 100


@pytest.mark.parametrize("kind", KINDS)
def test_selection(kind):
    """In a linear model, a valid set gives the effect, and a level that does not depend on S."""
    found = changed = 0
    for rng, d, X, Y, rest in queries(kind, 150):
        if not rest:
            continue
        S = {rng.choice(sorted(rest))}
        cuts = [dag.without_effect(X, Y) for dag in d.members]

        def is_valid(W, d=d, X=X, Y=Y, S=S, cuts=cuts):
            return not (W & d.latent or any(W & dag.forbidden(X, Y) for dag in d.members)) and all(
                cut.separated(X, Y, W | S) and cut.separated(Y, S, set()) for cut in cuts
            )

        g, model = selecting(d, S), LinearModel(rng, d)
        valid = check_family(g, X, Y, is_valid, rest - S, rng, d)
        changed += any(is_valid(W) != d.is_adjustment_set(X, Y, W) for W in subsets(rest - S))
        for W in valid:
            assert model.regression(X, Y, W | S) == pytest.approx(model.effect(X, Y), abs=1e-7)
            slopes = model.regression(W | S, Y, X)
            level = model.regression(S, W | S, set()) @ slopes
            assert level == pytest.approx(0 * level, abs=1e-7)
            found += 1
        if len(X) == len(Y) == 1:
            optimal = causal.optimal_adjustment_set(g, X, Y)
            exists = Y <= d.possible_descendants(X) and any(map(is_valid, subsets(rest - S)))
            assert is_valid(optimal) if exists else optimal is None
    assert found > 15 and changed > 15


def test_what_selection_does_to_the_usual_examples():
    collider = graph("x --> y; x <-- a --> s <-- b --> y", selected="s")
    assert causal.adjustment_set(collider, "x", "y") is None
    assert str(causal.explain_adjustment_set(collider, "x", "y", "a")).endswith(
        "no set is, since selection depends on the outcome by the open walk y <-- b --> s."
    )
    upstream = graph("x --> y <-- a --> c <-- b --> s; b --> x", selected="s")
    assert list(causal.minimal_adjustment_sets(upstream, "x", "y")) == [set()]
    assert causal.is_adjustment_set(upstream, "x", "y", ["s"])
    assert causal.adjustment_set(graph("x --> y", selected="x"), "x", "y") is None
    with pytest.raises(GraphError, match="direct effects do not cover selection"):
        causal.adjustment_set(upstream, "x", "y", effect="direct")
    with pytest.raises(GraphError, match="selection is not covered in a PAG"):
        causal.adjustment_set(graph("x o-o y o-o s", selected="s"), "x", "y")


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_direct_effects(kind):
    """A set is valid just when it gives the edge's coefficient in a random linear model."""
    found = 0
    for rng, d, X, Y, rest in queries(kind, 80, most=1):
        model = LinearModel(rng, d)
        coefficient = model.weights[model.at(Y), model.at(X)].item()

        def is_valid(W, model=model, d=d, X=X, Y=Y, coefficient=coefficient):
            return not W & d.latent and abs(model.regression(X, Y, W).item() - coefficient) < 1e-9

        found += len(check_family(d.graph, X, Y, is_valid, rest, rng, d, effect="direct"))
    assert found > 100


@pytest.mark.parametrize("kind", KINDS)
def test_precision(kind):
    """Where one set is best in every model it is the optimal one, and so among the smallest."""
    hidden = 0
    for rng, d, X, Y, rest in queries(kind, 400, most=1):
        valid = [frozenset(W) for W in subsets(rest) if d.is_adjustment_set(X, Y, W)]
        optimal = causal.optimal_adjustment_set(d.graph, X, Y)
        if not valid or not Y <= d.possible_descendants(X):
            assert optimal is None
            continue
        assert optimal in valid
        smallest = frozenset(causal.minimum_adjustment_set(d.graph, X, Y))
        always_best = set(valid)
        for count in range(300):
            if count > 5 and (not always_best or optimal in always_best):
                break
            model = LinearModel(rng, d)
            variance = {W: model.variance(X, Y, W) for W in valid}
            always_best &= {W for W in valid if variance[W] < min(variance.values()) + 1e-9}
            assert all(
                variance[smallest] < variance[W] + 1e-9 for W in valid if len(W) == len(smallest)
            )
        assert not always_best or optimal in always_best
        hidden += bool(always_best and (d.latent or d.bidirected))
    assert hidden > 10


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_instruments_treat_what_is_not_allowed_as_latent(kind):
    changed = 0
    for rng, d, X, Y, rest in queries(kind, 100, most=1):
        allowed = some(rng, rest, 0.6)
        hiding = replace(d, latent=frozenset(d.latent | rest - allowed)).graph
        listed = list(causal.instruments(d.graph, X, Y, allowed))
        assert listed == list(causal.instruments(hiding, X, Y))
        assert all(z | w <= allowed and d.instrument_test(*X, *Y)(z, w) for z, w in listed)
        for find in (causal.find_instrument, causal.optimal_instrument):
            assert find(d.graph, X, Y, allowed=allowed) == find(hiding, X, Y)
        changed += listed != list(causal.instruments(d.graph, X, Y))
    assert changed > 10


@pytest.mark.parametrize("kind", KINDS)
def test_implications(kind):
    for rng, d, _, _, rest in queries(kind, 50):
        S = some(rng, rest, 0.15)
        g, observed = selecting(d, S), [v for v in d.nodes if v not in d.latent | S]
        expected = {}
        for a, b in combinations(observed, 2):
            sets = (Z | S for Z in subsets(set(observed) - {a, b}))
            if found := minimal([Z for Z in sets if d.separated({a}, {b}, Z)]):
                expected[a, b] = ordered(found)
        one = [(*a, *b, sorted(given)) for a, b, given in causal.implied_independencies(g)]
        assert [(a, b) for a, b, _ in one] == list(expected)
        assert all(given in expected[a, b] for a, b, given in one)
        every = [(*s.a, *s.b, sorted(s.given)) for s in causal.implied_independencies(g, "all")]
        assert sorted(every) == sorted((*pair, Z) for pair in expected for Z in expected[pair])
        basis = list(causal.implied_independencies(g, "basis"))
        for a, b, given in basis:
            assert (
                b and S <= given and a | b | given <= {*observed, *S} and d.separated(a, b, given)
            )
        if kind == "DAG" and not d.latent | S:
            local = [({v}, set(observed) - d.descendants({v}), d.parents({v})) for v in observed]
            expected = [(a, b - given, given) for a, b, given in local if b - given]
            assert sorted(basis, key=lambda s: min(s.a)) == sorted(
                expected, key=lambda s: min(s[0])
            )


def test_the_basis_respects_hidden_confounding():
    for g in (graph("a <-> b --> c"), graph("a <-- u --> b --> c", latent="u")):
        assert list(causal.implied_independencies(g, "basis")) == [({"c"}, {"a"}, {"b"})]


def test_listings_are_lazy(engine):
    """Each of the 40 paths can be blocked in two places, which makes 2^40 minimal sets."""
    g = graph("x --> y; " + "; ".join(f"x <-- a{i} <-- b{i} --> y" for i in range(40)))
    for sets in (causal.adjustment_sets(g, "x", "y"), causal.minimal_adjustment_sets(g, "x", "y")):
        first = list(map(frozenset, islice(sets, 20)))
        assert len(set(first)) == 20 and all(
            causal.is_adjustment_set(g, "x", "y", W) for W in first
        )
    assert causal.minimum_adjustment_set(g, "x", "y") == {f"b{i}" for i in range(40)}
    assert len(list(islice(causal.implied_independencies(g, "all"), 3000))) == 3000
    assert sum(1 for _ in causal.implied_independencies(g)) == 82 * 81 // 2 - 121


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


def test_bad_choices():
    g = graph("x <-- c --> y; w --- v")
    with pytest.raises(ValueError, match="effect is 'total' or 'direct', not 'both'"):
        causal.is_adjustment_set(g, "x", "y", [], effect="both")
    with pytest.raises(GraphError, match="covers only DAGs and ADMGs"):
        causal.adjustment_sets(g, "x", "y", effect="direct")
    with pytest.raises(GraphError, match="one node each"):
        causal.adjustment_set(graph("x <-- c --> y"), ["x", "c"], "y", effect="direct")
    with pytest.raises(ValueError, match="which is 'one', 'all' or 'basis'"):
        causal.implied_independencies(g, "some")


def test_adjusted_nodes_that_were_passed_draw_no_warning():
    g = graph("x <-- c --> y <-- d; x --> y", adjusted=["c", "d"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert causal.is_adjustment_set(g, "x", "y", ["c", "d"])
        assert causal.minimal_adjustment_set(g, "x", "y", include={"c", "d"}) == {"c", "d"}
        assert not causal.is_d_separated(g, "x", "y", ("c", "d"))
    with pytest.warns(UserWarning, match="ignores the role 'adjusted' of 'd'$"):
        causal.is_adjustment_set(g, "x", "y", "c")


def test_other_spellings_of_roles():
    edges = {"-->": [("u", "x"), ("u", "y"), ("x", "y")]}
    for word in ("latents", "Unobserved", "hidden"):
        assert causal.adjustment_set(Graph(edges, roles={word: "u"}), "x", "y") is None
    with pytest.warns(UserWarning, match="'latnet' has no meaning.*did you mean 'latent'"):
        causal.adjustment_set(Graph(edges, roles={"latnet": "u"}), "x", "y")
