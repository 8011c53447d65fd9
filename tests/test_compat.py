"""Programs written for ciflypy."""

import os
import random

import numpy as np
import pytest

import ciflyc.compat as cf
import reference
from support import DSEP, table_seeds

GRAPH = {"-->": [(0, 1), (2, 1), (2, 3)]}


@pytest.fixture
def path(tmp_path):
    (tmp_path / "dsep.txt").write_text(DSEP)
    return tmp_path / "dsep.txt"


def test_random_programs_get_ciflypys_answers(engine):
    ciflypy = pytest.importorskip("ciflypy")
    for seed in table_seeds(engine, 100):
        rng = random.Random(seed)
        spec = reference.random_spec(rng)
        edges = reference.random_edges(rng, spec, 8, degree=2)
        sets = reference.random_sets(rng, spec, 12)  # some ids are beyond the graph
        sets.pop(rng.choice(spec.sets))
        expected = sorted(ciflypy.reach(edges, sets, spec.text, table_as_string=True))
        assert sorted(cf.reach(edges, sets, spec.text, table_as_string=True)) == expected


def test_every_form_of_argument(path):
    for table in (path, str(path), cf.Ruletable(path), cf.Ruletable(DSEP, table_as_string=True)):
        for graph in (GRAPH, {"-->": set(GRAPH["-->"])}, cf.Graph(GRAPH, table)):
            for sets in ({"X": 0, "Z": [1]}, {"X": np.array(0), "Z": np.array([1])}):
                for given in (sets, cf.Sets(sets, table)):
                    found = cf.reach(graph=graph, sets=given, ruletable=table)
                    assert (type(found), sorted(found)) == (list, [0, 1, 2, 3])
    assert cf.reach(GRAPH, {}, path) == []
    assert cf.reach({}, {"X": {10**12}}, path) == [10**12]


def test_prebuilt_input_works_with_a_table_that_lists_things_in_another_order(path):
    other = DSEP.replace("--> <--, <->", "<->, <-- -->").replace("X, Z", "Z, X")
    graph, sets = cf.Graph(GRAPH, path), cf.Sets({"X": 0}, path)
    assert sorted(cf.reach(graph, sets, other, table_as_string=True)) == [0, 1]


@pytest.mark.parametrize("settled", [0, 10**18])
def test_a_table_is_compiled_once_and_an_edit_is_noticed(path, settled, monkeypatch):
    monkeypatch.setattr(cf, "_SETTLED_NS", settled)
    misses = cf._compile.cache_info().misses
    for _ in range(3):
        assert sorted(cf.reach(GRAPH, {"X": 0}, path)) == [0, 1]
    assert cf._compile.cache_info().misses == misses + 1
    before = path.stat()
    path.write_text(DSEP.replace("OUTPUT ...", "OUTPUT -->"))
    # A young file may even keep its time stamp.
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns + (0 if settled else 1000)))
    assert cf.reach(GRAPH, {"X": 0}, path) == [1]


def test_verbose(path, capsys):
    cf.reach(GRAPH, {"X": 0}, path, verbose=True)
    assert capsys.readouterr().out == "start at 0, in state 1\n0 --> 1, in state 0\n"


def test_errors(path, engine):
    with pytest.raises(OSError, match="missing"):
        cf.reach(GRAPH, {"X": 0}, path.with_name("missing"))
    with pytest.raises(RuntimeError, match="unknown set `W`"):
        cf.Ruletable(DSEP.replace("in Z", "in W"), table_as_string=True)
    for graph, sets, message in [
        (GRAPH, {"W": 0}, "unknown set 'W'"),
        (GRAPH, {"X": -1}, "got -1"),
        (GRAPH, {"X": "a"}, "got 'a'"),
        ({"-->": [(0, -1)]}, {"X": 0}, "got -1"),
        ({"---": [(0, 1)]}, {"X": 0}, "'---' edges"),
    ]:
        with pytest.raises(RuntimeError, match=message):
            cf.reach(graph, sets, path)


def test_true_is_node_1_and_an_iterator_is_read_once(path, engine):
    assert sorted(cf.reach({"-->": [(True, 2)]}, {"X": True}, path)) == [1, 2]
    assert sorted(cf.reach({"-->": iter([(0, 1)])}, {"X": iter([0, 7])}, path)) == [0, 1, 7]
    found = cf.reach({"-->": [(np.int64(3), 10**12)]}, {"X": [np.int8(3), 5]}, path)
    assert [(v, type(v)) for v in sorted(found)] == [(3, int), (5, int), (10**12, int)]


@pytest.mark.parametrize("pair", [tuple, list, np.array])
def test_edges_that_change_between_calls_are_noticed(path, pair, engine):
    edges = {"-->": [pair([0, 1]), pair([2, 3])]}

    def reached():
        first, second = (sorted(cf.reach(edges, {"X": 0}, path)) for _ in range(2))
        assert first == second
        return first

    assert reached() == [0, 1]
    edges["-->"][1] = pair([1, 3])
    assert reached() == [0, 1, 3]
    edges["-->"].append(pair([3, 4]))
    assert reached() == [0, 1, 3, 4]
    edges["<->"] = [(0, 9)]
    assert reached() == [0, 1, 3, 4, 9]
    if pair is not tuple:
        edges["-->"][0][1] = 5
        assert reached() == [0, 5, 9]


def test_the_same_edges_are_built_once(path, monkeypatch):
    build, built = cf._build, []
    monkeypatch.setattr(cf, "_build", lambda edges: built.append(edges) or build(edges))
    for x in (5, 6, 99):
        assert x in cf.reach({"-->": [(5, 6), (6, 41)]}, {"X": x}, path)
    assert len(built) == 1


@pytest.mark.parametrize(
    "arcs", [[(0.0, 1.0), (1.0, 2.0)], [(0, 1.0), (1, 2)], [(0, True), (1, 2)]]
)
def test_whatever_equals_an_id_serves_on_an_edge(arcs, engine):
    found = cf.reach({"-->": arcs}, {"X": 0}, DSEP, table_as_string=True)
    assert sorted(found) == [0, 1, 2]
