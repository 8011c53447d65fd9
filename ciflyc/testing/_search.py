"""Runs two functions on the same cases until they differ, and reports what it tried."""

import keyword
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from ciflyc_runtime import Graph, Walk
from ciflyc_runtime.internal.wording import brief, type_name

from .._disjoint import rivals_of
from .._pickles import public_in
from ._arguments import check_choice, checked_count
from ._calls import Caller, MixedRuntimesError
from ._cases import SIZES, Case, Space
from ._edges import EVERY_NUMBERING, Edges, as_code, grown, shuffled
from ._graph_class import GraphClass
from ._kinds import Kind, family_of

# By default a size is tried in full if it is within these bounds, and that of its family.
_MOST_CASES = 100_000
_MOST_SETS = 32  # with more, even counting the cases takes long
# A random case that `where` rejects loses edges or is drawn again, up to this many times in all.
_MOST_DRAWS = 20


@public_in("ciflyc.testing")
@dataclass(frozen=True)
class Counterexample:
    """A case in which two functions differ, as `find_counterexample` finds it.

    Both functions were called with `graph` and `sets`. The reference returned `expected`, and the
    candidate returned `found`. If the candidate raised an exception, `found` is that exception.
    Print the counterexample to get lines for a test.
    """

    graph: Graph
    sets: dict[str, Any]
    expected: Any
    found: Any

    def __str__(self) -> str:
        return _as_test(self, "candidate")


def find_counterexample(
    candidate: Callable[..., object],
    reference: Callable[..., object],
    kind: Kind,
    sets: Mapping[str, str],
    *,
    disjoint: bool | Iterable[Iterable[str]] = (),
    exhaustive: int | None = None,
    samples: int = 1000,
    max_nodes: int = 10,
    seed: int | np.random.Generator | None = 0,
    quiet: bool = False,
    where: Callable[..., object] | None = None,
) -> Counterexample | None:
    """Return the smallest case found in which two functions differ, or None.

    `candidate` is the function to test, and `reference` is a function that you trust. Both are
    called as `function(g, **sets)` on graphs of this `kind`, as in `all_graphs`. Their results are
    compared by `==`. An exception from the candidate counts as a difference.

    `sets` maps the name of each set to its size. "one" is a single node, which is passed as itself.
    "many" is a set of any size, and "nonempty" is a set with at least one node. `disjoint` lists
    groups of sets that share no node, such as `[("X", "Z")]`. If `disjoint` is True, no two sets
    share a node. If `where` is given, a case is tried only if `where(g, **sets)` is true. If
    the condition is on the graph alone, a `GraphClass` lets the search try more sizes in full.

    Every case with up to `exhaustive` nodes is tried, in order of size; past 3 nodes, each graph
    comes in one random numbering. The default is 5 nodes for DAGs and CPDAGs and 4 for the other
    named classes. For a kind of your own, it depends on the number of edge types. It is lower if a
    size has over 100,000 cases. Then come `samples` random cases of up to `max_nodes` nodes. The
    same `seed` gives the same cases.

    A case that fails is made as small as the search can make it, and stays an allowed case. Unless
    `quiet` is true, the function prints what it has tried, and the failure as lines for a test.

    >>> from ciflyc_primitives import ancestors, parents
    >>> def near(g, x):
    ...     return {x} | parents.reach(g, X=x)
    >>> found = find_counterexample(near, lambda g, x: ancestors.reach(g, X=x), "DAG", {"x": "one"})
    Tried every DAG of up to 2 nodes with every choice of sets: 7 cases.
    Failed in case 26 of those with 3 nodes. Shrunk, and ready for a test:
    g = Graph({'-->': [(0, 1), (2, 0)]}, nodes=3)
    assert near(g, x=1) == {0, 1, 2}  # got {0, 1}
    """
    for role, function in (("candidate", candidate), ("reference", reference)):
        if not callable(function):
            raise TypeError(
                f"{role} is a function, such as a table's `reach`, not {type_name(function)}"
            )
    if where is not None and not callable(where):
        raise TypeError(f"where is a function of the graph and the sets, not {type_name(where)}")
    space = _space(kind, sets, disjoint)
    samples = checked_count("samples", samples)
    max_nodes = checked_count("max_nodes", max_nodes)
    if exhaustive is None:
        exhaustive = _affordable(space, max_nodes)
    exhaustive = checked_count("exhaustive", exhaustive)

    search = _Search(candidate, reference, where, space, np.random.default_rng(seed))
    failed = search.small(exhaustive) or search.random(samples, exhaustive + 1, max_nodes)
    if not search.tried:
        cause = "`where` allows none, or " if where else ""
        if isinstance(kind, GraphClass) and kind.accepts:
            cause += "`accepts` holds for no graph, or "
        raise ValueError(f"there is no case to try; {cause}the sets may need a larger max_nodes")
    found = search.shrunk(*failed) if failed else None
    if not quiet:
        name = getattr(candidate, "__name__", "")
        name = name if name.isidentifier() else "candidate"
        print(*search.report, _as_test(found, name) if found else "No counterexample.", sep="\n")
    return found


