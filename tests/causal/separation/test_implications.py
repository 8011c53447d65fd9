"""The independencies that a graph implies, against brute force."""

from itertools import combinations, islice

import pytest

from causal.finders import ordered
from causal.oracle import minimal, subsets
from causal.samples import KINDS, graph, queries, selecting, some
from ciflyc import causal


@pytest.mark.parametrize("kind", KINDS)
def test_implications(kind):
    for rng, d, _, _, rest in queries(kind, 25):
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
    """With 40 paths between x and y, some pairs have exponentially many minimal separators."""
    g = graph("x --> y; " + "; ".join(f"x <-- a{i} <-- b{i} --> y" for i in range(40)))
    assert len(list(islice(causal.implied_independencies(g, "all"), 3000))) == 3000
    assert sum(1 for _ in causal.implied_independencies(g)) == 82 * 81 // 2 - 121


def test_an_unknown_listing_is_refused():
    g = graph("x <-- c --> y")
    with pytest.raises(ValueError, match="which is 'one', 'all' or 'basis'"):
        causal.implied_independencies(g, "some")
