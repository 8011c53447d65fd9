"""Matches a graph's nodes with the columns of the user's data."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from os import PathLike
from typing import Any

from ciflyc_runtime import GraphError
from ciflyc_runtime.internal.wording import brief, listing

from ..._roles import nearest
from ..._warnings import warn


class Columns:
    """The names of the columns. A file holds them as text, so the node 1 is the column "1"."""

    def __init__(self, columns: Iterable[Any], nodes: Iterable[Any]) -> None:
        # Iterating a frame of polars would give its data.
        names = getattr(columns, "columns", columns)
        if isinstance(names, str | bytes | PathLike) or not isinstance(names, Iterable):
            raise GraphError(
                f"columns= takes the names of the columns, as in frame.columns; got {brief(names)}"
            )
        self._names = [_as_text(name) for name in names]
        present = set(self._names)
        texts = {node: _as_text(node) for node in nodes}
        self.lacking = [node for node, text in texts.items() if text not in present]
        self._spare: dict[str, dict[str, str]] = defaultdict(dict)
        for name in sorted(present.difference(texts.values())):
            self._spare[_digits(name)].setdefault(_letters(name), name)

    def require(self, nodes: Iterable[Any], role: str) -> None:
        """Refuse these nodes, which have this role, unless each is a column."""
        lacking = set(self.lacking)
        for node in nodes:
            if node in lacking:
                hint = f"the columns are {listing(self._names)}" if self._names else "there is none"
                if similar := self._similar(node):
                    hint = f"did you mean the column {brief(similar)}? Give both the same name"
                raise GraphError(f"the {role} {brief(node)} is not a column of the data; {hint}")

    def warn_of_near_misses(self, nodes: Iterable[Any]) -> None:
        """Warn for each of these lacking nodes that a column was probably meant for."""
        for node in nodes:
            if similar := self._similar(node):
                warn(
                    f"the node {brief(node)} is taken as unobserved, but the data have the column "
                    f"{brief(similar)}; if they are the same, give both the same name"
                )

    def _similar(self, node: Any) -> str | None:
        """Return a column that is no node, and looks like this one. Digits must be the same."""
        rivals = self._spare.get(_digits(str(node)), {})
        letters = _letters(str(node))
        if letters and letters in rivals:
            return rivals[letters]
        misspelled = nearest(letters, tuple(rivals))
        return rivals[misspelled] if misspelled else None


def _as_text(name: Any) -> str:
    """An accent can be stored within its letter or after it, and no editor shows the difference."""
    return unicodedata.normalize("NFC", str(name))


def _letters(name: str) -> str:
    """Drop case, accents and punctuation, which tools change when they read or write a name."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())


def _digits(name: str) -> str:
    return re.sub(r"\D", "", name)
