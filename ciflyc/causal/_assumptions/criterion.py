"""Which new edges would open a non-causal walk, or make a node of the set forbidden.

W is valid for the effect of X on Y, and no search enters X. With S for X or Y:

- T(S) holds the nodes that an open walk from S could leave by a tail.
- H(S) holds the nodes that an open walk from S could leave by an arrowhead.
- C holds X, and its descendants along paths that avoid W.
- N holds the nodes outside W that an open non-causal walk from X reaches.
- M holds the nodes of W that descend from X, and their descendants.
- A(S) holds the ancestors of S.

The products below agree with brute force in the tests. They are not proved.
"""

from dataclasses import dataclass, field

from ciflyc_primitives import (
    ancestors,
    descendants,
    non_causal_admg,
    open_avoiding_admg,
    open_to_head_admg,
)
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import Nodes

from ..._pickles import public_in
from .._adjustment.sets import explain_adjustment_set
from .._model import DAG_OR_ADMG, Indices, Needs, graph_of, model
from .._model.arguments import encode_effect
from .._model.types import AnyGraph
from .pairs import Arrows, Confounders, Product, Reversals, labels_of
from .summary import Question, Summary

_NEEDS = Needs(DAG_OR_ADMG, honours=("selected",))


@public_in("ciflyc.causal")
@dataclass(frozen=True)
class Assumptions:
    """The single changes to a graph that would make an adjustment set invalid.

    Each field is a read-only set of pairs (u, v). `confounders` has the edges `u <-> v` that must
    be absent, each once. `arrows` has the edges `u --> v` that must be absent, but leaves out those
    that would make a cycle. `reversals` has the graph's edges `u --> v` that must not point the
    other way. The object prints as a few sentences.

    The sentences show up to eight names in a list, and may also cover arrows that would make a
    cycle. The three sets are always whole.
    """

    confounders: Confounders
    arrows: Arrows
    reversals: Reversals
    _question: Question = field(repr=False)

    def __str__(self) -> str:
        return "\n".join(summarise(self).lines())


def summarise(found: Assumptions) -> Summary:
    """Return the assumptions in a few groups, for JSON and for sentences."""
    return Summary.of(found._question, found.confounders, found.arrows, found.reversals)


def assumptions(g: AnyGraph, x: Nodes, y: Nodes, w: Nodes) -> Assumptions:
    """Return the single changes to the graph that would make the adjustment set `w` invalid.

    `g` is a DAG or an ADMG without selected nodes. `x` holds the treatments and `y` the outcomes,
    each as one node or a set of nodes. `w` must be a valid set for the total effect of `x` on `y`.
    Any other graph raises a `GraphError`. An invalid `w` does too, and the message says why.

    A change adds a hidden confounder, adds an arrow or reverses an arrow. Deleting an edge never
    does harm. Two changes that are harmless alone may make `w` invalid together.

    The call takes O(p + m), for p nodes and m edges. To list, count or print the arrows and the
    reversals takes O(p(p + m)). Each step handles 64 nodes at once.

    The method is tested and not proved. It derives the changes from ten searches, by the rules in
    `ciflyc/causal/_assumptions`. The tests make each change and check `w` by the definition. They
    cover all DAGs of four nodes, all ADMGs of three, and random graphs of up to seven.

    >>> g = {"-->": [("c", "x"), ("c", "y"), ("x", "m"), ("m", "y")]}
    >>> found = assumptions(g, "x", "y", "c")
    >>> list(found.confounders), list(found.reversals)
    ([('x', 'y'), ('x', 'm')], [('c', 'x'), ('x', 'm')])
    """
    graph = graph_of(g)  # It may be needed twice, and lists of edges may be iterators.
    m = model(graph, "assumptions", _NEEDS, given=w)
    if selected := m.selection():
        raise GraphError(
            f"assumptions does not cover selection, and {m.listing(selected)} is selected"
        )
    X, Y, W = encode_effect(m, x, y, w, "w")
    nodes = tuple(map(m.label, range(m.size)))
    question = Question(labels_of(nodes, X), labels_of(nodes, Y), labels_of(nodes, W))
    if W & m.latent or not m.is_adjustment_set(X, Y, W):
        why = explain_adjustment_set(graph, question.x, question.y, question.w)
        raise GraphError(f"assumptions needs a valid set, but {why}")
    back_door, arrows = _products(m.indexed, X, Y, W)
    return Assumptions(
        Confounders(nodes, back_door),
        Arrows(nodes, m.indexed, arrows),
        Reversals(nodes, m.indexed, arrows),
        question,
    )


def _products(g: Graph, X: Indices, Y: Indices, W: Indices) -> tuple[Product, list[Product]]:
    """Return the pairs for which u <-> v would break W, and those for which u --> v would."""
    T_X = open_avoiding_admg.reach(g, S=X, X=X, W=W) - W
    T_Y = open_avoiding_admg.reach(g, S=Y, X=X, W=W) - W
    H_X = open_to_head_admg.reach(g, S=X, X=X, W=W)
    H_Y = open_to_head_admg.reach(g, S=Y, X=X, W=W)
    C = descendants.reach(g, X=X, W=W)
    N = non_causal_admg.reach(g, Z=X, X=X, W=W) - W - X
    M = descendants.reach(g, X=descendants.reach(g, X=X) & W, W=X)
    A_W = ancestors.reach(g, X=W, W=X)
    A_Y = ancestors.reach(g, X=Y, W=X)
    return Product(H_X, H_Y), [
        # The arrow is part of a new back door.
        Product(T_Y, H_X),
        # A non-causal walk carries on to Y.
        Product(N, H_Y),
        # The effect runs into W.
        Product(C, A_W & (H_Y | A_Y)),
        # W gains a mediator.
        Product(M, A_Y),
        # A collider opens. The walk takes the arrow twice, down to W and back.
        Product((T_X & T_Y) - X, A_W),
    ]
