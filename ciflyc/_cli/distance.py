"""`ciflyc distance`: how far a learned graph is from the true one."""

from __future__ import annotations

import json
import math
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

import click

from ciflyc_runtime import Graph, GraphError

from .._compiler.diagnostics import printable
from .._warnings import IgnoredRole
from ..formats._shared.errors import NeedlessConvention
from .console import emit
from .graph_files import CONVENTION, Reader, reads_graphs

# Each distance, with the words that follow "2 of 6 pairs".
_MEANINGS = {
    "shd": "differ in their edge",
    "parent_aid": "get a wrong effect by adjusting for parents",
    "ancestor_aid": "get a wrong effect by adjusting for ancestors",
    "oset_aid": "get a wrong effect by adjusting for the optimal set",
    "sid": "as parent_aid, for two DAGs",
}
_NAMES = tuple(_MEANINGS)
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
    """Score a learned graph against the true one.

    Prints the distances from the graph TRUE to the learned graph GUESS, and the precision and
    recall of the edges of GUESS.
    """
    from .. import causal  # Other commands need not wait for this import.
    from ..causal._model.validation import Refusal

    true = _graph_in(true_file, read, true_convention)
    guess = _graph_in(guess_file, read, guess_convention)
    _check_nodes(true_file, true, guess_file, guess)
    node_count = len(true.nodes)
    found: dict[str, dict[str, Any]] = {}
    reasons: dict[str, str] = {}
    with _progress_bar() as advance, warnings.catch_warnings():
        warnings.simplefilter("ignore", IgnoredRole)  # No distance is about roles.
        for name in _NAMES:
            measure = partial(getattr(causal, name), validate=not no_validate)
            try:
                result = measure(true, guess, progress=partial(advance, name))
                pairs = node_count * (node_count - 1)
                if name == "shd":  # The other distances count each pair in both orders.
                    pairs //= 2
                found[name] = {**result._asdict(), "pairs": pairs}
            except GraphError as error:
                culprit = guess_file if _accepts(measure, true) else true_file
                cause = error.cause if isinstance(error, Refusal) else error
                reasons[name] = f"in {culprit}, {cause}"
                unchecked = partial(measure, validate=False)
                if _accepts(unchecked, true) and _accepts(unchecked, guess):
                    reasons[name] += "; to score the graph as it is, add --no-validate"
            advance(name, 1, 1)
    if not found:
        raise ValueError(reasons["shd"])
    scores = causal.edge_scores(true, guess)._asdict()
    if as_json:
        defined = {name: None if math.isnan(score) else score for name, score in scores.items()}
        report = {"distances": found, "not_applicable": reasons, "edge_scores": defined}
        emit(json.dumps(report) + "\n")
    else:
        emit("".join([*_distance_lines(found, reasons), "\n", *_score_lines(scores)]))


def _graph_in(file: str, read: Reader, own_convention: str | None) -> Graph:
    try:
        return read(file, convention=own_convention) if own_convention else read(file)
    except NeedlessConvention:
        raise ValueError(
            f"{file} is not a matrix, and takes no convention; if only one file is a matrix, "
            "give --true-convention or --guess-convention for that file alone"
        ) from None


def _check_nodes(true_file: str, true: Graph, guess_file: str, guess: Graph) -> None:
    from ..causal._distances.matching import case_hint, different_nodes

    shared = set(true.nodes) & set(guess.nodes)
    only_true = [v for v in true.nodes if v not in shared]
    only_guess = [v for v in guess.nodes if v not in shared]
    if only_true or only_guess:
        difference = different_nodes((true_file, only_true), (guess_file, only_guess))
        hint = "In an edge list, a row with only its first cell adds an isolated node"
        raise ValueError(f"{difference}. {case_hint(only_true, only_guess) or hint}")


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


def _distance_lines(
    found: Mapping[str, Mapping[str, Any]], reasons: Mapping[str, str]
) -> Iterator[str]:
    counts = {name: f"{row['mistakes']} of {row['pairs']} pairs" for name, row in found.items()}
    width = max(map(len, counts.values()))
    for name, row in found.items():
        yield f"{name:<12}  {row['fraction']:.6f}  {counts[name]:<{width}}  {_MEANINGS[name]}\n"
    for reason in dict.fromkeys(reasons.values()):
        names = ", ".join(name for name in reasons if reasons[name] == reason)
        yield printable(f"Cannot compute {names}: {reason}") + "\n"
    yield "For a distance, lower is better.\n"


def _score_lines(scores: Mapping[str, float]) -> Iterator[str]:
    yield _score_row("", ["precision", "recall", "F1"])
    for title, feature in (("adjacencies", "adjacency"), ("arrowheads", "arrowhead")):
        row = (scores[f"{feature}_{score}"] for score in ("precision", "recall", "f1"))
        yield _score_row(title, ["undefined" if math.isnan(v) else f"{v:.6f}" for v in row])
    yield "For a score, higher is better.\n"


def _score_row(title: str, cells: list[str]) -> str:
    return "  ".join([title.ljust(12), *(cell.ljust(9) for cell in cells)]).rstrip() + "\n"
