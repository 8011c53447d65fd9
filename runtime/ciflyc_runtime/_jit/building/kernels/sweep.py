"""Sweeps over one block of a batch: `width` words, which the processor handles as one vector.

The workspace of a block has a column of vectors, one for each node, for each of the table's sets,
then for each state's `reached`, and then for each state's `left`.
"""

from collections.abc import Callable
from typing import TypeAlias, cast

from ...running.protocol import CACHE_LINE
from .. import language
from ..language import Lanes, Node, Object, Pointer, Span, span, stack
from . import objects as py
from .containers import Facts, Rows
from .rows import point_to_rows

_Columns: TypeAlias = Pointer[Pointer[Lanes]]
_Sweep: TypeAlias = Callable[
    [int, Span[Node], Pointer[Rows], _Columns, _Columns, Pointer[Lanes]], None
]


def vector_width() -> int:
    return language.width()


def _column(workspace: Object, size: int, number: int) -> Pointer[Lanes]:
    # A vector that lay across two cache lines would take longer to read and write.
    aligned = (cast(int, py.content_of(workspace)) + CACHE_LINE - 1) & -CACHE_LINE
    return cast(Pointer[Lanes], aligned) + number * size


def load(table: Facts, size: int, workspace: Object, sets: Object, word: int, width: int) -> int:
    """Copy a block of the sets, from this word on, into the workspace, and mark the starts."""
    buffers = stack(py.Buffer, table.set_count)
    _read_buffers(sets, buffers)
    thread = py.release_gil()
    for position in range(table.set_count):
        column = cast(Pointer[int], _column(workspace, size, position))
        for offset in range(width):
            words = _row_of_words(buffers[position], size, word + offset)
            for v in range(len(words)):
                column[v * width + offset] = words[v]
    for start in table.starts:
        reached = _column(workspace, size, table.set_count + start.state)
        _add(reached, _column(workspace, size, start.position), size)
    py.take_gil(thread)
    return True


def advance(
    table: Facts, size: int, workspace: Object, rows: Object, orders: Object, passes: int
) -> int:
    """Make about so many passes over the nodes, and return how many were made.

    The block is finished if and only if they are fewer than asked for.
    """
    edges = stack(Rows, table.group_count)
    point_to_rows(edges, rows, size)
    buffers = stack(py.Buffer, table.state_count)
    _read_buffers(orders, buffers)
    count = table.set_count + 2 * table.state_count
    columns = stack(Pointer[Lanes], count)
    for number in range(count):
        columns[number] = _column(workspace, size, number)
    thread = py.release_gil()
    made = _make_passes(table, size, edges, buffers, columns, passes)
    py.take_gil(thread)
    return made


def _make_passes(
    table: Facts,
    size: int,
    edges: Pointer[Rows],
    orders: Pointer[py.Buffer],
    sets: _Columns,
    passes: int,
) -> int:
    made = 0
    sweep = cast(_Sweep, table.transitions)
    reached = sets + table.set_count
    left = reached + table.state_count
    for stage in table.stages:
        is_busy = True
        while is_busy:
            is_busy = False
            for state in range(stage.first, stage.end):
                if _differ(reached[state], left[state], size):
                    buffer = orders[state]
                    order = span(cast(Pointer[Node], buffer.start), buffer.length >> 2)
                    sweep(state, order, edges, sets, reached, left[state])
                    is_busy = True
                    made += 1
            if is_busy and made >= passes:
                return made
    return made


def unload(table: Facts, size: int, workspace: Object, found: Object, word: int, width: int) -> int:
    """Copy the answers of a finished block into the array `found`."""
    if not table.outputs:
        return True
    buffer = stack(py.Buffer, 1)[0]
    py.read_buffer(found, buffer)
    thread = py.release_gil()
    answers = _column(workspace, size, table.set_count + table.outputs[0])
    for i in range(1, len(table.outputs)):
        _add(answers, _column(workspace, size, table.set_count + table.outputs[i]), size)
    column = cast(Pointer[int], answers)
    for offset in range(width):
        words = _row_of_words(buffer, size, word + offset)
        for v in range(len(words)):
            words[v] = column[v * width + offset]
    py.take_gil(thread)
    return True


def _read_buffers(arrays: Object, buffers: Pointer[py.Buffer]) -> None:
    listed = py.list_items(arrays)
    for i in range(len(listed)):
        py.read_buffer(listed[i], buffers[i])


def _row_of_words(buffer: py.Buffer, size: int, row: int) -> Span[int]:
    """Return this row of a batch's words. Beyond the last row, the span is empty."""
    is_inside = 8 * size * (row + 1) <= buffer.length
    return span(cast(Pointer[int], buffer.start) + size * row, size if is_inside else 0)


def _differ(first: Pointer[Lanes], second: Pointer[Lanes], size: int) -> bool:
    for v in range(size):
        if first[v] != second[v]:
            return True
    return False


def _add(lanes: Pointer[Lanes], others: Pointer[Lanes], size: int) -> None:
    for v in range(size):
        lanes[v] |= others[v]
