"""The edge types that mean the same in every format."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from ciflyc_runtime import Graph

Edge = tuple[Hashable, str, Hashable]

SYMMETRIC = ("<->", "---", "o-o")
MIRRORED = {"<--": "-->", "<-o": "o->", "--o": "o--"}
STANDARD_TYPES = (*SYMMETRIC, *MIRRORED.values(), *MIRRORED)
TYPE_WORDS = {"directed": "-->", "bidirected": "<->", "undirected": "---"}


def type_named(name: str) -> str:
    """Return the type for a word such as "bidirected". Any other name is a type of its own."""
    return TYPE_WORDS.get(name.lower(), name)


def type_from_marks(first: str, second: str) -> str:
    """Spell the edge type with these end marks: "-" (tail), ">" (arrowhead) or "o" (circle)."""
    return f"{first.replace('>', '<')}-{second}"


def forwards(a: Hashable, type: str, b: Hashable) -> Edge:
    """Turn `a <-- b` into `b --> a`, and so for the other mirrored types."""
    return (b, MIRRORED[type], a) if type in MIRRORED else (a, type, b)


def forward_edges(graph: Graph) -> Iterator[Edge]:
    for type in graph.edge_types:
        for a, b in graph.edges(type):
            yield forwards(a, type, b)
