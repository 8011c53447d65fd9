"""All that generated modules use of the runtime. It is not meant for code written by hand.

Generated modules are stored and vendored, so these names, and the way the runtime calls a table's
transition functions, never change within an API level. To change them, add a level beside the old.
"""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from ._core.labels import EMPTY as EMPTY
from ._core.labels import Nodes as Nodes
from ._core.program import State as State
from ._graph import Searchable
from ._table import Table as Table

OLDEST_API_LEVEL = 1
API_LEVEL = 1

GraphLike: TypeAlias = Searchable

if TYPE_CHECKING:
    from ._arrays.adjacency import Adjacency
    from ._arrays.adjacency import Array as Array
    from ._nodesets import NodeSets as NodeSets
    from ._walk import Walk as Walk
else:
    # Generated modules use these in annotations only, which must not load numpy.
    from . import __getattr__  # noqa: F401  (It imports NodeSets and Walk on first use.)

    Adjacency = Array = Any

# `step` and `sweep` run on Python's containers and, compiled,
# on those in `_jit/building/kernels/containers.py`.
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
