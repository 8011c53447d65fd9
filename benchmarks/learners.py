"""What becomes of causal-learn's PC and FCI results: python -m benchmarks.learners.

Each is passed straight to `ciflyc.causal`. It is answered if it is of some class, mended if `mpdag`
or `pag` makes it so, and else refused. This needs the `interop` extra.
"""

from __future__ import annotations

import io
from collections import Counter
from contextlib import redirect_stdout, suppress
from itertools import product
from typing import Any

import numpy as np
from causallearn.search.ConstraintBased.FCI import fci
from causallearn.search.ConstraintBased.PC import pc

from ciflyc import causal
from ciflyc_runtime import GraphError

from . import graphs

RUNS, OBSERVED, DEGREE = 100, 10, 2.5
OUTCOMES = ("answered", "mended", "refused")


def simulated(rng: graphs.Random, samples: int, latent: int) -> Any:
    """Draw from a linear Gaussian model on a random DAG, and drop the last `latent` columns."""
    p = OBSERVED + latent
    arcs, weights = graphs.dag(rng, p, DEGREE)["-->"], np.zeros((p, p))
    weights[tuple(arcs.T)] = rng.uniform(0.3, 1, len(arcs)) * rng.choice([-1, 1], len(arcs))
    return (rng.normal(size=(samples, p)) @ np.linalg.inv(np.eye(p) - weights))[:, :OBSERVED]


def outcome(learner: str, rng: graphs.Random, samples: int) -> str:
    if learner == "PC":
        g, mend = pc(simulated(rng, samples, latent=0), show_progress=False), causal.mpdag
    else:
        with redirect_stdout(io.StringIO()):  # fci prints some of its edges
            g, mend = fci(simulated(rng, samples, latent=2), show_progress=False)[0], causal.pag
    with suppress(GraphError):
        causal.adjustment_set(g, "X1", "X2")
        return "answered"
    try:
        mended = mend(g)
    except GraphError:
        return "refused"
    causal.adjustment_set(mended, "X1", "X2")
    return "mended"


def main() -> None:
    print("| Learner | Samples | Answered | Mended | Refused |\n|---|---|---|---|---|")
    for learner, samples in product(("PC", "FCI"), (200, 5000)):
        rng = np.random.default_rng(samples)
        counts = Counter(outcome(learner, rng, samples) for _ in range(RUNS))
        shares = " | ".join(f"{counts[name] / RUNS:.0%}" for name in OUTCOMES)
        print(f"| {learner} | {samples:,} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
