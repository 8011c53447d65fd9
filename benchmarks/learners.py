"""What becomes of causal-learn's PC and FCI results. This needs the `interop` extra.

Each is passed straight to `ciflyc.causal`. It is of its class, or is answered as it stands, or is
refused. The figures are shares and no times, so they are the same on every machine.
"""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from itertools import product
from typing import Any

import numpy as np
from causallearn.graph.GraphNode import GraphNode
from causallearn.search.ConstraintBased.FCI import fci
from causallearn.search.ConstraintBased.PC import pc
from causallearn.utils.PCUtils.BackgroundKnowledge import BackgroundKnowledge

from ciflyc import causal
from ciflyc_runtime import Graph, GraphError

from . import graphs
from .harness import Row

RUNS = 100
OBSERVED = 10
DEGREE = 2.5
TIERS = 3
OUTCOMES = OF_ITS_CLASS, AS_IT_STANDS, REFUSED = "Of its class", "As it stands", "Refused"
COLUMNS = ("Learner, samples", *OUTCOMES)


def rows() -> Iterator[Row]:
    learners = {"PC": run_pc, "FCI": run_fci, "FCI with tiers": run_fci_with_tiers}
    for name, samples in product(learners, (200, 5000)):
        rng = np.random.default_rng(samples)
        with redirect_stdout(io.StringIO()):  # fci prints some of its edges
            counts = Counter(outcome(learners[name](rng, samples)) for _ in range(RUNS))
        of_its_class, as_it_stands, refused = (f"{counts[each] / RUNS:.0%}" for each in OUTCOMES)
        yield Row(f"{name}, {samples:,}", of_its_class, as_it_stands, refused)


def simulated(rng: graphs.Random, samples: int, latent: int) -> tuple[Graph, Any]:
    """Return a random DAG, and linear Gaussian data on all but its last `latent` nodes."""
    p = OBSERVED + latent
    arcs = graphs.dag(rng, p, DEGREE)["-->"]
    weights = np.zeros((p, p))
    weights[tuple(arcs.T)] = rng.uniform(0.3, 1, len(arcs)) * rng.choice([-1, 1], len(arcs))
    data = rng.normal(size=(samples, p)) @ np.linalg.inv(np.eye(p) - weights)
    return Graph({"-->": arcs}, p), data[:, :OBSERVED]


def run_pc(rng: graphs.Random, samples: int) -> Any:
    _, data = simulated(rng, samples, latent=0)
    return pc(data, show_progress=False)


def run_fci(rng: graphs.Random, samples: int) -> Any:
    _, data = simulated(rng, samples, latent=2)
    return fci(data, show_progress=False)[0]


def run_fci_with_tiers(rng: graphs.Random, samples: int) -> Any:
    """The tiers are true: they cut a causal order of the observed nodes into equal parts."""
    dag, data = simulated(rng, samples, latent=2)
    order = sorted(range(OBSERVED), key=lambda v: len(causal.ancestors(dag, v)))
    knowledge = BackgroundKnowledge()
    for position, v in enumerate(order):
        knowledge.add_node_to_tier(GraphNode(f"X{v + 1}"), position * TIERS // OBSERVED)
    return fci(data, background_knowledge=knowledge, show_progress=False)[0]


def outcome(result: Any) -> str:
    if _raises(lambda: causal.is_adjustment_set(result, "X1", "X2", [])):
        return REFUSED
    return AS_IT_STANDS if _raises(lambda: causal.graph_class(result)) else OF_ITS_CLASS


def _raises(question: Callable[[], object]) -> bool:
    try:
        question()
    except GraphError:
        return True
    return False
