"""The engine that the user has chosen for this thread or task."""

import os
import sys
from contextvars import ContextVar

_NAMES = ("auto", "python", "jit")

# Each name is interned, so that machine code can compare it by its address.
_DEFAULT = sys.intern(os.environ.get("CIFLYC_ENGINE") or "auto")
ENGINE = ContextVar("engine", default=_DEFAULT)
current_engine = ENGINE.get


def checked_engine(name: str, source: str) -> str:
    """Return the name as `ENGINE` holds it. The error for an unknown name begins with `source`."""
    if name not in _NAMES:
        raise ValueError(f"{source}: unknown engine {name!r}; choose 'auto', 'python' or 'jit'")
    return _NAMES[_NAMES.index(name)]
