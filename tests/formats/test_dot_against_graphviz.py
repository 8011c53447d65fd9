"""Graphviz itself says which nodes and edges a text has, and with which attributes."""

import random
import shutil
import subprocess

import pytest

from ciflyc.formats._text.dot import Contents
from ciflyc_runtime import GraphError

pytestmark = [
    pytest.mark.skipif(not shutil.which("gvpr"), reason="needs Graphviz"),
    pytest.mark.filterwarnings("ignore:Graphviz ignores"),
]

# Fields end with \1, records with \2 and graphs with \3. The attributes are called p and q.
REPORT = r"""
BEGIN { string of(obj_t x, string kind, string key) {
    return isAttr(x.root, kind, key) ? aget(x, key) : ""; } }
N { printf("%s\001%s\001%s\002", $.name, of($, "N", "p"), of($, "N", "q")); }
E { printf("%s\001%s\001%s\001%s\002", tail.name, head.name, of($, "E", "p"), of($, "E", "q")); }
END_G { printf("\003"); }
"""


def by_graphviz(text):
    process = subprocess.run(["gvpr", REPORT], input=text.encode(), capture_output=True, timeout=60)
    if b"rror" in process.stderr:
        return None
    graphs = process.stdout.decode().split("\3")[:-1]
    return [sorted(record.split("\1") for record in graph.split("\2")[:-1]) for graph in graphs]


def by_us(text):
    contents = Contents(text)
    things = [*contents.nodes.items(), *contents.edges.values()]
    return sorted([*names, own.get("p", ""), own.get("q", "")] for *names, own in things)


NAMES = [*"abcd", '"a"', "<b>", "-1", "2.5", ".5", "é", "_x1", "nodes", '"node"', '"a" + "b"']
NAMES += [r'"q\"r"', r'"s\\"', '"t\\\nu"', '"//"', '"a -> {"', "<<i>x</i><br/>>", '""', "体重"]
GAPS = [" "] * 8 + ["\n", "\t", " /* } -> */ ", " // a -> b\n", "\n# 3\n"]


def random_text(rng):
    strict, directed = rng.random() < 0.3, rng.random() < 0.7

    def some(make, most, separator=" ", least=1):
        return separator.join(make() for _ in range(rng.randint(least, most)))

    def keyword(word):
        return rng.choice([word, word, word.upper(), word.title()])

    def attribute():
        # In a strict graph, what Graphviz does with a second key depends on the subgraph.
        key = rng.choice(["p", "q", '"p"', "other", "q" if strict else "key"])
        value = rng.choice("12" if key == "key" else NAMES)
        return f"{key}={value}{rng.choice(['', ',', ';'])}"

    def attributes():
        return some(lambda: f"[{some(attribute, 3, least=0)}]", 2)

    def node():
        name = rng.choice(NAMES[:4] if rng.random() < 0.6 else NAMES)
        return name + rng.choice(["", "", "", ":n", ':"p":sw'])

    def end(depth):
        if depth > 2 or rng.random() < 0.7:
            return some(node, 2, ", ")
        return rng.choice(["", "subgraph ", "subgraph s ", 'SUBGRAPH "s" ', "subgraph t "]) + body(
            depth + 1
        )

    def statement(depth):
        kind = rng.random()
        if kind < 0.25:
            return f"{keyword(rng.choice(['node', 'edge', 'edge', 'graph']))} {attributes()}"
        if kind < 0.3:
            return "rankdir = LR"
        chain = some(lambda: end(depth), 3, rng.choice(GAPS) + ("->" if directed else "-- "))
        return chain + rng.choice(["", attributes()])

    def body(depth):
        ending = ["", ";"]
        return (
            "{"
            + some(lambda: statement(depth) + rng.choice(ending) + rng.choice(GAPS), 4, least=0)
            + "}"
        )

    header = [keyword("strict") * strict, keyword("digraph" if directed else "graph")]
    return " ".join([*header, rng.choice(["", "G", '"my graph"', "1"]), body(0)])


def without_direction(things):
    return sorted([*sorted(names), p, q] for *names, p, q in things)


def test_generated_texts():
    texts = [random_text(random.Random(seed)) for seed in range(400)]
    for text, expected in zip(texts, by_graphviz("\n".join(texts)), strict=True):
        found = by_us(text)
        if "digraph" not in text.lower():  # of `a -- b` and `b -- a` in one statement, either leads
            found, expected = map(without_direction, (found, expected))
        assert found == expected, text


@pytest.mark.parametrize(
    "text",
    [
        "digraph{a,b->c,d[p=1]}",
        "digraph{-1->2->-.5->1.}",
        "digraph{subgraph s{a b} subgraph s{c} x->subgraph s{}}",
        "digraph{subgraph s{edge[p=1]} edge[p=2,q=2] subgraph s{a->b}}",
        "digraph{subgraph s{node[p=1]} subgraph s{a node[p=2] b}}",
        "digraph{subgraph t{subgraph s{a}} x->subgraph s{b}}",
        "digraph{subgraph s{a} -> subgraph s{b}}",
        "digraph{a node[p=1] b a {node[p=2] a d} e}",
        "digraph{a->b[key=k,p=1] a->b[key=k,q=2] a->b[key=j] edge[key=k] a->b}",
        "strict digraph{a->b[p=1] edge[p=2] a->b a->a a->a}",
        "strict graph{a--b[p=1] b--a[q=2]}",
        "digraph{a[p=<-1>] b[p=<<!-- <i> -->>] # to the end of the line\n c}",
        "digraph{a\xa0b -> →}",
    ],
)
def test_hand_made_texts(text):
    assert [by_us(text)] == by_graphviz(text)


@pytest.mark.parametrize(
    "body",
    [
        "a -> ",
        "a -- b",
        "a:b:c:d",
        "a, {b} -> c",
        'a + "b"',
        "a [p=1] -> b",
        "a-b",
    ],
)
def test_what_graphviz_refuses(body):
    assert by_graphviz(f"digraph {{ {body} }}") is None
    with pytest.raises(GraphError):
        by_us(f"digraph {{ {body} }}")
