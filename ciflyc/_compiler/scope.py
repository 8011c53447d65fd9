"""The names that one header line declares, and what becomes of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from .diagnostics import Diagnostic, Span, quoted
from .limits import MAX_DIAGNOSTICS


class Scope:
    def __init__(self, keyword: str, noun: str, complete: bool, report: list[Diagnostic]) -> None:
        """If the line is not `complete`, an unknown name is not reported as another mistake."""
        self.keyword = keyword
        self.noun = noun
        self.entries: list[Sequence[Span]] = []
        self.names: dict[str, Span] = {}
        self._complete = complete
        self._report = report
        self._used: set[str] = set()

    def declare(self, entry: Sequence[Span], repeats_known: bool) -> None:
        self.entries.append(entry)
        for name in entry:
            first = self.names.setdefault(name.excerpt, name)
            if first is not name and not repeats_known:
                message = f"the {self.noun} {quoted(name.excerpt)} is declared twice"
                notes = ((first, "first here"),)
                self._report.append(Diagnostic(name, message, "remove or rename one", notes=notes))

    def resolve(self, names: Iterable[Span]) -> tuple[str, ...]:
        """Return the names that are declared, and report the others."""
        known = {}
        for name in names:
            if name.excerpt in self.names:
                known[name.excerpt] = name
            elif self._complete:
                message = f"unknown {self.noun} {quoted(name.excerpt)}"
                self._report.append(Diagnostic(name, message, self._remedy(name.excerpt)))
        self._used.update(known)
        return tuple(known)

    def warn_of_unused(self) -> None:
        for name, span in self.names.items():
            if name not in self._used:
                message = f"the {self.noun} {quoted(name)} is unused: no other line names it"
                self._report.append(Diagnostic(span, message, "use it or remove it", "warning"))

    def _remedy(self, name: str) -> str:
        if len(self._report) < MAX_DIAGNOSTICS:  # later ones would never be shown
            spellings = {known[:100].casefold(): known for known in self.names}
            if self.keyword != "SETS":
                spellings |= dict.fromkeys(("...", "\N{HORIZONTAL ELLIPSIS}", "any"), "...")
            if matches := get_close_matches(name[:100].casefold(), spellings, n=1):
                return f"did you mean {quoted(spellings[matches[0]])}?"
        if not self.names:
            return f"declare it on a {self.keyword} line"
        declared = ", ".join(map(quoted, list(self.names)[:8])) + ", ..." * (len(self.names) > 8)
        return f"add it to {self.keyword}, which declares {declared}"
