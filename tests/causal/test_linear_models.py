"""What the finders return recovers the true effect from the exact covariance of a linear model."""

import numpy as np
import pytest

from causal.oracle import subsets
from causal.samples import KINDS, queries
from ciflyc import causal


class LinearModel:
    def __init__(self, rng, d):
        d = rng.choice(d.members)
        self.index = {v: i for i, v in enumerate(d.nodes)}
        self.identity = np.eye(len(d.nodes))
        self.weights = 0 * self.identity
        for a, b in sorted(d.directed):
            self.weights[self.index[b], self.index[a]] = rng.uniform(0.5, 1.5) * rng.choice([-1, 1])
        errors = np.diag([rng.uniform(0.5, 1.5) for _ in d.nodes])
        for edge in sorted(d.bidirected):
            loadings = np.array([rng.uniform(0.5, 1.5) * (v in edge) for v in d.nodes])
            errors += np.outer(loadings, loadings)
        mixing = np.linalg.inv(self.identity - self.weights)
        self.covariance = mixing @ errors @ mixing.T

    def at(self, nodes):
        return [self.index[v] for v in sorted(nodes)]

    def cov(self, A, B, given=()):
        W, S = self.at(given), self.covariance
        residual = S - S[:, W] @ np.linalg.solve(S[np.ix_(W, W)], S[W])
        return residual[np.ix_(self.at(A), self.at(B))]

    def effect(self, X, Y):
        weights = self.weights.copy()
        weights[self.at(X)] = 0
        return np.linalg.inv(self.identity - weights)[np.ix_(self.at(Y), self.at(X))].T

    def regression(self, X, Y, W):
        return np.linalg.solve(self.cov(X, X, W), self.cov(X, Y, W))

    def variance(self, X, Y, W):
        """The asymptotic variance of `regression`, for one treatment and one outcome."""
        return (self.cov(Y, Y, X | W) / self.cov(X, X, W)).item()

    def two_stage_least_squares(self, X, Y, Z, W):
        first_stage = self.regression(Z, X, W).T
        return first_stage @ self.cov(Z, Y, W) / (first_stage @ self.cov(Z, X, W))


@pytest.mark.parametrize("kind", KINDS)
def test_adjustment_sets_recover_the_effect(kind):
    checked = 0
    for rng, d, X, Y, _ in queries(kind, 200):
        model = LinearModel(rng, d)
        if (canonical := causal.adjustment_set(d.graph, X, Y)) is not None:
            for W in (canonical, *causal.minimal_adjustment_sets(d.graph, X, Y)):
                assert model.regression(X, Y, W) == pytest.approx(model.effect(X, Y), abs=1e-7)
                checked += 1
    assert checked > 100


@pytest.mark.parametrize("kind", ["DAG", "CPDAG"])
def test_the_optimal_set_recovers_the_effect_with_the_least_variance(kind):
    checked = 0
    for rng, d, X, Y, rest in queries(kind, 300, most=1):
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
    for rng, d, X, Y, _ in queries(kind, 300, most=1):
        model, optimal = LinearModel(rng, d), causal.optimal_instrument(d.graph, X, Y)
        for found in filter(None, (optimal, *causal.instruments(d.graph, X, Y))):
            estimate = model.two_stage_least_squares(X, Y, found.z, found.w)
            assert estimate == pytest.approx(model.effect(X, Y), abs=1e-6)
            checked += 1
    assert checked > 100
