"""DAGitty's text: `dag { x [exposure]  z -> {x y} }`.

Where DAGitty itself reads something other than what the author plainly meant, such as `a-b` as two
nodes or `[latent=false]` as latent, the text is refused: either reading would surprise someone.
"""

from __future__ import annotations

import functools
import itertools
import re
from typing import TYPE_CHECKING, Any, NamedTuple

from ciflyc._roles import ROLES, role_named
from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError

from .._shared import limits, several
from .._shared.advice import option
from .._shared.builder import Builder
from .._shared.edges import forward_edges
from .._shared.errors import blanked, cannot_hold, error_at, line_of, show
from .._shared.kinds import with_kind
from .._shared.names import roles_by_node, text_names
from .._shared.node_marks import DOWHY_LATENT
from . import chains, dagitty_legacy

if TYPE_CHECKING:
    from lark import Lark, Token

Tree = Any  # Lark's own type cannot say which children are trees and which are tokens

_GRAMMAR = r"""
start: statement*
statement: _end (EDGE _end)* attributes?
         | name "=" name -> graph_option
_end: name | group
group: "{" statement* "}"
attributes: "[" (attribute | ",")* "]"
attribute: name ("=" name)?
name: BARE | QUOTED ("+" QUOTED)*

EDGE: /<->|<-@|@->|@--|--@|@-@|->|<-|--/
// The look-behind refuses `a-b`, which would make a node of `-b`.
BARE: /((?<![\w.-])-)?([\d.]+[eE][-+]\d+|[\w.]+)/
// R turns single quotes into double ones before DAGitty sees them. In `x'` there is no quote.
QUOTED: /"([^"\\]|[\\]["]|[\\](?!["]))*"|(?<![\w.'])'[^'\n]*'/
%ignore /[\s;]+/
"""

_TYPES = {
    "->": "-->",
    "<-": "<--",
    "<->": "<->",
    "--": "---",
    "@->": "o->",
    "<-@": "<-o",
    "@--": "o--",
    "--@": "--o",
    "@-@": "o-o",
}
_TOKENS = {type: token for token, type in _TYPES.items()}

_ROLE_KEYS = {
    key: keys[0]
    for keys in (
        ("exposure", "source", "e"),
        ("outcome", "target", "o"),
        ("latent", "unobserved", "l", "u"),
        ("adjusted", "a"),
        ("selected", "s"),
    )
    for key in keys
}

_HEADER = re.compile(r"""\s*(\w+)(\s+[\w.]+|\s*"[^"]*"|\s+'[^'\n]*')?\s*(?=\{)""")
_GRAPH_TYPES = ("dag", "pdag", "mag", "pag", "graph", "digraph")
_TYPE_WORDS = (*_GRAPH_TYPES, "cpdag", "admg", "strict")
_EDGE_IN_TITLE = re.compile(r'->|<-|@-|[\w"][ \t]*--|\}')
_BRACE_OR_QUOTED = re.compile(r"""[{}]|"(?:[^"\\]|\\"?)*"?|(?<![\w.'])'[^'\n]*'""")
_NAMES = ("BARE", "QUOTED")
_SPELLING = f"DAGitty spells edges {' '.join(_TYPES)}"
_KEYWORDS = ("graph", "node", "subgraph")


def read(text: str, name: str | int | None = None) -> Graph:
    blocks = _blocks(text)
    if len(blocks) < 2:
        several.picked([blocks[0].name if blocks else None], name)
        return _read_one(text)
    block = blocks[several.picked([block.name for block in blocks], name)]
    end = len(text) if block is blocks[-1] else block.end
    return _read_one(_blank(text[:end], block.start))


class _Block(NamedTuple):
    """The place of one `dag { ... }`, with the title above it."""

    name: str | None
    start: int
    end: int


def _blocks(text: str) -> list[_Block]:
    """Return the graphs that follow one another from the start of the text."""
    blocks: list[_Block] = []
    start = 0
    while (brace := text.find("{", start)) >= 0:
        header = _HEADER.match(text, start + len(title(text[start : brace + 1])))
        if header is None or header[1].lower() not in _TYPE_WORDS:
            break
        end = _closing(text, header.end())
        blocks.append(_Block(header[2] and header[2].strip().strip("\"'"), start, end))
        start = end
    return blocks


def _closing(text: str, opening: int) -> int:
    """Return the position after the brace that closes this one, or else the end of the text."""
    depth = 0
    for found in _BRACE_OR_QUOTED.finditer(text, opening):
        depth += (found[0] == "{") - (found[0] == "}")
        if depth == 0:
            return found.end()
    return len(text)


def _read_one(text: str) -> Graph:
    if dagitty_legacy.is_legacy(text):
        return dagitty_legacy.read(text)
    text = _blank(text, len(title(text)))
    header = _HEADER.match(text)
    if header is None:
        return _read_headless(text)

    line = line_of(text, header.start(1))
    if header[1].lower() == "strict":
        raise error_at(line, f"`strict` {_is_dot()}")
    if header[1].lower() not in _GRAPH_TYPES:
        raise error_at(
            line,
            f"DAGitty has no graph type {show(header[1])}; "
            "write dag (also for an ADMG), pdag (also for a CPDAG), mag or pag",
        )
    # Blanking the header leaves the body as one group, with its lines and columns in place.
    tree = _parse(_blank(text, header.end()))
    if len(tree.children) > 1 or len(tree.children[0].children) > 1:
        raise error_at(line, "text follows the closing brace of the graph that starts here")
    return with_kind(_graph(tree), header[1])


