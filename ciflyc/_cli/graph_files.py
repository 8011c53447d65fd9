"""The options with which every command reads its graph files."""

from __future__ import annotations

from collections.abc import Callable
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
