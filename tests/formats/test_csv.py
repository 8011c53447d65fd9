import pytest

from ciflyc.formats import parse_graph
from formats.facts import edges, facts, refusal


@pytest.mark.parametrize(
    "text",
    [
        "from,to\na,b c\nb c,d\n",
        "FROM;To\r\na;b c\r\nb c;d",
        "from\tto\ra\tb c\rb c\td\r",
        "sep=|\nfrom|to\na|b c\nb c|d\n",
        "Arcs from A to Z,,\n,,\nfrom,to,\n\na,b c,\n,,\nb c,d,\n",
        ' from , to \n a , "b c" \n"b c", d\n',
        '"","from","to"\n"1","a","b c"\n"2","b c","d"\n',
        '"from" "to"\n"1" "a" "b c"\n"2" "b c" "d"\n',
        'Arcs from A to Z\nfrom to\na "b c"\n"b c" d\n',
        "weight,Target,Source,Type\n0.5,b c,a,Directed\n2,d,b c,directed\n",
        "from,type,to\na,-->,b c\nd,<--,b c\n",
        "from,to\na,b c\nfrom,to\nb c,d\na,b c\n",
        "from,to\na,b c\nFrom,To\nb c,d\n",
        "Cause, effect\nfrom,to\na,b c\nb c,d\n",
        "Cause, effect\nsource,target\na,b c\nb c,d\n",
        "cause,effect\nSource,Target\na,b c\nb c,d\n",
        "Source, target\nchild,parent\nb c,a\nd,b c\n",
        "Parent; child\nsrc,dst\na,b c\nb c,d\n",
        "Cause; effect\nsecond wave\nfrom,to\na,b c\nb c,d\n",
        'Table of parent child pairs\nfrom to\na "b c"\n"b c" d\n',
        "source,target,note\na,b c,goes from to there\nb c,d\n",
    ],
)
def test_edge_lists_as_tools_save_them(text):
    assert facts(parse_graph(text)) == ({"a", "b c", "d"}, {"a --> b c", "b c --> d"}, {})


@pytest.mark.parametrize("header", ["from,to", "Source,Target", "From, to"])
def test_an_edge_between_cause_and_effect_is_no_header(header):
    assert edges(parse_graph(f"{header}\ncause,effect\n")) == {"cause --> effect"}


@pytest.mark.parametrize(
    "text",
    [
        '"","from","to","strength","direction"\n"1","a","b",1,0.9\n"2","a","c",0,0\n',
        "source;target;Weight\na;b;-0,5\na;c;0,0\n",
        "from,to,type,weight\na,b,-->,1\na,c,-->,0\n",
    ],
)
def test_a_row_without_strength_is_pointed_out(text):
    with pytest.warns(UserWarning, match="from 'a' to 'c' is an edge although its .* is 0"):
        assert edges(parse_graph(text)) == {"a --> b", "a --> c"}


def test_opposite_rows_are_undirected_unless_their_type_is_given():
    with pytest.warns(UserWarning, match="between 'a' and 'b'.*add a column `type`") as caught:
        assert edges(parse_graph("from,to\na,b\nb,c\nb,a\n")) == {"a --- b", "b --> c"}
    assert caught[0].filename == __file__
    assert edges(parse_graph("from,to,type\na,b,-->\nb,a,-->\n")) == {"a --> b", "b --> a"}


def test_rows_for_nodes_and_roles():
    text = "from,to,type\na,b,Bidirected\na,b,likes\nc,,node\na,,latent\n"
    assert facts(parse_graph(text)) == ({*"abc"}, {"a <-> b", "a likes b"}, {"latent": {"a"}})


def test_numbers_in_an_edge_list_are_names():
    assert parse_graph("from,to\n0,1\n1,01\n").nodes == ("0", "1", "01")


@pytest.mark.parametrize(
    "text",
    [
        ",from,to\n0,1,2\n1,2,3\n2,3,4\n",
        '"","from","to"\n"1",1,2\n"2",2,3\n"3",3,4\n',
        "from,to,weight\n1,2,3\n2,3,1\n3,4,1\n",
    ],
)
def test_an_edge_list_of_integers_is_no_matrix(text):
    assert edges(parse_graph(text)) == {"1 --> 2", "2 --> 3", "3 --> 4"}


