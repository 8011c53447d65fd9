"""Checks the edges and nodes that users give, and numbers them."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Set
from functools import reduce
from itertools import chain
from operator import iadd
from struct import pack
from typing import Any, TypeAlias

from .errors import GraphError, brief
from .labels import PLAIN, Labels, array_values, as_python, ascending, counted
from .structure import Structure

Converted: TypeAlias = tuple[Labels, Structure]

MAX_COUNT = 2**31 - 2  # Indices and offsets are 32 bits wide.


def number_edges(flat: Mapping[str, list[Any]], labels: Labels | None) -> Converted:
    """Return the labels, which default to those on edges, and the edges between their indices."""
    if labels is None:
        labels = labels_on(chain.from_iterable(flat.values()))
    pairs = {}
    for edge_type, ends in flat.items():
        if ends:
            indices = labels.locate(ends, f"on a {edge_type!r} edge, which is not in nodes=")
            pairs[edge_type] = pack(f"{len(ends)}I", *indices)
    return labels, Structure(labels.size, pairs)


def flatten(edge_type: str, pairs: Any) -> list[Any]:
    """Return both ends of every edge in turn."""
    if type(pairs) is not list:
        _check_is_edge_list(edge_type, pairs)
        pairs = list(pairs)
    # These two tests and `reduce` run no bytecode for each pair, unlike a loop.
    if not ({*map(type, pairs)} <= {tuple, list} and {*map(len, pairs)} <= {2}):
        for pair in pairs:
            if not _is_pair(pair):
                raise GraphError(
                    f"malformed {edge_type!r} edge {brief(pair)}: expected an ordered pair of nodes"
                )
        return list(chain.from_iterable(pairs))
    return reduce(iadd, pairs, [])


def is_function(value: object) -> bool:
    """Return whether this is a neighbour function. networkx's `G.edges` is an edge list."""
    return callable(value) and not isinstance(value, Iterable)


def _check_is_edge_list(edge_type: str, pairs: object) -> None:
    if is_function(pairs):
        raise GraphError(
            f"the {edge_type!r} edges must be pairs of nodes here, since a neighbour function "
            "cannot list the whole graph; only a table's reach, reaches and walk take functions"
        )
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise GraphError(f"the {edge_type!r} edges must be pairs of nodes; got {brief(pairs)}")
    if _is_adjacency(pairs):
        raise GraphError(
            f"the {edge_type!r} edges must be pairs of nodes, but this {type(pairs).__name__} "
            "lists nodes with their neighbours; pass its edges, such as G.edges, or give a "
            "table's search neighbour functions, such as G.successors"
        )


def _is_adjacency(pairs: object) -> bool:
    """Tell a graph whose nodes may be pairs from a dict that gives each edge its weight or data."""
    if not isinstance(pairs, Mapping) or callable(pairs):
        return hasattr(pairs, "adj")  # A graph of networkx has this, and its `edges` do not.
    rows = pairs.values()
    if not all(isinstance(row, list | tuple | Set | Mapping) for row in rows):
        return False
    if not all(map(_is_pair, pairs)):
        return True
    # `dict(G.edges)` has an empty dict for each edge without data.
    has_no_data = all(type(row) is dict and not row for row in rows)
    return not has_no_data and all(isinstance(w, tuple | list) for row in rows for w in row)


def _is_pair(pair: Any) -> bool:
    if isinstance(pair, str | bytes | Set | Mapping):
        return False
    try:
        return len(pair) == 2
    except TypeError:
        return False


def is_dense(size: int, edge_count: int) -> bool:
    """Return whether ids below `size` are close enough to each other to serve as indices."""
    return size <= 8 * edge_count + 1024


def labels_given(nodes: Any) -> Labels:
    """Return the labels for the argument `nodes=`."""
    if type(nodes) is not list:
        if isinstance(nodes, range) and nodes == range(nodes.stop):
            nodes = max(nodes.stop, 0)
        count = as_python(nodes)
        if isinstance(count, int) and type(count) is not bool:
            if not 0 <= count <= MAX_COUNT:
                raise GraphError(f"nodes={nodes} is not a count between 0 and {MAX_COUNT:,}")
            return counted(int(count))
        nodes = _as_list(nodes)
    kinds = {*map(type, nodes)}
    if kinds <= PLAIN:
        labels = _numbered(nodes, kinds, is_from_edges=False)
    else:
        distinct = _distinct(nodes)
        labels = _numbered(distinct, {*map(type, distinct)}, is_from_edges=False)
    if len(labels.nodes if labels.are_indices else labels.index()) < len(nodes):
        ((repeated, _),) = Counter(nodes).most_common(1)
        raise GraphError(f"node {brief(repeated)} is twice in nodes=")
    return labels


def _as_list(nodes: Any) -> list[Any]:
    is_iterable = hasattr(nodes, "__iter__") or hasattr(nodes, "__getitem__")
    if not is_iterable or isinstance(nodes, str | bytes) or getattr(nodes, "ndim", 1) == 0:
        raise GraphError(f"nodes= is a count or an iterable of labels; got {brief(nodes)}")
    return array_values(nodes) if type(nodes).__name__ == "ndarray" else list(nodes)


def labels_on(ends: Iterable[Any]) -> Labels:
    """Return the labels of a graph without `nodes=`, from the ends of its edges."""
    return labels_found(_distinct(ends))


def labels_found(labels: Collection[Any]) -> Labels:
    """Number the distinct labels on edges: ascending if all are integers, and else as they come."""
    kinds = {*map(type, labels)}
    if kinds != {int}:
        return _numbered(list(labels), kinds, is_from_edges=True)
    ids = sorted(labels)
    are_indices = ids[0] == 0 and ids[-1] == len(ids) - 1
    return counted(len(ids), True) if are_indices else ascending(ids)


def _numbered(nodes: list[Any], kinds: set[type], *, is_from_edges: bool) -> Labels:
    if kinds <= {int} and nodes == list(range(len(nodes))):
        return counted(len(nodes), is_from_edges)
    return Labels(tuple(nodes), kinds <= PLAIN, is_from_edges)


def _distinct(labels: Iterable[Any]) -> list[Any]:
    """Return the labels in order of first appearance, with numpy's scalars as Python's."""
    try:
        distinct = list(dict.fromkeys(labels))
    except TypeError as error:
        raise GraphError(f"a node label must be hashable; found an {error}") from None
    if PLAIN.issuperset(map(type, distinct)):
        return distinct
    if not all(map(_equals_itself, distinct)):
        raise GraphError("NaN, NaT or NA cannot be a node; is a value missing?")
    return list(map(as_python, distinct))


def _equals_itself(label: Any) -> bool:
    try:
        return bool(label == label)
    except TypeError:  # pandas' NA is neither true nor false.
        return False
