"""Adjacency matrices, in the conventions of the tools that make them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal import GraphLike

from .._objects.networkx import as_graph
from .._shared.edges import SYMMETRIC, forward_edges
from .._shared.errors import choice, show, warn, warn_of_lost_class
from .._shared.names import fold


@dataclass(frozen=True)
class Convention:
    """`codes` maps `(M[a, b], M[b, a])` to the edges from a to b, separated by blanks."""

    codes: Mapping[tuple[int, int], str]
    weighted: bool = False  # any non-zero entry counts as 1


_CONVENTIONS = {
    "row-to-column": Convention({(1, 0): "-->", (1, 1): "---"}, weighted=True),
    "column-to-row": Convention({(0, 1): "-->", (1, 1): "---"}, weighted=True),
    "gadjid": Convention({(1, 0): "-->", (2, 2): "---", (2, 0): "---"}),
    "pcalg-cpdag": Convention({(0, 1): "-->", (1, 1): "---"}),
    "pcalg-pag": Convention(
        {(2, 3): "-->", (3, 3): "---", (2, 2): "<->", (2, 1): "o->", (1, 1): "o-o", (3, 1): "o--"}
    ),
    "causal-learn": Convention(
        {
            (-1, 1): "-->",
            (-1, -1): "---",
            (1, 1): "<->",
            (2, 1): "o->",
            (2, 2): "o-o",
            (2, -1): "o--",
            (4, 5): "--> <->",
            (4, 4): "--- <->",
        }
    ),
}
CONVENTIONS = tuple(_CONVENTIONS)


@dataclass(frozen=True)
class Entries:
    """The non-zero entries of a square matrix, each once."""

    size: int
    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    values: NDArray[np.float64]


def from_matrix(matrix: Any, convention: str, nodes: Iterable[Hashable] | None = None) -> Graph:
    """Read a square numpy array, scipy sparse matrix, pandas DataFrame or list of rows.

    `convention` says what the entries mean, which their values cannot tell. `nodes` names the
    rows; the default is a DataFrame's labels, else 0, 1, 2, ... If `nodes` holds a DataFrame's own
    labels, it only orders them.
    """
    scheme = _CONVENTIONS[checked_convention(convention)]
    entries = _entries(matrix)
    labels: Sequence[Hashable] = range(entries.size)
    columns = list(getattr(matrix, "columns", ()))
    if columns:
        labels, order = align(list(matrix.index), columns)
        entries = _entries(np.asarray(matrix)[order])
    ordered = labels
    if nodes is not None:
        ordered = range(nodes) if isinstance(nodes, (int, np.integer)) else list(nodes)
        if len(ordered) != entries.size:
            raise GraphError(f"{len(ordered)} nodes were named for {entries.size} matrix rows")
        _check_distinct(ordered)
        labels = _frame_labels(labels, columns, ordered) if columns else ordered
    edges = _decode(entries, scheme, convention, labels)
    if scheme.weighted and (entries.values == -1).any() and (abs(entries.values) == 1).all():
        warn(
            "each -1 is read as the weight of an edge; but causal-learn writes -1 for a tail, and "
            "the metrics of NOTEARS and gCastle for an undirected edge"
        )
    if labels != range(entries.size):
        objects = np.fromiter(labels, object, entries.size)
        edges = {type: objects[pairs] for type, pairs in edges.items()}
    graph = Graph(edges, nodes=ordered)
    if convention == "pcalg-pag":
        warn_of_lost_class(graph)
    return graph


def to_matrix(g: GraphLike, convention: str) -> NDArray[np.int8]:
    """Return the adjacency matrix, with rows and columns in the order of `g.nodes`."""
    scheme = _CONVENTIONS[checked_convention(convention)]
    graph = as_graph(g)
    position = {node: i for i, node in enumerate(graph.nodes)}
    # For each pair of adjacent nodes, in both orders: the edges, and whether they run that way.
    between: dict[tuple[int, int], set[tuple[str, bool]]] = defaultdict(set)
    for a, type, b in forward_edges(graph):
        between[position[a], position[b]].add((type, True))
        between[position[b], position[a]].add((type, a == b or type in SYMMETRIC))

    entry: dict[frozenset[tuple[str, bool]], int] = {}
    for (there, back), types in scheme.codes.items():
        entry.setdefault(frozenset((type, True) for type in types.split()), there)
        entry.setdefault(frozenset((type, type in SYMMETRIC) for type in types.split()), back)

    matrix = np.zeros((len(position), len(position)), dtype=np.int8)
    for (i, j), edges in between.items():
        value = entry.get(frozenset(edges))
        if i == j:
            value = 1 if scheme.weighted and edges == {("-->", True)} else None
        if value is None:
            a, b = show(graph.nodes[i]), show(graph.nodes[j])
            shown = (f"{a} {t} {b}" if along else f"{b} {t} {a}" for t, along in sorted(edges))
            raise GraphError(f"a {convention} matrix cannot hold {' together with '.join(shown)}")
        matrix[i, j] = value
    if roles := sorted(role for role, members in graph.roles.items() if members):
        warn(f"a matrix holds no roles, so these are lost: {', '.join(roles)}")
    return matrix


def checked_convention(name: str | None) -> str:
    if name is None or name not in CONVENTIONS:
        problem = (
            "a matrix does not say which way its edges point"
            if name is None
            else f"unknown convention {show(name)}"
        )
        raise GraphError(f"{problem}; {choice('convention', CONVENTIONS)}")
    return name


def align(
    rows: Sequence[Hashable], columns: Sequence[Hashable]
) -> tuple[Sequence[Hashable], list[int]]:
    """Return a labelled matrix's node names, and the row that belongs to each."""
    _check_distinct(columns)
    _check_distinct(rows)
    if set(rows) == set(columns):
        position = {name: i for i, name in enumerate(rows)}
        return columns, [position[name] for name in columns]
    folded = {fold(name): i for i, name in enumerate(rows)}
    if len(folded) == len(rows) and folded.keys() == set(map(fold, columns)):
        order = [folded[fold(name)] for name in columns]
        return [rows[i] for i in order], order
    as_given = list(range(len(rows)))
    if are_positions(rows):
        return columns, as_given
    if are_positions(columns) or [_r_name(row) for row in rows] == list(columns):
        return rows, as_given
    row, column = next(pair for pair in zip(rows, columns, strict=True) if pair[0] != pair[1])
    raise GraphError(
        f"the rows and columns name different nodes: row {show(row)}, column {show(column)}"
    )


