"""The parameters of a generated module's public functions."""

from __future__ import annotations

from collections.abc import Mapping

from ..ir import Table
from .spelling import Namer, is_plain, listing, string


class Keywords:
    """A table's sets as keyword parameters, and the other parameters' names, which avoid them.

    The `plain` sets have a parameter each. Those that Python cannot spell come in `**others`.
    """

    def __init__(self, table: Table) -> None:
        self.plain = [name for name in table.sets if is_plain(name)]
        self.has_others = len(self.plain) < len(table.sets)
        self.namer = Namer(self.plain)
        self.graph = self.namer.fresh("graph")
        self.targets = self.namer.fresh("targets")
        self._others = self.namer.fresh("others")
        self._required = set(table.required)

    def signature(
        self, name: str, positional: Mapping[str, str], set_type: str, empty: str, result: str
    ) -> str:
        """Return a `def` line. `positional` maps names to types; `empty` is a set's default."""
        parameters = [f"{parameter}: {kind}" for parameter, kind in positional.items()]
        parameters += ["/", "*"] if self.plain else ["/"]
        for keyword in self.plain:
            default = "" if keyword in self._required else f" = {empty}"
            parameters.append(f"{keyword}: {set_type}{default}")
        if self.has_others:
            parameters.append(f"**{self._others}: {set_type}")
        return listing(f"def {name}(", parameters, f") -> {result}:")

    def as_dict(self) -> str:
        """Return an expression for all sets that were passed, by their names in the table."""
        items = [f"{string(name)}: {name}" for name in self.plain]
        return f"{{{', '.join([*items, f'**{self._others}'])}}}"
