"""Decides when machine code takes over, so that a short script never waits for it."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from .._core.choice import checked_engine, current_engine
from .._core.errors import NotCompilable
from .apart import can_take_a_step, check_interpreter, run_apart
from .errors import CannotRun

# The first clock stands still while the thread waits, so a busy machine does not change the
# choice. On Windows it ticks only every 16 ms, which is too seldom.
if hasattr(time, "thread_time") and sys.platform != "win32":
    _work_clock = time.thread_time
else:
    _work_clock = time.perf_counter


# It takes the compiled class of some work and its owner, and may return an instance of that class.
_Step: TypeAlias = Callable[[Any, Any], Any]


class _Threshold(NamedTuple):
    """The seconds of work in Python after which "auto" takes a step."""

    in_the_process: float
    on_this_work: float


# The thresholds are below the cost of their steps, since a program that has come so far is likely
# to go on.
_LOAD_AFTER = _Threshold(in_the_process=0.001, on_this_work=0.0001)
_BUILD_AFTER = _Threshold(in_the_process=0.06, on_this_work=0.005)
# The last figure holds up to this many bytes of bytecode, which is more than bundled tables have.
_USUAL_LENGTH = 2000
# Roughly the least that Python takes for each node and edge that it must look at.
_SECONDS_EACH = 1e-7


def _listed_edges(given: Any, *_: object) -> int:
    if type(given) is not dict:
        return 0
    return sum(len(pairs) for pairs in given.values() if type(pairs) is list)


def _nodes_and_edges(structure: Any, *_: object) -> int:
    count: int = structure.size + structure.edge_count
    return count


class _Work(NamedTuple):
    """A kind of work. Its compiled form is the class `Compiled` in the module of the same name."""

    methods: tuple[str, ...]
    size_of_call: Callable[..., int]
    function_of: Callable[[Any], Any]  # the function that would be compiled for an owner


_WORK = {
    "conversion": _Work(("edges", "nodes", "ids"), _listed_edges, lambda _: None),
    "search": _Work(
        ("reach_indices", "reaches_indices", "reach_packed"),
        _nodes_and_edges,
        lambda search: search.program.step,
    ),
    "sweep": _Work(("answer",), _nodes_and_edges, lambda sweeps: sweeps.program.sweep),
    "loop": _Work(("run",), _nodes_and_edges, lambda loop: loop.body),
}


class _Process:
    """What this process knows about the engine."""

    def __init__(self) -> None:
        self.seconds_in_python = 0.0  # on work that the engine could have done
        self.has_loaded = False
        self.has_built = False
        self.warned: set[str] = set()


_PROCESS = _Process()


class LazyCompiled:
    """Stands in for some methods of its owner, and calls their compiled forms once those exist.

    A compiled method returns None to refuse a call, and the owner's own method then answers.
    """

    def __init__(self, owner: object, work: str) -> None:
        self.compiled: Any = None
        self._owner = owner
        self._work = work
        self._has_looked = False  # for stored blocks
        self._obstacle: Exception | None = None  # why the blocks cannot be built
        self._seconds_in_python = 0.0
        if owner is not None:
            for name in _WORK[work].methods:
                setattr(owner, name, self._stand_in(name, getattr(owner, name)))

    def _stand_in(self, name: str, in_python: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            engine = current_engine()
            if engine == "python":
                return in_python(*arguments)
            if self.compiled is None:
                if engine != "auto":
                    checked_engine(engine, "CIFLYC_ENGINE")
                    self.insist()
                elif self._obstacle is None:
                    self._step_if_it_repays(arguments)
                    if self.compiled is None:
                        return self._timed(in_python, arguments)
                if self.compiled is None:
                    return in_python(*arguments)
            answer = getattr(self.compiled, name)(*arguments)
            return in_python(*arguments) if answer is None else answer

        return call

    def insist(self) -> None:
        """Get machine code for a user who asked for it. Only a known limit lets Python go on."""
        self._load()
        self._build()
        if isinstance(self._obstacle, NotCompilable):
            _warn_once(self._obstacle)
        elif self._obstacle:
            raise self._obstacle

    def is_ready(self) -> bool:
        """Load stored blocks now, and return whether calls in this thread run as machine code."""
        if current_engine() == "python":
            return False
        self._load()
        return self.compiled is not None

    def build_ahead(self) -> None:
        """Store the blocks for later processes, even if Python is told to write no bytecode."""
        self._take_step(_import_build_ahead)

    def _timed(self, in_python: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        began = _work_clock()
        answer = in_python(*arguments)
        seconds = _work_clock() - began
        self._seconds_in_python += seconds
        _PROCESS.seconds_in_python += seconds
        return answer

    def _step_if_it_repays(self, arguments: tuple[Any, ...]) -> None:
        """The call that is about to begin counts too, so that a large graph need not wait."""
        ahead = _SECONDS_EACH * _WORK[self._work].size_of_call(*arguments)
        on_this_work = self._seconds_in_python + ahead
        in_the_process = _PROCESS.seconds_in_python + ahead
        if on_this_work >= _LOAD_AFTER.on_this_work:
            if _PROCESS.has_loaded or in_the_process >= _LOAD_AFTER.in_the_process:
                self._load()
        if _PROCESS.has_built or in_the_process >= _BUILD_AFTER.in_the_process:
            if on_this_work >= _BUILD_AFTER.on_this_work * self._difficulty():
                self._build()
                if self._obstacle and not _is_expected(self._obstacle):
                    _warn_once(self._obstacle)

    def _difficulty(self) -> float:
        """The time to compile a function grows faster than its length."""
        code = getattr(_WORK[self._work].function_of(self._owner), "__code__", None)
        length = len(code.co_code) if code else 0
        difficulty: float = max(1.0, length / _USUAL_LENGTH) ** 1.5
        return difficulty

    def _load(self) -> None:
        """Look for stored blocks. Whatever goes wrong here shows again in the step of building."""
        if not self._has_looked and can_take_a_step():
            self._take_step(_import_load)
            self._has_looked = True
            _PROCESS.has_loaded = True

    def _build(self) -> None:
        if self.compiled is None and self._obstacle is None and can_take_a_step():
            self._obstacle = self._take_step(_import_build)
            _PROCESS.has_built |= self._obstacle is None

    def _take_step(self, import_step: Callable[[], _Step]) -> Exception | None:
        def prepare() -> Callable[[], None]:
            work = _import_compiled(self._work)
            return partial(self._make_once, partial(import_step(), work, self._owner))

        return check_interpreter() or run_apart(prepare)

    def _make_once(self, make: Callable[[], Any]) -> None:
        if self.compiled is None:  # Another thread may have been quicker.
            compiled = make()
            if compiled is not None:
                compiled.install()
                self.compiled = compiled


# These are import statements, and not calls of `import_module`, so that PyInstaller can see them.


def _import_compiled(work: str) -> Any:
    from .running import host

    host.check()
    if work == "sweep":
        from .running import sweep  # Only this one loads numpy.

        return sweep.Compiled
    from .running import conversion, loop, search

    return {"conversion": conversion, "loop": loop, "search": search}[work].Compiled


def _import_load() -> _Step:
    from .running.store import load

    return load


def _import_build() -> _Step:
    from .building.blocks import build

    return build


def _import_build_ahead() -> _Step:
    from .building.blocks import build_ahead

    return build_ahead


_SHARED_KERNELS = LazyCompiled(None, "conversion")


def require() -> None:
    """Raise ImportError at once if the shared kernels are not stored, and llvmlite is missing."""
    if _SHARED_KERNELS.compiled is None:
        _SHARED_KERNELS.insist()


def _is_expected(obstacle: Exception) -> bool:
    """Return whether "auto" should go on in silence, as on a plain install."""
    cause = obstacle.__cause__
    lacks_llvmlite = isinstance(cause, ModuleNotFoundError) and cause.name == "llvmlite"
    return lacks_llvmlite or isinstance(obstacle, CannotRun)


def _warn_once(obstacle: Exception) -> None:
    text = str(obstacle) if isinstance(obstacle, NotCompilable | ImportError) else repr(obstacle)
    if text not in _PROCESS.warned:
        _PROCESS.warned.add(text)
        message = f"ciflyc runs in Python, more slowly, and not on its jit engine: {text}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
