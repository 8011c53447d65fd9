"""`distances` of a whole sample, against gadjid in a loop and against our own loop."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import gadjid
import numpy as np

from ciflyc import causal
from ciflyc.formats import from_matrix, to_matrix
from ciflyc.testing import random_graph
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.arrays import Array

from .harness import ENGINES, Row, in_new_process, seconds, speedup, versus

_AIDS = ("parent_aid", "ancestor_aid", "oset_aid")
_DEGREE = 4
_KEPT_SHARE = 0.9


def rows() -> Iterator[Row]:
    for p in (10, 20, 50):
        sample = Sample.similar(p, 1000)
        yield from (against_gadjid(name, sample) for name in _AIDS)
    yield against_gadjid("parent_aid", Sample.similar(20, 1000), as_graphs=True)
    yield against_gadjid("parent_aid", Sample.unrelated("DAG", 20, 1000))
    yield against_gadjid("parent_aid", Sample.unrelated("CPDAG", 20, 1000))
    for sample in (
        Sample.unrelated("DAG", 20, 1),
        Sample.unrelated("DAG", 20, 32),
        Sample.unrelated("CPDAG", 20, 100),
        Sample.unrelated("DAG", 64, 16, degree=8),
        Sample.unrelated("DAG", 200, 16),
    ):
        yield from (against_our_loop(name, sample) for name in _AIDS)
    yield against_our_loop("shd", Sample.unrelated("DAG", 50, 1000))
    yield peak_memory(200, 10_000)


@dataclass(frozen=True)
class Sample:
    """A true graph and its guesses, as int8 matrices in gadjid's convention."""

    title: str
    true: Array
    guesses: Array

    @classmethod
    def similar(cls, p: int, count: int) -> Sample:
        true, *guesses = similar_dags(p, count)
        return cls(f"{count:,} similar DAGs, p = {p}", true, np.array(guesses))

    @classmethod
    def unrelated(cls, kind: str, p: int, count: int, degree: int = _DEGREE) -> Sample:
        rng = np.random.default_rng(p)
        drawn = (random_graph(kind, p, degree, rng) for _ in range(1 + count))
        true, *guesses = (to_matrix(g, "gadjid") for g in drawn)
        title = f"{count:,} unrelated {kind}{'s' * (count > 1)}, p = {p}, degree {degree}"
        return cls(title, true, np.array(guesses))

    def graphs(self) -> list[Graph]:
        return [from_matrix(guess, "gadjid") for guess in self.guesses]


def similar_dags(p: int, count: int) -> Iterator[Array]:
    """Yield a DAG, and then guesses that lack a tenth of its edges and have as many others."""
    rng = np.random.default_rng(p)
    rank = rng.permutation(p)
    forwards = rank[:, None] < rank
    true = forwards & (rng.random((p, p)) < _DEGREE / (p - 1))
    yield true.astype(np.int8)
    added_share = (1 - _KEPT_SHARE) * true.sum() / (forwards & ~true).sum()
    chance = np.where(true, _KEPT_SHARE, forwards * added_share)
    for _ in range(count):
        yield (rng.random((p, p)) < chance).astype(np.int8)


def against_gadjid(name: str, sample: Sample, as_graphs: bool = False) -> Row:
    """Both sides read and check the same matrices on the clock, unless ours gets Graphs."""
    peer = getattr(gadjid, name)
    matrices = list(sample.guesses)
    guesses = sample.graphs() if as_graphs else sample.guesses

    def theirs() -> list[tuple[float, int]]:
        return [peer(sample.true, guess, edge_direction="from row to column") for guess in matrices]

    def ours() -> list[causal.Distance]:
        return causal.distances(sample.true, guesses, name, convention="gadjid")

    work = f"`{name}` of {sample.title}{', as a list of Graphs' * as_graphs}"
    return versus(work, theirs, ours, rounds=5 if len(sample.true) <= 20 else 3)


def against_our_loop(name: str, sample: Sample) -> Row:
    """The loop is at its best: its Graphs are ready, and keep what the untimed run derived."""
    single = getattr(causal, name)
    true = from_matrix(sample.true, "gadjid")
    guesses = sample.graphs()
    return speedup(
        f"`distances` against our loop, `{name}` of {sample.title}",
        lambda: tuple(single(true, guess) for guess in guesses),
        lambda: tuple(causal.distances(true, guesses, name)),
    )


def peak_memory(p: int, count: int) -> Row:
    """The guesses come from a generator, so that the peak is ours. Drawing them is timed too."""
    code = f"""if True:
        from time import perf_counter
        from benchmarks import harness, samples
        from ciflyc import causal
        dags = samples.similar_dags({p}, {count})
        began = perf_counter()
        found = causal.distances(next(dags), dags, "parent_aid", convention="gadjid")
        print(sum(d.mistakes for d in found), perf_counter() - began, harness.peak_megabytes())"""
    runs = [in_new_process(code, CIFLYC_ENGINE=engine) for engine in ENGINES]
    if len({mistakes for mistakes, _, _ in runs}) > 1:
        raise SystemExit("the engines disagree")
    figures = (f"**{peak:.0f} MB** at peak, {seconds(time)}" for _, time, peak in runs)
    return Row(f"`parent_aid` of {count:,} similar DAGs, p = {p}, one run", "", *figures)
