"""Compiled code reads the caller's own objects. Whatever they are, it must act as Python does."""

import enum
import gc
import random
import signal
import sys
import threading
import tracemalloc
from collections import OrderedDict, namedtuple
from fractions import Fraction
from itertools import groupby
from types import MappingProxyType

import numpy as np
import pytest

from ciflyc_primitives import dconnected_admg as dsep
from ciflyc_runtime import Graph, GraphError, use_engine
from ciflyc_runtime.internal.arguments import EMPTY
from ciflyc_runtime.internal.structures import structure_of
from support import COLLIDER, FUZZ_EXAMPLES

pytest.importorskip("llvmlite")

Pair = namedtuple("Pair", "a b")
Level = enum.IntEnum("Level", {"LOW": 1})


class Backwards(list):
    def __iter__(self):
        return reversed(self[:])


class Deceiving(int):
    __hash__ = lambda self: 2  # noqa: E731
    __eq__ = lambda self, other: other == 2  # noqa: E731


class Text(str):
    pass


class Empty(set):
    __iter__ = lambda self: iter(())  # noqa: E731


ODD = [-1, -(2**63), 5, 2**31, 2**32, 2**32 + 1, 2**63, 2**64 + 1, 10**40, True, 1.0, 1.5, None]
ODD += [np.int64(2), np.True_, Fraction(2), Level.LOW, Deceiving(3), Text("a"), "zz", "", b"a"]
ODD += [(), (1,), [1], {1}, frozenset([1]), {}, float("nan"), "\ud800", 1j, ..., np.array(1)]
COLLECTIONS = [list, list, tuple, set, frozenset, iter, Backwards, Empty, dict.fromkeys]
PAIRS = [tuple] * 30 + [list] * 9 + [Pair._make, Backwards, set, iter, lambda pair: [*pair, 0]]
PAIRS += [lambda pair: tuple(pair[:1]), lambda pair: "ab", lambda pair: b"\0\1", dict.fromkeys]


def outcome(seed, engine):
    """Build a graph and ask about it, from input that is mostly right and odd here and there."""
    rng = random.Random(seed)
    names = rng.choice(
        [range(5), range(5), "abcde", [0, 10**12, -3, "a", 2**70], [1, 2, 3, 4, (1,)]]
    )
    oddness = rng.choice([0, 0.02, 0.2])

    def node():
        return rng.choice(ODD if rng.random() < oddness else names)

    def pack(kinds, items):
        try:
            return rng.choice(kinds if oddness else kinds[:3])(items)
        except TypeError:
            return items

    def nodes():
        return (
            node()
            if rng.random() < 0.3
            else pack(COLLECTIONS, [node() for _ in range(rng.randrange(3))])
        )

    def pairs():
        listed = [pack(PAIRS, [node(), node()]) for _ in range(rng.randrange(6))]
        return pack([list] * 9 + [tuple, iter, Backwards, len], listed)

    edges = {name: pairs() for name in rng.sample(["-->", "<--", Text("<->")], 2)}
    edges = pack([dict] * 9 + [OrderedDict, MappingProxyType, list], edges)
    results = []
    with use_engine(engine):
        try:
            g = Graph(edges, rng.choice([None, list(names), list(names)]))
            results.append(repr((g.nodes, [(name, g.edges(name)) for name in g.edge_types])))
            results.append(sorted(map(repr, dsep.reach(g, X=nodes(), Z=nodes()))))
            results.append(dsep.reaches(g, nodes(), X=nodes()))
            results.append(sorted(map(repr, dsep.reach(edges, X=nodes(), Z=nodes()))))
            results.append(dsep.reaches(edges, nodes(), X=nodes()))
        except GraphError as error:
            results.append(str(error).partition(" at 0x")[0])
    return results


def test_odd_input_has_the_same_answer_or_error_on_both_engines():
    answered = 0
    for seed in range(40 * FUZZ_EXAMPLES):
        expected = outcome(seed, "python")
        assert outcome(seed, "jit") == expected, seed
        answered += any(isinstance(result, bool) for result in expected)
    assert 8 * FUZZ_EXAMPLES < answered < 32 * FUZZ_EXAMPLES


