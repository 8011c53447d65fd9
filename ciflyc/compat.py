"""ciflypy's interface on compiled tables: replace `import ciflypy` by `import ciflyc.compat`."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Iterable, Mapping
from functools import lru_cache
from numbers import Integral
from typing import Any, SupportsIndex, TypeAlias, TypeGuard

import numpy as np

import ciflyc_runtime
from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.arguments import EMPTY
from ciflyc_runtime.internal.searches import Search, search_of
from ciflyc_runtime.internal.structures import (
    Labels,
    Structure,
    assemble,
    convert_ids,
    counted,
    labels_of,
    parts,
)
from ciflyc_runtime.internal.wording import brief, listing, near_match

from ._api import instantiate
from ._compiler.diagnostics import TableError

__all__ = ["Graph", "Ruletable", "Sets", "reach"]

# Some file systems keep time stamps to two seconds, so a younger file can change unnoticed.
_SETTLED_NS = 3_000_000_000
# Node sets of these types can be read twice, which an iterator cannot.
_PLAIN = frozenset((int, list, set, tuple))
_LIST = frozenset([list])

# Programs pass the same edge lists again and again. So the last few small graphs are kept, each
# with a copy of its lists, which is compared on every call.
_recent: deque[tuple[dict[str, list[Any]], Labels, Structure]] = deque(maxlen=2)


class _InputError(RuntimeError, GraphError):
    """ciflypy raises RuntimeError for bad input, and the rest of ciflyc GraphError."""


class Ruletable:
    """A rule table that is compiled once, for many queries.

    `ruletable` is the path of the table's file. If `table_as_string` is true, `ruletable` is the
    table's text instead.
    """

    def __init__(self, ruletable: TableSource, *, table_as_string: bool = False) -> None:
        self._table = _table(ruletable, table_as_string)


TableSource: TypeAlias = str | os.PathLike[str] | Ruletable
"""The path of a table's file, the text of a table, or a compiled table."""

EdgeLists: TypeAlias = Mapping[str, Iterable[Iterable[SupportsIndex]]]
"""The pairs of nodes for each edge type, such as `{"-->": [(0, 1), (1, 2)]}`."""

NamedSets: TypeAlias = Mapping[str, SupportsIndex | Iterable[SupportsIndex]]
"""A node or several nodes for each set, such as `{"X": 0, "Z": [1, 2]}`."""


class Graph:
    """A graph that is prepared once, for many queries.

    `graph` maps each edge type to a list of pairs of nodes. The types are checked against
    `ruletable`, which is read with `table_as_string` as in `reach`. The result works with any table
    that declares these edge types.
    """

    def __init__(
        self, graph: EdgeLists, ruletable: TableSource, *, table_as_string: bool = False
    ) -> None:
        self._parts = _build(graph)
        _check_edge_types(self._parts[1], _table(ruletable, table_as_string))

    def __getstate__(self) -> dict[str, ciflyc_runtime.Graph]:
        return {"_graph": assemble(*self._parts)}

    def __setstate__(self, state: dict[str, ciflyc_runtime.Graph]) -> None:
        self._parts = parts(state["_graph"])


class Sets:
    """Node sets that are checked once, for many queries.

    `sets` maps the name of each set to a node or several nodes. The names are checked against
    `ruletable`, which is read with `table_as_string` as in `reach`. The result works with any table
    that declares these names.
    """

    def __init__(
        self, sets: NamedSets, ruletable: TableSource, *, table_as_string: bool = False
    ) -> None:
        self._sets = {name: _ids(nodes) for name, nodes in sets.items()}
        _arrange(self._sets, _table(ruletable, table_as_string))


def reach(
    graph: EdgeLists | Graph,
    sets: NamedSets | Sets,
    ruletable: TableSource,
    *,
    table_as_string: bool = False,
    verbose: bool = False,
) -> list[int]:
    """Return the nodes that the table reaches, in no particular order.

    `graph` is a Graph, or maps each edge type to a list of pairs of nodes. `sets` is a Sets, or
    maps the name of each set to a node or several nodes. `ruletable` is a Ruletable or the path of
    a table's file. If `table_as_string` is true, a string is the table's text instead. `verbose`
    prints each state that the search reaches.

    Nodes are integers from 0. A set that is left out is empty, and a node on no edge is isolated.
    """
    table = ruletable._table if type(ruletable) is Ruletable else _table(ruletable, table_as_string)
    labels, structure = graph._parts if isinstance(graph, Graph) else _recall(graph)
    given = _arrange(sets._sets if isinstance(sets, Sets) else sets, table)
    if labels.are_indices and not verbose:
        try:
            return table.reach_list(labels, structure, given)
        except GraphError:
            pass  # The usual cause is an id beyond those on the edges.

    _check_edge_types(structure, table)
    given = list(map(_ids, given))
    find = labels.find
    program = table.program
    # An isolated node is returned if and only if it starts in an output state.
    outright = (given[position] for state, position in program.starts if program.is_output[state])
    isolated = {v for nodes in outright for v in nodes if find(v) is None}
    given = [[v for v in nodes if find(v) is not None] for nodes in given]
    if verbose:
        _log(table, labels, structure, given)
    return [*table.reach_list(labels, structure, given), *isolated]


