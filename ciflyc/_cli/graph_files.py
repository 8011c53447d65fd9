"""The options with which every command reads its graph files, and names their nodes."""

from __future__ import annotations

import csv
from collections.abc import Callable, Set
from functools import partial, wraps
from typing import Any, TypeAlias

import click

from ciflyc_runtime import Graph

from ..formats import read_graph
from ..formats._catalogue import FORMATS
from ..formats._matrices.conventions import CONVENTIONS

Reader: TypeAlias = Callable[..., Graph]

CONVENTION = click.Choice([*CONVENTIONS])


def reads_graphs(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the three options. It receives them as `read`, a preset `read_graph`."""

    @click.option("--format", type=click.Choice([*FORMATS]), help="The graph format, if in doubt.")
    @click.option("--convention", type=CONVENTION, help="How a matrix encodes edges.")
    @click.option("--encoding", metavar="NAME", help="A graph file's code page, such as cp1251.")
    @wraps(command)
    def with_reader(
        format: str | None, convention: str | None, encoding: str | None, **others: Any
    ) -> None:
        read = partial(read_graph, format=format, convention=convention, encoding=encoding)
        command(read=read, **others)

    return with_reader


def nodes_named(labels: Set[Any], text: str) -> list[Any]:
    """Read one node's name, or else a comma-separated list in which quotes protect commas."""
    if text and text in labels:
        return [text]
    if tuples := [node for node in labels if isinstance(node, tuple) and str(node) == text]:
        return tuples[:1]
    try:
        names = next(csv.reader([text], skipinitialspace=True))
    except csv.Error:
        raise ValueError(f"cannot read {text!r} as nodes; quote a name with a line break") from None
    return [node_named(labels, name) for name in names if name]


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
