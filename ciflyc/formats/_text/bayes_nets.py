"""BIF and Hugin's .net. Both are a row of blocks, and the headings hold all of the structure.

variable a { ... }    probability ( b | a, c ) { ... }
node a { ... }        potential ( b | a c ) { ... }
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError

from .._shared.builder import Builder
from .._shared.errors import blanked, error_in, show
from .._shared.names import Declared

_QUOTED = r'"[^"\\]*(?:\\[\s\S][^"\\]*)*(?:"|\\?\Z)'
_BIF_COMMENT = r"//.*|/\*(?s:.*?)(?:\*/|\Z)"
_HUGIN_COMMENT = r"%.*"
_HUGIN_NODE = r"(?:(?:discrete|continuous)\s+)?(?:node|decision|utility|function)"
_HUGIN_SETTING = rf'\b\w+\s*=[^;{{}}="]*(?:{_QUOTED}[^;{{}}="]*)*;'
_HUGIN_CLASS = re.compile(r"\s*class\s+\w+\s*\{")

Heading = tuple[int, str]  # where it starts, and its text


def read_bif(text: str) -> Graph:
    text = _without(_BIF_COMMENT, text)
    builder, families = _declare(text, r"network\b.*", "variable", "probability")
    children = _add_families(builder, text, families, needs_bar=False)
    if orphan := [node for node in builder.nodes if node not in children]:
        warn(f"{show(orphan[0])} has no probability block, so no parents; is the file cut short?")
    return builder.graph()


def read_hugin(text: str) -> Graph:
    text = _without(_HUGIN_COMMENT, text)
    if wrapper := _HUGIN_CLASS.match(text):
        if not text.rstrip().endswith("}"):
            raise error_in(text, wrapper.end(), "the class that starts here is not closed")
        text = blanked(wrapper[0]) + text.rstrip()[wrapper.end() : -1]
        # A class has its settings among its blocks. None of them bears on the structure.
        text = _without(_HUGIN_SETTING, text)
    builder, families = _declare(text, "net", _HUGIN_NODE, "potential")
    _add_families(builder, text, families, needs_bar=True)
    return builder.graph()


def _without(pattern: str, text: str) -> str:
    """Blank out whatever matches outside quotes."""
    return re.sub(f"({_QUOTED})|{pattern}", lambda found: found[1] or blanked(found[0]), text)


def _declare(text: str, preamble: str, node: str, family: str) -> tuple[Builder, list[Heading]]:
    """Add the nodes, and return what stands in each family's parentheses. The rest are patterns."""
    builder = Builder()
    families = []
    for start, heading in _headings(text):
        if found := re.fullmatch(rf"{node}\s+(\S.*)", heading, re.IGNORECASE):
            if (name := found[1].strip('"')) in builder.nodes:
                raise error_in(text, start, f"the node {show(name)} is declared twice")
            builder.node(name)
        elif found := re.fullmatch(rf"{family}\s*\((.*)\)", heading, re.IGNORECASE | re.DOTALL):
            families.append((start, found[1]))
        elif not re.fullmatch(preamble, heading, re.IGNORECASE):
            raise error_in(text, start, f"expected a node or a {family}, not {show(heading)}")
    return builder, families


def _headings(text: str) -> Iterator[Heading]:
    """Yield what stands before each outermost `{`, and skip the block itself."""
    depth = 0
    start = 0
    for found in re.finditer(rf"{_QUOTED}|[{{}}]", text):
        if found[0] == "{":
            if depth == 0:
                heading = text[start : found.start()].lstrip()
                yield found.start() - len(heading), heading.rstrip()
            depth += 1
        elif found[0] == "}":
            if depth == 0:
                raise error_in(text, found.start(), "this `}` closes no block")
            depth -= 1
            start = found.end()
    if depth or text[start:].strip():
        raise error_in(text, len(text.rstrip()), "the text ends inside a block, or before one")


def _names(declared: Declared, listed: str) -> list[str]:
    """Split at commas and blanks, except inside quotes or inside the name of a node."""
    names: list[str] = []
    for found in re.finditer(r'"([^"]*)"|[^",]+', listed):
        piece = found[0].strip() if found[1] is None else found[1]
        is_one_name = found[1] or declared.find(piece) is not None
        names += [piece] if is_one_name else piece.split()
    return names


def _add_families(
    builder: Builder, text: str, families: list[Heading], *, needs_bar: bool
) -> set[str]:
    """Add the edges of each `child | parents`, and return the children."""
    declared = Declared(builder.nodes)
    children = set()
    for start, family in families:
        try:
            child, *parents = _members(declared, family, needs_bar)
        except GraphError as error:
            raise error_in(text, start, str(error)) from None
        if child in children:
            doubt = f"{show(child)} has a second block of parents, and gets the parents of both"
            builder.doubts.add("second block", doubt)
        children.add(child)
        for parent in parents:
            builder.edge(parent, "-->", child)
    return children


def _members(declared: Declared, family: str, needs_bar: bool) -> list[str]:
    """Return the child and then its parents. Early BIF leaves out the bar between them."""
    left, bar, right = family.partition("|")
    names = _names(declared, left)
    if not names or (len(names) > 1 and (bar or needs_bar)):
        raise GraphError("expected one node, and then its parents after a `|`")
    members = []
    for name in names + _names(declared, right):
        node = declared.find(name)
        if node is None:
            raise GraphError(f"{show(name)} is not declared as a node{declared.hint(name)}")
        members.append(node)
    return members
