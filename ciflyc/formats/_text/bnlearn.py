"""bnlearn's model strings: `[A][B|A][C|A:B]`, each node with its parents."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from ciflyc_runtime import Graph

from .._shared.builder import Builder
from .._shared.errors import blanked, error_in, show
from .._shared.names import Declared

_BRACKET = re.compile(r"\[(?P<node>[^\[\]|:\n]+)(?:\|(?P<parents>[^\[\]|\n]+))?\]|\S")
# R's console shows the string in quotes, and after `[1]`.
AS_PRINTED = r'(\[1\]\s+)?"(?P<model>\[[^"]*\])"\s*\Z'


def read(text: str) -> Graph:
    if printed := re.match(rf"\s*{AS_PRINTED}", text):
        text = blanked(text[: printed.start("model")]) + printed["model"]
    # bnlearn takes blanks as part of a name. Where that leaves a parent without a bracket, someone
    # typed them for looks, as in `[A] [B | A]`.
    name_in: Callable[[str], str] = str if _has_all_parents_as_written(text) else str.strip
    builder = Builder()
    # All nodes come first, because a parent's own bracket may follow its child's.
    for found in _BRACKET.finditer(text):
        node = name_in(found["node"] or "")
        if not node.strip():
            rest = text[found.start() :].partition("\n")[0]
            raise _error(found, f"expected `[node]` or `[node|parent:parent]`, not {show(rest)}")
        if node in builder.nodes:
            raise _error(found, f"the node {show(node)} has two brackets")
        if node != node.strip():
            doubt = f"the node {show(node)} keeps the blanks around its name"
            builder.doubts.add("blanks", f"{doubt}; if they are not meant, remove them")
        builder.node(node)
    declared = Declared(builder.nodes)
    for found in _BRACKET.finditer(text):
        for parent in _parents(found, declared, name_in):
            builder.edge(parent, "-->", name_in(found["node"]))
    return builder.graph()


def _has_all_parents_as_written(text: str) -> bool:
    nodes = set()
    parents = set()
    for found in _BRACKET.finditer(text):
        nodes.add(found["node"])
        parents.update(_mentions(found))
    return parents <= nodes


def _mentions(found: re.Match[str]) -> list[str]:
    """Return the parents in one bracket as they are written."""
    return found["parents"].split(":") if found["parents"] else []


def _parents(
    found: re.Match[str], declared: Declared, name_in: Callable[[str], str]
) -> Iterator[str]:
    for name in map(name_in, _mentions(found)):
        parent = declared.find(name)
        if parent is None:
            hint = "; separate parents with `:`" if "," in name else declared.hint(name)
            raise _error(found, f"the parent {show(name)} has no bracket of its own{hint}")
        yield parent


def _error(found: re.Match[str], message: str) -> Exception:
    return error_in(found.string, found.start(), message)