def _read_headless(text: str) -> Graph:
    """Without `dag {`, any words would pass for nodes: a title, a list of pairs, or legacy text."""
    try:
        tree = _parse(text)
    except GraphError:
        if (chained := chains.read(text)) is None:
            raise
        return chained
    graph = _graph(tree)
    lone = [s.children[0] for s in tree.children if s.data == "statement" and len(s.children) == 1]
    words = [_text(end) for end in lone if end.data == "name"]
    if not graph.edge_types and len(set(words)) < len(words):
        raise GraphError(
            "the text repeats names but has no edge such as `a -> b`; legacy DAGitty text has one "
            "node on each line, one blank line, and then the edges, and an edge list has the "
            "header `from,to`"
        )
    on_edges = {end for a, _, b in forward_edges(graph) for end in (a, b)}
    if strays := [word for word in words if word not in on_edges]:
        warn(
            f"words such as {show(strays[0])} are read as nodes without edges; "
            "if they are nodes, put `dag {` and `}` around the text"
        )
    return graph


def title(text: str) -> str:
    """Return the lines above a header such as `dag {`, unless they hold an edge or a brace."""
    start = text.partition("{")[0].rstrip().rfind("\n") + 1
    header = _HEADER.match(text, start)
    if header and header[1].lower() in _TYPE_WORDS and not _EDGE_IN_TITLE.search(text, 0, start):
        return text[:start]
    return ""


def write(graph: Graph) -> str:
    names = {node: _quote(name) for node, name in text_names(graph, "DAGitty").items()}
    lines = [
        f"{names[node]} [{','.join(roles)}]" if roles else names[node]
        for node, roles in roles_by_node(graph).items()
    ]
    for a, type, b in forward_edges(graph):
        if type not in _TOKENS:
            raise cannot_hold("DAGitty", f"edges of the type {show(type)}")
        lines.append(f"{names[a]} {_TOKENS[type]} {names[b]}")
    return "\n".join([f"{_opening_word(graph)} {{", *lines, "}\n"])


def _opening_word(graph: Graph) -> str:
    if graph.kind:
        return graph.kind.lower()
    if any("o" in type and graph.edges(type) for type in graph.edge_types):
        return "pag"
    return "pdag" if "---" in graph.edge_types else "dag"


def _quote(name: str) -> str:
    if name in ("", "graph", "node") or name.endswith("\\") or re.search(r"[\t\r\n]", name):
        raise cannot_hold("DAGitty", f"the name {show(name)}")
    if re.fullmatch(r"[0-9A-Za-z_.]+", name) and name not in ("edge", "subgraph"):
        return name
    return '"' + name.replace('"', '\\"') + '"'


def _blank(text: str, end: int) -> str:
    return blanked(text[:end]) + text[end:]


@functools.cache
def _parser() -> Lark:
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def _parse(text: str) -> Tree:
    from lark import UnexpectedCharacters, UnexpectedToken

    parser: Any = _parser().parse_interactive(text)
    depth = 0
    recent: list[Token] = []
    try:
        for token in parser.iter_parse():
            depth += (token == "{") - (token == "}")
            limits.NESTING.check(depth)
            recent = [*recent[-2:], token]
            if token == "{":
                _refuse_header(recent[:-1])
            if len(recent) == 3 and recent[1] == "o":
                _refuse_circle(text, *recent)
        return parser.feed_eof()
    except (UnexpectedCharacters, UnexpectedToken) as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            last = line_of(text, len(text.rstrip()))
            raise error_at(last, "the text ends inside an edge, a `[...]` or a `{...}`") from None
        raise error_at(error.line, _syntax_message(text, error.pos_in_stream or 0)) from None


def _refuse_header(before: list[Token]) -> None:
    """Refuse `dag {` and `dag name {` among statements, given the two tokens before the brace."""
    named = len(before) == 2 and before[1].type in _NAMES and before[0].line == before[1].line
    for word in before if named else before[-1:]:
        if word.lower() in _TYPE_WORDS:
            raise error_at(
                word.line or 1,
                f"`{word}` starts a graph, and only title lines without edges or braces may come "
                "before it; if it is a node, put it in double quotes",
            )


def _refuse_circle(text: str, before: Token, o: Token, after: Token) -> None:
    """Refuse `a o-> b` and `a <-o b`, in which DAGitty would take the circle for a node."""
    left = text[before.end_pos : o.start_pos]
    right = text[o.end_pos : after.start_pos]
    if after in ("->", "--") and not right:
        joined = before.type in _NAMES or before == "}"
        gap = left
    elif before in ("<-", "--") and not left:
        joined = after.type in _NAMES or after == "{"
        gap = right
    else:
        return
    if joined and "\n" not in gap and ";" not in gap:
        advice = "if it is a node, put a blank between it and the edge"
        raise error_at(o.line or 1, f"`o` is not a circle mark: {_SPELLING}; {advice}")


