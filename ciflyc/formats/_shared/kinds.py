"""A graph's kind in reading and writing. A MAG that loses it would pass for a DAG or an ADMG."""

from __future__ import annotations

from typing import get_args

from ciflyc._roles import stem
from ciflyc._warnings import warn
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.structures import assemble, parts

from . import settled
from .advice import Advice, attribute
from .attributes import Attributes, as_word, shown
from .types import DeclaredKind

KINDS: tuple[DeclaredKind, ...] = get_args(DeclaredKind)

_CLASS_KEYS = tuple(map(stem, ("kind", "class", "type", "graph_class", "graph_type", "graph_kind")))
_ANCESTRAL = {"ag": "MAG", "ancestral": "MAG", "ancestral graph": "MAG", "mag": "MAG", "pag": "PAG"}


def with_kind(graph: Graph, stated: object) -> Graph:
    """Return the graph as a MAG or a PAG if `stated` is that word, and else as it is.

    Every reader that learns a kind passes it here. Users' own attributes called `kind` come too.
    """
    kind = stated.upper() if isinstance(stated, str) else None
    return assemble(*parts(graph), graph.roles, kind) if kind in KINDS else graph


def with_stated_kind(graph: Graph, attributes: Attributes) -> Graph:
    """Return the graph with the kind that its own attributes state. Warn of one they suggest."""
    graph = with_kind(graph, as_word(attributes.get("kind")))
    if graph.kind or settled.KIND.get() or _has_circles(graph):
        return graph
    for key, value in attributes.items():
        if (kind := _ANCESTRAL.get(as_word(value))) and stem(str(key)) in _CLASS_KEYS:
            advice = Advice(
                python=f"give the graph {attribute('kind', kind).python}, or read it with that",
                command=f"read it with --kind {kind}",
            )
            warn(
                f"the graph has {shown(key, value)}, but is not read as an ancestral graph, in "
                f"which an arrow may hide a confounder; if it is a {kind}, {advice}"
            )
            break
    return graph


def as_mag_or_pag(graph: Graph) -> Graph:
    """This is for a source that holds both. A PAG without circles is the same as its one MAG."""
    return with_kind(graph, "PAG" if _has_circles(graph) else "MAG")


def warn_of_lost_kind(graph: Graph, holder: str) -> None:
    if graph.kind and not _has_circles(graph):
        warn(f"{holder} cannot say that the graph is a {graph.kind}, so it will not be read as one")


def _has_circles(graph: Graph) -> bool:
    return any("o" in type for type in graph.edge_types)
