"""Searches on indices, and loops that no table can express."""

from types import ModuleType

from .._core.structure import Neighbours, Rows, neighbours
from .._engine import current_engine
from .._loop import Loop, rows_for_python
from .._search import Search

__all__ = [
    "Loop",
    "Neighbours",
    "Rows",
    "Search",
    "bind",
    "current_engine",
    "neighbours",
    "rows_for_python",
    "search_of",
]


def search_of(module: ModuleType) -> Search:
    """Return the searches behind a generated module, which take the sets by position."""
    search: Search = module._TABLE.search
    return search


def bind(module: ModuleType, *, sets: str) -> Search:
    """As `search_of`, for a caller that counts on these `sets`, such as "X Z", in this order."""
    search = search_of(module)
    declared = " ".join(search.program.sets)
    if declared != sets:
        raise ImportError(f"{module.__name__} has the sets {declared}, but {sets} were expected")
    return search
