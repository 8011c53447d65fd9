"""What every distance returns."""

from typing import NamedTuple

from ..._pickles import public_in


@public_in("ciflyc.causal")
class Distance(NamedTuple):
    """The distance between two graphs.

    `mistakes` is the number of pairs of nodes that the guess gets wrong. `fraction` is their share
    of all pairs, from 0 to 1.
    """

    fraction: float
    mistakes: int
