"""Runs a suite in two installs that take turns, round by round, and compares ciflyc's own times."""

from __future__ import annotations

import json
import operator
import subprocess
import sys
from collections.abc import Iterator
from importlib import import_module
from statistics import median
from typing import Any

from . import harness
from .harness import Row, seconds
from .installs import Install


def start(module: str, arguments: list[str], where: Install, **options: Any) -> subprocess.Popen:
    """Without llvmlite, the default engine takes the place of the jit engine."""
    variables = where.variables() | {"BENCHMARK_ENGINE": "jit" if where.has_llvmlite else "auto"}
    command = [where.python, "-m", module, *arguments]
    return subprocess.Popen(command, cwd=where.folder, env=variables, text=True, **options)


def rows(suite: str, ours: Install, other: Install) -> Iterator[Row]:
    """Yield the other install's time over ours, for each row that is measured in rounds."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    workers = [start(__name__, [suite], where, **pipes) for where in (other, ours)]
    while True:
        theirs, mine = map(_take_a_turn, workers)
        if mine.keys() != theirs.keys():
            raise SystemExit(f"{suite}: the two installs went different ways")
        if "finished" in mine:
            return
        if mine.get("times"):
            yield Row(mine["work"], "", *map(_cell, theirs["times"], mine["times"]))


def _take_a_turn(worker: subprocess.Popen) -> dict[str, Any]:
    print(file=worker.stdin, flush=True)
    line = worker.stdout.readline()
    if not line:
        raise SystemExit("an install could not run the suite")
    return json.loads(line)


def _cell(theirs: list[float], mine: list[float]) -> str:
    return (
        f"**{median(map(operator.truediv, theirs, mine)):.2f}x**, {seconds(median(mine))} a round"
    )


def _hand_over(**message: Any) -> None:
    print(json.dumps(message), file=sys.__stdout__, flush=True)
    sys.stdin.readline()


def _work(suite: str) -> None:
    sys.stdout = sys.stderr  # A peer may print, which must not disturb the messages.
    sys.stdin.readline()
    harness.ROUNDS.before_each = _hand_over
    for row in import_module(f".{suite}", __package__).rows():
        _hand_over(work=row.work, times=list(harness.ROUNDS.last_times.values()))
        harness.ROUNDS.last_times.clear()
    print(json.dumps({"finished": True}), file=sys.__stdout__, flush=True)


if __name__ == "__main__":
    _work(sys.argv[1])
