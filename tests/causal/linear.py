"""A linear model with random weights, whose covariance and effects are exact."""

import numpy as np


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
