"""Builds the blocks that some work lacks, tries them, and only then stores them."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from ..._core.errors import NotCompilable
from ..running import host, store
from ..running.blocks import Block, CompiledWork, LoadedBlock, Recipe
from ..running.graphs import GRAPHS
from ..running.keys import engine_digest, key_of, read_engine
from . import machine, trials
from .targets import TARGETS
from .units import unit_for

# Under the hardened runtime of macOS, memory can become executable and still kill its first caller.
_FIRST_TRIAL_IN_A_CHILD = sys.platform == "darwin"


def build(work: type[CompiledWork], owner: Any) -> CompiledWork:
    """Return the compiled form of some work for a running program."""
    machine.llvm()  # A missing extra is the first thing to report.
    compiled, new = complete(work, owner, next(work.recipes(owner)))
    if not sys.dont_write_bytecode:
        keep(new)
    return compiled


def build_ahead(work: type[CompiledWork], owner: Any) -> None:
    """Store the blocks of some work for later processes."""
    _, new = complete(work, owner, next(work.recipes(owner)))
    keep(new)


def complete(
    work: type[CompiledWork],
    owner: Any,
    recipes: Sequence[Recipe],
    find: Callable[[Recipe], LoadedBlock | None] = store.find,
) -> tuple[CompiledWork, dict[Recipe, Block]]:
    """Return the compiled form, and the blocks that had to be built. They have passed a trial."""
    blocks = {}
    new = {}
    for recipe in recipes:
        block = find(recipe)
        if block is None:
            new[recipe] = new_block(recipe)
            block = LoadedBlock(new[recipe])
        blocks[recipe] = block
    if GRAPHS in new:
        if _FIRST_TRIAL_IN_A_CHILD:
            trials.try_in_a_child(new[GRAPHS])
        trials.try_graphs(blocks[GRAPHS])
    compiled = work(owner, *blocks.values())
    if new:
        trials.try_work(compiled, owner)
    for recipe in new:
        store.note_if_shared(recipe, blocks[recipe])
    return compiled, new


def new_block(recipe: Recipe) -> Block:
    _check_engine()
    return machine.block_of(unit_for(recipe, TARGETS[host.target()]))


@cache
def _check_engine() -> None:
    """Refuse to put the key of the engine that was running on the code of another."""
    if read_engine() != engine_digest():
        raise NotCompilable("ciflyc's files have changed since it was imported")


def keep(blocks: Mapping[Recipe, Block]) -> None:
    """Store blocks beside the bytecode. A folder that is read-only or full costs only time."""
    for recipe, block in blocks.items():
        if places := store.places_of(recipe):
            with suppress(OSError, NotCompilable):
                write(places.cached, store.as_file(block, key_of(recipe)))
                # Some projects tell git to ignore only `*.pyc`, and would commit the block.
                ignore = os.path.join(os.path.dirname(places.cached), ".gitignore")
                if not os.path.exists(ignore):
                    write(ignore, b"*\n")


def write(path: str, content: bytes) -> None:
    """Write by renaming, since many processes may build and read the same block at once."""
    os.makedirs(os.path.dirname(path), exist_ok=True)
    draft = f"{path}.{os.urandom(8).hex()}.tmp"
    try:
        with open(draft, "xb") as file:
            file.write(content)
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.unlink(draft)
