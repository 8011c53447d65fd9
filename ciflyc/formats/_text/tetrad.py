"""The text that Tetrad and causal-learn write: `Graph Nodes:`, then `Graph Edges:`."""

from __future__ import annotations

import re

from ciflyc_runtime import Graph, GraphError

from .._shared.builder import Builder
from .._shared.edges import type_from_marks
from .._shared.errors import error_at, line_of, show

NODES_HEADING = re.compile(r"^[^\S\n]*graph nodes:", re.IGNORECASE | re.MULTILINE)
_EDGES_HEADING = re.compile(r"^[^\S\n]*graph edges:", re.IGNORECASE | re.MULTILINE)
_LATER_HEADING = re.compile(r"graph (node |edge )?attributes:|[a-z ]* triples\b", re.IGNORECASE)

# After the edge may come Tetrad's properties, and bootstrap frequencies in brackets.
_EDGE = re.compile(
    r"(?:\d+\.\s+)?(\S+)\s+([-<o.])[-.]([->o.])\s+(\S+)(?:\s+(?:dd|pd|nl|pl))*(?:\s+\[.*)?"
)
_BRACKET_ROLES = {"()": "latent", "[]": "selected"}


def read(text: str) -> Graph:
    nodes = NODES_HEADING.search(text)
    edges = nodes and _EDGES_HEADING.search(text, nodes.end())
    if not nodes or not edges:
        raise GraphError("Tetrad text needs a line `Graph Nodes:` and, later, `Graph Edges:`")
    if second := NODES_HEADING.search(text, nodes.end()):
        raise error_at(line_of(text, second.start()), "a second graph starts here")

    builder = Builder()
    listed = text[nodes.end() : edges.start()]
    for word in re.split(r"[;\n]" if ";" in listed else r"[,\n]", listed):
        if word.strip():
            _add_node(builder, word.strip())

    lines = map(str.strip, text[edges.end() :].split("\n"))
    for number, line in enumerate(lines, line_of(text, edges.end())):
        if found := _EDGE.fullmatch(line):
            a, first, second_mark, b = found.groups()
            if "." not in (first, second_mark):  # a bootstrap line for an edge that is absent
                type = type_from_marks(first, second_mark)
                builder.edge(_add_node(builder, a), type, _add_node(builder, b))
        elif _LATER_HEADING.match(line):
            break
        elif line:
            raise error_at(number, f"expected an edge such as `1. X1 --> X2`, not {show(line)}")
    return builder.graph()


def _add_node(builder: Builder, word: str) -> str:
    role = _BRACKET_ROLES.get(word[0] + word[-1]) if len(word) > 2 else None
    name = word[1:-1] if role else word
    builder.node(name, [role] if role else [])
    return name
