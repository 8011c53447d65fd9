"""MPDAGs, MAGs and PAGs by brute force: each is the list of its members, and no rule is used.

Here a graph with marks is a dict from each pair a < b to its edge, such as "<-o".
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import combinations, pairwise, permutations, product
from random import Random

from causal.oracle import Diagram, subsets
from causal.samples import a_few, seeds
from ciflyc_runtime import Graph

CLASSES = ("MPDAG", "MAG", "PAG")
MAG_EDGES = ("-->", "<--", "<->")


def mirrored(edge):
    return edge[::-1].translate(str.maketrans("<>", "><"))


def marks_of(g):
    g = g.graph if isinstance(g, Diagram) else g
    edges = [(a, name, b) for name in g.edge_types for a, b in g.edges(name)]
    marks = dict(((a, b), name) if a < b else ((b, a), mirrored(name)) for a, name, b in edges)
    assert len(marks) == len(edges)
    return marks


def graph_of(nodes, marks, kind=None, latent=()):
    edges = defaultdict(list)
    for pair, name in marks.items():
        edges[name].append(pair)
    return Graph(edges, nodes, {"latent": latent}, kind=kind)


def diagram_of(nodes, marks):
    having = {name: {pair for pair in marks if marks[pair] == name} for name in (*MAG_EDGES, "---")}
    directed = having["-->"] | {(b, a) for a, b in having["<--"]}
    return Diagram(tuple(nodes), *map(frozenset, (directed, having["<->"], having["---"])))


def all_marks(nodes, names):
    pairs = list(combinations(nodes, 2))
    for edges in product([None, *names], repeat=len(pairs)):
        yield {pair: name for pair, name in zip(pairs, edges, strict=True) if name}


def each_shape(p, names):
    """Yield each graph on p nodes with these edges, in `a_few` numberings of its nodes."""
    rng = Random(0)
    seen = set()
    for marks in all_marks(range(p), names):
        if tuple(sorted(marks.items())) not in seen:
            twins = sorted({renumbered(marks, order) for order in permutations(range(p))})
            seen.update(twins)
            yield from map(dict, a_few(rng, twins, 4))


def renumbered(marks, order):
    """Return the items of `marks` in ascending order, with each node v replaced by `order[v]`."""
    moved = ((order[a], order[b], name) for (a, b), name in marks.items())
    return tuple(sorted(((a, b), e) if a < b else ((b, a), mirrored(e)) for a, b, e in moved))


def is_acyclic(d):
    return not any(a in d.descendants({b}) for a, b in d.directed)


def dags_in(d):
    return [dag for dag in d.members if is_acyclic(dag)]


def shared_arrows(dags):
    """Return the marks of the MPDAG with these members."""
    each = [marks_of(dag) for dag in dags]
    return {e: name if all(m[e] == name for m in each) else "---" for e, name in each[0].items()}


@cache
def separations(d):
    # The cache keeps `d`. Paths are listed in a copy, or they would slow the garbage collector.
    d = replace(d)
    pairs = set(combinations(sorted(d.nodes), 2)) - {(a, b) for a in d.nodes for _, b in d.steps[a]}
    given = ((a, b, Z) for a, b in pairs for Z in subsets(set(d.nodes) - {a, b}))
    return frozenset((a, b, frozenset(Z)) for a, b, Z in given if d.separated({a}, {b}, Z))


def mag_of(d, latent=frozenset()):
    """Return the marks of the MAG of an ADMG: who cannot be separated, and who is an ancestor."""
    apart = {(a, b) for a, b, Z in separations(d) if not Z & latent}
    return {
        (a, b): "-->" if b in d.descendants({a}) else "<--" if a in d.descendants({b}) else "<->"
        for a, b in combinations(sorted(set(d.nodes) - latent), 2)
        if (a, b) not in apart
    }


def is_mag(d):
    below = d.descendants
    ancestral = not any(a in below({b}) or b in below({a}) for a, b in d.bidirected)
    return ancestral and is_acyclic(d) and mag_of(d) == marks_of(d)


def unshielded_colliders(marks):
    heads = [(a, b) for (a, b), e in marks.items() if e[2] == ">"]
    heads += [(b, a) for (a, b), e in marks.items() if e[0] == "<"]
    triples = ((a, b, c) for (a, b), (c, d) in permutations(heads, 2) if b == d and a < c)
    return {(a, b, c) for a, b, c in triples if (a, c) not in marks}


def mags_in(nodes, marks):
    """Return the MAGs that fill in the circles and have no new unshielded collider."""
    ways = [
        [e for e in MAG_EDGES if name[0] in ("o", e[0]) and name[2] in ("o", e[2])]
        for name in marks.values()
    ]
    colliders = unshielded_colliders(marks)
    # Edges are filled in one by one, since a new collider stays whatever the later edges are.
    filled = [marks]
    for pair, edges in zip(marks, ways, strict=True):
        tried = (m | {pair: edge} for m in filled for edge in edges)
        filled = [m for m in tried if unshielded_colliders(m) == colliders]
    return list(filter(is_mag, (diagram_of(nodes, m) for m in filled)))


def equivalent_mags(mag):
    """Equivalent MAGs have the same adjacencies and unshielded colliders, so try just those."""
    marks = marks_of(mag)
    heads = {(v, b) for a, b, c in unshielded_colliders(marks) for v in (a, c)}
    loose = {(a, b): "o<"[(b, a) in heads] + "-" + "o>"[(a, b) in heads] for a, b in marks}
    return [d for d in mags_in(mag.nodes, loose) if separations(d) == separations(mag)]


def shared_marks(mags):
    """Return the marks of the PAG with these members."""
    each = [marks_of(mag) for mag in mags]
    return {
        pair: "".join(c if all(m[pair][i] == c for m in each) else "o" for i, c in enumerate(name))
        for pair, name in each[0].items()
    }


@cache
def classes_of_mags(p):
    classes = defaultdict(list)
    for marks in all_marks(range(p), MAG_EDGES):
        if is_mag(d := diagram_of(range(p), marks)):
            classes[separations(d)].append(d)
    return list(classes.values())


@dataclass(frozen=True)
class Family:
    """A graph of one of the three classes, with its members."""

    kind: str
    marks: dict
    members: list
    latent: frozenset = frozenset()

    @classmethod
    def of(cls, kind, members):
        marks = shared_arrows(members) if kind == "MPDAG" else shared_marks(members)
        return cls(kind, marks, members)

    @property
    def nodes(self):
        return self.members[0].nodes

    @cached_property
    def graph(self):
        return graph_of(
            self.nodes, self.marks, None if self.kind == "MPDAG" else self.kind, self.latent
        )

    @cached_property
    def worlds(self):
        """The causal graphs behind the members: a MAG's edge is confounded wherever it can be."""
        if self.kind == "MPDAG":
            return self.members
        confounded = (
            (mag, replace(mag, bidirected=mag.bidirected | {tuple(sorted(edge))}))
            for mag in self.members
            for edge in mag.directed
        )
        return self.members + [d for mag, d in confounded if separations(d) == separations(mag)]

    def in_some_member(self, relation, *sets):
        return {v for d in self.members for v in getattr(d, relation)(*sets)}

    def edge(self, a, b):
        return self.marks[a, b] if a < b else mirrored(self.marks[b, a])

    def edges_in_members(self, walk):
        """Check that a walk shows the user's marks, and return its edges in each member."""
        steps = list(pairwise(walk.nodes))
        assert list(walk.edges) == [self.edge(a, b) for a, b in steps]
        return [[next(e for e, v in d.steps[a] if v == b) for a, b in steps] for d in self.members]

    def amenable(self, X, Y):
        """No causal path may begin with an edge that some world reverses or confounds."""
        paths = (path for d in self.members for path in d.paths(X, Y))
        first_edges = {nodes[:2] for nodes, edges in paths if set(edges) == {"-->"}}
        return all(
            edge in d.directed and tuple(sorted(edge)) not in d.bidirected
            for edge in first_edges
            for d in self.worlds
        )

    def is_adjustment_set(self, X, Y, W):
        return not W & self.latent and all(d.is_adjustment_set(X, Y, W) for d in self.worlds)