@pytest.mark.parametrize("nodes", [3, list("abc")])
def test_plain_input_never_falls_back_on_python(nodes, monkeypatch):
    a, b, c = Graph({}, nodes).nodes
    with use_engine("jit"):
        dsep.reach({}, X=())
        for name in ("_core.labels.Labels.encode", "_conversion._in_python"):
            monkeypatch.setattr(f"ciflyc_runtime.{name}", None)
        for given in (nodes, None):
            g = Graph({"-->": [(a, b), [c, b]], "<->": ()}, given)
            for Z in (b, [b], (b, b), {b}, frozenset([b])):
                assert dsep.reach(g, X=a, Z=Z) == {a, b, c}
            assert not dsep.reaches(g, c, X=a)
        assert dsep.reach({"-->": [(a, b), [c, b]]}, X=a, Z={b}) == {a, b, c}
        for ids in ((5, 3, 4), (-1, 2**70, 0), (7, "a", 10**9)):
            assert dsep.reach(Graph({"-->": [ids[:2], ids[1:]]}), X=ids[0]) == set(ids)
        assert Graph({"-->": [("a", "b")] * 17_000}).nodes == ("a", "b")


FIBONACCI = [832_040, 1_134_903_170, 1_548_008_755_920]


@pytest.mark.parametrize("spacing", [1, 1000, 1 << 10, 1 << 32, 1 << 48, *FIBONACCI])
def test_regular_integers_spread_over_the_hash_table(spacing):
    """A long run of full slots would make each look-up slow."""
    with use_engine("jit"):
        g = Graph({"-->": [(0, spacing)]}, [v * spacing for v in range(999, -1, -1)])
    slots = memoryview(g._labels.for_jit).cast("I")
    assert max(len(list(run)) for is_full, run in groupby(slots, bool) if is_full) < 30


def test_arrays_of_any_layout(engine):
    plain = np.array([[0, 1], [2, 1], [3, 2]])
    unaligned = np.frombuffer(b"\0" + plain.tobytes(), np.int64, offset=1).reshape(-1, 2)
    for given in (plain, np.asfortranarray(plain), plain.astype(">i8"), unaligned):
        for view in (given, given[::-1, ::-1], given[:0], given[::2]):
            assert Graph({"-->": view}, 4).edges("-->") == list(map(tuple, view.tolist()))
    assert Graph({"-->": plain[:0], "<->": plain}, 4).edge_types == ("<->",)


def test_labels_that_are_equal_or_collide(engine):
    """Each end is an object of its own, and the integers all have one hash."""
    for label in (lambda v: f"node {v}", lambda v: (2**61 - 1) * v + 5, lambda v: v << 32):
        edges = {"-->": [(label(v), label(v + 1)) for v in range(300)]}
        labels = list(map(label, range(301)))
        for g in (edges, Graph(edges), Graph(edges, labels)):
            assert dsep.reach(g, X=label(290), Z=label(280)) == set(labels[280:])
            with pytest.raises(GraphError, match="unknown node"):
                dsep.reach(g, X=label(301))
        assert Graph(edges).nodes == tuple(labels)


def test_lists_that_change_afterwards_change_nothing(engine):
    for pair in (tuple, list):
        arcs, nodes = [pair([0, 1]), pair([1, 2])], [0, 1, 2, 3]
        g = Graph({"-->": arcs}, nodes)
        if pair is list:
            arcs[0][1] = 10**9
        arcs[:], nodes[:] = [(10**9, -1)], []
        for reader in ("python", "jit"):
            with use_engine(reader):
                assert dsep.reach(g, X=0) == {0, 1, 2}


def test_a_refused_query_leaves_no_marks_behind():
    with use_engine("jit"):
        for p in (4, 9000):
            g = Graph({"-->": [(0, 1), (1, 2)]}, p)
            for bad in ([1, 2, -1], {1, 2, 2**70}):
                with pytest.raises(GraphError):
                    dsep.reach(g, X=[3], Z=bad)
                assert dsep.reach(g, X=0) == {0, 1, 2}


