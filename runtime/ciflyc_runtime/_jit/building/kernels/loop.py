"""Calls the compiled body of a `Loop`."""

from collections.abc import Callable
from typing import TypeAlias, cast

from ..language import Int32, Object, Pointer, stack
from . import objects as py
from .containers import Rows
from .rows import point_to_rows

_Body: TypeAlias = Callable[[int, Pointer[Rows], Pointer[Pointer[Int32]]], int]


def run_body(body: _Body, size: int, rows: Object, room: Object, count: int, length: int) -> int:
    """Cut `room` into `count` arrays of this length, and call the body."""
    edges = stack(Rows, py.length_of(rows))
    point_to_rows(edges, rows, size)
    arrays = stack(Pointer[Int32], count)
    for i in range(count):
        arrays[i] = cast(Pointer[Int32], py.content_of(room)) + i * length
    return body(size, edges, arrays)
