import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from ciflyc.formats import to_dot
from ciflyc_runtime import Graph, GraphError, Walk

needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")

GRAPH = Graph({"-->": [("z", "xx"), ("xx", "y")], "<->": [("xx", "y")], "up": [("w", "z")]})


def marked(source):
    return [line.strip().split(" [")[0] for line in source.splitlines() if "penwidth" in line]


def shown(svg):
    return [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def test_a_node_or_a_set_is_marked():
    assert marked(to_dot(GRAPH)) == []
    assert marked(to_dot(GRAPH, "xx")) == ['"xx"']
    assert marked(to_dot(GRAPH, iter(["y", "z"]))) == ['"z"', '"y"']
    assert marked(to_dot({"-->": [(0, (0, 1))]}, highlight=(0, 1))) == ['"(0, 1)"']
    assert marked(to_dot({"-->": [(0, 1)]}, highlight=0)) == ['"0"']


def test_a_walk_marks_the_edges_that_it_passes():
    source = to_dot(GRAPH, Walk(("y", "xx", "z", "w"), ("<->", "<--", "down")))
    assert marked(source)[4:] == ['"z" -> "xx"', '"xx" -> "y"', '"w" -> "z"']
    assert '  "xx" -> "y";' in source  # the directed edge beside the one that was walked


@pytest.mark.parametrize("highlight", ["q", Walk(("q",), ()), Walk(("y", "xx"), ("-->",))])
def test_what_the_graph_lacks_cannot_be_marked(highlight):
    with pytest.raises(GraphError):
        to_dot(GRAPH, highlight)


@needs_graphviz
@pytest.mark.parametrize(
    "name", ['a"b', "a\\", "\\N\\l", "{a|b}", "<b>", "&lt;", "%3", '"]; x [label="', "node", "é"]
)
def test_graphviz_shows_a_name_as_it_is(name):
    assert shown(Graph({name: [(name, "z")]})._repr_svg_()) == [name, "z", name]


@needs_graphviz
def test_odd_names_are_drawn():
    graph = Graph({}, nodes=["a\nb", "c\0", 1, "1"])
    assert shown(graph._repr_svg_()) == ["a", "b", "c\\x00", "1", "1"]
    long_name = to_dot(Graph({}, nodes=["é" * 20_000]))
    subprocess.run(["dot", "-Tcanon"], input=long_name.encode(), capture_output=True, check=True)


def test_no_picture_without_graphviz(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert GRAPH._repr_svg_() is None


def test_no_picture_of_a_big_graph():
    assert Graph({}, nodes=151)._repr_svg_() is None
    assert Graph({"-->": [(a, b) for a in range(30) for b in range(a)]})._repr_svg_() is None
