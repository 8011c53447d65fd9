"""All that `ciflyc` uses of the runtime beyond its public names. It may change in any release."""

from collections.abc import Callable
from types import ModuleType
from typing import TypeVar

from ._arrays.adjacency import Array, adjacencies, arcs, edge_array, sorted_distinct, sorted_pairs
from ._arrays.intake import END_COLUMNS, end_columns
from ._core.errors import brief, listing, near_match, type_name
from ._core.intake import ANY_IDS, labels_given
from ._core.labels import EMPTY, Counted, Labels, Nodes, counted
from ._core.structure import Neighbours, Rows, Structure, neighbours
from ._engine import current_engine
from ._graph import Graph, GraphLike, assemble, from_other_end
from ._intake import take_in
from ._loop import Loop, rows_for_python
from ._nodesets import memberships, singletons
from ._table import Table

T = TypeVar("T")


def parts(graph: Graph) -> tuple[Labels, Structure]:
    """Return what `assemble` takes."""
    return graph._labels, graph._structure


def derived(graph: Graph, make: Callable[[Graph], T]) -> T:
    """Return `make(graph)`, which the graph keeps from the first call on."""
    found: T = graph._memo.get(make) or graph._memo.setdefault(make, make(graph))
    return found


def table_of(module: ModuleType) -> Table:
    """Return the table behind the four functions of a generated module."""
    table: Table = module._TABLE
    return table
