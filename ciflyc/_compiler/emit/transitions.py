"""The names, conditions and comments that `templates/transitions.j2` fills in."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from textwrap import wrap

from ..guards import TRUE, Guard, Test, negate, tests_in
from ..ir import Block, Branch, Move, Plan, Table
from . import spelling
from .spelling import Namer, unpacking

_NEIGHBOURS = {"-->": "children", "<--": "parents", "<->": "siblings", "---": "undirected"}
# The nodes of a transition, and three names that linters reject.
_RESERVED = ("v", "w", "l", "O", "I")


@dataclass(frozen=True)
class Dialect:
    """What the code around the transitions settles. In a statement, {} is the number of a state."""

    is_new: str  # the test that w has not been reached in that state
    mark: str  # the statement which records that it has
    row: str  # the neighbours of v, where {} is the name of their type
    taken: tuple[str, ...]  # the names that the code around uses
    most_named_sets: int  # if the table has more sets, they are read by position


@dataclass(frozen=True)
class MoveView:
    edges: str
    row: str  # the neighbours of v
    target: int
    condition: str  # for queueing w
    mark: str
    wide_mask: str  # the condition on arrays u and w
    needs_tails: bool  # whether wide_mask mentions u
    lanes: str  # the lanes that make this move


@dataclass(frozen=True)
class BranchView:
    rules: tuple[str, ...]
    opening: str  # "if ...:" or "else:"; empty for a branch that every node takes
    wide_mask: str
    lanes: str
    moves: tuple[MoveView, ...]


@dataclass(frozen=True)
class StateView:
    number: int
    table_states: str
    admitted: str  # the lanes that really arrived at v; empty if all did
    branches: tuple[BranchView, ...]


class Transitions:
    """A plan as Python spells it. `sets` and `edges` hold the name of each set and each row."""

    def __init__(self, table: Table, plan: Plan, dialect: Dialect) -> None:
        self._table = table
        self._plan = plan
        self._dialect = dialect
        self._moves = [move for block in plan for b in block.branches for move in b.moves]
        numbered = (f"{x}_{n}" for x in ("seen", "queue", "reached") for n in range(len(plan)))
        namer = Namer([*_RESERVED, *dialect.taken, *numbered])
        self.sets = {
            name: namer.fresh(spelling.identifier(name, f"set_{number}"))
            if len(table.sets) <= dialect.most_named_sets
            else f"sets[{number}]"
            for number, name in enumerate(table.sets)
        }
        groups = dict.fromkeys(move.neighbours for move in self._moves)
        self.edges = {group: namer.fresh(_group_name(group, n)) for n, group in enumerate(groups)}

    def states(self) -> list[StateView]:
        return [
            StateView(
                number,
                _table_states(block),
                spelling.mask(block.admits, self.sets, next="v"),
                tuple(self._branches(block.branches)),
            )
            for number, block in enumerate(self._plan)
        ]

    def unpackings(self) -> dict[str, str]:
        """Return the statement that unpacks each argument, or "" for one that is not needed."""
        guards = {b.guard for block in self._plan for b in block.branches}
        batch_guards = {move.batch_guard for move in self._moves} | {b.admits for b in self._plan}
        entered = {move.target for move in self._moves}

        def tested(guards: Iterable[Guard]) -> list[str]:
            if len(self.sets) > self._dialect.most_named_sets:
                return []
            names = {test.set for guard in guards for test in tests_in(guard)}
            return [local if name in names else "_" for name, local in self.sets.items()]

        def by_state(prefix: str) -> list[str]:
            return [f"{prefix}_{n}" if n in entered else "_" for n in range(len(self._plan))]

        left = {n for n, block in enumerate(self._plan) if block.branches}
        names = {
            "edges": list(self.edges.values()),
            "sets": tested(guards | {move.guard for move in self._moves}),
            "batch_sets": tested(guards | batch_guards),
            "seen": by_state("seen"),
            "queues": by_state("queue"),
            "reached": [
                f"reached_{n}" if n in entered | left else "_" for n in range(len(self._plan))
            ],
        }
        return {
            source: unpacking(items, source.removeprefix("batch_")) if set(items) - {"_"} else ""
            for source, items in names.items()
        }

    def _branches(self, branches: Sequence[Branch]) -> Iterable[BranchView]:
        open_if = None
        for branch in branches:
            guard = branch.guard
            if guard == TRUE:
                opening = ""
                open_if = None
            elif negate(guard) == open_if:
                opening = "else:"
                open_if = None
            else:
                opening = f"if {spelling.condition(guard, self.sets)}:"
                open_if = guard
            spans = (self._table.rules[index].span for index in sorted(branch.rules))
            rules = (_cut(f"line {s.line}: {s.excerpt[:1000]}", 1000) for s in spans)
            yield BranchView(
                rules=tuple(line for rule in rules for line in _wrapped(rule)),
                opening=opening,
                wide_mask=spelling.mask(guard, self.sets, "frontier"),
                lanes=spelling.mask(guard, self.sets, within="lanes"),
                moves=tuple(self._move(m, "go" if opening else "lanes") for m in branch.moves),
            )

    def _move(self, move: Move, lanes: str) -> MoveView:
        return MoveView(
            edges=self.edges[move.neighbours],
            row=self._dialect.row.format(self.edges[move.neighbours]),
            target=move.target,
            condition=self._condition(move),
            mark=self._dialect.mark.format(move.target),
            wide_mask=spelling.mask(move.guard, self.sets, "u"),
            needs_tails=any(test.subject == "current" for test in tests_in(move.guard)),
            lanes=spelling.mask(move.batch_guard, self.sets, within=lanes),
        )

    def _condition(self, move: Move) -> str:
        is_new = self._dialect.is_new.format(move.target)
        if move.guard == TRUE:
            return is_new
        allowed = spelling.conjunct(move.guard, self.sets)
        # Sets tend to be small, so a test for being in one rules out more than the marks do.
        selective = isinstance(move.guard, Test) and move.guard.member
        return f"{allowed} and {is_new}" if selective else f"{is_new} and {allowed}"


def _group_name(group: Sequence[str], number: int) -> str:
    names = [_NEIGHBOURS.get(name) or spelling.identifier(name, "") for name in group]
    return "_or_".join(names) if all(names) and len(names) < 4 else f"neighbours_{number}"


def _table_states(block: Block) -> str:
    return _cut(", ".join(map(str, block.state.table_states)), 64)


def _cut(text: str, length: int) -> str:
    return spelling.comment(text if len(text) < length else text[:length] + " ...")


def _wrapped(rule: str) -> list[str]:
    # The dots keep a name at the start of a line from reading as a directive to a linter.
    return wrap(rule, 86, subsequent_indent="    ... ", break_on_hyphens=False)
