"""Runs the jit engine's slow steps one at a time, out of the reach of signal handlers.

A handler can raise at any bytecode of the main thread, for example to enforce a time limit. Inside
an import or a compiler, that exception could be swallowed, or taken for a fault of the engine. So
such steps get a thread of their own while the caller waits. An exception in that thread is the
engine's. An exception in the waiting thread is the user's, and the step finishes without it.
"""

import os
import threading
from collections.abc import Callable

_one_at_a_time = threading.RLock()

if hasattr(os, "register_at_fork"):
    # A child that is forked during a step would find the locks of LLVM and of imports held.
    os.register_at_fork(
        before=_one_at_a_time.acquire,
        after_in_parent=_one_at_a_time.release,
        after_in_child=_one_at_a_time.release,
    )


def run_apart(step: Callable[[], None]) -> Exception | None:
    """Wait for the step to end, and return the exception that it raised, if any."""
    failures: list[Exception] = []
    # `join` would do, but before Python 3.13 an interrupt makes it take a thread for finished.
    running = threading.Lock()
    running.acquire()

    def run() -> None:
        try:
            with _one_at_a_time:
                step()
        except Exception as error:
            failures.append(error)
        finally:
            running.release()

    thread = threading.Thread(target=run, name="ciflyc-jit", daemon=False)
    try:
        thread.start()
    except RuntimeError as error:
        # CPython has only this wording to say that the process is ending, or is out of threads.
        if not str(error).startswith("can't "):
            raise
        run()
    else:
        running.acquire()
        thread.join()
    return failures[0] if failures else None
