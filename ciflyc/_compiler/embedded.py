"""Finds the tables that stand in the strings of a Python file. The file is never run."""

from __future__ import annotations

import ast
import re
import warnings
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib.util import decode_source

from . import syntax
from .diagnostics import Span, TableError, printable
from .parse import parse

_KEYWORD = re.compile(r"^[ \t]*(EDGES|COLORS|SETS|START|OUTPUT)[ \t]", re.MULTILINE | re.IGNORECASE)
# `ast` gives a string's value but not where each character of it was written, so these find that.
_COMMENT_OR_LITERAL = re.compile(
    r"""\#[^\n]*|(?P<prefix>\w*)(?P<quote>"{3}|'{3}|"|')(?P<body>(?:\\.|[^\\])*?)(?P=quote)""",
    re.DOTALL,
)
_ESCAPE = r"""\\(?:N\{.*?\}|x.{2}|u.{4}|U.{8}|[0-7]{1,3}|[\n\\'"abfnrtv])"""


class _Lines:
    """Converts between offsets in a text and its lines, which are counted from 1."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._texts = re.split(r"\r\n|\r|\n", text)
        self._starts = [0, *(end.end() for end in re.finditer(r"\r\n|\r|\n", text))]

    def offset(self, line: int, column: int) -> int:
        return self._starts[line - 1] + column

    def offset_of_byte(self, line: int, column: int) -> int:
        """`ast` counts columns in the bytes of UTF-8."""
        return self.offset(line, len(self._texts[line - 1].encode()[:column].decode()))

    def span(self, start: int, end: int) -> Span:
        """Return the part of `text[start:end]` that stands on its first line."""
        line = bisect_right(self._starts, start)
        text = self._texts[line - 1]
        margin = self._starts[line - 1]
        return Span(line, start - margin, min(end - margin, len(text)), text.rstrip())


@dataclass(frozen=True)
class EmbeddedTable:
    text: str
    is_whole: bool  # false if the program fills in or adds a part when it runs
    _file: _Lines
    _extent: range  # the offsets of the literal in the file, with its quotes

    @property
    def span(self) -> Span:
        return self._file.span(self._extent.start, self._extent.stop)

    def place(self, span: Span) -> Span:
        """Return where a span of the table stands in the file."""
        # The parser does not count a byte-order mark.
        mark = span.line == 1 and self.text.startswith("\ufeff")
        start = self._lines.offset(span.line, span.start + mark)
        characters = self._characters[start : start + span.end - span.start]
        if characters:
            return self._file.span(characters[0].start, characters[-1].stop)
        point = self._characters[start - 1].stop if start else self._characters[0].start
        return self._file.span(point, point)

    @cached_property
    def _lines(self) -> _Lines:
        return _Lines(self.text)

    @cached_property
    def _characters(self) -> list[range]:
        """For each character of the table, the offsets in the file that spell it."""
        source = self._file.text
        found = []
        for literal in _COMMENT_OR_LITERAL.finditer(source, self._extent.start, self._extent.stop):
            if literal["quote"]:
                spellings = _spelling(literal["prefix"]).finditer(source, *literal.span("body"))
                is_raw = "r" in literal["prefix"].lower()
                found += [range(*s.span()) for s in spellings if is_raw or s[0] != "\\\n"]
        return found


def tables_in(data: bytes, source: str) -> list[EmbeddedTable]:
    """Return the tables of a Python file in order. Raises TableError if it is not Python."""
    try:
        file = _Lines(decode_source(data))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Doubts about the Python code are not our subject.
            tree = ast.parse(file.text)
    except SyntaxError as error:
        where = f"{source}:{error.lineno}" if error.lineno else source
        raise TableError(printable(f"{where}: error: not valid Python: {error.msg}")) from None
    except (ValueError, LookupError, RecursionError, MemoryError) as error:
        cause = str(error) or "it is nested too deep"
        raise TableError(printable(f"{source}: error: not valid Python: {cause}")) from None

    unfinished = _unfinished(tree)
    tables = []
    for node, text in _strings(tree):
        if _is_table(text):
            start = file.offset_of_byte(node.lineno, node.col_offset)
            end = file.offset_of_byte(node.end_lineno or node.lineno, node.end_col_offset or 0)
            tables.append(EmbeddedTable(text, node not in unfinished, file, range(start, end)))
    return sorted(tables, key=lambda table: table.span)


def _spelling(prefix: str) -> re.Pattern[str]:
    """Return the pattern for one character of a literal with this prefix."""
    escapes = [] if "r" in prefix.lower() else [_ESCAPE]
    braces = [r"\{\{", r"\}\}"] if "f" in prefix.lower() else []
    return re.compile("|".join([*escapes, *braces, "."]), re.DOTALL)


def _strings(tree: ast.AST) -> Iterator[tuple[ast.expr, str]]:
    """Yield each string that the program can use, with its fixed text."""
    pending = [tree]
    while pending:
        node = pending.pop()
        match node:
            case ast.Expr(value=ast.Constant()):
                pass  # A docstring may quote a table among other text.
            case ast.Constant(value=str(text)):
                yield node, text
            case ast.JoinedStr(values=parts):
                fixed = (part.value for part in parts if isinstance(part, ast.Constant))
                yield node, "".join(map(str, fixed))
            case _:
                pending += ast.iter_child_nodes(node)


def _unfinished(tree: ast.AST) -> set[ast.AST]:
    """Return the expressions that the program fills in or adds to, directly or by their name."""
    found: set[ast.AST] = set()
    extended: list[ast.expr] = []
    for node in ast.walk(tree):
        match node:
            case ast.JoinedStr(values=parts):
                if any(isinstance(part, ast.FormattedValue) for part in parts):
                    found.add(node)
            case ast.BinOp(left=left, right=right):
                extended.append(left)
                found.add(right)
            case ast.AugAssign(target=target, value=value):
                extended.append(target)
                found.add(value)
            case ast.Attribute(value=value, attr="format" | "format_map"):
                extended.append(value)
    names = {node.id for node in extended if isinstance(node, ast.Name)}
    for node in ast.walk(tree):
        match node:
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
                if name in names and node.value:
                    found.add(node.value)
    return found.union(extended)


def _is_table(text: str) -> bool:
    """Tell a table, even one with mistakes, from other text."""
    keywords = set(_KEYWORD.findall(text))
    if sum(keyword.isupper() for keyword in keywords) >= 2:
        return True
    if len(keywords) < 3:
        return False
    # Keywords may be in any letter case, but prose also has lines that begin with "Start".
    document, _ = parse(text)
    return sum(not isinstance(statement, syntax.Rule) for statement in document.statements) >= 3
