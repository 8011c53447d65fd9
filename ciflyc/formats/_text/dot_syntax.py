"""DOT's grammar, from text to statements. `dot.py` gives them their meaning."""

from __future__ import annotations

import functools
import re
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from .._shared import several
from .._shared.advice import option
from .._shared.errors import error_at, error_in, show

if TYPE_CHECKING:
    from lark import Lark, Token

# HTML strings nest their angle brackets. Tags need two levels, and a comment around tags three.
_HTML = functools.reduce(lambda inner, _: f"<[^<>]*(?:{inner}[^<>]*)*>", range(7), "<[^<>]*>")

# Beyond Graphviz, a bare name may hold dots, start with a digit or be a keyword, an attribute needs
# no value, and semicolons may repeat. Files that were written for pydot rely on these. Single
# quotes work as double ones, as they do in DiagrammeR.
_GRAMMAR = rf"""
start: (graph ";"*)+
graph: [STRICT] (GRAPH | DIGRAPH) [name] body
body: "{{" (_statement | ";")* "}}"
_statement: chain | defaults | setting
chain: _end (EDGE _end)* [attributes]
defaults: (GRAPH | NODES | EDGES) attributes
setting: name "=" name
_end: nodes | subgraph
nodes: node ("," node)*
?node: name | name ":" name (":" name)? -> port
subgraph: [_SUBGRAPH [name]] body
attributes: ("[" (attribute ("," | ";")?)* "]")+
attribute: name ["=" name]
?name: BARE | STRICT | GRAPH | DIGRAPH | NODES | EDGES
     | (QUOTED | HTML) ("+" (QUOTED | HTML))* -> string

STRICT: "strict"i
GRAPH: "graph"i
DIGRAPH: "digraph"i
NODES: "node"i
EDGES: "edge"i
_SUBGRAPH: "subgraph"i
EDGE: "->" | "--"
BARE: /-?[0-9.]+e[-+][0-9]+|(-(?=[0-9.]))?[^\x00-\-\/:-@\[-^`{{-\x7f]+/i
QUOTED: /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\w'])'[^'\\]*(?:\\.[^'\\]*)*'/s
HTML: /{_HTML}/
%ignore /[ \t\r\n]+|(#|\/\/)[^\n]*|\/\*.*?\*\//s
"""

Attributes: TypeAlias = dict[str, str]


class Subgraph(NamedTuple):
    name: str | None
    statements: list[Chain | Defaults]


class Chain(NamedTuple):
    """`a, b -> {c d} -> e [color=red]`. With one operand, the attributes are those of its nodes."""

    operands: list[list[Token] | Subgraph]
    signs: list[Token]
    attributes: Attributes


class Defaults(NamedTuple):
    subject: str  # "graph", "node" or "edge"
    attributes: Attributes


class Document(NamedTuple):
    strict: bool
    directed: bool
    name: str | None
    statements: list[Chain | Defaults]


def parse(text: str, name: str | int | None = None) -> Document:
    """Return the one graph of the text, or the one that has this name or position."""
    from lark import UnexpectedCharacters, UnexpectedToken

    try:
        graphs: Any = _parser().parse(text)
    except (UnexpectedCharacters, UnexpectedToken) as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            raise error_in(text, len(text.rstrip()), "the DOT ends before its last `}`") from None
        raise error_at(error.line, _syntax_message(text, error.pos_in_stream or 0)) from None
    document: Document = graphs[several.picked([graph.name for graph in graphs], name)]
    return document


def check_sign(sign: Token, directed: bool) -> None:
    if directed != (sign[1] == ">"):
        problem = "a digraph's edges are `->` and a graph's are `--`"
        raise error_at(sign.line or 1, f"{problem}; {_maybe_dagitty()}")


def _maybe_dagitty() -> str:
    return f"for DAGitty text, pass {option('format', 'dagitty')}"


def _no_such_edge() -> str:
    return f"DOT has no `<-`, `<->` or `@`, and HTML needs its `>`; {_maybe_dagitty()}"


def _syntax_message(text: str, position: int) -> str:
    rest = text[position : position + 40].partition("\n")[0]
    if rest.startswith(("<", "@")):
        return _no_such_edge()
    if rest.startswith(('"', "'", "/*")):
        return f"unexpected {show(rest)}, or a quote or a comment is not closed"
    column = position - text.rfind("\n", 0, position)
    return f"DOT does not allow {show(rest)} at column {column}; does a name need double quotes?"


class _Rules:
    """Lark calls the method of each rule as soon as it has parsed one, so no tree is built."""

    start = body = list
    attributes = dict

    def graph(self, parts: list[Any]) -> Document:
        strict, kind, name, statements = parts
        return Document(strict is not None, kind.type == "DIGRAPH", name and str(name), statements)

    def chain(self, parts: list[Any]) -> Chain | Defaults:
        if parts[1:] == [None] and parts[0] in (["graph"], ["node"], ["edge"]):
            if parts[0][0].type != "QUOTED":  # the keyword alone declares no node
                return Defaults("graph", {})
        return Chain(parts[:-1:2], parts[1:-1:2], parts[-1] or {})

    def defaults(self, parts: list[Any]) -> Defaults:
        return Defaults(parts[0].lower(), parts[1])

    def setting(self, parts: list[Any]) -> Defaults:
        return Defaults("graph", dict([self.attribute(parts)]))

    def nodes(self, parts: list[Token]) -> list[Token]:
        for name in parts:
            # Graphviz would take `a <-> b` for three nodes, the second of them in HTML.
            if name.type == "HTML" and name.startswith("-"):
                raise error_at(name.line or 1, _no_such_edge())
        return parts

    def port(self, parts: list[Token]) -> Token:
        return parts[0]

    def subgraph(self, parts: list[Any]) -> Subgraph:
        return Subgraph(parts[0] and str(parts[0]), parts[-1])

    def attribute(self, parts: list[Any]) -> tuple[str, str]:
        key, value = parts
        return str(key), "true" if value is None else str(value)

    def string(self, parts: list[Token]) -> Token:
        return parts[0].update(value="".join(map(_unquote, parts)))


def _unquote(token: Token) -> str:
    inner = token[1:-1]
    if token.type == "HTML" or "\\" not in inner:
        return inner
    return re.sub(rf"(\\\\)|\\({token[0]})|\\\n", r"\1\2", inner)


@functools.cache
def _parser() -> Lark:
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Rules())
