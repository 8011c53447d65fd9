"""Chooses between Python and compiled code, so that a short script never waits for a compiler."""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, Generic, TypeVar

from ._compiling import can_take_a_step, run_apart
from ._core.errors import NotCompilable

T = TypeVar("T")
Compiled = TypeVar("Compiled")

_NAMES = ("auto", "python", "jit")
_ENGINE = ContextVar("engine", default=os.environ.get("CIFLYC_ENGINE") or "auto")
current_engine = _ENGINE.get

# "auto" starts the jit engine after this many seconds of work in Python, and then compiles each
# piece of work after its own. Both are less than the step takes, since a program that has come so
# far is likely to go on.
_START_AFTER = 0.06
_COMPILE_AFTER = 0.005
# The second figure holds up to this many bytes of bytecode, which is more than bundled tables have.
_USUAL_LENGTH = 2000

# This clock stands still while the thread waits, so a busy machine does not change the choice.
_work_clock = getattr(time, "thread_time", time.process_time)


@contextmanager
def use_engine(name: str) -> Iterator[None]:
    """Run the block on the engine `name`, which is "python", "jit" or "auto".

    Answers are the same on all. The choice holds for this thread or task. Elsewhere it is
    CIFLYC_ENGINE as it stood at import, or "auto".
    """
    _check(name, "use_engine")
    if name == "jit":
        _JIT.require()
    token = _ENGINE.set(name)
    try:
        yield
    finally:
        _ENGINE.reset(token)


def _check(name: str, source: str) -> None:
    if name not in _NAMES:
        raise ValueError(f"{source}: unknown engine {name!r}; choose 'auto', 'python' or 'jit'")


def _load_start() -> Callable[[], None]:
    from ._jit.start import start

    return start


class _Jit:
    """What this process knows about the jit engine."""

    def __init__(self) -> None:
        self.is_started = False
        self.obstacle: Exception | None = None  # why it cannot start
        self.seconds_in_python = 0.0  # on work that it could have done
        self._warned: set[str] = set()

    def start(self) -> None:
        if not self.is_started and self.obstacle is None and can_take_a_step():
            self.obstacle = run_apart(_load_start)
            self.is_started = self.obstacle is None

    def require(self) -> None:
        """Start for a user who asked for "jit", and should hear if the extra is missing."""
        self.start()
        if self.obstacle and not isinstance(self.obstacle, NotCompilable):
            raise ImportError(
                "the jit engine needs llvmlite, from the extra ciflyc[jit]; "
                f"importing it failed: {self.obstacle}"
            ) from self.obstacle

    def warn_once(self, cause: Exception) -> None:
        """Say why some work stays in Python, unless llvmlite is simply not installed."""
        if isinstance(cause, ModuleNotFoundError) and cause.name == "llvmlite":
            return
        text = str(cause) if isinstance(cause, NotCompilable) else repr(cause)
        if text not in self._warned:
            self._warned.add(text)
            message = f"ciflyc runs in Python, more slowly, and not on its jit engine: {text}"
            warnings.warn(message, RuntimeWarning, stacklevel=2)


_JIT = _Jit()


class Twin(Generic[Compiled]):
    """Some work that the jit engine could take over, and the time that it has cost in Python."""

    def __init__(
        self, load: Callable[[], Callable[[], Compiled]], source: Callable[..., Any]
    ) -> None:
        """`load()` imports what is needed, and returns a function that compiles `source`."""
        self._load = load
        self._compiled: Compiled | None = None
        self._obstacle: Exception | None = None
        self._seconds_in_python = 0.0
        # The time to compile a function grows faster than its length.
        length = len(source.__code__.co_code) / _USUAL_LENGTH
        self._compile_after = _COMPILE_AFTER * max(1.0, length) ** 1.5

    def choose(self, ahead: float = 0.0) -> Compiled | None:
        """Return the compiled form, or None to run in Python, which would take `ahead` seconds."""
        engine = current_engine()
        if engine == "python":
            return None
        if self._compiled is not None:
            return self._compiled
        if engine != "auto":
            _check(engine, "CIFLYC_ENGINE")
            self._insist()
        elif self._obstacle is None and self._would_repay(ahead):
            self._compile()
            if self._obstacle:
                _JIT.warn_once(self._obstacle)
        return self._compiled

    def in_python(self, work: Callable[..., T], *arguments: Any) -> T:
        """Return `work(*arguments)`, and count its time towards compiling."""
        if self._obstacle or self._compiled or current_engine() != "auto":
            return work(*arguments)
        began = _work_clock()
        result = work(*arguments)
        seconds = _work_clock() - began
        self._seconds_in_python += seconds
        _JIT.seconds_in_python += seconds
        return result

    def _would_repay(self, ahead: float) -> bool:
        if self._seconds_in_python + ahead <= self._compile_after:
            return False
        return _JIT.is_started or _JIT.seconds_in_python + ahead > _START_AFTER

    def _insist(self) -> None:
        """Compile for a user who asked for "jit". Only a known limit lets Python take over."""
        _JIT.require()
        self._compile()
        if isinstance(self._obstacle, NotCompilable):
            _JIT.warn_once(self._obstacle)
        elif self._obstacle:
            raise self._obstacle

    def _compile(self) -> None:
        if self._obstacle or not can_take_a_step():
            return
        _JIT.start()
        if _JIT.obstacle:
            self._obstacle = _JIT.obstacle
            return
        self._obstacle = run_apart(lambda: partial(self._build_once, self._load()))

    def _build_once(self, build: Callable[[], Compiled]) -> None:
        if self._compiled is None:  # Another thread may have been quicker.
            self._compiled = build()
