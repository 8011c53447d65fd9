"""Wording that the readers and writers share."""

from __future__ import annotations

import importlib
import re
import reprlib
from typing import Any

from ciflyc_runtime import GraphError

_BRIEF = reprlib.Repr()
_BRIEF.maxstring = 60
_BRIEF.maxother = 60


class NeedlessName(GraphError):
    """A name was given for a file that holds only one graph."""


class NeedlessConvention(GraphError):
    """A convention was given for a file that holds no matrix."""


def show(value: object) -> str:
    """Return a repr for a message, however long or deeply nested the value in the file was."""
    return _BRIEF.repr(value)


def error_at(line: int, message: str) -> GraphError:
    return GraphError(f"line {line}: {message}")


def line_of(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def error_in(text: str, position: int, message: str) -> GraphError:
    return error_at(line_of(text, position), message)


def blanked(text: str) -> str:
    """Return blanks to stand in for the text, so that errors in what follows keep their lines."""
    return re.sub(r"[^\n]", " ", text)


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
