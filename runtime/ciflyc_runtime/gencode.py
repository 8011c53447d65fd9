"""All that generated modules use of the runtime. It is not meant for code written by hand.

Generated modules are stored and vendored, so these names, and the way the runtime calls a table's
transition functions, hold for good at each API level. A change means a new level beside the old.
"""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any, TypeAlias

from ._adjacency import Adjacency
from ._graph import GraphLike
from ._indices import Array
from ._labels import EMPTY, Nodes
from ._nodesets import NodeSets
from ._program import State
from ._table import Table
from ._walk import Walk

__all__ = [
    "EMPTY",
    "Adjacencies",
    "Array",
    "Flags",
    "Frontier",
    "GraphLike",
    "Lanes",
    "Marks",
    "NodeSets",
    "Nodes",
    "Queues",
    "Rows",
    "Sets",
    "State",
    "Table",
    "Visit",
    "Walk",
    "require_api",
]

OLDEST_API_LEVEL = 1
API_LEVEL = 1

# `step` and `sweep` run on Python's containers and, compiled, on numba types that act the same.
Frontier: TypeAlias = Iterable[int]
Rows: TypeAlias = Sequence[Sequence[Sequence[int]]]
Sets: TypeAlias = Sequence[Container[int]]
Marks: TypeAlias = Sequence[list[bool]]
Queues: TypeAlias = Sequence[list[int]]
Lanes: TypeAlias = Sequence[list[int]]
# `step_wide` runs on arrays.
Adjacencies: TypeAlias = Sequence[Adjacency]
Flags: TypeAlias = Sequence[Array]
Visit: TypeAlias = Callable[[int, Any], None]


class ApiLevelError(ImportError):
    """A generated module and this runtime do not fit together."""


def require_api(level: int, table: str) -> None:
    """Refuse a module that was generated for an API level which this runtime lacks."""
    if not OLDEST_API_LEVEL <= level <= API_LEVEL:
        cure = "upgrade ciflyc" if level > API_LEVEL else "compile the table again"
        raise ApiLevelError(
            f"the module for the table {table!r} needs runtime API level {level}, but this runtime "
            f"has levels {OLDEST_API_LEVEL} to {API_LEVEL}; {cure}"
        )
