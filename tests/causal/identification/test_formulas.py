"""How formulas print, evaluate and pickle."""

import pickle
import re
import shutil
import subprocess
from itertools import product

import numpy as np
import pytest

from causal.discrete import DiscreteModel
from causal.identification.test_identification import bred, ladder
from causal.oracle import Diagram
from causal.samples import graph
from ciflyc import causal
from ciflyc_runtime import Graph, GraphError

BACK_DOOR = "z --> x --> y <-- z"
FRONT_DOOR = "x --> m --> y <-> x"
NAPKIN = "w --> z --> x --> y <-> w <-> x"


def formula(text, given=()):
    return causal.identify(graph(text), "x", "y", given).formula


@pytest.mark.parametrize(
    ("text", "given", "expected"),
    [
        (BACK_DOOR, [], "P(y | do(x)) = Σ_z P(z) P(y | z, x)"),
        (FRONT_DOOR, [], "P(y | do(x)) = Σ_m P(m | x) Σ_x' P(x') P(y | x', m)"),
        (
            NAPKIN,
            [],
            "P(y | do(x)) = [Σ_w P(w) P(x | w, z) P(y | w, z, x)] / [Σ_w P(w) P(x | w, z)], "
            "for any z",
        ),
        ("a --> x --> y <-- b", [], "P(y | do(x)) = P(y | x)"),
        ("y --> x", [], "P(y | do(x)) = P(y)"),
        (BACK_DOOR, ["z"], "P(y | do(x), z) = P(y | z, x)"),
        ("x --> y --> k", ["k"], "P(y | do(x), k) = P(y | x, k)"),
        (f"{BACK_DOOR}; k <-> y", ["k"], "P(y | do(x), k) = Σ_z P(z) P(y | k, z, x)"),
        (f"{BACK_DOOR}; x <-- a --> y", [], "P(y | do(x)) = Σ_{z, a} P(z, a) P(y | z, a, x)"),
    ],
)
def test_textbook_forms(text, given, expected):
    assert str(formula(text, given)) == expected


def test_ratios_in_a_row_cancel():
    result = causal.identify(graph(f"{NAPKIN}; y --> v <-> y"), "x", ["y", "v"])
    assert str(result.formula) == (
        "P(y, v | do(x)) = [Σ_w P(w) P(x | w, z) P(y | w, z, x) P(v | w, z, x, y)] / "
        "[Σ_w P(w) P(x | w, z)], for any z"
    )


def test_latex():
    assert formula(NAPKIN).latex() == (
        r"P(y \mid \mathrm{do}(x)) = \frac{\sum_{w} P(w)\, P(x \mid w, z)\, P(y \mid w, z, x)}"
        r"{\sum_{w} P(w)\, P(x \mid w, z)} \quad \text{for any } z"
    )
    assert formula(BACK_DOOR)._repr_latex_() == rf"$\displaystyle {formula(BACK_DOOR).latex()}$"


def read_aloud(text, joint, nodes, values):
    """Work out a printed formula as a reader would, in whose eyes no name has two meanings."""
    first, *definitions = text.splitlines()
    functions = {line.split("(")[0].strip(): line.split(" = ") for line in definitions}

    def names(listed):
        return re.findall(r"\w+'*", listed)

    def chance(listed, scope):
        fixed = {name.rstrip("'"): scope[name] for name in names(listed)}
        return joint[tuple(fixed.get(v, slice(None)) for v in nodes)].sum()

    def parse(tokens):
        """Return the value of the tokens up to a closing bracket, as a function of the scope."""
        if not tokens or (token := tokens.pop(0)) == "]":
            return lambda scope: 1
        inner = parse(tokens) if token == "[" else None
        rest = parse(tokens)

        def value(scope):
            if token == "/":
                return 1 / rest(scope)
            if token[0] == "Σ":
                bound = names(token[2:])
                assert not scope.keys() & bound
                ranges = (range(joint.shape[nodes.index(v.rstrip("'"))]) for v in bound)
                return sum(rest(scope | dict(zip(bound, s, strict=True))) for s in product(*ranges))
            if inner:
                return inner(scope) * rest(scope)
            head, _, listed = token.partition("(")
            if head == "P":
                return chance(listed, scope) / chance(listed.partition("|")[2], scope) * rest(scope)
            left, right = functions[head]
            passed = zip(names(left)[1:], map(scope.get, names(listed)), strict=True)
            return read(right)(dict(passed)) * rest(scope)

        return value

    def read(side):
        return parse(re.findall(r"\w+\(.*?\)|Σ_\{.*?\}|Σ_\S+|[][/]", side))

    right, _, arbitrary = first.split(" = ")[1].removesuffix(", where").partition("for any")
    return read(right)(values | dict.fromkeys(names(arbitrary), 1))


def test_the_text_means_what_it_should():
    g, X, Y = ladder(3)
    cases = [(Diagram.of(g), X, Y, set()), (Diagram.of(graph(NAPKIN)), {"x"}, {"y"}, set())]
    for d, X, Y in map(bred, range(20)):
        cases += [(d, X, Y, set()), (d, X, Y - {max(Y)} or Y, {min(set(d.nodes) - X - Y)})]
    texts = []
    for d, X, Y, Z in cases:
        if result := causal.identify(d.graph, X, Y, Z):
            truth, values = DiscreteModel(d, 0), dict.fromkeys(X | Y | Z, 1)
            texts.append(str(result.formula))
            found = read_aloud(texts[-1], truth.joint(), truth.nodes, values)
            assert found == pytest.approx(truth.effect(X, Y, Z)[(1,) * len(truth.nodes)])
    assert all(any(mark in text for text in texts) for mark in ("where", "'", "for any", "] / ["))