def test_an_integer_written_as_a_float_is_pointed_out():
    with pytest.warns(UserWarning, match="'2.0' and '2' look alike"):
        assert parse_graph("from,to\n1,2.0\n2,3.0").nodes == ("1", "2.0", "2", "3.0")


def test_a_missing_value_is_pointed_out():
    with pytest.warns(UserWarning, match="'NA' is read as a node"):
        assert edges(parse_graph('"from","to"\n"a","b"\n"c",NA')) == {"a --> b", "c --> NA"}


def test_short_arrows_are_types_of_their_own():
    assert edges(parse_graph("from,to,type\na,b,->\nb,c,<-")) == {"a -> b", "b <- c"}


def test_write_table_escapes_a_quote_with_a_backslash():
    assert parse_graph('"from" "to"\n"1" "a\\"b" "c"\n').nodes == ('a"b', "c")


@pytest.mark.parametrize("other", ["AGE é", "age\xa0é", "age e\u0301", "ａｇｅ é", "age é."])
def test_a_name_typed_in_two_ways_is_pointed_out(other):
    with pytest.warns(UserWarning, match="look alike") as caught:
        assert len(parse_graph(f"from,to\nage é,x\n{other},X\n").nodes) == 4
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\nb,c\n", "header `from,to`"),
        ("from,to\na,b\nc,\n", "line 3: the `to` cell is empty"),
        ("from,to,type\n,b,-->\n", "the `from` cell is empty"),
        ("from,to,type\na,b\n", "has no type"),
        ("from,to\n1,2,0.5\n", "line 2: the row has 3 cells"),
        ("from,to,kind\na,b,<->\n", "name its column `type`"),
        ("from,to,relation\na,b,Undirected\n", "'Undirected' looks like an edge type"),
        ("from,to,relation\na,b,--\n", "name its column `type`, and write '---'"),
        ("from,to,relation\na,b,<-\n", "name its column `type`, and write '<--'"),
        ("source,target,from,to\na,b,2001,2005\n", "both `from,to` and `source,target`"),
        ("source,target\na,b\nfrom,to\nb,c\n", "line 3: this row or line 1 could be the header"),
        ("from,to,type\nu,,latnet\n", "did you mean 'latent'"),
        ("from,to,to\na,b,c\n", "twice"),
        ('from,to\na,"b\nc,d\n', "line 2: a quote is not closed"),
        ("from,to\na," + "b" * 200_000, "line 2: cannot split"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_edge_lists(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ('"","A","B","C"\n"A",0,1,1\n"B",0,0,0\n"C",0,1,0\n', "ABC"),
        ('"","V1","V2","V3"\n"1",0,1,1\n"2",0,0,0\n"3",0,1,0\n', ["V1", "V2", "V3"]),
        ('"","V1","V2","V3"\n"A",0,1,1\n"B",0,0,0\n"C",0,1,0\n', "ABC"),
        ('"A","B","C"\n0,1,1\n0,0,0\n0,1,0\n', "ABC"),
        ('"";"A";"B";"C"\n"A";0;0,5;-1,5e-3\n"B";0;0;0\n"C";0;2,25;0\n', "ABC"),
        ('"A" "B" "C"\n"A" 0 1 1\n"B" 0 0 0\n"C" 0 1 0\n', "ABC"),
        ('"1" "2" "3"\n"1" 0 1 1\n"2" 0 0 0\n"3" 0 1 0\n', "123"),
        (",A,B,C\nA,FALSE,TRUE,TRUE\nB,FALSE,FALSE,FALSE\nC,False,True,False\n", "ABC"),
        (",A,B,C\nC,0,1,0\nA,0,1,1\nB,0,0,0\n", "ABC"),
        ("node,a,b,c\nA,0,1,1\nB,0,0,0\nC,0,1,0\n", "ABC"),
        (",X7,a.b,C\n7,0,1,1\na b,0,0,0\nC,0,1,0\n", ["7", "a b", "C"]),
        (",X,A,B,C\n1,A,0,1,1\n2,B,0,0,0\n3,C,0,1,0\n", "ABC"),
        (",0,1,2\n0,0,1,1\n1,0,0,0\n2,0,1,0\n", "012"),
        ("0,1,2\n0,1,1\n0,0,0\n0,1,0\n", "012"),
        ("A,0,1,1\nB,0,0,0\nC,0,1,0\n", "ABC"),
        ("Weights from row to column\n\n\tA\tB\tC\nA\t0\t1\t1\n\nB\t0\t0\t0\nC\t0\t1\t0", "ABC"),
        ("0.0e+00,1.5e+00,-2.0e-01\n0.0,0.0,-0.0\n0,.5,0\n", [0, 1, 2]),
        ("Estimate\n 0  1  1\n 0  0  0\n 0  1  0\n", [0, 1, 2]),
        (",from,to,C\nfrom,0,1,1\nto,0,0,0\nC,0,1,0\n", ["from", "to", "C"]),
        (",from,to,C\nC,0,1,0\nto,0,0,0\nfrom,0,1,1\n", ["from", "to", "C"]),
    ],
)
def test_matrices_as_tools_save_them(text, nodes):
    a, b, c = nodes
    graph = parse_graph(text, convention="row-to-column")
    assert graph.nodes == (a, b, c)
    assert edges(graph) == {f"{a} --> {b}", f"{a} --> {c}", f"{c} --> {b}"}
    assert "convention= (--convention)" in refusal(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",A,B\nA,0,1\nC,0,0\n", "row 'C', column 'B'"),
        (",A,A\nA,0,1\nA,0,0\n", "'A' twice"),
        (",A,B,C\nA,0,1,0\nB,0,0,0\n", "must be square"),
        ("0,1,0\n0,0,1\n", "must be square"),
        (",A,B\nA,0,1\nB,0\n", "line 3: the row has 2 cells"),
        ("x,1,1\n0,0,0\n0,1,0\n", "line 1: expected a number in the matrix, not 'x'"),
        (",A,B,C\nA,0,,1\nB,0,0,0\nC,0,0,0\n", "an empty cell"),
        (",A,B,C\nB,0,1,0\nA,0,0,1\nD,0,0,0\n", "row 'D', column 'C'"),
        (",A,B\nA,0,1\nB,0,0\nTotal,0,1\n", "3 rows of 3 cells under 3 names"),
        ("A,B,C\n0,1,1\n0,0,1\n", "2 rows of 3 cells under 3 names"),
        (",A,B\n,0,1\n,0,0\n", "has no name"),
        ("A,B\n-,-\n0,1\n0,0\n", "line 2: the header names the node '-' twice"),
        ("# A B\n0 1\n0 0\n", "if the header names the nodes, remove its `#`"),
        (",A,B,C\nA,,1,\nB,,,1\nC,,,\n", "write 0 where there is no edge"),
        ("A,B\n0,1\n0,0\nnote\n", "line 4: the row has 1 cell,"),
        (",A,B\nA,0,NA\nB,NA,0\n", "missing values"),
        ("from,to\na,b\n", "takes no convention"),
        ("from,to,weight\n1,2,3\n2,4,1\n3,4,1", "takes no convention"),
    ],
)
def test_bad_matrices(text, cause):
    assert cause in refusal(text, convention="row-to-column")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("A,B\nkg,cm\n0,1\n0,0\n", "line 2 is read as the header, and line 1 is skipped"),
        # Release 0.2 reads these as a title above numbered columns, so they must keep opening.
        ("Learned, by PC\n0,1\n0,1\n0,0\n", "line 1 is skipped as a title; if that line names"),
        ("A,B,C\n0,1,\n0,0,\n0,0,\n", "the matrix is not square"),
        ("A,B,C\n0,1,2\n0,0,2\n0,0,0\n1,0,0\n", "the matrix is not square"),
        ("# A,B\n0,1\n0,0\n", "the first node is read as '# A'"),
    ],
)
def test_a_doubtful_header_of_a_matrix(text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        parse_graph(text, convention="row-to-column")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "Weights,run 1,final\n,0,1\n0,0,1\n1,0,0\n",
        'The learned weights\n"0" "1"\n"0" 0 1\n"1" 0 0\n',
        "The learned weights\nnode 0 1\n0 0 1\n1 0 0\n",
    ],
)
def test_a_title_as_wide_as_the_matrix_above_numbered_columns(text):
    assert edges(parse_graph(text, convention="row-to-column")) == {"0 --> 1"}


@pytest.mark.parametrize(
    "text",
    [
        "Weights for each node in run 1\nnode 1 2\n1 0 1\n2 0 0\n",
        "id,1,final\nid,1,2\n1,0,1\n2,0,0\n",
    ],
)
def test_a_title_that_happens_to_hold_the_names_of_rows(text):
    assert edges(parse_graph(text, convention="row-to-column")) == {"1 --> 2"}