def _space(kind: Kind, sets: Mapping[str, str], disjoint: bool | Iterable[Iterable[str]]) -> Space:
    family = family_of(kind)
    if not isinstance(sets, Mapping) or not all(isinstance(name, str) for name in sets):
        raise TypeError(f"sets is a dict such as {{'x': 'one', 'Z': 'many'}}; got {brief(sets)}")
    for name, size in sets.items():
        check_choice(f"the size of {name!r}", size, SIZES)
    return Space(family, sets, rivals_of(sets, disjoint))


def _affordable(space: Space, max_nodes: int) -> int:
    most = min(space.family.most_nodes, max_nodes) if len(space.sizes) <= _MOST_SETS else 0
    for nodes in range(1, most + 1):
        graphs = sum(1 for _ in space.graphs(nodes, np.random.default_rng(0)))
        share = _MOST_CASES // max(graphs, 1)
        if len(list(islice(space.choices(nodes), share + 1))) > share:
            return nodes - 1
    return most


class _Search:
    def __init__(
        self,
        candidate: Callable[..., object],
        reference: Callable[..., object],
        where: Callable[..., object] | None,
        space: Space,
        rng: np.random.Generator,
    ) -> None:
        self._candidate = Caller(candidate, "candidate")
        self._reference = Caller(reference, "reference")
        self._where = Caller(where, "where") if where else None
        self._space = space
        self._rng = rng
        self.tried = 0
        self.report: list[str] = []

    def small(self, most: int) -> tuple[Case, Counterexample] | None:
        for nodes in range(1, most + 1):
            before = self.tried
            choices = sorted(self._space.choices(nodes), key=lambda s: sum(map(len, s.values())))
            for edges in self._space.graphs(nodes, self._rng):
                graph = self._space.family.build(nodes, edges)
                for sets in choices:
                    case = Case(nodes, edges, sets)
                    if self._is_allowed(case, graph) and (found := self._run(case, graph)):
                        self._failed(f"case {self.tried - before:,} of those with {nodes} nodes")
                        return case, found
            if self.tried:
                graphs = f"every {self._space.family.name} of up to {nodes} node{'s' * (nodes > 1)}"
                narrowed = ", as far as `where` allows" if self._where else ""
                self.report = [
                    f"Tried {graphs} with every choice of sets{narrowed}: {self.tried:,} cases."
                ]
            if self.tried and nodes > EVERY_NUMBERING:
                self.report.append(f"Past {EVERY_NUMBERING} nodes, each came in one numbering.")
        return None

    def random(self, samples: int, least: int, most: int) -> tuple[Case, Counterexample] | None:
        sizes = range(least, most + 1)
        tried = []  # the size of each case, since `where` may allow none of some sizes
        for sample in range(samples if sizes else 0):
            nodes = sizes[sample * len(sizes) // samples]
            for case, graph in islice(self._allowed(self._draws(nodes)), 1):
                tried.append(nodes)
                if found := self._run(case, graph):
                    self._failed(f"random case {len(tried):,}, with {nodes} nodes")
                    return case, found
        if tried:
            self.report.append(
                f"Tried {len(tried):,} random cases of {tried[0]} to {tried[-1]} nodes."
            )
        return None

    def shrunk(self, case: Case, found: Counterexample) -> Counterexample:
        while True:
            for simpler, graph in self._allowed(self._space.simpler(case)):
                if smaller := self._run(simpler, graph):
                    case = simpler
                    found = smaller
                    break
            else:
                return found

    def _failed(self, where: str) -> None:
        self.report.append(f"Failed in {where}. Shrunk, and ready for a test:")

    def _draws(self, nodes: int) -> Iterator[Case]:
        for _ in range(_MOST_DRAWS):
            if not (case := self._space.random_case(nodes, self._rng)):
                return
            yield case
            # The caller asks for another case only if `where` has rejected this one.
            if thinner := self._thinned(case):
                yield thinner

    def _thinned(self, case: Case) -> Case | None:
        """Return the case with those of its edges that `where` allows, if it allows any."""

        def allows(edges: Edges) -> bool:
            in_family = self._space.family.contains(case.nodes, edges)
            return in_family and any(self._allowed([replace(case, edges=edges)]))

        if not allows(Edges()):  # The sets may be at fault, and then no edges would help.
            return None
        edges = grown(shuffled(case.edges, self._rng), allows)
        return replace(case, edges=edges) if edges else None

    def _allowed(self, cases: Iterable[Case]) -> Iterator[tuple[Case, Graph]]:
        """Yield the cases that `where` allows, each with its graph."""
        for case in cases:
            graph = self._space.family.build(case.nodes, case.edges)
            if self._is_allowed(case, graph):
                yield case, graph

    def _is_allowed(self, case: Case, graph: Graph) -> bool:
        return self._where is None or bool(self._trusted(self._where, case, graph))

    def _trusted(self, function: Caller, case: Case, graph: Graph) -> object:
        """Return the answer of a function whose exception is an error, and no counterexample."""
        try:
            return function(graph, partial(self._arguments, case))
        except Exception as error:
            call = _call(function.role, self._arguments(case))
            raise ValueError(f"{call} failed with {error!r}, where {as_code(graph)}") from error

    def _run(self, case: Case, graph: Graph) -> Counterexample | None:
        self.tried += 1
        # If two exceptions counted as agreement, a slip in both calls would pass every case.
        expected = self._trusted(self._reference, case, graph)
        try:
            found = self._candidate(graph, partial(self._arguments, case))
        except MixedRuntimesError:
            raise
        except Exception as error:
            found = error
        if _comparable(found, "candidate") == _comparable(expected, "reference"):
            return None
        return Counterexample(graph, self._arguments(case), expected, found)

    def _arguments(self, case: Case) -> dict[str, Any]:
        """Return new sets for each call, since a function may change the ones that it gets."""
        return {
            name: min(case.sets[name]) if size == "one" else set(case.sets[name])
            for name, size in self._space.sizes.items()
        }


def _comparable(answer: object, role: str) -> object:
    # Each vendored runtime has classes of its own, so they are known by their names.
    is_runtimes = "_runtime." in type(answer).__module__
    if is_runtimes and type(answer).__name__ == "Walk":
        return Walk(**vars(answer))
    is_graph = isinstance(answer, Graph) or (is_runtimes and type(answer).__name__ == "Graph")
    if is_graph or isinstance(answer, Iterator | np.ndarray):
        raise TypeError(
            f"the {role} returned a {type_name(answer)}, which == cannot compare; "
            "return a set or a list, such as of its nodes or edges"
        )
    return answer


def _as_test(case: Counterexample, name: str) -> str:
    outcome = "raised" if isinstance(case.found, Exception) else "got"
    remark = " ".join(f"{outcome} {case.found!r}".split())
    return (
        f"{as_code(case.graph)}\nassert {_call(name, case.sets)} == {case.expected!r}  # {remark}"
    )


def _call(name: str, sets: Mapping[str, object]) -> str:
    if all(key.isidentifier() and not keyword.iskeyword(key) for key in sets):
        return f"{name}({', '.join(['g', *(f'{key}={value}' for key, value in sets.items())])})"
    return f"{name}(g, **{sets})"
