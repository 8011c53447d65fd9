"""Finds the source of a function, and makes sure that it is the function that Python runs.

A table may have been compiled again since its module was imported. Equal code objects have the same
bytecode, constants, names and first line.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from types import CodeType, FunctionType
from weakref import WeakKeyDictionary

from ..._core.errors import NotCompilable

# A block's key and its code must come from one reading of the file.
_known: WeakKeyDictionary[FunctionType, bytes] = WeakKeyDictionary()


def source_of(function: FunctionType) -> bytes:
    """Return the text of the module from which the function was imported."""
    if function not in _known:
        file = function.__code__.co_filename
        source = _read(function)
        if not source:
            raise NotCompilable(f"the source of {file} cannot be read")
        if not _is_in_bytecode_file(function) and function.__code__ not in _compile(source):
            raise NotCompilable(f"{file} is not the source of the code that was imported")
        _known[function] = source
    return _known[function]


def _read(function: FunctionType) -> bytes | None:
    """Look in a module that was made from a text, then in the file, and then in an archive."""
    module = function.__globals__
    if isinstance(source := module.get("__source__"), str):
        return source.encode()
    with suppress(OSError, ValueError), open(function.__code__.co_filename, "rb") as file:
        return file.read()
    with suppress(AttributeError, ImportError, OSError):
        spec = module["__spec__"] if "__spec__" in module else None
        return bytes(spec.loader.get_source(spec.name).encode())  # type: ignore[union-attr]
    return None


def _is_in_bytecode_file(function: FunctionType) -> bool:
    """Return whether importing the module again would give the same code, from its `.pyc` file.

    That is quicker than compiling. It also holds if another patch release of Python wrote the
    file, whose compiler may give other bytecode for the same source. A source that is replaced by
    one of the same size and time stamp deceives this check, as it does Python.
    """
    with suppress(Exception):  # The module may lack a file, and its loader may be of any kind.
        spec = function.__globals__["__spec__"]
        # Python itself overlooks a change of the source within one second that keeps its size.
        if os.stat(spec.cached).st_mtime_ns > os.stat(spec.origin).st_mtime_ns:
            return function.__code__ in _code_within(spec.loader.get_code(spec.name))
    return False


@lru_cache(maxsize=8)
def _compile(source: bytes) -> list[CodeType]:
    try:
        return list(_code_within(compile(source, "<source>", "exec", dont_inherit=True)))
    except (SyntaxError, ValueError):
        return []


def _code_within(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _code_within(constant)
