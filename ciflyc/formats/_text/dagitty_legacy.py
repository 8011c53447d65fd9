"""DAGitty's older text: a block of nodes, a blank line, and a block of edges."""

from __future__ import annotations

import itertools
import re
from urllib.parse import unquote

from ciflyc._warnings import warn
from ciflyc_runtime import Graph

from .._shared.builder import Builder
from .._shared.errors import error_at, show

_NODE_LINE = re.compile(
    r"\s*(?P<name>[^\s<>]+)(\s+(?P<status>[EOAU0-9]+))?(\s+(?P<position>@[-+.,\deE]+))?\s*"
)
_MODERN_SIGN = re.compile(r"[{\[]|->|<-|--|@-@")
_ROLES = {"E": "exposure", "O": "outcome", "A": "adjusted", "U": "latent"}

Line = tuple[int, list[str]]


def is_legacy(text: str) -> bool:
    """Tell this form from the modern one, in which a line may be a bare name as well."""
    return _starts_with_status(text) or _has_bare_block(text)


def has_node_block(text: str) -> bool:
    """Tell this form from a matrix of two columns, whose rows look like node lines too."""
    block, rest = _blocks(text)
    return (_starts_with_status(text) and (bool(rest) or "@" in block)) or _has_bare_block(text)


def _blocks(text: str) -> tuple[str, str]:
    block, *rest = re.split(r"\n[^\S\n]*\n", text.strip(), maxsplit=1)
    return block, "".join(rest).lstrip()


def _starts_with_status(text: str) -> bool:
    first = _NODE_LINE.fullmatch(text.lstrip().partition("\n")[0])
    return "{" not in text and bool(first and (first["status"] or first["position"]))


def _has_bare_block(text: str) -> bool:
    """Tell whether a name on each line is followed by a parent's line or by their matrix."""
    block, rest = _blocks(text)
    if not rest or _MODERN_SIGN.search(text):
        return False
    lines = block.split("\n")
    names = {found["name"] for line in lines if (found := _NODE_LINE.fullmatch(line))}
    row = rest.partition("\n")[0].split()
    is_matrix_row = len(row) == len(lines) and set(row) <= {"0", "1"}
    return (
        len(names) > 1
        and all(map(_NODE_LINE.fullmatch, lines))
        and (row[0] in names or is_matrix_row)
    )


def read(text: str) -> Graph:
    builder = Builder()
    lines = itertools.dropwhile(lambda line: not line[1].strip(), enumerate(text.split("\n"), 1))
    for number, line in itertools.takewhile(lambda line: line[1].strip(), lines):
        found = _NODE_LINE.fullmatch(line)
        if found is None:
            expected = "a name and a status, as in `x E @0,1`, or a blank line before the edges"
            raise error_at(number, f"expected {expected}, not {show(line)}")
        name = _name(found["name"], number)
        if name in builder.nodes:
            raise error_at(number, f"the node {show(name)} is declared twice")
        builder.node(name, [role for key, role in _ROLES.items() if key in (found["status"] or "")])

    block = [(number, line.split()) for number, line in lines if line.strip()]
    if _is_matrix(builder, block):
        for parent, (_, row) in zip(list(builder.nodes), block, strict=True):
            for child in itertools.compress(list(builder.nodes), map(int, row)):
                builder.edge(parent, "-->", child)
    else:
        _add_lists(builder, block)
    graph = builder.graph()
    if len(graph.nodes) > 1 and not graph.edge_types:
        warn(
            "the text is read as legacy DAGitty text without any edge; its edges would follow a "
            "blank line, and an edge list needs the header `from,to`"
        )
    return graph


def _is_matrix(builder: Builder, block: list[Line]) -> bool:
    """Tell a matrix from lists of children, which can look alike if nodes are named 0 and 1."""
    words = {word for _, row in block for word in row}
    if not words or not words <= {"0", "1"}:
        return False
    size = len(builder.nodes)
    square = len(block) == size and all(len(row) == size for _, row in block)
    if not words <= builder.nodes.keys():
        if not square:
            raise error_at(block[0][0], f"the matrix needs {size} rows of {size} entries")
    elif square:
        raise error_at(block[0][0], "this could be a matrix or lists of the nodes 0 and 1")
    return square


def _add_lists(builder: Builder, block: list[Line]) -> None:
    for number, words in block:
        # `@x,y` after a child only bends the edge in the picture.
        names = [_name(word, number) for word in words if not word.startswith("@")]
        for name in names:
            if name not in builder.nodes:
                raise error_at(number, f"{show(name)} is not among the nodes declared above")
        for child in names[1:]:
            builder.edge(names[0], "-->", child)
    builder.merge_opposites("<->")


def _name(word: str, line: int) -> str:
    try:
        return unquote(word, errors="strict")
    except UnicodeError:
        raise error_at(line, f"the percent escapes in {show(word)} are not UTF-8") from None
