"""Machine code: what it needs on each system, and how long it lives."""

import gc
import re

import pytest

import ciflyc
from ciflyc_runtime import Graph, NodeSets, use_engine
from support import DSEP, quietly

llvm = pytest.importorskip("llvmlite.binding")

from ciflyc_runtime._jit.kernels.loop import run_body  # noqa: E402
from ciflyc_runtime._jit.lowering.unit import Unit  # noqa: E402

from ciflyc.causal._model import equivalence  # noqa: E402
from ciflyc_runtime._jit import entry, loop, machine, search, shared, sweep  # noqa: E402

SYSTEMS = {
    machine.Processor("x86_64-unknown-linux-gnu", "skylake-avx512", "+avx512f"): set(),
    machine.Processor("aarch64-unknown-linux-gnu", "generic", "+neon"): set(),
    machine.Processor("x86_64-apple-darwin", "haswell", "+avx2"): set(),
    machine.Processor("arm64-apple-darwin", "apple-m1", "+neon"): set(),
    machine.Processor("x86_64-pc-windows-msvc", "x86-64", ""): {"chkstk"},
}


def everything(width):
    unit = Unit(width)
    for kernel in (*shared.KERNELS, *sweep.KERNELS, run_body):
        entry.add_entry(unit, kernel)
    program = ciflyc.loads(DSEP)._TABLE.program
    unit.define(program.step, search.step_parameters(unit, program))
    unit.define(program.sweep, sweep.sweep_parameters(unit, program))
    unit.define(equivalence._components, loop.body_parameters(unit, 4, 12))
    return unit


@pytest.mark.parametrize("processor", SYSTEMS, ids=lambda processor: processor.triple)
def test_llvm_adds_no_call_that_a_system_could_lack(processor):
    """A symbol that nothing resolves would end the process."""
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    try:
        target = machine.target_machine(processor)
    except RuntimeError:
        pytest.skip("this llvmlite cannot compile for that processor")
    unit = everything(processor.vector_width)
    # This call shows that the pattern below finds a symbol on this system.
    probe = "declare void @probe() define void @f() { call void @probe() ret void }"
    unit._definitions.append(probe)
    with machine.optimised(unit, target) as module:
        assembly = target.emit_assembly(module)
    # A symbol is the operand of a call or a jump, or is loaded for one as an address.
    before = r"\b(?:callq?|jmp|bl|b)\s+|\$|:abs_g0(?:_nc)?:|adrp\s+\w+, (?::got:)?"
    used = re.findall(f"(?:{before})([_a-zA-Z]\\w*)", assembly)
    foreign = {name.lstrip("_") for name in used if not re.match("_?ciflyc|[lL](BB|CPI|JTI)", name)}
    assert foreign == {"probe", *SYSTEMS[processor]}


@pytest.mark.parametrize("features, width", [("+avx2,+avx512f", 8), ("+avx2,-avx512f", 4), ("", 2)])
def test_batches_with_the_vectors_of_other_processors(features, width, monkeypatch):
    assert machine.Processor("", "", features).vector_width == width
    # LLVM splits a vector that is too wide for this processor.
    monkeypatch.setattr(machine.Processor, "vector_width", width)
    monkeypatch.setattr("ciflyc_runtime._batch._GRACE", 1e9)
    g, table = Graph({"-->": [(v, v + 1) for v in range(599)]}), ciflyc.loads(DSEP)
    with use_engine("jit"):
        answers = table.reach_many(g, X=NodeSets.singletons(g), Z=300)
    assert table._TABLE._batches._with_vectors._compiled._width == width
    sizes = answers.to_numpy().sum(axis=1).tolist()
    assert sizes == [301] * 300 + [1] + [300] * 299


def test_a_dropped_table_frees_its_code():
    def compiled_table():
        table = quietly(DSEP)
        assert table.reach({"-->": [(0, 1)]}, X=0) == {0, 1}
        return table

    with use_engine("jit"):
        kept = compiled_table()
        dropped = compiled_table()
        engines = [loaded.engine for loaded in machine._in_memory[-2:]]
        del dropped
        gc.collect()
        compiled_table()  # Code is freed when the next table is compiled.
        assert [engine.closed for engine in engines] == [False, True]
        assert kept.reach({"-->": [(0, 1)]}, X=1) == {0, 1}
