"""Covariate adjustment (Perković and others, 2018; CIfly paper, section 4.1).

W is a valid adjustment set for the effect of X on Y if and only if

1. every proper possibly directed path from X to Y begins with a directed edge, which in a MAG or
   a PAG must also be visible (amenability),
2. W holds no forbidden node, and
3. W d-separates X and Y once the edges from X to the causal nodes are removed.

`backdoor.py` has what changes for a direct effect, and with selected nodes.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ciflyc_primitives import dconnected_admg, descendants, invalid_adjustment, possible_ancestors
from ciflyc_runtime.internal.arguments import EMPTY, Nodes

from .._explanation import Explanation, Verdict
from .._model import Indices, Model, model
from .._model.arguments import Choice, choice, encode_effect
from .._model.types import AnyGraph, TotalOrDirect
from .._separation.cuts import cheapest, whole_costs
from .backdoor import TOTAL_EFFECT, BackDoor, needs_for


def is_adjustment_set(
    g: AnyGraph, x: Nodes, y: Nodes, w: Nodes, *, effect: TotalOrDirect = "total"
) -> bool:
    """Return whether adjusting for `w` identifies the effect of `x` on `y`.

    `g` is a graph of any class. `x` holds the treatments and `y` the outcomes, each as one node or
    a set of nodes. `w` holds the covariates. A set with a latent node is never valid. If the graph
    has selected nodes, the data hold only the selected units, but the question is still about the
    effect in the whole population.

    `effect` is "total" or "direct". The direct effect is the coefficient of the edge `x --> y` in a
    linear model, and needs a DAG or an ADMG.

    The function uses the sound and complete criterion of Perković and others (2018). The time is
    O(p + m), for p nodes and m edges. Only the possible ancestors of `x`, `y` and `w` are searched.

    With selected nodes, the data of the selected units must be enough. Some further effects can be
    recovered if you also know how the covariates are distributed in the whole population. ciflyc
    does not look for those. The sets that ciflyc returns do not list the selected nodes.

    >>> g = {"-->": [("c", "x"), ("c", "y"), ("x", "m"), ("m", "y")]}
    >>> [is_adjustment_set(g, "x", "y", w) for w in ([], ["c"], ["c", "m"])]
    [False, True, False]
    """
    needs = TOTAL_EFFECT if effect == "total" else needs_for(effect)
    m = model(g, "is_adjustment_set", needs, given=w)
    X, Y, W = encode_effect(m, x, y, w, "w")
    if effect == "total" and "selected" not in m.conditioned:
        return not W & m.latent and m.is_adjustment_set(X, Y, W)
    return BackDoor(m, X, Y, effect).is_valid(W)


def explain_adjustment_set(
    g: AnyGraph, x: Nodes, y: Nodes, w: Nodes, *, effect: TotalOrDirect = "total"
) -> Explanation:
    """Return whether `w` is a valid adjustment set, together with the reason.

    `g` is a graph of any class. `x` holds the treatments and `y` the outcomes, each as one node or
    a set of nodes. `w` holds the covariates. `effect` is "total" or "direct", as in
    `is_adjustment_set`.

    If the answer is no, the `Explanation` names the first condition that fails and, where it can, a
    walk that shows the failure. The time is O(p + m), for p nodes and m edges.

    >>> print(explain_adjustment_set({"-->": [("c", "x"), ("c", "y"), ("x", "y")]}, "x", "y", []))
    {} is not a valid adjustment set for the effect of x on y: the non-causal walk x <-- c --> y \
