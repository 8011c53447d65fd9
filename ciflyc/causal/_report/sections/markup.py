"""Blocks of Markdown, in which a node's name stays text whatever it holds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

_ENTITIES = {"&": "&amp;", "<": "&lt;"}
# CommonMark, GitHub or pandoc give these a meaning: markup, mathematics, citations, typographic
# dashes and quotes, emoji, and links without brackets.
_ACTIVE = re.compile(r"""[\\`*_\[\]#|$~^@"']|(?<=[-+])-|(?<=[.!])[.!]|:(?=\S)|(?<=www)\.""")
# At the start of a line, these would begin a list, a quotation or a definition.
_OPENING = re.compile(r"^(\w+(?=[.)](?: |$))|(?=[-+>=:(%]))")


def escaped(text: str) -> str:
    """Return Markdown that shows this text as it is, on one line."""
    visible = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text.strip(" "))
    inert = _OPENING.sub(r"\1\\", _ACTIVE.sub(r"\\\g<0>", visible))
    return re.sub("[&<]", lambda found: _ENTITIES[found[0]], inert)


def prose(lines: Iterable[str]) -> Iterator[str]:
    """Yield a paragraph for each plain line, and a list for each run of indented lines."""
    for is_list, run in groupby(lines, key=lambda line: line.startswith("  ")):
        if is_list:
            yield "\n".join(f"- {escaped(line)}" for line in run)
        else:
            yield from map(escaped, run)


def displayed(latex: str) -> str:
    return f"$$\n{latex}\n$$"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    cells = [map(escaped, header), ["---"] * len(header), *(map(escaped, row) for row in rows)]
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)
