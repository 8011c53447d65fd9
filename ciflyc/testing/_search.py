"""Runs two functions on the same cases until they differ, and reports what it tried."""

from __future__ import annotations

import keyword
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from ciflyc_runtime import Graph
from ciflyc_runtime.internal import brief, type_name

from .._disjoint import rivals_of
from ._arguments import KINDS, check_choice, checked_count
from ._cases import EVERY_NUMBERING, SIZES, Case, Space
from ._enumeration import build

# By default a size is tried in full if it is within these bounds.
_MOST_NODES = {"DAG": 5, "ADMG": 4, "CPDAG": 5}
_MOST_CASES = 100_000
_MOST_SETS = 32  # with more, even counting the cases takes long


@dataclass(frozen=True)
class Counterexample:
    """A case in which `candidate(graph, **sets)` gave `found`, and the reference `expected`.

    If the candidate raised an exception, `found` is that exception. `str()` gives lines for a test.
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
    kind: str,
    sets: Mapping[str, str],
    *,
    disjoint: bool | Iterable[Iterable[str]] = (),
    exhaustive: int | None = None,
    samples: int = 1000,
    max_nodes: int = 10,
    seed: int | np.random.Generator | None = 0,
    quiet: bool = False,
) -> Counterexample | None:
    """Return the smallest case found in which two functions differ, or None.

    Both are called as `function(g, **sets)` on graphs of this `kind`, and compared by `==`. An
    exception from the candidate is a difference. `sets` says what each set is like: "one" node,
    passed as itself; "many", a set of any size; or a "nonempty" set. `disjoint` lists groups of
    sets that share no node, such as `[("X", "Z")]`, or is True for all.

    Every case with up to `exhaustive` nodes is tried, in order of size; past 3 nodes, each graph
    comes in one random numbering. The default is 5 nodes, or 4 for ADMGs, and fewer if a size has
    over 100,000 cases. Then come `samples` random cases of up to `max_nodes` nodes. A failure is
    shrunk. Unless `quiet`, what was covered is printed, and the failure as lines for a test.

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
    space = _space(kind, sets, disjoint)
    samples, max_nodes = checked_count("samples", samples), checked_count("max_nodes", max_nodes)
    if exhaustive is None:
        exhaustive = _affordable(space, max_nodes)
    exhaustive = checked_count("exhaustive", exhaustive)

    search = _Search(candidate, reference, space, np.random.default_rng(seed))
    failed = search.small(exhaustive) or search.random(samples, exhaustive + 1, max_nodes)
    if not search.tried:
        raise ValueError("there is no case to try; the sets may need a larger max_nodes")
    found = search.shrunk(*failed) if failed else None
    if not quiet:
        name = getattr(candidate, "__name__", "")
        name = name if name.isidentifier() else "candidate"
        print(*search.report, _as_test(found, name) if found else "No counterexample.", sep="\n")
    return found


def _space(kind: str, sets: Mapping[str, str], disjoint: bool | Iterable[Iterable[str]]) -> Space:
    check_choice("kind", kind, KINDS)
    if not isinstance(sets, Mapping) or not all(isinstance(name, str) for name in sets):
        raise TypeError(f"sets is a dict such as {{'x': 'one', 'Z': 'many'}}; got {brief(sets)}")
    for name, size in sets.items():
        check_choice(f"the size of {name!r}", size, SIZES)
    return Space(kind, sets, rivals_of(sets, disjoint))


def _affordable(space: Space, max_nodes: int) -> int:
    most = min(_MOST_NODES[space.kind], max_nodes) if len(space.sizes) <= _MOST_SETS else 0
    for nodes in range(1, most + 1):
        share = _MOST_CASES // sum(1 for _ in space.graphs(nodes, np.random.default_rng(0)))
        if len(list(islice(space.choices(nodes), share + 1))) > share:
            return nodes - 1
    return most


class _Search:
    def __init__(
        self,
        candidate: Callable[..., object],
        reference: Callable[..., object],
        space: Space,
        rng: np.random.Generator,
    ) -> None:
        self._candidate, self._reference = candidate, reference
        self._space, self._rng = space, rng
        self.tried = 0
        self.report: list[str] = []

    def small(self, most: int) -> tuple[Case, Counterexample] | None:
        for nodes in range(1, most + 1):
            before = self.tried
            choices = sorted(self._space.choices(nodes), key=lambda s: sum(map(len, s.values())))
            for edges in self._space.graphs(nodes, self._rng):
                graph = build(self._space.kind, nodes, edges)
                for sets in choices:
                    case = Case(nodes, edges, sets)
                    if found := self._run(case, graph):
                        self._failed(f"case {self.tried - before:,} of those with {nodes} nodes")
                        return case, found
            if self.tried:
                graphs = f"every {self._space.kind} of up to {nodes} node{'s' * (nodes > 1)}"
                self.report = [f"Tried {graphs} with every choice of sets: {self.tried:,} cases."]
            if self.tried and nodes > EVERY_NUMBERING:
                self.report.append(f"Past {EVERY_NUMBERING} nodes, each came in one numbering.")
        return None

    def random(self, samples: int, least: int, most: int) -> tuple[Case, Counterexample] | None:
        sizes, before = range(least, most + 1), self.tried
        for sample in range(samples if sizes else 0):
            case = self._space.random_case(sizes[sample * len(sizes) // samples], self._rng)
            if case and (found := self._run(case)):
                self._failed(f"random case {self.tried - before:,}, with {case.nodes} nodes")
                return case, found
        if self.tried > before:
            self.report.append(
                f"Tried {self.tried - before:,} random cases of {least} to {most} nodes."
            )
        return None

    def shrunk(self, case: Case, found: Counterexample) -> Counterexample:
        while True:
            for simpler in self._space.simpler(case):
                if smaller := self._run(simpler):
                    case, found = simpler, smaller
                    break
            else:
                return found

    def _failed(self, where: str) -> None:
        self.report.append(f"Failed in {where}. Shrunk, and ready for a test:")

    def _run(self, case: Case, graph: Graph | None = None) -> Counterexample | None:
        self.tried += 1
        graph = graph or build(self._space.kind, case.nodes, case.edges)
        try:
            expected = self._reference(graph, **self._arguments(case))
        except Exception as error:
            # If two exceptions counted as agreement, a slip in both calls would pass every case.
            call = _call("reference", self._arguments(case))
            raise ValueError(f"{call} failed with {error!r}, where {_graph(graph)}") from error
        try:
            found = self._candidate(graph, **self._arguments(case))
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
    if isinstance(answer, Graph | Iterator | np.ndarray):
        raise TypeError(
            f"the {role} returned a {type_name(answer)}, which == cannot compare; "
            "return a set or a list, such as of its nodes or edges"
        )
    return answer


def _as_test(case: Counterexample, name: str) -> str:
    outcome = "raised" if isinstance(case.found, Exception) else "got"
    remark = " ".join(f"{outcome} {case.found!r}".split())
    return f"{_graph(case.graph)}\nassert {_call(name, case.sets)} == {case.expected!r}  # {remark}"


def _graph(graph: Graph) -> str:
    edges = {sign: graph.edges(sign) for sign in graph.edge_types}
    return f"g = Graph({edges}, nodes={len(graph.nodes)})"


def _call(name: str, sets: Mapping[str, object]) -> str:
    if all(key.isidentifier() and not keyword.iskeyword(key) for key in sets):
        return f"{name}({', '.join(['g', *(f'{key}={value}' for key, value in sets.items())])})"
    return f"{name}(g, **{sets})"
