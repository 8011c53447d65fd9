"""From one class of graph to another. Labels, isolated nodes and roles survive."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from typing import Any, TypeAlias

import numpy as np

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal import (
    Nodes,
    assemble,
    brief,
    edge_array,
    listing,
    parts,
    structure_of,
)

from ._classes.mag import mag_edges
from ._classes.marks import Marks
from ._classes.mpdag import Mpdag, close, with_arcs
from ._classes.zhang import pag_of
from ._edges import unlabelled
from ._model import CONDITIONING_ROLES, PARTIALLY_DIRECTED, Kind, Model, classified, model, refusal
from ._transformations import cpdag_edges, graph_like, projection
from ._validation import check_acyclic, directed_cycle

Arcs: TypeAlias = Iterable[tuple[Hashable, Hashable]]
_Demands: TypeAlias = dict[tuple[int, int], str]

_WITH_LATENTS: tuple[Kind, ...] = ("DAG", "ADMG", "MAG", "PAG")


def graph_class(g: Any) -> str:
    """Return "DAG", "ADMG", "CPDAG", "MPDAG", "MAG" or "PAG", the first that fits.

    A MAG, or a PAG without circles, is one only if its `kind` says so. If no class fits, the
    GraphError shows an edge at fault, and says whether the graph can be mended. So this is a strict
    check: it refuses a graph with more or fewer marks than its class, which other functions answer.

    >>> graph_class({"---": [("a", "b"), ("b", "c")], "-->": [("a", "c")]})
    'MPDAG'
    """
    return model(g, "graph_class", strict=True, honours=CONDITIONING_ROLES).kind


def consistent_extension(g: Any) -> Graph | None:
    """Return a DAG that directs g's undirected edges and has no new unshielded collider, or None.

    For any partially directed graph (Dor and Tarsi, 1992). O(p + md²) for the largest degree d.

    >>> consistent_extension({"-->": [("a", "b")], "---": [("c", "b")]}).edges("-->")
    [('a', 'b'), ('b', 'c')]
    """
    m = _partially_directed(g, "consistent_extension")
    if directed_cycle(m.structure):
        return None
    check_acyclic(m.labels, m.structure)  # A loop may be left.
    arcs, stuck = m.extension
    return None if stuck else graph_like(m, {"-->": arcs})


def mpdag(g: Any, required: Arcs = (), forbidden: Arcs = (), tiers: Iterable[Nodes] = ()) -> Graph:
    """Return g with this background knowledge, and with each edge directed that then must be.

    `required` and `forbidden` list edges a --> b as pairs. `tiers` lists node sets in order of
    time, and forbids each edge from a later one to an earlier one. Knowledge only directs edges,
    and never adds or removes one; a GraphError names the first piece that g contradicts. For any
    partially directed graph with a member (Meek, 1995). O(p + md²) for each sweep of the rules.

    >>> mpdag({"---": [("a", "b"), ("b", "c")]}, required=[("a", "b")]).edges("-->")
    [('a', 'b'), ('b', 'c')]
    """
    m = _partially_directed(g, "mpdag")
    check_acyclic(m.labels, m.structure)
    m.check_extendable()
    demands = _demands(m, required, forbidden, tiers)
    marks = with_arcs(m.ends, demands)
    if marks is None:
        raise GraphError(_first_contradiction(m, demands))
    close(marks)
    return graph_like(m, marks.arrays())


def mag(g: Any, latent: Nodes | None = None) -> Graph:
    """Return the MAG over the nodes outside `latent`, by default those without the latent role.

    It has the same separations and ancestors among them (Richardson and Spirtes, 2002). For DAGs,
    ADMGs and MAGs; for a PAG it is that of one member. A MAG or a PAG need not be valid, as in
    `pag`. O(p²(p + m)) at worst, with a machine word of pairs to each step.

    >>> mag({"-->": [("z", "x"), ("x", "y")], "<->": [("x", "y")]}).edges("-->")
    [('z', 'x'), ('z', 'y'), ('x', 'y')]
    """
    m = model(g, "mag", _WITH_LATENTS, validate=False, honours=CONDITIONING_ROLES)
    labels, edges = projection(m, latent, "mag")
    return graph_like(m, mag_edges(unlabelled(labels.size, edges)), labels, "MAG")


def pag(g: Any, latent: Nodes | None = None) -> Graph:
    """Return the PAG of `mag(g, latent)`, which is all that data on its nodes could tell.

    For DAGs, ADMGs, MAGs and PAGs (Zhang, 2008). It mends a graph with circles that is no PAG, if
    some MAG fills them in with no new unshielded collider; if MAGs of several classes do, it picks
    one. Beyond `mag`, a sweep of the rules is O(p(p + m + t) + md²), for t triangles and degree d.

    >>> pag({"-->": [("a", "c"), ("b", "c")]}).edges("o->")
    [('a', 'c'), ('b', 'c')]
    """
    m = model(g, "pag", _WITH_LATENTS, validate=False, honours=CONDITIONING_ROLES)
    labels, edges = projection(m, latent, "pag")
    return graph_like(m, _pag_marks(unlabelled(labels.size, edges)).arrays(), labels, "PAG")


def is_markov_equivalent(g: Any, h: Any) -> bool:
    """Return whether two graphs on the same nodes have the same separations.

    They may be of any two classes. Latent nodes count as any others do; to leave them out, pass
    `mag(g)`. It costs as much as `cpdag` of both, or as `pag` if one has a bidirected edge. A graph
    whose own members differ in their separations is refused.

    >>> is_markov_equivalent({"-->": [("a", "b")]}, {"<->": [("a", "b")]})
    True
    """
    first = model(g, "is_markov_equivalent")
    second = model(h, "is_markov_equivalent")
    if lonely := set(first.labels.nodes) ^ set(second.labels.nodes):
        raise GraphError(
            f"the graphs have different nodes: only one has {listing(sorted(lonely, key=str))}. "
            "Graph(edges, nodes=...) keeps isolated nodes, and mag(g) drops latent ones"
        )
    index = np.array([*first.labels.locate(second.labels.nodes, "in h")], np.int32)
    theirs = structure_of(second.member)
    renamed = {name: index[edge_array(theirs, name)] for name in theirs.types}
    members = first.member, unlabelled(first.size, renamed)
    if any("<->" in member.edge_types for member in members):
        classes = [_pag_marks(member).arrays() for member in members]
    else:
        classes = [cpdag_edges(structure_of(member)) for member in members]
    ours, others = ({name: sorted(e[name].tolist()) for name in e} for e in classes)
    return ours == others


def _pag_marks(admg: Graph) -> Marks:
    return pag_of(Marks.of(*parts(unlabelled(structure_of(admg).size, mag_edges(admg)))))


def _partially_directed(g: Any, function: str) -> Mpdag:
    """Return a model of `g` that has the rules for MPDAGs, though `g` need not be one."""
    m = classified(g)
    if m.kind not in PARTIALLY_DIRECTED:
        raise refusal(m, function, PARTIALLY_DIRECTED)
    return Mpdag(assemble(m.labels, m.structure, m.roles))


def _demands(m: Mpdag, required: Arcs, forbidden: Arcs, tiers: Iterable[Nodes]) -> _Demands:
    """Map each edge a --> b that the knowledge calls for to the first piece that does."""
    demands = dict.fromkeys(_arcs(m, required, "required"), "required")
    for a, b in _arcs(m, forbidden, "forbidden"):
        if b in m.ends.adjacent[a]:
            demands.setdefault((b, a), f"forbidding {m.label(a)} --> {m.label(b)}")
    tier = _tier_of_each(m, tiers)
    for a in sorted(tier):
        for b in sorted(m.ends.adjacent[a]):
            if tier.get(b, -1) > tier[a]:
                demands.setdefault((a, b), "the order of the tiers")
    return demands


def _first_contradiction(m: Mpdag, demands: _Demands) -> str:
    arcs = list(demands)
    at = bisect_left(range(len(arcs)), True, key=lambda i: not with_arcs(m.ends, arcs[: i + 1]))
    a, b = arcs[at]
    back = f"{m.label(b)} --> {m.label(a)}"
    if b not in m.ends.adjacent[a]:
        cause = "the two are not adjacent"
    elif b in m.ends.parents[a]:
        cause = f"the graph has {back}"
    else:
        cause = f"the graph and the knowledge before it imply {back}"
    return f"{demands[a, b]} calls for {m.label(a)} --> {m.label(b)}, but {cause}"


def _arcs(m: Model, pairs: Arcs, name: str) -> Iterator[tuple[int, int]]:
    rule = f"{name} is a list of pairs such as [('a', 'b')]"
    for pair in _listed(pairs, rule):
        is_pair = isinstance(pair, tuple | list | np.ndarray) and len(pair) == 2
        if not is_pair:
            raise GraphError(f"{rule}; got {brief(pair)}")
        a, b = m.labels.locate(list(pair), f"in {name}")
        yield a, b


def _tier_of_each(m: Model, tiers: Iterable[Nodes]) -> dict[int, int]:
    rule = "tiers is a list of node sets, the earliest first"
    if isinstance(tiers, Set):
        raise GraphError(f"{rule}; got a set, which has no order")
    tier: dict[int, int] = {}
    for number, nodes in enumerate(_listed(tiers, rule)):
        members = m.encode(nodes, "tiers")
        if twice := members & tier.keys():
            raise GraphError(f"tiers must not overlap, but two hold {m.listing(twice)}")
        tier |= dict.fromkeys(members, number)
    return tier


def _listed(items: Any, rule: str) -> Iterable[Any]:
    """A string or a dict can be iterated over too, but not in the way that its user means."""
    if isinstance(items, str | Mapping) or not isinstance(items, Iterable):
        raise GraphError(f"{rule}; got {brief(items)}")
    return items
