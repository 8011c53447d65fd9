import csv
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciflyc.formats import read_graph, write_graph
from ciflyc.formats._catalogue import FORMATS
from ciflyc_runtime import Graph, GraphError
from formats.facts import WRITABLE, facts, seeded

# JSON keeps numbers and the names of roles as they are. The other formats hold only text.
TEXT_ONLY = [name for name in WRITABLE if name != "json"]
TYPES = ["-->", "<->", "---", "o->", "o-o", "o--"]
ROLES = ["exposure", "outcome", "latent", "adjusted", "selected"]
AWKWARD = [
    'a"b',
    "a\\b",
    "a\\nb",
    "{a}",
    "a\nb",
    "a,b;c",
    "c\td",
    "a -> b",
    "&amp;",
    "%1",
    "é",
    "o",
]


@pytest.fixture(params=WRITABLE, scope="module")
def path(request, tmp_path_factory):
    return tmp_path_factory.mktemp("written") / f"graph{FORMATS[request.param].extensions[0]}"


@pytest.mark.parametrize("names", [AWKWARD, [*"abcdefghi", "0", "edge", "from"]])
def test_names_edges_isolated_nodes_and_roles_come_back(path, names):
    if path.suffix == ".dagitty":
        names = [name.replace("\n", " ").replace("\t", " ") for name in names]
    graph = Graph(
        {kind: [(names[i], names[i + 1])] for i, kind in enumerate(TYPES)},
        nodes=names,
        roles={role: [names[0], names[i + 6]] for i, role in enumerate(ROLES)},
    )
    write_graph(graph, path)
    assert facts(read_graph(path)) == facts(graph)


def test_the_empty_graph_comes_back(path):
    write_graph({}, path)
    assert read_graph(path).nodes == ()


@st.composite
def graphs(draw):
    letters = st.sampled_from("ab01 \"'\\\n\r\t,;{}[]<>-=&%#/:é") | st.characters()
    words = st.sampled_from(["node", "graph", "from", "to", "type", "\\N", "subgraph", "strict"])
    nodes = draw(
        st.lists(st.text(letters, max_size=4) | words, min_size=1, max_size=4, unique=True)
    )
    node = st.sampled_from(nodes)
    pairs = st.lists(st.tuples(node, node), max_size=3, unique_by=frozenset)
    edges = draw(st.dictionaries(st.sampled_from([*TYPES, 'my "type"']), pairs, max_size=3))
    return Graph(edges, nodes, draw(st.dictionaries(st.sampled_from(ROLES), st.lists(node))))


@pytest.mark.filterwarnings("ignore:.*look alike", "ignore:.*is read as a node")
@seeded
@given(graphs())
def test_a_graph_comes_back_or_the_writer_says_why_not(path, graph):
    try:
        write_graph(graph, path)
    except GraphError as error:
        assert "cannot hold" in str(error) or "not valid Unicode" in str(error)
    else:
        assert facts(read_graph(path)) == facts(graph)


def test_what_is_written(tmp_path):
    graph = Graph(
        {"<--": [("y", "x 1")], "---": [("y", "z")]}, ["x 1", "y", "z", "w"], {"outcome": "y"}
    )
    write_graph(graph, tmp_path / "g.txt", format="dagitty")
    write_graph(graph, tmp_path / "g.csv")
    assert (tmp_path / "g.txt").read_text() == (
        'pdag {\n"x 1"\ny [outcome]\nz\nw\n"x 1" -> y\ny -- z\n}\n'
    )
    assert (tmp_path / "g.csv").read_text() == (
        "from,to,type\nx 1,y,-->\ny,z,---\ny,,outcome\nw,,node\n"
    )


@pytest.mark.parametrize("name", ['a"b', "a\\", "a\r\nb", "a\rb", "-1"])
def test_another_csv_reader_sees_the_same_name(name, tmp_path):
    write_graph({"-->": [(name, "z")]}, tmp_path / "g.csv")
    with open(tmp_path / "g.csv", newline="") as file:
        assert list(csv.reader(file))[1:] == [[name, "z", "-->"]]


@pytest.mark.parametrize("suffix", TEXT_ONLY)
def test_numbers_become_text_with_a_warning(suffix, tmp_path):
    with pytest.warns(UserWarning, match="the node 0 will be read back as '0'") as caught:
        write_graph({"-->": [(0, 1)]}, tmp_path / f"g.{suffix}")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("name", "graph", "cause"),
    [
        *[("g.csv", {"-->": [(f, "b")]}, "formula") for f in ["=1+1", "+A1", "-1+A1", "@SUM(A1)"]],
        ("g.tsv", {"=A1": [("a", "b")]}, "formula"),
        ("g.csv", {"-->": [("\t=A1", "b")]}, "outer blanks"),
        ("g.csv", {"directed": [("a", "b")]}, "type 'directed'"),
        ("g.csv", {"Type": [("From", "To")]}, "type 'Type'"),
        ("g.csv", {"-->": [(1, "1")]}, "both 1 and '1'"),
        ("g.dagitty", {"likes": [("a", "b")]}, "type 'likes'"),
        ("g.dagitty", {"-->": [("a\\", "b")]}, "the name"),
        ("g.dagitty", {"-->": [("node", "b")]}, "the name 'node'"),
        *[("g.dagitty", {"-->": [(f"a{blank}b", "c")]}, "the name") for blank in "\t\n\r"],
        ("g.dot", {"-->": [("a\0", "b")]}, "not text"),
        ("g.dot", Graph({}, ["a"], {"mine": "a"}), "role 'mine'"),
        ("g.json", {"-->": [(frozenset(), "b")]}, "frozenset"),
        ("g.json", {"-->": [("\ud800", "b")]}, "not valid Unicode"),
        *[
            (f"g{suffix}", {}, f"cannot write {name!r}")
            for name, format in FORMATS.items()
            if not format.write
            for suffix in format.extensions[:1]
        ],
        ("g.txt", {}, f"as one of: {', '.join(WRITABLE)}"),
    ],
)
def test_a_refusal_leaves_the_old_file(name, graph, cause, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises(GraphError, match=cause):
        write_graph(graph, tmp_path / name)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe_is_written_to_and_stays_a_pipe(tmp_path):
    pipe = tmp_path / "g.csv"
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_graph({"-->": [("a", "b")]}, pipe)
        assert reader.read() == b"from,to,type\na,b,-->\n"
    assert pipe.is_fifo()


@pytest.mark.parametrize("suffix", TEXT_ONLY)
def test_a_role_is_written_under_its_usual_name(suffix, tmp_path):
    write_graph(Graph({}, ["u", "v"], {"latents": "u", "Hidden": "v"}), tmp_path / f"g.{suffix}")
    assert read_graph(tmp_path / f"g.{suffix}").roles == {"latent": {"u", "v"}}


def test_an_edge_type_that_is_a_usual_word_comes_back_from_dot(tmp_path):
    write_graph({"directed": [("a", "b")]}, tmp_path / "g.dot")
    assert read_graph(tmp_path / "g.dot").edge_types == ("directed",)
