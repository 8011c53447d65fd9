import io

import numpy as np
import pytest

from ciflyc.formats import from_matrix, parse_graph, to_matrix
from ciflyc_runtime import Graph, GraphError
from formats.facts import edges, refusal

# (M[a, b], M[b, a]), from each tool's manual.
CODES = [
    ("row-to-column", 1, 0, ["-->"]),
    ("row-to-column", 1, 1, ["---"]),
    ("column-to-row", 0, 1, ["-->"]),
    ("column-to-row", 1, 1, ["---"]),
    ("gadjid", 1, 0, ["-->"]),
    ("gadjid", 2, 2, ["---"]),
    ("pcalg-cpdag", 0, 1, ["-->"]),
    ("pcalg-cpdag", 1, 1, ["---"]),
    ("pcalg-pag", 2, 3, ["-->"]),
    ("pcalg-pag", 3, 3, ["---"]),
    ("pcalg-pag", 2, 2, ["<->"]),
    ("pcalg-pag", 2, 1, ["o->"]),
    ("pcalg-pag", 1, 1, ["o-o"]),
    ("pcalg-pag", 3, 1, ["o--"]),
    ("causal-learn", -1, 1, ["-->"]),
    ("causal-learn", -1, -1, ["---"]),
    ("causal-learn", 1, 1, ["<->"]),
    ("causal-learn", 2, 1, ["o->"]),
    ("causal-learn", 2, 2, ["o-o"]),
    ("causal-learn", 2, -1, ["o--"]),
    ("causal-learn", 4, 5, ["-->", "<->"]),
    ("causal-learn", 4, 4, ["---", "<->"]),
]


@pytest.mark.parametrize(("convention", "there", "back", "types"), CODES)
def test_each_code_in_and_out(convention, there, back, types):
    for nodes, matrix in (("ab", [[0, there], [back, 0]]), ("ba", [[0, back], [there, 0]])):
        assert edges(from_matrix(matrix, convention, nodes)) == {f"a {t} b" for t in types}
        graph = Graph({t: [("a", "b")] for t in types}, list(nodes))
        assert to_matrix(graph, convention).tolist() == matrix


def test_one_code_is_enough_for_an_undirected_edge_in_gadjid():
    assert edges(from_matrix([[0, 2, 0], [0, 0, 0], [0, 2, 0]], "gadjid")) == {"0 --- 1", "1 --- 2"}


def test_any_weight_but_zero_is_an_edge():
    weights = np.array([[0, -1, 1e-9], [0, 0.5, 0], [0, 0, 0]])
    assert edges(from_matrix(weights, "column-to-row")) == {"1 --> 0", "2 --> 0", "1 --> 1"}


def test_weights_that_look_like_codes_are_pointed_out():
    with pytest.warns(UserWarning, match="NOTEARS"):
        assert edges(from_matrix([[0, -1], [0, 0]], "row-to-column")) == {"0 --> 1"}


def test_isolated_nodes_and_the_empty_matrix():
    assert from_matrix(np.zeros((3, 3), bool), "gadjid").nodes == (0, 1, 2)
    assert from_matrix(np.zeros((0, 0)), "gadjid").nodes == ()


def test_a_sparse_matrix_is_neither_made_dense_nor_changed():
    sparse = pytest.importorskip("scipy.sparse")
    size = 200_000
    matrix = sparse.coo_array(([1, 0], ([size - 1, 2], [size - 2, 3])), shape=(size, size))
    for form in (matrix, matrix.tocsr(), sparse.csc_matrix(matrix)):
        assert edges(from_matrix(form, "row-to-column")) == {"199999 --> 199998"}
        assert form.nnz == 2


def test_data_frames_match_rows_to_columns_by_label():
    pandas = pytest.importorskip("pandas")
    shuffled = pandas.DataFrame([[0, 0], [0, 1]], index=["b", "a"], columns=["a", "b"])
    assert edges(from_matrix(shuffled, "row-to-column")) == {"a --> b"}
    unindexed = pandas.DataFrame({"a": [0, 0], "b": [True, False]})
    assert edges(from_matrix(unindexed, "row-to-column")) == {"a --> b"}
    assert edges(from_matrix(unindexed, "row-to-column", ["x", "y"])) == {"x --> y"}
    with pytest.raises(GraphError, match="different nodes"):
        from_matrix(shuffled.set_axis(["c", "d"]), "row-to-column")


