"""A graph from an adjacency matrix in memory."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError

from .._shared.advice import choice
from .._shared.edge_data import FOR_LAGS
from .._shared.errors import show
from .._shared.kinds import as_mag_or_pag
from .._shared.names import fold
from .._shared.node_marks import warn_of_latent_names
from .._shared.types import ConventionName, Matrix
from .conventions import CONVENTIONS, Convention, checked_convention
from .labels import align, check_distinct, frame_labels

_TOTALS = ("total", "totals", "grand total", "sum", "all")


@dataclass(frozen=True)
class Entries:
    """The non-zero entries of a square matrix, each once."""

    size: int
    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    values: NDArray[np.float64]


def from_matrix(
    matrix: Matrix, convention: ConventionName, nodes: Iterable[Hashable] | None = None
) -> Graph:
    """Return the graph of an adjacency matrix.

    `matrix` is a square numpy array, scipy sparse matrix, pandas or polars DataFrame, or list of
    rows. `convention` says what the entries mean. For example, with "row-to-column", a 1 in row a
    and column b is the edge a --> b.

    `nodes` names the rows. By default, the nodes are the labels of a DataFrame, or else 0, 1, 2 and
    so on. If `nodes` holds a DataFrame's own labels, it only sets their order.
    """
    graph = matrix_graph(matrix, convention, nodes)
    warn_of_latent_names(graph)
    return graph


def matrix_graph(
    matrix: Matrix, convention: ConventionName, nodes: Iterable[Hashable] | None = None
) -> Graph:
    """Do as `from_matrix`, for a caller that knows the latent nodes or has no use for them."""
    scheme = CONVENTIONS[checked_convention(convention)]
    rows, columns, matrix = _unlabelled(matrix)
    entries = _entries(matrix)
    labels: Sequence[Hashable] = range(entries.size)
    if columns:
        labels, order = align(rows, columns)
        entries = _entries(np.asarray(matrix)[order])
    ordered = labels
    if nodes is not None:
        ordered = range(nodes) if isinstance(nodes, (int, np.integer)) else list(nodes)
        if len(ordered) != entries.size:
            raise GraphError(f"{len(ordered)} nodes were named for {entries.size} matrix rows")
        check_distinct(ordered)
        labels = frame_labels(labels, columns, ordered) if columns else ordered
    edges = _decode(entries, scheme, convention, labels)
    if scheme.weighted and (entries.values == -1).any() and (abs(entries.values) == 1).all():
        warn(
            "each -1 is read as the weight of an edge; but causal-learn writes -1 for a tail, and "
            "the metrics of NOTEARS and gCastle for an undirected edge"
        )
    _warn_of_totals(entries, labels)
    if labels != range(entries.size):
        objects = np.fromiter(labels, object, entries.size)
        edges = {type: objects[pairs] for type, pairs in edges.items()}
    graph = Graph(edges, nodes=ordered)
    return as_mag_or_pag(graph) if convention == "pcalg-pag" else graph


def _warn_of_totals(entries: Entries, labels: Sequence[Hashable]) -> None:
    """Warn if the first or the last row and column hold the sums of the others."""
    for margin in {0, entries.size - 1} if entries.size > 2 else ():
        in_row = entries.rows == margin
        in_column = entries.columns == margin
        # Without a telling name, only a grand total tells sums from an undirected triangle.
        if fold(labels[margin]) not in _TOTALS and not (in_row & in_column).any():
            continue
        if not (in_row.any() and in_column.any() and (~in_row & ~in_column).any()):
            continue
        if _are_sums(entries.rows, in_column, entries.values, margin) and _are_sums(
            entries.columns, in_row, entries.values, margin
        ):
            warn(
                f"{show(labels[margin])} is read as a node, but its row and column hold the sums "
                "of the others; if they are totals, remove them"
            )


def _are_sums(
    lines: NDArray[np.int64], is_sum: NDArray[np.bool_], values: NDArray[np.float64], margin: int
) -> bool:
    """Tell whether, in each line but the margin, one entry is the rounded sum of the others."""
    stated = np.bincount(lines, values * is_sum)
    actual = np.bincount(lines, values * ~is_sum)
    is_close = np.isclose(stated, actual, rtol=0.02, atol=0.02)
    return bool(is_close[np.arange(len(is_close)) != margin].all())


def _unlabelled(matrix: Any) -> tuple[list[Hashable], list[Hashable], Any]:
    """Return the names of a data frame's rows and columns, and the matrix without them."""
    columns = list(getattr(matrix, "columns", ()))
    if not columns:
        return [], [], matrix
    cells = np.asarray(matrix)
    # A frame that was read from a file may hold the names of its rows in its first column.
    if cells.shape == (len(columns) - 1, len(columns)) and cells.dtype.kind in "OU":
        return cells[:, 0].tolist(), columns[1:], cells[:, 1:].astype(object)
    return list(getattr(matrix, "index", columns)), columns, cells


