"""Output, and the one place where a failure becomes a message and an exit status."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import click

from .._compiler.diagnostics import TableError, printable, width


class Commands(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
                return super().main(*args, **kwargs)  # which deals with Ctrl-C and a closed pipe
        except TableError as error:
            message = str(error)
        except OSError as error:
            message = describe(error)
            _abandon_output()
        except (ValueError, ImportError) as error:  # a bad graph or engine, or a missing extra
            message = f"error: {error}"
        except MemoryError:
            message = "error: out of memory"
        except Exception as error:
            message = f"error: a fault in ciflyc, please report it: {error!r}"
        with suppress(OSError):
            complain(message)
        sys.exit(1)


def describe(error: OSError) -> str:
    culprit = error.filename or "cannot write the output"
    return printable(f"error: {culprit}: {error.strerror}" if error.strerror else f"error: {error}")


def columns(rows: Sequence[Sequence[str]]) -> str:
    """Return a line for each row, with the cells aligned as a terminal shows them."""
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = (cell + " " * (most - width(cell)) for cell, most in zip(row, widths, strict=True))
        lines.append("  ".join(cells).rstrip() + "\n")
    return "".join(lines)


def complain(message: str) -> None:
    click.echo(_fitted(message, sys.stderr), err=True)


def emit(text: str) -> None:
    """Write users' text to standard output as it is; click would strip what looks like colour."""
    click.echo(_fitted(text, sys.stdout), nl=False, color=True)


def _fitted(text: str, stream: object) -> str | bytes:
    """Return the text, or its UTF-8 if the stream's code page would lose a character of it."""
    try:
        text.encode(getattr(stream, "encoding", None) or "utf-8")
    except UnicodeEncodeError:
        return text.encode(errors="backslashreplace")
    return text


def emit_file(text: str) -> None:
    """Write a file's contents to standard output, in UTF-8 whatever the locale."""
    click.echo(text.encode(), nl=False)


def _abandon_output() -> None:
    """Keep Python from trying again, as it exits, to flush what could not be written."""
    with suppress(OSError, ValueError):
        try:
            sys.stdout.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
