"""`ciflyc distance`: how far a learned graph is from the true one."""

from __future__ import annotations

import json
import re
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

import click

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal import listing

from .._compiler.diagnostics import printable
from .console import emit
from .graph_files import CONVENTION, Reader, reads_graphs

_NAMES = ("shd", "parent_aid", "ancestor_aid", "oset_aid", "sid")
_TICKS = 1000  # of the progress bar, for each distance


@click.command()
@click.argument("true_file", metavar="TRUE")
@click.argument("guess_file", metavar="GUESS")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--no-validate", is_flag=True, help="Accept --- edges that form no CPDAG.")
@reads_graphs
@click.option("--true-convention", type=CONVENTION, help="The convention of TRUE alone.")
@click.option("--guess-convention", type=CONVENTION, help="The convention of GUESS alone.")
def distance(
    true_file: str,
    guess_file: str,
    as_json: bool,
    no_validate: bool,
    read: Reader,
    true_convention: str | None,
    guess_convention: str | None,
) -> None:
    """Print the distances from the graph TRUE to the learned graph GUESS."""
    from .. import causal  # Other commands need not wait for this import.

    true, guess = (
        read(file, convention=own) if own else read(file)
        for file, own in ((true_file, true_convention), (guess_file, guess_convention))
    )
    _check_nodes((true_file, true), (guess_file, guess))
    p = len(true.nodes)
    found: dict[str, dict[str, Any]] = {}
    reasons: dict[str, str] = {}
    with _progress_bar() as advance, warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"\w+ ignores the role")  # No distance is about roles.
        for name in _NAMES:
            measure = partial(getattr(causal, name), validate=not no_validate)
            try:
                result = measure(true, guess, progress=partial(advance, name))
                pairs = p * (p - 1) // (2 if name == "shd" else 1)
                found[name] = {**result._asdict(), "pairs": pairs}
            except GraphError as error:
                culprit = guess_file if _accepts(measure, true) else true_file
                cause = re.sub(f"^{name} covers only .*?, and ", "", str(error))
                reasons[name] = f"in {culprit}, {cause}"
            advance(name, 1, 1)
    if not found:
        raise ValueError(reasons["shd"])
    report = {"distances": found, "not_applicable": reasons}
    emit(json.dumps(report) + "\n" if as_json else "".join(_lines(found, reasons)))


def _check_nodes(*files: tuple[str, Graph]) -> None:
    shared = set.intersection(*(set(graph.nodes) for _, graph in files))
    lonely = ((file, [v for v in graph.nodes if v not in shared]) for file, graph in files)
    if faults := [f"only {file} has {listing(nodes)}" for file, nodes in lonely if nodes]:
        raise ValueError(
            f"the graphs have different nodes: {'; '.join(faults)}. In an edge list, a row "
            "with only its first cell adds an isolated node"
        )


def _accepts(measure: Callable[..., Any], graph: Graph) -> bool:
    """Return whether the distance covers this graph. All cover a graph without edges."""
    try:
        measure(graph, Graph({}, graph.nodes))
    except GraphError:
        return False
    return True


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """Yield `advance(name, done, total)`, which moves a bar if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    # The distances take very different times, so an estimate of the time left would mislead.
    length = _TICKS * len(_NAMES)
    with click.progressbar(length=length, show_eta=False, file=sys.stderr) as bar:

        def advance(name: str, done: int, total: int) -> None:
            bar.update(_TICKS * _NAMES.index(name) + _TICKS * done // max(total, 1) - bar.pos)

        yield advance


def _lines(found: Mapping[str, Mapping[str, Any]], reasons: Mapping[str, str]) -> Iterator[str]:
    for name, row in found.items():
        yield f"{name:<12}  {row['fraction']:.6f}  {row['mistakes']} of {row['pairs']} pairs\n"
    for reason in dict.fromkeys(reasons.values()):
        names = ", ".join(name for name in reasons if reasons[name] == reason)
        yield printable(f"no {names}: {reason}") + "\n"
