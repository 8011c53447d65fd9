"""The phrases that all sections share."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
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
