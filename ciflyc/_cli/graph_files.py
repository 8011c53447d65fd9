"""The options with which every command reads its graph files, and names their nodes."""

from __future__ import annotations

import csv
from collections.abc import Callable, Iterable, Set
from functools import partial, wraps
from typing import Any, TypeAlias

import click

from ciflyc_runtime import Graph
from ciflyc_runtime.internal.wording import brief, listing, near_match

from .._warnings import warn
from ..formats import read_graph
from ..formats._catalogue import FORMATS
from ..formats._matrices.conventions import CONVENTIONS
from ..formats._shared.advice import for_the_command
from ..formats._shared.errors import NeedlessName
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
    @click.option("--name", metavar="NAME", help="Which graph in a file, by name or number.")
    @click.option("--kind", type=_KIND, metavar="[MAG|PAG]", help="The graph is a MAG or a PAG.")
    @wraps(command)
    def with_reader(**others: Any) -> None:
        options = {name: others.pop(name) for name in _OPTIONS}
        command(read=partial(_read, **options), **others)

    return with_reader


def _read(path: str, *, name: str | None, **options: Any) -> Graph:
    """One `--name` serves all files of a command, and only some of them may hold several graphs."""
    with for_the_command():
        try:
            return read_graph(path, name=name, **options)
        except NeedlessName:
            warn(f"--name is ignored for {path}, which holds only one graph")
            return read_graph(path, **options)


def known_nodes(graph: Graph, place: str, texts: Iterable[str]) -> list[Any]:
    """Return the nodes that the texts list. An unknown one is an error, which names the `place`."""
    labels = set(graph.nodes)
    nodes = [node for text in texts for node in _nodes_named(labels, text)]
    for node in nodes:
        if node not in labels:
            raise _unknown(graph, node, place)
    return nodes


def known_node(graph: Graph, place: str, text: str) -> Any:
    labels = set(graph.nodes)
    node = _node_named(labels, text)
    if node not in labels:
        raise _unknown(graph, node, place)
    return node


def _unknown(graph: Graph, node: object, place: str) -> ValueError:
    choices = f"the nodes are {listing(graph.nodes)}" if graph.nodes else "the graph has no nodes"
    hint = near_match(node, graph.nodes) or f"; {choices}"
    return ValueError(f"unknown node {brief(node)} in {place}{hint}")


def _nodes_named(labels: Set[Any], text: str) -> list[Any]:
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
    nodes = [_node_named(labels, name) for name in names if name]
    # A brace can also be part of a name, so that reading comes first.
    if text.startswith("{") and text.endswith("}") and nodes[0] not in labels:
        return _nodes_named(labels, text[1:-1])
    return nodes


def _node_named(labels: Set[Any], text: str) -> Any:
    """Return the label that is written `text`; or the text, for the caller to refuse by name."""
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
