"""Turns LLVM IR into machine code for this processor. No other file calls llvmlite.

Nothing here changes an option of LLVM or names a symbol for the whole process, so numba and other
copies of this runtime can run beside it. `_engine.py` lets only one thread in at a time.
"""

import sys
import weakref
from functools import cache
from typing import Any, NamedTuple

import llvmlite.binding as llvm

from .._core.errors import NotCompilable
from .lowering.kinds import Value
from .lowering.unit import Unit


class Processor(NamedTuple):
    """What LLVM must know to compile for a processor."""

    triple: str
    name: str
    features: str

    @property
    def vector_width(self) -> int:
        """The words in a vector register. Every processor with 64 bits has room for two."""
        features = self.features.split(",")
        return 8 if "+avx512f" in features else 4 if "+avx2" in features else 2


@cache
def host() -> Processor:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # Some systems do not tell, and then the processor's name must do.
        features = ""
    return Processor(llvm.get_process_triple(), llvm.get_host_cpu_name(), features)


def target_machine(processor: Processor) -> Any:
    # Higher levels take twice as long, and make these kernels no quicker.
    target = llvm.Target.from_triple(processor.triple)
    return target.create_target_machine(processor.name, processor.features, opt=1, jit=True)


def optimised(unit: Unit, machine: Any) -> Any:
    """Return the unit as an LLVM module, with its variables in registers."""
    module = llvm.parse_assembly(unit.text())
    module.triple = machine.triple
    module.data_layout = str(machine.target_data)
    module.verify()
    options = llvm.create_pipeline_tuning_options(1)
    with llvm.create_pass_builder(machine, options) as builder:
        with llvm.create_new_module_pass_manager() as passes:
            passes.add_sroa_pass()
            passes.add_simplify_cfg_pass()
            passes.add_instruction_combine_pass()
            passes.run(module, builder)
    return module


class MachineCode:
    """A compiled unit. Its functions can be called for as long as this object lives."""

    def __init__(self, unit: Unit) -> None:
        _free_unused_code()
        machine = target_machine(host())
        self._engine = llvm.create_mcjit_compiler(optimised(unit, machine), machine)
        _in_memory.append(_Loaded(weakref.ref(self), self._engine))
        # On Windows LLVM guards the stack with this function, and would end the process without it.
        if sys.platform == "win32" and not llvm.address_of_symbol("__chkstk"):
            raise NotCompilable("this process has no function __chkstk")
        self._engine.finalize_object()

    def address_of(self, function: Value) -> int:
        address: int = self._engine.get_function_address(function.operand.removeprefix("@"))
        return address


class _Loaded(NamedTuple):
    owner: weakref.ref[MachineCode]
    engine: Any


# Code is freed before the next unit is compiled, and not at the moment its table is dropped. The
# garbage collector would do that in any thread, and would swallow an exception from a signal.
_in_memory: list[_Loaded] = []


def _free_unused_code() -> None:
    for loaded in [loaded for loaded in _in_memory if loaded.owner() is None]:
        _in_memory.remove(loaded)
        loaded.engine.close()
