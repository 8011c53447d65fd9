import pytest

from ciflyc.formats import parse_graph, read_graph, write_graph
from ciflyc.formats._r import vectors
from ciflyc.formats._shared import limits
from ciflyc_runtime import Graph, GraphError
from formats.facts import refusal


def group(prefix):
    return "{" + " ".join(f"{prefix}{i}" for i in range(1500)) + "}"


MTX = "%%MatrixMarket matrix "
PAST_A_LIMIT = {
    "1,000,000 nodes": lambda: '{"nodes": 2000000000}',
    "2,000,000 edges": lambda: f"dag {{ {group('a')} -> {group('b')} }}",
    "4,000,000 lines": lambda: "from,to" + "\n" * 4_000_001,
    "10,000,000 cells or values": lambda: '{"-->": ' + "[" * 10_000_001,
    "10,000,000 cells": lambda: "from,to\n" + "," * 10_000_001,
    "2,000,000 lines": lambda: "from,to" + "\na,b" * 2_000_001,
    "3,100 rows": lambda: "0,1\n" * 3101,
    "50 levels": lambda: "dag " + "{" * 100_000,
    "50 levels of": lambda: '{"nodes": ' + "[" * 60 + "]" * 60 + "}",
    "50 levels of nesting": lambda: '{"nodes": ' + "[" * 500_000,
    "50 levels of nest": lambda: "digraph " + "{" * 5000 + "}" * 5000,
    "50 levels of ne": lambda: "y ~ c" + "(" * 5000 + ")" * 5000 + "*x",
    "2,000,000 edges in": lambda: f"digraph {{ {group('a')} -> {group('b')} }}",
    "2,000,000 edges in a": lambda: "+".join(["a"] * 1500) + " ~ " + ":".join(["b"] * 1500),
    "2,000,000 edges in a g": lambda: "+".join(["a"] * 1500) + " ~~ " + "+".join(["a"] * 1500),
    "2,000,000 edges in a gr": lambda: "dagify({0} ~ {0})".format("+".join(["a"] * 1500)),
    "50 levels of n": lambda: "dagify(y ~ " + "(" * 5000,
    "50 level": lambda: "dagify(y ~ " + "-" * 5000 + "x)",
    "50 leve": lambda: "dagify(y ~ x)" + "$a" * 5000,
    "1,000,000 nodes in": lambda: "<graphml>" + "<node/>" * 1_000_001,
    "2 MB in a file of R code": lambda: "dagify(y ~ x)" + " " * 2_000_000,
    "100 attributes": lambda: "digraph { node [" + " ".join(f"a{i}=1" for i in range(101)) + "] }",
    "10,000,000 cells or": lambda: "<graphml>" + "<" * 10_000_000,
    "2 MB in a lavaan file": lambda: "y ~ x" + " " * 2_000_000,
    "2 MB in a dagitty file": lambda: "dag {" + " " * 2_000_000 + "}",
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_past_a_limit(limit):
    assert f"over the limit of {limit}" in refusal(PAST_A_LIMIT[limit]())


@pytest.mark.parametrize(
    ("library", "text", "limit"),
    [
        ("scipy", MTX + "coordinate pattern general\n9000000000 9000000000 0", "1,000,000 nodes"),
        ("scipy", MTX + "coordinate pattern general\n9 9 9000000000", "2,000,000 edges"),
        ("scipy", MTX + "array real general\n900000 900000", "10,000,000 cells"),
    ],
    ids=lambda value: value[:20],
)
def test_past_a_limit_of_a_library(library, text, limit):
    pytest.importorskip(library)
    assert f"over the limit of {limit}" in refusal(text)


@pytest.mark.parametrize("limit", ["NODES", "EDGES"])
@pytest.mark.parametrize(
    "text",
    [
        '{"-->": [[0, 1], [1, 2], [0, 2]]}',
        "from,to\na,b\nb,c\na,c",
        "a -> {b -> c}",
        "a E\nb O\nc 1\n\na b c\nb c",
        "[a][b|a][c|a:b]",
        "digraph { a -> {b -> c} }",
        "b ~ a; c ~ a + b",
        "d <- dagify(b ~ a, c ~ a + b)",
        "variable a {} variable b {} variable c {} probability (a) {} probability (b | a) {} "
        "probability (c | a, b) {}",
        "node a {} node b {} node c {} potential (b | a) {} potential (c | a b) {}",
        '<graphml><graph edgedefault="directed">'
        + "".join(f'<node id="{a}"/><edge source="{a}" target="a"/>' for a in "abc")
        + "</graph></graphml>",
        "Graph Nodes:\nGraph Edges:\na --> b\nb --> c\na --> c",
    ],
)
def test_every_reader_counts(text, limit, monkeypatch):
    monkeypatch.setattr(limits, limit, limits.Limit(3, "things"))
    parse_graph(text)
    monkeypatch.setattr(limits, limit, limits.Limit(2, "things"))
    assert "over the limit of 2 things" in refusal(text)


@pytest.mark.parametrize("doubling", ["v <- c(v, v)", "v <- paste(v, v)"])
def test_r_code_cannot_compute_without_end(doubling, monkeypatch):
    monkeypatch.setattr(vectors, "_MOST_WORK", 1000)
    code = "v <- 'x'\n" + f"{doubling}\n" * 100 + "d <- dagify(y ~ x)\nlatents(d) <- v"
    with pytest.warns(UserWarning, match="the latent nodes are computed"):
        parse_graph(code)


def test_copies_of_a_list_count_as_assignments(monkeypatch):
    monkeypatch.setattr(limits, "ASSIGNMENTS", limits.Limit(20, "things"))
    code = "d <- dagify(y ~ x); a <- list(d, d, d)" + "; b <- a" * 3
    parse_graph(code)
    assert "over the limit of 20 things" in refusal(code + "; b <- a")


def test_a_huge_file_is_not_read_whole(tmp_path):
    with open(tmp_path / "g.csv", "wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(GraphError, match="50 MB"):
        read_graph(tmp_path / "g.csv")


def test_writing_more_than_can_be_read_warns(tmp_path):
    with pytest.warns(UserWarning, match="larger than the 2 MB"):
        write_graph(Graph({}, ["a" * 2_000_000]), tmp_path / "g.dagitty")
