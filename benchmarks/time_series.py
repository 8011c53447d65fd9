"""The optimal set in a stationary graph, against tigramite."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from tigramite.causal_effects import CausalEffects

from ciflyc import causal

from .harness import Row, versus
from .questions import lagged_arrows

VARIABLES = 5
LARGEST_LAG = 2


def rows() -> Iterator[Row]:
    g = np.full((VARIABLES, VARIABLES, LARGEST_LAG + 1), "", "<U3")
    for arrow in lagged_arrows(VARIABLES, LARGEST_LAG):
        g[arrow] = "-->"
    x = (0, -LARGEST_LAG)
    y = (1, 0)
    yield versus(
        f"window and optimal set, N = {VARIABLES}, τ = {LARGEST_LAG}; tigramite's `CausalEffects`",
        lambda: set(CausalEffects(g, graph_type="stationary_dag", X=[x], Y=[y]).get_optimal_set()),
        lambda: causal.optimal_adjustment_set(causal.time_window(g, 2 * LARGEST_LAG), x, y),
        rounds=3,
    )
