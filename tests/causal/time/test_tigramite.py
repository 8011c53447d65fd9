"""Windows of what tigramite learns, and its optimal sets as a black box."""

from itertools import product
from random import Random

import numpy as np
import pytest

from causal.samples import scaled
from ciflyc import causal

effects = pytest.importorskip("tigramite.causal_effects")


def test_optimal_sets_equal_tigramites():
    compared = 0
    for rng in map(Random, range(scaled(20))):
        g = np.full((3, 3, 2), "", "<U3")
        possible = [(a, b, k) for a, b, k in product(range(3), range(3), range(2)) if k or a < b]
        for a, b, k in rng.sample(possible, 5):
            g[a, b, k] = "-->"
            if not k:
                g[b, a, 0] = "<--"
        x = (rng.randrange(3), -1)
        y = (rng.randrange(3), 0)
        ours = causal.optimal_adjustment_set(causal.time_window(g, 2), x, y)
        theirs = effects.CausalEffects(g, graph_type="stationary_dag", X=[x], Y=[y])
        assert (ours is None) == theirs.no_causal_path
        if ours is not None:
            assert ours == set(theirs.get_optimal_set())
            compared += 1
    assert compared > 5


def test_what_pcmciplus_learns():
    from tigramite.data_processing import DataFrame
    from tigramite.independence_tests.parcorr import ParCorr
    from tigramite.pcmci import PCMCI

    data = np.random.default_rng(0).normal(size=(1000, 4))
    for t in range(1, len(data)):
        data[t, 0] += 0.7 * data[t - 1, 0]
        data[t, 1] += 0.6 * data[t - 1, 0] + 0.5 * data[t - 1, 1]
    data[:, 3] += data[:, 2]
    learned = PCMCI(DataFrame(data), ParCorr()).run_pcmciplus(tau_max=2, pc_alpha=0.001)["graph"]
    windows = causal.time_windows(learned, 2, variables=["x", "y", "a", "b"])
    sets = [causal.optimal_adjustment_set(g, ("x", -1), ("y", 0)) for g in windows]
    assert sets == [{("y", -1)}] * 2  # Data cannot direct a --- b.
