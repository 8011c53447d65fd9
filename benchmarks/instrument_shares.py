"""How often instruments are found in random ADMGs: python -m benchmarks.instrument_shares [COUNT].

This repeats the two tables of appendix C of the CIfly paper, and prints them as Markdown.
"""

from __future__ import annotations

import argparse

import numpy as np

from ciflyc import causal, testing
from ciflyc_runtime import Graph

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
        listed, best = list(causal.instruments(g, x, y)), causal.optimal_instrument(g, x, y)
        complete += bool(listed)
        optimal += best is not None
        for found in filter(None, (*listed, best)):
            invalid += not causal.is_instrument(g, x, y, found.z, found.w)
    return complete / count, optimal / count, invalid


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=5000, help="instances for each row")
    count = parser.parse_args().count
    print("| y | p | complete | paper | optimal | paper | invalid |\n|---|---|---|---|---|---|---|")
    agrees = True
    for descends, shares in PAPER.items():
        for p, printed in zip(SIZES, shares, strict=True):
            *ours, invalid = measure(p, descends, count)
            pairs = list(zip(ours, printed, strict=True))
            cells = " | ".join(f"{share:.3f}" for pair in pairs for share in pair)
            rule = "a descendant of x" if descends else "any node"
            print(f"| {rule} | {p} | {cells} | {invalid} |", flush=True)
            agrees &= not invalid and all(abs(a - b) <= TOLERANCE for a, b in pairs)
    if not agrees:
        raise SystemExit(
            f"a result is invalid, or a share is more than {TOLERANCE} off the paper's"
        )


if __name__ == "__main__":
    main()
