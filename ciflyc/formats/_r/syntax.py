"""R's expressions, by precedence climbing.

As in R, all that is no name or constant is a call: `a[1]` calls `[`, and `if (a) b` calls `if`.
The parser is not Lark's, because a line end means what the enclosing bracket says, and because
scripts that are run line by line often hold a line that is not R, which must not end the reading.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from .._shared import limits
from .._shared.errors import show
from .tokens import Kind, Token, tokens


@dataclass(frozen=True, slots=True)
class Name:
    text: str
    line: int


@dataclass(frozen=True, slots=True)
class Number:
    text: str
    line: int


@dataclass(frozen=True, slots=True)
class String:
    text: str
    line: int
    keeps_lines: bool  # whether each line of the text is a line of the file


class Argument(NamedTuple):
    name: str | None
    value: Expression | None  # The first argument of `a[, 1]` has no value.


@dataclass(frozen=True, slots=True)
class Call:
    function: Expression
    arguments: tuple[Argument, ...]
    line: int


class Link(NamedTuple):
    operator: str
    operand: Expression


@dataclass(frozen=True, slots=True)
class Chain:
    """Operators of one precedence, as in `a + b - c`. It is flat, since it may be very long."""

    first: Expression
    links: tuple[Link, ...]
    line: int


Expression: TypeAlias = Name | Number | String | Call | Chain


@dataclass(frozen=True)
class Mistake:
    """Code that is not R, from the start of its statement to the end of the line at fault."""

    code: str
    line: int
    problem: str


# From the loosest to the tightest. `%%` stands for all operators between percent signs.
_LEVELS = (
    *("?", "=", "<- <<- :=", "-> ->>", "~", "| ||", "& &&", "!", "== != < > <= >="),
    *("+ -", "* /", "%% |>", ":", "sign", "^ **"),
)
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
_PREFIXES = {"?": "?", "~": "~", "!": "!", "+": "sign", "-": "sign"}
_FROM_THE_RIGHT = ("=", "<-", "<<-", ":=", "^", "**")
_RIGHT_ARROWS = {"->": "<-", "->>": "<<-"}
_QUOTES = "\u2018\u2019\u201c\u201d"


def statements(code: str, line: int) -> Iterator[Expression | Mistake]:
    """Yield the statements of code that starts on this line."""
    return _Parser(code, line).statements()


def operation(expression: Expression | None) -> tuple[str, list[Expression | None]]:
    """Return the name of the function that is called, without its package, and the arguments."""
    if not isinstance(expression, Call):
        return "", []
    return plain_name(expression.function), [value for _, value in expression.arguments]


def plain_name(expression: Expression | None) -> str:
    """Return `f` for `f`, `"f"` and `package::f`, and "" for anything else."""
    match expression:
        case Name(text) | String(text):
            return text
        case Call(Name("::" | ":::"), [_, Argument(_, Name(text) | String(text))]):
            return text
    return ""


def _call(function: str, line: int, *values: Expression) -> Call:
    return Call(Name(function, line), tuple(Argument(None, value) for value in values), line)


class _Unexpected(Exception):
    """The parser's present token cannot stand where it does."""


