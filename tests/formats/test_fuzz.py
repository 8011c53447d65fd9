"""Whatever the text, the outcome is a Graph or a GraphError."""

import contextlib
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ciflyc.formats import parse_graph, read_graph
from ciflyc.formats._catalogue import FORMATS
from ciflyc_runtime import Graph, GraphError
from formats.facts import seeded

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# The format, the convention, the library needed, and a valid text to damage.
SEEDS = {
    "dagitty": (None, "lark", 'dag g { bb="1" x [e,pos="1,2"] "a\\"" + "b" <-> {x -> y} @-- z; }'),
    "dagitty legacy": (None, "re", "x E @0,1\ny O\na%20b 1\n\nx y @1,2 a%20b\ny x\n"),
    "dagitty bare": (None, "re", "x\ny\nz @1,2\n\nz x y\nx y\n"),
    "dagitty matrix": (None, "re", "0 E\ny U\n\n0 1\n1 0\n"),
    "tetrad": (None, "re", "Graph Nodes:\na;(b)\n\nGraph Edges:\n1. a o-> b dd [x]\n2. a ... c\n"),
    "bnlearn": (None, "re", "[a][b|a]\n[c|a:b]"),
    "csv": (None, "re", 'title\n"",from,to,type\n1,a,"b""",-->\n2,c,,latent\n'),
    "tsv": (None, "re", "from\tto\ttype\na b\tc\t<->\n"),
    "csv table": (None, "re", '"from" "to"\n"1" "a\\"" "b"\n"2" "b" "c"\n'),
    "csv matrix": ("gadjid", "re", "t\n;a;b;c\na;0;1;0,0\nb;0;0;2\nc;FALSE;2;0\n"),
    "csv numbers": ("row-to-column", "re", "0,1\n0,1\n0,0\n"),
    "json": (
        None,
        "re",
        '{"version":1,"nodes":[0,"a",[1.5]],"edges":{"-->":[[0,"a"]]},"roles":{"r":[[1.5]]}}',
    ),
    "dot": (None, "lark", 'strict digraph {edge[dir=both] 0:n -> {1 [label=<x>]}; "a"+"b" /**/}'),
    "dot marks": (
        None,
        "lark",
        """graph{0,1[label=a roles="{'e'}"] subgraph s{0}--1[type=x key=1]}""",
    ),
    "lavaan": (
        None,
        "lark",
        "m <- 'f =~ 1*a + c(0,0)*b # c\n y ~ l*a:`b c` - 1; a ~~ b\n d := l^2'",
    ),
    "lavaan dagify": (None, "lark", 'dagify(y ~ x * u, x ~~ w, latent = c("u"), coords = list())'),
    "r": (
        None,
        "re",
        'v <- c("u", r"(w)")\n'
        'l <- list(a = dagify(y ~ x + curved(u, 1), x ~~ w, labels = c(x = "X")))\n'
        "latents(l$a) <- c(latents(l[[1]]), v)\n"
        "f <- \\(g = 1) { if (g) g else for (i in v) g <<- i }\n"
        'l$a %<>% control_for(.tdy_dag = ., "w") |> tidy_dagitty()',
    ),
    "r notebook": (
        None,
        "lark",
        "It's\n```{r a, eval=T}\n#| x: 1\nm <- paste('y ~ x\\n', 'x ~ z', sep = '')\n```\n"
        "```{r}\nassign('g', lavaanToGraph(do.call(sem, list(m))))\n"
        "`exposures<-`(g, 'x') -> g\n```",
    ),
    "bif": (
        None,
        "re",
        'network n {} variable a {"}"} variable "b" {{}} /**/ probability (b|a) {}',
    ),
    "hugin": (
        None,
        "re",
        'class c { inputs = (); node a {label="%";} node b {} potential (b|a) {} }',
    ),
    "graphml": (
        None,
        "re",
        '<graphml><key id="k" for="node" attr.name="latent"><default>1</default></key><graph '
        'edgedefault="directed"><node id="n0"><data key="k">0</data></node><edge source="n0" '
        'target="n0" directed="false"/></graph></graphml>',
    ),
    "gml": (
        None,
        "networkx",
        'graph [ node [ id 0 label "a" roles "r" ] edge [source 0 target 0]]',
    ),
    "mtx": (
        "gadjid",
        "scipy",
        "%%MatrixMarket matrix coordinate integer symmetric\n3 3 1\n2 1 2\n",
    ),
    "mtx array": (
        "causal-learn",
        "scipy",
        "%%MatrixMarket matrix array real skew-symmetric\n2 2\n1\n",
    ),
}
EXTRA = [*"\"'\\{}[]<>-,;\n\r\t %0", "", "NaN", "null", "1e999", "9" * 30, "-1", "\ud800", "²"]


@st.composite
def damaged(draw, seed):
    pieces = re.findall(r"\w+|.", seed, re.DOTALL)
    piece = st.sampled_from(pieces) | st.sampled_from(EXTRA) | st.text(max_size=2)
    edit = st.tuples(st.integers(0, len(pieces)), st.integers(0, 4), st.lists(piece, max_size=3))
    for start, length, new in draw(st.lists(edit, min_size=1, max_size=4)):
        pieces[start : start + length] = new
    return "".join(pieces)


def test_every_format_has_a_seed():
    assert {name.split()[0] for name in SEEDS} == set(FORMATS)


@pytest.mark.parametrize("name", SEEDS)
def test_the_seeds_are_valid(name):
    convention, library, seed = SEEDS[name]
    pytest.importorskip(library)
    assert parse_graph(seed, name.split()[0], convention).edge_types


@pytest.mark.parametrize("name", SEEDS)
@seeded
@given(data=st.data())
def test_damaged_text(name, data):
    convention, library, seed = SEEDS[name]
    pytest.importorskip(library)
    text = data.draw(damaged(seed))
    for format in (name.split()[0], None):
        with contextlib.suppress(GraphError):
            assert isinstance(parse_graph(text, format, convention), Graph)


@seeded
@given(data=st.binary(max_size=40))
def test_any_bytes(data, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / "fuzzed"
    path.write_bytes(data)
    with contextlib.suppress(GraphError):
        assert isinstance(read_graph(path), Graph)
