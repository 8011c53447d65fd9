"""Scores a sample: in stacks where that is quicker, and otherwise one guess at a time."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from ciflyc_runtime import Graph, GraphError
from ciflyc_runtime.internal.arrays import Array
from ciflyc_runtime.internal.searches import has_machine_code
from ciflyc_runtime.internal.structures import assemble, parts
from ciflyc_runtime.internal.wording import brief, listing, near_match

from ...._matrix_types import ConventionName, Matrix
from ..._model import model
from ..._model.types import AnyGraph
from ..aids import aid_model, aid_needs, ancestor_aid, oset_aid, parent_aid, sid
from ..hamming import shd
from ..matching import edges_by_type
from ..result import Distance
from .guesses import Reader, at_position, is_plain
from .mistakes import Truth, ancestor_mistakes, differing_pairs, oset_mistakes, parent_mistakes
from .stack import Stack

DistanceName: TypeAlias = Literal["parent_aid", "ancestor_aid", "oset_aid", "sid", "shd"]

# A block's matrices have about this many cells in all, which bounds the memory.
_BLOCK_CELLS = 1 << 22
# A stack has a cost of its own, which fewer guesses than this would not repay.
_FEWEST_STACKED = 16
# On the jit engine, the single functions are so quick that a stack of graphs with p nodes repays
# its cost only from about p² / n guesses on. Matrices have a larger n, since a stack also saves
# converting them. `benchmarks/samples.py` compares the two ways.
_CELLS_PER_GRAPH = 24
_CELLS_PER_MATRIX = 512


@dataclass(frozen=True)
class _Aid:
    """An adjustment identification distance."""

    single: Callable[..., Distance]
    mistakes: Callable[[Truth, Stack], Array]
    # On larger graphs, the lanes of the single function are as quick as a stack.
    most_nodes: int = 256
    most_nodes_on_jit: int = 256


_AIDS: Mapping[str, _Aid] = {
    "parent_aid": _Aid(parent_aid, parent_mistakes),
    "ancestor_aid": _Aid(ancestor_aid, ancestor_mistakes),
    "oset_aid": _Aid(oset_aid, oset_mistakes, most_nodes=64, most_nodes_on_jit=50),
    "sid": _Aid(sid, parent_mistakes),
}
_MOST_NODES_FOR_SHD = 128


def distances(
    true: AnyGraph | Matrix,
    guesses: Iterable[AnyGraph | Matrix],
    name: DistanceName,
    *,
    convention: ConventionName | None = None,
    validate: bool = True,
) -> list[Distance]:
    """Return the distance from the graph `true` for each of many learned graphs.

    `name` names the distance: "parent_aid", "ancestor_aid", "oset_aid", "sid" or "shd". The values
    are those of the function with that name, and `validate` is as in that function.

    `guesses` is a list or an iterator of graphs or matrices, or an array of shape (k, p, p) for k
    graphs with p nodes. `true` may be a matrix too. For matrices, `convention` says how to read the
    entries, as in `from_matrix`. If the true nodes are the numbers 0 to p - 1, row i of a matrix is
    the node i. Otherwise row i is `true.nodes[i]`. If a guess is refused, the error names its
    position.

    >>> chain, fork = {"-->": [("a", "b"), ("b", "c")]}, {"-->": [("b", "a"), ("b", "c")]}
    >>> distances(chain, [chain, fork], "parent_aid")
    [Distance(fraction=0.0, mistakes=0), Distance(fraction=0.5, mistakes=3)]
    """
    names = (*_AIDS, "shd")
    if name not in names:
        problem = f"name is one of {listing(names)}; got {brief(name)}"
        raise GraphError(problem + near_match(name, names))
    try:
        reader = Reader(true, convention)
        scorer = _ShdScorer(reader) if name == "shd" else _AidScorer(reader, name, validate)
    except GraphError as error:
        raise GraphError(f"the true graph: {error}") from None
    found: list[Distance] = []
    cells = max(reader.p, 1) * max(reader.p, 64)  # A row takes up at least a word of 64 bits.
    for block in reader.blocks(guesses, length=max(_BLOCK_CELLS // cells, 1)):
        found += scorer.score_block(block, start=len(found))
    return found


class _Scorer(ABC):
    """Scores blocks of guesses against the true graph of a reader."""

    def __init__(self, reader: Reader, pairs: int) -> None:
        self.reader = reader
        self._pairs = pairs

    @abstractmethod
    def score_one(self, guess: Graph) -> Distance: ...

    @abstractmethod
    def suits_a_stack(self, count: int, are_graphs: bool) -> bool:
        """Return whether a stack is the quicker way to score so many graphs, or else matrices."""

    @abstractmethod
    def count_mistakes(self, stack: Stack) -> Array: ...

    def countable(self, stack: Stack, block: Sequence[Any]) -> Stack:
        """Return those graphs of the stack for which `count_mistakes` is right."""
        return stack

    def score_block(self, block: Sequence[Any], start: int) -> list[Distance]:
        """Score each guess of a block, which begins at the position `start` of the sample."""
        stack = None
        if self._is_worth_stacking(len(block), are_graphs=isinstance(block[0], Graph)):
            stack = self.reader.stack_matrices(block)
            if stack is None:
                block = [self.reader.graph(guess, start + i) for i, guess in enumerate(block)]
                plain = {i: graph for i, graph in enumerate(block) if is_plain(graph)}
                if self._is_worth_stacking(len(plain), are_graphs=True):
                    stack = self.reader.stack_graphs(plain)
        scored = {} if stack is None else self._score_stack(self.countable(stack, block))
        return [scored.get(i) or self._alone(block[i], start + i) for i in range(len(block))]

    def _is_worth_stacking(self, count: int, are_graphs: bool) -> bool:
        is_enough = self._pairs > 0 and count >= _FEWEST_STACKED
        return is_enough and self.suits_a_stack(count, are_graphs)

    def _score_stack(self, stack: Stack) -> dict[int, Distance]:
        if len(stack) == 0:
            return {}
        counts = self.count_mistakes(stack).tolist()
        # Most counts occur many times, and making a Distance takes longer than finding one.
        distance = {count: Distance(count / self._pairs, count) for count in set(counts)}
        return dict(zip(stack.positions.tolist(), map(distance.__getitem__, counts), strict=True))

    def _alone(self, guess: Any, position: int) -> Distance:
        graph = self.reader.graph(guess, position)
        try:
            return self.score_one(graph)
        except GraphError as error:
            raise at_position(position, error) from None


class _AidScorer(_Scorer):
    def __init__(self, reader: Reader, name: str, validate: bool) -> None:
        self._aid = _AIDS[name]
        self._name = name
        self._validate = validate
        self._needs = aid_needs(name, validate)
        self._truth = Truth(aid_model(reader.true, "the true graph", name, validate).indexed)
        super().__init__(reader, pairs=reader.p * (reader.p - 1))

    def suits_a_stack(self, count: int, are_graphs: bool) -> bool:
        p = self.reader.p
        if not has_machine_code():
            return p <= self._aid.most_nodes
        cells_each = _CELLS_PER_GRAPH if are_graphs else _CELLS_PER_MATRIX
        return p <= self._aid.most_nodes_on_jit and count * cells_each >= p * p

    def score_one(self, guess: Graph) -> Distance:
        return self._aid.single(self.reader.true, guess, validate=self._validate)

    def count_mistakes(self, stack: Stack) -> Array:
        return self._aid.mistakes(self._truth, stack)

    def countable(self, stack: Stack, block: Sequence[Any]) -> Stack:
        is_fit = ~stack.has_partly_directed_cycle()
        if self._needs.check != "is acyclic":
            for g in np.flatnonzero(is_fit & stack.any_node(stack.neighbours)).tolist():
                guess = block[stack.positions[g]]
                # A Graph remembers that it was checked.
                is_fit[g] = self._covers(guess if isinstance(guess, Graph) else stack.graph(g))
        return stack.only(is_fit)

    def _covers(self, guess: Graph) -> bool:
        try:
            model(guess, self._name, self._needs)
        except GraphError:
            return False
        return True


class _ShdScorer(_Scorer):
    def __init__(self, reader: Reader) -> None:
        labels, structure = parts(reader.true)
        self._true = assemble(labels, structure)  # Its roles and its kind do not matter here.
        list(edges_by_type(labels, self._true))  # This refuses a loop.
        super().__init__(reader, pairs=reader.p * (reader.p - 1) // 2)

    def suits_a_stack(self, count: int, are_graphs: bool) -> bool:
        return self.reader.p <= _MOST_NODES_FOR_SHD and is_plain(self._true)

    def score_one(self, guess: Graph) -> Distance:
        return shd(self._true, guess)

    def count_mistakes(self, stack: Stack) -> Array:
        return differing_pairs(self.reader.stack_graphs({0: self._true}), stack)
