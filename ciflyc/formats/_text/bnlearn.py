"""bnlearn's model strings: `[A][B|A][C|A:B]`, each node with its parents."""

from __future__ import annotations

import re

from ciflyc_runtime import Graph

from .._shared.builder import Builder
from .._shared.errors import error_in, show

_BRACKET = re.compile(r"\[([^\[\]|:\n]+)(?:\|([^\[\]|\n]+))?\]|\S")


def read(text: str) -> Graph:
    builder = Builder()
    # All nodes come first, because a parent's own bracket may follow its child's.
    for found in _BRACKET.finditer(text):
        if found[1] is None:
            rest = text[found.start() :].partition("\n")[0]
            raise _error(found, f"expected `[node]` or `[node|parent:parent]`, not {show(rest)}")
        if found[1] in builder.nodes:
            raise _error(found, f"the node {show(found[1])} has two brackets")
        builder.node(found[1])
    for found in _BRACKET.finditer(text):
        for parent in found[2].split(":") if found[2] else ():
            if parent not in builder.nodes:
                raise _error(found, f"the parent {show(parent)} has no bracket of its own")
            builder.edge(parent, "-->", found[1])
    return builder.graph()


def _error(found: re.Match[str], message: str) -> Exception:
    return error_in(found.string, found.start(), message)
