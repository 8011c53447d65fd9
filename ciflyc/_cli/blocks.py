"""Leaves the machine code of new modules in `__pycache__`, so that their first run is quick."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib import invalidate_caches
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from ciflyc_runtime.internal.searches import store_block

# A vendored package is imported under this name, so that no code of its host runs.
_ALIAS = "_ciflyc_vendored"


def store_blocks(modules: Mapping[Path, str], package: Path | None) -> None:
    """Build a block for the source of each module. A vendored `package` builds its own.

    A block that cannot be built is left out. A program that needs it will try again, and say why.
    """
    if not _has_llvmlite():
        return
    with _imported(package), suppress(ImportError):
        for path, source in modules.items():
            module = ModuleType(path.stem)
            module.__file__ = str(path.absolute())
            module.__package__ = _ALIAS if package else None
            exec(compile(source, module.__file__, "exec", dont_inherit=True), vars(module))
            store_block(module)


def _has_llvmlite() -> bool:
    try:
        return find_spec("llvmlite") is not None
    except (ImportError, ValueError):
        return False


@contextmanager
def _imported(package: Path | None) -> Iterator[None]:
    """The key of a block covers the engine's source, and the copies differ by their headers."""
    if package:
        sys.modules[_ALIAS] = ModuleType(_ALIAS)
        sys.modules[_ALIAS].__path__ = [str(package.absolute())]
        invalidate_caches()
    try:
        yield
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == _ALIAS]:
            del sys.modules[name]
