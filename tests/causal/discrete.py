"""Random discrete models of a Diagram, with exact distributions under interventions."""

import numpy as np


class DiscreteModel:
    """Each `<->` edge is a hidden coin. `nodes` are the observed ones, in the order of the axes."""

    def __init__(self, d, seed):
        rng = np.random.default_rng(seed)
        self.nodes = [v for v in d.nodes if v not in d.latent]
        coins = sorted(d.bidirected)
        self._axis = {v: i for i, v in enumerate([*d.nodes, *coins])}
        self.sizes = {v: 3 if rng.random() < 0.15 else 2 for v in d.nodes} | dict.fromkeys(coins, 2)
        self._tables = {}
        for v in self._axis:
            causes = [*sorted(d.parents({v})), *(coin for coin in coins if v in coin)]
            # Probabilities far from a half make the dependencies strong, and so faults large.
            table = 0.02 + rng.random([self.sizes[w] for w in (*causes, v)]) ** 3
            table /= table.sum(axis=-1, keepdims=True)
            self._tables[v] = table, [self._axis[w] for w in (*causes, v)]

    def joint(self, X=()):
        """Return the distribution of the other observed nodes under do(X), for each value of X."""
        operands = []
        for v, (table, axes) in self._tables.items():
            operands += (np.ones(self.sizes[v]), axes[-1:]) if v in X else (table, axes)
        return np.einsum(*operands, [self._axis[v] for v in self.nodes], optimize=("greedy", 2**22))

    def effect(self, X, Y, Z):
        """Return P(Y | do(X), Z), repeated along the axes of the other observed nodes."""

        def margin(kept):
            others = tuple(i for i, v in enumerate(self.nodes) if v not in kept)
            return joint.sum(axis=others, keepdims=True)

        joint = self.joint(X)
        return np.broadcast_to(margin(X | Y | Z) / margin(X | Z), joint.shape)