AWKWARD = ["a_b", "50% & #1", "$x^2$", r"\input{f}", "}", "a--b", "<~>", "x'", "a, b", "a\nb", ""]


def confounded_by(names):
    edges = [("x", "y"), *((name, v) for name in names for v in "xy")]
    return causal.identify({"-->": edges}, "x", "y").formula


@pytest.mark.parametrize(
    ("name", "text", "latex"),
    [
        ("age", "age", r"{\text{age}}"),
        ("Größe 2", "Größe 2", r"{\text{Größe 2}}"),
        ("a_b", "a_b", r"{\text{a}\_\text{b}}"),
        (r"\bye%", r"\bye%", r"{{\backslash}\text{bye}\%}"),
        ("a|b", "'a|b'", r"{\text{'}\text{a}{|}\text{b}\text{'}}"),
        ("a\nb", r"'a\nb'", r"{\text{'}\text{a}{\backslash}\text{nb}\text{'}}"),
        (7, "7", r"{\text{7}}"),
    ],
)
def test_names_stay_text(name, text, latex):
    assert str(confounded_by([name])).endswith(f" P({text}) P(y | {text}, x)")
    assert confounded_by([name]).latex().endswith(rf" P({latex})\, P(y \mid {latex}, x)")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles(tmp_path):
    formulas = [confounded_by(AWKWARD), formula(FRONT_DOOR), causal.identify(*ladder(3)).formula]
    body = "\n".join(rf"\[{each.latex()}\]" for each in formulas)
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "page.tex").write_text(preamble + body + r"\end{document}")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "page.tex"]
    process = subprocess.run(command, cwd=tmp_path, input="", capture_output=True, text=True)
    assert process.returncode == 0, process.stdout


# Units by z, x and y. Under do(x = 1), P(y = 1) is 0.6 * 10/20 + 0.4 * 27/30.
COUNTS = np.array([[[30, 10], [10, 10]], [[5, 5], [3, 27]]])
ONES = {"x": 1, "y": 1}


def test_counts_axes_in_any_order_and_other_nodes():
    assert formula(BACK_DOOR).probability(COUNTS.tolist(), "zxy", ONES) == pytest.approx(0.66)
    wider = np.multiply.outer(COUNTS.T, [0.2, 0.8])
    values = {"x": np.int8(1), "y": True, "other": 0}
    assert formula(BACK_DOOR).probability(wider, [*"yxz", "other"], values) == pytest.approx(0.66)


def test_zeros_matter_only_where_they_have_weight():
    unseen_z = np.concatenate([COUNTS, np.zeros((1, 2, 2))])
    assert formula(BACK_DOOR).probability(unseen_z, "zxy", ONES) == pytest.approx(0.66)
    unseen_z[2, 0, 0] = 1
    with pytest.raises(GraphError, match="conditions on an event that has probability 0"):
        formula(BACK_DOOR).probability(unseen_z, "zxy", ONES)


def test_an_arbitrary_node_takes_a_value_that_occurs():
    truth = DiscreteModel(Diagram.of(graph(NAPKIN)), 0)
    joint = truth.joint({"z"}).copy()
    joint[:, 0] = 0
    expected = truth.effect({"x"}, {"y"}, set())[0, 0, 1, 1]
    assert formula(NAPKIN).probability(joint, "wzxy", ONES) == pytest.approx(expected)
    with pytest.raises(GraphError, match="probability 0"):
        formula(NAPKIN).probability(joint, "wzxy", ONES | {"z": 0})


@pytest.mark.parametrize(
    ("joint", "nodes", "values", "message"),
    [
        (COUNTS, "xy", ONES, "joint has 3 axes, but nodes names 2"),
        (COUNTS, "xxy", ONES, "node 'x' is twice in nodes"),
        (COUNTS, "axy", ONES, "the formula needs 'z', which nodes lacks"),
        (COUNTS, "zxy", {"x": 1}, "values lacks 'y'"),
        *((COUNTS, "zxy", ONES | {"x": v}, "index from 0 to 1; got") for v in (2, -1, 0.5, "1")),
        *((COUNTS * k, "zxy", ONES, "probabilities or counts") for k in (-1, 0, np.nan, np.inf)),
    ],
)
def test_bad_arguments(joint, nodes, values, message):
    with pytest.raises(GraphError, match=message):
        formula(BACK_DOOR).probability(joint, nodes, values)


def test_results_are_values_that_pickle():
    bow = Graph({"-->": [(0, (1, 2))], "<->": [(0, (1, 2))]})
    for query in [(graph(NAPKIN), "x", "y"), ladder(12), (bow, 0, (1, 2))]:
        result = causal.identify(*query)
        copy = pickle.loads(pickle.dumps(result))
        assert isinstance(copy, causal.Identification)
        assert isinstance(copy.formula or copy.hedge, causal.Formula if result else causal.Hedge)
        assert {copy} == {causal.identify(*query)} and str(copy) == str(result)
    assert formula(BACK_DOOR) != formula(FRONT_DOOR)


def test_a_sum_that_the_chain_rule_carries_out_is_not_printed():
    g = graph("soil --> weeds <-> feed --> crop <-> soil")
    formula = str(causal.identify(g, "feed", "crop", "weeds").formula)
    assert formula.endswith("/ P(weeds)")
