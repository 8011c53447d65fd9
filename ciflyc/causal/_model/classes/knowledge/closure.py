"""The marks that follow from those of a graph with circles.

Zhang's rules are complete only for marks that come from data. Rules A and B find more of what
follows from background knowledge. Together they are sound, but they may leave a circle where all
members agree. They ask which nodes of a walk are adjacent, so they are no tables.
"""

from __future__ import annotations

from ciflyc_primitives import ancestors

from ...edges import unlabelled
from ..marks import Marks
from ..zhang import propagate, put_tails, second_nodes


def close(marks: Marks) -> None:
    """Apply all rules but R4 until none fires. The marks must have a member."""
    propagate(marks)
    while _rule_a(marks) or put_tails(marks) or _rule_b(marks):
        propagate(marks)


def branches(marks: Marks, b: int, c: int) -> tuple[Marks, Marks]:
    """Return copies with b --> c and with b <-> c, which are the two results that R4 can have."""
    directed = marks.copy()
    directed.direct(b, c)
    confounded = marks.copy()
    confounded.put_head(b, c)
    confounded.put_head(c, b)
    return directed, confounded


def _rule_a(marks: Marks) -> bool:
    """Make a o-* e into a --> e, if b *-> c --> e, and a is adjacent to b and c, but b not to e.

    An arrowhead at a would force a --> b, and then the inducing path b <-> c <-> a <-> e. Returns
    whether the rule fired.
    """
    changed = False
    for a, near in enumerate(marks.adjacent):
        for e in sorted(marks.circles[a]):
            if any((marks.heads[c] & near) - marks.adjacent[e] for c in marks.parents[e] & near):
                marks.direct(a, e)
                changed = True
    return changed


def _rule_b(marks: Marks) -> bool:
    """Make a o-* b into a <-* b, if a --> b would make a an ancestor of some w with w *-> a.

    That is so if an unshielded, possibly directed walk from a through b reaches an ancestor of w,
    since R1 would direct the whole walk. Returns whether the rule fired.
    """
    g = unlabelled(marks.size, {name: e for name, e in marks.edge_lists().items() if name == "-->"})
    changed = False
    for a in range(marks.size):
        if marks.circles[a] and marks.heads[a]:
            above = ancestors.reach(g, X=marks.heads[a])
            for b in second_nodes(marks, above)[a] & marks.circles[a]:
                marks.put_head(b, a)
                changed = True
    return changed
