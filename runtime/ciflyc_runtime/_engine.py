"""The runtime's only link to the jit engine. Without `_jit`, Python does all the work."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from ._core.choice import ENGINE, checked_engine

try:
    from ._jit import LazyCompiled, require
except ImportError:
    _HAS_JIT = False
else:
    _HAS_JIT = True


@contextmanager
def use_engine(name: str) -> Iterator[None]:
    """Run the block on the engine `name`, which is "python", "jit" or "auto".

    Answers are the same on all. The choice holds for this thread or task. Elsewhere it is
    CIFLYC_ENGINE as it stood at import, or "auto".
    """
    name = checked_engine(name, "use_engine")
    if name == "jit":
        if not _HAS_JIT:
            raise ImportError("this copy of ciflyc's runtime does not include the jit engine")
        require()
    token = ENGINE.set(name)
    try:
        yield
    finally:
        ENGINE.reset(token)


def accelerate(
    owner: object, work: Literal["conversion", "search", "sweep", "loop"]
) -> "LazyCompiled | None":
    """Let the jit engine take over those methods of `owner` that do this kind of work.

    The methods keep their meaning, and still run whenever the engine refuses a call. Callers must
    pass their arguments by position.
    """
    return LazyCompiled(owner, work) if _HAS_JIT else None
