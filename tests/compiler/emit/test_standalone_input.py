"""A standalone module refuses whatever a plain one refuses, apart from an unknown node."""

from types import MappingProxyType

import numpy as np
import pytest

from ciflyc import Graph, GraphError, NodeSets
from ciflyc_primitives import dconnected_admg as plain
from support import DSEP, standalone

nx = pytest.importorskip("networkx")
pd = pytest.importorskip("pandas")

CHAIN = [(0, 1), (1, 2), (2, 3)]
GRID = nx.DiGraph([((0, -1), (1, 0))])
ADJACENCIES = [
    {(0, -1): [(1, 0)], (1, 0): []},
    {(0, -1): {(1, 0)}},
    {(0, -1): []},
    GRID,
    GRID.succ,
    nx.to_dict_of_dicts(GRID),
    nx.empty_graph([(0, 1)]).adj,
]
MISSING = [float("nan"), np.float32("nan"), np.datetime64("NaT"), pd.NA, pd.NaT]
BAD_PAIRS = ["ab", b"ab", {0, 1}, {0: 1, 1: 0}, {0: 1, 1: 0}.keys(), MappingProxyType({0: 1, 1: 0})]
BAD_PAIRS += [(0,), (0, 1, 2), 0, None, (0, [1]), (0, np.array([1, 2]))]
BAD_EDGES = [
    *ADJACENCIES,
    {0: [1], 1: []},
    *([(0, 1), ("x", value), (value, "y")] for value in MISSING),
    *([(0, 1), pair] for pair in BAD_PAIRS),
    *(None, 3, "", "ab", (0, 1), np.array([0, 1]), np.zeros((2, 3)), np.zeros((2, 2, 2))),
    np.array([[0, np.nan]]),
    np.array([[0, None]]),
    np.ma.array(CHAIN, mask=np.eye(3, 2)),
    pd.DataFrame([[0, 1, 2]], columns=pd.MultiIndex.from_tuples(CHAIN)),
]
BAD_GRAPHS = [None, CHAIN, np.eye(2), nx.DiGraph(CHAIN), {"---": CHAIN}, {1: []}, {"---": ""}]
BAD_GRAPHS += [{"-->": edges} for edges in BAD_EDGES]
FLAGS = [False, False, True, False]
BAD_SETS = [
    *(FLAGS, tuple(FLAGS), np.array(FLAGS), list(np.array(FLAGS)), True, np.True_),
    *(pd.Series(FLAGS), pd.Series(FLAGS, dtype="boolean"), pd.Series(FLAGS, dtype=object)),
    *(pd.DataFrame([[2, 3]]), np.array([[1]]), np.ma.array([1, 2], mask=[0, 1])),
    *([[1]], [{1}], ([1],), NodeSets(Graph({"-->": CHAIN}), [[1]])),
]


@pytest.fixture(params=["plain", "standalone"])
def module(request):
    return plain if request.param == "plain" else standalone(DSEP)


@pytest.mark.parametrize("graph", BAD_GRAPHS)
def test_bad_graphs(module, graph):
    with pytest.raises(ValueError):
        module.reach(graph, X=[])


def test_an_iterator_is_no_pair(module):
    with pytest.raises(ValueError, match="ordered pair"):
        module.reach({"-->": [iter((0, 1))]}, X=[])


@pytest.mark.parametrize("nodes", BAD_SETS)
@pytest.mark.parametrize("form", [dict, Graph])
def test_bad_sets(module, nodes, form):
    g = form({"-->": CHAIN})
    with pytest.raises(ValueError):
        module.reach(g, X=3, Z=nodes)
    with pytest.raises(ValueError):
        module.reaches(g, nodes, X=3)


@pytest.mark.parametrize("edges", ADJACENCIES)
def test_an_adjacency_points_to_neighbour_functions(module, edges):
    with pytest.raises(ValueError, match="neighbour functions"):
        module.reach({"-->": edges}, X=[])


@pytest.mark.parametrize("data", [0.5, None, "label", (0.1, 0.9), [1, 2], {}, {"weight": 2}])
def test_a_dict_from_edges_to_their_data_is_an_edge_list(module, data):
    assert module.reach({"-->": dict.fromkeys(CHAIN, data)}, X=0, Z=2) == {0, 1, 2}


def test_flags_are_nodes_if_the_graph_has_them(module):
    assert module.reach({"-->": [(False, True), (True, "a")]}, X=False, Z=[True]) == {False, True}


@pytest.mark.parametrize("nodes, wrong", [((1, 12), 11), (("1", "12"), "11"), ((1, 12), "x12")])
def test_a_number_is_never_guessed(nodes, wrong):
    with pytest.raises(GraphError, match=r"in X; a node without edges needs .*nodes="):
        plain.reach({"-->": [nodes]}, X=wrong)
