import pytest

from ciflyc.formats import parse_graph
from formats.facts import edges, facts, refusal

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "text",
    [
        "y ~ x + z\nx ~ z\nx ~~ w",
        "y~x+z;x~z;w~~x;",
        "# cause effect\ny ~ x + # it's z's turn\n  z\n! from, to\nx\n ~ z\nx ~ ~w",
        "y ~ 1 + b*x\n + -0.5*z\nx ~ c(a1, a2)*z - 1\nx ~~ start(0)*w + x\n"
        "ab := a1*b\nb > 0\na1 == 2*(b + 1)",
        'y + x ~ NA*z\ny ~ equal("x~z")*x\nx ~~ 0?w\nx | t1 + t2\nx ~*~ x',
        "y ~ x:z\nx ~ 1e-3*z\nx ~~ w",
        "library(lavaan)\nmodel <- ' # paths\n y ~ x + z\n x ~ z\n x ~~ w\n'\n"
        "fit <- sem(model, data = d)",
        '"y ~ x + z; x ~ z; x ~~ w"',
        "y ~ x + z, x ~ z, x ~~ w",
        "g <- ggdag::dagify(\n y ~ x * z, # (\n x ~ z,\n x ~ ~w,\n"
        ' labels = c(x = "a ~ (b", y = "#"),\n'
        " coords = list(x = c(x = -1, y = 2))\n) |> ggdag()",
    ],
)
def test_one_model_in_many_spellings(text):
    assert facts(parse_graph(text)) == ({*"wxyz"}, {"x --> y", "z --> y", "z --> x", "w <-> x"}, {})


def test_factors_and_composites_are_latent():
    assert facts(parse_graph("f =~ 1*a + `b 2`\ng <~ a\nphantom =~ 0")) == (
        {"f", "g", "a", "b 2", "phantom"},
        {"f --> a", "f --> b 2", "a --> g"},
        {"latent": {"f", "g", "phantom"}},
    )


@pytest.mark.parametrize(
    "text", ["y ~ 0*x", "y ~ a*x + 0.0*x", "y ~~ x\nx ~~ 0*y", "y ~ c(0, 0)*x", "y ~ 0*a*x"]
)
def test_a_coefficient_fixed_to_zero_is_no_edge(text):
    assert facts(parse_graph(text)) == ({"x", "y"}, set(), {})
    assert edges(parse_graph("y ~ c(0, NA)*x")) == {"x --> y"}


def test_the_roles_of_dagify():
    text = """dagify(y ~ x + u + v, exposure = "x", outcome = 'y', latent = c("u", "v"))"""
    assert parse_graph(text).roles == {"exposure": {"x"}, "outcome": {"y"}, "latent": {"u", "v"}}
    with pytest.warns(UserWarning, match="did you mean 'latent'"):
        parse_graph('dagify(y ~ u, latnet = "u")')
    with pytest.warns(UserWarning, match="'uu' is latent, but no formula"):
        parse_graph('dagify(latent = "uu", y ~ u)')


def test_a_label_that_is_also_a_node_is_pointed_out():
    with pytest.warns(UserWarning, match="'x' before `\\*` is read as a label"):
        assert edges(parse_graph("y ~ x*z\nx ~ z")) == {"z --> y", "z --> x"}


def test_a_tilde_elsewhere_makes_no_formula():
    assert edges(parse_graph('"a~b" -> c [label="y ~ x"]')) == {"a~b --> c"}
    assert edges(parse_graph("Model y ~ x\nfrom,to\nx,y")) == {"x --> y"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y ~ x\ny ~ blood pressure\nx ~ z", "line 3: unexpected"),
        ("y ~ x +", "not complete"),
        ("y ~ log(x)", "names no cause"),
        ("y ~ x\nx <- z", "line 2: unexpected"),
        ("y ~ .", "names no cause"),
        ("y ~ x - z", "names no cause"),
        ("2 ~ 3", "names no cause"),
        ("y ~ x\nz = x", "line 2: a formula has"),
        ("level: 1\ny ~ x\nlevel: 2\ny ~ z", "each level has a graph of its own"),
        ("a <- 'y ~ x'\nb <- 'y ~ z'", "line 2: this formula stands outside"),
        ("dagify(y ~ x", "not closed"),
        ("dagify(y ~ u, latent = hidden)", "write the nodes of `latent` out"),
    ],
)
def test_bad_text(text, cause):
    assert cause in refusal(text)
