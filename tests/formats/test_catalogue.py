"""What holds for every format of the catalogue. A new format needs only its entry in SAMPLES."""

from dataclasses import dataclass
from typing import get_args

import pytest

from ciflyc.formats import parse_graph, read_graph
from ciflyc.formats._catalogue import FORMATS
from ciflyc.formats._matrices.conventions import CONVENTIONS
from ciflyc.formats._shared.types import ConventionName, FormatName, WritableFormatName
from formats.facts import WRITABLE, edges, refusal

pytestmark = pytest.mark.filterwarnings("error")


@dataclass(frozen=True)
class Sample:
    """A text with one edge, and the library that its reader needs."""

    text: str
    library: str = "ciflyc"
    convention: str | None = None
    edge: str = "Größe --> b"


SAMPLES = {
    "json": [Sample('{"-->":\n[["Größe", "b"]]}\n')],
    "csv": [Sample("from,to\nGröße,b\n")],
    "tsv": [Sample("from\tto\nGröße\tb\n")],
    "dagitty": [Sample('dag {\n"Größe" -> b\n}\n'), Sample("Größe E\nb O\n\nGröße b\n")],
    "tetrad": [Sample("Graph Nodes:\nGröße;b\n\nGraph Edges:\n1. Größe --> b\n")],
    "bnlearn": [Sample("[Größe]\n[b|Größe]\n")],
    "dot": [Sample("digraph { // one edge\nGröße -> b\n}\n")],
    "lavaan": [Sample("# one edge\nb ~ Größe\n")],
    "r": [
        Sample("d <- dagitty('dag {\n\"Größe\" -> b }') # one edge\n"),
        Sample("It's one edge.\n\n```{r}\ndagify(\nb ~ Größe)\n```\n"),
        Sample("---\ntitle: T\n---\n```{dot}\n//| label: g\ndigraph { Größe -> b }\n```\n"),
    ],
    "bif": [
        Sample(
            "network n {}\nvariable Größe {}\nvariable b {}\n"
            "probability (Größe) {}\nprobability (b | Größe) {}"
        )
    ],
    "hugin": [Sample("net {}\nnode Größe {} % one edge\nnode b {}\npotential (b | Größe) {}\n")],
    "graphml": [
        Sample(
            '<?xml version="1.0"?>\n<graphml><graph edgedefault="directed"><node id="Größe"/>\n'
            '<node id="b"/><edge source="Größe" target="b"/></graph></graphml>'
        )
    ],
    "gml": [
        Sample(
            'graph [ directed 1\nnode [id 0 label "Größe"]\nnode [id "b"]\n'
            'edge [source 0 target "b"]]',
            library="networkx",
        )
    ],
    "mtx": [
        Sample(
            "%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 2 1\n",
            library="scipy",
            convention="row-to-column",
            edge="0 --> 1",
        )
    ],
}
ENCODINGS_AND_LINE_ENDS = [
    ("utf-8", "\n"),
    ("utf-8-sig", "\r\n"),
    ("utf-16", "\r\n"),
    ("utf-16-be", "\n"),
    ("cp1252", "\r"),
]


def samples(format):
    for sample in SAMPLES[format]:
        pytest.importorskip(sample.library)
    return SAMPLES[format]


@pytest.mark.parametrize(("encoding", "line_end"), ENCODINGS_AND_LINE_ENDS)
@pytest.mark.parametrize("format", FORMATS)
def test_every_format_in_every_encoding_by_name_and_by_content(
    format, encoding, line_end, tmp_path
):
    for sample in samples(format):
        # The last two extensions name no format, so the content must tell it.
        for suffix in (*FORMATS[format].extensions, ".txt", ".net"):
            path = tmp_path / f"g{suffix.upper()}"
            path.write_bytes(f"\n{sample.text}".replace("\n", line_end).encode(encoding))
            assert edges(read_graph(path, convention=sample.convention)) == {sample.edge}


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_can_be_named_and_given_a_kind(format):
    for sample in samples(format):
        graph = parse_graph(sample.text, format, sample.convention, kind="MAG")
        assert (edges(graph), graph.kind) == ({sample.edge}, "MAG")


@pytest.mark.parametrize("format", [name for name, f in FORMATS.items() if not f.holds_matrices])
def test_a_needless_convention_is_refused(format):
    text = SAMPLES[format][0].text
    assert "a convention is for matrices" in refusal(text, format=format, convention="gadjid")


@pytest.mark.parametrize("format", [name for name, f in FORMATS.items() if not f.holds_several])
def test_a_needless_name_is_refused(format):
    assert "a name picks one of several graphs" in refusal(
        SAMPLES[format][0].text, format=format, name="g"
    )


def test_the_types_list_what_the_catalogue_holds():
    assert set(get_args(FormatName)) == set(FORMATS)
    assert set(get_args(WritableFormatName)) == set(WRITABLE)
    assert set(get_args(ConventionName)) == set(CONVENTIONS)
