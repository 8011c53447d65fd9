"""Runs the jit engine's slow steps one at a time, out of the reach of signal handlers.

A handler can raise at any bytecode of the main thread, for example to enforce a time limit. Inside
an import, a file operation or llvmlite, that exception could be swallowed, or taken for a missing
file or a fault of the engine. So such steps get a thread of their own while the caller waits. An
exception in that thread is the engine's. An exception in the waiting thread is the user's, and the
step finishes without it.
"""

import _thread
import gc
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from .errors import CannotRun

# LLVM needs more stack than some systems, and some programs, give to a thread.
_STACK_BYTES = 16 << 20

_lock = threading.RLock()
_this_thread = threading.local()
_has_paused_the_collector = False
_has_threads_ending = False


def check_interpreter() -> Exception | None:
    """Return the obstacle if this is not the main interpreter, the only one that LLVM can serve."""
    is_main = getattr(_thread, "_is_main_interpreter", None)  # It came with Python 3.12.
    if is_main and not is_main():
        return CannotRun("that needs Python's main interpreter")
    return None


def can_take_a_step() -> bool:
    """Return False in a finalizer or a handler that interrupts a step, and while Python ends."""
    return not getattr(_this_thread, "is_in_step", False) and not sys.is_finalizing()


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Run the block as a step, while no other thread runs one or forks."""
    with _lock:
        try:
            _this_thread.is_in_step = True
            yield
        finally:
            _this_thread.is_in_step = False


def run_apart(load: Callable[[], Callable[[], None]]) -> Exception | None:
    """Wait for a step to end, and return the exception that it raised, if any.

    `load()` imports what is needed, and returns the step. It runs apart too, because an import
    takes a handler's `TimeoutError` for a missing file.
    """
    global _has_threads_ending
    if _may_be_importing():
        # The other thread's imports would wait for this one to end, and this one waits for them.
        with _one_at_a_time(), suppress(ImportError, CannotRun):  # It is raised again below.
            load()
    failures: list[Exception] = []
    # `join` would do, but before Python 3.13 an interrupt makes it take a thread for finished.
    running = threading.Lock()
    running.acquire()

    def run() -> None:
        try:
            with _one_at_a_time(), _no_garbage_collection():
                step = load()
                step()
        except Exception as error:
            failures.append(error)
        finally:
            running.release()

    with _no_garbage_collection():
        _start(run)
        running.acquire()
    _has_threads_ending = True
    return failures[0] if failures else None


def _start(run: Callable[[], None]) -> None:
    # An interrupt can spoil `Thread.start` halfway. A bare thread starts in one call, and no
    # handler runs in it. So a bare thread starts the real one.
    try:
        _thread.start_new_thread(_run_in_thread, (run,))
    except RuntimeError as error:
        # Only its wording tells CPython's own refusal from the exception of a signal handler.
        if not str(error).startswith("can't "):
            raise
        run()  # The process is out of threads, or too near its end to start one.


def _may_be_importing() -> bool:
    """Return False if the outermost package around this runtime has finished its import."""
    package = sys.modules.get(__name__.partition(".")[0])
    return getattr(getattr(package, "__spec__", None), "_initializing", True)


def _run_in_thread(run: Callable[[], None]) -> None:
    """Start a thread that has a large stack, and for which Python waits before it ends."""
    try:
        with _one_at_a_time(), _large_stack():
            threading.Thread(target=run, name="ciflyc-jit", daemon=False).start()
    except Exception:  # The caller waits for `run`, so it must run somewhere.
        run()


@contextmanager
def _large_stack() -> Iterator[None]:
    usual_stack = threading.stack_size(_STACK_BYTES)
    try:
        yield
    finally:
        threading.stack_size(usual_stack)


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """The collector would run the finalizers of the user's objects in a thread unknown to them."""
    global _has_paused_the_collector
    if not gc.isenabled():
        yield
        return
    try:
        _has_paused_the_collector = True
        gc.disable()
        yield
    finally:
        gc.enable()
        _has_paused_the_collector = False


def _wait_before_fork() -> None:
    """A child that is forked during a step would find the locks of LLVM and of imports held."""
    global _has_threads_ending
    try:
        _lock.acquire()
    except BaseException:  # Python reports an exception from this hook, and forks all the same.
        _lock.acquire()
        raise
    if _has_threads_ending:
        # The threads of a step need the GIL once more to end, and Python would warn of them.
        _has_threads_ending = False
        time.sleep(0.005)


def _go_on_in_child() -> None:
    global _has_paused_the_collector
    _lock.release()
    if _has_paused_the_collector:  # The thread that would end the pause does not exist here.
        gc.enable()
        _has_paused_the_collector = False


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_wait_before_fork, after_in_parent=_lock.release, after_in_child=_go_on_in_child
    )
