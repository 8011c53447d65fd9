"""Decides whether two machines return the same nodes on every graph.

Say that one machine returns a node and the other does not. Unroll the first one's walk into a path
of fresh nodes, each in the same sets as the node that it copies. The first machine returns the
last node of that path. The other does not, since each of its walks in the path is also a walk in
the graph. So it is enough to search paths. This holds for each machine alone, and the last node is
in the same sets as before, so it also holds for a claim of a subset and with ignored sets.

The leader walks straight along the path. The follower may start anywhere and go back and forth, so
we keep a summary of all that it can do on the path so far, as for two-way automata (Shepherdson,
1959). There are finitely many summaries, so the search ends.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeAlias

from ..budget import Budget
from ..ir import Machine, opposites
from .behaviour import Behaviour, Relation
from .labels import Label, Rivals, distinct_labels

EdgeTypes: TypeAlias = Sequence[tuple[str, ...]]  # as in Table.edges


class Step(NamedTuple):
    """A way for a path to go on: by an edge of this type to a new node."""

    edge_type: str
    forwards: bool  # whether the edge is listed as (old, new), and not as (new, old)
    # For each machine, the type of neighbour that the new node is of the old, and the reverse.
    onward: tuple[str, str]
    back: tuple[str, str]


@dataclass(frozen=True)
class Claim:
    """What is to be proved. By default, the machines return the same nodes for all sets."""

    rivals: Rivals = field(default_factory=dict)
    ignored: frozenset[str] = frozenset()  # the sets whose nodes count in neither answer
    subset: bool = False  # whether the second machine may return more than the first

    @property
    def leaders(self) -> tuple[int, ...]:
        """The machines that refute the claim if they alone return a node."""
        return (0,) if self.subset else (0, 1)


@dataclass(frozen=True)
class Path:
    """A path graph whose last node is returned by only one machine, the leader."""

    leader: int  # 0 or 1
    labels: tuple[Label, ...]
    steps: tuple[Step, ...]


class _Summary(NamedTuple):
    """What the follower can do on a path, as seen from the last node."""

    reached: frozenset[int]  # the states in which it gets there
    returns: Relation  # it can leave in the first state and come back in the second

    def within(self, other: _Summary) -> bool:
        """Whether the follower can do all of this in the other one too."""
        # Coming back in a state that is reached anyway gains nothing, so those pairs are not kept.
        return self.reached <= other.reached and all(
            target in other.reached for _, target in self.returns - other.returns
        )


class _Configuration(NamedTuple):
    leader: int
    state: int  # the leader's, at the last node
    label: int  # the last node's, as a position in the list of labels
    summary: _Summary


def shared_steps(first: EdgeTypes, second: EdgeTypes) -> list[Step]:
    """Return the steps along edges that both tables can read."""
    ours = opposites(first)
    theirs = opposites(second)
    steps: dict[tuple[str, str], Step] = {}
    for name in filter(theirs.__contains__, ours):
        if (ours[name] == name) != (theirs[name] == name):
            raise ValueError(
                f"the edge type {name!r} is ordered in one table and unordered in the other, "
                "so they do not read the same graphs"
            )
        along = (name, name)
        against = (ours[name], theirs[name])
        steps.setdefault(along, Step(name, True, along, against))
        steps.setdefault(against, Step(name, False, against, along))
    return list(steps.values())


def shortest_difference(
    first: Machine, second: Machine, steps: Sequence[Step], claim: Claim, budget: Budget
) -> Path | None:
    """Return a path that refutes the claim, or None if no graph does.

    No difference on any graph has a shorter walk. Raises UndecidedError when the budget is spent.
    """
    if _essence(first) == _essence(second) and all(len(set(s.onward)) == 1 for s in steps):
        return None  # A new comment or a shadowed rule then needs no search, even in a large table.
    labels = distinct_labels((first, second), claim.rivals, claim.ignored, budget)
    return _Search(first, second, steps, labels, claim, budget).run()


def _essence(machine: Machine) -> object:
    states = [(set(state.start), state.output) for state in machine.states]
    return states, {(t.source, t.neighbour, t.target, t.guard) for t in machine.transitions}


class _Search:
    """Searches the configurations breadth first, with each leader that the claim has."""

    def __init__(
        self,
        first: Machine,
        second: Machine,
        steps: Sequence[Step],
        labels: Sequence[Label],
        claim: Claim,
        budget: Budget,
    ) -> None:
        self._sides = Behaviour(first, labels, budget), Behaviour(second, labels, budget)
        self._steps = steps
        self._labels = labels
        self._claim = claim
        self._budget = budget
        self._origins: dict[_Configuration, tuple[_Configuration, Step] | None] = {}
        self._weakest: dict[tuple[int, int, int], list[_Summary]] = defaultdict(list)
        self._extended = cache(self._extend)

    def run(self) -> Path | None:
        for found in self._configurations():
            if not self._claim.ignored.isdisjoint(self._labels[found.label]):
                continue
            leader = self._sides[found.leader]
            follower = self._sides[1 - found.leader]
            if found.state in leader.outputs and follower.outputs.isdisjoint(found.summary.reached):
                return self._path_to(found)
        return None

    def _configurations(self) -> Iterator[_Configuration]:
        pending = deque(start for start in self._starts() if self._admit(start, None))
        yield from pending
        while pending:
            old = pending.popleft()
            for step in self._steps:
                for new in self._successors(old, step):
                    if self._admit(new, (old, step)):
                        pending.append(new)
                        yield new

    def _starts(self) -> Iterator[_Configuration]:
        for label in range(len(self._labels)):
            for leader in self._claim.leaders:
                summary = _Summary(self._sides[1 - leader].starts[label], Relation())
                for state in sorted(self._sides[leader].starts[label]):
                    yield _Configuration(leader, state, label, summary)

    def _successors(self, old: _Configuration, step: Step) -> Iterator[_Configuration]:
        leader = self._sides[old.leader]
        follower = self._sides[1 - old.leader]
        onward = step.onward[1 - old.leader]
        back = step.back[1 - old.leader]
        for label, targets in leader.exits(old.state, step.onward[old.leader], old.label):
            summary = self._extended(
                old.summary,
                follower.moves(onward, old.label, label),
                follower.moves(back, label, old.label),
                follower.starts[label],
            )
            for state in targets:
                yield _Configuration(old.leader, state, label, summary)

    def _extend(
        self, old: _Summary, onward: Relation, back: Relation, starts: frozenset[int]
    ) -> _Summary:
        """Summarise a path with one more node, given the follower's moves to it and from it."""
        returns = self._compose(back | self._compose(back, old.returns), onward)
        while not (longer := self._compose(returns, returns)) <= returns:
            returns |= longer
        arrived = starts | {target for source, target in onward if source in old.reached}
        reached = arrived | {target for source, target in returns if source in arrived}
        gains = frozenset((a, b) for a, b in returns if a != b and b not in reached)
        return _Summary(reached, gains)

    def _compose(self, first: Relation, second: Relation) -> Relation:
        targets = defaultdict(list)
        for source, target in second:
            targets[source].append(target)
        self._budget.spend(5 + len(second) + sum(1 + len(targets[via]) for _, via in first))
        return frozenset((source, target) for source, via in first for target in targets[via])

    def _admit(self, new: _Configuration, origin: tuple[_Configuration, Step] | None) -> bool:
        """Record a configuration, unless the follower could do no more in one seen before.

        Whatever shows a difference after the new one would then show it after the old one too.
        """
        self._budget.spend(6)
        if new in self._origins:
            return False
        self._origins[new] = origin
        seen = self._weakest[new.leader, new.state, new.label]
        self._budget.spend(len(seen))
        if any(old.within(new.summary) for old in seen):
            return False
        seen.append(new.summary)
        return True

    def _path_to(self, last: _Configuration) -> Path:
        labels = [self._labels[last.label]]
        steps = []
        while origin := self._origins[last]:
            last, step = origin
            labels.append(self._labels[last.label])
            steps.append(step)
        return Path(last.leader, tuple(reversed(labels)), tuple(reversed(steps)))
