"""Graph distances against gadjid, and batches against asking one by one."""

from __future__ import annotations

import timeit
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from statistics import median

import ciflypy
import gadjid
import numpy as np
from scipy import sparse

from ciflyc import causal
from ciflyc_primitives import dconnected_admg, possible_descendants
from ciflyc_runtime import Graph, NodeSets

from . import graphs, programs
from .harness import (
    ENGINES,
    Row,
    Work,
    agreed_times,
    in_new_process,
    repeat,
    seconds,
    speedup,
    versus,
)

_ROWS = "from row to column"


def rows() -> Iterator[Row]:
    yield against_gadjid("parent_aid", 20, 4, ("parent_aid against gadjid, degree 4", 20))
    yield from (against_gadjid("parent_aid", p, 4, lists=True) for p in (20, 100))
    for p in (100, 200, 300, 400, 500):
        for degree in (4, p // 10):
            curve = ("parent_aid against gadjid, degree 4", p) if degree == 4 else None
            yield against_gadjid("parent_aid", p, degree, curve)
            yield against_ciflypy(p, degree)
    for p in (2000, 10_000):
        yield against_gadjid("parent_aid", p, 4, ("parent_aid against gadjid, degree 4", p))
    yield against_gadjid("ancestor_aid", 500, 4)
    yield against_gadjid("ancestor_aid", 500, 50)
    yield against_gadjid("oset_aid", 200, 20)
    yield both_cores(500, 50)
    yield both_cores(10_000, 4)
    yield huge(50_000)
    yield from hard_batches()
    yield own_sets(40_000, 16)


def draw(p: int, degree: int) -> list[tuple[graphs.Edges, graphs.Edges]]:
    rng = np.random.default_rng(p + degree)
    count = 20 if p <= 100 else 3 if p <= 500 else 1
    return [(graphs.cpdag(rng, p, degree), graphs.cpdag(rng, p, degree)) for _ in range(count)]


def our_side(name: str, p: int, pairs: list, **options: object) -> Work:
    """Building and validating both graphs is on the clock."""
    distance = getattr(causal, name)
    return repeat(lambda pair: distance(*(Graph(e, p) for e in pair), **options).mistakes, pairs)


def gadjid_side(name: str, p: int, pairs: list) -> Work:
    """gadjid gets ready-made matrices, in whichever form it reads faster."""

    def matrix(edges: graphs.Edges) -> sparse.csr_matrix:
        codes = np.repeat(np.int8([1, 2]), [len(edges["-->"]), len(edges["---"])])
        return sparse.csr_matrix((codes, np.concatenate((edges["-->"], edges["---"])).T), (p, p))

    compressed = [tuple(map(matrix, pair)) for pair in pairs]
    forms = [compressed, [(a.toarray(), b.toarray()) for a, b in compressed]]
    best = min(forms, key=lambda form: min(timeit.repeat(lambda: gadjid.shd(*form[0]), number=1)))
    return repeat(lambda pair: getattr(gadjid, name)(*pair, edge_direction=_ROWS)[1], best)


def against_gadjid(
    name: str, p: int, degree: int, curve: tuple[str, int] | None = None, lists: bool = False
) -> Row:
    pairs = draw(p, degree)
    ours = [list(map(graphs.as_lists, pair)) for pair in pairs] if lists else pairs
    return versus(
        f"`{name}`, p = {p:,}, degree {degree}{', from lists of pairs' * lists}",
        gadjid_side(name, p, pairs),
        our_side(name, p, ours),
        per=len(pairs),
        rounds=9 if p * degree <= 2000 else 5,
        curve=curve,
    )


def against_ciflypy(p: int, degree: int) -> Row:
    paper, pairs = programs.OnCpdags(ciflypy), draw(p, degree)
    lists = [list(map(graphs.as_lists, pair)) for pair in pairs]
    work = "the same, against the paper's algorithm on ciflypy"
    ours = our_side("parent_aid", p, pairs)
    peer = repeat(lambda pair: paper.parent_aid(p, *pair), lists)
    return versus(work, peer, ours, per=len(pairs), rounds=3)


def both_cores(p: int, degree: int) -> Row:
    """gadjid fixes its threads at start-up, so this comparison needs a process of its own."""
    code = f"from benchmarks.distances import _two_threads; _two_threads({p}, {degree})"
    peer, python, jit = in_new_process(code, RAYON_NUM_THREADS="2")
    figures = (f"**{peer / time:.1f}x**, {seconds(time)}" for time in (python, jit))
    return Row(
        f"`parent_aid`, p = {p:,}, degree {degree}, two threads each", seconds(peer), *figures
    )


def _two_threads(p: int, degree: int) -> None:
    pairs = draw(p, degree)
    with ThreadPoolExecutor(2) as pool:
        sides = gadjid_side("parent_aid", p, pairs), our_side("parent_aid", p, pairs, executor=pool)
        print(*(median(times) / len(pairs) for times in agreed_times("two threads", *sides)))


def huge(p: int) -> Row:
    code = f"""if True:
        from time import perf_counter
        from benchmarks import distances, harness
        work = distances.our_side("parent_aid", {p}, distances.draw({p}, 4))
        began = perf_counter()
        print(*work(), perf_counter() - began, harness.peak_megabytes())"""
    runs = [in_new_process(code, CIFLYC_ENGINE=engine) for engine in ENGINES]
    if runs[0][0] != runs[1][0]:
        raise SystemExit("the engines disagree")
    figures = (f"**{peak:.0f} MB** at peak, {seconds(time)}" for _, time, peak in runs)
    return Row(f"`parent_aid`, p = {p:,}, degree 4, one run", "", *figures)


def hard_batches() -> Iterator[Row]:
    """`reach_many` beside the same engine's `reach` in a loop, on the shapes that suit it least."""
    rng, p = np.random.default_rng(0), 5000
    ring = {"---": rng.permutation(p)[np.column_stack((np.arange(p), np.arange(1, p + 1) % p))]}
    grid = np.arange(70 * 70).reshape(70, 70)
    lines = [np.column_stack((g[:-1].ravel(), g[1:].ravel())) for g in (grid, grid.T)]
    colliders = {"Z": list(range(1, p, 2))}
    shapes = [
        ("a zigzag", dconnected_admg, graphs.zigzag(p), colliders, (1, 8, 64, 500)),
        ("an undirected ring", possible_descendants, ring, {}, (64,)),
        ("an undirected grid", possible_descendants, {"---": np.concatenate(lines)}, {}, (64,)),
        ("a random ADMG", dconnected_admg, graphs.admg(rng, p), {"Z": range(0, p, 20)}, (1, 500)),
    ]
    for name, table, edges, shared, counts in shapes:
        for count in counts:
            g = Graph(edges, p)
            # Starts from which the search goes far, so that a batch of one is not trivial.
            drawn = rng.choice(4900, 99 * count).tolist()
            far = (x for x in drawn if len(table.reach(g, X=x, **shared)) > p // 4)
            yield _batch(name, table, g, shared, list(islice(far, count)))


def own_sets(p: int, count: int) -> Row:
    """A few queries with small answers on a sparse DAG, each with a large Z of its own."""
    rng = np.random.default_rng(p)
    g = Graph(graphs.dag(rng, p, 1), p)
    starts, *given = (rng.choice(p, size).tolist() for size in [count] + [p // 10] * count)

    def singly() -> int:
        return sum(
            len(dconnected_admg.reach(g, X=x, Z=z)) for x, z in zip(starts, given, strict=True)
        )

    X, Z = NodeSets(g, starts), NodeSets(g, given)
    work = f"`reach_many` against a loop, {count} on a sparse DAG of {p:,} nodes, each with a Z"
    return speedup(work, singly, lambda: dconnected_admg.reach_many(g, X=X, Z=Z).count())


def _batch(name: str, table, g: Graph, shared: dict, starts: list[int]) -> Row:
    def singly() -> int:
        return sum(len(table.reach(g, X=x, **shared)) for x in starts)

    def together() -> int:
        return table.reach_many(g, X=NodeSets(g, starts), **shared).count()

    return speedup(f"`reach_many` against a loop, {len(starts)} on {name}", singly, together)
