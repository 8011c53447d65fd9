"""Zhang's (2008) rules, which find the marks that all equivalent MAGs share.

They keep his numbers; R5 to R7 are for selection bias. A rule changes only circles.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from ..edges import unlabelled
from .mag import visible_into
from .marks import Marks


def pag_of(mag: Marks) -> Marks:
    marks = Marks(mag.size)
    for v, w in mag.pairs():
        marks.add(v, "o-o", w)
    for b, heads in enumerate(mag.heads):
        for a in heads:
            if len(heads & mag.adjacent[a]) < len(heads) - 1:  # an unshielded collider
                marks.put_head(a, b)
    propagate(marks)
    while _discriminate(marks, mag):
        propagate(marks)
    while put_tails(marks):
        pass
    return marks


def propagate(marks: Marks) -> None:
    """Apply R1 to R3 until none fires. They take it that no unshielded collider is left to find."""
    changed = True
    while changed:
        changed = False
        pending = set(range(marks.size))
        while pending:
            b = pending.pop()
            for c in list(marks.circles[b]):
                if _settle(marks, b, c):
                    # This follows a chain at once. The next round finds what it leaves.
                    changed = True
                    pending |= {b, c}


def _settle(marks: Marks, b: int, c: int) -> bool:
    """Try R1 to R3 on the circle of b o-* c, and return whether one fired."""
    heads = marks.heads
    # R1. a *-> b o-* c, with a not adjacent to c.
    if not heads[b] <= marks.adjacent[c]:
        marks.direct(b, c)
    elif (
        # R2. c --> a *-> b, or c *-> a --> b.
        not marks.children[c].isdisjoint(heads[b])
        or any(c in heads[a] for a in marks.parents[b])
        # R3. a *-> b <-* e and a *-o c o-* e, with a not adjacent to e.
        or not marks.is_clique(heads[b] & marks.circles[c])
    ):
        marks.put_head(c, b)
    return c not in marks.circles[b]


def discriminated(marks: Marks) -> set[tuple[int, int]]:
    """Return the ends (b, c) of each edge b o-* c on which R4 would fire.

    If b o-* c and b *-> a --> c, and a --> c is visible, then a discriminating path ends in a, b
    and c. All equivalent MAGs agree on whether b is a collider there.
    """
    triangles = [
        (a, b, c)
        for b in range(marks.size)
        for c in marks.circles[b]
        for a in marks.parents[c] & marks.adjacent[b]
        if b in marks.heads[a]
    ]
    if not triangles:
        return set()
    g = unlabelled(marks.size, marks.edge_lists())
    visible = {c: visible_into(g, marks, c) for c in {c for _, _, c in triangles}}
    return {(b, c) for a, b, c in triangles if a in visible[c]}


def _discriminate(marks: Marks, mag: Marks) -> bool:
    """Apply R4 throughout, and return whether it fired."""
    found = discriminated(marks)
    for b, c in found:
        if c in mag.children[b]:
            marks.direct(b, c)
        else:  # R2 then makes it a <-> b.
            marks.put_head(b, c)
            marks.put_head(c, b)
    return bool(found)


def put_tails(marks: Marks) -> bool:
    """Apply R8 to R10 to each a o-> c, and return whether one fired."""
    changed = False
    for c, parents in enumerate(marks.parents):
        if not (open_ends := [a for a in marks.heads[c] if c in marks.circles[a]]):
            continue
        to_c = second_nodes(marks, [c])
        to_parents = second_nodes(marks, parents)
        for a in open_ends:
            if (
                # R8. a --> b --> c.
                not marks.children[a].isdisjoint(parents)
                # R9. A walk from a to c whose second node is not adjacent to c.
                or to_c[a] - marks.adjacent[c] - {c}
                # R10. Two walks from a to parents of c, whose second nodes are not adjacent.
                or not marks.is_clique(to_parents[a])
            ):
                marks.direct(a, c)
                changed = True
    return changed


def second_nodes(marks: Marks, goals: Iterable[int]) -> dict[int, set[int]]:
    """Map each node to the second nodes of its unshielded, possibly directed walks to `goals`."""
    second = defaultdict(set)
    for u, a in marks.unshielded_steps(goals, marks.possible_parents):
        second[a].add(u)
    return second
