"""The text that Tetrad and causal-learn write: `Graph Nodes:`, then `Graph Edges:`."""

from __future__ import annotations

import itertools
import re

from ciflyc_runtime import Graph, GraphError

from .._shared import several
from .._shared.builder import Builder
from .._shared.edges import type_from_marks
from .._shared.errors import blanked, error_at, line_of, show

NODES_HEADING = re.compile(r"^[^\S\n]*graph nodes:", re.IGNORECASE | re.MULTILINE)
_EDGES_HEADING = re.compile(r"^[^\S\n]*graph edges:", re.IGNORECASE | re.MULTILINE)
_LATER_HEADING = re.compile(r"graph (node |edge )?attributes:|[a-z ]* triples\b", re.IGNORECASE)

_TITLE_AT_END = re.compile(r"\n\n(?!.*[-<o]-[->o]|(?i:graph edges:)).+\n{1,3}\Z")

_NUMBERING = re.compile(r"\d+\.")
_SIGN = re.compile(r"[-<o.][-.][->o.]")
# After an edge may come its properties and its bootstrap frequencies, such as `ta:0.9`.
_REMARK = re.compile(r"dd|pd|nl|pl|\w+:[\d.]\S*")
_MOST_WORDS = 30  # in a name
_BRACKET_ROLES = {"()": "latent", "[]": "selected"}


def read(text: str, name: str | int | None = None) -> Graph:
    starts = [found.start() for found in NODES_HEADING.finditer(text)] or [0]
    index = several.picked([None] * len(starts), name)
    start, end = [*starts, len(text)][index : index + 2]
    graph_text = text[start:end]
    if end < len(text):  # The next graph's title would pass for a faulty edge.
        graph_text = _TITLE_AT_END.sub("", graph_text)
    return _read_one(blanked(text[:start]) + graph_text)


def _read_one(text: str) -> Graph:
    nodes = NODES_HEADING.search(text)
    edges = nodes and _EDGES_HEADING.search(text, nodes.end())
    if not nodes or not edges:
        raise GraphError("Tetrad text needs a line `Graph Nodes:` and, later, `Graph Edges:`")

    builder = Builder()
    listed = text[nodes.end() : edges.start()]
    names = [name.strip() for name in re.split(r"[;\n]" if ";" in listed else r"[,\n]", listed)]
    names = list(filter(None, names))
    if len(names) == 1 and ";" not in listed and _SIGN.search(text, edges.end()):
        names = names[0].split()  # one node has no edges, so these are names between blanks
    # An edge's line does not quote a name with blanks, so only the list tells where one ends.
    declared = {}
    for name in names:
        without_brackets = _add_node(builder, name)
        for spelling in (name, without_brackets):
            declared[tuple(spelling.split())] = spelling

    lines = enumerate(map(str.strip, text[edges.end() :].split("\n")), line_of(text, edges.end()))
    for number, line in lines:
        if edge := _edge(line.split(), declared):
            a, sign, b = edge
            if "." not in (sign[0], sign[2]):  # a bootstrap line for an edge that is absent
                type = type_from_marks(sign[0], sign[2])
                builder.edge(_add_node(builder, a), type, _add_node(builder, b))
        elif _LATER_HEADING.match(line):
            break
        elif line:
            raise error_at(number, f"expected an edge such as `1. X1 --> X2`, not {show(line)}")
    for number, line in lines:  # those of the later sections
        if _edge(line.split(), declared):
            doubt = "an edge stands below another heading, and is skipped"
            builder.doubts.add("late", f"line {number}: {doubt}; move it under `Graph Edges:`")
    builder.warn_of_look_alikes()
    return builder.graph()


def _edge(words: list[str], declared: dict[tuple[str, ...], str]) -> tuple[str, str, str] | None:
    """Return the two names and the sign between them, if the words are an edge."""

    def name(words: list[str]) -> str | None:
        return words[0] if len(words) == 1 else declared.get(tuple(words))

    if len(words) > 3 and _NUMBERING.fullmatch(words[0]) and not _SIGN.fullmatch(words[1]):
        words = words[1:]
    at = next((i for i, word in enumerate(words) if i and _SIGN.fullmatch(word)), 0)
    left = name(words[:at])
    right = words[at + 1 :]
    # The longest name wins, since `blood` and `blood pressure` may both be nodes.
    count = next((n for n in range(min(len(right), _MOST_WORDS), 1, -1) if name(right[:n])), 1)
    remarks = itertools.takewhile(lambda word: word[0] != "[", right[count:])
    if left and (other := name(right[:count])) and all(map(_REMARK.fullmatch, remarks)):
        return left, words[at], other
    return None


def _add_node(builder: Builder, word: str) -> str:
    role = _BRACKET_ROLES.get(word[0] + word[-1]) if len(word) > 2 else None
    name = word[1:-1] if role else word
    builder.node(name, [role] if role else [])
    return name