class _Parser:
    def __init__(self, code: str, line: int) -> None:
        self._code = code
        self._tokens = tokens(code, line)
        self._token = next(self._tokens)
        self._put_back: Token | None = None  # the next token, if it was looked at too early
        self._brackets: list[Token] = []  # those that are open

    def statements(self) -> Iterator[Expression | Mistake]:
        while True:
            self._skip_separators()
            if self._token.kind is Kind.END:
                return
            start = self._token.start
            try:
                yield self._statement()
            except _Unexpected:
                yield self._skip_mistake(start)

    def _skip_mistake(self, start: int) -> Mistake:
        culprit = self._token
        if culprit.kind is Kind.END and self._brackets:
            culprit = self._brackets[-1]
            problem = f"`{culprit.text}` is not closed"
        elif culprit.kind is Kind.END:
            problem = "the last statement is not complete"
        elif culprit.kind is Kind.STRAY and culprit.text in "\"'`":
            problem = "a quote is not closed"
        else:
            problem = f"unexpected {show(self._code[culprit.start : culprit.end])}"
            if culprit.kind is Kind.STRAY and culprit.text in _QUOTES:
                problem += " in place of a straight quote"
        self._brackets.clear()
        while self._token.kind not in (Kind.NEWLINE, Kind.END):
            self._take()
        return Mistake(self._code[start : self._token.start], culprit.line, problem)

    def _statement(self) -> Expression:
        expression = self._expression()
        closes = self._brackets and self._sign() == "}"
        if not (closes or self._sign() == ";" or self._token.kind in (Kind.NEWLINE, Kind.END)):
            raise _Unexpected
        return expression

    def _expression(self, above: int = 0) -> Expression:
        """Parse up to an operator whose precedence is not above this one."""
        left = self._postfixed(self._operand())
        while (level := self._precedence()) > above:
            sign = self._sign()
            if sign in _FROM_THE_RIGHT:
                self._take()
                left = _call(sign.replace("**", "^"), left.line, left, self._expression(level - 1))
            elif sign in _RIGHT_ARROWS:
                self._take()
                left = _call(_RIGHT_ARROWS[sign], left.line, self._expression(level), left)
            else:
                links = []
                while self._precedence() == level:
                    operator = self._take().text
                    links.append(Link(operator, self._expression(level)))
                left = Chain(left, tuple(links), left.line)
        return left

    def _precedence(self) -> int:
        """Return the precedence of the present token between two operands, or else 0."""
        sign = self._sign()
        return 0 if sign == "!" else _PRECEDENCE.get("%%" if sign.startswith("%") else sign, 0)

    def _operand(self) -> Expression:
        self._skip_newlines()
        sign = self._sign()
        line = self._token.line
        if sign in _PREFIXES:
            self._take()
            return _call(sign, line, self._expression(_PRECEDENCE[_PREFIXES[sign]]))
        if sign == "(":
            return _call("(", line, self._parenthesised())
        if sign == "{":
            return self._block()
        if sign in ("function", "\\", "if", "for", "while", "repeat"):
            return self._construct(self._take())
        return self._atom()

    def _atom(self) -> Name | Number | String:
        if self._token.kind not in (Kind.NAME, Kind.NUMBER, Kind.STRING):
            raise _Unexpected
        kind, text, line, start, end = self._take()
        if kind is Kind.STRING:
            return String(text, line, text.count("\n") == self._code.count("\n", start, end))
        return Name(text, line) if kind is Kind.NAME else Number(text, line)

    def _postfixed(self, left: Expression) -> Expression:
        while True:
            sign = self._sign()
            if sign == "(":
                # Formulas need no commas in lavaan's format, which reads `dagify` as well.
                arguments = self._arguments(")", needs_commas=plain_name(left) != "dagify")
                left = Call(left, arguments, left.line)
            elif sign in ("[", "[["):
                indices = self._arguments("]" * len(sign))
                left = Call(Name(sign, left.line), (Argument(None, left), *indices), left.line)
            elif sign in ("$", "@", "::", ":::"):
                self._take()
                self._skip_newlines()
                left = _call(sign, left.line, left, self._atom())
            else:
                return left

    def _arguments(self, closing: str, needs_commas: bool = True) -> tuple[Argument, ...]:
        self._open()
        arguments = []
        while self._sign() != closing[0]:
            arguments.append(self._argument(closing[0]))
            if self._sign() == "," or (self._sign() == ";" and not needs_commas):
                self._take()
            elif needs_commas:
                break
        self._close(closing)
        return tuple(arguments)

    def _argument(self, closing: str) -> Argument:
        if self._sign() == ",":
            return Argument(None, None)
        value = self._expression(_PRECEDENCE["="])
        if self._sign() != "=" or not isinstance(value, Name | String):
            return Argument(None, value)
        self._take()
        is_empty = self._sign() in (",", closing)
        return Argument(value.text, None if is_empty else self._expression(_PRECEDENCE["="]))

    def _parenthesised(self) -> Expression:
        self._open_parenthesis()
        inner = self._expression()
        self._close(")")
        return inner

    def _block(self) -> Call:
        line = self._token.line
        self._open()
        self._skip_separators()
        body = []
        while self._sign() != "}":
            body.append(self._statement())
            self._skip_separators()
        self._close("}")
        return _call("{", line, *body)

    def _construct(self, keyword: Token) -> Call:
        """Parse what follows a keyword. The bodies are the call's last arguments.

        Each `else if` adds its condition and its body to the same call, since there may be many.
        """
        self._skip_newlines()
        head: list[Expression] = []
        if keyword.text in ("function", "\\"):
            if self._sign() != "(":
                raise _Unexpected
            parameters = [
                Argument(name, value) if name else Argument(plain_name(value), None)
                for name, value in self._arguments(")")
            ]
            body = Argument(None, self._body())
            return Call(Name("function", keyword.line), (*parameters, body), keyword.line)
        if keyword.text == "for":
            self._open_parenthesis()
            head.append(self._atom())
            self._expect("in")
            head.append(self._expression())
            self._close(")")
        elif keyword.text != "repeat":
            head.append(self._parenthesised())
        bodies = [self._body()]
        while keyword.text == "if" and self._finds_else():
            self._skip_newlines()
            if self._sign() != "if":
                bodies.append(self._body())
                break
            self._take()
            self._skip_newlines()
            bodies += [self._parenthesised(), self._body()]
        return _call(keyword.text, keyword.line, *head, *bodies)

    def _body(self) -> Expression:
        return self._expression(_PRECEDENCE["?"])

    def _finds_else(self) -> bool:
        """Take an `else` if one follows. Inside braces it may stand on a later line."""
        if self._brackets and self._token.kind is Kind.NEWLINE:
            line_end = self._token
            self._skip_newlines()
            if self._sign() != "else":
                self._put_back = self._token
                self._token = line_end
        if self._sign() != "else":
            return False
        self._take()
        return True

    def _sign(self) -> str:
        """Return the present token if it is a sign. Only in braces does a line end count."""
        if self._token.kind is Kind.NEWLINE and self._brackets and self._brackets[-1].text != "{":
            self._skip_newlines()
        return self._token.text if self._token.kind is Kind.SIGN else ""

    def _take(self) -> Token:
        token = self._token
        self._token = self._put_back or next(self._tokens, token)
        self._put_back = None
        return token

    def _expect(self, sign: str) -> None:
        if self._sign() != sign:
            raise _Unexpected
        self._take()

    def _open(self) -> None:
        self._brackets.append(self._take())
        limits.NESTING.check(len(self._brackets))

    def _open_parenthesis(self) -> None:
        if self._sign() != "(":
            raise _Unexpected
        self._open()
        self._skip_newlines()

    def _close(self, closing: str) -> None:
        for sign in closing:
            self._expect(sign)
        self._brackets.pop()

    def _skip_newlines(self) -> None:
        while self._token.kind is Kind.NEWLINE:
            self._take()

    def _skip_separators(self) -> None:
        while self._token.kind is Kind.NEWLINE or self._sign() == ";":
            self._take()