def _table(ruletable: object, table_as_string: bool) -> Search:
    if isinstance(ruletable, Ruletable):
        return ruletable._table
    name = str(ruletable)
    try:
        if table_as_string:
            return _compile(name, "table")
        status = os.stat(name)
        if time.time_ns() - max(status.st_mtime_ns, status.st_ctime_ns) < _SETTLED_NS:
            return _read.__wrapped__(name, None)
        version = (status.st_dev, status.st_ino, status.st_mtime_ns, status.st_ctime_ns)
        return _read(name, version)
    except TableError as error:
        raise RuntimeError(str(error)) from error


@lru_cache(maxsize=256)
def _read(path: str, _version: object) -> Search:
    from ._compiler.pipeline import read_table

    return _compile(read_table(path), path)


@lru_cache(maxsize=256)
def _compile(text: str, source: str) -> Search:
    from ._compiler.pipeline import analyse

    return search_of(instantiate(analyse(text, source), "table"))


def _recall(edges: Any) -> tuple[Labels, Structure]:
    """Return the graph of these edges, without building it if it is among the recent ones."""
    if not _is_lists(edges):
        return _build(edges)
    for known, labels, structure in tuple(_recent):
        try:
            if edges == known:
                return labels, structure
        except (TypeError, ValueError):  # A pair may be an array, whose `==` gives no bool.
            break
    labels, structure = _build(edges)
    if structure.is_small:
        # The caller could later change a pair that is a list, so the copy has only tuples.
        copy = {edge_type: list(map(tuple, pairs)) for edge_type, pairs in edges.items()}
        _recent.appendleft((copy, labels, structure))
    return labels, structure


def _is_lists(edges: object) -> TypeGuard[dict[str, list[Any]]]:
    return type(edges) is dict and _LIST.issuperset(map(type, edges.values()))


def _build(edges: Mapping[str, Any]) -> tuple[Labels, Structure]:
    """Let each id be its own index, as in ciflypy, unless that would waste much memory."""
    if _is_lists(edges) and (dense := convert_ids(edges)):
        return counted(dense.size), dense
    try:
        labels, structure = parts(ciflyc_runtime.Graph(edges))
    except GraphError as error:
        raise _InputError(str(error)) from None
    if (ids := _ids(labels.nodes)) and not labels.are_indices:
        labels = labels_of(ciflyc_runtime.Graph({}, ids))
    return labels, structure


def _check_edge_types(structure: Structure, table: Search) -> None:
    try:
        table.program.neighbours.directions(structure)
    except GraphError as error:
        raise _InputError(str(error)) from None


def _ids(nodes: Any) -> list[int]:
    ids = [nodes] if type(nodes) is int else list(nodes if np.iterable(nodes) else np.ravel(nodes))
    if {*map(type, ids)} <= {int} and min(ids, default=0) >= 0:
        return ids
    for node in ids:
        if not isinstance(node, Integral | np.bool_) or node < 0:
            raise _InputError(f"a node is an integer from 0 up; got {brief(node)}")
    return list(map(int, ids))


def _arrange(sets: Mapping[str, Any], table: Search) -> list[Any]:
    """Return the sets in their declared order."""
    names = table.program.sets
    given: list[Any] = [EMPTY] * len(names)
    for name, nodes in sets.items():
        if name not in names:
            known = listing(names)
            hint = near_match(name, names)
            raise _InputError(f"unknown set {name!r}: the table has {known}{hint}")
        given[names.index(name)] = nodes if type(nodes) in _PLAIN else _ids(nodes)
    return given


def _log(table: Search, labels: Labels, structure: Structure, sets: list[Any]) -> None:
    for arrival in table.arrivals(structure, table.encode(labels, sets)):
        before = arrival.previous
        step = f"{labels.nodes[before.node]} {arrival.edge}" if before else "start at"
        print(f"{step} {labels.nodes[arrival.node]}, in state {arrival.state}")
