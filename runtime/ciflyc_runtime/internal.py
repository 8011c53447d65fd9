"""All that `ciflyc` uses of the runtime beyond its public names. It may change in any release."""

from types import ModuleType

from ._arrays.adjacency import Array, adjacencies, arcs, edge_array, sorted_distinct, sorted_pairs
from ._arrays.intake import END_COLUMNS, end_columns
from ._core.edge_types import from_other_end
from ._core.errors import brief, listing, near_match, number_of, type_name, with_the_rest
from ._core.labels import EMPTY, Labels, Nodes, counted
from ._core.structure import Neighbours, Rows, Structure, neighbours
from ._engine import current_engine
from ._graph import Graph, GraphLike, as_graph, assemble, derived, is_any_graph
from ._intake import take_in_ids
from ._loop import Loop, rows_for_python
from ._nodesets import memberships, singletons
from ._search import Search

__all__ = [  # noqa: RUF022  (The names are grouped by purpose.)
    # The wording of messages.
    "brief", "listing", "near_match", "number_of", "type_name", "with_the_rest",
    # What users may pass.
    "EMPTY", "END_COLUMNS", "GraphLike", "Nodes", "as_graph", "end_columns", "from_other_end",
    "is_any_graph",
    # A graph's two parts. Only `Graph` and `take_in_ids` make a structure, and both check it.
    "Labels", "Structure", "assemble", "counted", "derived", "labels_of", "parts", "structure_of",
    "take_in_ids",
    # Searches on indices, and loops that no table can express.
    "Loop", "Neighbours", "Rows", "Search", "bind", "current_engine", "neighbours",
    "rows_for_python", "search_of",
    # Edges and batches as arrays.
    "Array", "adjacencies", "arcs", "edge_array", "memberships", "singletons", "sorted_distinct",
    "sorted_pairs",
]  # fmt: skip


def parts(graph: Graph) -> tuple[Labels, Structure]:
    """Return what `assemble` takes."""
    return graph._labels, graph._structure


def labels_of(graph: Graph) -> Labels:
    return graph._labels


def structure_of(graph: Graph) -> Structure:
    return graph._structure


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
