"""Measuring. A suite is a generator of `Row`s, each with a figure for both engines."""

from __future__ import annotations

import gc
import operator
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median, quantiles
from time import perf_counter
from typing import Any

from ciflyc_runtime import use_engine

ENGINES = ("python", os.environ.get("BENCHMARK_ENGINE", "jit"))
Work = Callable[[], Any]


@dataclass(frozen=True)
class Row:
    work: str
    peer: str
    python: str
    jit: str
    # For the plot: the curve's name, p, and each engine's ratio.
    point: tuple[str, int, Sequence[float]] | None = None


class Rounds:
    """What `beside.py` needs to let two installs take turns."""

    def __init__(self) -> None:
        self.before_each: Callable[[], None] = lambda: None
        self.last_times: dict[str, list[float]] = {}  # of the last piece of work on each engine


ROUNDS = Rounds()


def versus(
    work: str,
    peer: Work,
    ours: Work,
    same: Callable[[Any, Any], bool] = operator.eq,
    *,
    per: int = 1,
    rounds: int = 9,
    curve: tuple[str, int] | None = None,
) -> Row:
    """Return the peer's time over ours, as the median and quartiles of interleaved rounds.

    One call of `peer` or `ours` does `per` units of work.
    """
    theirs, *mine = agreed_times(work, peer, ours, same, rounds)
    ratios = [quantiles(map(operator.truediv, theirs, times), method="inclusive") for times in mine]
    python, jit = (
        f"**{_round(middle)}x** ({_round(low)} to {_round(high)}), {seconds(median(times) / per)}"
        for (low, middle, high), times in zip(ratios, mine, strict=True)
    )
    point = curve and (*curve, [middle for _, middle, _ in ratios])
    return Row(work, seconds(median(theirs) / per), python, jit, point)


def agreed_times(
    work: str,
    peer: Work,
    ours: Work,
    same: Callable[[Any, Any], bool] = operator.eq,
    rounds: int = 5,
) -> list[list[float]]:
    """Time the peer and both engines, after an untimed run that must give the same answers."""
    runs = [_on(engine, ours) for engine in ENGINES]
    expected = peer()
    for engine, run in zip(ENGINES, runs, strict=True):
        if not same(expected, run()):
            raise SystemExit(f"{work}: the {engine} engine and the peer disagree")
    del expected
    return _interleave([peer, *runs], rounds)


def speedup(work: str, before: Work, after: Work, *, rounds: int = 5) -> Row:
    """Return, for each engine, the time of one way to an answer over the time of another."""
    runs = [_on(engine, way) for engine in ENGINES for way in (before, after)]
    if len({run() for run in runs}) > 1:
        raise SystemExit(f"{work}: the answers differ")
    times = [median(times) for times in _interleave(runs, rounds)]
    python, jit = (f"**{_round(a / b)}x**, {seconds(b)}" for a, b in (times[:2], times[2:]))
    return Row(work, "", python, jit)


def timing(work: str, ours: Work, *, per: int = 1, rounds: int = 9) -> Row:
    """Return our median time, warm."""
    runs = [_on(engine, ours) for engine in ENGINES]
    for run in runs:
        run()
    return Row(work, "", *(seconds(median(times) / per) for times in _interleave(runs, rounds)))


def growth(work: str, prepare: Callable[[int], Work], *, rounds: int = 5) -> Row:
    """Return how much longer the work from `prepare(10**6)` takes than from `prepare(10**5)`."""
    return relative(work, prepare(10**5), prepare(10**6), rounds=rounds)


def relative(work: str, first: Work, second: Work, *, per: int = 1, rounds: int = 5) -> Row:
    """Return, for each engine, how much longer the second piece of work takes than the first."""
    runs = [_on(engine, run) for engine in ENGINES for run in (first, second)]
    for run in runs * 2:
        run()
    times = [median(times) / per for times in _interleave(runs, rounds)]
    python, jit = (
        f"**{b / a:.1f}-fold**, {seconds(a)} to {seconds(b)}" for a, b in (times[:2], times[2:])
    )
    return Row(work, "", python, jit)


def repeat(function: Callable[[Any], Any], queries: Sequence[Any]) -> Work:
    """Return work that asks every query, and keeps the answers only the first time.

    Held on to, hundreds of answers would time the allocator instead of the search.
    """
    first = [True] * len(ENGINES)

    def work() -> Any:
        if first and first.pop():
            return [function(query) for query in queries]
        for query in queries:
            function(query)
        return None

    return work


def same_sets(theirs: Sequence[Any], ours: Sequence[Any]) -> bool:
    return list(map(set, theirs)) == list(map(set, ours))


def in_new_process(code: str, **variables: str) -> list[float]:
    """Run Python code with these environment variables, and return the numbers that it prints."""
    command = [sys.executable, "-c", code]
    root = Path(__file__).parents[1]
    output = subprocess.check_output(command, cwd=root, env=os.environ | variables, text=True)
    return [float(word) for word in output.split()]


def peak_megabytes() -> float:
    """Return this process's peak resident memory; unlike getrusage, without its parent's."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def seconds(time: float) -> str:
    unit, scale = ("s", 1) if time >= 1 else ("ms", 1e3) if time >= 1e-3 else ("µs", 1e6)
    return f"{_round(time * scale)} {unit}"


def _round(value: float) -> str:
    return f"{value:.{2 if value < 2 else 1 if value < 20 else 0}f}"


def _on(engine: str, work: Work) -> Work:
    def run() -> Any:
        with use_engine(engine):
            return work()

    run.engine = engine
    return run


def _interleave(runs: Sequence[Work], rounds: int) -> list[list[float]]:
    """Time each run once a round, freeing its result included."""
    times: list[list[float]] = [[] for _ in runs]
    gc.collect()
    gc.freeze()  # or collections would spend their time on the benchmark's own inputs
    for _ in range(rounds):
        ROUNDS.before_each()
        for run, record in zip(runs, times, strict=True):
            began = perf_counter()
            run()
            record.append(perf_counter() - began)
    gc.unfreeze()
    for run, record in zip(runs, times, strict=True):
        if hasattr(run, "engine"):
            ROUNDS.last_times[run.engine] = record
    return times
