"""ciflypy's interface on compiled tables: replace `import ciflypy` by `import ciflyc.compat`."""

from __future__ import annotations

import os
import time
from collections.abc import Mapping
from functools import lru_cache
from numbers import Integral
from typing import Any

import numpy as np

import ciflyc_runtime
from ciflyc_runtime import GraphError
from ciflyc_runtime._table import Table
from ciflyc_runtime._walk import visits
from ciflyc_runtime.internal import brief

from ._api import instantiate
from ._compiler.diagnostics import TableError

__all__ = ["Graph", "Ruletable", "Sets", "reach"]

# Some file systems keep time stamps to two seconds, so a younger file can change unnoticed.
_SETTLED_NS = 3_000_000_000


class _InputError(RuntimeError, GraphError):
    """ciflypy raises RuntimeError for bad input, and the rest of ciflyc GraphError."""


class Ruletable:
    """A compiled rule table, from a path or, with `table_as_string`, from its text."""

    def __init__(self, ruletable: object, *, table_as_string: bool = False) -> None:
        self._table = _table(ruletable, table_as_string)


class Graph:
    """Edge lists, prepared once for many queries with any table that declares their types."""

    def __init__(
        self, graph: Mapping[str, Any], ruletable: object, *, table_as_string: bool = False
    ) -> None:
        self._graph = _graph(graph, _table(ruletable, table_as_string))


class Sets:
    """Node sets, checked once for many queries with any table that declares their names."""

    def __init__(
        self, sets: Mapping[str, Any], ruletable: object, *, table_as_string: bool = False
    ) -> None:
        self._sets = {name: _ids(nodes) for name, nodes in sets.items()}
        _arrange(self._sets, _table(ruletable, table_as_string))


def reach(
    graph: Mapping[str, Any] | Graph,
    sets: Mapping[str, Any] | Sets,
    ruletable: object,
    *,
    table_as_string: bool = False,
    verbose: bool = False,
) -> list[int]:
    """Return the nodes that the table reaches, in no particular order.

    Nodes are integers from 0. A missing set is empty, and an id on no edge is an isolated node.
    `verbose` prints each state that the search reaches.
    """
    table = _table(ruletable, table_as_string)
    built = graph._graph if isinstance(graph, Graph) else _graph(graph, table)
    named = sets._sets if isinstance(sets, Sets) else {k: _ids(v) for k, v in sets.items()}
    given = _arrange(named, table)
    isolated: set[int] = set()
    try:
        found = table.reach(built, *given)
    except GraphError:
        _check_edge_types(built, table)
        find, program = built._labels.find, table.program
        # An isolated node is returned just when it starts in an output state.
        outright = (given[index] for state, index in program.starts if program.is_output[state])
        isolated = {int(v) for nodes in outright for v in nodes if find(v) is None}
        given = [[v for v in nodes if find(v) is not None] for nodes in given]
        found = table.reach(built, *given)
    if verbose:
        _log(table, built, given)
    return [*found, *isolated]


def _table(ruletable: object, table_as_string: bool) -> Table:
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
def _read(path: str, _version: object) -> Table:
    from ._compiler.pipeline import read_table

    return _compile(read_table(path), path)


@lru_cache(maxsize=256)
def _compile(text: str, source: str) -> Table:
    from ._compiler.pipeline import analyse

    table: Table = instantiate(analyse(text, source), "table")._TABLE
    return table


def _graph(edges: Mapping[str, Any], table: Table) -> ciflyc_runtime.Graph:
    try:
        graph = ciflyc_runtime.Graph(edges)
    except GraphError as error:
        raise _InputError(str(error)) from None
    nodes = graph._labels.nodes
    if not isinstance(nodes, range):
        _ids(nodes)
    _check_edge_types(graph, table)
    return graph


def _check_edge_types(graph: ciflyc_runtime.Graph, table: Table) -> None:
    try:
        table.program.view(graph._structure)
    except GraphError as error:
        raise _InputError(str(error)) from None


def _ids(nodes: Any) -> list[int]:
    ids = [nodes] if type(nodes) is int else list(nodes if np.iterable(nodes) else np.ravel(nodes))
    if not set(map(type, ids)) <= {int} or min(ids, default=0) < 0:
        for node in ids:
            if not isinstance(node, Integral) or node < 0:
                raise _InputError(f"a node is an integer from 0 up; got {brief(node)}")
    return ids


def _arrange(sets: Mapping[str, list[int]], table: Table) -> list[Any]:
    try:
        return table.arrange((), sets)
    except TypeError as error:
        raise _InputError(str(error)) from None


def _log(table: Table, graph: ciflyc_runtime.Graph, sets: list[Any]) -> None:
    labels = graph._labels
    indices = list(map(labels.encode, sets, table.program.sets))
    history = []
    for visit in visits(table.program, graph._structure, indices):
        history.append(labels.nodes[visit.node])
        way = f"{history[visit.previous]} {visit.edge}" if visit.previous >= 0 else "start at"
        print(f"{way} {history[-1]}, in state {visit.state}")
