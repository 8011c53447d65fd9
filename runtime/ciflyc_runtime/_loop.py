"""Loops over a graph that no table can express, written once and run on either engine."""

from array import array
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import TypeAlias

from ._core.structure import Neighbours, Rows, Structure
from ._engine import Compilable

Body: TypeAlias = Callable[[int, Sequence[Rows], Sequence[list[int]]], int]
Result: TypeAlias = tuple[int, "array[int]"]


class Loop:
    """Runs `body(size, edges, arrays)`, and returns its result and the first of its arrays.

    The body gets the rows of `groups` groups of neighbours, and `arrays` lists of zeros. So that
    numba can compile it, it may only do arithmetic, loop over rows and ranges, index the arrays
    from 0 up, and call functions that keep to the same rules. No index is checked.
    """

    def __init__(self, body: Body, *, groups: int, arrays: int) -> None:
        self._body, self._arrays = body, arrays
        shape = body, groups, arrays
        self._twin = Compilable(lambda jit, wait: jit.compile_loop(*shape, wait), body)

    def __call__(self, structure: Structure, wanted: Neighbours, length: int) -> Result:
        if compiled := self._twin.choose(1.5e-6 * (structure.size + structure.edge_count)):
            return compiled(structure, wanted, length)  # type: ignore[no-any-return]
        began, arrays = perf_counter(), [[0] * length for _ in range(self._arrays)]
        result = self._body(structure.size, rows_for_python(structure, wanted), arrays)
        self._twin.charge(began)
        return result, array("i", arrays[0])


def rows_for_python(structure: Structure, wanted: Neighbours) -> Sequence[Rows]:
    """Return rows for a Python loop. A large graph uses arrays, to save memory."""
    if structure.is_small:
        return structure.rows_of(wanted)
    from ._arrays.adjacency import adjacencies

    return adjacencies(structure, wanted)
