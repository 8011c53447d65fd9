"""The roles that a node's attributes give it, in any file or object."""

from __future__ import annotations

import re
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping
from typing import Any

from ciflyc._roles import OBSERVED_WORDS, nearest, role_named, role_resembling, stem
from ciflyc_runtime import Graph

from . import settled
from .attributes import MENTIONS_LATENT, NO, YES, Attributes, Doubts, as_word, shown, unquoted
from .errors import show

DOWHY_LATENT = "Unobserved Confounders"  # as a node's label, or as its name

_MISSING = ("", "none", "nan", "na")  # igraph writes `None` for an attribute that is not set
_ROLE_KEYS = tuple(map(stem, ("role", "type", "node_type", "kind", "status")))
_NAME_KEYS = ("label", "name", "id", "_nx_name")
# `hidden_costs` and `latent heat` are names of ordinary variables.
_SAYS_LATENT = re.compile(r"unobserv|unmeasured|[(\[](latent|hidden)[)\]]")


def roles_from(
    node: Hashable, attributes: Attributes, doubts: Doubts, advice: str | None = None
) -> list[str]:
    """Return the certain roles. `advice` is for a source that cannot say `latent=true`."""
    stated = [
        (role, certain, shown(key, value))
        for key, value in attributes.items()
        # A node's own name is no remark about it.
        if key not in _NAME_KEYS or as_word(value) != as_word(node)
        for role, certain in _roles_in(str(key), value)
    ]
    label = attributes.get("label", node)
    if DOWHY_LATENT.lower() in (as_word(node), as_word(label)):
        stated.append(("latent", not settles_latent(attributes), f"the label {show(label)}"))
    roles = [role for role, certain, _ in stated if certain]
    for role, _, mark in stated:
        if role not in roles and as_word(attributes.get(role)) not in NO:
            doubt = f"{show(node)} is not read as {role}, despite {mark}"
            settling = advice or f"say {role}=true or {role}=false to settle it"
            doubts.add(role, f"{doubt}; {settling}")
    return roles


def settles_latent(attributes: Attributes) -> bool:
    """Tell whether the attributes say that the node is observed."""
    return as_word(attributes.get("latent")) in NO or as_word(attributes.get("observed")) in YES


def doubt_latent_names(
    nodes: Iterable[Hashable], decided: Container[Hashable], doubts: Doubts
) -> None:
    """Question each node with a name such as `Unobserved_0`, unless it is among the `decided`."""
    for node in nodes:
        name = getattr(node, "name", node)  # y0's nodes are objects
        if not isinstance(name, str) or not MENTIONS_LATENT.search(name.lower()):
            continue
        is_telling = _SAYS_LATENT.search(name.lower()) or role_named(re.sub(r"\d", "", name))
        is_settled = node in settled.LATENT.get() or settled.IS_DECIDED.get()(node)
        if is_telling and node not in decided and not is_settled:
            doubt = f"{show(node)} is not read as latent, despite its name"
            doubts.add("latent", f"{doubt}; give it the role latent, or else another name")


def warn_of_latent_names(graph: Graph) -> None:
    """This is for a source that needs no Builder."""
    doubts = Doubts()
    roles = graph.roles.items()
    latent = {node for role, nodes in roles if role_named(str(role)) == "latent" for node in nodes}
    doubt_latent_names(graph.nodes, latent, doubts)
    doubts.warn()


def causal_learn_latents(
    nodes: Mapping[Any, Attributes], edges: Iterable[Attributes], doubts: Doubts
) -> list[Any]:
    """Return the nodes that causal-learn drew as latent: squares among numbered nodes."""
    squares = [node for node, marks in nodes.items() if as_word(marks.get("shape")) == "square"]
    if not 0 < len(squares) < len(nodes) or not all(
        str(node).isdigit() and "label" in marks and as_word(marks.get("shape")) in ("", "square")
        for node, marks in nodes.items()
    ):
        return []
    # Path diagrams draw the observed nodes as squares. Only causal-learn spells out both ends.
    if not all("arrowtail" in marks and "arrowhead" in marks for marks in edges):
        first = show(nodes[squares[0]]["label"])
        doubts.add("square", f"squares such as {first} are read as latent, as in causal-learn")
    return squares


def _roles_in(key: str, value: object) -> Iterator[tuple[str, bool]]:
    """Yield each role that one attribute of a node suggests, and whether it is certain."""
    name = stem(key)
    word = as_word(value)
    if role := role_named(key):
        # An `outcome` or `exposure` that is neither true nor false is the node's data.
        if word in YES or (role == "latent" and word not in NO + _MISSING):
            yield role, word in YES
    elif nearest(name, OBSERVED_WORDS):
        if word in NO or role_named(word) == "latent":
            yield "latent", name in OBSERVED_WORDS
    elif name in _ROLE_KEYS:
        yield from _listed_roles(value, keep_others=key == "roles")
    elif word in YES and (role := role_resembling(key)):
        yield role, False
    elif MENTIONS_LATENT.search(word) or _is_drawn_as_latent(name, word):
        yield "latent", False


def _is_drawn_as_latent(key: str, word: str) -> bool:
    """People dash the outline of a latent node, and pyAgrum draws one as a point."""
    if key == "style":
        return "dashed" in word or "dotted" in word
    return key == "shape" and word == "point"


def _listed_roles(value: object, keep_others: bool) -> Iterator[tuple[str, bool]]:
    """Read a role, or a list of them. With `keep_others`, it may hold roles of the user's own."""
    word = as_word(value)
    if isinstance(value, set | frozenset | list | tuple):
        items = sorted(item for item in value if isinstance(item, str))
    elif isinstance(value, str) and re.fullmatch(r"[^,{\[(]+", word) and word not in _MISSING:
        items = [unquoted(value)]
    else:  # such as a Python set that was printed into a file
        items = re.findall(r"\w[\w -]*", word)
        keep_others = False
    # pgmpy keeps a node's roles in a set. `to_networkx` writes a list, which must come back whole.
    may_be_pgmpys = isinstance(value, set | frozenset) or not keep_others
    for item in items:
        role = "adjusted" if may_be_pgmpys and item == "adjustment" else role_named(item)
        if role or keep_others:
            yield role or item, True
        if not role and (meant := role_resembling(item)):
            yield meant, False
