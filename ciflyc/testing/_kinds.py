"""The argument `kind`, and the family that it stands for."""

from __future__ import annotations

from collections.abc import Sequence, Set
from typing import Literal, TypeAlias

from ciflyc_runtime.internal.wording import brief

from ._arguments import check_choice
from ._families import NAMED, Family
from ._graph_class import GraphClass, are_edge_types
from ._own_families import AcceptedGraphs, AllGraphs

Kind: TypeAlias = (
    Literal["DAG", "ADMG", "CPDAG", "MPDAG", "MAG", "PAG"] | Sequence[str] | Set[str] | GraphClass
)
"""The name of a class of graph, the edge types that a graph may have, or a class of your own."""


def family_of(kind: Kind) -> Family:
    """Return the family for the argument `kind`."""
    if isinstance(kind, GraphClass):
        if kind.accepts is None:
            return AllGraphs(kind.edge_types, kind.loops)
        return AcceptedGraphs(kind.edge_types, kind.loops, kind.accepts)
    if isinstance(kind, str) and kind.isalpha():
        check_choice("kind", kind, NAMED)
        return NAMED[kind]
    if not isinstance(kind, list | tuple | Set) or not are_edge_types(list(kind)):
        raise ValueError(
            f"kind is one of {', '.join(map(repr, NAMED))}, a GraphClass, or a list of edge types "
            f"such as ['-->', '<->']; got {brief(kind)}"
        )
    return family_of(GraphClass(kind))
