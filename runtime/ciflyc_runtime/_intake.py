"""Checks what users pass to `Graph` and copies it into arrays of node indices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from itertools import chain
from typing import Any

import numpy as np

from ._arrays import as_array, as_list, integers
from ._errors import GraphError, brief, type_name
from ._indices import Array, sorted_distinct
from ._labels import Labels, ascending, counted

MAX_COUNT = 2**31 - 2  # indices and offsets are 32 bits wide


def take_in(edges: object, nodes: object) -> tuple[Labels, dict[str, Array]]:
    """Return the labels and, for each edge type in use, its (m, 2) array of indices."""
    if not isinstance(edges, Mapping):
        package = __name__.partition("._")[0]
        raise GraphError(
            f"expected a dict from edge type to edges, such as {{'-->': [('a', 'b')]}}, not a "
            f"{type_name(edges)}; a query also takes a {package}.Graph"
        )
    ends = {kind: _endpoints(kind, pairs) for kind, pairs in edges.items()}
    ends = {kind: flat for kind, flat in ends.items() if len(flat)}
    if sum(map(len, ends.values())) > MAX_COUNT:
        raise GraphError(f"a graph holds at most {MAX_COUNT // 2:,} edges")
    if nodes is not None:
        labels = _given(nodes)
    elif all(isinstance(flat, np.ndarray) for flat in ends.values()):
        labels, ends = _number_integers(ends)
        return labels, {kind: flat.reshape(-1, 2) for kind, flat in ends.items()}
    else:
        lists = (flat.tolist() if isinstance(flat, np.ndarray) else flat for flat in ends.values())
        labels = Labels(_distinct(chain.from_iterable(lists)))
    return labels, {
        kind: labels.locate(flat, f"on a {kind!r} edge, which is not in nodes=").reshape(-1, 2)
        for kind, flat in ends.items()
    }


def _endpoints(kind: object, pairs: Any) -> Any:
    """Return both ends of every edge in turn: an array if all are integers, or else a list."""
    if not isinstance(kind, str):
        raise GraphError(f"an edge type is a string such as '-->'; got {brief(kind)}")
    if hasattr(pairs, "__array__"):
        table = as_array(pairs)
        if table.size == 0:
            return []
        if table.ndim == 2 and table.shape[1] == 2:
            values = integers(table.reshape(-1))
            return as_list(table.reshape(-1)) if values is None else values
        if table.ndim != 1 or table.dtype != object:
            raise GraphError(f"the {kind!r} edges have shape {table.shape}; expected (m, 2)")
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise GraphError(f"the {kind!r} edges must be pairs of nodes; got {brief(pairs)}")
    pairs = pairs if isinstance(pairs, list) else list(pairs)
    if not (set(map(type, pairs)) <= {tuple, list} and set(map(len, pairs)) <= {2}):
        for pair in pairs:
            if not _is_pair(pair):
                raise GraphError(
                    f"malformed {kind!r} edge {brief(pair)}: expected an ordered pair of nodes"
                )
    flat = list(chain.from_iterable(pairs))
    values = integers(flat)
    return flat if values is None else values


def _is_pair(pair: Any) -> bool:
    try:
        return len(pair) == 2 and not isinstance(pair, str | bytes | Set | Mapping)
    except TypeError:
        return False


def _given(nodes: Any) -> Labels:
    if isinstance(nodes, range) and nodes == range(nodes.stop):
        nodes = max(nodes.stop, 0)
    if isinstance(nodes, int | np.integer) and not isinstance(nodes, bool):
        if not 0 <= nodes <= MAX_COUNT:
            raise GraphError(f"nodes={nodes} is no count between 0 and {MAX_COUNT:,}")
        return counted(int(nodes))
    if isinstance(nodes, str | bytes) or not np.iterable(nodes):
        raise GraphError(f"nodes= is a count or an iterable of labels; got {brief(nodes)}")
    listed = nodes if isinstance(nodes, np.ndarray) and nodes.ndim == 1 else list(nodes)
    values = integers(listed)
    if values is not None and (values[:-1] < values[1:]).all():
        return ascending(values)
    labels = _distinct(listed)
    if len(labels) < len(listed):
        raise GraphError(f"node {brief(Counter(listed).most_common(1)[0][0])} is twice in nodes=")
    return Labels(labels)


def _distinct(labels: Iterable[Any]) -> tuple[Any, ...]:
    """Return the labels in order of first appearance, with numpy's scalars as Python's."""
    try:
        distinct = tuple(dict.fromkeys(labels))
    except TypeError as error:
        raise GraphError(f"a node label must be hashable; found an {error}") from None
    kinds = set(map(type, distinct))
    scalars = np.number | np.character | np.bool_
    if any(issubclass(kind, scalars) for kind in kinds):
        distinct = tuple(x.item() if isinstance(x, scalars) else x for x in distinct)
    if kinds - {str, int} and not all(map(_equals_itself, distinct)):
        raise GraphError("NaN, NaT or NA cannot be a node; is a value missing?")
    return distinct


def _equals_itself(label: Any) -> bool:
    try:
        return bool(label == label)
    except TypeError:  # pandas' NA is neither true nor false
        return False


def _number_integers(ends: dict[str, Array]) -> tuple[Labels, dict[str, Array]]:
    """Number the integers that occur in ascending order, in memory that ignores their size."""
    if not ends:
        return counted(0), {}
    low = min(int(flat.min()) for flat in ends.values())
    high = max(int(flat.max()) for flat in ends.values())
    if low >= 0 and high < 4 * sum(map(len, ends.values())):
        present = np.zeros(high + 1, np.bool_)
        for flat in ends.values():
            present[flat] = True
        rank = present.cumsum(dtype=np.int32) - 1
        return ascending(np.flatnonzero(present)), {k: rank[flat] for k, flat in ends.items()}
    values = sorted_distinct(np.concatenate(list(ends.values())))
    return ascending(values), {k: values.searchsorted(f).astype(np.int32) for k, f in ends.items()}
