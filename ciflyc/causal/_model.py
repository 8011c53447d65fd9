"""A user's graph as the causal functions see it: classified, validated once, and unlabelled."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from ciflyc_runtime import Graph, GraphError, Walk
from ciflyc_runtime._adjacency import Adjacency
from ciflyc_runtime._graph import assemble, unlabelled
from ciflyc_runtime._indices import Array, Indices, from_flags
from ciflyc_runtime._structure import Structure
from ciflyc_runtime.internal import listing

from ._equivalence import orient
from ._validation import EDGE_TYPES, check_acyclic, check_cpdag, check_edge_types

Kind: TypeAlias = Literal["DAG", "ADMG", "CPDAG"]
ALL_KINDS: tuple[Kind, ...] = ("DAG", "ADMG", "CPDAG")
DAG_OR_ADMG: tuple[Kind, ...] = ("DAG", "ADMG")

_KIND_EDGES = {"ADMG": "<->", "CPDAG": "---"}
# DAGitty's marks that change what its answers mean.
CONDITIONING_ROLES = ("adjusted", "selected")


class Model:
    """Generated modules called on `indexed` take and return sets of indices, which stay packed.

    Nothing checks those indices, so each must come from `encode` or from such a call.
    """

    def __init__(self, graph: Graph) -> None:
        check_edge_types(graph)
        # A twin, since the graph holds its model, and a cycle would keep both alive too long.
        self.graph = assemble(graph._labels, graph._structure, graph._roles)
        self.indexed = unlabelled(graph._structure)
        self.size = graph._labels.size
        self.encode, self.decode = graph._labels.encode, graph._labels.decode
        latent = graph.roles.get("latent")
        self.latent: Indices = self.encode(list(latent), "latent") if latent else set()
        types = graph.edge_types
        self.kind: Kind = "ADMG" if "<->" in types else "CPDAG" if "---" in types else "DAG"
        self.marks = [role for role in CONDITIONING_ROLES if role in graph.roles]
        self.validated = False

    @cached_property
    def everything(self) -> Indices:
        return from_flags(np.ones(self.size, np.bool_))

    @cached_property
    def member(self) -> Graph:
        """`indexed`, or for a CPDAG one of its DAGs, which has the same separations."""
        if self.kind != "CPDAG":
            return self.indexed
        arcs = np.concatenate((self.pairs("-->"), orient(self.adjacency("---"))))
        return unlabelled(Structure(self.size, {"-->": arcs}))

    def label(self, index: int) -> Any:
        return self.graph._labels.nodes[index]

    def listing(self, nodes: Indices) -> str:
        """Name these nodes for an error message."""
        return listing([self.label(v) for v in sorted(nodes)])

    def labelled(self, walk: Walk) -> Walk:
        return Walk(tuple(map(self.label, walk.nodes)), walk.edges)

    def some_edge(self) -> str:
        """Show an edge that makes the graph an ADMG or a CPDAG."""
        edge = _KIND_EDGES[self.kind]
        a, b = map(self.label, self.graph._structure.edges[edge][0])
        return f"{a} {edge} {b}"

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
    found: Model = (type(g) is Graph and g._derived.get(Model)) or classified(g)
    if found.kind not in kinds:
        covered = " and ".join(f"{kind}s" for kind in kinds)
        raise GraphError(
            f"{function} covers only {covered}, and the edge {found.some_edge()} makes this graph "
            f"{'an' if found.kind == 'ADMG' else 'a'} {found.kind}"
        )
    if not found.validated:
        if found.kind == "CPDAG" and validate:
            check_cpdag(found.graph)
        else:
            check_acyclic(found.graph)
        found.validated = validate or found.kind != "CPDAG"
    for role in found.marks:
        if role not in honours:
            nodes = listing(sorted(found.graph.roles[role], key=str))
            warnings.warn(f"{function} ignores the role {role!r} of {nodes}", stacklevel=3)
    return found


def classified(g: Any) -> Model:
    """Return the model of `g` with only its edge types checked."""
    if isinstance(g, Mapping):
        g = Graph(g)
    elif not isinstance(g, Graph):
        from ..formats._networkx import as_graph  # only other libraries' graphs pay for the import

        g = as_graph(g)
    found: Model = g._derived.get(Model) or g._derived.setdefault(Model, Model(g))
    return found
