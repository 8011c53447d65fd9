"""Graphs that have members, but more or fewer marks than their class has.

Background knowledge adds marks to a learner's result, and some learners leave marks out. The tables
misread both kinds of graph. So the marks that follow from the user's are filled in, and the models
here answer for that closed graph. Their witnesses still show the user's marks.

A partially directed graph is closed under Meek's rules, and is then an MPDAG. A graph with circles
takes more:

    Case        case.py       a graph with circles whose members are all Markov equivalent
    Cases       cases.py      a graph with circles that splits into several such cases
                closure.py    the rules that close a graph with circles
"""

from __future__ import annotations

from collections.abc import Collection

from ..base import Kind, Model
from ..cpdag import Cpdag
from ..mpdag import ClosedMpdag, Mpdag, close


def answering(m: Model, kinds: Collection[Kind]) -> Model:
    """Return the model that answers for the graph of `m`, in a function that covers `kinds`.

    A graph without a member is a GraphError.
    """
    if isinstance(m, Cpdag) and "MPDAG" in kinds and not m.is_cpdag:
        m.substitute = m.substitute or _partially_directed(m.as_mpdag, kinds)
        return m.substitute
    if m.kind == "PAG":
        return m.substitute or _with_circles(m, kinds)
    return m.validate(kinds)


def _partially_directed(m: Mpdag, kinds: Collection[Kind]) -> Model:
    m.require_member()
    if not m.misfit:
        return m.validate(kinds)
    marks = m.marks.copy()
    close(marks)
    return ClosedMpdag(m.with_marks(marks), marks, drawn=m.marks)


def _with_circles(m: Model, kinds: Collection[Kind]) -> Model:
    # These load numpy, which the other classes do without.
    from ..pag import Pag
    from .cases import closed_pag

    assert isinstance(m, Pag)  # Every other model of that kind is valid from the start.
    m.require_member()
    if not m.misfit:
        return m.validate(kinds)
    m.substitute = closed_pag(m)
    return m.substitute