is open.
    """
    m = model(g, "explain_adjustment_set", needs_for(effect), given=w)
    X, Y, W = encode_effect(m, x, y, w, "w")
    back_doors = [BackDoor(case, X, Y, effect) for case in m.cases]
    if effect == "direct":
        return _explain_direct(back_doors[0], W)
    if (why := obstacle(m, X, Y, W)) is not None:
        return replace(why, reason=f"no set is, since {why.reason}")
    for back_door in back_doors:
        verdict = _explain_amenable(back_door, W)
        if not verdict:
            break
    return verdict


def obstacle(m: Model, X: Indices, Y: Indices, W: Indices = frozenset()) -> Explanation | None:
    """Return the verdict on W if the graph's marks or its selection rule out every set."""
    say = Verdict(m, "adjustment set", X, Y, W)
    if path := m.unamenable_path(X, Y):
        return say.not_amenable(path)
    if m.selection() and (walk := BackDoor(m, X, Y).selection_bias()):
        return say.selected(walk)
    return None


def _explain_amenable(back_door: BackDoor, W: Indices) -> Explanation:
    m = back_door.m
    X = back_door.X
    Y = back_door.Y
    S = back_door.S
    say = Verdict(m, "adjustment set", X, Y, W)
    if hidden := (W - S) & m.latent:
        return say.latent(hidden)
    if barred := W & back_door.F:
        return say.forbidden(barred, back_door.C)
    # With the conditions above met, this table can find only a non-causal walk.
    A = possible_ancestors.reach(m.adjustment_graph, X=Y | W | S, W=X)
    if walk := invalid_adjustment.walk(m.adjustment_graph, Y, X=X, W=W | S, A=A):
        if opened := S & {*walk.nodes}:
            return say.no(
                "the non-causal walk {walk} is open, given the selected {s}", walk, s=opened
            )
        return say.no("the non-causal walk {walk} is open", walk)
    return say.yes("it holds no forbidden node and blocks every non-causal path")


def _explain_direct(back_door: BackDoor, W: Indices) -> Explanation:
    m = back_door.m
    X = back_door.X
    Y = back_door.Y
    say = Verdict(
        m, "adjustment set", X, Y, W, effect="direct effect", proviso=" in a linear model"
    )
    if hidden := W & m.latent:
        return say.latent(hidden)
    if walk := descendants.walk(m.indexed, W & back_door.F, X=Y):
        return say.no(
            "{v} is forbidden, since {walk} leads to it from the outcome", walk, v={walk.nodes[-1]}
        )
    if walk := dconnected_admg.walk(back_door.graph, Y, X=X, Z=W):
        return say.no("the walk {walk} is open", walk)
    return say.yes("it holds no forbidden node and blocks every path but the direct edge")


def adjustment_set(
    g: AnyGraph,
    x: Nodes,
    y: Nodes,
    include: Nodes = EMPTY,
    allowed: Nodes | None = None,
    *,
    effect: TotalOrDirect = "total",
) -> set[Any] | None:
    """Return the canonical adjustment set for the effect of `x` on `y`, or None if no set is valid.

    `g` is a graph of any class. `x` holds the treatments and `y` the outcomes, each as one node or
    a set of nodes. The set holds all nodes of `include` and no latent node. If you pass `allowed`,
    the set holds only nodes from `allowed`. `effect` is "total" or "direct", as in
    `is_adjustment_set`.

    The canonical set consists of the possible ancestors of `x`, `y` and `include`, without `y` and
    without the forbidden nodes. If any set within your limits is valid, the canonical set is valid
    (van der Zander, Liśkiewicz and Textor, 2019). The time is O(p + m), for p nodes and m edges.

    A PAG with more or fewer marks than its class can have members in several Markov equivalence
    classes. The ancestors are then taken from one member of each class, and that set can fail
    although another set is valid. If the set fails, the function raises a `GraphError`, unless one
    of the classes has no valid set at all.

    >>> g = {"-->": [("a", "x"), ("c", "x"), ("c", "y"), ("x", "y")]}
    >>> sorted(adjustment_set(g, "x", "y"))
    ['a', 'c']
    >>> adjustment_set(g, "x", "y", allowed=["a"]) is None
    True
    """
    m = model(g, "adjustment_set", needs_for(effect), given=include)
    X, Y, included = encode_effect(m, x, y, include, "include")
    W = find_set(m, "adjustment_set", X, Y, choice(m, included, allowed), effect)
    return None if W is None else m.decode(W)


