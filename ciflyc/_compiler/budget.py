"""A bound on the work of a proof. It counts steps, so the outcome is the same on every machine."""

from __future__ import annotations

from .._pickles import public_in

STEPS = 5_000_000  # a step is about one pass through an inner loop; docs/proofs.md states this


@public_in("ciflyc")
class UndecidedError(RuntimeError):
    """A comparison used up its budget. The tables may be equal, or they may differ."""


class Budget:
    def __init__(self) -> None:
        self._left = STEPS

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise UndecidedError(
                f"undecided: neither a proof nor a counterexample within the budget of {STEPS:,} "
                "steps; declare sets disjoint, or search small graphs with ciflyc.testing"
            )
