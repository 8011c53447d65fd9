"""Checks a rule's third column and turns it into a guard."""

from __future__ import annotations

from itertools import groupby, pairwise

from . import syntax
from .diagnostics import Diagnostic, Span, quoted, too_deep
from .guards import FALSE, TRUE, Guard, Subject, Test, all_of, any_of, negate
from .limits import MAX_DEPTH
from .scope import Scope

_SUBJECTS: dict[str, Subject] = {"current": "current", "next": "next"}
_CONSTANTS = {"true": TRUE, "false": FALSE}
_SHOWN = 200  # characters of an expression that a warning will write out twice


class _TooDeep(Exception):
    pass


class ExpressionChecker:
    def __init__(self, sets: Scope, report: list[Diagnostic]) -> None:
        self._sets = sets
        self._report = report

    def guard(self, expression: syntax.Expression) -> Guard:
        try:
            return self._visit(expression, 0)
        except _TooDeep:
            self._report.append(too_deep(expression.span))
            return FALSE

    def _visit(self, node: syntax.Expression, operators: int) -> Guard:
        if operators > MAX_DEPTH:  # the parser has handled parentheses
            raise _TooDeep
        match node:
            case syntax.Group():
                return self._visit(node.inner, operators)
            case syntax.Negation():
                return negate(self._visit(node.operand, operators + 1))
            case syntax.Chain():
                return self._chain(node, operators)
            case syntax.Membership():
                return self._membership(node)
            case syntax.Word():
                return self._constant(node.span)

    def _chain(self, chain: syntax.Chain, operators: int) -> Guard:
        # Operators group from the left, so all that precedes a new operator is its first operand.
        runs = [(name, len(list(run))) for name, run in groupby(map(_keyword, chain.operators))]
        terms = iter(chain.terms)
        depth = operators + len(runs)
        guard = self._visit(next(terms), depth)
        for name, length in runs:
            operands = [self._visit(next(terms), depth) for _ in range(length)]
            guard = (all_of if name == "and" else any_of)([guard, *operands])
            depth -= 1
        for first, second in pairwise(chain.operators):
            if (_keyword(first), _keyword(second)) == ("or", "and"):
                self._report.append(_grouping_warning(chain, second))
                break
        return guard

    def _membership(self, node: syntax.Membership) -> Guard:
        left = node.subject
        while isinstance(left, syntax.Group):
            left = left.inner
        subject = _SUBJECTS.get(_keyword(left.span))
        if subject is None:
            message = f"only `current` or `next` can be in a set, not {quoted(left.span.excerpt)}"
            if _keyword(node.set) in _SUBJECTS:
                swapped = f"{node.set.excerpt} {'not ' * node.negated}in {left.span.excerpt}"
                return self._error(node.span, message, f"write {quoted(swapped)}")
            self._error(left.span, message, "write `current in X` or `next in X`")
        self._sets.resolve([node.set])
        return Test(subject or "current", node.set.excerpt, not node.negated)

    def _constant(self, word: Span) -> Guard:
        if _keyword(word) in _CONSTANTS:
            return _CONSTANTS[_keyword(word)]
        name = word.excerpt
        if name in self._sets.names:
            remedy = f"write {quoted('current in ' + name)} or {quoted('next in ' + name)}"
            return self._error(word, f"the set {quoted(name)} is not a condition", remedy)
        remedy = "write `true`, `false`, or a test such as `current in X` or `next not in X`"
        return self._error(word, f"{quoted(name)} is not a condition", remedy)

    def _error(self, span: Span, message: str, remedy: str) -> Guard:
        self._report.append(Diagnostic(span, message, remedy))
        return FALSE


def _keyword(span: Span) -> str:
    return span.excerpt.casefold()


def _grouping_warning(chain: syntax.Chain, operator: Span) -> Diagnostic:
    message = "`and` and `or` have equal precedence here and group from the left, unlike in Python"
    remedy = "add parentheses"
    if chain.span.end - chain.span.start <= _SHOWN:
        ours = chain.terms[0].span.excerpt
        conjunctions = [[ours]]
        previous = _keyword(chain.operators[0])
        for name, term in zip(map(_keyword, chain.operators), chain.terms[1:], strict=True):
            ours = f"{ours if name == previous else f'({ours})'} {name} {term.span.excerpt}"
            previous = name
            if name == "or":
                conjunctions.append([])
            conjunctions[-1].append(term.span.excerpt)
        python = " or ".join(f"({' and '.join(c)})" if c[1:] else c[0] for c in conjunctions)
        remedy += f": this means `{ours}`, where Python would read `{python}`"
    return Diagnostic(operator, message, remedy, "warning")
