"""Turns LLVM IR into a block. No other file calls llvmlite.

Nothing here changes an option of LLVM or names a symbol for the whole process, so numba and other
copies of this runtime can run beside it. `apart.py` lets only one thread in at a time.
"""

import struct
from functools import cache
from typing import Any

from ..._core.errors import NotCompilable
from ..running.blocks import Block
from .lowering.unit import Unit

_OLDEST_LLVMLITE = (0, 45)  # Earlier ones cannot read the type `ptr`.
# The fields of a symbol in an ELF file: its name, kind, visibility, section, offset and size.
_SYMBOL = struct.Struct("<IBBHQQ")
_SECTIONS = {".text", ".symtab", ".strtab", ".shstrtab", ".comment", ".note.GNU-stack"}


@cache
def llvm() -> Any:
    """Return llvmlite's binding, or raise an ImportError that names the extra."""
    try:
        import llvmlite

        if tuple(map(int, llvmlite.__version__.split(".")[:2])) < _OLDEST_LLVMLITE:
            raise ImportError(f"llvmlite {llvmlite.__version__} is too old; 0.45 is the oldest")
        from llvmlite import binding
    except Exception as error:
        raise ImportError(
            "the jit engine needs llvmlite, from the extra ciflyc[jit]; "
            f"importing it failed: {error}"
        ) from error
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding


def block_of(unit: Unit) -> Block:
    target = llvm().Target.from_triple(unit.target.triple)
    features = unit.target.features_for(unit.width)
    # Higher levels take twice as long, and make these kernels no quicker.
    options = {"opt": 1, "reloc": "pic", "codemodel": "small"}
    with target.create_target_machine(unit.target.processor, features, **options) as machine:
        with llvm().parse_assembly(unit.text()) as module:
            _optimise(module, machine)
            sections = _sections_of(machine.emit_object(module))
    # Relocations and constants would have sections of their own, and the loader knows neither.
    if others := sections.keys() - _SECTIONS:
        raise NotCompilable(f"LLVM made code that needs a linker: {', '.join(sorted(others))}")
    offsets = {}
    for start, _, _, _, offset, _ in _SYMBOL.iter_unpack(sections[".symtab"]):
        name, _, _ = sections[".strtab"][start:].partition(b"\0")
        offsets[name.decode()] = offset
    return Block(sections[".text"], {name: offsets[name] for name in unit.entries}, unit.links)


def _optimise(module: Any, machine: Any) -> None:
    """Put the variables in registers, and tidy up after inlining."""
    module.triple = machine.triple
    module.data_layout = str(machine.target_data)
    module.verify()
    options = llvm().create_pipeline_tuning_options(1)
    with llvm().create_pass_builder(machine, options) as builder:
        with llvm().create_new_module_pass_manager() as passes:
            passes.add_sroa_pass()
            passes.add_simplify_cfg_pass()
            passes.add_instruction_combine_pass()
            passes.run(module, builder)


def _sections_of(object_file: bytes) -> dict[str, bytes]:
    with llvm().ObjectFileRef.from_data(object_file) as file:
        return {part.name().decode(): part.data() for part in file.sections() if part.size()}
