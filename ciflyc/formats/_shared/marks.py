"""What attributes say about a node's roles and an edge's type, in any file or object.

A mark that is certain is honoured. One that is only likely changes nothing, and draws a warning.
"""

from __future__ import annotations

import enum
import numbers
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from ciflyc._roles import LATENT_WORDS, OBSERVED_WORDS, nearest, role_named, role_resembling, stem
from ciflyc._warnings import warn
from ciflyc_runtime import GraphError

from .edges import SHORT_SIGNS, STANDARD_TYPES, TYPE_WORDS, type_from_marks, type_named
from .errors import show

Attributes: TypeAlias = Mapping[Any, Any]

_YES, _NO = ("true", "yes", "1", "1.0", "t", "y"), ("false", "no", "0", "0.0", "f", "n")
_MISSING = ("", "none", "nan", "na")  # igraph writes `None` for an attribute that is not set
_LONGEST_MARK = 200

_DOWHY_LATENT = "unobserved confounders"
_MENTIONS_LATENT = re.compile("|".join(LATENT_WORDS))
_ROLE_KEYS = tuple(map(stem, ("role", "type", "node_type", "kind", "status")))
_NAME_KEYS = ("label", "name", "id", "_nx_name")

_TYPES = {
    **{type: type for type in STANDARD_TYPES},
    **TYPE_WORDS,
    **SHORT_SIGNS,
    **dict.fromkeys(["bi-directed", "bidirectional"], "<->"),
}
_ARROWHEAD = re.compile(r"o?[lr]?(normal|vee)|empty|open|halfopen")


class Marks:
    """Reads the marks of one graph, and keeps the doubts about them until all are read.

    Only `in_dot` is it sure that `dir` and `arrowhead` are Graphviz's, and not some other data.
    """

    def __init__(self, *, in_dot: bool = False) -> None:
        self._in_dot = in_dot
        self._first: dict[str, str] = {}
        self._counts: Counter[str] = Counter()

    def roles(self, node: Hashable, attributes: Attributes) -> list[str]:
        stated = [
            (role, certain, _shown(key, value))
            for key, value in attributes.items()
            # A node's own name is no remark about it.
            if key not in _NAME_KEYS or _word(value) != _word(node)
            for role, certain in _roles_in(str(key), value)
        ]
        label = attributes.get("label", node)
        if _DOWHY_LATENT in (_word(node), _word(label)):
            declined = _word(attributes.get("latent")) in _NO
            overruled = declined or _word(attributes.get("observed")) in _YES
            stated.append(("latent", not overruled, f"the label {show(label)}"))
        roles = [role for role, certain, _ in stated if certain]
        for role, _, mark in stated:
            if role not in roles and _word(attributes.get(role)) not in _NO:
                doubt = f"{show(node)} is not read as {role}, despite {mark}"
                self.doubt(role, f"{doubt}; say {role}=true or {role}=false to settle it")
        return roles

    def edge_type(self, a: Hashable, b: Hashable, attributes: Attributes, directed: bool) -> str:
        """Return the type of the edge from a to b, or "" if it only steers a picture's layout."""
        default = "-->" if directed else "---"
        if not attributes:
            return default
        if "invis" in _word(attributes.get("style")):
            return ""
        if self._in_dot and (own := attributes.get("edge_type")) and own == attributes.get("label"):
            return str(own)  # as `to_dot` writes a type of the user's own
        type = _stated_type(a, b, attributes)
        if type is None:
            try:
                type = _drawn_type(attributes, _is_directed(attributes, directed))
            except GraphError as error:
                if self._in_dot:
                    raise
                type = default
                self.doubt("drawing", f"{error}; {show(a)} {type} {show(b)} is read without it")
        for key, value in attributes.items():
            if (meant := _likely_type(key, value)) not in ("", "-->", type):
                doubt = (
                    f"the edge {show(a)} {type} {show(b)} is read so despite {_shown(key, value)}"
                )
                self.doubt("edge", f"{doubt}; if it is {meant}, say edge_type={meant!r}")
        return type

    def doubt(self, topic: str, message: str) -> None:
        self._first.setdefault(topic, message)
        self._counts[topic] += 1

    def warn(self) -> None:
        """Warn once of each topic, since a tool that marks one node oddly marks hundreds so."""
        for topic, message in self._first.items():
            more = self._counts[topic] - 1
            warn(message + (f" (and {more} more like this)" if more else ""))

    def causal_learn_latents(
        self, nodes: Mapping[Any, Attributes], edges: Iterable[Attributes]
    ) -> list[Any]:
        """Return the nodes that causal-learn drew as latent: squares among numbered nodes."""
        squares = [node for node, marks in nodes.items() if _word(marks.get("shape")) == "square"]
        if not 0 < len(squares) < len(nodes) or not all(
            str(node).isdigit() and "label" in marks and _word(marks.get("shape")) in ("", "square")
            for node, marks in nodes.items()
        ):
            return []
        # Path diagrams draw the observed nodes as squares. Only causal-learn spells out both ends.
        if not all("arrowtail" in marks and "arrowhead" in marks for marks in edges):
            first = show(nodes[squares[0]]["label"])
            self.doubt("square", f"squares such as {first} are read as latent, as in causal-learn")
        return squares


