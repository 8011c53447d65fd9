"""The type checker: resolves every name, and reports all mistakes, not only the first."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from . import syntax
from .arrows import undirected_arrows
from .diagnostics import Diagnostic, Span
from .expressions import ExpressionChecker
from .ir import Rule, Table, TableState
from .limits import MAX_SETS, MAX_STATES
from .scope import Scope

_ANY = "..."


def check(document: syntax.Document) -> tuple[Table | None, list[Diagnostic]]:
    """Return the table unless it has errors, and its errors and warnings."""
    return _Checker(document).run()


class _Checker:
    def __init__(self, document: syntax.Document) -> None:
        self.document = document
        self.report: list[Diagnostic] = []
        self.neighbours = self._declare("EDGES", "neighbour type")
        self.colors = self._declare("COLORS", "colour")
        self.sets = self._declare("SETS", "set")
        self._patterns: dict[object, frozenset[TableState]] = {}

    def run(self) -> tuple[Table | None, list[Diagnostic]]:
        statements = self.document.statements
        starts = [s for s in statements if isinstance(s, syntax.Start)]
        outputs = [s for s in statements if isinstance(s, syntax.Output)]
        self._require("EDGES", self.neighbours.entries, "EDGES --> <--, <->")
        self._require("SETS", self.sets.entries, "SETS X, Z")
        self._require("START", starts, "START <-- AT X")
        self._require("OUTPUT", outputs, "OUTPUT ...")
        if not self._within_limits():
            return None, self.report
        self.report += undirected_arrows(self.neighbours.entries)

        start_states: dict[tuple[TableState, str], Span] = {}
        for start in starts:
            for pair in product(self._states(start.pattern), self.sets.resolve(start.sets)):
                start_states.setdefault(pair, start.keyword)
        output_states = frozenset[TableState]().union(*(self._states(o.pattern) for o in outputs))
        expressions = ExpressionChecker(self.sets, self.report)
        rules = tuple(
            Rule(
                s.span,
                self._states(s.current),
                self._states(s.next),
                expressions.guard(s.expression),
            )
            for s in statements
            if isinstance(s, syntax.Rule)
        )
        if self.document.unreadable or any(d.severity == "error" for d in self.report):
            return None, self.report

        self.sets.warn_of_unused()
        self.colors.warn_of_unused()
        table = Table(
            description=self.document.description,
            edges=tuple(tuple(name.excerpt for name in entry) for entry in self.neighbours.entries),
            sets=tuple(self.sets.names),
            colors=self.colors.names,
            states=tuple(
                map(TableState._make, product(self.neighbours.names, self.colors.names or [""]))
            ),
            starts=start_states,
            outputs=output_states,
            output_line=outputs[0].keyword,
            rules=rules,
        )
        return table, self.report

    def _declare(self, keyword: str, noun: str) -> Scope:
        lines = [
            s
            for s in self.document.statements
            if isinstance(s, syntax.Declaration) and s.keyword.excerpt.upper() == keyword
        ]
        for line in lines[1:]:
            notes = ((lines[0].keyword, "the first is here"),)
            message = f"a second {keyword} line"
            remedy = "declare all of them on one line"
            self.report.append(Diagnostic(line.keyword, message, remedy, notes=notes))
        complete = keyword not in self.document.unreadable and (bool(lines) or keyword == "COLORS")
        scope = Scope(keyword, noun, complete, self.report)
        for line in lines:
            for entry in line.entries:
                self._check_spelling(keyword, entry)
                scope.declare(entry, repeats_known=line is not lines[0])
        return scope

    def _check_spelling(self, keyword: str, entry: Sequence[Span]) -> None:
        if len(entry) > 2:
            remedy = "give one name if it is unordered or two if ordered; put commas between types"
            self._error(entry[0].to(entry[-1]), "an edge type has at most two names", remedy)
        for name in entry:
            if keyword != "SETS" and name.excerpt == _ANY:
                self._error(name, "`...` stands for any, and cannot be declared", "rename it")
            if keyword == "SETS" and {"(", ")"} & set(name.excerpt):
                self._error(name, "a set's name cannot hold parentheses", "rename it")

    def _require(self, keyword: str, found: Sequence[object], example: str) -> None:
        if not found and keyword not in self.document.unreadable:
            message = f"the table has no {keyword} line"
            self._error(self.document.first_line, message, f"add one, such as `{example}`")

    def _within_limits(self) -> bool:
        types = len(self.neighbours.names)
        colors = max(len(self.colors.names), 1)
        states = types * colors
        sets = len(self.sets.names)
        if states > MAX_STATES or colors > MAX_STATES:
            self._error(
                (self.colors.entries or self.neighbours.entries)[-1][-1],
                f"too many states: {types} neighbour types x {colors} colours is over the limit "
                f"of {MAX_STATES}",
                "use fewer colours or edge types, or split the search in two tables",
            )
        if sets > MAX_SETS:
            message = f"too many sets: {sets} is over the limit of {MAX_SETS}"
            self._error(self.sets.entries[-1][0], message, "combine sets before the call")
        return max(states, colors, types) <= MAX_STATES and sets <= MAX_SETS

    def _states(self, pattern: syntax.Pattern) -> frozenset[TableState]:
        types = self._matches(self.neighbours, pattern.neighbours)
        colors = self._matches(self.colors, pattern.colors) or ("",)
        if (types, colors) not in self._patterns:
            self._patterns[types, colors] = frozenset(map(TableState._make, product(types, colors)))
        return self._patterns[types, colors]

    def _matches(self, scope: Scope, names: Sequence[Span]) -> tuple[str, ...]:
        if not names or (len(names) == 1 and names[0].excerpt == _ANY):
            return tuple(scope.names)
        for name in names:
            if name.excerpt == _ANY:
                remedy = f"alone, it matches every {scope.noun}"
                self._error(name, "`...` cannot stand in a list", remedy)
        return scope.resolve([name for name in names if name.excerpt != _ANY])

    def _error(self, span: Span, message: str, remedy: str) -> None:
        self.report.append(Diagnostic(span, message, remedy))
