"""From one class of graph to another. Labels, isolated nodes and roles survive."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from typing import Any, TypeAlias

import numpy as np

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import Nodes
from ciflyc_runtime.internal.arrays import edge_array
from ciflyc_runtime.internal.structures import assemble, parts, structure_of
from ciflyc_runtime.internal.wording import brief, listing

from .._model import (
    CONDITIONING_ROLES,
    PARTIALLY_DIRECTED,
    Kind,
    Model,
    Needs,
    classified,
    model,
    refusal,
)
from .._model.arcs import listed
from .._model.classes.mag import mag_edges
from .._model.classes.marks import Marks
from .._model.classes.mpdag import Mpdag, close, with_arcs
from .._model.classes.zhang import pag_of
from .._model.edges import unlabelled
from .._model.needs import ADJUSTED
from .._model.types import AnyGraph
from .._model.validation import check_acyclic, directed_cycle
from .transformations import cpdag_edges, graph_like, projection

Arcs: TypeAlias = Iterable[tuple[Hashable, Hashable]]
_Demands: TypeAlias = dict[tuple[int, int], str]

_STRICT = Needs(check="is of its class", honours=CONDITIONING_ROLES)
_WITH_LATENTS = Needs(("DAG", "ADMG", "MAG", "PAG"), "is acyclic", honours=ADJUSTED)


def graph_class(g: AnyGraph) -> Kind:
    """Return the class of the graph `g`: "DAG", "ADMG", "CPDAG", "MPDAG", "MAG" or "PAG".

    The result is the first class in this list that fits. A MAG, or a PAG without circles, is
    recognised only if the graph's `kind` says so.

    If no class fits, the function raises a `GraphError` that shows an edge at fault, and says
    whether the graph can be mended. The check is strict: it refuses a graph with more or fewer
    marks than its class, although other functions answer questions on such a graph.

    >>> graph_class({"---": [("a", "b"), ("b", "c")], "-->": [("a", "c")]})
    'MPDAG'
    """
    return model(g, "graph_class", _STRICT).kind


def consistent_extension(g: AnyGraph) -> Graph | None:
    """Return a DAG that gives a direction to each undirected edge of `g`, or None if none exists.

    `g` is any graph of `-->` and `---` edges. The DAG keeps the directed edges, and has no
    unshielded collider that `g` lacks (Dor and Tarsi, 1992). The time is O(p + md²), for p nodes, m
    edges and the largest degree d.

    >>> consistent_extension({"-->": [("a", "b")], "---": [("c", "b")]}).edges("-->")
    [('a', 'b'), ('b', 'c')]
    """
    m = _partially_directed(g, "consistent_extension")
    if directed_cycle(m.structure):
        return None
    check_acyclic(m.labels, m.structure)  # A loop may be left.
    arcs, stuck = m.extension
    return None if stuck else graph_like(m, {"-->": arcs})


def mpdag(
    g: AnyGraph, required: Arcs = (), forbidden: Arcs = (), tiers: Iterable[Nodes] = ()
) -> Graph:
    """Return the MPDAG that results from adding background knowledge to the graph `g`.

    `g` is any graph of `-->` and `---` edges that stands for at least one DAG. `required` and
    `forbidden` are lists of pairs, where (a, b) means the edge `a --> b`. `tiers` is a list of node
    sets, the earliest first. No edge may point from a later tier to an earlier tier.

    The knowledge only gives edges a direction, and never adds or removes an edge. Meek's (1995)
    rules then direct every edge whose direction follows. If `g` contradicts the knowledge, a
    `GraphError` names the first piece of knowledge that fails. Each sweep of the rules takes
    O(p + md²), for p nodes, m edges and the largest degree d.

    >>> mpdag({"---": [("a", "b"), ("b", "c")]}, required=[("a", "b")]).edges("-->")
    [('a', 'b'), ('b', 'c')]
    """
    m = _partially_directed(g, "mpdag")
    check_acyclic(m.labels, m.structure)
    m.check_extendable()
    demands = _demands(m, required, forbidden, tiers)
    marks = with_arcs(m.marks, demands)
    if marks is None:
        raise GraphError(_first_contradiction(m, demands))
    close(marks)
    return graph_like(m, marks.edge_lists())


def mag(g: AnyGraph, latent: Nodes | None = None) -> Graph:
    """Return the MAG that describes the graph `g` once its latent nodes are left out.

    `g` is a DAG, an ADMG, a MAG or a PAG. For a PAG, the result is the MAG of one member. As in
    `pag`, a MAG or a PAG need not be valid. `latent` holds the nodes to leave out. By default these
    are the nodes with the role `latent`.

    Selected nodes draw a warning, since the result describes the whole population.

    Among the remaining nodes, the MAG has the same separations and the same ancestors as `g`
    (Richardson and Spirtes, 2002). The time is O(p²(p + m)) at worst, for p nodes and m edges. Each
    step handles 64 pairs of nodes at once.

    >>> mag({"-->": [("z", "x"), ("x", "y")], "<->": [("x", "y")]}).edges("-->")
    [('z', 'x'), ('z', 'y'), ('x', 'y')]
    """
    m = model(g, "mag", _WITH_LATENTS)
    labels, edges = projection(m, latent, "mag")
    return graph_like(m, mag_edges(unlabelled(labels.size, edges)), labels, "MAG")


def pag(g: AnyGraph, latent: Nodes | None = None) -> Graph:
    """Return the PAG of the graph `g`, which shows all that data on the observed nodes could tell.

    `g` is a DAG, an ADMG, a MAG or a PAG. `latent` holds the nodes to leave out. By default these
    are the nodes with the role `latent`. The result is the PAG of `mag(g, latent)` (Zhang, 2008).

    The function also fixes a graph with circles that is not a valid PAG, if some MAG fills in the
    circles without a new unshielded collider. If MAGs of several Markov equivalence classes do so,
    the function picks one class.

    After the work of `mag`, each sweep of Zhang's rules takes O(p(p + m + t) + md²), for p nodes, m
    edges, t triangles and the largest degree d.

    >>> pag({"-->": [("a", "c"), ("b", "c")]}).edges("o->")
    [('a', 'c'), ('b', 'c')]
    """
    m = model(g, "pag", _WITH_LATENTS)
    labels, edges = projection(m, latent, "pag")
    return graph_like(m, _pag_marks(unlabelled(labels.size, edges)).edge_lists(), labels, "PAG")


def is_markov_equivalent(g: AnyGraph, h: AnyGraph) -> bool:
    """Return whether the graphs `g` and `h` have the same separations.

    The graphs need the same nodes, and may be of any two classes. Latent nodes count as other nodes
    do. To leave them out, pass `mag(g)` and `mag(h)`. A graph is refused if its own members differ
    in their separations.

    The time is that of `cpdag` for both graphs, or that of `pag` if one has a bidirected edge.

    >>> is_markov_equivalent({"-->": [("a", "b")]}, {"<->": [("a", "b")]})
    True
    """
    first = model(g, "is_markov_equivalent", Needs(honours=ADJUSTED))
    second = model(h, "is_markov_equivalent", Needs(honours=ADJUSTED))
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
        ours, others = (_pag_marks(member).edge_lists() for member in members)
    else:
        classes = (cpdag_edges(structure_of(member)) for member in members)
        ours, others = ({name: sorted(listed(e[name])) for name in e} for e in classes)
    return ours == others


def _pag_marks(admg: Graph) -> Marks:
    return pag_of(Marks.of(*parts(unlabelled(structure_of(admg).size, mag_edges(admg)))))


def _partially_directed(g: AnyGraph, function: str) -> Mpdag:
    """Return a model of `g` that has the rules for MPDAGs, though `g` need not be one."""
    m = classified(g)
    if m.kind not in PARTIALLY_DIRECTED:
        raise refusal(m, function, PARTIALLY_DIRECTED)
    return Mpdag(assemble(m.labels, m.structure, m.roles))


def _demands(m: Mpdag, required: Arcs, forbidden: Arcs, tiers: Iterable[Nodes]) -> _Demands:
    """Map each edge a --> b that the knowledge calls for to the first piece that does."""
    demands = dict.fromkeys(_arcs(m, required, "required"), "required")
    for a, b in _arcs(m, forbidden, "forbidden"):
        if b in m.marks.adjacent[a]:
            demands.setdefault((b, a), f"forbidding {m.label(a)} --> {m.label(b)}")
    tier = _tier_of_each(m, tiers)
    for a in sorted(tier):
        for b in sorted(m.marks.adjacent[a]):
            if tier.get(b, -1) > tier[a]:
                demands.setdefault((a, b), "the order of the tiers")
    return demands


def _first_contradiction(m: Mpdag, demands: _Demands) -> str:
    arcs = list(demands)
    at = bisect_left(range(len(arcs)), True, key=lambda i: not with_arcs(m.marks, arcs[: i + 1]))
    a, b = arcs[at]
    back = f"{m.label(b)} --> {m.label(a)}"
    if b not in m.marks.adjacent[a]:
        cause = "the two are not adjacent"
    elif b in m.marks.parents[a]:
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