def test_threads_that_change_the_input_meanwhile():
    """The answer may be to any version of the input, but it is an answer or an error."""
    arcs, starts, stop = [[0, 1]], {0}, threading.Event()

    def meddle():
        while not stop.is_set():
            arcs.extend([v, v + 1] for v in range(1, 9))
            starts.update(range(1, 9))
            del arcs[1:]
            starts.intersection_update([0])

    interval, meddler = sys.getswitchinterval(), threading.Thread(target=meddle)
    with use_engine("jit"):
        dsep.reach({"-->": arcs}, X=0)
        sys.setswitchinterval(1e-6)
        meddler.start()
        try:
            sizes = {len(dsep.reach(Graph({"-->": arcs}, 10), X=starts)) for _ in range(20_000)}
        finally:
            stop.set()
            meddler.join()
            sys.setswitchinterval(interval)
    assert sizes <= set(range(2, 11)) and len(sizes) > 1


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
@pytest.mark.parametrize("p", [30, 9000])
def test_interrupts_at_any_moment_spoil_no_later_answer(p):
    edges, rng = {"-->": [(v, v + 1) for v in range(29)]}, random.Random(0)
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with use_engine("jit"):
            g = Graph(edges, p)
            dsep.reach(g, X=0)
            for _ in range(300):
                with pytest.raises(KeyboardInterrupt):
                    signal.setitimer(signal.ITIMER_REAL, rng.uniform(1e-5, 3e-4))
                    while True:
                        dsep.reach(rng.choice([g, edges]), X={0, 5}, Z=[20])
                assert dsep.reach(g, X=25, Z=9) == set(range(9, 30))
    finally:
        signal.signal(signal.SIGALRM, before)


def test_bytes_from_a_user_are_not_taken_for_a_packed_set():
    with use_engine("jit"):
        g = Graph({"-->": [(1, 2)]}, 9)
        assert dsep.reach(g, X=bytearray([1, 7, 8, 8])) == {1, 2, 7, 8}
        assert list(dsep.reach_many(g, X=bytearray([1, 7, 8, 8]))) == [{1, 2, 7, 8}]


def test_many_calls_leak_nothing():
    names = ["first", "second", 10**12]
    edges, big = {"-->": [(names[0], names[1]), [names[1], names[2]]]}, {3000, 4000}
    counted, gaps = Graph({"-->": [(3000, 3001)]}, 5000), {"-->": [(300, 700)]}

    def ask(times):
        for _ in range(times):
            g = Graph(edges)
            dsep.reach(g, X={names[0]}, Z=[names[2]])
            dsep.reaches(g, names[1], X=names[2])
            dsep.reach(counted, X=big)
            dsep.reach(edges, X=names[0])
            dsep.reaches(edges, [], X=[names[0]])
            dsep.reach(edges, X=iter(names))  # The builtin hands this call to Python.
            structure_of(g).rows((("-->", 0),))
            Graph(gaps)
            dsep.reach(counted, X=[3000, 3001.0])  # The kernel refuses this half-way.

    def counts():
        gc.collect()
        return [sys.getrefcount(x) for x in (*names, *big, *edges["-->"], edges, big, EMPTY)]

    with use_engine("jit"):
        ask(99)
        references, blocks = counts(), sys.getallocatedblocks()
        ask(20_000)
        assert counts() == references
        assert sys.getallocatedblocks() - blocks < 1000
        tracemalloc.start()  # It sees large blocks too, but is slow.
        ask(2000)
        kept = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
    assert kept < 50_000


def test_a_graph_that_a_kernel_read_serves_a_table_in_python():
    rng = random.Random(0)
    for p in (1, 30, 400):
        edges = {name: [rng.choices(range(p), k=2) for _ in range(p)] for name in ("-->", "<->")}
        for directions in [(), (("-->", 1),), (("-->", 0), ("<->", 0), ("<->", 1))]:
            expected = [[] for _ in range(p)]
            for name, tail in directions:
                for pair in edges[name]:
                    expected[pair[tail]].append(pair[1 - tail])
            with use_engine("jit"):
                rows = structure_of(Graph(edges, p)).rows(directions)
            assert rows == list(map(tuple, expected))


def test_a_graph_that_was_never_initialised_is_an_error():
    with use_engine("jit"), pytest.raises(AttributeError):
        dsep.reach(COLLIDER, X="z")
        dsep.reach(Graph.__new__(Graph), X=0)


def test_an_edge_type_of_a_subclass_never_reaches_a_kernel():
    class Sign(str):
        __hash__ = lambda self: calls.append(self) or str.__hash__(self)  # noqa: E731

    calls = []
    with use_engine("jit"):
        g = Graph({Sign("-->"): [(0, 1)]})
        calls.clear()
        assert dsep.reach(g, X=0) == {0, 1}
    assert not calls and type(g.edge_types[0]) is str
