import pytest

from ciflyc import causal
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
        "y ~ x:z + x\nx ~ 1e-3*z\nx ~~ w\nx:z ~~ x:z + z",
        "library(lavaan)\nmodel <- ' # paths\n y ~ x + z\n x ~ z\n x ~~ w\n'\n"
        "fit <- sem(model, data = d)",
        '"y ~ x + z; x ~ z; x ~~ w"',
        "y ~ + x + + z\nx \N{SMALL TILDE} z\nx ~~ w",
        "y ~ a*x + c*z\nx ~ b*z\nx ~~ w\n(a + b) > 0\nprop := (a*b)/((a*b)+c)\nr := a**2 %% 3",
        "dagify(y ~ x + z\nx ~ z; x ~~ w)",
        "! for sem(model)\ny ~ x + z, x ~ z, x ~~ w",
        "g <- ggdag::dagify(\n y ~ x * z, # (\n x ~ z,\n x ~ ~w,\n"
        ' labels = c(x = "a ~ (b", y = "#"),\n'
        " coords = list(x = c(x = -1, y = 2))\n) |> ggdag()",
    ],
)
def test_one_model_in_many_spellings(text):
    assert facts(parse_graph(text)) == ({*"wxyz"}, {"x --> y", "z --> y", "z --> x", "w <-> x"}, {})


def test_factors_and_composites_are_latent():
    assert facts(parse_graph("f =~ 1*a + `b 2`\ng <~ a\nphantom =~ 0\nf ~~ 0*g")) == (
        {"f", "g", "a", "b 2", "phantom"},
        {"f --> a", "f --> b 2", "a --> g"},
        {"latent": {"f", "g", "phantom"}},
    )


@pytest.mark.parametrize(
    "text",
    [
        *("y ~ 0*x", "y ~ a*x + 0.0*x", "y ~~ x\nx ~~ 0*y", "y ~ c(0, 0)*x", "y ~ 0*a*x"),
        *("y ~ rep(0, 2)*x", "y ~ 0L*x", "y ~ c(-0, 0e1)*x", "y ~ (.0)*x", "y ~ 0/2*x"),
    ],
)
def test_a_coefficient_fixed_to_zero_is_no_edge(text):
    assert facts(parse_graph(text)) == ({"x", "y"}, set(), {})
    assert edges(parse_graph("y ~ c(0, NA)*x")) == {"x --> y"}


@pytest.mark.parametrize(
    "text", ["y ~ (1 - 1)*x", "y ~ numeric(2)*x", "y ~ 2^0*x", "y ~ b*x\nb == 0", "y ~ b*x; 0 == b"]
)
def test_a_coefficient_that_may_be_zero_is_pointed_out(text):
    with pytest.warns(UserWarning, match="line 1: the coefficient of 'x' is .* read as an edge"):
        assert edges(parse_graph(text)) == {"x --> y"}


def test_a_product_on_a_line_of_its_own_is_no_block():
    assert edges(parse_graph("y ~ z +\n  group:x\n")) == {"z --> y", "group --> y", "x --> y"}


FARM = "care =~ c1 + c2; land =~ l1 + l2; spray ~ care; crop ~ spray + land"


def test_default_covariances_are_named_until_they_are_settled():
    with pytest.warns(UserWarning, match=r"lacks: care ~~ land; .*`care ~~ 0\*land`"):
        parse_graph(FARM)
    assert causal.adjustment_set(parse_graph(f"{FARM}; land ~~ care"), "spray", "crop") is None
    assert causal.is_adjustment_set(parse_graph(f"{FARM}; land ~~ 0*care"), "spray", "crop", [])


@pytest.mark.parametrize(
    "text", ["y ~ x + z; d := 1", "y ~ NA*x + z", "m <- 'y ~ x + z'\nfit <- sem(m, data)"]
)
def test_only_lavaans_own_text_draws_that_warning(text):
    with pytest.warns(UserWarning, match="lacks: x ~~ z;"):
        parse_graph(text)
    for quiet in ("y ~ x + z", "y ~ a*x + z + v; v ~~ w", "dagify(y ~ x + z, a ~~ b)"):
        assert "z --> y" in edges(parse_graph(quiet))


def test_many_default_covariances_are_not_all_named():
    with pytest.warns(UserWarning, match="x0 ~~ x10 and 44840 more;"):
        parse_graph("d := 1; y ~ " + " + ".join(f"x{i}" for i in range(300)))


def test_a_stated_covariance_is_not_counted_among_the_rest():
    # Six responses make fifteen pairs, of which one is stated and ten are named.
    with pytest.warns(UserWarning, match="and 4 more;"):
        parse_graph("d := 1; a + b + c + e + f + g ~ x; f ~~ g; a ~~ x")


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
        ("a <- 'y ~ x'\nb <- 'y ~ z'", "holds 2 graphs"),
        ("y ~ x; Group: 1; y ~ z", "each Group has a graph of its own"),
        ("y ~ x\ny |~ z", "line 2: ciflyc does not read lavaan's operator `|~`"),
        ("y ~ a*x\nd :~ 2*a", "operator `:~`"),
        ("dagify(y ~ x", "not closed"),
        ("dagify(y ~ u, latent = hidden)", "write the nodes of `latent` out"),
    ],
)
def test_bad_text(text, cause):
    assert cause in refusal(text)
