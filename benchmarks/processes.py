"""Whole processes, timed from outside, on the default engine and in an empty home folder.

The Python column is a plain install, for which llvmlite is hidden. The jit column has the extra.
"""

from __future__ import annotations

import operator
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

from .harness import Row, seconds

# The graphs for which the script takes ciflypy roughly 0.4 s, 1.5 s and 6 s.
GRAPHS = (3600, 14_000, 56_000)
SIMULATED = 3000  # instances for each setting; ciflypy then takes 15 to 20 s

_ONE_QUERY = "from ciflyc_primitives import dconnected_admg as m; m.reach({'-->': [(0, 1)]}, X=0)"


class Command(NamedTuple):
    arguments: Sequence[object]
    variables: Mapping[str, str] = {}


class Machine:
    """Runs Python as a user would: with the bytecode of installed packages, and no other cache."""

    def __init__(self, folder: Path) -> None:
        self._bytecode = folder / "bytecode"
        hiding = folder / "hiding"
        hiding.mkdir()
        (hiding / "llvmlite.py").write_text("raise ModuleNotFoundError(name='llvmlite')")
        self.plain_install = {"PYTHONPATH": str(hiding)}

    def run(self, command: Command) -> tuple[float, str]:
        """Return the seconds that the process took, and what it printed."""
        with TemporaryDirectory() as home:
            variables = {
                **os.environ,
                "HOME": home,
                "CIFLYC_ENGINE": "",
                "PYTHONPYCACHEPREFIX": str(self._bytecode),
                "PYTHONDONTWRITEBYTECODE": "",
                **command.variables,
            }
            words = [sys.executable, *map(str, command.arguments)]
            began = perf_counter()
            output = subprocess.check_output(words, cwd=Path(__file__).parents[1], env=variables)
            return perf_counter() - began, output.decode()

    def times(self, commands: Sequence[Command], rounds: int) -> list[list[float]]:
        """Run the commands in turn, which must all print the same, and return the times of each."""
        runs = [[self.run(command) for command in commands] for _ in range(rounds)]
        if len({output for results in runs for _, output in results}) > 1:
            raise SystemExit(f"the answers differ: {commands}")
        return [[time for time, _ in results] for results in zip(*runs, strict=True)]

    def sides(self, module: str, ours: str, *arguments: object) -> list[Command]:
        """Return the command for the peer, for a plain install, and for one with the extra."""
        return [
            Command(["-m", module, "ciflypy", *arguments]),
            Command(["-m", module, ours, *arguments], self.plain_install),
            Command(["-m", module, ours, *arguments]),
        ]


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        machine = Machine(Path(folder))
        yield from scripts(machine)
        yield one_query(machine)
        yield from simulations(machine)


def scripts(machine: Machine) -> Iterator[Row]:
    for workers in (1, 2):  # Untimed runs compare the answers themselves, and write the bytecode.
        machine.times(machine.sides("benchmarks.script", "ciflyc", 2000, workers, "--check"), 1)
    short, middle, long = GRAPHS
    for count, workers, rounds in ((short, 1, 15), (middle, 1, 9), (long, 1, 5), (long, 2, 5)):
        commands = machine.sides("benchmarks.script", "ciflyc", count, workers)
        pool = ", in a pool of two spawned workers" if workers > 1 else ""
        yield _row(f"a script with {count:,} graphs{pool}", machine.times(commands, rounds))


def simulations(machine: Machine) -> Iterator[Row]:
    for side, name in (("causal", "`ciflyc.causal`"), ("compat", "`compat`")):
        machine.times(machine.sides("benchmarks.simulation", side, 100), 1)
        times = machine.times(machine.sides("benchmarks.simulation", side, SIMULATED), 3)
        yield _row(f"the instrument simulation on {name}", times)


def one_query(machine: Machine) -> Row:
    commands = [
        Command(["-c", "import numpy"]),
        Command(["-c", _ONE_QUERY], {"CIFLYC_ENGINE": "python"}),
        Command(["-c", _ONE_QUERY], {"CIFLYC_ENGINE": "jit"}),
    ]
    machine.times(commands, 1)
    work = "one query on a forced engine, against a process that only imports numpy"
    return _row(work, machine.times(commands, 15))


def _row(work: str, times: Sequence[Sequence[float]]) -> Row:
    theirs, *ours = times
    cells = []
    for mine in ours:
        ratio = median(map(operator.truediv, theirs, mine))
        cells.append(f"**{ratio:.2f}x**, {seconds(median(mine))}")
    return Row(work, seconds(median(theirs)), *cells)