def _syntax_message(text: str, position: int) -> str:
    start = text.rfind("\n", 0, position) + 1
    rest = text[position : position + 40].partition("\n")[0]
    message = f"unexpected {show(rest)} at column {position - start + 1}"
    if re.search(r"-->|<--|---|o-[->o]|[<-]-o", text[max(start, position - 2) : position + 3]):
        return f"{message}; {_SPELLING}"
    if rest.startswith(("#", "//", "/*")):
        return f"{message}; DAGitty has no comments"
    if rest.startswith(","):
        return f"{message}; separate names with blanks"
    if rest.startswith('"'):
        return f"{message}; is the closing quote missing?"
    return f"{message}; a name needs double quotes for anything but letters, digits, _ and ."


def _graph(tree: Tree) -> Graph:
    builder = Builder()
    _add_statements(builder, tree)
    builder.warn_of_look_alikes()
    return builder.graph()


def _add_statements(builder: Builder, group: Tree) -> list[str]:
    """Add a group's statements to the graph, and return every node that they mention."""
    mentioned: dict[str, None] = {}
    for statement in group.children:
        if statement.data == "graph_option":
            continue
        parts = list(statement.children)
        listed = parts.pop().children if parts[-1].data == "attributes" else []
        attributes = _attributes(listed)
        if attributes and len(parts) == 1:
            if parts[0].children == ["graph"]:  # the picture's size
                continue
            if parts[0].children == ["edge"] and attributes.keys().isdisjoint([*ROLES, "pos"]):
                raise _error(parts[0], f"`edge [...]` {_is_dot()}")
        operands = [_add_operand(builder, operand) for operand in parts[::2]]
        for tails, token, heads in zip(operands, parts[1::2], operands[1:], strict=False):
            builder.expect_edges(len(tails) * len(heads))
            for a, b in itertools.product(tails, heads):
                builder.edge(a, _TYPES[token], b)
                builder.edge_data(a, b, attributes)
        if len(operands) == 1:
            for node in operands[0] if attributes else ():
                _add_marked_node(builder, node, attributes, listed)
        elif role := next(filter(role_named, attributes), None):
            doubt = f"line {parts[1].line}: [{role}] follows an edge, so it marks no node"
            builder.doubts.add("edge", f"{doubt}; give the node a statement of its own")
        mentioned.update(dict.fromkeys(itertools.chain(*operands)))
    return list(mentioned)


def _add_marked_node(
    builder: Builder, node: str, attributes: dict[str, str], listed: list[Tree]
) -> None:
    """Add a node with its roles, and doubt those that DAGitty itself would not give it."""
    known = {_ROLE_KEYS.get(_text(attribute.children[0])) for attribute in listed}
    for role in builder.marked_node(node, attributes):
        if (
            role in ROLES
            and role not in known
            and DOWHY_LATENT not in (node, attributes.get("label"))
        ):
            line = listed[0].children[0].children[0].line
            doubt = f"{show(node)} is read as {role}, but DAGitty itself ignores this spelling"
            builder.doubts.add("spelling", f"line {line}: {doubt}; write [{role}]")


def _add_operand(builder: Builder, operand: Tree) -> list[str]:
    """Add the node or the `{...}` on one side of an edge's sign, and return its nodes."""
    if operand.data == "group":
        return _add_statements(builder, operand)
    if operand.children[0] in _KEYWORDS:
        raise _error(operand, f"`{operand.children[0]}` is not a node name: it {_is_dot()}")
    if not (name := _text(operand)):
        raise _error(operand, "a node has an empty name")
    builder.node(name)
    return [name]


def _attributes(listed: list[Tree]) -> dict[str, str]:
    """Return the attributes, with DAGitty's own keys for roles spelled out."""
    attributes = {}
    for attribute in listed:
        key, *given = map(_text, attribute.children)
        value = given[0] if given else "true"
        if key in ("dir", "arrowhead", "arrowtail"):
            raise _error(attribute.children[0], f"`{key}` {_is_dot()}")
        if key in _ROLE_KEYS:
            if value.lower() in ("false", "no", "0"):
                message = f"DAGitty ignores the value in {key}={value} and sets the role"
                raise _error(attribute.children[0], f"{message}; remove the value, or both")
            value = "true"
        attributes[_ROLE_KEYS.get(key.lower(), key)] = value
    limits.ATTRIBUTES.check(len(attributes))
    return attributes


def _text(name: Tree) -> str:
    return "".join(map(_unquote, name.children))


def _unquote(token: Token) -> str:
    if token.type == "BARE":
        return str(token)
    return re.sub(r'\\(")|\\\n', r"\1", token[1:-1])


def _error(name: Tree, message: str) -> Exception:
    return error_at(name.children[0].line, message)


def _is_dot() -> str:
    return f"is DOT, not DAGitty; pass {option('format', 'dot')}"
