"""Machine code: what it needs on each system, and how long it lives."""

import gc
import sys
import weakref
from pathlib import Path

import numpy as np
import pytest

import ciflyc
from ciflyc_runtime import Graph, NodeSets, _batch, use_engine
from ciflyc_runtime._core.errors import NotCompilable
from ciflyc_runtime._jit.building import machine
from ciflyc_runtime._jit.building.targets import TARGETS
from ciflyc_runtime._jit.building.units import unit_for
from ciflyc_runtime._jit.running import host, loop, search, sweep
from ciflyc_runtime._jit.running.blocks import Recipe
from ciflyc_runtime._jit.running.facts import table_recipe
from runtime.engines import needs_llvmlite
from support import DSEP, FUZZ_EXAMPLES, quietly, random_table

pytestmark = needs_llvmlite


def recipes():
    table = ciflyc.loads(DSEP)._TABLE
    yield from next(search.Compiled.recipes(table))
    yield next(loop.Compiled.recipes(_batch._ORDER))[-1]
    for width in (1, 2, 4, 8):
        yield from sweep.recipes_for(table.program, width)[1:]


def block_for(unit):
    machine.llvm().initialize_all_targets()
    machine.llvm().initialize_all_asmprinters()
    try:
        return machine.block_of(unit)
    except RuntimeError as error:
        if "No available targets" not in str(error):
            raise
        pytest.skip("this llvmlite cannot compile for that processor")


@pytest.mark.parametrize("target", TARGETS)
def test_each_target_gets_code_that_needs_no_linker(target):
    for recipe in recipes():
        if recipe.width <= 2 or target != host.ARM:
            block = block_for(unit_for(recipe, TARGETS[target]))
            assert block.entries and max(block.entries.values()) < len(block.code)


@pytest.mark.parametrize("target, width", [(host.ARM, 2), (host.X86, 2), (host.X86_WINDOWS, 8)])
def test_so_do_random_tables(target, width):
    for seed in range(FUZZ_EXAMPLES // 30):
        program = random_table(seed)[1]._TABLE.program
        for recipe in (table_recipe("step", program), table_recipe("sweep", program, width)):
            assert "transitions" in block_for(unit_for(recipe, TARGETS[target])).entries


@pytest.mark.parametrize(
    "definition",
    [
        "declare void @elsewhere() define void @f() { call void @elsewhere() ret void }",
        "@constant = constant i64 7",
    ],
)
def test_code_that_needs_a_linker_is_refused(definition):
    unit = unit_for(Recipe("sweeps"), TARGETS[host.target()])
    unit._definitions.append(definition)
    with pytest.raises(NotCompilable, match="needs a linker"):
        machine.block_of(unit)


@pytest.mark.parametrize(
    "features, widths",
    [
        ({"AVX2": True, "AVX512F": True, "AVX512_SKX": True}, [8, 4, 2]),
        ({"AVX2": True, "AVX512F": True, "AVX512_SKX": False}, [4, 2]),
        ({"ASIMD": True, "AVX2": False}, [2]),
    ],
)
def test_the_width_of_vectors_follows_the_processor(features, widths, monkeypatch):
    core = np._core if hasattr(np, "_core") and np.__version__ >= "2" else np.core
    assert {"AVX2", "AVX512_SKX"} <= set(core._multiarray_umath.__cpu_features__)
    monkeypatch.setattr(core._multiarray_umath, "__cpu_features__", features)
    assert host.vector_widths() == widths


@pytest.mark.parametrize("width", [2, 4, 8])
def test_batches_with_the_vectors_of_other_processors(width, monkeypatch):
    if width not in host.vector_widths():
        if host.target() == host.ARM:
            pytest.skip("no Arm processor gets such vectors")
        # LLVM splits a vector that is too wide for the oldest processor.
        narrow = TARGETS[host.target()]._replace(vector_features={})
        monkeypatch.setitem(TARGETS, host.target(), narrow)
        monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(host, "vector_widths", lambda: [width])
    monkeypatch.setattr(_batch, "_GRACE", 1e18)
    g, table = Graph({"-->": [(v, v + 1) for v in range(599)]}), ciflyc.loads(DSEP)
    with use_engine("jit"):
        answers = table.reach_many(g, X=NodeSets.singletons(g), Z=300)
    assert table._TABLE._batches.with_vectors.jit.compiled.width == width
    sizes = answers.to_numpy().sum(axis=1).tolist()
    assert sizes == [301] * 300 + [1] + [300] * 299


def test_a_big_endian_processor_is_refused(monkeypatch):
    monkeypatch.setattr(sys, "byteorder", "big")
    with pytest.raises(NotCompilable, match="little-endian"):
        host.target.__wrapped__()


def compiled_table():
    """Return a table, and the memory of its code."""
    table = quietly(DSEP)
    with use_engine("jit"):
        assert table.reach({"-->": [(0, 1)]}, X=0) == {0, 1}
    return table, table._TABLE.jit.compiled._facts._kept_alive[0]._memory


def permissions_at(address):
    for line in Path("/proc/self/maps").read_text().splitlines():
        extent, permissions, *_ = line.split()
        low, high = (int(end, 16) for end in extent.split("-"))
        if low <= address < high:
            return permissions
    return None


@pytest.mark.skipif(sys.platform != "linux", reason="reads the map of the process's memory")
def test_code_is_private_and_never_writable():
    _, memory = compiled_table()
    assert permissions_at(memory.address) == "r-xp"


def test_a_dropped_table_frees_its_code():
    kept, kept_memory = compiled_table()
    dropped, dropped_memory = compiled_table()
    address = dropped_memory.address
    alive = [weakref.ref(kept_memory), weakref.ref(dropped_memory)]
    del dropped, dropped_memory, kept_memory
    gc.collect()
    assert [memory() is not None for memory in alive] == [True, False]
    if sys.platform == "linux":
        assert permissions_at(address) != "r-xp"
    with use_engine("jit"):
        assert kept.reach({"-->": [(0, 1)]}, X=1) == {0, 1}


def test_a_method_keeps_its_code_alive():
    table, memory = compiled_table()
    reach = table._TABLE.reach
    del table, memory
    gc.collect()
    with use_engine("jit"):
        assert reach(Graph({"-->": [(0, 1)]}), 1, []) == {0, 1}
