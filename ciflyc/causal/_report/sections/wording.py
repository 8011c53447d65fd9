"""The phrases that all sections share."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from textwrap import wrap
from typing import Any

from ciflyc_runtime.internal.wording import with_the_rest

WIDTH = 100


@dataclass(frozen=True)
class Wording:
    """Says lists in words. The fields tell how much of a long item is printed.

    `hint` says how to get the rest.
    """

    most_names: int
    most_names_in_assumptions: int
    most_known_edges: int
    most_formula_lines: int
    hint: str

    def names(self, nodes: Sequence[Any]) -> str:
        return cut([name(v) for v in nodes], self.most_names)

    def node_set(self, nodes: Sequence[Any]) -> str:
        return f"{{{self.names(nodes)}}}"

    def given(self, nodes: Sequence[Any]) -> str:
        return f" given {self.node_set(nodes)}" if nodes else ""

    def formula(self, text: str) -> Iterator[str]:
        lines = [part for line in text.split("\n") for part in _between_terms(line)]
        yield from (f"  {line}" for line in lines[: self.most_formula_lines])
        if len(lines) > self.most_formula_lines:
            yield f"  ... (there is more{self.hint})"

    def more(self, there_are_more: bool | None) -> str:
        """Mark a list that is cut. None says that the search for more has stopped."""
        if there_are_more is None:
            return " (the search stopped, so there may be more)"
        return f" (there are more{self.hint})" if there_are_more else ""


def name(node: Any) -> str:
    # Quotes keep a name with a comma from reading as two.
    text = str(node)
    return repr(text) if re.search(r"[,{}\n]|^$", text) else text


def cut(items: Sequence[str], most: int) -> str:
    return with_the_rest(items[:most], len(items))


def _between_terms(formula: str) -> list[str]:
    """Break a long line after a closing bracket, where that is possible."""
    glued = re.sub(r"(?<![)\]]) ", "\0", formula)
    fit = partial(wrap, width=WIDTH - 4, break_on_hyphens=False, break_long_words=False)
    # A term that is longer than a line is then broken at its blanks.
    return [part for line in fit(glued) for part in fit(line.replace("\0", " "))]
