"""Loops over a graph that no table can express, written once and run on either engine."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from ._core.structure import Neighbours, Rows, Structure
from ._engine import Twin

if TYPE_CHECKING:
    from ._jit.loop import CompiledLoop

Body: TypeAlias = Callable[[int, Sequence[Rows], Sequence[list[int]]], int]

# Roughly what a loop in Python takes for each node and edge.
_SECONDS_EACH = 5e-7


class Loop:
    """Runs `body(size, edges, arrays)`, and returns its result and the first of its arrays.

    The body gets the rows of `groups` groups of neighbours, and `arrays` lists of zeros, which can
    hold 32-bit integers. It must keep to the subset of Python in `_jit/language.py`.
    """

    def __init__(self, body: Body, *, groups: int, arrays: int) -> None:
        self._body = body
        self._group_count = groups
        self._array_count = arrays
        self._twin = Twin(self._load, body)

    def __call__(
        self, structure: Structure, wanted: Neighbours, length: int
    ) -> tuple[int, array[int]]:
        """Run the body on the `wanted` neighbours, with arrays of this length."""
        compiled = self._twin.choose(_SECONDS_EACH * (structure.size + structure.edge_count))
        if compiled:
            return compiled.run(structure, wanted, length)
        return self._twin.in_python(self._run, structure, wanted, length)

    def _run(self, structure: Structure, wanted: Neighbours, length: int) -> tuple[int, array[int]]:
        arrays = [[0] * length for _ in range(self._array_count)]
        result = self._body(structure.size, rows_for_python(structure, wanted), arrays)
        return result, array("i", arrays[0])

    def _load(self) -> Callable[[], CompiledLoop]:
        from ._jit.loop import CompiledLoop

        return partial(CompiledLoop, self._body, self._group_count, self._array_count)


def rows_for_python(structure: Structure, wanted: Neighbours) -> Sequence[Rows]:
    """Return rows for a Python loop. A large graph uses arrays, to save memory."""
    if structure.is_small:
        return structure.rows_of(wanted)
    from ._arrays.adjacency import adjacencies

    return adjacencies(structure, wanted)
