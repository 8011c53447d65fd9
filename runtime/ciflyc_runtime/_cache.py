"""Where compiled kernels are kept between processes.

numba files its cache beside a function's source, and notices edits to that one file only. A kernel
joins a table's code to the runtime's, and a table from `loads` has no file. So each kernel poses
as coming from an empty file that is named for a hash of everything it is made of.
"""

from __future__ import annotations

import hashlib
import os
import pkgutil
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any


class Entry:
    """The cache's folder for one function, compiled in one way by this runtime."""

    def __init__(self, function: Callable[..., Any], layout: object) -> None:
        code = function.__code__
        parts = (code.co_code, code.co_consts, code.co_names, code.co_argcount, layout)
        self.key = hashlib.sha256(repr((parts, _runtime())).encode()).hexdigest()[:32]

    def source(self) -> str | None:
        """Return the empty file, creating it if need be, or None if there can be no cache."""
        try:
            path = self._folder() / "kernel.py"
            path.parent.mkdir(parents=True, exist_ok=True)
            # Never touched again: numba would take a new time stamp for an edit.
            with suppress(FileExistsError):
                path.open("x").close()
        except (OSError, RuntimeError):
            return None
        return str(path)

    def is_filled(self) -> bool:
        try:
            return (self._folder() / "filled").exists()
        except (OSError, RuntimeError):
            return False

    def mark_filled(self) -> None:
        with suppress(OSError):
            (self._folder() / "filled").touch()

    def discard(self) -> None:
        """Remove what numba stored, so that the next process stores it afresh."""
        with suppress(OSError):
            for path in [*self._folder().glob("__pycache__/*.nb?"), self._folder() / "filled"]:
                path.unlink(missing_ok=True)

    def _folder(self) -> Path:
        if chosen := os.environ.get("CIFLYC_CACHE_DIR"):
            return Path(chosen).absolute() / self.key
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        return Path(base or Path.home() / ".cache") / "ciflyc" / self.key


@cache
def _runtime() -> object:
    """Identify this runtime, a vendored copy included, and the Python that runs it."""
    package = __name__.rpartition(".")[0]
    try:
        parts = ("", "_build", "_search", "_sweep", "_types")
        sources = [pkgutil.get_data(package, f"_jit{part}.py") for part in parts]
    except OSError:  # installed without its sources: share nothing with other processes
        sources = [os.urandom(16)]
    return package, sources, sys.version
