"""Node names as text: which ones a format can hold, and which ones look alike."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Hashable, Iterable, Mapping
from typing import Any

from ciflyc._roles import canonical_roles, role_named
from ciflyc._warnings import warn
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.wording import near_match

from .errors import cannot_hold, show

_NOT_TEXT = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Under these keys, igraph and rustworkx keep the nodes of a networkx graph that they convert.
CONVERTED_NAME_KEYS = ("_nx_name", "__networkx_node__")
_WHOLE_NUMBER = re.compile(r"(-?\d+)(?:[.,]0+)?")
_WITH_EXPONENT = re.compile(r"-?\d(\.\d+)?e\+\d\d")  # R writes 100000 as 1e+05
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")  # in text that was copied from a terminal


def text_names(graph: Graph, format: str) -> dict[Hashable, str]:
    """Return each node's name in a format whose names are text and whose roles are the usual."""
    for role in graph.roles:
        if not role_named(str(role)):
            raise cannot_hold(format, f"the role {show(role)}")
    owners: dict[str, Hashable] = {}
    for node in graph.nodes:
        name = str(node)
        if name in owners:
            raise cannot_hold(format, f"both {show(owners[name])} and {show(node)} as nodes")
        check_text(name, format)
        owners[name] = node
    return {node: name for name, node in owners.items()}


def roles_by_node(graph: Graph) -> dict[Hashable, list[str]]:
    """Return each node's roles as a writer should spell them."""
    roles = sorted(canonical_roles(graph.roles).items())
    return {node: [role for role, members in roles if node in members] for node in graph.nodes}


def names_under(
    keys: Iterable[str], nodes: Mapping[Any, Mapping[str, Any]]
) -> dict[Any, Hashable] | None:
    """Return each node's name, from the first of these attributes that tells all nodes apart."""
    for key in keys:
        names = {node: attributes.get(key) for node, attributes in nodes.items()}
        usable = {name for name in names.values() if isinstance(name, Hashable)} - {None}
        if len(usable) == len(nodes):
            return names
    return None


def warn_of_conversion(graph: Graph, format: str) -> None:
    for node in graph.nodes:
        if not isinstance(node, str):
            warn(
                f"{format} holds names as text, so the node {show(node)} will be read back as "
                f"{show(str(node))}; JSON keeps numbers and tuples"
            )
            return


def check_text(name: str, format: str) -> None:
    if _NOT_TEXT.search(name):
        raise cannot_hold(format, f"{show(name)}, which has a character that is not text")


def fold(name: Hashable) -> str:
    """Drop what retyping a name tends to change: case, Unicode form, blanks and a full stop."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split()).rstrip(".")


def warn_of_look_alikes(names: Iterable[Hashable], on_edges: Container[Hashable]) -> None:
    """Where nodes are not declared, a name typed in two ways splits its node in silence."""
    seen: dict[str, Hashable] = {}
    for name in names:
        folded = _COLOUR_CODE.sub("", fold(name))
        if _WITH_EXPONENT.fullmatch(folded):
            folded = f"{float(folded):f}"
        number = _WHOLE_NUMBER.fullmatch(folded)  # pandas writes 2 as 2.0 in a column of floats
        other = seen.setdefault(number[1] if number else folded, name)
        # X1 and x1 are often meant to differ, but hardly if one of them has no edge.
        if other != name and (
            number or len(folded) > 2 or name not in on_edges or other not in on_edges
        ):
            warn(f"{show(other)} and {show(name)} look alike, but are read as two nodes")
            return


class Declared:
    """The nodes of a file that declares each one, for looking up its other mentions of them.

    An accent can be stored within its letter or after it, and no editor shows the difference.
    """

    def __init__(self, names: Iterable[Hashable]) -> None:
        self._names = [str(name) for name in names]
        self._spellings = {unicodedata.normalize("NFC", name): name for name in self._names}
        self._spellings.update({name: name for name in self._names})

    def find(self, mention: str) -> str | None:
        """Return the node as it was declared, or None if there is no such node."""
        if mention in self._spellings:
            return self._spellings[mention]
        return self._spellings.get(unicodedata.normalize("NFC", mention))

    def hint(self, mention: str) -> str:
        return near_match(mention, self._names)
