"""GML, parsed by networkx."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError

from .._shared.builder import Builder
from .._shared.errors import error_at, error_in, import_extra, line_of, show
from .._shared.kinds import with_stated_kind
from .._shared.names import names_under

# igraph writes `_nx_name` without its underscores, and makes it start with a letter.
_NAME_KEYS = ("name", "igraphnxname")
_STRING_OR_COMMENT = r'"[^"]*"|#.*'
# An attribute may be called `node` too, so a block counts only if it begins like a node or an edge.
_NODE_OR_EDGE = r"\b(?P<key>(?i:node|edge))\s*\[(?=\s*(?:id|source|target)\b)"


def read(text: str) -> Graph:
    parsed = _parse(text)
    _check_places(text)
    stated = parsed.graph.get("stated_directed")
    nodes = dict(parsed.nodes(data=True))
    names = _names(nodes)
    builder = Builder()
    for node, attributes in nodes.items():
        builder.marked_node(names[node], attributes)
    edges = list(parsed.edges(data=True))
    if stated is None and any("stated_directed" not in attributes for *_, attributes in edges):
        warn("GML without `directed 1` is undirected; if that is meant, write `directed 0`")
    for a, b, attributes in edges:
        directed = _is_directed(attributes.get("stated_directed", stated))
        builder.marked_edge(names[a], names[b], attributes, directed=directed)
    return with_stated_kind(builder.graph(), parsed.graph)


def _is_directed(stated: object) -> bool:
    # networkx collects the values of a repeated key in a list.
    values = stated if isinstance(stated, list) else [stated]
    if any(values) and not all(values):
        raise GraphError("the graph or one of its edges says `directed` twice; keep one")
    return any(values)


def _parse(text: str) -> Any:
    """Return a directed multigraph, whatever the text says, with its `directed` keys renamed.

    Otherwise networkx would forget which end of an edge came first, and refuse parallel edges.
    """

    def rewrite(found: re.Match[str]) -> str:
        if found["opening"]:
            return f"{found[0]} directed 1 multigraph 1 "
        return "stated_directed" if found["key"] else found[0]

    networkx = import_extra("networkx", "reading GML")
    text = re.sub(
        rf"{_STRING_OR_COMMENT}|\b(?P<opening>graph\s*\[)|\b(?P<key>directed)(?=\s+\d)",
        rewrite,
        text,
    )
    try:
        return networkx.parse_gml(text, label=None)
    except Exception as error:  # on malformed text, networkx raises errors of many kinds
        raise _invalid(str(error).replace("stated_directed", "directed")) from None


def _invalid(reason: str) -> GraphError:
    """Keep the line that networkx names. Its column is one of the rewritten text."""
    place = re.search(r" at \((\d+), \d+\)\Z", reason)
    if place is None:
        return GraphError(f"not valid GML: {reason[:200]}")
    return error_at(int(place[1]), f"not valid GML: {reason[: place.start()][:200]}")


def _check_places(text: str) -> None:
    """Report a node or an edge that networkx would take for an attribute, and so leave out.

    Inside the graph this is only a warning, because networkx writes a real attribute such as
    `node={"id": 3}` in the same way.
    """
    depth = 0
    has_warned = False
    for found in re.finditer(rf"{_STRING_OR_COMMENT}|{_NODE_OR_EDGE}|[\[\]]", text):
        key = found["key"]
        if key and depth == 0:
            problem = f"this {key} is outside `graph [ ... ]`; is a `]` misplaced?"
            raise error_in(text, found.start(), problem)
        if key and not has_warned and (depth > 1 or not key.islower()):
            _warn_of_attribute(key, line_of(text, found.start()), is_nested=depth > 1)
            has_warned = True
        if key or found[0] == "[":
            depth += 1
        elif found[0] == "]":
            depth -= 1


def _warn_of_attribute(key: str, line: int, *, is_nested: bool) -> None:
    if is_nested:
        cause = f"this {key} is inside another block"
        advice = "is a `]` misplaced?"
    else:
        cause = f"`{key}` has a capital letter"
        advice = f"if it is not an attribute, write `{key.lower()}` in lower case"
    warn(f"line {line}: {cause}, so it is read as an attribute and left out; {advice}")


def _names(nodes: dict[Any, dict[str, Any]]) -> dict[Any, str]:
    """Name nodes by `label`; if none has one, by igraph's `name`; and else by `id`."""
    labels = {node: marks["label"] for node, marks in nodes.items() if "label" in marks}
    for node, label in labels.items():
        # networkx also turns the single label "[]" into a list, which is empty.
        if isinstance(label, list) and len(label) > 1:
            raise GraphError(f"the node {show(node)} has several labels; keep one")
    given = labels or names_under(_NAME_KEYS, nodes) or {}
    names = {node: str(given.get(node, node)) for node in nodes}
    for name, count in Counter(names.values()).items():
        if count > 1:
            raise GraphError(f"{count} nodes have the label {show(name)}")
    return names
