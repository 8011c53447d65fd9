"""Each verdict comes with its proof: a formula that exact models confirm, or a hedge."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, product
from random import Random

import pytest

from causal.discrete import DiscreteModel
from causal.oracle import Diagram
from causal.samples import graph, queries, seeds, some
from ciflyc import causal
from ciflyc.causal._identification import derivation
from ciflyc_primitives import ancestors_within_admg, district_within_admg
from ciflyc_runtime import Graph, GraphError


def closure(start, steps, within):
    found = set(start)
    while more := {b for a, b in steps if a in found and b in within} - found:
        found |= more
    return found


def an(d, S, T):
    return closure(S, [(b, a) for a, b in d.directed], T)


def dis(d, S, T):
    return closure(S, [*d.bidirected, *((b, a) for a, b in d.bidirected)], T)


def without_conditions(d, X, Y, Z):
    """Apply rule 2 of the do-calculus to one given node after another, as IDC does."""
    for z in sorted(Z):
        directed = frozenset((a, b) for a, b in d.directed if b not in X and a != z)
        bidirected = frozenset(edge for edge in d.bidirected if not X & set(edge))
        if Diagram(d.nodes, directed, bidirected).separated(Y, {z}, X | Z - {z}):
            return without_conditions(d, X | {z}, Y, Z - {z})
    return X, Y | Z


def check_hedge(d, X, Y, Z, hedge):
    assert (hedge.x, hedge.y) == without_conditions(d, X, Y, Z)
    d, S, T = d.projection(d.latent) if d.latent else d, hedge.inner, hedge.outer
    assert S < T <= set(d.nodes) and T & hedge.x
    assert dis(d, {min(S)}, S) == S and dis(d, S, T) == T
    assert an(d, S, T) == T
    assert S <= an(d, hedge.y, set(d.nodes) - hedge.x)


def check_formula(d, X, Y, Z, formula, seed=0):
    """Compare at every value of the query and of the arbitrary nodes, or at 8 if there are more."""
    truth, rng = DiscreteModel(d, seed), Random(seed)
    joint, expected = truth.joint(), truth.effect(X, Y, Z)
    arbitrary = str(formula).partition("for any")[2].partition("\n")[0].replace(",", " ").split()
    free = [v for v in truth.nodes if v in {*X, *Y, *Z, *arbitrary}]
    settings = list(product(*(range(truth.sizes[v]) for v in free)))
    for setting in rng.sample(settings, min(len(settings), 8)):
        values = dict(zip(free, setting, strict=True))
        right = expected[tuple(values.get(v, 0) for v in truth.nodes)]
        assert formula.probability(joint, truth.nodes, values) == pytest.approx(right, abs=1e-10)


def check(d, X, Y, Z, seed=0):
    result = causal.identify(d.graph, X, Y, Z)
    assert causal.is_identifiable(d.graph, X, Y, Z) is bool(result) is (result.hedge is None)
    if result:
        check_formula(d, X, Y, Z, result.formula, seed)
    else:
        assert result.formula is None
        check_hedge(d, X, Y, Z, result.hedge)
    return result


@pytest.fixture(params=["short", "plain"])
def either_formula(request, monkeypatch):
    """Shortening avoids much of the algebra, so it is also tested without."""
    if request.param == "plain":
        monkeypatch.setattr(derivation, "by_adjustment", lambda *_: None)
        monkeypatch.setattr(derivation, "_leanest", lambda joint, *_: joint)


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_random_queries(kind, either_formula):
    seen = Counter()
    for seed, (rng, d, X, Y, rest) in enumerate(queries(kind, 100)):
        Z = some(rng, rest - d.latent, rng.choice([0, 0.5]))
        seen[bool(check(d, X, Y, Z, seed)), bool(Z)] += 1
    assert len(seen) == 4


def rounds(d, X, Y):
    """Return the most rounds that a district needs, and whether all succeed."""
    V = an(d, Y, d.nodes)
    D = an(d, Y, V - X)
    most, succeeds = 0, True
    for S in {frozenset(dis(d, {v}, D)) for v in D}:
        T, count = dis(d, S, V), 1
        while (A := an(d, S, T)) not in (S, T):
            T, count = dis(d, S, A), count + 1
        most, succeeds = max(most, count), succeeds and A == S
    return most, succeeds


@cache
def bred(seed):
    """Flip edges at random, and keep each flip that loses no round. Random graphs need just one."""
    rng = Random(seed)
    nodes = tuple("abcdefghi"[: rng.randint(7, 9)])
    X, Y = set(rng.sample(nodes[-4:-1], rng.choice([1, 1, 2]))), {nodes[-1]}
    Y |= some(rng, set(nodes[-3:]) - X, 0.2)
    pairs = list(combinations(nodes, 2))
    d, best = Diagram(nodes, frozenset(pairwise(nodes))), 0
    for _ in range(700):
        mutant = d
        for kind in rng.choices(["directed", "bidirected"], k=rng.randint(1, 2)):
            mutant = replace(mutant, **{kind: getattr(mutant, kind) ^ {rng.choice(pairs)}})
        count, succeeds = rounds(mutant, X, Y)
        is_sparse = len(mutant.directed) <= 12 and len(mutant.bidirected) <= 9
        if count >= best and is_sparse and (succeeds or seed % 4 == 0):
            d, best = mutant, count
    return d, X, Y


def test_bred_queries(either_formula):
    seen = Counter()
    for seed in seeds(20):
        (d, X, Y), rng = bred(seed), Random(seed)
        count, succeeds = rounds(d, X, Y)
        assert bool(check(d, X, Y, set(), seed)) is succeeds
        seen[min(count, 3), succeeds] += 1
        rest = sorted(set(d.nodes) - X - Y)
        check(d, X, Y, set(rng.sample(rest, rng.randint(1, 2))), seed)
        check(replace(d, latent=frozenset(rng.sample(rest, 1))), X, Y, set(), seed)
    assert seen[2, True] >= 5 and seen[3, True] >= 2 and seen[2, False] + seen[3, False] >= 2


def ladder(n):
    """A graph that takes about n rounds, each of which multiplies the terms of the formula."""
    Y, X = ["y1", "y2", "y3"], [f"b{j}" for j in range(1, n + 2)]
    directed = [("y1", "y2"), ("y2", "y3"), *product(X, Y), *zip(X[1:], X, strict=False)]
    bidirected = [("y1", "y2"), ("y2", "y3")]
    for j in range(1, n + 1):
        directed.append((f"a{j}", X[j]))
        bidirected += [(f"a{j}", v) for v in Y + X[:j]]
    return Graph({"-->": directed, "<->": bidirected}), set(X), set(Y)


def test_a_ladder_of_rounds(either_formula):
    g, X, Y = ladder(3)
    assert rounds(Diagram.of(g), X, Y) == (4, True)
    assert check(Diagram.of(g), X, Y, set())


def test_a_formula_of_very_many_terms_stays_small():
    """As a tree it has 10^15 terms."""
    formula = causal.identify(*ladder(20)).formula
    assert 20 < len(str(formula).splitlines()) < 1000
    assert len(formula.latex()) < 10**6 and isinstance(hash(formula), int)


def test_no_node_of_a_short_formula_can_be_spared():
    for seed in range(30):
        d, X, Y = bred(seed)
        formula = causal.identify(d.graph, X, Y).formula
        if formula and causal.adjustment_set(d.graph, X, Y) is None:
            used = set(formula._equation.labels.values())
            for v in used - X - Y:
                fewer = replace(d, latent=frozenset(d.nodes) - used | {v})
                assert not causal.is_identifiable(fewer.graph, X, Y)


def test_ancestors_and_districts_in_a_latent_projection(engine):
    for rng, d, X, Y, rest in queries("ADMG", 75):
        L = some(rng, rest, 0.5)
        T, projected = X | some(rng, Y | rest - L, 0.7), d.projection(L)
        assert ancestors_within_admg.reach(d.graph, X=X, T=T, L=L) - L == an(projected, X, T)
        assert district_within_admg.reach(d.graph, X=X, T=T, L=L) - L == dis(projected, X, T)


def test_a_long_front_door():
    chain = [(v, v + 1) for v in range(3000)]
    g = Graph({"-->": chain, "<->": [(0, 3000)]})
    assert str(causal.identify(g, 0, 3000).formula) == (
        "P(3000 | do(0)) = Σ_2999 P(2999 | 0) Σ_0' P(0') P(3000 | 0', 2999)"
    )


def test_a_latent_treatment_or_outcome_counts_as_observed():
    g = graph("x --> y <-- c --> x", latent=["x", "y"])
    assert str(causal.identify(g, "x", "y").formula) == "P(y | do(x)) = Σ_c P(c) P(y | c, x)"


def test_a_hedge_in_words():
    result = causal.identify(graph("x --> m --> y; x <-- u --> m", latent="u"), "x", "y")
    assert result.hedge == causal.Hedge({"m"}, {"m", "x"}, {"x"}, {"y"})
    assert str(result) == (
        "P(y | do(x)) is not identifiable: hidden common causes link all of {m, x}, so the effect "
        "of x on m cannot be told from confounding."
    )


@pytest.mark.parametrize("function", [causal.identify, causal.is_identifiable])
def test_refusals(function):
    with pytest.raises(GraphError, match="given holds latent nodes: 'u'"):
        function(graph("x --> y <-- u", latent="u"), "x", "y", "u")
    with pytest.raises(GraphError, match="y and given must not overlap"):
        function(graph("x --> y"), "x", "y", "y")
    with pytest.raises(GraphError, match="unknown node 'q' in given"):
        function(graph("x --> y"), "x", "y", "q")
    with pytest.raises(GraphError, match="not cover selection bias, and the graph selects on 's'"):
        function(graph("x --> y --> s", selected="s"), "x", "y")
