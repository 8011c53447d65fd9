"""Reads a stationary graph from triples, and from the objects of tigramite and DoWhy.

An object is known by its attributes, so that no library is imported.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.structures import Labels, labels_of
from ciflyc_runtime.internal.wording import brief, listing, number_of, type_name

from ..._graph_types import DataFrame, NetworkxGraph
from ..._warnings import warn
from .stationary import BACKWARDS, Link, Stationary

LaggedGraph: TypeAlias = Mapping[Any, Any] | NDArray[Any] | DataFrame | NetworkxGraph
"""A dict of triples, tigramite's array or links, a table of lags, or DoWhy's graph."""

_MARK = re.compile(r"[-<ox+][-?=][->ox+]|->|<-|--")
_MIRRORS = BACKWARDS | {forwards: backwards for backwards, forwards in BACKWARDS.items()}
_MIRRORS |= {"o->": "<-o", "<-o": "o->"}

# The names of a table's columns, in lower case.
_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("cause", "effect"),
    ("parent", "child"),
    ("node1", "node2"),
    ("variable i", "variable j"),
)
_LAGS = ("lag", "time_lag", "time lag of i")
_TIGRAMITE_MARKS = "link type i --- j"


def read(g: Any, variables: Iterable[Any] | None) -> Stationary:
    names = None if variables is None else _labels(variables)
    if isinstance(g, Mapping):
        if any(map(_is_mark, g)):
            return _named(list(_triples(g)), names)
        return _from_links(g, names)
    if hasattr(g, "columns") and hasattr(g, "to_numpy"):
        return _named(list(_rows(g)), names)
    if hasattr(g, "is_directed") and hasattr(g, "adj"):
        return _from_networkx(g, names)
    if isinstance(g, np.ndarray):
        return _from_strings(g, names)
    raise GraphError(
        "expected a graph with lags, such as {'-->': [('x', 'y', 1)]}, tigramite's array or links, "
        f"or a data frame with a column of lags; got a {type_name(g)}"
    )


def _labels(variables: Iterable[Any]) -> Labels:
    return labels_of(Graph({}, variables))


def _is_mark(value: object) -> bool:
    return isinstance(value, str) and bool(_MARK.fullmatch(value))


def _is_sequence(value: object, *lengths: int) -> bool:
    is_listed = isinstance(value, tuple | list | np.ndarray)
    return is_listed and len(value) in lengths  # type: ignore[arg-type]


def _items(value: Any, owner: object) -> Iterable[Any]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise GraphError(f"expected a list of edges under {brief(owner)}; got {brief(value)}")
    return value


def _named(links: Sequence[Link], names: Labels | None) -> Stationary:
    """Without `names`, the variables are those on the edges, in the order that a Graph gives."""
    if names is None:
        names = labels_of(Graph({"-->": [(link.a, link.b) for link in links]}))
    return Stationary.of(names, links)


def _numbered(links: Iterable[Link], count: int, names: Labels | None) -> Stationary:
    """The links join the indices below `count`, for which `names` has the variables."""
    if names is None:
        return Stationary.of(_labels(range(count)), links)
    if names.size != count:
        raise GraphError(
            f"the graph has {number_of(count, 'variable')}, but variables names {names.size}"
        )
    name_of = dict(enumerate(names.nodes))
    named = []
    for link in links:
        if link.a not in range(count):
            raise GraphError(f"unknown variable {brief(link.a)} in the edge {link}")
        named.append(Link(name_of[link.a], link.mark, name_of[link.b], link.lag))
    return Stationary.of(names, named)


def _triples(g: Mapping[Any, Any]) -> Iterator[Link]:
    for mark, triples in g.items():
        for triple in _items(triples, mark):
            if not _is_sequence(triple, 3):
                raise GraphError(
                    f"an edge under {brief(mark)} is a triple (a, b, lag); got {brief(triple)}"
                )
            a, b, lag = triple
            yield Link(a, mark, b, lag)


def _from_links(g: Mapping[Any, Any], names: Labels | None) -> Stationary:
    """Read tigramite's dict from each effect to its causes."""
    if isinstance(g.get("graph"), np.ndarray):
        raise GraphError("this dict holds all of tigramite's results; pass its entry 'graph'")
    links = [link for effect, causes in g.items() for link in _links_into(effect, causes)]
    if g and set(g) == set(range(len(g))):
        return _numbered(links, len(g), names)
    return Stationary.of(_labels(g) if names is None else names, links)


