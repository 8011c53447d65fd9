"""bnlearn's model strings: `[A][B|A][C|A:B]`, each node with its parents."""

from __future__ import annotations

import re
from collections.abc import Iterator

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
    builder = Builder()
    # All nodes come first, because a parent's own bracket may follow its child's.
    for found in _BRACKET.finditer(text):
        node = (found["node"] or "").strip()
        if not node:
            rest = text[found.start() :].partition("\n")[0]
            raise _error(found, f"expected `[node]` or `[node|parent:parent]`, not {show(rest)}")
        if node in builder.nodes:
            raise _error(found, f"the node {show(node)} has two brackets")
        builder.node(node)
    declared = Declared(builder.nodes)
    for found in _BRACKET.finditer(text):
        for parent in _parents(found, declared):
            builder.edge(parent, "-->", found["node"].strip())
    return builder.graph()


def _parents(found: re.Match[str], declared: Declared) -> Iterator[str]:
    if found["parents"] is None:
        return
    for name in map(str.strip, found["parents"].split(":")):
        parent = declared.find(name)
        if parent is None:
            hint = "; separate parents with `:`" if "," in name else declared.hint(name)
            raise _error(found, f"the parent {show(name)} has no bracket of its own{hint}")
        yield parent


def _error(found: re.Match[str], message: str) -> Exception:
    return error_in(found.string, found.start(), message)
