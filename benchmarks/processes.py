"""Whole processes, timed from outside, in new installs and on the default engine.

Each run gets a new copy of its folder, so that it finds only what the install and `ciflyc compile`
have left.
"""

from __future__ import annotations

import operator
import shutil
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

from .harness import Row, seconds
from .installs import LAST_RELEASE, PLAIN, WITH_JIT, Install, install
from .script import TABLES

COLUMNS = ("Work", "Peer", "Plain install", "With `jit`")
# The graphs for which the script takes ciflypy roughly 0.1 s, 0.3 s, 1.3 s and 5 s.
GRAPHS = (800, 3000, 14_000, 56_000)
SIMULATED = 1000  # instances for each of the ten settings
ROUNDS = 7
ROUNDS_IF_SHORT = 21

_SCRIPT = "benchmarks/script.py"
_ONE_QUERY = "from ciflyc_primitives import dconnected_admg as m; m.reach({'-->': [(0, 1)]}, X=0)"
_ONE_CHECK = """from ciflyc import causal
print(causal.is_adjustment_set({'-->': [('c', 'x'), ('c', 'y'), ('x', 'y')]}, 'x', 'y', ['c']))"""


class Command(NamedTuple):
    requirement: str
    arguments: Sequence[object]
    variables: Mapping[str, str] = {}

    def run(self) -> tuple[float, str]:
        """Return the seconds that the process took, and what it printed."""
        where = _with_own_tables(self.requirement)
        words = [where.python, *map(str, self.arguments)]
        with TemporaryDirectory() as home:
            folder = shutil.copytree(where.folder, Path(home, "work"))
            variables = {**where.variables(), "HOME": home, **self.variables}
            began = perf_counter()
            output = subprocess.check_output(words, cwd=folder, env=variables)
            return perf_counter() - began, output.decode()


@cache
def _with_own_tables(requirement: str) -> Install:
    where = install(requirement)
    tables = [f"tables/{name}.txt" for name in TABLES]
    command = [where.python, "-m", "ciflyc", "compile", *tables, "-o", "benchmarks"]
    subprocess.run(command, cwd=where.folder, env=where.variables(), check=True)
    return where


def rows() -> Iterator[Row]:
    yield from scripts()
    yield from starting()
    yield from simulations()


def scripts() -> Iterator[Row]:
    for side in ("bundled", "own"):  # Untimed runs compare the answers themselves.
        for workers in (1, 2):
            _times(_against_ciflypy([_SCRIPT], side, 2000, workers, "--check"), 1)
    for side in ("bundled", "own"):
        for count in GRAPHS:
            rounds = ROUNDS_IF_SHORT if count < 10_000 else ROUNDS
            times = _times(_against_ciflypy([_SCRIPT], side, count, 1), rounds)
            yield _row(f"a script with {count:,} graphs and {side} tables", times)
    longest = GRAPHS[-1]
    times = _times(_against_ciflypy([_SCRIPT], "bundled", longest, 2), ROUNDS)
    yield _row(f"{longest:,} graphs and bundled tables, in two spawned workers", times)
    for side in ("bundled", "own"):
        commands = _against_ciflypy([_SCRIPT], side, longest, 1, "--memory")
        peaks = (f"{float(command.run()[1].split()[1]):.0f} MB" for command in commands)
        yield Row(f"the peak memory with {longest:,} graphs and {side} tables", *peaks)


def starting() -> Iterator[Row]:
    on_jit = _in_both(["-c", _ONE_QUERY], {"CIFLYC_ENGINE": "jit"})
    times = _times([Command(PLAIN, ["-c", "import numpy"]), *on_jit], ROUNDS_IF_SHORT)
    yield _row("one query on the jit engine, against a process that only imports numpy", times)
    for work, arguments, rounds in (
        ("one small `is_adjustment_set`", ["-c", _ONE_CHECK], ROUNDS_IF_SHORT),
        ("`ciflyc compile`", ["-m", "ciflyc", "compile", "dconnected_admg"], ROUNDS_IF_SHORT),
        (f"a script with {GRAPHS[1]:,} graphs and own tables", [_SCRIPT, "own", GRAPHS[1], 1], 7),
    ):
        commands = [Command(LAST_RELEASE, arguments), *_in_both(arguments)]
        yield _row(f"{work}, against a plain install of 0.3.0", _times(commands, rounds))


def simulations() -> Iterator[Row]:
    for side, name in (("causal", "`ciflyc.causal`"), ("compat", "`compat`")):
        commands = _against_ciflypy(["-m", "benchmarks.simulation"], side, SIMULATED)
        yield _row(f"the instrument simulation on {name}", _times(commands, ROUNDS))


def _in_both(arguments: Sequence[object], variables: Mapping[str, str] = {}) -> list[Command]:
    return [Command(requirement, arguments, variables) for requirement in (PLAIN, WITH_JIT)]


def _against_ciflypy(program: Sequence[str], side: str, *arguments: object) -> list[Command]:
    peer = Command(PLAIN, [*program, "ciflypy", *arguments])
    return [peer, *_in_both([*program, side, *arguments])]


def _times(commands: Sequence[Command], rounds: int) -> list[list[float]]:
    """Run the commands in turn, which must all print the same, and return the times of each."""
    runs = [[command.run() for command in commands] for _ in range(rounds)]
    if len({output for results in runs for _, output in results}) > 1:
        raise SystemExit(f"the answers differ: {commands}")
    return [[time for time, _ in results] for results in zip(*runs, strict=True)]


def _row(work: str, times: Sequence[Sequence[float]]) -> Row:
    theirs, *ours = times
    cells = []
    for mine in ours:
        ratio = median(map(operator.truediv, theirs, mine))
        cells.append(f"**{ratio:.2f}x**, {seconds(median(mine))}")
    return Row(work, seconds(median(theirs)), *cells)
