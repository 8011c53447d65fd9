import subprocess
import sys

import pytest

from ciflyc.formats import parse_graph, read_graph
from ciflyc_runtime import GraphError
from formats.facts import edges, refusal


def test_dagitty_text_is_told_from_its_neighbours(tmp_path):
    assert edges(parse_graph("cause -> effect")) == {"cause --> effect"}
    (tmp_path / "g.dot").write_text("dag { a <-> b }")
    assert edges(read_graph(tmp_path / "g.dot")) == {"a <-> b"}


def test_a_convention_tells_a_matrix_from_legacy_dagitty():
    assert edges(parse_graph("Table 1\n\na,b\n0,1\n0,0", convention="gadjid")) == {"a --> b"}


def test_the_named_format_overrides_the_extension(tmp_path):
    (tmp_path / "g.json").write_text("[a][b|a]")
    assert edges(read_graph(tmp_path / "g.json", format="bnlearn")) == {"a --> b"}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "only blank space"),
        (b"PK\3\4\0\0", "workbook"),
        (b"from,to\n\x81,b\n", "save it as UTF-8"),
        (b"from,to\n" + b"a,b\n" * 2000 + b"\0", "line 2002: this is binary"),
        (b"from,to\na,\n", "line 2"),
    ],
    ids=lambda value: value[:12],
)
def test_errors_name_the_file(data, cause, tmp_path):
    (tmp_path / "g.csv").write_bytes(data)
    with pytest.raises(GraphError, match=f"g.csv: .*{cause}"):
        read_graph(tmp_path / "g.csv")


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b'<?xml version="1.0"?>\n<graph>\n <variables><variable name="a"/>', "Tetrad's XML"),
        (b'{"nodes": [{"name": "a", "nodeType": "MEASURED"}], "edgesSet": []}', "Tetrad's JSON"),
        (b'<?xml version="1.0"?>\n<!-- a net -->\n<BIF VERSION="0.3"><NETWORK>', "XMLBIF"),
        (b'<?xml version="1.0"?><smile version="1.0">', "XDSL"),
        (b'<gexf xmlns="x"><graph/></gexf>', "GEXF"),
        (b"<?xml version='1.0'?><other/>", "XML, but not GraphML"),
        (b"PK\3\4\x14\0[Content_Types].xml\0xl/workbook.xml", "spreadsheet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "spreadsheet"),
        (b'"name","x","y","direction","to","xend","yend"\n"a",0,1,"->","b",1,1\n', "ggdag's table"),
        (b"name,x,y,direction,to,xend,yend\nb,0,1,NA,NA,NA,NA\n", "ggdag's table"),
        (b"lhs,op,rhs,est\ny,~,x,0.5\n", "lavaan's parameter table"),
        (b'*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1 2\n', "Pajek"),
        (b"graph TD\n a --> b\n", "Mermaid"),
        (b"// ~->[DNET-1]->~\nbnet n {\n};", "Netica"),
        (
            b"net n\n{\n node a\n {\n TYPE = CPT;\n HEADER =\n {\n ID = a;\n };\n };\n};",
            "GeNIe's DSL",
        ),
        (b'belief network "n"\nnode a {\n}', "DSC"),
        (b"\x1f\x8b\x08\0", "compressed"),
        (b"\x93NUMPY\1\0", "numpy array"),
        (b"\x89PNG\r\n", "picture"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("suffix", ["txt", "csv", "json", "bif"])
def test_a_format_that_is_not_read_is_named(data, name, suffix, tmp_path):
    (tmp_path / f"g.{suffix}").write_bytes(data)
    with pytest.raises(GraphError, match=f"this is .*{name}.*, which ciflyc does not read; .+"):
        read_graph(tmp_path / f"g.{suffix}")


@pytest.mark.parametrize(
    "text", ["dag { v -> w -> e -> }", "digraph { a [label=<<table><tr/></table>>] -> }"]
)
def test_a_mistake_is_not_put_down_to_another_format(text):
    assert refusal(text).startswith("line 1: ")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("[('a', 'b'), ('b', 'c')]", "read as bnlearn, and has no edge"),
        ("from,to\n", "read as csv, and has no edge"),
        ("node a {}\nnode b {}", "read as hugin, and has no edge"),
        ("a 1\nb 2\n\na\n", "legacy DAGitty text without any edge"),
        ("Smoking study\na -> b", "words such as 'Smoking' are read as nodes"),
        ("a,b\nfrom,to\nb,c", "line 1 looks like an edge, but is skipped"),
        (
            "Graph Nodes:\na;b;c\nGraph Edges:\na --> b\nGraph Attributes:\nb --> c",
            "line 6: an edge stands below another heading",
        ),
    ],
)
def test_a_guess_without_edges_and_a_dropped_edge_are_pointed_out(text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        parse_graph(text)


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        read_graph(tmp_path / "none.csv")


def test_bad_options():
    assert "format= (--format) as one of: json" in refusal("a -> b", format="xml")
    assert "unknown convention" in refusal("0,1\n0,0", convention="rows")
    assert "is for matrices" in refusal("dag { a -> b }", convention="gadjid")
    assert "--format" in refusal("some words")


@pytest.mark.parametrize(
    ("module", "text"),
    [("networkx", "graph []"), ("scipy.io", "%%MatrixMarket")],
)
def test_a_missing_library_names_the_extra(module, text, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=r"ciflyc\[formats\]"):
        parse_graph(text)


def test_importing_loads_no_heavy_library():
    heavy = {"lark", "jinja2", "click", "numba", "networkx", "scipy", "pandas", "pydot"}
    code = f"import sys, ciflyc.formats; assert not {heavy} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_jupyter_notebook_is_named():
    assert "a Jupyter notebook" in refusal('{"cells": [{"cell_type": "code"}], "nbformat": 4}')
