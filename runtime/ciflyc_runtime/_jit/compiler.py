"""Turns a Python function into a kernel, through the cache. Importing this starts numba.

A kernel's capitalised globals belong to one table. Each table gets its own copy of the kernel, with
these filled in as constants.
"""

import hashlib
import pickle
import pkgutil
import sys
import sysconfig
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from types import FunctionType
from typing import Any, TypeAlias

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import register_jitable

from . import cache as store

if numba.config.DISABLE_JIT:
    raise ImportError("NUMBA_DISABLE_JIT is set")

# Kernels read Python's objects, which is safe only under the GIL and with the usual layout.
IS_SUPPORTED = (
    sys.implementation.name == "cpython"
    and not sysconfig.get_config_var("Py_GIL_DISABLED")
    and (object.__basicsize__, sys.maxsize) == (16, 2**63 - 1)
)

Kernel: TypeAlias = Callable[..., Any]

inlined: Callable[[Kernel], Kernel] = register_jitable(forceinline=True)


class NotCached(Exception):
    """The kernel would have to be compiled, and the caller does not want to wait for that."""


def kernel(function: Kernel, signature: Any, constants: Mapping[str, Any], wait: bool) -> Kernel:
    """Return the compiled function. Its calls skip numba's test of the arguments' types.

    A constant that is a function is compiled in, and one that is a tuple becomes an array.
    """
    described = [(name, _describe(value)) for name, value in constants.items()]
    key = hashlib.sha256(repr((function.__name__, described, _surroundings())).encode()).hexdigest()
    result = None
    if _surroundings() and (data := store.read(key)):
        with suppress(Exception), global_compiler_lock:  # A real fault shows again below.
            cpu_target.target_context.refresh()  # It defines symbols that the kernel links to.
            result = CompileResult._rebuild(cpu_target.target_context, *pickle.loads(data))
    if result is None:
        if not wait:
            raise NotCached
        compiled = numba.njit(signature)(_copy(function, constants, key))
        (result,) = compiled.overloads.values()
        if _surroundings() and not result.library.has_dynamic_globals:
            with suppress(Exception):  # The kernel works without a cache.
                store.write(key, serialize.dumps(result._reduce()))
    entry_point: Kernel = result.entry_point
    return entry_point


def trust(compiled_answer: object, python_answer: object) -> None:
    """Refuse a new kernel that is wrong on a tiny graph, as it might be on a future numba."""
    if compiled_answer != python_answer:
        raise RuntimeError(f"numba {numba.__version__} made a wrong kernel; please report this")


def _copy(function: Kernel, constants: Mapping[str, Any], key: str) -> FunctionType:
    """Return `function` with other globals, and a name that no other machine code links to."""
    filled = function.__globals__ | {"__name__": __name__}  # Loading a kernel imports this name.
    for name, value in constants.items():
        if isinstance(value, FunctionType):
            value = inlined(_copy(value, _globals_used(value), key))
        # numba's time to compile a long tuple grows with its square.
        filled[name] = np.array(value, np.intp) if isinstance(value, tuple) else value
    copy = FunctionType(function.__code__, filled)
    copy.__name__ = copy.__qualname__ = f"{function.__name__}_{key[:32]}"
    return copy


def _globals_used(function: FunctionType) -> dict[str, Any]:
    found = ((name, function.__globals__.get(name)) for name in function.__code__.co_names)
    return {name: other for name, other in found if isinstance(other, FunctionType | int)}


def _describe(value: Any) -> object:
    if not isinstance(value, FunctionType):
        return repr(value)
    code, used = value.__code__, map(_describe, _globals_used(value).values())
    return code.co_code, code.co_consts, code.co_names, code.co_argcount, *used


@cache
def _surroundings() -> object:
    """Identify this folder's code, as source or bytecode, and all that it runs on.

    The result is None in a frozen program that cannot read its own files.
    """
    modules = pkgutil.iter_modules(sys.modules[__package__].__path__, f"{__package__}.")
    specs: list[Any] = [find_spec(name) for name in sorted(module.name for module in modules)]
    if not specs or not all(hasattr(spec.loader, "get_data") for spec in specs):
        return None
    code = hashlib.sha256(b"".join(spec.loader.get_data(spec.origin) for spec in specs))
    processor = cpu_target.target_context.codegen().magic_tuple()
    return (
        __package__,
        code.digest(),
        processor,
        sys.version,
        numba.__version__,
        llvmlite.__version__,
    )
