"""CPDAGs, whose members are one class of Markov equivalent DAGs."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from operator import eq, ne

from ciflyc_primitives import dconnected_cpdag, not_amenable_cpdag
from ciflyc_runtime import Graph, Walk
from ciflyc_runtime.internal.searches import rows_for_python
from ciflyc_runtime.internal.structures import Labels, Structure, assemble

from ..arcs import arcs_of, joined, listed, where
from ..edges import unlabelled, wanted
from ..equivalence import chain_components, is_cpdag, orient
from ..validation import Refusal, check_acyclic, show_edge
from .base import Indices, Kind, Model
from .mpdag import Mpdag


class Cpdag(Model):
    """Any graph with undirected edges begins as this. Only validation tells an MPDAG apart."""

    kind = "CPDAG"
    connected = dconnected_cpdag
    causal_path = "possibly causal path"
    _is_cpdag: bool | None = None

    def validate(self, kinds: Collection[Kind]) -> Model:
        if self.is_cpdag:
            self.validated = True
            return self
        if "MPDAG" in kinds:
            return self.as_mpdag.validate(kinds)
        check_acyclic(self.labels, self.structure)
        components = chain_components(self.structure)
        cause = f"the graph is not a CPDAG: {_cause(self.labels, self.structure, components)}"
        raise Refusal(f"{cause}; try cpdag(consistent_extension(g))", cause)

    @property
    def is_cpdag(self) -> bool:
        """A graph is a CPDAG if and only if it is that of the DAG which `orient` makes of it."""
        # Before Python 3.12, a `cached_property` would be a tenth of a check on a small, new graph.
        if self._is_cpdag is None:
            self._is_cpdag = is_cpdag(self.structure)
        return self._is_cpdag

    @cached_property
    def as_mpdag(self) -> Mpdag:
        """The same graph with the rules for MPDAGs, not yet validated."""
        return Mpdag(assemble(self.labels, self.structure, self.roles))

    def why_not_covered(self) -> str:
        return f"the edge {self.some_edge()} makes this graph a CPDAG or an MPDAG, not one DAG"

    @cached_property
    def member(self) -> Graph:
        arcs = joined(arcs_of(self.structure, "-->"), orient(self.structure))
        return unlabelled(self.size, {"-->": arcs})

    def is_amenable(self, X: Indices, Y: Indices) -> bool:
        return not not_amenable_cpdag.reaches(self.indexed, Y, X=X)

    def unamenable_path(self, X: Indices, Y: Indices) -> Walk | None:
        return not_amenable_cpdag.walk(self.indexed, Y, X=X)

    def labelled(self, walk: Walk) -> Walk:
        """The walk may come from the member, which directs every edge."""
        (undirected,) = rows_for_python(self.structure, wanted("---"))
        steps = zip(walk.nodes, walk.edges, walk.nodes[1:], strict=False)
        edges = tuple("---" if w in undirected[v] else edge for v, edge, w in steps)
        return super().labelled(Walk(walk.nodes, edges))


def _cause(labels: Labels, structure: Structure, components: Sequence[int]) -> str:
    """Show why an acyclic graph is not a CPDAG."""
    if cause := _unequal_parents(labels, structure):
        return cause
    # Now no cycle is partly directed, and the components are complete.
    if forced := listed(where(arcs_of(structure, "---"), ne, key=components)):
        edge = show_edge(labels, forced[0], "---")
        return f"{edge} is among undirected edges that have a cycle without a chord"
    reversible = listed(where(arcs_of(structure, "-->"), eq, key=components))
    edge = show_edge(labels, reversible[0], "-->")
    return f"{edge} should be undirected, since an equivalent DAG reverses it"


def _unequal_parents(labels: Labels, structure: Structure) -> str | None:
    """In a CPDAG, the two ends of an undirected edge have the same parents."""
    (parents,) = rows_for_python(structure, wanted("<--"))
    edges = listed(arcs_of(structure, "---"))
    # Equal sets become one object, so that comparing them is quick however large they are.
    shared: dict[frozenset[int], frozenset[int]] = {}
    above = {v: shared.setdefault(s := frozenset(parents[v]), s) for v in {v for v, _ in edges}}
    for b, c in edges:
        if above[b] is not above[c]:
            b, c = (b, c) if above[b] - above[c] else (c, b)
            a = min(above[b] - above[c])
            edge = show_edge(labels, (b, c), "---")
            into = show_edge(labels, (a, b), "-->")
            if a == c:
                return f"it has both {edge} and {into}"
            lacking = show_edge(labels, (a, c), "-->")
            return f"{edge} cannot be undirected, given {into} without {lacking}"
    return None