def find_set(
    m: Model, function: str, X: Indices, Y: Indices, pick: Choice, effect: TotalOrDirect = "total"
) -> Indices | None:
    """Return the canonical set, or None if no set is valid, for the public `function`."""
    W = canonical_set(m, X, Y, pick, effect)
    if W is None:
        # This raises an error if each of several cases has a set, since they may then share one.
        _deciding_case(m, function, X, Y, pick)
    return W


def canonical_set(
    m: Model, X: Indices, Y: Indices, pick: Choice, effect: TotalOrDirect = "total"
) -> Indices | None:
    """Return the canonical set if it is valid in every case."""
    W = canonical_candidate(m, X, Y, pick, effect)
    if m.selection() or effect == "direct":
        is_valid = all(BackDoor(case, X, Y, effect).is_valid(W) for case in m.cases)
    else:
        is_valid = m.is_adjustment_set(X, Y, W)
    return W if is_valid and pick.include <= W else None


def canonical_candidate(
    m: Model, X: Indices, Y: Indices, pick: Choice, effect: TotalOrDirect
) -> Indices:
    """Return the canonical set, whether it is valid or not."""
    S = m.selection()
    W = pick.among(m.canonical_ancestors(X | Y | S | pick.include)) - (Y | (S - pick.include))
    for case in m.cases:
        W -= BackDoor(case, X, Y, effect).F
    return W


def minimal_adjustment_set(
    g: AnyGraph,
    x: Nodes,
    y: Nodes,
    include: Nodes = EMPTY,
    allowed: Nodes | None = None,
    *,
    effect: TotalOrDirect = "total",
) -> set[Any] | None:
    """Return an adjustment set from which no node can be dropped, or None if no set is valid.

    `g` is a graph of any class. `x` holds the treatments and `y` the outcomes, each as one node or
    a set of nodes. The set holds all nodes of `include` and no latent node. If you pass `allowed`,
    the set holds only nodes from `allowed`. `effect` is "total" or "direct", as in
    `is_adjustment_set`.

    The result is the minimal set that lies nearest to `x`, and is the first that
    `minimal_adjustment_sets` lists. The time is O(p + m), for p nodes and m edges.

    >>> minimal_adjustment_set({"-->": [("a", "x"), ("c", "x"), ("c", "y"), ("x", "y")]}, "x", "y")
    {'c'}
    """
    question = _question(g, "minimal_adjustment_set", x, y, include, allowed, effect)
    return next(_minimal_sets(*question), None)


def minimal_adjustment_sets(
    g: AnyGraph,
    x: Nodes,
    y: Nodes,
    include: Nodes = EMPTY,
    allowed: Nodes | None = None,
    *,
    effect: TotalOrDirect = "total",
) -> Iterator[set[Any]]:
    """Return a lazy iterator of the minimal adjustment sets for the effect of `x` on `y`.

    `g` is a graph of any class. `x` holds the treatments and `y` the outcomes, each as one node or
    a set of nodes. Each set holds all nodes of `include` and no latent node. If you pass `allowed`,
    each set holds only nodes from `allowed`. `effect` is "total" or "direct", as in
    `is_adjustment_set`.

    A valid set is minimal if no node outside `include` can be dropped from it. These sets are the
    minimal separators of the back-door graph (van der Zander, Liśkiewicz and Textor, 2019). There
    may be exponentially many sets. The time from one set to the next is O(p(p + m)), for p nodes
    and m edges.

    >>> g = {"-->": [("a", "x"), ("b", "a"), ("b", "y"), ("x", "y")]}
    >>> list(minimal_adjustment_sets(g, "x", "y"))
    [{'a'}, {'b'}]
    """
    return _minimal_sets(*_question(g, "minimal_adjustment_sets", x, y, include, allowed, effect))


