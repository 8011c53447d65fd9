"""Runs the jit engine's slow steps one at a time, out of the reach of signal handlers.

A handler can raise at any bytecode of the main thread, for example to enforce a time limit. Inside
llvmlite or the lowering, that exception could be swallowed, or taken for a fault of the engine. So
such steps get a thread of their own while the caller waits. An exception in that thread is the
engine's. An exception in the waiting thread is the user's, and the step finishes without it.
"""

import gc
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# LLVM needs more stack than some systems, and some programs, give to a thread.
_STACK_BYTES = 16 << 20

_lock = threading.RLock()
_this_thread = threading.local()


def can_take_a_step() -> bool:
    """Return False in a finalizer or a handler that interrupts a step, and while Python ends."""
    return not getattr(_this_thread, "is_in_step", False) and not sys.is_finalizing()


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Run the block as a step, while no other thread runs one or forks."""
    with _lock:
        try:
            _this_thread.is_in_step = True
            yield
        finally:
            _this_thread.is_in_step = False


def run_apart(step: Callable[[], None]) -> Exception | None:
    """Wait for the step to end, and return the exception that it raised, if any.

    The step must not import a module of this package. That can wait for the import of the user's
    package, which may be the very caller that is waiting here.
    """
    failures: list[Exception] = []
    # `join` would do, but before Python 3.13 an interrupt makes it take a thread for finished.
    running = threading.Lock()
    running.acquire()

    def run() -> None:
        try:
            with one_at_a_time(), _no_garbage_collection():
                step()
        except Exception as error:
            failures.append(error)
        finally:
            running.release()

    thread = threading.Thread(target=run, name="ciflyc-jit", daemon=False)
    if _start(thread):
        running.acquire()
        thread.join()
    else:
        run()
    return failures[0] if failures else None


def _start(thread: threading.Thread) -> bool:
    """Return False if the process is out of threads, or too near its end to start one."""
    usual_stack = threading.stack_size(_STACK_BYTES)
    try:
        thread.start()
    except RuntimeError as error:
        # Only its wording tells CPython's own refusal from the exception of a signal handler.
        if not str(error).startswith("can't "):
            raise
        return False
    finally:
        threading.stack_size(usual_stack)
    return True


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """The collector would run the finalizers of the user's objects in a thread unknown to them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _wait_before_fork() -> None:
    """A child that is forked during a step would find the locks of LLVM and of imports held."""
    try:
        _lock.acquire()
    except BaseException:  # Python reports an exception from this hook, and forks all the same.
        _lock.acquire()
        raise


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_wait_before_fork, after_in_parent=_lock.release, after_in_child=_lock.release
    )
