"""Users' arrays and data frames as labels, with no value changed or unmasked on the way."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._errors import GraphError
from ._indices import Array


def as_array(values: Any) -> Array:
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise GraphError("a masked array has missing values, which cannot be nodes")
    if hasattr(values, "columns") and hasattr(values, "iloc") and len(set(values.dtypes)) > 1:
        return np.asarray(values.astype(object))  # a common type might round large integers
    return np.asarray(values)


def as_list(values: Array) -> list[Any]:
    # tolist would turn fine dates into plain integers.
    return list(values) if values.dtype.kind in "mM" else values.tolist()


def integers(labels: Sequence[Any] | Array) -> Array | None:
    """Return the labels as an int64 array if that loses nothing, as it would of True or 1.0."""
    if isinstance(labels, np.ndarray) and labels.dtype != object:
        return int64s(labels) if labels.dtype.kind in "iu" else None
    kinds = set(map(type, labels))
    return int64s(labels) if all(k is int or issubclass(k, np.integer) for k in kinds) else None


def int64s(labels: Sequence[Any] | Array) -> Array | None:
    if isinstance(labels, np.ndarray):
        if labels.dtype.kind in "iu" and np.can_cast(labels.dtype, np.int64):
            return np.asarray(labels, np.int64)
        labels = as_list(labels)
    try:
        return np.frombuffer(struct.pack(f"{len(labels)}q", *labels), np.int64)
    except (struct.error, TypeError):
        return None
