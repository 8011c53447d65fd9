"""The public questions on identification by the ID algorithm."""

from __future__ import annotations

from math import inf

from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.arguments import EMPTY, Nodes

from .._model import DAG_OR_ADMG, Indices, Model, Needs, model
from .._model.arguments import encode_effect
from .._model.types import AnyGraph
from .decision import Effect
from .derivation import derive
from .printing import TEXT, query_text
from .results import Formula, Hedge, Identification

_NEEDS = Needs(DAG_OR_ADMG, honours=("selected",))


def is_identifiable(g: AnyGraph, x: Nodes, y: Nodes, given: Nodes = EMPTY) -> bool:
    """Return whether the distribution of the observed nodes determines `P(y | do(x), given)`.

    `g` is a DAG or an ADMG. `x` holds the treatments and `y` the outcomes, each as one node or a
    set of nodes. `given` holds the observed nodes on which the effect is conditional.

    The function uses the sound and complete algorithms ID and IDC (Tian and Pearl, 2002; Shpitser
    and Pearl, 2006). It takes a few searches for each district that is confounded with `x`. The
    time is O(p²(p + m)) at worst, for p nodes and m edges.

    The sets `x`, `y` and `given` must not overlap. A graph with selected nodes is refused.

    >>> g = {"-->": [("x", "m"), ("m", "y")], "<->": [("x", "y")]}
    >>> is_identifiable(g, "x", "y"), is_identifiable(g, "x", "y", given="m")
    (True, True)
    >>> is_identifiable({"-->": [("x", "y")], "<->": [("x", "y")]}, "x", "y")
    False
    """
    m = model(g, "is_identifiable", _NEEDS, given=given)
    return Effect.of(m, *_query(m, x, y, given)).hedge() is None


def identify(g: AnyGraph, x: Nodes, y: Nodes, given: Nodes = EMPTY) -> Identification:
    """Return a short formula for `P(y | do(x), given)`, or a proof that no formula exists.

    `g` is a DAG or an ADMG. `x` holds the treatments and `y` the outcomes, each as one node or a
    set of nodes. `given` holds the observed nodes on which the effect is conditional. The
    `Identification` has either a formula or a hedge, which is the proof.

    If adjustment identifies the effect, the formula adjusts for a minimal set. Otherwise the
    formula uses a set of nodes from which none can be dropped. To find that set takes O(p) calls of
    `is_identifiable`, for p nodes.

    The sets `x`, `y` and `given` must not overlap. A graph with selected nodes is refused.

    >>> print(identify({"-->": [("x", "m"), ("m", "y")], "<->": [("x", "y")]}, "x", "y").formula)
    P(y | do(x)) = Σ_m P(m | x) Σ_x' P(x') P(y | x', m)
    >>> sorted(identify({"-->": [("x", "y")], "<->": [("x", "y")]}, "x", "y").hedge.outer)
    ['x', 'y']
    """
    m = model(g, "identify", _NEEDS, given=given)
    return identification(m, *_query(m, x, y, given))


def identification(
    m: Model, X: Indices, Y: Indices, Z: Indices, most_nodes: float = inf
) -> Identification:
    """As `identify`, but raise `TooLong` if the ID algorithm's formula needs over `most_nodes`."""
    joint = Effect.of(m, X, Y, Z)
    asked = query_text(TEXT, *(map(m.label, sorted(nodes)) for nodes in (X, Y, Z)))
    if found := joint.hedge():
        sets = (frozenset(map(m.label, nodes)) for nodes in (*found, joint.X, joint.Y))
        return Identification(None, Hedge(*sets), asked)
    return Identification(Formula(derive(m, joint, X, Y, Z, most_nodes)), None, asked)


def _query(m: Model, x: Nodes, y: Nodes, given: Nodes) -> tuple[Indices, Indices, Indices]:
    if S := m.selection():
        nodes = m.listing(S)
        raise GraphError(
            f"the ID algorithm does not cover selection bias, and the graph selects on {nodes}"
        )
    X, Y, Z = encode_effect(m, x, y, given, "given")
    if hidden := Z & m.latent:
        raise GraphError(f"given holds latent nodes: {m.listing(hidden)}")
    return X, Y, Z