def minimum_adjustment_set(
    g: AnyGraph,
    x: Nodes,
    y: Nodes,
    include: Nodes = EMPTY,
    allowed: Nodes | None = None,
    costs: Mapping[Any, float] | None = None,
    *,
    effect: TotalOrDirect = "total",
) -> set[Any] | None:
    """Return a cheapest adjustment set for the effect of `x` on `y`, or None if no set is valid.

    `g` is a graph of any class. `x` holds the treatments and `y` the outcomes, each as one node or
    a set of nodes. The set holds all nodes of `include` and no latent node. If you pass `allowed`,
    the set holds only nodes from `allowed`. `costs` maps nodes to numbers of 0 or more, and every
    other node costs 1. `effect` is "total" or "direct", as in `is_adjustment_set`.

    Suppose that there is one treatment, that the one outcome is its descendant, that all costs are
    positive and that `include` is empty. Then no set of the same cost gives a more precise estimate
    (Smucler and Rotnitzky, 2022).

    The function finds one maximum flow in a network of size O(p + m), for p nodes and m edges. With
    equal costs, the time is O(k(p + m)) for a set of k nodes.

    >>> g = {"-->": [("c", "x"), ("c", "a"), ("c", "b"), ("a", "y"), ("b", "y"), ("x", "y")]}
    >>> minimum_adjustment_set(g, "x", "y")
    {'c'}
    >>> sorted(minimum_adjustment_set(g, "x", "y", costs={"c": 3}))
    ['a', 'b']
    """
    back_door, pick = _question(g, "minimum_adjustment_set", x, y, include, allowed, effect)
    prices = whole_costs(back_door.m, costs)
    sets = back_door.separators(pick)
    Z = None if sets is None else cheapest(sets, prices)
    return None if Z is None else back_door.shown(Z, pick)


def adjustment_sets(
    g: AnyGraph,
    x: Nodes,
    y: Nodes,
    include: Nodes = EMPTY,
    allowed: Nodes | None = None,
    *,
    effect: TotalOrDirect = "total",
) -> Iterator[set[Any]]:
    """Return a lazy iterator of all valid adjustment sets for the effect of `x` on `y`.

    `g` is a graph of any class. `x` holds the treatments and `y` the outcomes, each as one node or
    a set of nodes. Each set holds all nodes of `include` and no latent node. If you pass `allowed`,
    each set holds only nodes from `allowed`. `effect` is "total" or "direct", as in
    `is_adjustment_set`.

    There are usually exponentially many sets. The time from one set to the next is O(p(p + m)), for
    p nodes and m edges (van der Zander, Liśkiewicz and Textor, 2019).

    >>> g = {"-->": [("a", "x"), ("c", "x"), ("c", "y"), ("x", "y")]}
    >>> [sorted(w) for w in adjustment_sets(g, "x", "y")]
    [['c'], ['a', 'c']]
    """
    back_door, pick = _question(g, "adjustment_sets", x, y, include, allowed, effect)
    R = pick.among(back_door.m.everything) - (back_door.F | back_door.Y)
    sets = back_door.separators(pick)
    return (back_door.shown(Z, pick) for Z in (sets.all_within(R) if sets else ()))


def _question(
    g: AnyGraph,
    function: str,
    x: Nodes,
    y: Nodes,
    include: Nodes,
    allowed: Nodes | None,
    effect: TotalOrDirect,
) -> tuple[BackDoor, Choice]:
    m = model(g, function, needs_for(effect), given=include)
    X, Y, included = encode_effect(m, x, y, include, "include")
    pick = choice(m, included, allowed)
    return BackDoor(_deciding_case(m, function, X, Y, pick), X, Y, effect), pick


def _deciding_case(m: Model, function: str, X: Indices, Y: Indices, pick: Choice) -> Model:
    return m.deciding_case(function, lambda case: BackDoor(case, X, Y).has_set(pick))


def _minimal_sets(back_door: BackDoor, pick: Choice) -> Iterator[set[Any]]:
    sets = back_door.separators(pick)
    return (back_door.shown(Z, pick) for Z in (sets.all_minimal() if sets else ()))
