"""R's tokens. What R would refuse becomes a token too, so that the parser can go on after it."""

from __future__ import annotations

import enum
import re
from collections.abc import Iterator
from typing import NamedTuple

from ciflyc_runtime import GraphError


class NotCode(GraphError):
    """The text is not R code with a graph, though a part of the text may be."""


class Kind(enum.Enum):
    NAME = enum.auto()
    NUMBER = enum.auto()
    STRING = enum.auto()
    SIGN = enum.auto()  # an operator, a bracket, a separator or a keyword
    NEWLINE = enum.auto()
    STRAY = enum.auto()  # a character that R has no use for, or a quote that is not closed
    END = enum.auto()


class Token(NamedTuple):
    """A token. The `text` of a string or a backticked name is its value, with escapes undone."""

    kind: Kind
    text: str
    line: int
    start: int
    end: int


_TOKEN = re.compile(
    r"""
    (?P<skipped> [^\S\n]+ | \#.* )
  | (?P<NEWLINE> \n )
  | (?P<raw> [rR] (?P<quote>["']) (?P<dashes>-*) (?P<bracket>[(\[{]) )
  | (?P<NUMBER> (?: 0[xX][0-9a-fA-F.]+ (?:[pP][-+]?[0-9]+)?
                  | (?:[0-9]+(?:\.[0-9]*)? | \.[0-9]+) (?:[eE][-+]?[0-9]+)? ) [Li]? (?![\w.]) )
  | (?P<NAME> [\w.] [\w.\u0300-\u036f\u0900-\u0dff\u0e31-\u0e4e]* )  # with combining marks
  | (?P<quoted> ["'`] )
  | (?P<SIGN> <<- | ->> | ::: | <- | -> | :: | := | \|> | \|\| | && | [<>=!]= | \*\* | %[^%\n]*%
            | \[\[ | [-+*/^~?:=<>!&|$@\\(){}\[\],;] )
  | (?P<STRAY> . )
    """,
    re.VERBOSE,
)
_QUOTED = {q: re.compile(rf"{q}[^{q}\\]*(?:\\.[^{q}\\]*)*{q}", re.DOTALL) for q in "\"'`"}
_KEYWORDS = ("if", "else", "for", "in", "while", "repeat", "function")
_CLOSING = {"(": ")", "[": "]", "{": "}"}

_BYTE = r"\\x[0-9a-fA-F]{1,2}|\\[0-3]?[0-7]{1,2}"
_ESCAPE = re.compile(
    rf"(?P<bytes>(?:{_BYTE})+)"
    r"|\\(?P<code>[uU]\{[0-9a-fA-F]{1,8}\}|u[0-9a-fA-F]{1,4}|U[0-9a-fA-F]{1,8})"
    r"|\\(?P<other>.)",
    re.DOTALL,
)
_LETTER_ESCAPES = dict(zip("abfnrtv\\\"'` \n", "\a\b\f\n\r\t\v\\\"'` \n", strict=True))


def tokens(code: str, line: int) -> Iterator[Token]:
    """Yield the tokens of code that starts on this line, and then an END."""
    position = 0
    unclosed: set[str] = set()  # Looking for their ends again would take quadratic time.
    while found := _TOKEN.match(code, position):
        start, position = found.span()
        group = found.lastgroup or ""
        text = found[0]
        if group == "skipped":
            continue
        if group == "raw":
            closing = _CLOSING[found["bracket"]] + found["dashes"] + found["quote"]
            end = code.find(closing, position)
            if end < 0:
                raise NotCode(f"line {line}: the raw string that starts here is not closed")
            kind = Kind.STRING
            text = code[position:end]
            position = end + len(closing)
        elif group != "quoted":
            kind = Kind.SIGN if text in _KEYWORDS else Kind[group]
        else:
            quoted = None if text in unclosed else _QUOTED[text].match(code, start)
            if quoted:
                kind = Kind.NAME if text == "`" else Kind.STRING
                text = _ESCAPE.sub(_unescaped, quoted[0][1:-1])
                position = quoted.end()
            else:
                kind = Kind.STRAY
                unclosed.add(text)
        yield Token(kind, text, line, start, position)
        line += code.count("\n", start, position)
    yield Token(Kind.END, "", line - code.endswith("\n"), position, position)


def _unescaped(escape: re.Match[str]) -> str:
    """Return what an escape stands for. One that R would refuse stays, as in a Windows path."""
    if escape["bytes"]:
        numbers = escape["bytes"].split("\\")[1:]
        data = bytes(int(n[1:], 16) if n[0] == "x" else int(n, 8) for n in numbers)
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data.decode("latin-1")
    if escape["code"]:
        code = int(escape["code"].strip("uU{}"), 16)
        is_character = code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF
        return chr(code) if is_character else escape[0]
    return _LETTER_ESCAPES.get(escape["other"], escape[0])
