"""`ciflyc identify` against `ciflyc run` on one file, as whole processes.

`python -m benchmarks report --network FILE` measures a DAG of your own.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

from ciflyc import causal
from ciflyc.formats import read_graph, write_graph
from ciflyc.testing import random_graph
from ciflyc_runtime import Graph

from .harness import Row, seconds
from .installs import PLAIN, WITH_JIT
from .processes import Command

COLUMNS = ("Work", "`ciflyc run`", "Plain install", "With the jit engine")
# The size of the network munin.
NODES = 1041
DEGREE = 2.7
EFFECTS = 5
ROUNDS = 3
_DRAWS = 10_000


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        file = Path(folder, "graph.csv")
        dag = random_graph("DAG", NODES, DEGREE, np.random.default_rng(0))
        arcs = [(f"v{a}", f"v{b}") for a, b in dag.edges("-->")]
        write_graph(Graph({"-->": arcs}, [f"v{v}" for v in dag.nodes]), file)
        yield against_run(file)


def on_file(path: str) -> Iterator[Row]:
    yield against_run(Path(path).resolve())


def against_run(file: Path) -> Row:
    """Return the time of `identify` over that of `run`, so lower is better."""
    g = read_graph(file)
    effects = list(islice(confounded_effects(g), EFFECTS))
    if not effects:
        raise SystemExit(f"{file}: found no effect that needs adjustment")
    plain: list[tuple[float, float]] = []
    with_jit: list[tuple[float, float]] = []
    for x, y in effects:
        run = ["-m", "ciflyc", "run", "dconnected_admg", file, "-s", f"X={x}"]
        identify = ["-m", "ciflyc", "identify", file, "-x", x, "-y", y]
        for requirement, times in ((PLAIN, plain), (WITH_JIT, with_jit)):
            first = Command(requirement, run)
            second = Command(requirement, identify)
            times += [(first.run()[0], second.run()[0]) for _ in range(ROUNDS)]
    work = f"`ciflyc identify` on a DAG of {len(g.nodes):,} nodes"
    return Row(work, seconds(median(run for run, _ in plain)), _cell(plain), _cell(with_jit))


def confounded_effects(g: Graph) -> Iterator[tuple[object, object]]:
    """Yield random effects that need adjustment, so that each part of the report has work to do."""
    rng = Random(0)
    for _ in range(_DRAWS):
        x = rng.choice(g.nodes)
        below = causal.descendants(g, x) - {x}
        if below:
            y = rng.choice([v for v in g.nodes if v in below])
            if not causal.is_adjustment_set(g, x, y, []):
                yield x, y


def _cell(times: list[tuple[float, float]]) -> str:
    ratio = median(identify / run for run, identify in times)
    return f"**{ratio:.1f} times as long**, {seconds(median(identify for _, identify in times))}"
