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
from ciflyc_runtime.internal import Array, current_engine, parts

Count: TypeAlias = Callable[[Graph, Graph, Array], int]
Progress: TypeAlias = Callable[[int, int], object]
_Job: TypeAlias = tuple[Count, Graph, Graph]

_BLOCK_BITS = 1 << 26  # in one NodeSets
_MOST_IN_FLIGHT = 256

# Jobs begun in this process, which its threads share, and the last few received from elsewhere.
_own_jobs: dict[bytes, _Job] = {}
_received_jobs: deque[tuple[bytes, _Job]] = deque(maxlen=2)


def lanes_per_block(g: Graph) -> int:
    """Return a whole number of words; edges count too, so that no block takes very long."""
    _, structure = parts(g)
    weight = structure.size + structure.edge_count // 8 + 1
    return 64 * min(max(_BLOCK_BITS // (64 * weight), 1), 64)


def sum_over_blocks(
    count: Count,
    true: Graph,
    guess: Graph,
    executor: Executor | None,
    progress: Progress | None,
    lanes_each: int,
) -> int:
    """Add up `count(true, guess, treatments)`, where a treatment takes about so many lanes."""
    p, cores = parts(true)[1].size, (executor and os.cpu_count()) or 1
    width = min(lanes_per_block(true), lanes_per_block(guess))
    width = min(max(2 * width // lanes_each, 1), width)
    if executor is not None:
        count_of_blocks = cores * max(-(-p // (cores * width)), 1)  # as many for each core
        width = min(width, 64 * max(-(-p // (64 * count_of_blocks)), 1))
    blocks = [range(low, min(low + width, p)) for low in range(0, p, width)]
    job = (count, true, guess)
    results = (
        ((block, _run(job, block)) for block in blocks)
        if executor is None
        else _spread(job, blocks, executor, cores)
    )
    total = done = 0
    with closing(results):
        for block, mistakes in results:
            total += mistakes
            done += len(block)
            if progress:
                progress(done, p)
    return total


def _spread(
    job: _Job, blocks: Sequence[range], executor: Executor, cores: int
) -> Generator[tuple[range, int], None, None]:
    """Yield each block's count as it arrives.

    An Executor cannot broadcast, so the graphs travel with the first tasks only. A worker that
    gets a task without having seen them says so, and that task goes out again with the graphs.
    """
    token, engine = os.urandom(16), current_engine()
    graphs = pickle.dumps(job)
    waiting = deque((block, graphs if i < cores else None) for i, block in enumerate(blocks))
    running: dict[Future[int | None], range] = {}
    window = cores  # grows with each answer, since the executor may be a whole cluster
    _own_jobs[token] = job
    try:
        while waiting or running:
            while waiting and len(running) < window:
                block, payload = waiting.popleft()
                running[executor.submit(_task, token, engine, block, payload)] = block
            # Without a timeout, Ctrl-C would not end the wait on Windows.
            for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                block, result = running.pop(future), future.result()
                if result is None:
                    waiting.appendleft((block, graphs))
                else:
                    window = min(window + 1, _MOST_IN_FLIGHT)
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
