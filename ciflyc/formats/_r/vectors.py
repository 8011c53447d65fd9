"""`c` and `paste`, with which scripts put their models and their lists of nodes together."""

from __future__ import annotations

from .values import UNKNOWN, Item, Items, Text, Value, items_of, string_in, texts_in

# A few lines of `v <- c(v, v)` would fill any memory. Past this much, values count as unknown.
_MOST_WORK = 2_000_000
_ALWAYS_AFFORDED = 100  # for one value


class Vectors:
    """Builds vectors and strings, within a budget of items and characters for the whole file."""

    def __init__(self) -> None:
        self._work = 0

    def affords(self, work: int) -> bool:
        self._work += work
        return self._work <= _MOST_WORK or work <= _ALWAYS_AFFORDED

    def joined(self, arguments: list[Item]) -> Value:
        """Return `c(...)`."""
        if not self.affords(sum(len(items_of(value)) for _, value in arguments)):
            return UNKNOWN
        items = tuple(
            Item(item.name or name, item.value)
            for name, value in arguments
            for item in items_of(value)
        )
        return items[0].value if len(items) == 1 and not items[0].name else Items(items)

    def pasted(self, arguments: list[Item], separator: str, line: int) -> Value:
        """Return `paste(...)`, whose `sep` is this separator unless an argument says otherwise."""
        options = {name: value for name, value in arguments if name in ("sep", "collapse")}
        values = [value for name, value in arguments if name not in options]
        if not self.affords(sum(len(items_of(value)) for _, value in arguments)):
            return UNKNOWN
        sep = string_in(options["sep"]) if "sep" in options else separator
        vectors = [texts for texts in map(texts_in, values) if texts]
        if sep is None or not vectors or len(vectors) < len(values):
            return UNKNOWN
        length = max(map(len, vectors))
        if not self.affords(length * len(vectors)):
            return UNKNOWN
        # R repeats the shorter vectors.
        rows = [[vector[i % len(vector)] for vector in vectors] for i in range(length)]
        result = self.joined([Item(None, self._concatenated(row, sep, line)) for row in rows])
        if "collapse" not in options:
            return result
        collapse = string_in(options["collapse"])
        return UNKNOWN if collapse is None else self.collapsed(result, collapse, line)

    def collapsed(self, vector: Value, separator: str, line: int) -> Value:
        """Return the strings of a vector as one."""
        texts = texts_in(vector) if self.affords(len(items_of(vector))) else None
        return self._concatenated(texts, separator, line) if texts else UNKNOWN

    def _concatenated(self, texts: list[Text], separator: str, line: int) -> Value:
        if len(texts) == 1:
            return texts[0]
        if not self.affords(sum(len(part.text) + len(separator) for part in texts)):
            return UNKNOWN
        return Text(separator.join(part.text for part in texts), line, parts=tuple(texts))
