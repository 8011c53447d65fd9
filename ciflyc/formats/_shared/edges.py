"""The edge types and node roles that mean the same in every format."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping

from ciflyc_runtime import Graph

Edge = tuple[Hashable, str, Hashable]

ROLES = ("exposure", "outcome", "latent", "adjusted", "selected")

SYMMETRIC = ("<->", "---", "o-o")
MIRRORED = {"<--": "-->", "<-o": "o->", "--o": "o--"}
STANDARD_TYPES = (*SYMMETRIC, *MIRRORED.values(), *MIRRORED)
TYPE_WORDS = {"directed": "-->", "bidirected": "<->", "undirected": "---"}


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


def roles_of(graph: Graph, node: Hashable) -> list[str]:
    return sorted(role for role, members in graph.roles.items() if node in members)


def roles_in(attributes: Mapping[str, object]) -> list[str]:
    """Read the roles from a node's attributes: `latent=true`, or DoWhy's `observed="no"`."""
    roles = [role for role in ROLES if str(attributes.get(role)).lower() in ("true", "yes", "1")]
    if str(attributes.get("observed")).lower() in ("false", "no", "0"):
        roles.append("latent")
    return roles
