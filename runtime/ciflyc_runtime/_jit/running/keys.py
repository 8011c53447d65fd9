"""A block's key says all that its code depends on. A file is used only if its key is the same.

The key is made of source and not of bytecode, which changes between patch releases of Python.
"""

import os
import sys
from collections.abc import Iterator
from functools import cache
from importlib.util import source_hash  # `hashlib` takes longer to import than all of this half.
from types import FunctionType, ModuleType

from . import host
from .blocks import Recipe
from .sources import source_of

ENGINE_FOLDER = os.path.dirname(os.path.dirname(__file__))


def key_of(recipe: Recipe) -> str:
    layout = (sys.implementation.cache_tag, tuple.__basicsize__, bytes.__basicsize__)
    function = list(_all_that_is_read(recipe.function, set())) if recipe.function else []
    return repr(
        (engine_digest(), host.target(), layout, recipe.unit, recipe.shape, recipe.width, function)
    )


@cache
def engine_digest() -> bytes | None:
    """Return what `read_engine` gave when this process first asked."""
    return read_engine()


def read_engine() -> bytes | None:
    """Return a digest of the engine's source, which an editable install changes at any time.

    Return None in an archive or a frozen program, where that source cannot be listed.
    """
    paths = [
        os.path.join(folder, name)
        for folder, _, names in os.walk(ENGINE_FOLDER)
        for name in names
        if name.endswith(".py") and not name.startswith(".")
    ]
    digests = []
    for path in paths:
        with open(path, "rb", buffering=0) as file:
            digests.append(source_hash(file.read()))
    return source_hash(b"".join(sorted(digests))) if digests else None


def _all_that_is_read(function: FunctionType, seen: set[object]) -> Iterator[object]:
    """Yield the function's place in its source, and the helpers and constants that it names."""
    code = function.__code__
    seen.add(function)
    yield code.co_name, code.co_firstlineno, source_hash(source_of(function))
    yield from _named_in(function.__globals__, sorted(code.co_names), seen)


def _named_in(space: dict[str, object], names: list[str], seen: set[object]) -> Iterator[object]:
    for name in names:
        thing = space.get(name)
        if isinstance(thing, int):
            yield name, thing
        elif isinstance(thing, FunctionType):
            yield name, thing.__qualname__
            if thing not in seen:
                yield from _all_that_is_read(thing, seen)
        elif isinstance(thing, ModuleType | type) and (thing, *names) not in seen:
            seen.add((thing, *names))
            attributes = {name: getattr(thing, name, None) for name in names}
            yield from _named_in(attributes, names, seen)
