"""Graphs of everyday size against ciflypy: 40 different graphs a round, and one question each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import ciflypy
import numpy as np

import ciflyc
from ciflyc import causal, compat
from ciflyc_primitives import dconnected_admg
from ciflyc_runtime import Graph

from . import graphs, programs
from .harness import Row, repeat, same_sets, versus

GRAPHS = 40
SIZES = (20, 100, 500)


def rows() -> Iterator[Row]:
    for named in (False, True):
        for work in (prebuilt, from_lists, from_a_dict, new_cpdag, partial(new_cpdag, once=True)):
            yield from (work(p, named) for p in SIZES)
    yield from (from_lists(p, named=True, is_own=True) for p in SIZES)
    for p in (30, 200):
        yield from moved_programs(p)


def draw(family: Callable[..., Any], p: int, singles: int) -> list[tuple[Any, ...]]:
    """Return each graph's edge lists, with so many single nodes and a list of p / 20 others."""
    rng, drawn = np.random.default_rng(p), []
    for _ in range(GRAPHS):
        nodes = rng.choice(p, singles + p // 20, replace=False).tolist()
        drawn.append((graphs.as_lists(family(rng, p)), *nodes[:singles], nodes[singles:]))
    return drawn


def relabelled(drawn: list[tuple[Any, ...]], p: int, named: bool) -> tuple[Any, list[Any]]:
    """Return our `nodes=` and queries, with strings for labels if `named`. ciflypy has none."""
    if not named:
        return p, drawn
    names = [f"v{v}" for v in range(p)]

    def rename(thing: Any) -> Any:
        if isinstance(thing, dict):
            return {edge_type: rename(pairs) for edge_type, pairs in thing.items()}
        return names[thing] if isinstance(thing, int) else type(thing)(map(rename, thing))

    return names, rename(drawn)


def prebuilt(p: int, named: bool) -> Row:
    table, drawn = programs.table(ciflypy, "dconnected_admg"), draw(graphs.admg, p, 1)
    nodes, ours = relabelled(drawn, p, named)
    return _row(
        f"d-connection, prebuilt, p = {p}",
        named,
        lambda q: ciflypy.reach(q[0], q[1], table),
        [(ciflypy.Graph(g, table), ciflypy.Sets({"X": x, "Z": z}, table)) for g, x, z in drawn],
        lambda q: dconnected_admg.reach(q[0], X=q[1], Z=q[2]),
        [(Graph(g, nodes), x, z) for g, x, z in ours],
        _same_nodes,
    )


def from_lists(p: int, named: bool, is_own: bool = False) -> Row:
    """A table of one's own is made in memory, so on a plain install it has no block."""
    module = ciflyc.load("dconnected_admg") if is_own else dconnected_admg
    table, drawn = programs.table(ciflypy, "dconnected_admg"), draw(graphs.admg, p, 1)
    nodes, ours = relabelled(drawn, p, named)
    return _row(
        f"d-connection{', own table' * is_own}, graph built from lists of pairs, p = {p}",
        named,
        lambda q: ciflypy.reach(q[0], {"X": q[1], "Z": q[2]}, table),
        drawn,
        lambda q: module.reach(Graph(q[0], nodes), X=q[1], Z=q[2]),
        ours,
        _same_nodes,
    )


def from_a_dict(p: int, named: bool) -> Row:
    """The dict goes straight to `reach`, so the questions keep to the nodes that are on edges."""
    table = programs.table(ciflypy, "dconnected_admg")
    drawn = []
    for g, x, z in draw(graphs.admg, p, 1):
        on_edges = {v for pairs in g.values() for pair in pairs for v in pair}
        drawn.append((g, x if x in on_edges else min(on_edges), [v for v in z if v in on_edges]))
    _, ours = relabelled(drawn, p, named)
    return _row(
        f"d-connection, a dict straight to `reach`, p = {p}",
        named,
        lambda q: ciflypy.reach(q[0], {"X": q[1], "Z": q[2]}, table),
        drawn,
        lambda q: dconnected_admg.reach(q[0], X=q[1], Z=q[2]),
        ours,
        _same_nodes,
    )


def new_cpdag(p: int, named: bool, once: bool = False) -> Row:
    """ciflypy validates nothing. As in the paper each call gets the dict, or it builds `once`."""
    paper, drawn = programs.OnCpdags(ciflypy), draw(graphs.cpdag, p, 2)
    nodes, ours = relabelled(drawn, p, named)
    return _row(
        f"`is_adjustment_set` on a new CPDAG{', built once by ciflypy' * once}, p = {p}",
        named,
        lambda q: paper.is_adjustment_set(paper.build(q[0]) if once else q[0], q[1], q[2], q[3]),
        drawn,
        lambda q: causal.is_adjustment_set(Graph(q[0], nodes), q[1], q[2], q[3]),
        ours,
    )


def moved_programs(p: int) -> Iterator[Row]:
    """The same program on ciflypy and on `compat`, which keeps fewer graphs than a round has."""
    admgs, cpdags = draw(graphs.admg, p, 2), draw(graphs.cpdag, p, 2)
    pairs = [(true[0], guess[0]) for true, guess in zip(cpdags[:10], cpdags[10:], strict=False)]

    def one_call(cf: Any) -> Callable[[Any], Any]:
        table = programs.table(cf, "dconnected_admg")
        return lambda q: cf.reach(q[0], {"X": q[1], "Z": q[3]}, table)

    def adjustment(cf: Any) -> Callable[[Any], Any]:
        paper = programs.OnCpdags(cf)
        return lambda q: paper.is_adjustment_set(*q)

    def instruments(cf: Any) -> Callable[[Any], Any]:
        paper = programs.OnAdmgs(cf)
        return lambda q: paper.instruments(p, *q[:3], *paper.back_door(q[0], *q[:3]))

    def parent_aid(cf: Any) -> Callable[[Any], Any]:
        paper = programs.OnCpdags(cf)
        return lambda q: paper.parent_aid(p, *q)

    again = [(admgs[0][0], *query[1:]) for query in admgs]
    for name, program, queries, same in (
        ("a first call on a dict", one_call, admgs, same_sets),
        ("a repeated call on a dict", one_call, again, same_sets),
        ("the paper's adjustment check", adjustment, cpdags, list.__eq__),
        ("the paper's instrument finder", instruments, admgs[:10], list.__eq__),
        ("the paper's parent AID", parent_aid, pairs, list.__eq__),
    ):
        sides = (repeat(program(cf), queries) for cf in (ciflypy, compat))
        yield versus(f"`compat`: {name}, p = {p}", *sides, same, per=len(queries), rounds=25)


def _row(
    work: str,
    named: bool,
    peer: Callable[[Any], Any],
    theirs: list[Any],
    ask: Callable[[Any], Any],
    ours: list[Any],
    same: Callable[[Any, Any], bool] = list.__eq__,
) -> Row:
    work += ", string labels" if named else ""
    return versus(work, repeat(peer, theirs * 3), repeat(ask, ours * 3), same, per=120, rounds=45)


def _same_nodes(theirs: Sequence[Any], ours: Sequence[Any]) -> bool:
    return same_sets(theirs, [{int(str(v).lstrip("v")) for v in found} for found in ours])
