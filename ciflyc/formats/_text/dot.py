"""DOT, with the meaning that Graphviz gives it. An edge's type is what Graphviz would draw."""

from __future__ import annotations

import html
import itertools
import re
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ciflyc._warnings import warn
from ciflyc_runtime import Graph

from .._pictures import drawing
from .._shared import limits
from .._shared.builder import Builder
from .._shared.errors import show
from .._shared.kinds import with_stated_kind
from .._shared.names import CONVERTED_NAME_KEYS, check_text, names_under, text_names
from .._shared.node_marks import causal_learn_latents
from .._shared.visibility import BLANK_BY_DEFAULT
from .dot_syntax import Attributes, Chain, Defaults, Subgraph, check_sign, parse

if TYPE_CHECKING:
    from lark import Token

_LABEL_ESCAPES = {"n": "\n", "l": "\n", "r": "\r"}


def read(text: str, name: str | int | None = None) -> Graph:
    contents = Contents(text, name)
    names = _names(contents.nodes)
    builder = Builder(in_dot=True, background=contents.attributes.get("bgcolor") or "white")
    for node, attributes in contents.nodes.items():
        builder.marked_node(names[node], attributes)
    edges = contents.edges.values()
    for node in causal_learn_latents(contents.nodes, (edge[2] for edge in edges), builder.doubts):
        builder.node(names[node], ["latent"])
    for a, b, attributes in edges:
        builder.marked_edge(names[a], names[b], attributes, directed=contents.directed)
    builder.warn_of_look_alikes()
    return with_stated_kind(builder.graph(), contents.attributes)


def write(graph: Graph) -> str:
    text_names(graph, "DOT")  # a picture may blur two names or drop a role; a file may not
    for type in graph.edge_types:
        check_text(type, "DOT")
    return drawing.dot(graph)


@dataclass
class _Scope:
    """A graph or a subgraph. One that is opened again under its name goes on where it stopped."""

    own_defaults: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}})
    defaults: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}})
    members: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, _Scope] = field(default_factory=dict)


class Contents:
    """The nodes and edges that Graphviz makes of a text, with their attributes.

    Many of them share one dict of attributes, so such a dict is replaced and never changed.
    """

    def __init__(self, text: str, name: str | int | None = None) -> None:
        self.strict, self.directed, _, statements = parse(text, name)
        self.nodes: dict[str, Attributes] = {}
        self.edges: dict[Hashable, tuple[str, str, Attributes]] = {}
        self.attributes: Attributes = {}  # those of the outermost graph
        self._text = text
        self._scopes = [_Scope()]
        self._edge_count = 0
        self._run(statements)

    def _run(self, statements: Iterable[Chain | Defaults]) -> None:
        scope = self._scopes[-1]
        for statement in statements:
            if isinstance(statement, Chain):
                self._add_chain(statement)
            elif statement.subject != "graph":
                subject = statement.subject
                attributes = _decoded(statement.attributes)
                label = attributes.pop("label", None)  # one that nodes share names none of them
                if label is not None and subject == "node":
                    attributes[BLANK_BY_DEFAULT] = "false" if label.strip() else "true"
                scope.own_defaults[subject] = _merged(scope.own_defaults[subject], attributes)
                scope.defaults[subject] = _merged(scope.defaults[subject], attributes)
            elif len(self._scopes) == 1:
                self.attributes.update(statement.attributes)

    def _add_chain(self, chain: Chain) -> None:
        operands = [
            self._add_subgraph(part) if isinstance(part, Subgraph) else self._add_nodes(part)
            for part in chain.operands
        ]
        attributes = _decoded(chain.attributes)
        for tails, sign, heads in zip(operands, chain.signs, operands[1:], strict=False):
            check_sign(sign, self.directed)
            if tails and heads:
                self._add_edges(tails, heads, attributes)
        if chain.signs or not attributes:
            return
        if isinstance(chain.operands[0], Subgraph):
            warn("Graphviz ignores attributes after `{...}`; write `{node [...] a b}` instead")
        else:
            for node in operands[0]:
                self.nodes[node] = _merged(self.nodes[node], attributes)

    def _add_subgraph(self, subgraph: Subgraph) -> Collection[str]:
        limits.NESTING.check(len(self._scopes))
        outer = self._scopes[-1]
        scope = _Scope()
        if subgraph.name is not None:
            scope = outer.subgraphs.setdefault(subgraph.name, scope)
        for subject, own in scope.own_defaults.items():
            scope.defaults[subject] = _merged(outer.defaults[subject], own)
        self._scopes.append(scope)
        self._run(subgraph.statements)
        return self._scopes.pop().members

    def _add_nodes(self, tokens: list[Token]) -> Collection[str]:
        nodes = list(map(str, tokens))
        for node, token in zip(nodes, tokens, strict=True):
            if node not in self.nodes:
                self.nodes[node] = self._scopes[-1].defaults["node"]
                limits.NODES.check(len(self.nodes))
                self._warn_of_split(token)
            for scope in self._scopes[1:]:
                scope.members[node] = None
        return nodes

    def _warn_of_split(self, token: Token) -> None:
        start = token.start_pos or 0
        if self._text[start] == "-" and re.match(r"\w", self._text[start - 1]):
            warn(
                f"line {token.line}: as in Graphviz, {show(str(token))} is a node of its own, and "
                "no part of the name before it; put a name with `-` in double quotes"
            )

    def _add_edges(self, tails: Collection[str], heads: Collection[str], own: Attributes) -> None:
        self._edge_count += len(tails) * len(heads)
        limits.EDGES.check(self._edge_count)
        attributes = _merged(self._scopes[-1].defaults["edge"], own)
        for a, b in itertools.product(tails, heads):
            # In a strict graph, or under the same `key`, a repeated edge only gains attributes.
            identity: Hashable = len(self.edges)
            if self.strict or "key" in own:
                pair = (a, b) if self.directed else frozenset((a, b))
                identity = pair, self.strict or own["key"]
            if known := self.edges.get(identity):
                self.edges[identity] = known[0], known[1], _merged(known[2], own)
            else:
                self.edges[identity] = a, b, attributes


def _merged(old: Attributes, new: Attributes) -> Attributes:
    merged = old | new if old and new else old or new
    limits.ATTRIBUTES.check(len(merged))  # each is looked at for every node or edge that has it
    return merged


def _decoded(attributes: Attributes) -> Attributes:
    """Undo the escapes in an edge type of the user's own, and in the label that shows it."""
    if "edge_type" not in attributes:
        return attributes
    return attributes | {
        k: _label(attributes[k]) for k in ("edge_type", "label") if k in attributes
    }


def _names(nodes: Mapping[str, Attributes]) -> Mapping[str, Hashable]:
    """Name nodes by ID, unless the IDs are only positions, as from causal-learn and igraph."""
    if nodes.keys() == set(map(str, range(len(nodes)))):
        shown = {
            node: {**marks, "label": _label(marks["label"], node)} if "label" in marks else marks
            for node, marks in nodes.items()
        }
        if names := names_under(("label", "name", *CONVERTED_NAME_KEYS), shown):
            return names
    return {node: node for node in nodes}


def _label(text: str, node: str = "") -> str:
    """Return the text that Graphviz shows for a label: the inverse of `_graphviz.quote`."""
    escapes = {**_LABEL_ESCAPES, "N": node}
    shown = re.sub(r"\\(.)", lambda found: escapes.get(found[1], found[1]), text)
    return re.sub(r"&#?\w{1,8};", lambda found: html.unescape(found[0]), shown)
