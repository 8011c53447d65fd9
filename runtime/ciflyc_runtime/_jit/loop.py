"""Runs the body of a `Loop` on the jit engine."""

from array import array
from collections.abc import Callable
from functools import cache

from .._core.structure import Neighbours, Structure
from .entry import Kernel, compile_kernels, trust
from .kernels.containers import Rows
from .kernels.loop import run_body
from .language import Int32, Pointer
from .lowering.kinds import INTEGER, ArrayKind, Kind
from .lowering.unit import Unit
from .shared import shared, tiny_graph
from .stored import CompiledFunction


class CompiledLoop:
    def __init__(self, body: Callable[..., int], group_count: int, array_count: int) -> None:
        unit = Unit()
        self._body = CompiledFunction(unit, body, body_parameters(unit, group_count, array_count))
        self._array_count = array_count
        self._shared = shared()
        self._run = _runner()
        self._try_out(body, group_count)

    def run(
        self, structure: Structure, wanted: Neighbours, length: int
    ) -> "tuple[int, array[int]]":
        """Return the body's result and its first array."""
        rows = self._shared.rows(structure, wanted)
        count = self._array_count
        room = bytes(4 * count * length)
        result = self._run(self._body.address, structure.size, rows, room, count, length)
        return result, array("i", room[: 4 * length])

    def _try_out(self, body: Callable[..., int], group_count: int) -> None:
        wanted = Neighbours((("-->", "<--"),), [["-->"]] * group_count)
        tiny = tiny_graph(wanted)
        lists = [[0] * 16 for _ in range(self._array_count)]
        expected = body(tiny.size, tiny.rows_of(wanted), lists)
        trust(self.run(tiny, wanted, 16), (expected, array("i", lists[0])))


def body_parameters(unit: Unit, group_count: int, array_count: int) -> list[Kind]:
    """Return the kinds of the body's arguments, with their lengths in this loop."""
    return [
        INTEGER,
        ArrayKind(unit.kind_of(Rows), group_count),
        ArrayKind(unit.kind_of(Pointer[Int32]), array_count),
    ]


@cache
def _runner() -> Kernel:
    (kernel,) = compile_kernels([run_body])
    return kernel
