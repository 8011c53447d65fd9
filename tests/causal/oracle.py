"""The definitions, by brute force: paths, subsets and the DAGs of a CPDAG are all enumerated."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, pairwise, permutations, product

from ciflyc_runtime import Graph

HEAD_AT_END, HEAD_AT_START = ("-->", "<->"), ("<--", "<->")


def subsets(nodes):
    nodes = sorted(nodes)
    return [set(s) for size in range(len(nodes) + 1) for s in combinations(nodes, size)]


def minimal(sets):
    return [s for s in sets if not any(other < s for other in sets)]


def is_collider(into, out):
    return into in HEAD_AT_END and out in HEAD_AT_START


def inner(nodes, edges):
    """Return each node between a walk's ends, and whether it is a collider."""
    return [(v, is_collider(*ends)) for v, ends in zip(nodes[1:], pairwise(edges), strict=False)]


def is_directed(edges):
    return set(edges) <= {"-->"}


def is_possibly_directed(edges):
    return set(edges) <= {"-->", "---"}


@dataclass(frozen=True)
class Diagram:
    nodes: tuple
    directed: frozenset = frozenset()
    bidirected: frozenset = frozenset()
    undirected: frozenset = frozenset()
    latent: frozenset = frozenset()
    _paths: dict = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def of(cls, g):
        unordered = (frozenset(tuple(sorted(e)) for e in g.edges(kind)) for kind in ("<->", "---"))
        return cls(g.nodes, frozenset(g.edges("-->")), *unordered, g.roles.get("latent", set()))

    @cached_property
    def graph(self):
        edges = {"-->": self.directed, "<->": self.bidirected, "---": self.undirected}
        return Graph({k: sorted(e) for k, e in edges.items()}, self.nodes, {"latent": self.latent})

    @cached_property
    def steps(self):
        steps = {v: [] for v in self.nodes}
        kinds = [("-->", "<--"), ("<->", "<->"), ("---", "---")]
        edge_sets = (self.directed, self.bidirected, self.undirected)
        for (there, back), edges in zip(kinds, edge_sets, strict=True):
            for a, b in edges:
                steps[a].append((there, b))
                steps[b].append((back, a))
        return steps

    def paths(self, X, Y=None):
        """Return the proper paths from X to Y, as nodes and edges; those of no edge too."""
        key = frozenset(X)
        if key not in self._paths:
            found = self._paths[key] = [((x,), ()) for x in X]
            for nodes, edges in found:
                steps = [(e, v) for e, v in self.steps[nodes[-1]] if v not in nodes and v not in X]
                found.extend(((*nodes, v), (*edges, e)) for e, v in steps)
        return [path for path in self._paths[key] if Y is None or path[0][-1] in Y]

    def has_walk(self, walk):
        steps = zip(walk.edges, pairwise(walk.nodes), strict=True)
        return all((edge, b) in self.steps[a] for edge, (a, b) in steps)

    @cached_property
    def _below(self):
        below = {v: {v} for v in self.nodes}
        for _, (a, b) in product(self.nodes, self.directed):
            below[a] |= below[b]
        return below

    def descendants(self, X):
        return {v for x in X for v in self._below[x]}

    def ancestors(self, X):
        return {v for v in self.nodes if self._below[v] & set(X)}

    def parents(self, X):
        return {a for a, b in self.directed if b in X}

    def possible_descendants(self, X):
        return {v for dag in self.members for v in dag.descendants(X)}

    def possible_ancestors(self, X):
        return {v for dag in self.members for v in dag.ancestors(X)}

    @cached_property
    def v_structures(self):
        adjacent = {frozenset(edge) for edge in self.directed | self.undirected}
        pairs = permutations(self.directed, 2)
        return {(a, c, b) for (a, c), (b, d) in pairs if c == d and {a, b} not in adjacent}

    @cached_property
    def members(self):
        """The DAGs of a CPDAG; any other graph stands for itself."""
        if not self.undirected:
            return [self]
        return self._orientations(self.directed, self.undirected)

    def cpdag(self):
        fixed = {(a, c) for a, c, _ in self.v_structures}
        equivalent = self._orientations(fixed, self.directed - fixed)
        compelled = frozenset.intersection(*(dag.directed for dag in equivalent))
        undirected = frozenset(tuple(sorted(edge)) for edge in self.directed - compelled)
        return replace(self, directed=compelled, undirected=undirected)

    def _orientations(self, fixed, free):
        """Direct the free edges in each way that adds no cycle and no v-structure."""
        ways = product(*(((a, b), (b, a)) for a, b in sorted(free)))
        dags = (Diagram(self.nodes, frozenset((*fixed, *way))) for way in ways)
        return [
            dag
            for dag in dags
            if dag.v_structures == self.v_structures
            and not any(a in dag._below[b] for a, b in dag.directed)
        ]

    def is_open(self, path, Z):
        nodes, edges = path
        for v, into, out in zip(nodes[1:], edges, edges[1:], strict=False):
            if self._below[v].isdisjoint(Z) if is_collider(into, out) else v in Z:
                return False
        return True

    def separated(self, X, Y, Z):
        return not any(dag.is_open(path, Z) for dag in self.members for path in dag.paths(X, Y))

    def causal(self, X, Y):
        paths = self.paths(X, Y)
        return {v for nodes, edges in paths if is_possibly_directed(edges) for v in nodes[1:]}

    def forbidden(self, X, Y):
        return self.possible_descendants(self.causal(X, Y)) | X

    def amenable(self, X, Y):
        return not any(is_possibly_directed(e) and e[0] == "---" for _, e in self.paths(X, Y))

    def is_adjustment_set(self, X, Y, W):
        """Shpitser, VanderWeele and Robins' criterion, in every DAG of a CPDAG."""
        return not W & self.latent and not any(
            W & dag.forbidden(X, Y)
            or any(dag.is_open(path, W) for path in dag.paths(X, Y) if not is_directed(path[1]))
            for dag in self.members
        )

    def is_frontdoor_set(self, X, Y, Z):
        def back_door(start, end, given):
            paths = self.paths(start, end)
            return any(path[1][0] in HEAD_AT_START and self.is_open(path, given) for path in paths)

        return not (
            Z & self.latent
            or any(is_directed(edges) and not Z & set(nodes) for nodes, edges in self.paths(X, Y))
            or back_door(X, Z, set())
            or back_door(Z, Y, X)
        )

    def without_effect(self, X, Y):
        return replace(self, directed=self.directed - set(product(X, self.causal(X, Y))))

    def instrument_test(self, x, y):
        """Return Henckel, Buttenschön and Maathuis' criterion, as a function of Z and W."""
        barred, cut = self.forbidden({x}, {y}) | self.latent, self.without_effect({x}, {y})
        return lambda Z, W: (
            not (Z | W) & barred and not self.separated({x}, Z, W) and cut.separated({y}, Z, W)
        )

    def projection(self, L):
        kept = tuple(v for v in self.nodes if v not in L)
        directed, bidirected = set(), set()
        for nodes, edges in (path for a in kept for path in self.paths({a}, kept)):
            if edges and all(v in L and not collider for v, collider in inner(nodes, edges)):
                if is_directed(edges):
                    directed.add((nodes[0], nodes[-1]))
                elif edges[0] in HEAD_AT_START and edges[-1] in HEAD_AT_END:
                    bidirected.add(tuple(sorted((nodes[0], nodes[-1]))))
        return Diagram(kept, frozenset(directed), frozenset(bidirected), latent=self.latent - L)

    def optimal_instrument(self, x, y):
        """Return Z, W and the optimality condition, from districts in the latent projection."""
        if y not in self.descendants({x}):
            return None
        g = self.projection((self.descendants({x}) | self.latent) - {x, y})

        def district_and_parents(v, avoid):
            paths = g.paths({v})
            district = {n[-1] for n, edges in paths if set(edges) <= {"<->"} and avoid not in n}
            return (district | g.parents(district)) - {x, y}

        W = district_and_parents(y, avoid=x)
        Z = district_and_parents(x, avoid=y) - W
        return (Z, W, any(v in Z for e, v in g.steps[x] if e in HEAD_AT_START)) if Z else None
