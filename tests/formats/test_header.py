"""The header of a file of data."""

import gzip

import pytest

from ciflyc.formats._text.header import read_header
from ciflyc_runtime import GraphError

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["x", "größe", "y"]


@pytest.fixture
def header(tmp_path):
    def read(data, encoding=None, nodes=NAMES):
        path = tmp_path / "data.csv"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_header(path, nodes, encoding)

    return read


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " ", ", "])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_separators_line_ends_and_encodings(header, separator, end, encoding):
    rows = [NAMES, ["1.5", "2", "3"]]
    assert header(end.join(map(separator.join, rows)).encode(encoding)) == NAMES


@pytest.mark.parametrize(
    "text",
    [
        "x,größe,y",
        '"x","größe","y"\n"a",1,2,3\n',
        "sep=;\nx;größe;y\n1,5;2,5;3,5\n",
        "The effect of x on y by größe\n\nx,größe,y\n1,2,3\n",
        "Wave 1,,\n,,\nx,größe,y\n1,2,3\n",
        "# x größe y\n1 2 3\n",
        "x,größe,y\nx,y,größe\n",
        'x,größe,y\n1,"an open quote\n',
    ],
)
def test_layouts(header, text):
    assert header(text) == NAMES


def test_a_name_with_a_blank_is_not_split(header):
    assert header("x mean, y mean\n1, 2\n") == ["x mean", "y mean"]


def test_a_second_row_of_names_draws_a_warning(header):
    with pytest.warns(UserWarning, match="line 2 of the data is taken as the header"):
        assert header("from,to\nx,y\n") == ["x", "y"]


def test_a_huge_or_wide_file(header):
    assert header("x,größe,y\n".encode() + "1,é,3\n".encode() * 700_000 + b"\xff\0") == NAMES
    wide = [*(f"gene{i}" for i in range(120_000)), *NAMES]
    assert header(",".join(wide) + "\n") == wide


def test_another_code_page(header):
    data = "x,рост\n".encode("cp1251")
    assert header(data, "cp1251") == ["x", "рост"]
    with pytest.warns(UserWarning, match="looks wrong"):
        header(data)


@pytest.mark.parametrize(
    "data, message",
    [
        (b"", "found no header"),
        (gzip.compress(b"x,y\n"), "not a table in plain text"),
        (b"PK\x03\x04\x14\0", "not a table in plain text"),
        ("é,".encode() + b"\xff\n", "the header is not text in utf-8"),
        (b"x,y," * 1_100_000, "the first row is over the limit"),
    ],
    ids=["empty", "gzip", "xlsx", "damaged", "endless"],
)
def test_errors(header, data, message):
    with pytest.raises(GraphError, match=f"data.csv: .*{message}"):
        header(data)
