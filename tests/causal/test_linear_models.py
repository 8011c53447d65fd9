"""What the finders return recovers the true effect from the exact covariance of a linear model."""

import pytest

from causal.linear import LinearModel
from causal.oracle import subsets
from causal.samples import KINDS, queries
from ciflyc import causal


@pytest.mark.parametrize("kind", KINDS)
def test_adjustment_sets_recover_the_effect(kind):
    checked = 0
    for rng, d, X, Y, _ in queries(kind, 100):
        model = LinearModel(rng, d)
        if (canonical := causal.adjustment_set(d.graph, X, Y)) is not None:
            for W in (canonical, *causal.minimal_adjustment_sets(d.graph, X, Y)):
                assert model.regression(X, Y, W) == pytest.approx(model.effect(X, Y), abs=1e-7)
                checked += 1
    assert checked > 100


@pytest.mark.parametrize("kind", ["DAG", "CPDAG"])
def test_the_optimal_set_recovers_the_effect_with_the_least_variance(kind):
    checked = 0
    for rng, d, X, Y, rest in queries(kind, 150, most=1):
        if d.latent or (optimal := causal.optimal_adjustment_set(d.graph, X, Y)) is None:
            continue
        model = LinearModel(rng, d)
        assert model.regression(X, Y, optimal) == pytest.approx(model.effect(X, Y), abs=1e-7)
        valid = (W for W in subsets(rest) if causal.is_adjustment_set(d.graph, X, Y, W))
        least = min(model.variance(X, Y, W) for W in valid)
        assert model.variance(X, Y, optimal) == pytest.approx(least)
        checked += 1
    assert checked > 20


@pytest.mark.parametrize("kind", ["DAG", "ADMG"])
def test_instruments_recover_the_effect(kind):
    checked = 0
    for rng, d, X, Y, _ in queries(kind, 150, most=1):
        model, optimal = LinearModel(rng, d), causal.optimal_instrument(d.graph, X, Y)
        for found in filter(None, (optimal, *causal.instruments(d.graph, X, Y))):
            estimate = model.two_stage_least_squares(X, Y, found.z, found.w)
            assert estimate == pytest.approx(model.effect(X, Y), abs=1e-6)
            checked += 1
    assert checked > 100


@pytest.mark.parametrize("kind", KINDS)
def test_precision(kind):
    """Where one set is best in every model it is the optimal one, and so among the smallest."""
    hidden = 0
    for rng, d, X, Y, rest in queries(kind, 200, most=1):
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
