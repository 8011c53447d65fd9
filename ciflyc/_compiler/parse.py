"""Table text to syntax tree, with Lark's errors put in the language's own words."""

from __future__ import annotations

import re
from difflib import get_close_matches
from functools import cache
from itertools import accumulate
from textwrap import dedent
from typing import Any

from lark import Lark, Token, UnexpectedInput, UnexpectedToken, v_args
from lark.visitors import Transformer_NonRecursive

from . import syntax
from .conditions import misplaced_condition
from .diagnostics import Diagnostic, Span, quoted, too_deep
from .limits import MAX_DEPTH, MAX_DIAGNOSTICS

_COMMENT = re.compile(r"(?<!\S)#+ ?(.*)", re.DOTALL)
_FORMS = {
    "EDGES": "EDGES --> <--, <->",
    "COLORS": "COLORS colour, colour",
    "SETS": "SETS X, Z",
    "START": "START --> [colour] AT X",
    "OUTPUT": "OUTPUT ... [colour]",
}
_RULE_FORM = "--> [colour] | <--, <-> [colour] | current in X and next not in Z"


def parse(text: str) -> tuple[syntax.Document, list[Diagnostic]]:
    """Return the lines that parse, and an error for each that does not."""
    lines = re.split(r"\r\n|\r|\n", text.removeprefix("\ufeff"))
    description: list[str] = []
    statements: list[syntax.Statement] = []
    errors: list[Diagnostic] = []
    unreadable = set()
    opening = True
    description_end = 0
    for number, line in enumerate(lines, 1):
        comment = _COMMENT.search(line)
        code = (line[: comment.start()] if comment else line).rstrip()
        if not code:
            if opening and comment:
                description.append(comment[1].rstrip())
                description_end = number
            elif description:
                opening = False
            continue
        opening = False
        whole = Span(number, len(code) - len(code.lstrip()), len(code), line.rstrip())
        if _parentheses_deep(code) > MAX_DEPTH:  # Lark would take long to build such a tree
            unreadable.add("")
            errors.append(too_deep(whole))
            continue
        try:
            tree = _parser().parse(code, start="rule" if "|" in code else "header")
        except UnexpectedInput as error:
            keyword = _intended_keyword(code)
            unreadable.add(keyword)
            errors.append(misplaced_condition(whole) or _explain(error, whole, keyword))
            if len(errors) > MAX_DIAGNOSTICS:
                unreadable.update(_FORMS)
                break
        else:
            statements.append(_Builder(whole).transform(tree))
    first_line = Span(1, 0, 0, lines[0].rstrip())
    document = syntax.Document(
        text=_tidy(lines),
        description=tuple(description),
        body=_tidy(lines[description_end:]),
        statements=tuple(statements),
        first_line=first_line,
        unreadable=frozenset(unreadable),
    )
    return document, errors


def _tidy(lines: list[str]) -> str:
    return dedent("\n".join(line.rstrip() for line in lines)).strip("\n")


@cache
def _parser() -> Lark:
    options = {"parser": "lalr", "start": ["header", "rule"], "maybe_placeholders": False}
    return Lark.open_from_package(__package__, "grammar.lark", **options)  # type: ignore[arg-type]


