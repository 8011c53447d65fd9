"""At each limit a table still works, and just past it the refusal names the limit."""

from itertools import combinations, islice

import pytest

import ciflyc
from ciflyc_runtime import Graph, NodeSets
from support import DSEP, quietly

HEAD = "EDGES --> <--\nSETS X, Z\nSTART --> AT X\nOUTPUT ...\n"


def chain(p):
    return Graph({"-->": [(v, v + 1) for v in range(p - 1)]})


def refused(text, message):
    with pytest.raises(ciflyc.TableError, match=message):
        ciflyc.compile_table(text)


def test_file_size(tmp_path):
    full = DSEP.ljust(1_000_000, "#")
    assert ciflyc.loads(full).reach(chain(2), X=0) == {0, 1}
    refused(full + "#", "limit of 1 MB")
    refused(full[:-1] + "é", "limit of 1 MB")
    with open(tmp_path / "huge.txt", "wb") as file:
        file.truncate(10**10)
    with pytest.raises(ciflyc.TableError, match="limit of 1 MB"):
        ciflyc.load(tmp_path / "huge.txt")


def counter(colours):
    """A table that returns the nodes exactly `colours - 1` steps away."""
    rules = "".join(f"e [c{i}] | e [c{i + 1}] | true\n" for i in range(colours - 1))
    names = ", ".join(f"c{i}" for i in range(colours))
    return f"EDGES e\nCOLORS {names}\nSETS X\nSTART e [c0] AT X\nOUTPUT e [c{colours - 1}]\n{rules}"


def test_states(engine):
    g, module = Graph({"e": chain(300).edges("-->")}), ciflyc.loads(counter(256))
    assert module.reach(g, X=0) == set(range(1, 256, 2))
    assert module.reach_many(g, X=NodeSets.singletons(g))[0] == set(range(1, 256, 2))
    refused(counter(257), "too many states.*limit of 256")
    refused(counter(129).replace("EDGES e", "EDGES e f"), "2 neighbour types x 129 colours")


def with_sets(count, expression):
    names = ", ".join(f"S{i}" for i in range(count))
    return f"EDGES --> <--\nSETS {names}\nSTART --> AT S0\nOUTPUT ...\n--> | --> | {expression}"


def test_sets():
    """No step may try all 2^128 assignments."""
    expression = " and ".join(f"(current not in S{i} or next not in S{i})" for i in range(64))
    assert ciflyc.loads(with_sets(64, expression)).reach(chain(9), S0=0, S63=[4, 5]) == set(
        range(5)
    )
    refused(with_sets(1025, "true"), "too many sets: 1025 is over the limit of 1024")


@pytest.mark.parametrize("count", [65, 124, 1024])
def test_a_set_for_each_component(count, engine):
    """A walk stays within the first three nodes, which share the last set, or the last two."""
    tested = range(1, count)
    module = quietly(
        with_sets(count, " or ".join(f"(current in S{i} and next in S{i})" for i in tested))
    )
    sets = {f"S{count - 1}": [0, 1, 2], f"S{count - 2}": [3, 4]}
    for g in (chain(5), Graph({"-->": chain(5).edges("-->")}, 20_000)):
        assert module.reach(g, S0=1, **sets) == {1, 2}
        assert str(module.walk(g, 4, S0=3, **sets)) == "3 --> 4"
        answers = module.reach_many(g, S0=NodeSets(g, [0, 2, 3] * 99), **sets)
        assert list(answers) == [{0, 1, 2}, {2}, {3, 4}] * 99


@pytest.mark.parametrize(
    "nest",
    [
        lambda n: "(" * n + "next not in Z" + ")" * n,
        lambda n: "not " * n + "next not in Z",
        lambda n: "next not in Z" + "".join([" and true", " or false"][i % 2] for i in range(n)),
    ],
)
def test_depth(nest):
    assert quietly(f"{HEAD}--> | --> | {nest(50)}").reach(chain(4), X=0, Z=2) == {0, 1}
    for depth in (51, 5000):
        refused(f"{HEAD}--> | --> | {nest(depth)}", "nested too deep: the limit is 50")


def test_deep_and_long_expressions_that_do_not_fold(engine):
    deep = "next in S50"
    for i in range(49, 0, -1):
        deep = f"(next not in S{i} and {deep})" if i % 2 else f"(next in S{i} or {deep})"
    triples = islice(combinations(range(1, 64), 3), 3000)
    long = " or ".join(f"(next in S{a} and next in S{b} and next in S{c})" for a, b, c in triples)
    g, sets = chain(4), {"S2": [1], "S50": [2]}
    for expression, given in ((deep, sets), (long, dict.fromkeys(["S1", "S2", "S3"], (1, 2)))):
        module = quietly(with_sets(64, expression))
        assert module.reach(g, S0=0, **given) == {0, 1, 2}
        assert module.reach_many(g, S0=NodeSets(g, [0] * 999), **given)[998] == {0, 1, 2}


def test_module_size():
    expression = " or ".join(
        f"(next in S{a} and next in S{b})" for a, b in combinations(range(30), 2)
    )
    text = counter(200).replace("SETS X", "SETS X" + "".join(f", S{i}" for i in range(30)))
    refused(f"{text}... | ... | {expression}", "limit of 100,000 transitions and tests")