def are_positions(names: Sequence[Hashable]) -> bool:
    """Tell whether the names are a tool's defaults: 0, 1, ... or 1, 2, ... or V1, V2, ..."""
    return any(
        all(str(name) == f"{prefix}{i}" for i, name in enumerate(names, start))
        for prefix, start in (("", 0), ("", 1), ("V", 1))
    )


def _frame_labels(
    labels: Sequence[Hashable], columns: Sequence[Hashable], nodes: Sequence[Hashable]
) -> Sequence[Hashable]:
    """Return the node of each column, where `nodes` either orders the labels or replaces them."""
    if set(nodes) == set(labels):
        return labels
    if set(nodes) == set(columns) and not are_positions(columns):  # the rows spell them otherwise
        return columns
    old, new = list(map(fold, labels)), list(map(fold, nodes))
    if old == new or set(old).isdisjoint(new) or are_positions(labels):
        return nodes
    stranger = next(node for node in nodes if node not in labels)
    raise GraphError(
        f"`nodes` partly matches the DataFrame's labels, which lack {show(stranger)}; list them "
        "all to order the nodes, or pass `frame.to_numpy()` to rename by position"
    )


def _r_name(name: Hashable) -> str:
    """Rewrite a name as R's `read.csv` does for columns, but not for rows."""
    text = re.sub(r"[^\w.]", ".", str(name))
    return text if str(name)[:1].isalpha() else f"X{text}"


def _check_distinct(names: Iterable[Hashable]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise GraphError(f"the matrix names the node {show(name)} twice")
        seen.add(name)


def _entries(matrix: Any) -> Entries:
    sparse = hasattr(matrix, "tocoo")
    try:
        array: Any = matrix.tocoo(copy=True) if sparse else np.asarray(matrix)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError):
        raise GraphError("a matrix needs rows of equal length that hold only numbers") from None
    if array.dtype.kind not in "biuf":
        raise GraphError(f"a matrix must hold real numbers, not {array.dtype}")
    if len(array.shape) != 2 or array.shape[0] != array.shape[1]:
        raise GraphError(f"a matrix must be square, and this one has the shape {array.shape}")
    if sparse:
        array.sum_duplicates()
        array.eliminate_zeros()
        rows, columns, values = array.row, array.col, array.data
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
    rows, columns = entries.rows, entries.columns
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
                "confounded pair and for a pair of unknown order"
            )
        raise GraphError(
            f"{culprit} is no edge in the {name} convention; {choice('convention', CONVENTIONS)}"
        )
    edges = {type: np.concatenate(found) for type, found in parts.items()}
    return {type: ends[np.lexsort((ends[:, 1], ends[:, 0]))] for type, ends in edges.items()}
