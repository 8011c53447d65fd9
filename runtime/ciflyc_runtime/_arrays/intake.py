"""Edges that come as arrays or data frames, read without changing or unmasking any value."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from .._core.errors import GraphError
from .._core.intake import flatten, labels_found, number_edges
from .._core.labels import Counted, Labels, array_values, is_masked
from .._core.structure import Structure
from .adjacency import Array, sorted_distinct

# What people call the columns in which edges start and end. The later ones also occur as nodes.
END_COLUMNS = {"from": "to", "source": "target", "src": "dst", "parent": "child", "cause": "effect"}


def number_arrays(edges: Mapping[str, Any], labels: Labels | None) -> tuple[Labels, Structure]:
    """As `number_edges`, but integers in arrays need no Python object each."""
    flat = {t: ends for t, pairs in edges.items() if len(ends := _flatten(t, pairs, labels))}
    are_arrays = all(isinstance(ends, np.ndarray) for ends in flat.values())
    if are_arrays and labels is None:
        given = np.concatenate([np.empty(0, np.int64), *flat.values()])
        # A table of ids is much quicker than sorting and bisection, but it grows with the largest.
        is_dense = _largest(flat) < 4 * len(given)
        values = np.bincount(given).nonzero()[0] if is_dense else sorted_distinct(given)
        labels = labels_found(values.tolist())
        locate: Any = (np.bincount(values).cumsum() - 1).take if is_dense else values.searchsorted
        flat = {name: locate(ends) for name, ends in flat.items()}
    elif not are_arrays or not isinstance(labels, Counted) or _largest(flat) >= labels.size:
        lists = {name: ends if type(ends) is list else ends.tolist() for name, ends in flat.items()}
        return number_edges(lists, labels)
    packed = {name: ends.astype(np.int32).tobytes() for name, ends in flat.items()}
    return labels, Structure(labels.size, packed)


def end_columns(header: Iterable[object]) -> tuple[int, int] | None:
    """Return the columns in which edges start and end, if the header names them."""
    names = [str(name).strip().lower() for name in header]
    for start, end in END_COLUMNS.items():
        if start in names and end in names:
            return names.index(start), names.index(end)
    return None


def _flatten(edge_type: str, pairs: Any, labels: Labels | None) -> Any:
    """Return both ends of every edge in turn: as an int64 array if they came so, or as a list."""
    if type(pairs) is np.ndarray and pairs.shape[1:] == (2,) and _holds_integers(pairs):
        return pairs.astype(np.int64, copy=False).ravel()
    if not hasattr(pairs, "__array__"):
        ends = flatten(edge_type, pairs)
        with suppress(OverflowError):
            return np.fromiter(ends, np.int64) if {*map(type, ends)} == {int} else ends
        return ends
    if 0 in (shape := np.shape(pairs)):
        return []
    if len(shape) == 1 and np.asarray(pairs).dtype == object:
        return flatten(edge_type, pairs)
    if len(shape) != 2 or shape[1] != 2:
        raise GraphError(f"the {edge_type!r} edges have shape {shape}; expected (m, 2)")
    if hasattr(pairs, "columns"):  # Column by column, since a common type might round integers.
        if hasattr(pairs, "iloc") and np.asarray(pairs.iloc[:1]).dtype == object:
            pairs = pairs.astype(object)  # Then pandas keeps its own types, such as Timestamp.
        by_position = pairs.iloc if hasattr(pairs, "iloc") else pairs
        columns = [np.asarray(by_position[:, i]) for i in end_columns(pairs.columns) or (0, 1)]
    else:
        columns = list(pairs.T if is_masked(pairs) else np.asarray(pairs).T)
    if not is_masked(pairs) and all(map(_holds_integers, columns)):
        return np.column_stack(columns).astype(np.int64).ravel()
    ends = list(chain.from_iterable(zip(*map(array_values, columns), strict=True)))
    if any(end is None for end in ends) and (labels is None or labels.find(None) is None):
        raise GraphError(f"a {edge_type!r} edge has None for an end; is a value missing?")
    return ends


def _largest(flat: Mapping[str, Array]) -> int:
    """Return the largest id, where a negative one counts as huge."""
    return max((int(np.maximum.reduce(ends.view(np.uint64))) for ends in flat.values()), default=0)


def _holds_integers(values: Array) -> bool:
    return values.dtype.kind == "i" or (values.dtype.kind == "u" and values.itemsize < 8)
