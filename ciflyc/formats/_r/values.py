"""What an expression of R is known to stand for. Most expressions stand for `UNKNOWN`."""

from __future__ import annotations

import enum
import functools
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from ciflyc_runtime import Graph

from .syntax import Expression

_MOST_DOUBTS = 5  # for one graph

Key: TypeAlias = str | int  # of an item in a list


class Unknown:
    """The value of whatever only R could compute."""


UNKNOWN = Unknown()


@dataclass(frozen=True, eq=False)
class Text:
    """One string. Equal strings in two places are two texts, since each may define a graph."""

    text: str
    line: int
    keeps_lines: bool = False
    parts: tuple[Text, ...] = ()  # those that were pasted together


@dataclass(frozen=True, eq=False)
class Formula:
    left: Expression | None
    right: Expression
    line: int


@dataclass(frozen=True)
class Logical:
    is_true: bool


class Item(NamedTuple):
    name: str | None
    value: Value


@dataclass(frozen=True, eq=False)
class Items:
    """A vector or a list. NULL is one without items."""

    items: tuple[Item, ...] = ()

    @functools.cached_property
    def by_key(self) -> dict[Key, Value]:
        """The items by their names, and by their positions from 1 where they have none."""
        return {name or number: value for number, (name, value) in enumerate(self.items, 1)}

    @functools.cached_property
    def graphs(self) -> dict[Key, Value]:
        """The items that are graphs, or that may be the text of one."""
        return {key: value for key, value in self.by_key.items() if _may_be_graph(value)}

    def with_item(self, key: Key, value: Value) -> Value:
        if isinstance(key, int) and key not in self.by_key and key != len(self.items) + 1:
            return UNKNOWN
        items = (self.by_key | {key: value}).items()
        return Items(tuple(Item(k if isinstance(k, str) else None, v) for k, v in items))


@dataclass(frozen=True, eq=False)
class Definition:
    """A call or a string that defines a graph. `read` raises GraphError if that is computed."""

    maker: str
    line: int
    read: Callable[[], Graph]
    is_written: bool = True  # It is false for a graph that R would compute or fetch.


@dataclass(frozen=True)
class Cast:
    """The nodes that a statement puts in a role, in place of those that had it."""

    role: str
    nodes: frozenset[str]
    keeps_defined: bool  # whether the definition's own stay, as with `c(latents(d), "u")`
    line: int = field(compare=False)


@dataclass(frozen=True)
class Version:
    """A graph: its definition, and what the code has done to it since."""

    definition: Definition
    casts: frozenset[Cast] = frozenset()
    labels: Value = field(default=UNKNOWN, compare=False)
    doubts: tuple[str, ...] = ()

    @property
    def model(self) -> Version:
        """The definition and its latent nodes. The other roles only state a question."""
        latent = frozenset(cast for cast in self.casts if cast.role == "latent")
        return Version(self.definition, latent)

    @property
    def latent(self) -> frozenset[str]:
        """The nodes that statements after the definition make latent."""
        return frozenset().union(*(cast.nodes for cast in self.casts if cast.role == "latent"))

    def with_cast(self, cast: Cast) -> Version:
        others = (other for other in self.casts if other.role != cast.role)
        return replace(self, casts=frozenset([*others, cast]))

    def doubting(self, line: int, problem: str) -> Version:
        doubt = f"line {line}: {problem}; the graph is read without that change"
        return replace(self, doubts=(*self.doubts, doubt)[:_MOST_DOUBTS])


@dataclass(frozen=True)
class DefinedRole:
    """The nodes to which a definition gives a role. They are known only once it is read."""

    definition: Definition
    role: str


class Makes(enum.Enum):
    """What a function makes of a graph."""

    VIEW = enum.auto()  # a plot, a fit or an answer
    GRAPH = enum.auto()  # another graph
    ANYTHING = enum.auto()


@dataclass(frozen=True)
class Product:
    """The result of a function that was given a graph, and that is not followed."""

    source: Version
    function: str
    line: int
    makes: Makes

    def as_graph(self) -> Version:
        problem = f"the graph goes through `{self.function}`, which ciflyc cannot follow"
        return self.source.doubting(self.line, problem)


@dataclass(frozen=True)
class Function:
    """A function that the code defines."""

    result: Version | None  # a graph that it defines itself and returns
    makes_graphs: bool  # whether it defines or changes any


Value: TypeAlias = (
    Unknown | Text | Logical | Formula | Items | Version | DefinedRole | Product | Function
)


def _may_be_graph(value: Value) -> bool:
    if isinstance(value, Text):
        return "~" in value.text or "{" in value.text
    return isinstance(value, Version | Product)


def items_of(value: Value) -> tuple[Item, ...]:
    """Return a vector's items. In R, a single value is a vector too."""
    return value.items if isinstance(value, Items) else (Item(None, value),)


def texts_in(value: Value) -> list[Text] | None:
    """Return the strings of a vector, or None unless all its items are known strings."""
    items = items_of(value)
    texts = [item.value for item in items if isinstance(item.value, Text)]
    return texts if len(texts) == len(items) else None


def string_in(value: Value) -> str | None:
    texts = texts_in(value) if len(items_of(value)) == 1 else None
    return texts[0].text if texts else None


def matched(arguments: list[Item], *parameters: str) -> list[Value]:
    """Return the value of each of a function's first parameters: by name, or else by position."""
    named = {name: value for name, value in arguments if name}
    positional = (value for name, value in arguments if not name)
    return [named[name] if name in named else next(positional, UNKNOWN) for name in parameters]
