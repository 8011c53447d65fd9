"""From one graph to another (CIfly paper, section 6). Labels, isolated nodes and roles survive."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count, islice
from types import MappingProxyType, ModuleType

import numpy as np

from ciflyc_primitives import descendants, latent_bidirected_admg, latent_directed_admg
from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arguments import DeclaredKind, Nodes
from ciflyc_runtime.internal.arrays import Array, adjacencies, sorted_distinct
from ciflyc_runtime.internal.structures import Labels, Structure, assemble, labels_of, structure_of

from ..._warnings import warn
from .._model import CONDITIONING_ROLES, DAG_OR_ADMG, Model, Needs, classified, model
from .._model.arrays import arcs_to, as_array, distinct, reached
from .._model.edges import Arcs, structure_with, wanted
from .._model.equivalence import chain_components
from .._model.types import AnyGraph

# Pairs of parents that `moralize` holds at a time, before it drops the repeats.
_PAIRS_PER_BLOCK = 1 << 22


def latent_projection(g: AnyGraph, latent: Nodes | None = None) -> Graph:
    """Return the ADMG that describes the graph `g` once its latent nodes are left out.

    `g` is a DAG or an ADMG. `latent` holds the nodes to leave out. By default these are the nodes
    with the role `latent`.

    The result has `a --> b` if a directed path leads from a to b through latent nodes only. It has
    `a <-> b` if a path between a and b passes only latent nodes, has no collider, and has an
    arrowhead at both ends (Richardson, 2003). The time is O(p(p + m)), for p nodes and m edges.
    Each step handles 64 nodes at once.

    >>> g = latent_projection({"-->": [("a", "u"), ("u", "b"), ("u", "c")]}, "u")
    >>> g.edges("-->"), g.edges("<->")
    ([('a', 'b'), ('a', 'c')], [('b', 'c')])
    """
    m = model(g, "latent_projection", Needs(DAG_OR_ADMG, honours=CONDITIONING_ROLES))
    labels, edges = projection(m, latent, "latent_projection")
    return graph_like(m, edges, labels)


def projection(m: Model, latent: Nodes | None, function: str) -> tuple[Labels, dict[str, Array]]:
    """Return the nodes and edges of the latent projection of `m.member`, for a public function."""
    L = m.latent if latent is None else m.encode(latent, "latent")
    for role, nodes in m.conditioned.items():
        if lost := L & nodes:
            warn(f"{function} ignores the role {role!r} of {m.listing(lost)}")
    g = m.member
    structure = structure_of(g)
    observed = np.ones(m.size, np.bool_)
    observed[list(L)] = False
    index: Array = observed.cumsum(dtype=np.int32) - 1

    def project(edge: str, first_steps: str, table: ModuleType) -> Array:
        """Keep the edges between observed nodes, and search from those next to a latent one."""
        direct = arcs_to(structure, edge)
        steps = arcs_to(structure, first_steps)
        sources = steps[observed[steps[:, 0]] & ~observed[steps[:, 1]], 0]
        found = reached(g, sources, lambda X: table.reach_many(g, X=X, L=L))
        return np.take(index, np.concatenate((direct[observed[direct].all(axis=1)], found)))

    edges = {
        "-->": project("-->", "-->", latent_directed_admg),
        "<->": _one_way(project("<->", "<-- <->", latent_bidirected_admg)),
    }
    kept = map(m.label, observed.nonzero()[0].tolist())
    return labels_of(Graph({}, kept)), edges


def canonical_dag(g: AnyGraph) -> Graph:
    """Return the DAG that has a new latent parent of a and b in place of each edge `a <-> b`.

    `g` is a DAG or an ADMG. Libraries that know only DAGs, such as DoWhy and networkx, need this
    form. The new nodes come last, and have the role `latent`. They are called "U1", "U2" and so on,
    without the names that `g` has. The time is that of sorting the edges.

    >>> canonical_dag({"-->": [("x", "y")], "<->": [("x", "y")]}).edges("-->")
    [('x', 'y'), ('U1', 'x'), ('U1', 'y')]
    """
    m = model(g, "canonical_dag", Needs(DAG_OR_ADMG, honours=CONDITIONING_ROLES))
    confounded = _one_way(arcs_to(m.structure, "<->")).tolist()
    taken = set(map(str, m.labels.nodes))
    names = (name for number in count(1) if (name := f"U{number}") not in taken)
    causes = list(islice(names, len(confounded)))
    arcs = [(m.label(a), m.label(b)) for a, b in arcs_to(m.structure, "-->").tolist()]
    arcs += [(u, m.label(v)) for u, pair in zip(causes, confounded, strict=True) for v in pair]
    roles = {role: list(nodes) for role, nodes in m.roles.items()}
    if causes:
        roles["latent"] = [*roles.get("latent", ()), *causes]
    return Graph({"-->": arcs}, [*m.labels.nodes, *causes], roles)


def moralize(g: AnyGraph) -> Graph:
    """Return the moral graph of the DAG `g`.

    The moral graph is undirected. It joins each node to its parents, and joins every two parents of
    the same node. The time is that of sorting these pairs of parents, of which there are O(p³) for
    p nodes. The problem is as hard as multiplying Boolean matrices (CIfly paper, section 6.1).

    >>> moralize({"-->": [("a", "c"), ("b", "c")]}).edges("---")
    [('a', 'c'), ('a', 'b'), ('c', 'b')]
    """
    m = model(g, "moralize", Needs(("DAG", "MAG"), honours=CONDITIONING_ROLES))
    _check_directed(m, "moralize")
    arcs = arcs_to(m.structure, "-->")
    (parents,) = adjacencies(structure_with(m.size, {"-->": arcs}), wanted("<--"))
    degrees = np.diff(parents.start)
    work = degrees[arcs[:, 1]].cumsum(dtype=np.int64) // _PAIRS_PER_BLOCK
    edges = [np.sort(arcs, axis=1)]
    # The arcs are in order of parent, so the repeats of a pair fall in the same block or the next.
    for block in np.split(arcs, np.flatnonzero(np.diff(work)) + 1):
        parent, child = block.T
        spouses = np.column_stack((parent.repeat(degrees[child]), parents.of(child)))
        edges.append(distinct(m.size, _one_way(spouses)))
    return graph_like(m, {"---": np.concatenate(edges)})


def transitive_closure(g: AnyGraph) -> Graph:
    """Return the graph with `a --> b` wherever a directed path leads from a to another node b.

    `g` is any graph of `-->` edges, and may have cycles. The time is O(p(p + m)), for p nodes and m
    edges. Each step handles 64 nodes at once.

    >>> transitive_closure({"-->": [("a", "b"), ("b", "c")]}).edges("-->")
    [('a', 'b'), ('a', 'c'), ('b', 'c')]
    """
    m = classified(g)
    _check_directed(m, "transitive_closure")
    sources = sorted_distinct(arcs_to(m.structure, "-->")[:, 0].copy())
    # A batch costs O(p) for each word of sources, so ask one by one while the answers are small.
    pairs: list[tuple[int, int]] = []
    asked = 0
    while asked < len(sources) and 512 * len(pairs) <= (asked + 64) * m.size:
        v = int(sources[asked])
        pairs += [(v, w) for w in descendants.reach(m.indexed, X=v) if w != v]
        asked += 1
    rest = reached(m.indexed, sources[asked:], lambda X: descendants.reach_many(m.indexed, X=X) - X)
    arcs = np.concatenate((as_array(pairs), rest))
    return graph_like(m, {"-->": arcs})


def cpdag(g: AnyGraph) -> Graph:
    """Return the CPDAG of the DAG `g`.

    An edge stays directed if all Markov equivalent DAGs agree on its direction. The function takes
    all nodes as observed, and warns if some are latent. Use `pag` in that case.

    The algorithm is Chickering's (1995). It sorts the edges, and then takes O(p + m), for p nodes
    and m edges.

    >>> g = cpdag({"-->": [("a", "b"), ("b", "c"), ("d", "c")]})
    >>> g.edges("-->"), g.edges("---")
    ([('b', 'c'), ('d', 'c')], [('a', 'b')])
    """
    m = model(g, "cpdag", Needs(("DAG",), honours=CONDITIONING_ROLES))
    if m.latent:
        warn(
            f"cpdag takes the latent nodes {m.listing(m.latent)} as observed; pag(g) gives what "
            "data without them could tell"
        )
    return graph_like(m, cpdag_edges(m.structure))


def cpdag_edges(dag: Structure) -> dict[str, Array]:
    arcs = arcs_to(dag, "-->")
    root = np.asarray(chain_components(dag))
    compelled = root[arcs[:, 0]] != root[arcs[:, 1]]
    return {"-->": arcs[compelled], "---": np.sort(arcs[~compelled], axis=1)}


def _check_directed(m: Model, function: str) -> None:
    if edge := m.some_edge():
        raise GraphError(f"{function} covers only directed graphs, but there is the edge {edge}")


def _one_way(pairs: Array) -> Array:
    """Keep one row for each unordered edge of a symmetric relation, and no loop."""
    return pairs.compress(pairs[:, 0] < pairs[:, 1], axis=0)


def graph_like(
    m: Model,
    edges: Mapping[str, Arcs],
    labels: Labels | None = None,
    kind: DeclaredKind | None = None,
) -> Graph:
    """Return a graph with m's roles, on `labels` or else all its nodes. Edges are index pairs."""
    roles = dict(m.roles)
    if labels is None:
        labels = m.labels
    else:
        kept = {role: [v for v in roles[role] if labels.find(v) is not None] for role in roles}
        roles = {role: frozenset(nodes) for role, nodes in kept.items() if nodes}
    arrays = {name: distinct(labels.size, as_array(pairs)) for name, pairs in edges.items()}
    return assemble(labels, structure_with(labels.size, arrays), MappingProxyType(roles), kind)
