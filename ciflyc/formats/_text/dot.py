"""DOT, parsed by pydot. It has no edge types, so an edge is what Graphviz would draw."""

from __future__ import annotations

import html
import itertools
import re
import threading
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ciflyc_runtime import Graph, GraphError

from .._pictures import drawing
from .._shared import limits
from .._shared.builder import Builder
from .._shared.edges import ROLES, roles_in, type_from_marks
from .._shared.errors import error_at, import_extra, line_of, option, show
from .._shared.names import check_text, text_names

Attributes = dict[str, str]

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_TOKEN = re.compile(
    rf"(?P<comment>//[^\n]*|#[^\n]*|/\*.*?\*/)|{_QUOTED}|<(?!-)(?:[^<>]|<[^<>]*>)*>|[\w.]+|->|--|\S",
    re.DOTALL,
)
_KEYS = (*ROLES, "observed", "dir", "arrowhead", "arrowtail", "style", "edge_type")
_ARROWS = ("normal", "onormal", "empty", "vee", "open", "halfopen", "lnormal", "rnormal")
_MARKS = {"none": "-", "odot": "o", **dict.fromkeys(_ARROWS, ">")}
_LABEL_ESCAPES = {"n": "\n", "l": "\n", "r": "\r"}
_MAYBE_DAGITTY = f"for DAGitty text, pass {option('format', 'dagitty')}"
_PYDOT_HINT = 'it needs blanks, not commas, between nodes, and quotes around names such as "-1"'

_PARSING = threading.Lock()  # pydot has one parser, which is not thread-safe


@dataclass
class _Contents:
    """The nodes and edges met so far, with their attributes."""

    directed: bool
    strict: bool
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: dict[Hashable, tuple[str, str, Attributes]] = field(default_factory=dict)
    edge_count: int = 0


def read(text: str) -> Graph:
    parsed = _parse(text)
    contents = _Contents(parsed["type"] == "digraph", bool(parsed["strict"]))
    _add_statements(contents, parsed, {"node": {}, "edge": {}, "graph": {}})
    names = _names(contents.nodes)
    builder = Builder()
    for node, attributes in contents.nodes.items():
        builder.node(names[node], roles_in(attributes))
    for a, b, attributes in contents.edges.values():
        if "invis" not in attributes.get("style", ""):  # such an edge only steers the layout
            builder.edge(names[a], _edge_type(attributes, contents.directed), names[b])
    return builder.graph()


def write(graph: Graph) -> str:
    text_names(graph, "DOT")  # a picture may blur two names or drop a role; a file may not
    for type in graph.edge_types:
        check_text(type, "DOT")
    return drawing.dot(graph)


def _parse(text: str) -> Any:
    parser = import_extra("pydot.dot_parser", "reading DOT").graphparser
    _check_tokens(text)
    try:
        with _PARSING:
            graphs = parser.parse_string(text, parse_all=True)
    except Exception as error:  # pydot fails in several ways, as on an attribute called `name`
        if not hasattr(error, "lineno"):
            raise GraphError(f"pydot cannot read this DOT: {str(error)[:200]}") from None
        rest = text[getattr(error, "loc", 0) :].partition("\n")[0]
        found = show(rest) if rest else "the end of the text"
        raise error_at(
            error.lineno, f"pydot cannot read the DOT at {found}; {_PYDOT_HINT}"
        ) from None
    if len(graphs) > 1:
        raise GraphError(f"the text holds {len(graphs)} graphs; keep one")
    return graphs[0].obj_dict


def _check_tokens(text: str) -> None:
    """Refuse what pydot would misread or take too long over."""
    depth = cost = 0
    wrong_edge = "->"
    previous = ""
    subgraphs = set()
    for found in _TOKEN.finditer(text):
        token = found[0]
        problem = None
        if found["comment"]:
            continue
        if depth == 0 and token.lower() == "digraph":
            wrong_edge = "--"
        elif token == wrong_edge:
            problem = f"a digraph's edges are `->` and a graph's are `--`; {_MAYBE_DAGITTY}"
        elif token in ("<", "@"):
            problem = f"DOT has no `<-`, `<->` or `@`, and HTML needs its `>`; {_MAYBE_DAGITTY}"
        elif token in ('"', "/"):
            problem = "a quote or a comment is not closed"
        elif previous.lower() == "subgraph" and token != "{":
            # Graphviz carries the nodes and defaults over, and pydot does not.
            if _unquote(token) in subgraphs:
                problem = f"the subgraph {show(token)} appears twice; merge or rename its parts"
            subgraphs.add(_unquote(token))
        if problem:
            raise error_at(line_of(text, found.start()), problem)
        previous = token
        depth += (token == "{") - (token == "}")
        limits.DOT_NESTING.check(depth)
        cost += 2 ** max(depth - 1, 0)
        limits.DOT_TOKENS.check(cost)