def _links_into(effect: Any, causes: Any) -> Iterator[Link]:
    if isinstance(causes, Mapping):
        raise GraphError(
            f"the links of {brief(effect)} are a dict, as in tigramite's graph_to_dict and "
            "link_assumptions, which is not covered; pass tigramite's array of strings"
        )
    for item in _items(causes, effect):
        has_weight = _is_sequence(item, 2, 3) and _is_sequence(item[0], 2)
        pair = item[0] if has_weight else item
        if not _is_sequence(pair, 2) or not isinstance(pair[1], Real):
            raise GraphError(
                f"a link of {brief(effect)} is (cause, -lag) or ((cause, -lag), weight); "
                f"got {brief(item)}"
            )
        link = Link(pair[0], "-->", effect, -pair[1])
        if has_weight and not isinstance(item[1], Real):
            raise GraphError(f"the weight of {link} is no number: {brief(item[1])}")
        if has_weight and item[1] == 0:
            continue
        if has_weight and len(item) == 2 and link.lag == 0:
            raise GraphError(
                f"the link {link} has a weight and no function, which in tigramite's var_process "
                "is a covariance of the noise; for an arrow, drop the weight or add the function"
            )
        yield link


def _from_strings(g: Any, names: Labels | None) -> Stationary:
    """Read tigramite's array, in which g[i, j, k] joins i at the time t - k to j at the time t."""
    if g.dtype.kind not in "UO" or not all(isinstance(mark, str) for mark in g.flat):
        raise GraphError(
            "an array must hold tigramite's strings, such as '-->'. In an array of numbers, "
            "libraries disagree on which axis is the cause; list its edges as triples (a, b, lag)"
        )
    if g.ndim != 3 or g.shape[0] != g.shape[1]:
        raise GraphError(
            f"tigramite's array of a stationary graph has the shape (N, N, lags + 1); got {g.shape}"
        )
    links = [Link(i, str(g[i, j, k]), j, k) for i, j, k in np.argwhere(g != "").tolist()]
    found = _numbered(links, len(g), names)
    for i, mark, j, lag in links:
        if not lag and g[j, i, 0] != _MIRRORS.get(mark, mark):
            link = Link(found.variables.nodes[i], mark, found.variables.nodes[j], 0)
            raise GraphError(
                f"the edge {link} needs its mirror {_MIRRORS.get(mark, mark)!r} at "
                f"[{j}, {i}, 0], but the array has {str(g[j, i, 0])!r} there"
            )
    return found


def _rows(frame: Any) -> Iterator[Link]:
    """Read a data frame of pandas or polars that has one row for each edge."""
    titles = list(frame.columns)
    column_of = {str(title).strip().lower(): title for title in titles}
    ends = next((pair for pair in _ENDS if column_of.keys() >= set(pair)), None)
    lags = [name for name in _LAGS if name in column_of]
    if ends is None or len(lags) != 1 or len(column_of) < len(titles):
        raise GraphError(
            "a table of lags needs the columns source, target and lag, each once; got "
            + listing(titles)
        )
    columns = {name: frame[title].to_list() for name, title in column_of.items()}
    sources, targets, steps = (columns.pop(name) for name in (*ends, *lags))
    marks = ["-->"] * len(sources)
    for name, values in columns.items():
        if name == _TIGRAMITE_MARKS or any(map(_is_mark, values)):
            marks = list(map(str, values))
        elif any(isinstance(value, Real) and value == 0 for value in values):
            warn(f"each row is read as an edge, even with a 0 under {brief(column_of[name])}")
    for a, mark, b, lag in zip(sources, marks, targets, steps, strict=True):
        yield from _at_each_lag(Link(a, mark, b, lag))


def _from_networkx(g: Any, names: Labels | None) -> Stationary:
    """Read DoWhy's graph, which marks a latent variable with observed="no"."""
    if not g.is_directed():
        raise GraphError("a networkx graph with lags must be directed")
    links: list[Link] = []
    for a, b, data in g.edges(data=True):
        lag = data.get("time_lag", data.get("lag"))
        if lag is None:
            raise GraphError(f"the edge {a} --> {b} has no attribute time_lag")
        links += _at_each_lag(Link(a, "-->", b, lag))
    found = Stationary.of(_labels(g.nodes) if names is None else names, links)
    hidden = [v for v, observed in g.nodes(data="observed") if observed in ("no", False)]
    return replace(found, latent=found.variables.encode(hidden, "the graph"))


def _at_each_lag(link: Link) -> list[Link]:
    """DoWhy gives one edge a tuple of lags."""
    if isinstance(link.lag, tuple | list):
        return [Link(link.a, link.mark, link.b, lag) for lag in link.lag]
    return [link]
