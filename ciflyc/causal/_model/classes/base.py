"""What the causal functions may ask of a graph of any class, answered for DAGs and ADMGs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence, Set
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal, TypeAlias

from ciflyc_primitives import (
    dconnected_admg,
    invalid_adjustment,
    possible_ancestors,
    possible_descendants,
)
from ciflyc_runtime import Graph, GraphError, Walk
from ciflyc_runtime.internal.searches import bind
from ciflyc_runtime.internal.structures import assemble, counted, parts, structure_of
from ciflyc_runtime.internal.wording import listing

from ...._roles import canonical_roles
from ..validation import check_acyclic, first_edge

Indices: TypeAlias = Set[int]
Kind: TypeAlias = Literal["DAG", "ADMG", "CPDAG", "MPDAG", "MAG", "PAG"]

# DAGitty's marks that change what its answers mean.
CONDITIONING_ROLES = ("adjusted", "selected")

# Checking the sets again, as `reach` would, makes an adjustment check take a fifth longer.
_POSSIBLE_ANCESTORS = bind(possible_ancestors, sets="X W")
_INVALID_ADJUSTMENT = bind(invalid_adjustment, sets="X W A")


class Model:
    """`indexed` is the graph with each node's index for its label, on which all searches run.

    The graph keeps its model, so the model must not refer back to it.
    """

    kind: Kind
    connected: Any = dconnected_admg  # the table of open walks
    causal_path = "causal path"  # as an explanation calls it
    # Whether the user's graph is of no class. Then `indexed` and `structure` also have the marks
    # that follow from the user's.
    as_it_stands = False
    validated = False
    # The model that answers in place of this one, once `knowledge.answering` has found one.
    substitute: Model | None = None
    latent: Indices = frozenset()
    conditioned: Mapping[str, Indices] = MappingProxyType({})

    def __init__(self, graph: Graph) -> None:
        labels, structure = parts(graph)
        self.labels = labels
        self.structure = structure
        self.size = labels.size
        self.roles = graph.roles
        self.encode = labels.encode
        self.indexed = assemble(counted(labels.size), structure)
        if self.roles:
            meant = canonical_roles(self.roles)
            nodes = {role: self.encode(list(members), role) for role, members in meant.items()}
            self.latent = nodes.get("latent", frozenset())
            self.conditioned = {role: nodes[role] for role in CONDITIONING_ROLES if role in nodes}

    # The rules that a class may replace.

    def validate(self, kinds: Collection[Kind]) -> Model:
        """Return the valid model for a function that covers `kinds`, or raise a GraphError."""
        check_acyclic(self.labels, self.structure)
        self.validated = True
        return self

    def why_not_covered(self) -> str:
        """Tell the user of a function that refuses this class what the graph is."""
        return f"this graph is a {self.kind}"

    @cached_property
    def member(self) -> Graph:
        """A DAG, an ADMG or a MAG that the graph stands for. It has the same separations."""
        return self.indexed

    @property
    def adjustment_graph(self) -> Graph:
        """The graph on which the adjustment tables run. See `RepresentedModel`."""
        return self.indexed

    @property
    def cases(self) -> Sequence[Model]:
        """One model for each Markov equivalence class of members. Only those have a `member`."""
        return (self,)

    def deciding_case(self, function: str, has_set: Callable[[Model], bool]) -> Model:
        """Return the case whose sets are those of the whole graph, for the public finder.

        That is the only case, or else one that has no set.
        """
        return self

    def knowledge(self) -> list[Walk]:
        """Return the user's edges that have a mark which observational data could not give."""
        return []

    def connected_nodes(self, X: Indices, Z: Indices) -> Indices:
        """Return the nodes that a walk from X reaches while it is open given Z, in some member."""
        found: Indices = self.connected.reach(self.indexed, X=X, Z=Z)
        return found

    def is_separated(self, X: Indices, Y: Indices, Z: Indices) -> bool:
        return not self.connected.reaches(self.indexed, Y, X=X, Z=Z)

    def open_walk(self, X: Indices, Y: Indices, Z: Indices) -> Walk | None:
        found: Walk | None = self.connected.walk(self.indexed, Y, X=X, Z=Z)
        return found

    def canonical_ancestors(self, X: Indices) -> Indices:
        """Return the ancestors of X from which the canonical adjustment set is taken."""
        return self.possible_ancestors(X)

    def possible_ancestors(self, X: Indices) -> Indices:
        return possible_ancestors.reach(self.indexed, X=X)

    def possible_descendants(self, X: Indices) -> Indices:
        return possible_descendants.reach(self.indexed, X=X)

    def causal_nodes(self, X: Indices, Y: Indices) -> Indices:
        return causal_in(self.indexed, X, Y)

    def forbidden_nodes(self, X: Indices, Y: Indices) -> Indices:
        return self.possible_descendants(self.causal_nodes(X, Y)) | X

    def is_amenable(self, X: Indices, Y: Indices) -> bool:
        """Return whether each proper possibly causal path begins with a visible, directed edge."""
        return True

    def unamenable_path(self, X: Indices, Y: Indices) -> Walk | None:
        """Return a path that shows that the graph is not amenable, if there is one."""
        return None

    def is_adjustment_set(self, X: Indices, Y: Indices, W: Indices) -> bool:
        structure = structure_of(self.adjustment_graph)
        A = _POSSIBLE_ANCESTORS.reach_indices(structure, (Y | W, X))
        return not _INVALID_ADJUSTMENT.reaches_indices(structure, (X, W, A), Y)

    def labelled(self, walk: Walk) -> Walk:
        """Return a walk of indices as the user's graph has it."""
        return Walk(tuple(map(self.label, walk.nodes)), walk.edges)

    # The same for all classes.

    @cached_property
    def everything(self) -> Indices:
        return frozenset(range(self.size))

    def selection(self) -> Indices:
        """Return the selected nodes, for a function that honours them."""
        S = self.conditioned.get("selected", frozenset())
        if S and self.kind in ("MAG", "PAG"):
            nodes = self.listing(S)
            raise GraphError(f"selection is not covered in a {self.kind}, and {nodes} is selected")
        return S

    def decode(self, nodes: Indices) -> set[Any]:
        """Return the labels of these nodes. The result may be `nodes` itself."""
        return self.labels.decode(nodes)

    def label(self, index: int) -> Any:
        return self.labels.nodes[index]

    def listing(self, nodes: Indices) -> str:
        """Name these nodes for an error message."""
        return listing([self.label(v) for v in sorted(nodes)])

    def some_edge(self) -> str | None:
        """Show an edge that is not directed, with a circle if any has one."""
        types = [name for name in self.structure.types if name not in ("-->", "<--")]
        shown = max(types, key=lambda name: "o" in name, default=None)
        return shown and first_edge(self.labels, self.structure, shown)


class Dag(Model):
    kind = "DAG"


class Admg(Model):
    kind = "ADMG"

    def why_not_covered(self) -> str:
        return f"the edge {self.some_edge()} makes this graph an ADMG"


def causal_in(g: Graph, X: Indices, Y: Indices) -> Indices:
    """Return the causal nodes of an unlabelled DAG, ADMG or CPDAG."""
    D = possible_descendants.reach(g, X=X)
    return possible_ancestors.reach(g, X=D & Y, W=X) & D
