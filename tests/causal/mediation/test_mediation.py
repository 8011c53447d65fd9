"""Natural effects against their definition, in models whose counterfactuals are enumerated."""

import pickle
from collections import Counter
from itertools import combinations, product
from random import Random

import numpy as np
import pytest

from causal.oracle import Diagram, is_directed, minimal, subsets
from causal.samples import graph, scaled
from ciflyc import causal
from ciflyc_runtime import GraphError


def questions(count):
    for rng in map(Random, range(scaled(count))):
        size = rng.randint(4, 6)
        pairs = list(combinations(range(size), 2))
        arcs = frozenset(pair for pair in pairs if rng.random() < 0.5)
        x = rng.randrange(size - 2)
        y = size - 1
        latent = frozenset(rng.sample(range(size), rng.randint(0, 1))) - {x, y}
        siblings = frozenset(rng.sample(pairs, rng.randint(0, 3)))
        d = Diagram(tuple(range(size)), arcs, siblings, latent=latent)
        if between := sorted(d.causal({x}, {y}) - latent - {y}):
            yield d, x, y, set(rng.sample(between, rng.randint(1, min(2, len(between)))))


def two_worlds(d, x, y, M):
    """Return the observed distribution, and P(y(x, M(x*)) = 1) for each pair (x, x*).

    Each node is a random function of its parents, its hidden coins, and its own error.
    """
    rng = np.random.default_rng(0)
    coins = sorted(d.bidirected)
    sizes = [4] * len(d.nodes) + [2] * len(coins)
    errors = np.indices(sizes).reshape(len(sizes), -1)
    weight = np.prod(
        [rng.dirichlet([2] * n)[e] for n, e in zip(sizes, errors, strict=True)], axis=0
    )
    functions = rng.integers(2, size=(len(d.nodes), 4, 256))
    functions[:, 0] = 0  # These two errors make each value possible.
    functions[:, 1] = 1

    def world(fixed):
        values = {}
        for v in d.nodes:
            causes = [values[u] for u in sorted(d.parents({v}))]
            causes += [errors[len(d.nodes) + i] for i, coin in enumerate(coins) if v in coin]
            row = sum(cause << i for i, cause in enumerate(causes))
            values[v] = fixed.get(v, functions[v, errors[v], row])
        return values

    joint = np.zeros([2] * len(d.nodes))
    np.add.at(joint, tuple(world({}).values()), weight)
    truth = {}
    for value, reference in product((0, 1), repeat=2):
        other = world({x: reference})
        truth[value, reference] = weight @ world({x: value} | {m: other[m] for m in M})[y]
    return joint.sum(axis=tuple(d.latent)), truth


def expected_verdict(d, x, y, M, sets):
    g = d.projection(d.latent)
    paths = [nodes for nodes, edges in g.paths({x}, {y}) if is_directed(edges)]
    direct = {nodes[1] for nodes in paths if M.isdisjoint(nodes)}
    indirect = {nodes[1] for nodes in paths if not M.isdisjoint(nodes)}
    inside = {v for v in g.nodes for n, e in g.paths({v}, {y}) if is_directed(e) and x not in n}
    if direct & indirect:
        return "witness"
    if any(set(e) == {"<->"} and set(n) <= inside for n, e in g.paths(direct, indirect)):
        return "district"
    if not causal.is_identifiable(d.graph, x, y):
        return "total"
    return "adjustment" if sets else "formula"


def test_verdicts_sets_and_formulas():
    verdicts = Counter()
    for d, x, y, M in questions(450):
        found = causal.mediation(d.graph, x, y, M)
        verdicts[found.verdict] += 1
        sets = [
            W
            for W in subsets(set(d.nodes) - M - {x, y})
            if d.is_adjustment_set({x}, M, W) and d.is_adjustment_set({x} | M, {y}, W)
        ]
        assert found.verdict == expected_verdict(d, x, y, M, sets)
        assert found.adjustment_set in (minimal(sets) or [None])
        assert not found.walk or d.projection(d.latent).has_walk(found.walk)
        if not found:
            continue
        own = [causal.mediation(d.graph, x, y, M, W) for W in subsets(set(d.nodes) - M - {x, y})]
        assert [each.adjustment_set for each in own if each.adjustment_set is not None] == sets
        joint, truth = two_worlds(d, x, y, M)
        observed = [v for v in d.nodes if v not in d.latent]
        for formula in {str(each.formula): each.formula for each in (found, *own)}.values():
            for (value, reference), expected in truth.items():
                result = formula.probability(joint, observed, {x: value, y: 1}, reference=reference)
                assert result == pytest.approx(expected)
        assert not found.direct_is_zero or truth[0, 1] == pytest.approx(truth[1, 1])
    assert len(verdicts) == 5


def test_words():
    text = "x --> l --> m --> y; l --> y"
    found = pickle.loads(pickle.dumps(causal.mediation(graph(text), "x", "y", "m")))
    assert found.witnesses == {"l"} and "count l as a mediator" in str(found)
    assert "controlled direct effect, which fixes {m}" in str(found)
    assert "count l" not in str(causal.mediation(graph(f"{text}; l <-> x"), "x", "y", "m"))
    assert str(causal.mediation(graph(text, latent="l"), "x", "y", "m").walk) == "m <-> y"
    named = causal.mediation(graph("x --> m --> y <-- x --> x*"), "x", "y", "m").formula
    assert str(named) == "P(y(x, m(x**))) = Σ_m P(m | x**) P(y | x, m)"


@pytest.mark.parametrize(
    ("arguments", "roles", "message"),
    [
        (("x", "y", []), {}, "is empty"),
        (("x", "y", "x"), {}, "must not overlap"),
        (("x", "y", "m", "m"), {}, "must not overlap"),
        (("x", "y", "M"), {}, "unknown node 'M' in mediators"),
        (("x", "y", "m"), {"kind": "MAG"}, "covers only DAGs and ADMGs"),
        (("x", "y", "c"), {}, "no causal path"),
        (("y", "x", "m"), {}, "cannot affect"),
        ((["x", "c"], "y", "m"), {}, "one exposure"),
        (("x", "y", "m"), {"latent": "m"}, "latent"),
        (("x", "y", "m"), {"latent": "y"}, "latent"),
        (("x", "y", "m"), {"selected": "c"}, "selection"),
    ],
)
def test_refusals(arguments, roles, message):
    with pytest.raises(GraphError, match=message):
        causal.mediation(graph("c --> x --> m --> y", **roles), *arguments)
