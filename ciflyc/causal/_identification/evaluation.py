"""The value of an equation's right side in a discrete distribution.

Each part becomes an array with the axes of the joint distribution. An axis has the length 1 if
its node is not free in the part, so numpy's broadcasting lines the nodes up. NaN stands for a
probability given an event that never happens.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.wording import brief, listing

from .expressions import Equation, Product, Ratio, Sum, Term

Table: TypeAlias = NDArray[np.float64]


def evaluate(
    equation: Equation, joint: ArrayLike, nodes: Iterable[Any], values: Mapping[Any, int]
) -> float:
    nodes = list(nodes)
    table = _checked(joint, nodes)
    axis = _axes(equation, nodes)
    index: list[int | slice] = [slice(None)] * table.ndim
    for v in {v for i in equation.product for v in equation.free[i]}:
        label = equation.labels[v]
        if label in values or v not in equation.arbitrary:
            index[axis[v]] = _position(label, values, table.shape[axis[v]])
    results = np.ravel(_tabulate(equation, table, axis)[tuple(index)])
    # There are several results if the value of an arbitrary node was left to us.
    defined = results[~np.isnan(results)]
    if not len(defined):
        raise GraphError(
            "the formula is undefined at these values, since it conditions on an event that has "
            "probability 0 in joint"
        )
    return float(defined[0])


def with_second_axis(joint: ArrayLike, nodes: Sequence[Any], label: Any) -> Table:
    """Return the distribution with a last axis for a copy of this node, which always equals it.

    A term that names only one of the two then has its usual value, whatever the other one is.
    """
    table = _checked(joint, nodes)
    if label not in nodes:
        raise GraphError(f"the formula needs {brief(label)}, which nodes lacks")
    axis = nodes.index(label)
    length = table.shape[axis]
    shape = [length if other == axis else 1 for other in range(table.ndim)]
    return table[..., None] * np.eye(length).reshape(*shape, length)


def _tabulate(equation: Equation, joint: Table, axis: Mapping[int, int]) -> Table:
    tables: dict[int, Table] = {}

    def margin(table: Table, nodes: Iterable[int]) -> Table:
        others = set(range(table.ndim)) - {axis[v] for v in nodes}
        return np.asarray(table.sum(axis=tuple(others), keepdims=True))

    def multiply(product: Product) -> Table:
        return reduce(_times, (tables[i] for i in product))

    joint = margin(joint, axis)
    for i, part in equation.parts.items():
        match part:
            case Term(nodes, given):
                both = margin(joint, nodes + given)
                tables[i] = _divided(both, margin(both, given))
            case Sum(_, body):
                tables[i] = margin(multiply(body), equation.free[i])
            case Ratio(above, below):
                tables[i] = _divided(multiply(above), multiply(below))
    return multiply(equation.product)


def _times(a: Table, b: Table) -> Table:
    """An undefined probability does no harm where its weight is 0."""
    return np.where((a == 0) | (b == 0), 0.0, a * b)


def _divided(a: Table, b: Table) -> Table:
    return a / np.where(b == 0, np.nan, b)


def _checked(joint: ArrayLike, nodes: Sequence[Any]) -> Table:
    table = np.asarray(joint, dtype=np.float64)
    if table.ndim != len(nodes):
        raise GraphError(f"joint has {table.ndim} axes, but nodes names {len(nodes)}")
    if not (np.isfinite(table).all() and (table >= 0).all() and table.any()):
        raise GraphError("joint must hold probabilities or counts: finite, not negative, not all 0")
    return table


def _axes(equation: Equation, nodes: Sequence[Any]) -> dict[int, int]:
    """Return the axis of each node that the right side uses."""
    axes = {label: position for position, label in enumerate(nodes)}
    if len(axes) < len(nodes):
        raise GraphError(f"node {brief(max(nodes, key=nodes.count))} is twice in nodes")
    used = {v: equation.labels[v] for free in equation.free.values() for v in free}
    if missing := [label for label in used.values() if label not in axes]:
        raise GraphError(f"the formula needs {listing(missing)}, which nodes lacks")
    return {v: axes[label] for v, label in used.items()}


def _position(label: Any, values: Mapping[Any, int], length: int) -> int:
    if label not in values:
        raise GraphError(f"values lacks {brief(label)}")
    value = values[label]
    if not isinstance(value, Integral) or not 0 <= value < length:
        raise GraphError(
            f"the value of {brief(label)} must be an index from 0 to {length - 1}; "
            f"got {brief(value)}"
        )
    return int(value)
