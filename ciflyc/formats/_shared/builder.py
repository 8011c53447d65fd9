"""Collects what a reader finds, and makes the Graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable

from ciflyc_runtime import Graph

from . import limits
from .advice import Advice, attribute
from .attributes import Attributes, Doubts, as_word
from .edge_data import doubt_data
from .edge_marks import states_type, type_at_ends, type_from
from .edges import MIRRORED, SYMMETRIC, forwards
from .errors import show
from .names import warn_of_look_alikes
from .node_marks import DOWHY_LATENT, doubt_latent_names, roles_from, settles_latent
from .visibility import faint_mark, is_invisible_node


class Builder:
    """Keeps nodes and edges in the order met. A `limited` builder enforces the file limits.

    `in_dot` says that drawing attributes are Graphviz's own, so that an unknown one is an error.
    `background` is the colour on which such a source draws its edges.
    """

    def __init__(
        self, *, limited: bool = True, in_dot: bool = False, background: str = "white"
    ) -> None:
        self.doubts = Doubts()
        self.nodes: dict[Hashable, Hashable] = {}
        self._edges: dict[str, dict[tuple[Hashable, Hashable], None]] = defaultdict(dict)
        self._roles: dict[str, list[Hashable]] = defaultdict(list)
        self._limited = limited
        self._in_dot = in_dot
        self._background = background
        self._marked: set[Hashable] = set()
        self._settled: set[Hashable] = set()  # whose attributes say whether they are latent
        self._invisible: list[Hashable] = []
        self._edge_count = 0
        self._plain_arcs: dict[tuple[Hashable, Hashable], None] = {}  # whose type is not stated
        self._hidden_arcs: dict[tuple[Hashable, Hashable], None] = {}  # causaleffect's

    def node(self, label: Hashable, roles: Iterable[str] = ()) -> Hashable:
        """Add a node if it is new. Return its first spelling, so that edges share one string."""
        if label not in self.nodes:
            self.nodes[label] = label
            if self._limited:
                limits.NODES.check(len(self.nodes))
        for role in roles:
            self._roles[role].append(label)
        return self.nodes[label]

    def edge(self, a: Hashable, type: str, b: Hashable) -> None:
        """Add an edge, spelled forwards; `b <-> a` after `a <-> b` is the same edge."""
        a, type, b = forwards(self.node(a), type, self.node(b))
        pairs = self._edges[type]
        if type not in SYMMETRIC or (b, a) not in pairs:
            pairs[a, b] = None
        self.expect_edges(1)
        self._edge_count += 1

    def marked_node(self, label: Hashable, attributes: Attributes) -> list[str]:
        """Add a node with the roles that its attributes give it, and return those."""
        self.node(label)
        if not attributes:
            return []
        roles = roles_from(label, attributes, self.doubts)
        self.node(label, roles)
        self._marked.add(label)
        if settles_latent(attributes):
            self._settled.add(label)
        if is_invisible_node(attributes):
            self._invisible.append(label)
        return roles

    def marked_edge(
        self,
        a: Hashable,
        b: Hashable,
        attributes: Attributes,
        *,
        directed: bool = True,
        ordered: bool = True,
    ) -> None:
        """Add the edge that its attributes describe. `directed` holds where they are silent.

        A source that is not `ordered` may have swapped the ends, as undirected graphs do.
        """
        if type := type_at_ends(a, b, attributes):
            self.edge(a, type, b)
            self.edge_data(a, b, {k: v for k, v in attributes.items() if k not in (a, b)})
            return
        type = type_from(a, b, attributes, self.doubts, directed=directed, in_dot=self._in_dot)
        if not type:
            return
        self.edge_data(a, b, attributes)
        if self._in_dot and (mark := faint_mark(attributes, self._background)):
            doubt = f"{show(a)} {type} {show(b)} is read as an edge, though {mark} hides its line"
            self.doubts.add("faint", f"{doubt}; if it is only for the layout, give it style=invis")
        if type == "-->" and as_word(attributes.get("description")) == "u":
            self._hidden_arcs[self.node(a), self.node(b)] = None
            return
        self.edge(a, type, b)
        if type == "-->" and not self._in_dot and not states_type(attributes):
            self._plain_arcs[a, b] = None
        if not ordered and type in (*MIRRORED, *MIRRORED.values()) and "marks" not in attributes:
            doubt = f"{show(a)} {type} {show(b)} may be reversed: its graph is undirected"
            self.doubts.add("order", f"{doubt}, and such a graph does not keep the order of ends")

    def edge_data(self, a: Hashable, b: Hashable, attributes: Attributes) -> None:
        """Look for a lag or a weight of zero. `marked_edge` does this itself."""
        doubt_data(a, b, attributes, self.doubts, in_dot=self._in_dot)

    def expect_edges(self, count: int) -> None:
        """Refuse now if so many more edges would pass the limit. Repeats count: they take time."""
        if self._limited:
            limits.EDGES.check(self._edge_count + count)

    def merge_opposites(self, type: str) -> list[tuple[Hashable, Hashable]]:
        """Replace each pair `a --> b`, `b --> a` with one edge of this type, and return those."""
        arrows = self._edges["-->"]
        merged = []
        for a, b in list(arrows):
            if a != b and (b, a) in arrows:
                del arrows[a, b], arrows[b, a]
                self._edges[type][a, b] = None
                merged.append((a, b))
        return merged

    def warn_of_look_alikes(self) -> None:
        """Call this for a format in which an edge may bring in a node that was not declared."""
        warn_of_look_alikes(self.nodes, self._on_edges())

    def graph(self) -> Graph:
        if DOWHY_LATENT in self.nodes and DOWHY_LATENT not in self._marked:
            self.node(DOWHY_LATENT, ["latent"])  # the name is mark enough, in any format
        self._add_hidden_arcs()
        self._doubt_opposites()
        self._doubt_invisible()
        doubt_latent_names(
            self.nodes, {*self._settled, *self._roles.get("latent", ())}, self.doubts
        )
        self.doubts.warn()
        edges = {type: list(pairs) for type, pairs in self._edges.items() if pairs}
        return Graph(edges, nodes=list(self.nodes), roles=self._roles)

    def _on_edges(self) -> set[Hashable]:
        return {end for pairs in self._edges.values() for pair in pairs for end in pair}

    def _doubt_invisible(self) -> None:
        on_edges = self._on_edges() if self._invisible else set()
        for node in self._invisible:
            if node in on_edges and node not in self._roles.get("latent", ()):
                doubt = f"{show(node)} is read as a variable, but it is invisible"
                advice = "if it only joins lines, draw each arrow straight to its effect"
                self.doubts.add("invisible", f"{doubt}; {advice}")

    def _add_hidden_arcs(self) -> None:
        """causaleffect writes `a <-> b` as two opposite arcs with `description="U"`."""
        for a, b in self._hidden_arcs:
            if (b, a) in self._hidden_arcs:
                self.edge(a, "<->", b)
            else:
                self.edge(a, "-->", b)
                doubt = f"{show(a)} --> {show(b)} is read so despite description='U'"
                self.doubts.add("U", f"{doubt}; if it is <->, add the opposite arc with that mark")

    def _doubt_opposites(self) -> None:
        arrows = self._edges.get("-->", {})
        for a, b in self._plain_arcs:
            if a != b and (a, b) in arrows and (b, a) in self._plain_arcs:
                advice = Advice(
                    python="give the arcs edge_type='---', or edge_type='-->' for a cycle",
                    command=f"in the file, give both arcs {attribute('edge_type', '---')}, "
                    "or `-->` for a cycle",
                )
                doubt = (
                    f"the opposite arcs between {show(a)} and {show(b)} are read as a cycle, but "
                    f"learners such as causal-learn mean one edge --- by them; {advice}"
                )
                self.doubts.add("opposite", doubt)
                return
