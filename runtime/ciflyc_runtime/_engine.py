"""Chooses between Python and numba, so that a short script never waits for a compiler."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, wraps
from threading import RLock
from time import perf_counter
from typing import TYPE_CHECKING, Any, ParamSpec

import numpy as np

if TYPE_CHECKING:
    from ._cache import Entry

_NAMES = ("auto", "python", "jit")
_ENGINE = ContextVar("engine", default=os.environ.get("CIFLYC_ENGINE") or "auto")
current_engine = _ENGINE.get

# Rough prices in seconds: starting numba, reading a kernel from the cache, and compiling one.
_START, _LOAD, _COMPILE = 1.0, 0.02, 2.0

P = ParamSpec("P")


@contextmanager
def use_engine(name: str) -> Iterator[None]:
    """Run the block on the engine "python", "jit" (numba) or "auto". Answers are the same on all.

    The choice holds for this thread or task. Elsewhere it is CIFLYC_ENGINE as it stood at
    import, or "auto".
    """
    _check(name, "use_engine")
    if name == "jit":
        _start_numba()
    token = _ENGINE.set(name)
    try:
        yield
    finally:
        _ENGINE.reset(token)


class _Numba:
    """What this process knows about numba."""

    lock = RLock()
    started = False
    broken = False
    forgone = 0.0  # seconds spent in Python on work that numba could have done
    charged_until = 0.0


class Compilable:
    """Work that numba could take over, with the time that it has cost in Python so far."""

    def __init__(self, build: str, function: Callable[..., Any], *layout: Any) -> None:
        """`_jit.<build>(entry, function, *layout)` will compile it."""
        self._build, self._function, self._layout = build, function, layout
        self._compiled: Callable[..., Any] | None = None
        self._spent = 0.0

    def choose(self, ahead: float = 0.0) -> Callable[..., Any] | None:
        """Return the compiled form, or None to run in Python, which would take `ahead` seconds."""
        engine = current_engine()
        if engine == "python":
            return None
        if self._compiled is not None:
            return self._compiled
        if engine != "auto":
            _check(engine, "CIFLYC_ENGINE")
            self._compile()
        elif self._spent + ahead > _LOAD and not _Numba.broken and self._repays(ahead):
            try:
                self._compile()
            except Exception:  # whatever is wrong with numba, Python gives the same answers
                _Numba.broken = True
        return self._compiled

    def charge(self, began: float) -> None:
        """Record that Python did this work from the `perf_counter` time `began` until now."""
        now = perf_counter()
        # Threads wait for each other's turn at the GIL, and that time is to count only once.
        seconds = now - (began if began > _Numba.charged_until else _Numba.charged_until)
        _Numba.charged_until = now
        self._spent += seconds
        _Numba.forgone += seconds

    def _repays(self, ahead: float) -> bool:
        if not _Numba.started and _Numba.forgone + ahead < _START:
            return False
        return self._spent + ahead > self._price

    @cached_property
    def _price(self) -> float:
        # Compile time follows the length of the code; bundled tables have under 2,000 bytes.
        length = max(1.0, len(self._function.__code__.co_code) / 2000)
        return _LOAD if self._entry.is_filled() else _COMPILE * length**2

    @cached_property
    def _entry(self) -> Entry:
        from ._cache import Entry

        return Entry(self._function, (self._build, self._layout))

    def _compile(self) -> None:
        with _Numba.lock:
            if self._compiled is None:
                build = getattr(_start_numba(), self._build)
                self._compiled = build(self._entry, self._function, *self._layout)


def kernel(function: Callable[P, int]) -> Callable[P, int]:
    """Run a loop over int32 arrays, which returns an int and uses no globals, on either engine."""
    compilable = Compilable("array_loop", function)

    @wraps(function)
    def run(*arrays: Any) -> int:
        compiled = compilable.choose(ahead=1e-7 * sum(map(len, arrays)))
        if compiled is not None:
            return int(compiled(*arrays))
        began = perf_counter()
        # Python indexes a memoryview about three times as fast as an array.
        result: int = function(*(np.asarray(array).data for array in arrays))  # type: ignore[call-arg,arg-type]
        compilable.charge(began)
        return result

    return run  # type: ignore[return-value]


def _check(name: str, source: str) -> None:
    if name not in _NAMES:
        raise ValueError(f"{source}: unknown engine {name!r}; choose 'auto', 'python' or 'jit'")


def _start_numba() -> Any:
    try:
        from . import _jit
    except Exception as error:
        raise ImportError(
            f"the jit engine needs numba, from the extra ciflyc[jit]; importing it failed: {error}"
        ) from error
    _Numba.started = True
    return _jit
