"""Finds blocks on disk. A file that is damaged, stale or from elsewhere is passed over.

A block lies beside the module that it comes from: in `__blocks__` if it came with the package, and
otherwise where Python keeps that module's bytecode. A file is a digest, and then the key and block.
"""

import marshal
import os
import sys
from importlib.util import cache_from_source, source_hash
from typing import Any, NamedTuple

from . import host
from .blocks import Block, CompiledWork, LoadedBlock, Recipe
from .keys import ENGINE_FOLDER, engine_digest, key_of

SHIPPED = "__blocks__"
_DIGEST_LENGTH = 8

# The kernels that all tables share are loaded once.
shared: dict[Recipe, LoadedBlock] = {}


class Places(NamedTuple):
    """The two paths at which a block can lie."""

    shipped: str
    cached: str


def load(work: type[CompiledWork], owner: Any) -> CompiledWork | None:
    """Return the compiled form of some work, if all its blocks are stored."""
    for recipes in work.recipes(owner):
        blocks = [block for block in map(find, recipes) if block]
        if len(blocks) == len(recipes):
            return work(owner, *blocks)
    return None


def find(recipe: Recipe) -> LoadedBlock | None:
    if recipe in shared:
        return shared[recipe]
    for path in places_of(recipe) or ():
        if block := read(path, recipe):
            loaded = LoadedBlock(block)
            note_if_shared(recipe, loaded)
            return loaded
    return None


def note_if_shared(recipe: Recipe, block: LoadedBlock) -> None:
    if recipe.function is None:
        shared[recipe] = block


def places_of(recipe: Recipe) -> Places | None:
    """Return None for code that has no file, whose block lives only in memory."""
    if recipe.function is None:
        module = os.path.join(ENGINE_FOLDER, "kernels.py")
        name = recipe.unit
    else:
        module = recipe.function.__globals__.get("__file__")
        name = recipe.function.__name__.lstrip("_")
    if not isinstance(module, str) or engine_digest() is None:
        return None
    folder, file = os.path.split(module)
    stem, _ = os.path.splitext(file)
    file = f"{stem}.{name}-{recipe.width}.{sys.implementation.cache_tag}-{host.target()}.block"
    return Places(
        shipped=os.path.join(folder, SHIPPED, file),
        cached=os.path.join(os.path.dirname(cache_from_source(module)), file),
    )


def read(path: str, recipe: Recipe) -> Block | None:
    try:
        with open(path, "rb", buffering=0) as file:
            data = file.read()
    except OSError:
        return None
    content = data[_DIGEST_LENGTH:]
    if data[:_DIGEST_LENGTH] != source_hash(content):
        return None
    key, *fields = marshal.loads(content)
    return Block(*fields) if key == key_of(recipe) else None


def as_file(block: Block, key: str) -> bytes:
    content = marshal.dumps((key, *block))
    return source_hash(content) + content
