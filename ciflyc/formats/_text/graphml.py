"""GraphML, as networkx, igraph, Gephi and yEd write it. networkx's reader refuses mixed graphs."""

from __future__ import annotations

import html
import re
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING

from ciflyc._warnings import warn
from ciflyc_runtime import Graph, GraphError

from .._shared import limits, several
from .._shared.builder import Builder
from .._shared.errors import error_at, line_of, show
from .._shared.kinds import with_stated_kind
from .._shared.names import CONVERTED_NAME_KEYS, names_under

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_POSITION = re.compile(r"n?\d+(::n\d+)*")
_NO_MARKUP = re.compile(r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL)
_NODE_TAG = re.compile(r"<(?:\w+:)?node[\s/>]")
_EDGE_TAG = re.compile(r"<(?:\w+:)?edge[\s/>]")
_NAME_KEYS = ("name", "label", "Label", *CONVERTED_NAME_KEYS)
_YED_MARKS = {"none": "none", "circle": "odot", "transparent_circle": "odot"}


def read(text: str, name: str | int | None = None) -> Graph:
    root = _parse(text)
    graphs = root.findall("graph")
    if not graphs:
        raise GraphError("the file holds 0 graphs, and should hold one")
    chosen = graphs[several.picked([graph.get("id") for graph in graphs], name)]
    root[:] = [child for child in root if child.tag != "graph" or child is chosen]
    if root.find(".//hyperedge") is not None:
        raise GraphError("a hyperedge is not an edge between two nodes; replace it with edges")
    keys = _Keys(root)

    nodes: dict[str, dict[str, str]] = {}
    for node in root.iter("node"):  # also those inside a group
        id = _required(node, "id")
        if id in nodes:
            raise GraphError(f"two nodes have the id {show(id)}")
        nodes[id] = keys.attributes(node)
    for id in _mere_boxes(root):
        del nodes[id]
    names = _names(nodes)
    builder = Builder()
    for id, attributes in nodes.items():
        builder.marked_node(names[id], attributes)

    for graph in root.iter("graph"):
        for edge in graph.iterfind("edge"):
            ends = _required(edge, "source"), _required(edge, "target")
            if stranger := [end for end in ends if end not in nodes]:
                raise GraphError(f"an edge ends at {show(stranger[0])}, which is not a node's id")
            a, b = (names[end] for end in ends)
            builder.marked_edge(a, b, keys.attributes(edge), directed=_is_directed(graph, edge))
    return with_stated_kind(builder.graph(), keys.attributes(chosen))


class _Keys:
    """The file's declarations of attributes, with their names and defaults."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str | None, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.iterfind("key"):
            name = key.get("attr.name") or _required(key, "id")
            self._names[key.get("id")] = name
            for tag, defaults in self._defaults.items():
                if key.get("for", "all") in (tag, "all") and (value := key.findtext("default")):
                    defaults[name] = value.strip()
                    limits.ATTRIBUTES.check(len(defaults))

    def attributes(self, element: Element) -> dict[str, str]:
        found = dict(self._defaults[element.tag])
        for data in element.iterfind("data"):
            key = _required(data, "key")
            found[self._names.get(key, key)] = (data.text or "").strip()
        # yEd keeps a node's name and an edge's marks only in how it draws them.
        if label := _drawn_label(element):
            found.setdefault("label", label)
        if (arrows := element.find("data/*/Arrows")) is not None:
            tail, head = (arrows.get(end, "none") for end in ("source", "target"))
            found |= {
                "dir": "both",
                "arrowtail": _YED_MARKS.get(tail, "normal"),
                "arrowhead": _YED_MARKS.get(head, "normal"),
            }
        return found


def _drawn_label(element: Element) -> str:
    """Return the first label that yEd shows. A group has its label some levels further down."""
    labels = (label.text or "" for label in element.iterfind("data//NodeLabel"))
    label = next(filter(None, map(str.strip, labels)), "")
    if not label.lower().startswith("<html"):
        return label
    label = re.sub(r"(?i)<(br|/p|/div)\b[^<>]*>", " ", label)
    return " ".join(html.unescape(re.sub(r"<[^<>]*>", "", label)).split())


def _mere_boxes(root: Element) -> set[str]:
    """Return the ids of the groups at which no edge ends. Those only frame other nodes."""
    on_edges = {edge.get(end) for edge in root.iter("edge") for end in ("source", "target")}
    groups = (node for node in root.iter("node") if node.find("graph") is not None)
    return {id for group in groups if (id := _required(group, "id")) not in on_edges}


def _parse(text: str) -> Element:
    """Return the root, with the namespaces taken off all tags."""
    from xml.etree import ElementTree
    from xml.parsers.expat import ErrorString

    if "<!ENTITY" in text:  # an entity can make a small file huge
        raise GraphError("the XML defines entities, which GraphML has no use for; remove them")
    # Counted beforehand, since the parsed tree takes thirty times the room of its text.
    limits.VALUES.check(text.count("<"))
    markup = _NO_MARKUP.sub("", text)
    limits.NODES.check(_NODE_TAG.subn("", markup)[1])
    limits.EDGES.check(_EDGE_TAG.subn("", markup)[1])
    body = text.lstrip()
    try:
        root = ElementTree.fromstring(body)
    except ElementTree.ParseError as error:
        line = line_of(text, len(text) - len(body)) + error.position[0] - 1
        raise error_at(line, f"not valid XML: {ErrorString(error.code)}") from None
    except UnicodeEncodeError:
        raise GraphError("the text is not valid Unicode") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "graphml":
        raise GraphError(f"GraphML starts with <graphml>, and this with {show(root.tag)}")
    return root


def _names(nodes: Mapping[str, Mapping[str, str]]) -> Mapping[str, Hashable]:
    """Name nodes by id, unless the ids are only positions, as from igraph, Gephi and yEd."""
    if all(map(_POSITION.fullmatch, nodes)):
        if names := names_under(_NAME_KEYS, nodes):
            return names
        named = [id for id, marks in nodes.items() if any(map(marks.get, _NAME_KEYS))]
        if named:
            warn(f"some labels are missing or equal, so the nodes go by ids such as {named[0]!r}")
    return {id: id for id in nodes}


def _is_directed(graph: Element, edge: Element) -> bool:
    stated = edge.get("directed") or graph.get("edgedefault")
    if stated not in ("true", "1", "directed", "false", "0", "undirected"):
        raise GraphError('<graph> needs edgedefault="directed" or edgedefault="undirected"')
    return stated in ("true", "1", "directed")


def _required(element: Element, attribute: str) -> str:
    value = element.get(attribute)
    if value is None:
        raise GraphError(f"a <{element.tag}> has no {attribute}")
    return value
