"""A graph as an adjacency matrix."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from ciflyc._warnings import warn
from ciflyc_runtime import GraphError

from .._objects.recognition import as_graph
from .._shared.edges import SYMMETRIC, forward_edges
from .._shared.errors import show
from .._shared.kinds import warn_of_lost_kind
from .._shared.types import AnyGraph, ConventionName
from .conventions import CONVENTIONS, checked_convention


def to_matrix(g: AnyGraph, convention: ConventionName) -> NDArray[np.int8]:
    """Return the adjacency matrix of the graph `g`, with its nodes in the order of `g.nodes`.

    `convention` says what the entries mean. Raises GraphError if the convention has no entry for
    one of the edges.
    """
    scheme = CONVENTIONS[checked_convention(convention)]
    graph = as_graph(g)
    position = {node: i for i, node in enumerate(graph.nodes)}
    # For adjacent nodes a and b, in both orders: their edges, and whether each runs from a to b.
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
            a = show(graph.nodes[i])
            b = show(graph.nodes[j])
            shown = (f"{a} {t} {b}" if along else f"{b} {t} {a}" for t, along in sorted(edges))
            raise GraphError(f"a {convention} matrix cannot hold {' together with '.join(shown)}")
        matrix[i, j] = value
    if roles := sorted(role for role, members in graph.roles.items() if members):
        warn(f"a matrix holds no roles, so these are lost: {', '.join(roles)}")
    if convention != "pcalg-pag":
        warn_of_lost_kind(graph, f"a {convention} matrix")
    return matrix