@pytest.mark.parametrize(
    ("index", "nodes", "edge"),
    [
        ("ba", "ba", "a --> b"),
        ("ba", "ab", "a --> b"),
        ("bA", "ab", "a --> b"),
        ("bA", "bA", "A --> b"),
        ("bA", "xy", "x --> y"),
    ],
)
def test_nodes_order_or_replace_the_labels_of_a_data_frame(index, nodes, edge):
    frame = pytest.importorskip("pandas").DataFrame([[0, 0], [0, 1]], list(index), ["a", "b"])
    graph = from_matrix(frame, "row-to-column", nodes)
    assert (graph.nodes, edges(graph)) == (tuple(nodes), {edge})


@pytest.mark.parametrize(
    ("index", "nodes", "cause"),
    [("ab", "bc", "partly matches"), ("ab", "BA", "partly matches"), ("bc", "ab", "different")],
)
def test_labels_that_partly_overlap_are_refused(index, nodes, cause):
    frame = pytest.importorskip("pandas").DataFrame([[0, 1], [0, 0]], list(index), ["a", "b"])
    with pytest.raises(GraphError, match=cause):
        from_matrix(frame, "row-to-column", nodes)


def test_nodes_may_be_a_numpy_count_or_replace_default_labels():
    assert from_matrix([[0, 1], [0, 0]], "gadjid", np.int64(2)).nodes == (0, 1)
    frame = pytest.importorskip("pandas").DataFrame([[0, 1], [0, 0]])
    assert edges(from_matrix(frame, "gadjid", [1, 2])) == {"1 --> 2"}


def test_a_matrix_warns_that_it_loses_roles():
    with pytest.warns(UserWarning, match="lost: latent"):
        matrix = to_matrix(Graph({"-->": [("u", "x")]}, roles={"latent": ["u"]}), "gadjid")
    assert matrix.tolist() == [[0, 1], [0, 0]]


@pytest.mark.parametrize(
    ("matrix", "convention", "nodes", "cause"),
    [
        ([[0, 1], [0, 0]], None, None, "which way its edges point"),
        ([[0, 1], [0, 0]], "pcalg", None, "unknown convention 'pcalg'"),
        ([[0, 1], [1, 0]], "gadjid", "ab", r"M\['a', 'b'\] = 1 with M\['b', 'a'\] = 1"),
        ([[0, 1], [2, 0]], "gadjid", None, "not an edge in the gadjid"),
        ([[1, 0], [0, 0]], "gadjid", None, r"M\[0, 0\] = 1 is not an edge"),
        ([[0, 257], [0, 0]], "gadjid", None, "257"),
        ([[0, 0.5], [0, 0]], "pcalg-cpdag", None, "0.5"),
        ([[False, True], [False, False]], "pcalg-pag", None, "not an edge in the pcalg-pag"),
        ([[0, 3], [1, 0]], "causal-learn", None, "not an edge in the causal-learn"),
        ([[0, np.nan], [np.nan, 0]], "column-to-row", None, "lingam"),
        ([[0, np.inf], [0, 0]], "row-to-column", None, "inf"),
        ([[0, 1, 0], [0, 0, 1]], "row-to-column", None, "square"),
        ([[0, 1], [0]], "row-to-column", None, "equal length"),
        ([["0", "1"], ["0", "0"]], "row-to-column", None, "real numbers"),
        ([[0, 1], [0, 0]], "row-to-column", "abc", "3 nodes were named for 2"),
        ([[0, 1], [0, 0]], "row-to-column", "aa", "'a' twice"),
    ],
)
def test_bad_matrices(matrix, convention, nodes, cause):
    with pytest.raises(GraphError, match=cause):
        from_matrix(matrix, convention, nodes)


@pytest.mark.parametrize(
    ("graph", "convention"),
    [
        ({"<->": [(0, 1)]}, "row-to-column"),
        ({"-->": [(0, 1), (1, 0)]}, "row-to-column"),
        ({"-->": [(0, 1)], "<->": [(0, 1)]}, "pcalg-pag"),
        ({"-->": [(0, 0)]}, "gadjid"),
        ({"likes": [(0, 1)]}, "causal-learn"),
    ],
)
def test_a_matrix_says_what_it_cannot_hold(graph, convention):
    with pytest.raises(GraphError, match=f"{convention} matrix cannot hold [01] "):
        to_matrix(graph, convention)


def test_mirrored_and_repeated_edges_go_into_a_matrix():
    graph = {"<--": [(0, 1)], "-->": [(1, 0), (2, 2)], "---": [(1, 2), (2, 1)]}
    assert to_matrix(graph, "row-to-column").tolist() == [[0, 0, 0], [1, 0, 1], [0, 1, 1]]


