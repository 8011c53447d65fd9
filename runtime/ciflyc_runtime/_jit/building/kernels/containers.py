"""What a table's `_step` and `_sweep` get in the place of Python's lists and sets.

Each container supports just the operations that generated code applies to it, and checks no bounds.
"""

from typing import cast

from ..language import Byte, Node, Object, Pointer, Record, Span, span
from . import objects as py


class Rows(Record):
    """The neighbours of each node, packed as `_arrays/adjacency.py` describes."""

    start: Pointer[Node]
    heads: Pointer[Node]

    def point_to(self, packed: Object, size: int) -> None:
        self.start = cast(Pointer[Node], py.content_of(packed))
        self.heads = self.start + size + 1

    def __getitem__(self, v: int) -> Span[Node]:
        first = self.start[v]
        return span(self.heads + first, self.start[v + 1] - first)


class Queue(Record):
    """Distinct nodes, both listed and flagged. It serves as a set and as a state's queue."""

    nodes: Pointer[Node]
    has: Pointer[Byte]
    length: int
    done: int  # The search has left this many of the nodes.

    def __contains__(self, v: int) -> bool:
        return self.has[v] != 0

    def append(self, w: int) -> None:
        """Add a node, unless it is there. A repeat is written too, and the next node replaces it.

        The processor cannot predict whether a node is new, so this is quicker than an `if`.
        """
        has = self.has
        length = self.length
        self.nodes[length] = w
        self.length = length + 1 - has[w]
        has[w] = 1

    def members(self) -> Span[Node]:
        return span(self.nodes, self.length)


class Marks(Record):
    """Says that every node is new, which removes that test from `_step`. See `../marks.py`."""

    def __getitem__(self, w: int) -> bool:
        return False

    def __setitem__(self, w: int, is_seen: bool) -> None:
        pass


class Start(Record):
    """The nodes of the set at this position begin in this state."""

    state: int
    position: int


class Stage(Record):
    """The states from `first` to just before `end`."""

    first: int
    end: int


class Facts(Record):
    """A `Program`, for the kernels that all tables share."""

    transitions: int  # the address of the compiled `_step` or `_sweep`
    state_count: int
    set_count: int
    group_count: int
    starts: Span[Start]
    stages: Span[Stage]
    outputs: Span[int]
    is_output: Span[int]
