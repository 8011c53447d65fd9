"""The usual names of edge types, which have a mark at each end, as in --> and o-o."""

from collections.abc import Collection
from typing import Any

from .errors import GraphError, listing, near_match

_MIRROR = str.maketrans("<>", "><")
# How DOT and DAGitty write the usual types.
SHORT_SIGNS = {"->": "-->", "<-": "<--", "--": "---"}
_SHORT_FORMS = {
    **SHORT_SIGNS,
    "→": "-->",
    "←": "<--",
    "-": "---",
    "<-->": "<->",
    "↔": "<->",
}


def has_marks(name: str) -> bool:
    return len(name) == 3 and name[0] in "-<o" and name[1] == "-" and name[2] in "->o"


def mirrored(name: str) -> str:
    """Return the name of a type with marks, as seen from the other end of the edge."""
    return name[::-1].translate(_MIRROR)


def from_other_end(edge: tuple[Any, str, Any]) -> tuple[Any, str, Any]:
    """Return b <-- a for a --> b, and so on. A type that only a table can read stays as it is."""
    a, name, b = edge
    return (b, mirrored(name), a) if has_marks(name) else edge


def undeclared(name: str, declared: Collection[str]) -> GraphError:
    """Return the error for edges of a type that a table does not declare."""
    if _SHORT_FORMS.get(name) in declared:
        advice = f"; did you mean {_SHORT_FORMS[name]!r}?"
    elif has_marks(name):
        # Such a name is no slip of the finger, although it is one letter away from the others.
        names = " ".join(dict.fromkeys([name, mirrored(name)]))
        advice = f"; add {names} to the table's EDGES line"
    else:
        advice = near_match(name, declared) or "; add it to the table's EDGES line"
    return GraphError(
        f"the graph has {name!r} edges, but the table declares only {listing(declared)}{advice}"
    )
