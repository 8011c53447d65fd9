"""ciflyc's JSON, which holds every edge type and role, and labels that are not text."""

from __future__ import annotations

import json
import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ciflyc_runtime import Graph, GraphError

from .._shared import limits
from .._shared.advice import Advice
from .._shared.edge_data import FOR_LAGS
from .._shared.errors import error_at, show
from .._shared.node_marks import warn_of_latent_names

_FORMAT = "ciflyc-graph"
# Version 2 adds "kind". A graph without one is written as version 1, which every release reads.
_VERSIONS = (1, 2)


def read(text: str) -> Graph:
    document = _object(_load(text), "the file")
    if "links" in document or isinstance(document.get("edges"), list):
        way_on = Advice(python="save GraphML or use from_networkx", command="save GraphML")
        raise GraphError(
            'edges must be listed by type, as in {"-->": [["a", "b"]]}; '
            f"in place of networkx's node-link JSON, {way_on}"
        )
    _check_version(document.pop("format", _FORMAT), document.pop("version", 1))
    # Among edge types that stand at the top, one may be called "kind".
    kind = None if isinstance(document.get("kind"), list) else document.pop("kind", None)
    if kind not in (None, "MAG", "PAG"):
        raise GraphError(f'"kind" is "MAG" or "PAG", not {show(kind)}')
    nodes = document.pop("nodes", None)
    roles = _object(document.pop("roles", {}), '"roles"')
    # Without "edges", the keys that are left are the edge types.
    by_type = _object(document.pop("edges"), '"edges"') if "edges" in document else document
    if by_type is not document and document:
        raise GraphError(f'unknown key {show(next(iter(document)))} beside "edges"')

    limits.EDGES.check(sum(len(_list(pairs, type)) for type, pairs in by_type.items()))
    edges = {type: [_pair(pair, type) for pair in pairs] for type, pairs in by_type.items()}
    if nodes is None:
        limits.NODES.check(len({end for pairs in edges.values() for p in pairs for end in p}))
    elif isinstance(nodes, int) and not isinstance(nodes, bool):
        limits.NODES.check(nodes)
    else:
        limits.NODES.check(len(_list(nodes, "nodes")))
        nodes = _labels(nodes, "nodes")
    roles = {role: _labels(members, role) for role, members in roles.items()}
    graph = Graph(edges, nodes, roles, kind=kind)
    warn_of_latent_names(graph)
    return graph


def write(graph: Graph) -> str:
    """Lay the document out with an edge a line, so that it can be read and compared."""
    for node in graph.nodes:
        _label(node)
    edges = (
        f"{_dump(type)}: {_block('[]', map(_dump, graph.edges(type)), 2)}"
        for type in graph.edge_types
    )
    roles = (
        f"{_dump(role)}: {_dump([node for node in graph.nodes if node in members])}"
        for role, members in sorted(graph.roles.items())
    )
    fields = [
        f'"format": "{_FORMAT}"',
        *(['"version": 2', f'"kind": "{graph.kind}"'] if graph.kind else ['"version": 1']),
        f'"nodes": {_dump(graph.nodes)}',
        f'"edges": {_block("{}", edges, 1)}',
        f'"roles": {_block("{}", roles, 1)}',
    ]
    return _block("{}", fields, 0) + "\n"


_dump = json.JSONEncoder(ensure_ascii=False, default=lambda number: _label(number)).encode


def _block(brackets: str, items: Iterable[str], depth: int) -> str:
    indent = "\n" + "  " * depth
    body = ",".join(f"{indent}  {item}" for item in items)
    return f"{brackets[0]}{body}{indent}{brackets[1]}" if body else brackets


def _load(text: str) -> object:
    # Counted beforehand, since a parsed `[]` takes thirty times the room of its text.
    limits.VALUES.check(sum(map(text.count, ",[{")))
    try:
        return json.loads(text, object_pairs_hook=_distinct_keys)
    except json.JSONDecodeError as error:
        raise error_at(error.lineno, f"not JSON at column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise limits.NESTING.error() from None
    except GraphError:
        raise
    except ValueError:
        raise GraphError("a number has too many digits") from None


def _distinct_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise GraphError(f"the key {show(key)} appears twice in one object")
        result[key] = value
    return result


def _check_version(format: object, version: object) -> None:
    if format != _FORMAT:
        raise GraphError(f'"format" is {show(format)}, and not "{_FORMAT}"')
    if not isinstance(version, (int, float)):
        raise GraphError(f'"version" must be a number, not {show(version)}')
    if version not in _VERSIONS:
        raise GraphError(
            f"the file has format version {show(version)}, and this ciflyc reads up to version "
            f"{_VERSIONS[-1]}; upgrade ciflyc"
        )


def _object(value: object, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise GraphError(f"{what} must be a JSON object, not {show(value)}")
    return value


def _list(value: object, key: str) -> list[Any]:
    if not isinstance(value, list):
        raise GraphError(f"{show(key)} must hold a list, not {show(value)}")
    return value


def _pair(value: object, type: str) -> tuple[Hashable, Hashable]:
    if not isinstance(value, list) or len(value) != 2:
        problem = f"an edge of {show(type)} must be a list of two nodes, not {show(value)}"
        if isinstance(value, list) and len(value) == 3 and isinstance(value[2], int):
            problem += f"; if the number is a lag, {FOR_LAGS}"
        raise GraphError(problem)
    return _label(value[0]), _label(value[1])


def _labels(values: object, key: str) -> list[Hashable]:
    return [_label(value) for value in _list(values, key)]


def _label(value: object, depth: int = 0) -> Hashable:
    """Check a label on its way in or out. A list in the file stands for a tuple."""
    if isinstance(value, (np.integer, np.floating)):
        value = int(value) if isinstance(value, np.integer) else float(value)
    if isinstance(value, (str, int)) and not isinstance(value, bool):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, (list, tuple)):
        limits.NESTING.check(depth)
        return tuple(_label(part, depth + 1) for part in value)
    raise GraphError(f"a node in JSON is text, a number or a list of those, not {show(value)}")
