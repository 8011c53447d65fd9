"""The nodes of a window."""

from typing import Any, NamedTuple

from ..._pickles import public_in


@public_in("ciflyc.causal")
class TimeNode(NamedTuple):
    """A `variable` at one `time`, which is 0 for the present and negative for the past.

    A node equals the plain pair, so you can write `("x", -1)` wherever a function takes a node.

    >>> TimeNode("x", -1), TimeNode("x", 0) == ("x", 0)
    (x[t-1], True)
    """

    variable: Any
    time: int

    def __repr__(self) -> str:
        return f"{self.variable}[{moment(self.time)}]"


def moment(time: int) -> str:
    """Return "t" for the present, and a text such as "t-1" for any other time."""
    return f"t{time:+}" if time else "t"
