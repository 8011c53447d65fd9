"""A large time window, and `mediation` and `complete_cases` against a plain `report`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from random import Random

from ciflyc import Graph, causal

from .harness import Row, relative, timing

NODES = 50
GRAPHS = 20
PARTLY_OBSERVED = 10


def rows() -> Iterator[Row]:
    triples = {"-->": lagged_arrows(50, 10)}
    work = "`time_window`, N = 50, τ = 10, `lags=10`"
    yield timing(work, lambda: causal.time_window(triples, 10), rounds=3)
    studies = [_study(Random(seed)) for seed in range(GRAPHS)]
    questions = {
        "mediation": lambda: [causal.mediation(Graph(g), x, y, m) for g, x, m, y, _ in studies],
        "complete_cases": lambda: [
            causal.complete_cases(Graph(g), x, y, missing) for g, x, _, y, missing in studies
        ],
    }
    for name, ask in questions.items():
        yield relative(
            f"from `report` to `{name}`, {NODES} nodes",
            lambda: [causal.report(Graph(g), x, y) for g, x, _, y, _ in studies],
            ask,
            per=GRAPHS,
        )


def lagged_arrows(count: int, largest_lag: int) -> list[tuple[int, int, int]]:
    """Each variable depends on its own last value, and on two random earlier values."""
    rng = Random(0)
    arrows = [(0, 1, largest_lag)]
    for v in range(count):
        arrows.append((v, v, 1))
        arrows += [(rng.randrange(count), v, rng.randint(1, largest_lag)) for _ in range(2)]
    return arrows


def _study(rng: Random) -> tuple[Graph, int, int, int, dict[int, int]]:
    """Return an ADMG, the nodes of a path x --> m --> y, and the indicators of some variables."""
    variables = range(NODES - PARTLY_OBSERVED)
    pairs = list(combinations(variables, 2))
    x, m, y = sorted(rng.sample(variables[len(variables) // 2 :], 3))
    partly = rng.sample(variables, PARTLY_OBSERVED)
    missing = dict(zip(partly, range(len(variables), NODES), strict=True))
    arrows = [(x, m), (m, y), (x, y), *rng.sample(pairs, 2 * len(variables))]
    arrows += [(rng.choice(variables), indicator) for indicator in missing.values()]
    return Graph({"-->": arrows, "<->": rng.sample(pairs, 5)}, NODES), x, m, y, missing
