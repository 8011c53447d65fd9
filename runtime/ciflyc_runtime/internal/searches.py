"""Searches on indices, and loops that no table can express."""

from types import ModuleType

from .._conversion import convert
from .._core.choice import current_engine
from .._core.structure import Neighbours, Rows, neighbours
from .._loop import Loop, rows_for_python
from .._search import Search

__all__ = [
    "Loop",
    "Neighbours",
    "Rows",
    "Search",
    "bind",
    "current_engine",
    "has_machine_code",
    "neighbours",
    "rows_for_python",
    "search_of",
    "store_block",
]


def search_of(module: ModuleType) -> Search:
    """Return the searches behind a generated module, which take the sets by position."""
    search: Search = module._TABLE
    return search


def has_machine_code() -> bool:
    """Return whether the jit engine is at hand and may run, for a choice between two algorithms."""
    return convert.jit is not None and convert.jit.is_ready()


def store_block(module: ModuleType) -> None:
    """Build and store what the single queries of a generated module lack, if that is possible."""
    if jit := search_of(module).jit:
        jit.build_ahead()


def bind(module: ModuleType, *, sets: str) -> Search:
    """As `search_of`, for a caller that counts on these `sets`, such as "X Z", in this order."""
    search = search_of(module)
    declared = " ".join(search.program.sets)
    if declared != sets:
        raise ImportError(f"{module.__name__} has the sets {declared}, but {sets} were expected")
    return search