@v_args(inline=True)
class _Builder(Transformer_NonRecursive[Token, syntax.Statement]):
    """Builds one line's statement. It avoids recursion, since the depth is not yet checked."""

    def __init__(self, whole: Span) -> None:
        super().__init__()
        self._whole = whole

    def __default_token__(self, token: Any) -> Span:
        return Span(self._whole.line, token.start_pos, token.end_pos, self._whole.text)

    def edges(self, keyword: Span, *entries: tuple[Span, ...]) -> syntax.Declaration:
        return syntax.Declaration(keyword, entries)

    def sets(self, keyword: Span, *names: Span) -> syntax.Declaration:
        return syntax.Declaration(keyword, tuple((name,) for name in names))

    def names(self, *names: Span) -> tuple[Span, ...]:
        return names

    colors = sets
    edge_type = names

    def start(self, keyword: Span, pattern: syntax.Pattern, sets: tuple[Span, ...]) -> syntax.Start:
        return syntax.Start(keyword, pattern, sets)

    def output(self, keyword: Span, pattern: syntax.Pattern) -> syntax.Output:
        return syntax.Output(keyword, pattern)

    def rule(self, *columns: Any) -> syntax.Rule:
        return syntax.Rule(self._whole, *columns)

    def pattern(self, types: tuple[Span, ...], colors: tuple[Span, ...] = ()) -> syntax.Pattern:
        return syntax.Pattern(types, colors)

    def brackets(self, _opening: Span, colors: tuple[Span, ...] = ()) -> tuple[Span, ...]:
        return colors

    def chain(self, *parts: Any) -> Any:
        if len(parts) == 1:
            return parts[0]
        return syntax.Chain(parts[0].span.to(parts[-1].span), parts[::2], parts[1::2])

    def negation(self, keyword: Span, operand: syntax.Expression) -> syntax.Negation:
        return syntax.Negation(keyword.to(operand.span), operand)

    def membership(self, subject: syntax.Expression, *rest: Any) -> syntax.Membership:
        name, extent = rest[-1]
        return syntax.Membership(subject.span.to(extent), subject, len(rest) == 2, name)

    def set(self, *parts: Any) -> tuple[Span, Span]:
        """Return the set's name, and its extent with any parentheses."""
        return (parts[0], parts[0]) if len(parts) == 1 else (parts[1][0], parts[0].to(parts[2]))

    def word(self, span: Span) -> syntax.Word:
        return syntax.Word(span)

    def group(self, opening: Span, inner: syntax.Expression, closing: Span) -> syntax.Group:
        return syntax.Group(opening.to(closing), inner)


def _parentheses_deep(code: str) -> int:
    """Return how deep parentheses nest in a rule's third column. Elsewhere they are in names."""
    marks = re.findall(r"[()]", "".join(code.split("|", 2)[2:]))
    return max(accumulate(1 if mark == "(" else -1 for mark in marks), default=0)


def _intended_keyword(code: str) -> str:
    """Return the keyword that the line begins with, misspelled or not, or "" for a rule."""
    matches = get_close_matches(code.split()[0][:20].upper(), _FORMS, n=1, cutoff=0.7)
    return matches[0] if matches else ""


def _explain(error: UnexpectedInput, whole: Span, keyword: str) -> Diagnostic:
    code = whole.text[: whole.end]
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    start = whole.end if at_end else error.pos_in_stream or 0
    word = re.compile(r"[^\s,|\[\]()]+|.?").match(code, start)
    span = Span(whole.line, start, word.end() if word else start, whole.text)
    before = code[:start]
    found = span.excerpt
    form = f"the form is `{_FORMS.get(keyword, _RULE_FORM)}`"

    if "|" not in code and start == whole.start:
        if keyword:
            return Diagnostic(
                span, f"unknown keyword {quoted(found)}", f"did you mean `{keyword}`?"
            )
        remedy = f"begin it with {', '.join(_FORMS)} or #, or write a rule: `{_RULE_FORM}`"
        return Diagnostic(whole, "this line is neither a header nor a rule", remedy)
    if found == "|" and before.count("|") == 2:
        remedy = "remove the fourth; to combine conditions write `or`, and to comment write `#`"
        return Diagnostic(span.to(whole), "a rule has only three columns", remedy)
    if found == ")" and before.count("|") == 2 and before.count("(") <= before.count(")"):
        return Diagnostic(span, "this `)` closes nothing", "remove it, or add the missing `(`")
    if before.count("[") > before.count("]") and (at_end or found in ("|", "[")):
        return Diagnostic(span, "a `[` is not closed", "add `]` after the colours")
    if not at_end:
        if before.count("|") < 2 and before[-1:].isspace() and found not in ",|[]":
            form = f"names hold no spaces, and commas separate them; {form}"
        return Diagnostic(span, f"unexpected {quoted(found)}", form)
    if code.count("|") == 1:
        return Diagnostic(span, "a rule needs three columns, and this has two", form)
    if "|" in code and code.count("(") > code.count(")"):
        return Diagnostic(span, "a `(` is not closed", "add the missing `)`")
    return Diagnostic(span, "the line ends too early", form)
