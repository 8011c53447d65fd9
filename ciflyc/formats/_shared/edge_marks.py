"""The type that an edge's attributes give it, in any file or object."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping

from ciflyc._roles import nearest, role_named
from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.arguments import SHORT_SIGNS

from .advice import attribute
from .attributes import MENTIONS_LATENT, NO, YES, Attributes, Doubts, as_word, shown, unquoted
from .edges import STANDARD_TYPES, TYPE_WORDS, type_from_marks, type_named
from .errors import show
from .visibility import is_invisible

_TYPES = {
    **{type: type for type in STANDARD_TYPES},
    **TYPE_WORDS,
    **SHORT_SIGNS,
    **dict.fromkeys(["bi-directed", "bidirectional"], "<->"),
}
_TYPE_KEYS = ("edge_type", "edgetype", "type", "Type")
_MARKS = ("-", ">", "o")
_ARROWHEAD = re.compile(r"o?[lr]?(normal|vee)|empty|open|halfopen")


def type_from(
    a: Hashable,
    b: Hashable,
    attributes: Attributes,
    doubts: Doubts,
    *,
    directed: bool,
    in_dot: bool,
) -> str:
    """Return the type of the edge from a to b, or "" if it only steers a picture's layout.

    Only `in_dot` is it sure that `dir` and `arrowhead` are Graphviz's, and not some other data.
    """
    default = "-->" if directed else "---"
    if attributes.keys() <= {"weight"}:  # most edges, so worth a short cut
        return default
    if is_invisible(attributes):
        return ""
    if in_dot and (own := attributes.get("edge_type")) and own == attributes.get("label"):
        return str(own)  # as `to_dot` writes a type of the user's own
    type = _stated_type(a, b, attributes)
    if type is None:
        try:
            type = _drawn_type(attributes, _is_directed(attributes, directed))
        except GraphError as error:
            if in_dot:
                raise
            type = default
            doubts.add("drawing", f"{error}; {show(a)} {type} {show(b)} is read without it")
    for key, value in attributes.items():
        if (meant := _likely_type(key, value)) not in ("", "-->", type):
            doubt = f"{show(a)} {type} {show(b)} is read so despite {shown(key, value)}"
            advice = f"if it is {meant}, give it {attribute('edge_type', meant)}"
            doubts.add("edge", f"{doubt}; {advice}")
    return type


def type_at_ends(a: Hashable, b: Hashable, attributes: Attributes) -> str:
    """Return the type of an edge that keeps each mark under its node, as pgmpy's do, or else ""."""
    if a not in attributes or b not in attributes:
        return ""
    marks = [as_word(attributes[end]) for end in (a, b)]
    return type_from_marks(*marks) if all(mark in _MARKS for mark in marks) else ""


def states_type(attributes: Attributes) -> bool:
    """Tell whether an edge has an attribute of its own for its type."""
    return any(as_word(value) in _TYPES for key, value in attributes.items() if key in _TYPE_KEYS)


def _drawn_type(attributes: Attributes, directed: bool) -> str:
    """Return the type of the edge that Graphviz draws for `dir`, `arrowtail` and `arrowhead`."""
    direction = as_word(attributes.get("dir")) or ("forward" if directed else "none")
    if direction not in ("forward", "back", "both", "none"):
        raise GraphError(f"an edge has dir={show(direction)}, not forward, back, both or none")
    marks = []
    for end, drawn in (("arrowtail", "back"), ("arrowhead", "forward")):
        shape = "none"
        if direction in (drawn, "both"):
            shape = as_word(attributes.get(end)) or "normal"
        mark = ">" if _ARROWHEAD.fullmatch(shape) else {"none": "-", "odot": "o"}.get(shape)
        if mark is None:
            raise GraphError(f"{end}={show(shape)} is not an edge mark; use normal, none or odot")
        marks.append(mark)
    return type_from_marks(*marks)


def _stated_type(a: Hashable, b: Hashable, attributes: Attributes) -> str | None:
    """Return the type that the attributes name, where that is more than "directed"."""
    # igraph's GML drops the underscore.
    own = unquoted(str(attributes.get("edge_type", attributes.get("edgetype"))))
    if own not in ("", "None", "nan"):
        return type_named(own)
    if isinstance(marks := attributes.get("marks"), Mapping):
        if not all(marks.get(end) in _MARKS for end in (a, b)):
            raise GraphError(f"the edge between {a!r} and {b!r} has unknown marks: {marks!r}")
        return type_from_marks(marks[a], marks[b])
    for flag in ("bidirected", "undirected"):
        if as_word(attributes.get(flag)) in YES:
            return TYPE_WORDS[flag]
    # `type` is a common name for other data, so only the values that name an edge type count.
    type = _TYPES.get(as_word(attributes.get("type", attributes.get("Type"))))
    return None if type == "-->" else type


def _is_directed(attributes: Attributes, default: bool) -> bool:
    if _TYPES.get(as_word(attributes.get("type", attributes.get("Type")))) == "-->":
        return True
    flag = as_word(attributes.get("directed"))
    return flag in YES or (default and flag not in NO)


def _likely_type(key: object, value: object) -> str:
    """Return the type that one attribute of an edge hints at, or else ""."""
    word = as_word(value)
    if word in YES:
        return "<->" if role_named(str(key)) == "latent" else ""
    if key in ("type", "Type") and word not in _TYPES:
        if "confound" in word or MENTIONS_LATENT.search(word):
            return "<->"
        word = nearest(word, ("bidirected", "undirected"))
    return "" if key in ("edge_type", "edgetype") else _TYPES.get(word, "")