def _statements(graph: Mapping[str, Any]) -> list[Any]:
    """Put pydot's nodes, edges and subgraphs back in order, on which defaults depend."""
    groups = [*graph["nodes"].values(), *graph["edges"].values(), *graph["subgraphs"].values()]
    return sorted(itertools.chain(*groups), key=lambda statement: statement["sequence"])


def _add_statements(
    contents: _Contents, graph: Mapping[str, Any], inherited: Mapping[str, Attributes]
) -> list[str]:
    """Add a graph's or subgraph's statements, and return every node that they mention."""
    defaults = {kind: dict(values) for kind, values in inherited.items()}
    mentioned: list[str] = []
    for statement in _statements(graph):
        attributes = _attributes(statement)
        if statement["type"] == "edge":
            tails, heads = (_add_end(contents, end, defaults) for end in statement["points"])
            _add_edges(contents, tails, heads, defaults["edge"], attributes)
            mentioned += tails + heads
        elif statement["type"] != "node":
            mentioned += _add_statements(contents, statement, defaults)
        elif statement["name"] in defaults:
            attributes.pop("label", None)  # one that nodes share names none of them
            defaults[statement["name"]].update(attributes)
        else:
            mentioned += _add_end(contents, statement["name"], defaults)
            contents.nodes[mentioned[-1]].update(attributes)
    return list(dict.fromkeys(mentioned))


def _attributes(statement: Mapping[str, Any]) -> Attributes:
    """Keep only the few short attributes that matter, since defaults are copied to every node."""
    attributes = {}
    for quoted, value in statement["attributes"].items():
        key = _unquote(quoted)
        if key in _KEYS or key == "label":
            attributes[key] = "true" if value is None else _unquote(value)
        if key in _KEYS:
            limits.DOT_VALUE.check(len(attributes[key]))
    return attributes


def _add_end(contents: _Contents, end: Any, defaults: Mapping[str, Attributes]) -> list[str]:
    if not isinstance(end, str):
        return _add_statements(contents, end, defaults)
    without_port = _TOKEN.match(end)
    node = _unquote(without_port[0] if without_port else end)
    if node not in contents.nodes:
        contents.nodes[node] = dict(defaults["node"])
    return [node]


def _add_edges(
    contents: _Contents, tails: list[str], heads: list[str], defaults: Attributes, own: Attributes
) -> None:
    contents.edge_count += len(tails) * len(heads)
    limits.EDGES.check(contents.edge_count)
    attributes = defaults | own
    for a, b in itertools.product(tails, heads):
        # In a strict graph, a repeated edge only adds its attributes to the first.
        ends = (a, b) if contents.directed else frozenset((a, b))
        key = ends if contents.strict else len(contents.edges)
        if known := contents.edges.get(key):
            contents.edges[key] = (known[0], known[1], known[2] | own)
        else:
            contents.edges[key] = (a, b, attributes)


def _names(nodes: Mapping[str, Attributes]) -> dict[str, str]:
    """Name nodes by ID, or by label if the IDs are only positions, as causal-learn writes them."""
    if nodes.keys() == set(map(str, range(len(nodes)))):
        labels = {n: _label(a["label"], n) for n, a in nodes.items() if "label" in a}
        if len(set(labels.values())) == len(nodes):
            return labels
    return {node: node for node in nodes}


def _edge_type(attributes: Attributes, directed: bool) -> str:
    if "edge_type" in attributes:
        return _label(attributes["edge_type"])
    direction = attributes.get("dir") or ("forward" if directed else "none")
    if direction not in ("forward", "back", "both", "none"):
        raise GraphError(f"an edge has dir={show(direction)}, not forward, back, both or none")
    marks = []
    for end, drawn in (("arrowtail", "back"), ("arrowhead", "forward")):
        shape = (attributes.get(end) or "normal") if direction in (drawn, "both") else "none"
        if shape not in _MARKS:
            raise GraphError(f"{end}={show(shape)} is no edge mark; use normal, none or odot")
        marks.append(_MARKS[shape])
    return type_from_marks(*marks)


def _unquote(text: str) -> str:
    if text.startswith('"'):
        return re.sub(r'(\\\\)|\\(")', r"\1\2", text[1:-1])
    return text[1:-1] if text.startswith("<") else text


def _label(text: str, node: str = "") -> str:
    """Return the text that Graphviz shows for a label: the inverse of `_graphviz.quote`."""
    escapes = {**_LABEL_ESCAPES, "N": node}
    shown = re.sub(r"\\(.)", lambda found: escapes.get(found[1], found[1]), text)
    return re.sub(r"&#?\w{1,8};", lambda found: html.unescape(found[0]), shown)
