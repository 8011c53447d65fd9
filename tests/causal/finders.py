"""Checks of the functions that find sets, against a test of each subset."""

from fractions import Fraction

from causal.oracle import minimal, subsets
from causal.samples import constraints
from ciflyc import causal


def ordered(sets):
    return sorted(map(sorted, sets))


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
