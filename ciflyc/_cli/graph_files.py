"""The options with which every command reads its graph files, and names their nodes."""

from __future__ import annotations

import csv
from collections.abc import Callable, Set
from functools import partial, wraps
from typing import Any, TypeAlias

import click

from ciflyc_runtime import Graph

from .._warnings import warn
from ..formats import read_graph
from ..formats._catalogue import FORMATS, NeedlessName
from ..formats._matrices.conventions import CONVENTIONS
from ..formats._shared.kinds import KINDS

Reader: TypeAlias = Callable[..., Graph]

CONVENTION = click.Choice([*CONVENTIONS])
_KIND = click.Choice(KINDS, case_sensitive=False)
_OPTIONS = ("format", "convention", "encoding", "name", "kind")


def reads_graphs(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options for reading. It receives them as `read`, a preset `read_graph`."""

    @click.option("--format", type=click.Choice([*FORMATS]), help="Override the detected format.")
    @click.option("--convention", type=CONVENTION, help="How a matrix encodes edges.")
    @click.option("--encoding", metavar="NAME", help="A graph file's code page, such as cp1251.")
    @click.option("--name", metavar="NAME", help="Which graph in R code, by name or number.")
    @click.option("--kind", type=_KIND, metavar="[MAG|PAG]", help="The graph is a MAG or a PAG.")
    @wraps(command)
    def with_reader(**others: Any) -> None:
        options = {name: others.pop(name) for name in _OPTIONS}
        command(read=partial(_read, **options), **others)

    return with_reader


def _read(path: str, *, name: str | None, **options: Any) -> Graph:
    """One `--name` serves all files of a command, and only some of them may be R code."""
    try:
        return read_graph(path, name=name, **options)
    except NeedlessName:
        warn(f"--name is ignored for {path}, which is no R code")
        return read_graph(path, **options)


def nodes_named(labels: Set[Any], text: str) -> list[Any]:
    """Read one node's name, or else a comma-separated list in which quotes protect commas.

    The list may stand in braces, as the commands print a set.
    """
    if text and text in labels:
        return [text]
    if tuples := [node for node in labels if isinstance(node, tuple) and str(node) == text]:
        return tuples[:1]
    try:
        names = next(csv.reader([text], skipinitialspace=True))
    except csv.Error:
        raise ValueError(f"cannot read {text!r} as nodes; quote a name with a line break") from None
    nodes = [node_named(labels, name) for name in names if name]
    # A brace can also be part of a name, so that reading comes first.
    if text.startswith("{") and text.endswith("}") and nodes[0] not in labels:
        return nodes_named(labels, text[1:-1])
    return nodes


def node_named(labels: Set[Any], text: str) -> Any:
    """Return the label that is written `text`; or the text, for the query to refuse by name."""
    for name in (text, text.strip()):
        if name in labels:
            return name
    for number in (int, float):
        try:
            if number(text) in labels:
                return number(text)
        except ValueError:
            continue
    return next((node for node in labels if str(node) == text), text)
