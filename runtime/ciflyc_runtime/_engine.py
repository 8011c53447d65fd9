"""Chooses between Python and numba, so that a short script never waits for a compiler."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import RLock
from time import perf_counter
from types import ModuleType
from typing import Any

_NAMES = ("auto", "python", "jit")
_ENGINE = ContextVar("engine", default=os.environ.get("CIFLYC_ENGINE") or "auto")
current_engine = _ENGINE.get

# Rough prices in seconds: starting numba, reading a kernel from the cache, and compiling one.
_START, _LOAD, _COMPILE = 0.5, 0.02, 3.0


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
    jit: ModuleType | None = None
    forks_wait = False
    broken = False
    forgone = 0.0  # seconds spent in Python on work that numba could have done
    charged_until = 0.0


class Compilable:
    """Work that numba could take over, with the time that it has cost in Python so far."""

    def __init__(self, build: Callable[[Any, bool], Any], source: Callable[..., Any]) -> None:
        """`build(jit, wait)` returns the twin of `source`. Without `wait` it only reads a cache."""
        self._build = build
        self._compiled: Callable[..., Any] | None = None
        self._spent = 0.0
        self._price = _LOAD  # until the kernel turns out not to be in the cache
        # Compile time grows with the code's length; bundled tables have under 2,000 bytes.
        self._full_price = _COMPILE * max(1.0, len(source.__code__.co_code) / 2000) ** 2

    def choose(self, ahead: float = 0.0) -> Callable[..., Any] | None:
        """Return the compiled form, or None to run in Python, which would take `ahead` seconds."""
        engine = current_engine()
        if engine == "python":
            return None
        if self._compiled is not None:
            return self._compiled
        if engine != "auto":
            _check(engine, "CIFLYC_ENGINE")
            self._compile(wait=True)
        elif self._spent + ahead > self._price and not _Numba.broken:
            if _Numba.jit or _Numba.forgone + ahead > _START:
                try:
                    self._compile(wait=self._spent + ahead > self._full_price)
                except Exception:  # Whatever is wrong with numba, Python gives the same answers.
                    _Numba.broken = True
        return self._compiled

    def charge(self, began: float) -> None:
        """Record that Python did this work from the `perf_counter` time `began` until now."""
        now = perf_counter()
        # Threads take turns to hold the GIL, so their times overlap. Count each second only once.
        seconds = now - (began if began > _Numba.charged_until else _Numba.charged_until)
        _Numba.charged_until = now
        self._spent += seconds
        _Numba.forgone += seconds

    def _compile(self, wait: bool) -> None:
        jit = _start_numba()
        with _Numba.lock:
            if self._compiled is None and jit.IS_SUPPORTED:
                try:
                    self._compiled = self._build(jit, wait)
                except jit.NotCached:
                    self._price = self._full_price


def _check(name: str, source: str) -> None:
    if name not in _NAMES:
        raise ValueError(f"{source}: unknown engine {name!r}; choose 'auto', 'python' or 'jit'")


def _start_numba() -> ModuleType:
    if _Numba.jit is None:
        if hasattr(os, "register_at_fork") and not _Numba.forks_wait:
            # A child that is forked while another thread compiles would find numba's locks held.
            # Later hooks run first, and ours must precede that of logging, whose lock numba needs.
            import logging  # noqa: F401

            _Numba.forks_wait, take, give = True, _Numba.lock.acquire, _Numba.lock.release
            os.register_at_fork(before=take, after_in_parent=give, after_in_child=give)
        try:
            with _Numba.lock:
                from . import _jit
        except Exception as error:
            problem = "the jit engine needs numba, from the extra ciflyc[jit]"
            raise ImportError(f"{problem}; importing it failed: {error}") from error
        _Numba.jit = _jit
    return _Numba.jit
