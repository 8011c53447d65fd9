"""What comes before the first answer: building graphs, compiling, importing, loading blocks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import ciflypy
import numpy as np

import ciflyc
from ciflyc_primitives import dconnected_admg
from ciflyc_runtime import Graph

from . import graphs, programs
from .harness import ENGINES, Row, in_new_process, seconds, timing, versus

_TIMED = "from time import perf_counter as now; began = now(); {}; print(now() - began)"


def rows() -> Iterator[Row]:
    for p in (500, 10**6):
        yield from building(p)
    yield memory()
    yield import_time()
    yield from first_calls()
    text = (Path(__file__).parents[1] / "tables" / "non_causal_cpdag.txt").read_text()
    yield timing("compiling the largest of the paper's tables", partial(ciflyc.loads, text))
    for colours in (12, 120):
        yield timing(
            f"compiling a table of {2 * colours} states", partial(ciflyc.loads, _ladder(colours))
        )


def building(p: int) -> Iterator[Row]:
    """We index edges on first use, so both sides also ask a query, one that ends at once."""
    edges, table = (
        graphs.admg(np.random.default_rng(p), p),
        programs.table(ciflypy, "dconnected_admg"),
    )
    lists = graphs.as_lists(edges)

    def peer() -> set[int]:
        return set(ciflypy.reach(ciflypy.Graph(lists, table), {"X": 0, "Z": 0}, table))

    for form, given in (("arrays", edges), ("lists of pairs", lists)):
        yield versus(
            f"building a graph from {form}, p = {p:,}",
            peer,
            lambda given=given: dconnected_admg.reach(Graph(given, p), X=0, Z=0),
            rounds=7 if p > 500 else 99,
        )


def memory() -> Row:
    code = """if True:
        import numpy as np
        from benchmarks.harness import peak_megabytes
        from ciflyc_primitives import dconnected_admg
        from ciflyc_runtime import Graph
        rng, p = np.random.default_rng(0), 10**6
        pairs = np.sort(rng.integers(p, size=(2 * p, 2)))
        g = Graph({"-->": pairs[: 3 * p // 2], "<->": pairs[3 * p // 2 :]}, p)
        assert len(dconnected_admg.reach(g, X=range(9), Z=rng.choice(p, p // 20))) > p // 2
        print(peak_megabytes())"""
    peaks = (min(in_new_process(code, CIFLYC_ENGINE=e)[0] for _ in range(2)) for e in ENGINES)
    work = "10^6 nodes and 2 x 10^6 edges, built and queried"
    return Row(work, "", *(f"**{peak:.0f} MB** at peak" for peak in peaks))


def import_time() -> Row:
    code = _TIMED.format("import ciflyc_primitives.dconnected_admg")
    with TemporaryDirectory() as bytecode:  # which an installed package would have
        variables = {"PYTHONPYCACHEPREFIX": bytecode, "PYTHONDONTWRITEBYTECODE": ""}
        extra = seconds(median(in_new_process(code, **variables)[0] for _ in range(15)))
    return Row("importing a generated module", "", extra, extra)


def first_calls() -> Iterator[Row]:
    query = "{}.reach({{'-->': [(0, 1)]}}, X=0)".format
    imports = "from ciflyc_primitives import dconnected_admg as first, non_causal_cpdag as second"
    code = "; ".join([imports, *(_TIMED.format(query(table)) for table in ("first", "second"))])
    python, jit = (
        np.median([in_new_process(code, CIFLYC_ENGINE=engine) for _ in range(9)], axis=0)
        for engine in ENGINES
    )
    for i, work in enumerate(("the first call in a process", "the first call of another table")):
        yield Row(work, "", seconds(python[i]), seconds(jit[i]))


def _ladder(colours: int) -> str:
    """Return a table that counts colliders in its colour, so that no two states merge."""
    names = ", ".join(f"c{i}" for i in range(colours))
    lines = ["EDGES --> <--", f"COLORS {names}", "SETS X, Z", "START <-- [c0] AT X"]
    lines.append(f"OUTPUT ... [c{colours - 1}]")
    lines += [f"--> [c{i}] | <-- [c{i + 1}] | current in Z" for i in range(colours - 1)]
    for i in range(colours):
        lines += [f"... [c{i}] | --> [c{i}] | current not in Z", f"<-- [c{i}] | <-- [c{i}] | true"]
    return "\n".join(lines)
