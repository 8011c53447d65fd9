"""The data between the stages: a checked `Table`, the `Machine` it means, and a `Plan` for code."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .diagnostics import Span
from .guards import Guard


class TableState(NamedTuple):
    """A state of a rule table: the type of edge by which a node was reached, and its colour."""

    neighbour: str
    color: str  # "" in a table without colours

    def __str__(self) -> str:
        return f"{self.neighbour} [{self.color}]" if self.color else self.neighbour


@dataclass(frozen=True)
class Rule:
    span: Span
    current: frozenset[TableState]
    next: frozenset[TableState]
    guard: Guard


@dataclass(frozen=True)
class Table:
    """A table in which every name is declared and every expression is well typed."""

    description: tuple[str, ...]
    edges: tuple[tuple[str, ...], ...]
    sets: tuple[str, ...]
    colors: Mapping[str, Span]  # each with its declaration
    states: tuple[TableState, ...]
    # Each state and set that a START line pairs, with the first such line.
    starts: Mapping[tuple[TableState, str], Span]
    outputs: frozenset[TableState]
    output_line: Span
    rules: tuple[Rule, ...]

    @property
    def required(self) -> list[str]:
        """The sets that a START line names, which every query must give."""
        started = {name for _, name in self.starts}
        return [name for name in self.sets if name in started]

    @property
    def opposites(self) -> dict[str, str]:
        return opposites(self.edges)


def opposites(edges: Iterable[Sequence[str]]) -> dict[str, str]:
    """Map each neighbour type to the type that the same edge has from its other end."""
    return {
        name: opposite
        for names in edges
        for name, opposite in zip(names, reversed(names), strict=True)
    }


@dataclass(frozen=True)
class State:
    table_states: tuple[TableState, ...]  # more than one after merging
    start: tuple[str, ...]  # the sets whose nodes begin here
    output: bool


@dataclass(frozen=True)
class Transition:
    source: int
    neighbour: str
    target: int
    guard: Guard
    rules: frozenset[int]  # positions in Table.rules


@dataclass(frozen=True)
class Machine:
    states: tuple[State, ...]
    transitions: tuple[Transition, ...]


@dataclass(frozen=True)
class Move:
    """To every neighbour of these types that passes `guard`."""

    neighbours: tuple[str, ...]
    guard: Guard
    target: int
    batch_guard: Guard  # `guard` without the tests in the target's `admits`


@dataclass(frozen=True)
class Branch:
    """Moves that share a guard on `current`, which is tested once for all neighbours."""

    guard: Guard
    moves: tuple[Move, ...]
    rules: frozenset[int]


@dataclass(frozen=True)
class Block:
    """The code for leaving one state."""

    state: State
    stage: int | None  # no move leads to an earlier stage; None if there is no move
    loops: tuple[str, ...]  # the neighbour types that lead back to this state
    branches: tuple[Branch, ...]
    # The test on `next` that every node passes to get here. A batch makes it once, when it leaves
    # the node, since a test of many lanes is too slow to repeat for each edge that arrives.
    admits: Guard


Plan = tuple[Block, ...]