BANNER = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    ("text", "convention", "expected"),
    [
        ("coordinate integer general\n% c\n3 3 2\n1 2 1\n2 3 2", "gadjid", {"0 --> 1", "1 --- 2"}),
        ("coordinate pattern general\n2 2 1\n\n2 1\n", "gadjid", {"1 --> 0"}),
        ("array real general\n2 2\n0\n-0.5\n0\n0\n", "row-to-column", {"1 --> 0"}),
        ("coordinate pattern symmetric\n2 2 1\n2 1\n", "row-to-column", {"0 --- 1"}),
        ("coordinate integer skew-symmetric\n2 2 1\n2 1 1\n", "causal-learn", {"0 --> 1"}),
    ],
)
def test_matrix_market(text, convention, expected):
    pytest.importorskip("scipy")
    assert edges(parse_graph(BANNER + text, convention=convention)) == expected
    assert "--convention" in refusal(BANNER + text)


def test_matrix_market_as_scipy_writes_it():
    file = io.BytesIO()
    pytest.importorskip("scipy.io").mmwrite(file, np.array([[0, -1.0], [1, 0]]))
    assert edges(parse_graph(file.getvalue().decode(), convention="causal-learn")) == {"0 --> 1"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("coordinate integer general\n2 2 2\n1 2 1\n1 2 1\n", "twice"),
        ("coordinate integer general\n2 2 1\n1 2 1.5\n", "line 3"),
        ("coordinate pattern general\n2 2 1\n1 2 2\n", "line 3"),
        ("coordinate integer general\n2 2 2\n1 2 1\n", "2 entries, and there are 1"),
        ("coordinate integer general\n2 2 1\n0 1 1\n", "count from 1 to 2"),
        ("coordinate integer diagonal\n2 2 1\n1 2 1\n", "not valid Matrix Market"),
        ("array real skew-symmetric\n2 2\n" + "1\n" * 5, "1 entries, and there are 5"),
        ("array real symmetric\n3 3\n0\n", "6 entries, and there are 1"),
        ("coordinate complex general\n2 2 1\n1 2 1 1\n", "complex"),
        ("coordinate integer general\n2 3 0\n", "square"),
    ],
)
def test_bad_matrix_market(text, cause):
    pytest.importorskip("scipy")
    assert cause in refusal(BANNER + text, convention="gadjid")


@pytest.mark.parametrize(
    ("field", "value"),
    [("unsigned-integer", "1"), ("real", "+1.0"), ("double", "1e+0"), ("integer", "+1")],
)
def test_matrix_market_values_as_other_programs_write_them(field, value):
    pytest.importorskip("scipy")
    text = f"%%MatrixMarket matrix coordinate {field} general\n2 2 1\n2 1 {value}\n"
    assert edges(parse_graph(text, convention="gadjid")) == {"1 --> 0"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BANNER + "coordinate real general\n% c\n2 2 1\n0 1 1", "line 4: rows and columns count"),
        (BANNER + "coordinate pattern general\n2 2 2\n1 2\n1 3", "line 4: rows and columns count"),
        (BANNER + "coordinate real general\n2 2\n1 2 1", "line 2: expected the numbers of rows"),
        (BANNER + "array real general\n2,2\n", "line 2: expected the numbers of rows and columns"),
        (BANNER + "array real general\n", "ends before the line with the matrix's size"),
        ("2 2 1\n1 2 1", "must begin with a line such as `%%MatrixMarket"),
    ],
)
def test_a_fault_in_matrix_market_is_located(text, cause):
    pytest.importorskip("scipy")
    assert cause in refusal(text, format="mtx", convention="gadjid")


@pytest.mark.parametrize("banner", ["% a note\n" + BANNER, BANNER.lower()])
def test_matrix_market_whose_first_line_was_edited(banner):
    pytest.importorskip("scipy")
    text = banner + "coordinate real general\n2 2 1\n1 2 1"
    assert edges(parse_graph(text, convention="gadjid")) == {"0 --> 1"}


@pytest.mark.parametrize(
    "banner",
    [
        "%MatrixMarket matrix coordinate real general",
        "%MatrixMarket matrix coordinate real general\n%%MatrixMarket is the usual spelling",
        "%MatrixMarket file of weights\n%%MatrixMarket matrix coordinate real general",
        "%%MatrixMarket matrix coordinate real general % an array of weights",
    ],
)
def test_unusual_banners_of_matrix_market(banner):
    pytest.importorskip("scipy")
    graph = parse_graph(f"{banner}\n2 2 1\n1 2 1", format="mtx", convention="gadjid")
    assert edges(graph) == {"0 --> 1"}
