"""Runs new code on a tiny graph. It must agree with Python, which a future LLVM might spoil."""

import marshal
import os
import sys
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..._core import search as in_python
from ..._core.choice import ENGINE
from ..._core.labels import Packed
from ..._core.structure import FORWARDS, Neighbours, Structure
from ..errors import CannotRun
from ..running import conversion, loop, search
from ..running.blocks import Block, CompiledWork, LoadedBlock
from ..running.keys import ENGINE_FOLDER

_SIZE = 5
# The child imports the runtime under a name of its own, so that it runs no code of a host project.
_CHILD = """
import importlib, marshal, sys, types
sys.modules["runtime"] = package = types.ModuleType("runtime")
package.__path__ = [sys.argv[1]]
trials = importlib.import_module("runtime._jit.building.trials")
trials.try_graphs(trials.LoadedBlock(trials.Block(*marshal.loads(sys.stdin.buffer.read()))))
"""


class WrongKernel(RuntimeError):
    """A new kernel failed its trial."""


def try_in_a_child(graphs: Block) -> None:
    """Run the first kernels in another process, which the system may kill without harm."""
    import subprocess

    command = [sys.executable, "-I", "-B", "-c", _CHILD, os.path.dirname(ENGINE_FOLDER)]
    try:
        block = marshal.dumps(tuple(graphs))
        subprocess.run(command, input=block, capture_output=True, timeout=60, check=True)
    except (OSError, TypeError, subprocess.SubprocessError):
        raise CannotRun("its kernels failed their trial in a child process") from None


def try_graphs(graphs: LoadedBlock) -> None:
    compiled = conversion.Compiled(None, graphs)
    for a, b, c in (("a", 7, "b"), (2, 5, 6)):
        converted = compiled.edges({"-->": [(a, b), [b, c]]}, None)
        _trust(converted is not None, True)
        assert converted
        labels, structure = converted
        _trust(labels.nodes, (a, b, c))
        _trust(structure.pairs, {"-->": array("I", [0, 1, 1, 2]).tobytes()})
        with _on_the_jit_engine():
            _trust(structure.rows((("-->", FORWARDS),)), [(1,), (2,), ()])


def try_work(compiled: CompiledWork, owner: Any) -> None:
    with _on_the_jit_engine():
        if isinstance(compiled, search.Compiled):
            _try_search(compiled, owner)
        elif isinstance(compiled, loop.Compiled):
            _try_loop(compiled, owner)
        elif not isinstance(compiled, conversion.Compiled):
            _try_sweep(compiled, owner)  # Its class is not named here, as that would load numpy.


def _try_search(compiled: search.Compiled, owner: Any) -> None:
    program = owner.program
    tiny = _tiny_graph(program.neighbours)
    edges = {name: list(_pairs_of(tiny, name)) for name in tiny.types}
    on_edges = {v for name in tiny.types for v in tiny.ends(name)}
    # A builtin that handed its call to Python would pass every trial.
    kernels = {name: compiled.builtin(name, lambda *_: None) for name in search.METHODS}
    for shift in range(_SIZE):
        sets = [{(shift + 2 * i) % _SIZE} & on_edges for i in range(len(program.sets))]
        expected = in_python.reach(program, tiny, sets)
        _trust(kernels["reach_indices"](tiny, sets), expected)
        _trust(kernels["reaches_indices"](tiny, sets, {shift}), shift in expected)
        _trust(kernels["reach"](edges, *sets), expected)
        found = Packed()
        kernels["reach_packed"](tiny, list(map(Packed.of, sets)), found)
        _trust(set(found.indices()), expected)


def _try_loop(compiled: loop.Compiled, owner: Any) -> None:
    wanted = Neighbours((("-->", "<--"),), [["-->"]] * owner.group_count)
    tiny = _tiny_graph(wanted)
    _trust(compiled.run(tiny, wanted, 16), type(owner).run(owner, tiny, wanted, 16))


def _try_sweep(compiled: Any, owner: Any) -> None:
    import numpy as np

    from ..._arrays.sweep import PythonSweeper

    program = owner.program
    tiny = _tiny_graph(program.neighbours)
    orders = [array("i", range(_SIZE))] * len(program.states)
    words = np.arange(_SIZE * (compiled.width + 1), dtype=np.uint64).reshape(-1, _SIZE) ** 3
    sets = [words + np.uint64(7 * i) for i in range(len(program.sets))]
    found, expected = np.zeros((2, *words.shape), np.uint64)
    list(compiled.sweep(tiny, orders, sets, found))
    list(PythonSweeper(program).sweep(tiny, orders, sets, expected))
    _trust(found.tolist(), expected.tolist())


def _tiny_graph(wanted: Neighbours) -> Structure:
    """Return a graph with edges of each type."""
    pairs = {}
    for shift, names in enumerate(wanted.declared):
        pairs[names[0]] = array("I", [(v + shift) % _SIZE for v in (0, 1, 1, 2, 3, 2)]).tobytes()
    return Structure(_SIZE, pairs)


def _pairs_of(structure: Structure, edge_type: str) -> Iterator[tuple[int, int]]:
    ends = structure.ends(edge_type)
    return zip(ends[::2], ends[1::2], strict=True)


@contextmanager
def _on_the_jit_engine() -> Iterator[None]:
    token = ENGINE.set("jit")
    try:
        yield
    finally:
        ENGINE.reset(token)


def _trust(compiled_answer: object, python_answer: object) -> None:
    if compiled_answer != python_answer:
        raise WrongKernel("llvmlite made a wrong kernel; please report this")