def random_admg(rng, p, directed, bidirected=0):
    nodes = rng.sample("abcdefgh"[:p], p)
    pairs = list(combinations(nodes, 2))
    arcs, siblings = (rng.sample(pairs, min(m, len(pairs))) for m in (directed, bidirected))
    rng.shuffle(nodes)
    return Diagram(tuple(nodes), frozenset(arcs), frozenset(tuple(sorted(e)) for e in siblings))


@cache
def family(kind, seed):
    rng = Random(f"{kind} {seed}")
    p = rng.choice([4, 5, 5, 6])
    if kind == "MPDAG":
        dag = random_admg(rng, p, rng.randint(p - 1, p + 3))
        known = {edge for edge in sorted(dag.directed) if rng.random() < 0.25}
        return Family.of(kind, [d for d in dag.cpdag().members if known <= d.directed])
    while True:
        marks = mag_of(random_admg(rng, p, rng.randint(p - 1, p + 1), rng.randint(0, 2)))
        mag = diagram_of(rng.sample("abcdef"[:p], p), marks)
        if kind == "MAG":
            return Family.of(kind, [mag])
        if len(marks) <= 7 and len(members := equivalent_mags(mag)) <= 40:
            return Family.of(kind, members)


def questions(kind, count):
    """Yield a generator, a family, and sets X and Y, with the nodes that are left."""
    for seed in seeds(count):
        rng, f = Random(seed), family(kind, seed)
        directed = [
            pair[:: 1 if e == "-->" else -1] for pair, e in f.marks.items() if e in MAG_EDGES[:2]
        ]
        for _ in range(6):
            nodes = rng.sample(f.nodes, len(f.nodes))
            # Most random pairs have no effect or none that can be found, which is the dull case.
            if directed and rng.random() < 0.6:
                x = rng.choice(directed)[0]
                below = f.members[0].descendants({x})
                nodes.sort(key=lambda v: (v != x, v in below))
            X, Y = set(nodes[: rng.choice([1, 1, 2])]), set(nodes[-rng.choice([1, 1, 2]) :])
            yield rng, f, X, Y, set(nodes) - X - Y
