"""A report in words, for a terminal."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from textwrap import wrap

from .sections import sections_of
from .sections.wording import WIDTH, Wording

USUAL = Wording(
    most_names=40,
    most_names_in_assumptions=8,
    most_known_edges=3,
    most_formula_lines=12,
    hint="; see --all",
)
UNLIMITED = Wording(sys.maxsize, sys.maxsize, sys.maxsize, sys.maxsize, hint="")


def lines(report: object, say: Wording = USUAL) -> Iterator[str]:
    """Yield the lines of a `Report`, with an empty line between its sections."""
    paragraphs = filter(None, (list(section.lines(say)) for section in sections_of(report)))
    for number, paragraph in enumerate(paragraphs):
        if number:
            yield ""
        for line in paragraph:
            indent = " " * (len(line) - len(line.lstrip()) + 2)
            yield from wrap(line, WIDTH, subsequent_indent=indent, break_on_hyphens=False)
