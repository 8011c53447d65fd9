"""Edges that come as arrays or data frames, read without changing or unmasking any value."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from .._core.columns import end_columns
from .._core.errors import GraphError
from .._core.labels import Counted, Labels, array_values, is_masked
from .._core.numbering import Converted, flatten, labels_found, number_edges
from .._core.structure import Structure
from .adjacency import Array, sorted_distinct


def number_arrays(edges: Mapping[str, Any], labels: Labels | None) -> Converted:
    """As `number_edges`, but integers in arrays need no Python object each."""
    flat = {}
    are_arrays = True
    for edge_type, pairs in edges.items():
        ends = _flatten(edge_type, pairs, labels)
        if len(ends):
            flat[edge_type] = ends
            are_arrays &= isinstance(ends, np.ndarray)
    if are_arrays and labels is None:
        return _number_integers(flat)
    if are_arrays and isinstance(labels, Counted) and _largest(flat) < labels.size:
        return labels, _structure(labels.size, flat)
    lists = {name: ends if type(ends) is list else ends.tolist() for name, ends in flat.items()}
    return number_edges(lists, labels)


def _number_integers(flat: Mapping[str, Array]) -> Converted:
    """Take the ids on edges as the labels, in ascending order."""
    given = np.concatenate([np.empty(0, np.int64), *flat.values()])
    # A table of ids is much quicker than sorting and bisection, but it grows with the largest.
    if _largest(flat) < 4 * len(given):
        ids = np.bincount(given).nonzero()[0]
        ranks = np.bincount(ids).cumsum() - 1
        indices = {name: ranks.take(ends) for name, ends in flat.items()}
    else:
        ids = sorted_distinct(given)
        indices = {name: ids.searchsorted(ends) for name, ends in flat.items()}
    return labels_found(ids.tolist()), _structure(len(ids), indices)


def _structure(size: int, indices: Mapping[str, Array]) -> Structure:
    return Structure(
        size, {name: ends.astype(np.int32).tobytes() for name, ends in indices.items()}
    )


def _flatten(edge_type: str, pairs: Any, labels: Labels | None) -> Any:
    """Return both ends of every edge in turn: as an int64 array if they came so, or as a list."""
    if type(pairs) is np.ndarray and pairs.shape[1:] == (2,) and _holds_integers(pairs):
        return pairs.astype(np.int64, copy=False).ravel()
    if not hasattr(pairs, "__array__"):
        ends = flatten(edge_type, pairs)
        with suppress(OverflowError):
            return np.fromiter(ends, np.int64) if {*map(type, ends)} == {int} else ends
        return ends
    shape = np.shape(pairs)
    if 0 in shape:
        return []
    if len(shape) == 1 and np.asarray(pairs).dtype == object:
        return flatten(edge_type, pairs)
    if len(shape) != 2 or shape[1] != 2:
        raise GraphError(f"the {edge_type!r} edges have shape {shape}; expected (m, 2)")
    if hasattr(pairs, "columns"):
        columns = _columns_of_frame(pairs)
    else:
        columns = list(pairs.T if is_masked(pairs) else np.asarray(pairs).T)
    if not is_masked(pairs) and all(map(_holds_integers, columns)):
        return np.column_stack(columns).astype(np.int64).ravel()
    ends = list(chain.from_iterable(zip(*map(array_values, columns), strict=True)))
    if any(end is None for end in ends) and (labels is None or labels.find(None) is None):
        raise GraphError(f"a {edge_type!r} edge has None for an end; is a value missing?")
    return ends


def _columns_of_frame(frame: Any) -> list[Array]:
    """Take the two columns one by one, since a common type might round integers."""
    positions = end_columns(frame.columns) or (0, 1)
    if not hasattr(frame, "iloc"):
        return [np.asarray(frame[:, i]) for i in positions]
    if np.asarray(frame.iloc[:1]).dtype == object:
        frame = frame.astype(object)  # Then pandas keeps its own types, such as Timestamp.
    return [np.asarray(frame.iloc[:, i]) for i in positions]


def _largest(flat: Mapping[str, Array]) -> int:
    """Return the largest id, where a negative one counts as huge."""
    return max((int(np.maximum.reduce(ends.view(np.uint64))) for ends in flat.values()), default=0)


def _holds_integers(values: Array) -> bool:
    return values.dtype.kind == "i" or (values.dtype.kind == "u" and values.itemsize < 8)
