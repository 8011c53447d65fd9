"""Wording that the readers and writers share."""

from __future__ import annotations

import importlib
import reprlib
import sys
import warnings
from collections.abc import Iterable
from typing import Any

from ciflyc_runtime import Graph, GraphError

_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 60


def show(value: object) -> str:
    """Return a repr for a message, however long or deeply nested the value in the file was."""
    return _BRIEF.repr(value)


def error_at(line: int, message: str) -> GraphError:
    return GraphError(f"line {line}: {message}")


def warn(message: str) -> None:
    """Warn at the line that called into ciflyc, however deep the reader is."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("ciflyc."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def warn_of_lost_class(graph: Graph) -> None:
    """Call this for a MAG or PAG. Only circle marks would keep ciflyc.causal from misreading it."""
    types = [type for type in graph.edge_types if graph.edges(type)]
    if types and not any("o" in type for type in types):
        warn(
            "the class of this MAG or PAG is not kept: it has no circle marks, so ciflyc.causal "
            "would read it as a DAG, ADMG or CPDAG, whose edges mean something else"
        )


def line_of(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def option(name: str, value: str) -> str:
    """Spell an option for both Python and the command line."""
    return f'{name}="{value}" (--{name} {value})'


def choice(name: str, values: Iterable[str]) -> str:
    return f"pass {name}= (--{name}) as one of: {', '.join(values)}"


def cannot_hold(format: str, what: str) -> GraphError:
    return GraphError(f"{format} cannot hold {what}; write JSON instead")


def import_extra(module: str, purpose: str) -> Any:
    """Import a library of the `formats` extra, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        message = f"{purpose} needs {library}: pip install 'ciflyc[formats]'"
        raise ImportError(message, name=library) from error
