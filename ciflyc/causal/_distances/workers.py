"""Splits a job over all treatments into blocks of bounded memory, and runs them anywhere."""

from __future__ import annotations

import os
import pickle
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import closing
from typing import TypeAlias

import numpy as np

from ciflyc_runtime import Graph, use_engine
from ciflyc_runtime.internal.arrays import Array
from ciflyc_runtime.internal.searches import current_engine
from ciflyc_runtime.internal.structures import structure_of
from ciflyc_runtime.internal.wording import type_name

from .._model.blocks import blocks, lanes_per_block

Count: TypeAlias = Callable[[Graph, Graph, Array], int]
Progress: TypeAlias = Callable[[int, int], object]
_Job: TypeAlias = tuple[Count, Graph, Graph]

_MOST_IN_FLIGHT = 256

# Jobs begun in this process, which its threads share, and the last few received from elsewhere.
_own_jobs: dict[bytes, _Job] = {}
_received_jobs: deque[tuple[bytes, _Job]] = deque(maxlen=2)


def sum_over_blocks(
    count: Count,
    true: Graph,
    guess: Graph,
    executor: Executor | None,
    progress: Progress | None,
    lanes_each: int,
) -> int:
    """Add up `count(true, guess, treatments)`, where a treatment takes about so many lanes."""
    p = structure_of(true).size
    workers = 1 if executor is None else _workers(executor)
    width = min(lanes_per_block(true), lanes_per_block(guess))
    width = min(max(2 * width // lanes_each, 1), width)
    if executor is None and progress is None and 0 < p <= width:
        return count(true, guess, np.arange(p))
    if executor is not None:
        # Every worker should get the same number of blocks.
        count_of_blocks = workers * max(-(-p // (workers * width)), 1)
        width = min(width, 64 * max(-(-p // (64 * count_of_blocks)), 1))
    treatments = list(blocks(range(p), width))
    job = (count, true, guess)
    results = (
        ((block, _run(job, block)) for block in treatments)
        if executor is None
        else _spread(job, treatments, executor, workers)
    )
    total = done = 0
    with closing(results):
        for block, mistakes in results:
            total += mistakes
            done += len(block)
            if progress:
                progress(done, p)
    return total


def _workers(executor: Executor) -> int:
    """Executor has no way to ask this, so look where the usual ones keep it."""
    if not isinstance(executor, Executor) and hasattr(executor, "get_executor"):
        raise TypeError("executor= takes an Executor; for Dask, pass client.get_executor()")
    if not hasattr(executor, "submit"):
        raise TypeError(f"executor= takes a concurrent.futures.Executor, not {type_name(executor)}")
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):  # Dask
        return sum(client.nthreads().values()) or 1  # type: ignore[union-attr]
    known = getattr(executor, "num_workers", None) or getattr(executor, "_max_workers", None)
    return known if isinstance(known, int) else os.cpu_count() or 1


def _spread(
    job: _Job, treatments: Sequence[range], executor: Executor, workers: int
) -> Generator[tuple[range, int], None, None]:
    """Yield each block's count as it arrives.

    An Executor cannot broadcast, so the graphs travel with the first tasks only. A worker that
    gets a task without having seen them says so, and that task goes out again with the graphs.
    """
    token = os.urandom(16)
    engine = current_engine()
    graphs = pickle.dumps(job)
    waiting = deque((block, graphs if i < workers else None) for i, block in enumerate(treatments))
    running: dict[Future[int | None], range] = {}
    window = workers  # It grows with each answer, since the executor may be a whole cluster.
    _own_jobs[token] = job
    try:
        while waiting or running:
            while waiting and len(running) < window:
                block, payload = waiting.popleft()
                running[executor.submit(_task, token, engine, block, payload)] = block
            # Without a timeout, Ctrl-C would not end the wait on Windows.
            wait(running, timeout=0.2, return_when=FIRST_COMPLETED)
            # `wait` overlooks a future that was cancelled before any worker saw it.
            for future in [future for future in running if future.done()]:
                block = running.pop(future)
                result = future.result()
                if result is None:
                    waiting.appendleft((block, graphs))
                else:
                    window = min(window + 1, max(2 * workers, _MOST_IN_FLIGHT))
                    yield block, result
    finally:
        del _own_jobs[token]
        for future in running:
            future.cancel()


def _task(token: bytes, engine: str, block: range, graphs: bytes | None) -> int | None:
    job = _own_jobs.get(token) or dict(_received_jobs.copy()).get(token)
    if job is None:
        if graphs is None:
            return None
        job = pickle.loads(graphs)
        _received_jobs.append((token, job))
    with use_engine(engine):
        return _run(job, block)


def _run(job: _Job, block: range) -> int:
    count, true, guess = job
    return count(true, guess, np.arange(block.start, block.stop))
