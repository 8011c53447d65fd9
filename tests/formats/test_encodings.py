import pytest

from ciflyc.formats import read_graph
from ciflyc_runtime import GraphError

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def saved(tmp_path):
    def save(name, encoding):
        (tmp_path / "g.csv").write_bytes(f"from,to\n{name},b\n".encode(encoding))
        return tmp_path / "g.csv"

    return save


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("возраст", "cp1251"),
        ("Б", "cp1251"),
        ("вес", "koi8-r"),
        ("ηλικία", "cp1253"),
        ("גיל", "cp1255"),
        ("płeć", "cp1250"),
        ("příjem", "cp1250"),
        ("yaş", "cp1254"),
        ("Größe", "cp850"),
        ("café", "mac-roman"),
        ("体重", "gbk"),
        ("年齢", "shift-jis"),
    ],
)
def test_another_code_page_is_pointed_out_and_can_be_named(name, encoding, saved):
    with pytest.raises((UserWarning, GraphError), match=r"encoding=.*--encoding"):
        read_graph(saved(name, encoding))
    assert read_graph(saved(name, encoding), encoding=encoding).nodes == (name, "b")


def test_a_doubtful_guess_is_still_read(saved):
    with pytest.warns(UserWarning, match="read as Windows-1252, and 'âîçðàñò' looks wrong"):
        assert read_graph(saved("возраст", "cp1251")).nodes == ("âîçðàñò", "b")


@pytest.mark.parametrize(
    "name",
    [
        "Größe",
        "ÂGE à l’école",
        "educação",
        "año nº 2",
        "ikä–pää",
        "µg/m³",
        "20°C",
        "“créée”",
        "kön €",
    ],
)
def test_western_text_draws_no_warning(name, saved):
    assert read_graph(saved(name, "cp1252")).nodes == (name, "b")


def test_a_mark_or_a_declaration_in_the_file_counts(saved, tmp_path):
    assert read_graph(saved("вес", "utf-8-sig"), encoding="cp1251").nodes == ("вес", "b")
    xml = '<?xml version="1.0" encoding="windows-1251"?>'
    xml += '<graphml><graph><node id="вес"/></graph></graphml>'
    (tmp_path / "g.xml").write_bytes(xml.encode("cp1251"))
    assert read_graph(tmp_path / "g.xml").nodes == ("вес",)


@pytest.mark.parametrize(
    ("encoding", "cause"),
    [("cyrilic", "unknown encoding"), ("hex", "unknown encoding"), ("utf-8", "not text in utf-8")],
)
def test_a_wrong_encoding(encoding, cause, saved):
    with pytest.raises(GraphError, match=f"g.csv: {cause}"):
        read_graph(saved("вес", "cp1251"), encoding=encoding)
