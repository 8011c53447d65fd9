"""The paper's algorithms, corrected, as programs for ciflypy. `ciflyc.compat` runs them too."""

from __future__ import annotations

from pathlib import Path
from types import ModuleType
from typing import Any

Lists = dict[str, list[tuple[int, int]]]

# The paper's own closure table, since the bundled one has two more sets to look at.
_CLOSURE = """
EDGES --> <--, <->
SETS X, Z, A
START <-- AT X
OUTPUT ...
-->, <-> | <--, <-> | next in A
... | ... | next in A and current not in Z
"""


def table(cf: ModuleType, name: str, unordered: str = "<->") -> Any:
    """Return one of our bundled tables, parsed ahead by `cf`.

    It declares only the `unordered` edge type in use. ciflypy pays for each one, and its tables can
    share a graph only if they declare the same.
    """
    text = (Path(__file__).parents[1] / "tables" / f"{name}.txt").read_text("utf-8")
    return cf.Ruletable(text.replace("<->, ---", unordered, 1), table_as_string=True)


class OnCpdags:
    def __init__(self, cf: ModuleType) -> None:
        self.cf = cf
        self.not_amenable = table(cf, "not_amenable_cpdag", "---")
        self.above = table(cf, "possible_ancestors", "---")
        self.below = table(cf, "possible_descendants", "---")
        self.backdoor = table(cf, "backdoor_connected_cpdag", "---")
        self.forbidden = table(cf, "forbidden_path_cpdag", "---")
        self.non_causal = table(cf, "non_causal_cpdag", "---")

    def build(self, lists: Lists) -> Any:
        return self.cf.Graph(lists, self.not_amenable)

    def is_adjustment_set(self, g: Any, x: int, y: int, w: list[int]) -> bool:
        """Section 4.1: five calls, with the causal nodes passed to the last."""
        reach = self.cf.reach
        not_amenable = reach(g, {"X": x}, self.not_amenable)
        above = reach(g, {"X": y, "W": x}, self.above)
        C = list(set(above).intersection(reach(g, {"X": x}, self.below)))
        forbidden = reach(g, {"X": C}, self.below)
        connected = reach(g, {"X": x, "W": w, "C": C}, self.backdoor)
        return y not in not_amenable and y not in connected and set(w).isdisjoint(forbidden)

    def parent_aid(self, p: int, true_lists: Lists, guess_lists: Lists) -> int:
        """Appendix D, with set operations in place of its loop over y."""
        reach, true, guess = self.cf.reach, self.build(true_lists), self.build(guess_lists)
        parents: list[set[int]] = [set() for _ in range(p)]
        for u, v in guess_lists["-->"]:
            parents[v].add(u)
        mistakes = 0
        for x, w in enumerate(parents):
            gives_up = set(reach(guess, {"X": x}, self.not_amenable))
            invalid = set(reach(true, {"X": x}, self.not_amenable))
            mistakes += len(w.intersection(reach(true, {"X": x}, self.below)))
            mistakes += len(gives_up - w - invalid)
            for spoilt in (self.forbidden, self.non_causal):
                invalid.update(reach(true, {"X": x, "W": w}, spoilt))
            invalid -= w
            invalid -= gives_up
            mistakes += len(invalid)
        return mistakes


class OnAdmgs:
    def __init__(self, cf: ModuleType) -> None:
        self.cf = cf
        self.above, self.below = table(cf, "ancestors"), table(cf, "descendants")
        self.connected = table(cf, "dconnected_admg")
        self.optimal = table(cf, "optimal_instrument_admg")
        self.closure = cf.Ruletable(_CLOSURE, table_as_string=True)

    def build(self, lists: Lists) -> Any:
        return self.cf.Graph(lists, self.closure)

    def back_door(self, lists: Lists, g: Any, x: int, y: int) -> tuple[set[int], Any]:
        """Return y with the forbidden nodes, and the graph without the first causal edges."""
        reach = self.cf.reach
        below = reach(g, {"X": x}, self.below)
        C = set(reach(g, {"X": y, "W": x}, self.above)).intersection(below)
        arcs = [(a, b) for a, b in lists["-->"] if a != x or b not in C]
        return {x, y, *reach(g, {"X": list(C)}, self.below)}, self.build({**lists, "-->": arcs})

    def instruments(
        self, p: int, g: Any, x: int, y: int, unusable: set[int], cut: Any
    ) -> dict[int, set[int]]:
        """The listing form of the algorithm in appendix A."""
        reach, found = self.cf.reach, {}
        for z in set(range(p)) - unusable:
            A = reach(cut, {"X": [y, z]}, self.above)
            R = set(A) - unusable - {z}
            side = reach(cut, {"X": y, "Z": list(R), "A": A}, self.closure)
            if z not in side:
                W = R.intersection(side)
                if z in reach(g, {"X": x, "Z": list(W)}, self.connected):
                    found[z] = W
        return found

    def optimal_instrument(self, p: int, g: Any, x: int, y: int) -> tuple[set, set] | None:
        """Section 5.3."""
        reach = self.cf.reach
        D = reach(g, {"X": x}, self.below)
        if y not in D:
            return None
        A = set(range(p)).difference(D)
        W = set(reach(g, {"S": y, "A": A, "B": [v for v in D if v != x]}, self.optimal))
        Z = set(reach(g, {"S": x, "A": A}, self.optimal)) - W
        return (Z, W) if Z else None

    def is_instrument(
        self, g: Any, x: int, y: int, Z: set[int], W: set[int], unusable: set[int], cut: Any
    ) -> bool:
        """The three conditions of section 5.1."""
        reach, sets = self.cf.reach, {"X": Z, "Z": W}
        return (
            unusable.isdisjoint(Z | W)
            and x in reach(g, sets, self.connected)
            and y not in reach(cut, sets, self.connected)
        )