def _entries(matrix: Any) -> Entries:
    sparse = hasattr(matrix, "tocoo")
    try:
        array: Any = matrix.tocoo(copy=True) if sparse else np.asarray(matrix)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError):
        raise GraphError("a matrix needs rows of equal length that hold only numbers") from None
    if array.dtype.kind == "U" and len(array.shape) == 3:  # as from tigramite
        raise GraphError(
            f"a matrix has two axes, and this has three; if one is for lags, {FOR_LAGS}"
        )
    if array.dtype.kind not in "biuf":
        raise GraphError(f"a matrix must hold real numbers, not {array.dtype}")
    if len(array.shape) != 2 or array.shape[0] != array.shape[1]:
        raise GraphError(f"a matrix must be square, and this one has the shape {array.shape}")
    if sparse:
        array.sum_duplicates()
        array.eliminate_zeros()
        rows = array.row
        columns = array.col
        values = array.data
    else:
        rows, columns = np.nonzero(array)
        values = array[rows, columns]
    return Entries(
        array.shape[0], rows.astype(np.int64), columns.astype(np.int64), values.astype(np.float64)
    )


def _decode(
    entries: Entries, scheme: Convention, name: str, labels: Sequence[Hashable]
) -> dict[str, NDArray[Any]]:
    """Return the pairs of positions for each edge type, or raise for a pair that is no edge."""
    rows = entries.rows
    columns = entries.columns
    keys = np.minimum(rows, columns) * entries.size + np.maximum(rows, columns)
    keys, slot = np.unique(keys, return_inverse=True)
    pairs = np.column_stack(np.divmod(keys, max(entries.size, 1)))
    cells = np.zeros((len(keys), 2))  # M[a, b] and M[b, a] for each pair with a <= b
    cells[slot, (rows > columns).astype(np.intp)] = entries.values
    codes = np.where(np.isfinite(cells), cells != 0, np.nan) if scheme.weighted else cells

    parts: dict[str, list[NDArray[Any]]] = defaultdict(list)
    unread = np.ones(len(keys), dtype=bool)
    allowed = (pairs[:, 0] != pairs[:, 1]) | scheme.weighted  # only weights have self-loops
    for code, types in scheme.codes.items():
        for step in (1, -1):
            found = unread & allowed & (codes == code[::step]).all(axis=1)
            unread &= ~found
            for type in types.split():
                parts[type].append(pairs[found, ::step])
    if unread.any():
        first = unread.argmax()
        a, b = (show(labels[i]) for i in pairs[first])
        there, back = cells[first]
        culprit = f"M[{a}, {b}] = {there:g}" + (f" with M[{b}, {a}] = {back:g}" if a != b else "")
        if np.isnan(cells[first]).any():
            raise GraphError(
                f"{culprit}: replace missing values first; lingam writes NaN both for a "
                "confounded pair and for a pair of unknown order, and 0 would say that "
                "the pair has no edge"
            )
        advice = choice("convention", CONVENTIONS)
        raise GraphError(f"{culprit} is not an edge in the {name} convention; {advice}")
    edges = {type: np.concatenate(found) for type, found in parts.items()}
    return {type: found[np.lexsort((found[:, 1], found[:, 0]))] for type, found in edges.items()}
