"""DAGitty's older text: a block of nodes, a blank line, and a block of edges."""

from __future__ import annotations

import itertools
import re
from urllib.parse import unquote

from ciflyc_runtime import Graph

from .._shared.builder import Builder
from .._shared.errors import error_at, show

_NODE_LINE = re.compile(r"\s*([^\s<>]+)\s+([EOAU0-9]+)(\s+@[-+.,\deE]+)?\s*")
_ROLES = {"E": "exposure", "O": "outcome", "A": "adjusted", "U": "latent"}

Line = tuple[int, list[str]]


def starts_with_node(text: str) -> bool:
    return "{" not in text and bool(_NODE_LINE.fullmatch(text.lstrip().partition("\n")[0]))


def has_node_block(text: str) -> bool:
    """Tell this form from a matrix of two columns, whose rows look like node lines too."""
    block, *rest = re.split(r"\n[^\S\n]*\n", text.strip(), maxsplit=1)
    return starts_with_node(text) and (bool(rest) or "@" in block)


def read(text: str) -> Graph:
    builder = Builder()
    lines = itertools.dropwhile(lambda line: not line[1].strip(), enumerate(text.split("\n"), 1))
    for number, line in itertools.takewhile(lambda line: line[1].strip(), lines):
        found = _NODE_LINE.fullmatch(line)
        if found is None:
            expected = "a name and a status, as in `x E @0,1`, or a blank line before the edges"
            raise error_at(number, f"expected {expected}, not {show(line)}")
        name = _name(found[1], number)
        if name in builder.nodes:
            raise error_at(number, f"the node {show(name)} is declared twice")
        builder.node(name, [_ROLES[letter] for letter in found[2] if letter in _ROLES])

    block = [(number, line.split()) for number, line in lines if line.strip()]
    if _is_matrix(builder, block):
        for parent, (_, row) in zip(list(builder.nodes), block, strict=True):
            for child in itertools.compress(list(builder.nodes), map(int, row)):
                builder.edge(parent, "-->", child)
    else:
        _add_lists(builder, block)
    return builder.graph()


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
