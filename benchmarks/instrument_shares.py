"""How often instruments are found in random ADMGs. This repeats the CIfly paper's appendix C."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ciflyc import causal, testing
from ciflyc_runtime import Graph

from .harness import Row

COLUMNS = ("Instances", "Complete (paper)", "Optimal (paper)", "Invalid")
INSTANCES = 5000  # for each row
SIZES = (10, 20, 30, 40, 50)
# The paper's shares for `complete` and `optimal`, by whether y must descend from x. Where it
# prints 0.511, its row adds up only with 0.551.
PAPER = {
    True: ((0.574, 0.333), (0.780, 0.488), (0.870, 0.551), (0.906, 0.589), (0.922, 0.610)),
    False: ((0.757, 0.089), (0.924, 0.075), (0.950, 0.059), (0.967, 0.059), (0.976, 0.050)),
}
TOLERANCE = 0.05


def instance(rng: np.random.Generator, p: int, descends: bool) -> tuple[Graph, int, int]:
    g = Graph({}, p)
    while "-->" not in g.edge_types:
        g = testing.random_graph("ADMG", p, 4, rng)
    while True:
        x, y = rng.integers(p, size=2).tolist()
        if x != y and (not descends or y in causal.descendants(g, x)):
            return g, x, y


def measure(p: int, descends: bool, count: int) -> tuple[float, float, int]:
    """Return the shares of instances with a result from each finder, and the invalid results."""
    rng = np.random.default_rng([p, descends])
    complete = optimal = invalid = 0
    for _ in range(count):
        g, x, y = instance(rng, p, descends)
        listed = list(causal.instruments(g, x, y))
        best = causal.optimal_instrument(g, x, y)
        complete += bool(listed)
        optimal += best is not None
        for found in filter(None, (*listed, best)):
            invalid += not causal.is_instrument(g, x, y, found.z, found.w)
    return complete / count, optimal / count, invalid


def rows() -> Iterator[Row]:
    agrees = True
    for descends, shares in PAPER.items():
        rule = "a descendant of x" if descends else "any node"
        for p, printed in zip(SIZES, shares, strict=True):
            *ours, invalid = measure(p, descends, INSTANCES)
            pairs = list(zip(ours, printed, strict=True))
            complete, optimal = (f"{share:.3f} ({paper:.3f})" for share, paper in pairs)
            yield Row(f"y is {rule}, p = {p}", complete, optimal, str(invalid))
            agrees &= not invalid and all(abs(a - b) <= TOLERANCE for a, b in pairs)
    if not agrees:
        raise SystemExit(
            f"a result is invalid, or a share is more than {TOLERANCE} off the paper's"
        )
