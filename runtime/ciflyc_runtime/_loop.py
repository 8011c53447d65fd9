"""Loops over a graph that no table can express, written once and run on either engine."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ._core.structure import Neighbours, Rows, Structure
from ._engine import accelerate

Arrays = TypeVar("Arrays", bound=tuple[list[int], ...])


class Loop:
    """Runs `body(size, edges, arrays)`, and returns its result and the first of its arrays.

    The body gets the rows of `groups` groups of neighbours, and an instance of `arrays`. That is a
    named tuple of lists of zeros, which can hold 32-bit integers. The body must keep to the subset
    of Python in `_jit/building/language.py`.
    """

    def __init__(
        self,
        body: Callable[[int, Sequence[Rows], Arrays], int],
        *,
        groups: int,
        arrays: type[Arrays],
    ) -> None:
        self.body: Callable[..., int] = body
        self.group_count = groups
        self.arrays: Any = arrays
        self.jit = accelerate(self, "loop")

    def run(self, structure: Structure, wanted: Neighbours, length: int) -> tuple[int, array[int]]:
        """Run the body on the `wanted` neighbours, with arrays of this length."""
        arrays = self.arrays(*([0] * length for _ in self.arrays._fields))
        result = self.body(structure.size, rows_for_python(structure, wanted), arrays)
        return result, array("i", arrays[0])


def rows_for_python(structure: Structure, wanted: Neighbours) -> Sequence[Rows]:
    """Return rows for a Python loop. A large graph uses arrays, to save memory."""
    if structure.is_small:
        return structure.rows_of(wanted)
    from ._arrays.adjacency import adjacencies

    return adjacencies(structure, wanted)
