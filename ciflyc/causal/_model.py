"""A user's graph as the causal functions see it: classified, validated once, and unlabelled."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Mapping, Set
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from ciflyc_runtime import Graph, GraphError, Walk
from ciflyc_runtime.internal import assemble, counted, derived, listing, parts

from ._edges import arcs_to, structure_of
from ._equivalence import orient
from ._validation import check_acyclic, check_cpdag, check_edge_types, first_edge

Indices: TypeAlias = Set[int]
Kind: TypeAlias = Literal["DAG", "ADMG", "CPDAG"]
ALL_KINDS: tuple[Kind, ...] = ("DAG", "ADMG", "CPDAG")
DAG_OR_ADMG: tuple[Kind, ...] = ("DAG", "ADMG")

_KIND_EDGES = {"ADMG": "<->", "CPDAG": "---"}
# DAGitty's marks that change what its answers mean.
CONDITIONING_ROLES = ("adjusted", "selected")


class Model:
    """`indexed` is the graph with each node's index for its label, on which all searches run.

    The graph keeps its model, so the model must not refer back to it.
    """

    def __init__(self, graph: Graph) -> None:
        self.labels, self.structure = labels, structure = parts(graph)
        check_edge_types(labels, structure)
        self.size, self.roles, self.encode = labels.size, graph.roles, labels.encode
        self.indexed = assemble(counted(labels.size), structure)
        types = structure.types
        self.kind: Kind = "ADMG" if "<->" in types else "CPDAG" if "---" in types else "DAG"
        self.validated = False
        self.latent: Indices = frozenset()
        self.marks: Collection[str] = ()
        if self.roles:
            self.latent = self.encode(list(self.roles.get("latent", ())), "latent")
            self.marks = [role for role in CONDITIONING_ROLES if role in self.roles]

    @cached_property
    def everything(self) -> Indices:
        return frozenset(range(self.size))

    @cached_property
    def member(self) -> Graph:
        """`indexed`, or for a CPDAG one of its DAGs, which has the same separations."""
        if self.kind != "CPDAG":
            return self.indexed
        arcs = np.concatenate((arcs_to(self.structure, "-->"), orient(self.structure)))
        return assemble(counted(self.size), structure_of(self.size, {"-->": arcs}))

    def decode(self, nodes: Indices) -> set[Any]:
        """Return the labels of these nodes. The caller gives the set away."""
        return self.labels.decode(nodes)

    def label(self, index: int) -> Any:
        return self.labels.nodes[index]

    def listing(self, nodes: Indices) -> str:
        """Name these nodes for an error message."""
        return listing([self.label(v) for v in sorted(nodes)])

    def labelled(self, walk: Walk) -> Walk:
        return Walk(tuple(map(self.label, walk.nodes)), walk.edges)

    def some_edge(self) -> str:
        """Show an edge that makes the graph an ADMG or a CPDAG."""
        return first_edge(self.labels, self.structure, _KIND_EDGES[self.kind])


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
    found = derived(g, Model) if type(g) is Graph else classified(g)
    if found.kind not in kinds:
        covered = " and ".join(f"{kind}s" for kind in kinds)
        raise GraphError(
            f"{function} covers only {covered}, and the edge {found.some_edge()} makes this graph "
            f"{'an' if found.kind == 'ADMG' else 'a'} {found.kind}"
        )
    if not found.validated:
        if found.kind == "CPDAG" and validate:
            check_cpdag(found.labels, found.structure)
        else:
            check_acyclic(found.labels, found.structure)
        found.validated = validate or found.kind != "CPDAG"
    for role in found.marks:
        if role not in honours:
            nodes = listing(sorted(found.roles[role], key=str))
            warnings.warn(f"{function} ignores the role {role!r} of {nodes}", stacklevel=3)
    return found


def classified(g: Any) -> Model:
    """Return the model of `g` with only its edge types checked."""
    return derived(graph_of(g), Model)


def graph_of(g: Any) -> Graph:
    if isinstance(g, Graph):
        return g
    if isinstance(g, dict | Mapping):
        return Graph(g)
    # Only other libraries' graphs pay for the import.
    from ..formats._objects.door import as_graph

    return as_graph(g)