def holds_a_mark(attributes: Attributes) -> bool:
    """Tell whether these attributes bear on a node's roles or an edge's type."""
    keys = ("dir", "arrowhead", "arrowtail", "type", "edge_type")
    return any(key in attributes for key in keys) or bool(Marks().roles(None, attributes))


def _drawn_type(attributes: Attributes, directed: bool) -> str:
    """Return the type of the edge that Graphviz draws for `dir`, `arrowtail` and `arrowhead`."""
    direction = _word(attributes.get("dir")) or ("forward" if directed else "none")
    if direction not in ("forward", "back", "both", "none"):
        raise GraphError(f"an edge has dir={show(direction)}, not forward, back, both or none")
    marks = []
    for end, drawn in (("arrowtail", "back"), ("arrowhead", "forward")):
        shape = (_word(attributes.get(end)) or "normal") if direction in (drawn, "both") else "none"
        mark = ">" if _ARROWHEAD.fullmatch(shape) else {"none": "-", "odot": "o"}.get(shape)
        if mark is None:
            raise GraphError(f"{end}={show(shape)} is no edge mark; use normal, none or odot")
        marks.append(mark)
    return type_from_marks(*marks)


def _roles_in(key: str, value: object) -> Iterator[tuple[str, bool]]:
    """Yield each role that one attribute of a node suggests, and whether it is certain."""
    name, word = stem(key), _word(value)
    if role := role_named(key):
        # An `outcome` or `exposure` that is neither true nor false is the node's data.
        if word in _YES or (role == "latent" and word not in _NO + _MISSING):
            yield role, word in _YES
    elif nearest(name, OBSERVED_WORDS):
        if word in _NO or role_named(word) == "latent":
            yield "latent", name in OBSERVED_WORDS
    elif name in _ROLE_KEYS:
        yield from _listed_roles(value, keep_others=key == "roles")
    elif word in _YES and (role := role_resembling(key)):
        yield role, False
    elif _MENTIONS_LATENT.search(word) or (name == "style" and re.search("dashed|dotted", word)):
        yield "latent", False


def _listed_roles(value: object, keep_others: bool) -> Iterator[tuple[str, bool]]:
    """Read a role, or a list of them. With `keep_others`, it may hold roles of the user's own."""
    word = _word(value)
    if isinstance(value, set | frozenset | list | tuple):
        items = sorted(item for item in value if isinstance(item, str))
    elif isinstance(value, str) and re.fullmatch(r"[^,{\[(]+", word) and word not in _MISSING:
        items = [_unquoted(value)]
    else:  # such as a Python set that was printed into a file
        items, keep_others = re.findall(r"\w[\w -]*", word), False
    for item in items:
        role = role_named(item)
        if role or keep_others:
            yield role or item, True
        if not role and (meant := role_resembling(item)):
            yield meant, False


def _stated_type(a: Hashable, b: Hashable, attributes: Attributes) -> str | None:
    """Return the type that the attributes name, where that is more than "directed"."""
    # igraph's GML drops the underscore.
    own = _unquoted(str(attributes.get("edge_type", attributes.get("edgetype"))))
    if own not in ("", "None", "nan"):
        return type_named(own)
    if isinstance(marks := attributes.get("marks"), Mapping):
        if not all(marks.get(end) in ("-", ">", "o") for end in (a, b)):
            raise GraphError(f"the edge between {a!r} and {b!r} has unknown marks: {marks!r}")
        return type_from_marks(marks[a], marks[b])
    for flag in ("bidirected", "undirected"):
        if _word(attributes.get(flag)) in _YES:
            return TYPE_WORDS[flag]
    # `type` is a common name for other data, so only the values that name an edge type count.
    type = _TYPES.get(_word(attributes.get("type", attributes.get("Type"))))
    return None if type == "-->" else type


def _is_directed(attributes: Attributes, default: bool) -> bool:
    if _TYPES.get(_word(attributes.get("type", attributes.get("Type")))) == "-->":
        return True
    flag = _word(attributes.get("directed"))
    return flag in _YES or (default and flag not in _NO)


def _likely_type(key: object, value: object) -> str:
    """Return the type that one attribute of an edge hints at, or else ""."""
    word = _word(value)
    if word in _YES:
        return "<->" if role_named(str(key)) == "latent" else ""
    if key in ("type", "Type") and word not in _TYPES:
        if "confound" in word or _MENTIONS_LATENT.search(word):
            return "<->"
        word = nearest(word, ("bidirected", "undirected"))
    return "" if key in ("edge_type", "edgetype") else _TYPES.get(word, "")


def _word(value: object) -> str:
    """Return an attribute's value as lower-case text, or "" if it cannot be a mark."""
    if isinstance(value, enum.Enum):
        value = value.name
    if isinstance(value, str):
        return _unquoted(value).strip().lower() if len(value) <= _LONGEST_MARK else ""
    if isinstance(value, numbers.Number | np.bool_):
        return "true" if value == 1 else "false" if value == 0 else ""
    return ""


def _unquoted(text: str) -> str:
    """Drop the quotes that pydot leaves around a value."""
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def _shown(key: object, value: object) -> str:
    return f"{str(key)[:60]}={show(value)}"
