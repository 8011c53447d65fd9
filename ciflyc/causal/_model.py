"""A user's graph as the causal functions see it: classified, validated once, and unlabelled."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime._adjacency import Adjacency
from ciflyc_runtime._errors import listing
from ciflyc_runtime._graph import unlabelled
from ciflyc_runtime._indices import Array

from ._validation import EDGE_TYPES, check_acyclic, check_cpdag, check_edge_types

Kind: TypeAlias = Literal["DAG", "ADMG", "CPDAG"]
ALL_KINDS: tuple[Kind, ...] = ("DAG", "ADMG", "CPDAG")

_KIND_EDGES = {"ADMG": "<->", "CPDAG": "---"}
# DAGitty's marks that change what its answers mean.
_CONDITIONING_ROLES = ("adjusted", "selected")


class Model:
    """Generated modules called on `indexed` take and return sets of indices, which stay packed.

    Nothing checks those indices, so each must come from `encode` or from such a call.
    """

    def __init__(self, graph: Graph) -> None:
        check_edge_types(graph)
        self.graph = graph
        self.indexed = unlabelled(graph._structure)
        self.size = graph._labels.size
        self.encode, self.decode = graph._labels.encode, graph._labels.decode
        self.latent = self.encode(list(graph.roles.get("latent", ())), "latent")
        types = graph.edge_types
        self.kind: Kind = "ADMG" if "<->" in types else "CPDAG" if "---" in types else "DAG"
        self.marks = [role for role in _CONDITIONING_ROLES if role in graph.roles]
        self.validated = False

    def label(self, index: int) -> Any:
        return self.graph._labels.nodes[index]

    def adjacency(self, *neighbours: str) -> Adjacency:
        """Return each node's neighbours of these types: "<--" for its parents, and so on."""
        structure = self.graph._structure
        return structure.adjacency(structure.reading(EDGE_TYPES, neighbours))

    def pairs(self, neighbour: str) -> Array:
        """Return a row (v, w) for each such neighbour w of each v, so unordered edges twice."""
        adjacency = self.adjacency(neighbour)
        return np.column_stack((adjacency.tails(), adjacency.heads))


def model(
    g: Any,
    function: str,
    kinds: Collection[Kind] = ALL_KINDS,
    *,
    validate: bool = True,
    honours: Collection[str] = (),
) -> Model:
    """Return the model of `g` for the public `function`, which covers these kinds of graph.

    Without `validate`, a partially directed graph need not be a CPDAG. A role that conditions on
    nodes draws a warning unless the function `honours` it.
    """
    graph = g if isinstance(g, Graph) else as_graph(g)
    derived = graph._structure.derived
    found: Model = derived.get(Model) or derived.setdefault(Model, Model(graph))
    if found.kind not in kinds:
        edge = _KIND_EDGES[found.kind]
        a, b = map(found.label, graph._structure.edges[edge][0])
        covered = " and ".join(f"{kind}s" for kind in kinds)
        raise GraphError(
            f"{function} covers only {covered}, and the edge {a} {edge} {b} makes this graph "
            f"{'an' if found.kind == 'ADMG' else 'a'} {found.kind}"
        )
    if not found.validated:
        if found.kind == "CPDAG" and validate:
            check_cpdag(graph)
        else:
            check_acyclic(graph)
        found.validated = validate or found.kind != "CPDAG"
    for role in found.marks:
        if role not in honours:
            nodes = listing(sorted(graph.roles[role], key=str))
            warnings.warn(f"{function} ignores the role {role!r} of {nodes}", stacklevel=3)
    return found


def as_graph(g: Any) -> Graph:
    """Return a Graph, a dict of edge lists, or a networkx or pgmpy graph as a Graph."""
    if isinstance(g, Graph):
        return g
    if isinstance(g, Mapping) or not (hasattr(g, "nodes") and hasattr(g, "edges")):
        return Graph(g)
    from ..formats import from_networkx

    return from_networkx(g)
