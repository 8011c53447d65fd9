"""Graphs in R scripts and notebooks."""

import json
import warnings

import pytest
from click.testing import CliRunner

from ciflyc import causal
from ciflyc._cli import main
from ciflyc.formats import parse_graph, read_graph
from formats.facts import edges, facts, refusal

pytestmark = pytest.mark.filterwarnings("error")

FORMULAS = "crop ~ spray + soil, spray ~ soil"
D = f"dagify({FORMULAS})"
TEXT = "dag{soil->spray soil->crop spray->crop}"
EDGES = {"soil --> spray", "soil --> crop", "spray --> crop"}
OTHER = "dagify(crop ~ spray)"


def chunk(code, header="r"):
    return f"Here's a chunk, from ~ to.\n\n```{{{header}}}\n{code}\n```\n"


@pytest.mark.parametrize(
    "code",
    [
        f'd <- dagitty("{TEXT}")',
        f'd <- dagitty("{TEXT}")\nf <- "crop ~ spray"',
        "dag <- dagitty::dagitty(x = 'dag { soil -> {spray crop} spray -> crop }', layout = TRUE)",
        f"g = as.dagitty('\n{TEXT}\n')",
        f'r"-({TEXT})-" |> dagitty() -> g',
        f"s <- '{TEXT}'",
        "dagitty('soil\nspray\ncrop\n\nsoil spray crop\nspray crop')",
        f"s <- '{TEXT}'\ng <- dagitty(s)\nplot(graphLayout(s))",
        f"library(dagitty)\nadjustmentSets('{TEXT}', 'spray', 'crop')",
        r'dagitty("dag {\n\"soil\" -> spray -> crop\n\u0073oil -> crop\n}")',
        "s <- paste('soil ->', c('spray', 'crop'), collapse = ';')\n"
        "dagitty(paste0('dag{', s, ';spray->crop}'))",
        'library(ggdag)\ndag("soil -> spray -> crop", "soil -> crop")',
        f"dagify({FORMULAS}, coords = list(x = c(spray = 0, crop = 1), y = c(spray = 0)))",
        f"{D}\nlm(crop ~ spray + soil, plots)\nm <- glm(as.formula('crop ~ x'))",
        "dagify(crop ~ spray + curved(soil, -0.5), `spray` ~ (soil), )",
        "f <- crop ~ spray + soil\ndagify(f, second = spray ~ soil)",
        f"fs <- list({FORMULAS})\nd <- do.call(dagify, fs)",
        f"# d <- {OTHER}\nnote <- 'see {OTHER}'\nd <- {D} # it's (",
        f"ggdag::{D} %>%\n  tidy_dagitty %>%\n  mutate(a = 1) %>%\n  ggdag(.) +\n  theme_dag()",
        f"d <- {D}\ncoordinates(d) <- list(x = xs, y = ys)\nt <- tidy_dagitty(d)\np <- ggdag(t)",
        f"d <- {D}\nd <- graphLayout(d)\nd |> control_for('soil') |> ggdag()\nd <- plot(d)",
        f"source('helpers.R')\nsem <- function(x) sd(x)\nd <- {D}\nsem(crop)\nn <- names(d)",
        f"draw <- function(d, v) {{ latents(d) <- v; plot(d) }}\nd <- {D}\ndraw(d, 'soil')",
        f"d <- {D}\nfor (v in c('soil')) print(control_for(d, v))\nlabel <- 'R^2~~0.5'",
        f"if (requireNamespace('ggdag')) {{\n  d <- {D}\n}}",
        "> d <- dagify(crop ~ spray + soil,\n+ spray ~ soil)\n> names(d)\n[1] 'crop' 'soil'",
        "grViz(\"digraph { soil [label = 'Soil type'] soil -> {spray crop} spray -> crop }\")",
        "grViz(\"digraph { '@@1' -> {spray crop} spray -> crop }\n[1]: 'soil'\n\")",
        "model2network('[soil][spray|soil][crop|soil:spray]')",
        "m <- 'crop ~ spray + soil\n spray ~ soil'\nf <- 'a ~ b'\nsem(m)\nsem(data = b, model = m)",
        "a <- 'crop ~ spray + soil'\nb <- 'spray ~ soil'\ncfa(paste(a, b, sep = '\\n'), data)",
        "sem(c('crop ~ spray + soil', 'spray ~ soil'), data)",
        chunk(f"d <- {D}") + chunk("d = dagify(a ~ b)", "python") + f"`{OTHER}`",
        chunk(f"#| label: fig-a\n<<setup>>\n{D}") + chunk("fit(<your data>)", "r, eval=FALSE"),
        chunk(f"d <- {D}") + "````{verbatim}\n" + chunk("latents(d) <- 'soil'") + "````\n",
        chunk("digraph { soil -> {spray crop} spray -> crop }", "dot"),
        f"1. A step\n\n    ```{{r}}\n    {D}\n    ```\n",
        f"> ```{{r}}\n> dagify(\n>\n> {FORMULAS})\n> ```\n",
        f"Markdown's code:\n```r\n{D}\n```\n",
        f"\\section{{It's Sweave}}\n<<>>=\n1\n<<dag, echo=FALSE>>=\n{D}\n@\n",
    ],
)
def test_one_graph_in_many_scripts(code):
    for format in (None, "r"):
        assert facts(parse_graph(code, format)) == ({"soil", "spray", "crop"}, EDGES, {})


@pytest.mark.parametrize(
    "code",
    [
        f"d <- {D}\nlatents(d) <- 'soil'",
        f"d <- {D}; 'soil' -> dagitty::latents(d)",
        f"d = {D}\nhidden = c('soil')\nlatents(d) = hidden",
        f"d <- {D}\nd <- setVariableStatus(d, value = 'soil', 'latent')",
        f"d <- {D}\nd %<>% setVariableStatus('latent', list('soil'))",
        f"d <- {D} |> setVariableStatus(x = _, 'latent', 'soil')",
        f"{D} %>% `latents<-`('soil') %T>% plot() %>% ggdag()",
        f"d <- dagify({FORMULAS}, latent = 'spray')\nlatents(d) <- 'soil'",
        f"d <- dagify({FORMULAS}, latent = 'soil')\nlatents(d) <- c(latents(d), NULL)",
        f"d <- dagify({FORMULAS}, exposure = 'soil')\nlatents(d) <- 'soil'\nexposures(d) <- c()",
        f"d <- {D}\nlatents(d) <- 'soil'\nlatents(d) <- union(latents(d), character(0))",
        f"u <- 'soil'\ndagify({FORMULAS}, latent = u, labels = c(soil = 'Unmeasured'))",
        f"dagify({FORMULAS}, labels = c(soil = 'Unobserved Confounders'))",
        f"dags <- list(a = {D})\nlatents(dags[[1]]) <- 'soil'",
        f"dags <- list()\ndags[['a']] <- {D}\nlatents(dags$a) <- 'soil'",
        f"v <- list(a = 'crop')\nv$a <- 'soil'\nd <- {D}\nlatents(d) <- unlist(v)",
        f"v <- c('crop', 'soil')\nd <- {D}\nlatents(d) <- v[[2]]",
        f"assign('d', {D})\nlatents(d) <<- 'soil'",
        f"make <- function() {{\n d <- {D}\n latents(d) <- 'soil'\n return(d)\n}}\ng <- make()",
        f"make <- function() {D}\ng <- make()\nlatents(g) <- 'soil'",
        f"s <- '{TEXT}'\nlatents(s) <- 'soil'",
        "g <- lavaanToGraph(lavaanify('crop ~ spray + soil; spray ~ soil'))\nlatents(g) <- 'soil'",
        *(
            chunk(f"d <- {D}") + chunk("latents(d) <- 'soil'", header)
            for header in ("r roles, eval = TRUE", "r, fig.cap = 'eval: `d`'", "r\troles", "webr-r")
        ),
        f"R version 4.3.1\nType 'q()' to quit R.\n\n> d <- {D}\n> latents(d) <- 'soil'\n",
        f"> d <- {D}\nlatents(d) <- 'soil'\n",
        f"dagify({FORMULAS}, latent = factor('soil'))",
    ],
)
def test_a_latent_node_is_not_offered_for_adjustment(code):
    graph = parse_graph(code)
    assert (edges(graph), graph.roles) == (EDGES, {"latent": {"soil"}})
    assert causal.adjustment_set(graph, "spray", "crop") is None


@pytest.mark.parametrize(
    "code",
    [
        f'check_dag({FORMULAS}, exposure = "spray", outcome = "crop", adjusted = ~ soil)',
        f"d <- {D}\nexposures(d) <- 'spray'\noutcomes(d) <- 'crop'\nadjustedNodes(d) <- 'soil'",
        f"d <- dagify({FORMULAS}, exposure = 'spray', outcome = 'crop') |> control_for('crop')\n"
        "d <- adjust_for(d, var = 'soil')",
    ],
)
def test_the_other_roles(code):
    roles = {"exposure": {"spray"}, "outcome": {"crop"}, "adjusted": {"soil"}}
    assert parse_graph(code).roles == roles


@pytest.mark.parametrize(
    ("later", "doubt"),
    [
        ("latents(d) <- setdiff(names(d), names(data))", "the latent nodes are computed"),
        ("d <- control_for(d, adjustmentSets(d)[[1]])", "the adjusted nodes are computed"),
        ("latents(d) <- exposures(d)", "the latent nodes are computed"),
        ("v <- 'soil'; if (a) v <- 'crop'; latents(d) <- v", "the latent nodes are computed"),
        ("v <- 'soil'; v[2] <- 'crop'; latents(d) <- v", "the latent nodes are computed"),
        ("v <- c('soil', 'a'); v[[2]] <- f(); latents(d) <- v", "the latent nodes are computed"),
        ("d <- setVariableStatus(d, status, 'soil')", "the graph goes through `setVariableStatus`"),
        ("d <- d |> backDoorGraph() |> graphLayout()", "the graph goes through `backDoorGraph`"),
        ("d <- d %>% { mine(.) }", "the graph goes through"),
        ("d <- mutate(d, to = name)", "the graph goes through `mutate`"),
        ("d <- readRDS('d.rds')", "`d` gets a value that ciflyc cannot follow"),
        ("edges(d) <- other", "ciflyc cannot follow this assignment"),
        ("latents(d)[1] <- 'soil'", "the latent nodes are computed"),
        ("if (strict) latents(d) <- 'soil'", "`d` is changed by code that may not run"),
        ("for (v in vs) { d <- control_for(d, 'soil') }", "`d` is changed by code that may not"),
        ("strict && (latents(d) <- 'soil')", "`d` is changed by code that may not run"),
        ("local({ latents(d) <- 'soil' })", "`d` is changed by code that may not run"),
        ("hide <- function() latents(d) <<- 'soil'", "a function may change `d`"),
        ("v <- 'crop'; f <- function() v <<- 'soil'; latents(d) <- v", "the latent nodes are"),
        ("latents(dd) <- 'soil'", "ciflyc cannot tell in which graph"),
        ("sem(readLines(file), data)", "`sem` gets a computed model"),
        ("sem(m, data = <your data>)", "a statement that is not valid R is skipped"),
        ("source('roles.R')", "`source` runs code"),
        ("assign(name, other)", "`assign` gets a computed name"),
        ("e <- equivalenceClass(d)", "`equivalenceClass` makes another graph"),
        ("f <- function(g) { latents(g) <- 'soil'; g }; e <- f(d)", "`f` makes another graph"),
        ("f <- function(text) dagitty(text); e <- f('a -> b')", "`f` makes another graph"),
        ("Error in plot(d): no device", "a statement that is not valid R is skipped"),
    ],
)
def test_what_cannot_be_followed_draws_a_warning_with_its_line(later, doubt):
    with pytest.warns(UserWarning) as caught:
        assert facts(parse_graph(f"d <- {D}\n\n{later}\n"))[1:] == (EDGES, {})
    assert [str(warning.message)[: len(doubt) + 8] for warning in caught] == [f"line 3: {doubt}"]


@pytest.mark.parametrize(
    ("code", "doubt"),
    [
        (
            f"dagify({FORMULAS}, labels = c(soil = 'Unmeasured confounder'))",
            "'soil' is not read as",
        ),
        (f"d <- {D}\nlabel(d) <- c('soil' = 'Hidden')", "'soil' is not read as latent, despite"),
        (f"g <- equivalenceClass({D})", "line 1: the graph goes through"),
        (f"l <- list(a = {D})\nl <- lapply(l, mine)", r"line 2: `l\$a` gets a value"),
        (f"l <- list(a = {D})\nlatents(l[[i]]) <- 'soil'", "line 2: "),
        (f"s <- '{TEXT}'\ns <- sub('a', 'b', s)", "line 2: the text is replaced"),
        (chunk(f"d <- {D}") + chunk("latents(d) <- 'soil'", "r, eval=F"), "line 9: `d` is changed"),
        (chunk(f"d <- {D}") + chunk("#| eval: false\nlatents(d) <- 'soil'"), "line 10: `d` is"),
        (chunk(f"d <- {D}") + "So `r latents(d) <- 'soil'`.", "line 6: `d` is changed"),
        (chunk(f"d <- {D}") + chunk("", "r, child = 'a.Rmd'"), "line 8: the chunk takes code"),
        (chunk(f"d <- {D}") + chunk("#| file: roles.R"), "line 8: the chunk takes code"),
        (
            "fit <- sem('crop ~ spray + soil; spray ~ soil')\nupdate(fit, add = 'crop ~~ spray')",
            "line 2: `update` makes another graph",
        ),
    ],
)
def test_other_doubts(code, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert facts(parse_graph(code))[1:] == (EDGES, {})


@pytest.mark.parametrize(
    "code",
    [
        f"simple <- {OTHER}\nfull <- {D}",
        f"list(simple = dagitty('spray -> crop'), full = dagitty('{TEXT}'))",
        f"list(simple = 'dag {{ spray -> crop }}', full = '{TEXT}')\nlibrary(dagitty)",
        f"dags <- list(simple = {OTHER}, full = {D})",
        f"simple <- ggdag({OTHER}) + theme()\nfull <- function() {D}",
        "simple <- 'crop ~ spray'\nfull <- 'crop ~ spray + soil; spray ~ soil'\n"
        "sem(full); sem(simple)",
        chunk(f"simple <- {OTHER}")
        + chunk("//| label: full\ndigraph { soil -> {spray crop} spray -> crop }", "dot"),
    ],
)
def test_several_graphs_are_listed_and_one_is_picked(code):
    listed = refusal(code)
    assert "holds 2 graphs" in listed and "simple'" in listed and "full'" in listed
    for name in ("full", 2, "2"):
        assert edges(parse_graph(code, name=name)) == EDGES
    assert edges(parse_graph(code, name="simple")) == {"spray --> crop"}
    for name in ("ful", 0, 3):
        assert "no graph is called" in refusal(code, name=name)


def test_a_copy_is_a_graph_of_its_own_once_it_differs():
    code = f"d <- {D}\nsame <- d\nhidden <- d\nlatents(hidden) <- 'soil'"
    assert "holds 2 graphs: 1. 'd' (line 1), 2. 'hidden' (line 3)" in refusal(code)
    assert parse_graph(code, name="same").roles == {}
    assert parse_graph(code, name="hidden").roles == {"latent": {"soil"}}


def test_a_name_that_is_assigned_twice_needs_a_position():
    code = f"d <- {OTHER}\nexposures(d) <- 'spray'\nd <- {D}\nlatents(d) <- 'soil'"
    assert "2 graphs are called 'd'" in refusal(code, name="d")
    assert refusal(code).endswith("(--name 2)")
    assert parse_graph(code, name=1).roles == {"exposure": {"spray"}}
    assert parse_graph(code, name=2).roles == {"latent": {"soil"}}


@pytest.mark.parametrize(
    "other", ["dagitty(readLines(file))", "getExample('a')", "lapply(texts, dagitty)"]
)
def test_a_computed_graph_counts_and_spoils_no_other(other):
    code = f"a <- {other}\nb <- {D}"
    with pytest.warns(UserWarning, match="line 2 is read; the code also holds 1. 'a'"):
        assert edges(parse_graph(code)) == EDGES
    assert "holds 3 graphs" in refusal(f"{code}\n{OTHER}")
    assert refusal(code, name=1).startswith("line 1: ")
    assert edges(parse_graph(code, name="b")) == EDGES


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("x <- rnorm(9)\nlm(y ~ x)", "found no graph"),
        ("\nd <- dagify(y ~ x", "line 2: this is not valid R: `(` is not closed"),
        (f"d <- {D}\nplot(d\nlatents(d) <- 'soil'", "line 3: this is not valid R"),
        ("dagitty(\u201cx -> y\u201d)", "in place of a straight quote"),
        ("dagitty('x -> y)", "a quote is not closed"),
        ("dagitty(r'(x -> y')", "raw string"),
        (chunk("dagitty('dag {\na --> b }')"), "line 5: unexpected"),
        ("\ndagitty('dag {\\na --> b }')", "line 2: in the text that starts here, line 2"),
        (f"d <- {D}\nlatents(d) <- 'Soil'", "line 2: 'Soil' is latent, but is not in the graph"),
        ("dagify(y ~ x,\ny ~ log(z))", "line 2: a number, a function"),
        ("dagify(y ~ x - z)", "names no cause"),
        ("dagify(y ~ x + ~z)", "names no cause"),
        ("dagify(~ x)", "no variable stands before"),
        ("dagify(y ~ x, as.formula(f))", "is computed"),
        ("dagify()", "has no formula"),
        ("dagitty(' ')", "is empty"),
    ],
)
def test_bad_code(code, cause):
    assert cause in refusal(code, format="r")


def test_formulas_as_ggdag_reads_them():
    graph = parse_graph("dagify(a + b ~ c * d - 1, a ~~ b + e, f ~ 1, g ~ 'h i')")
    arrows = {"c --> a", "c --> b", "d --> a", "d --> b", "h i --> g"}
    assert facts(graph) == ({*"abcdefg", "h i"}, {*arrows, "a <-> b", "a <-> e"}, {})


def test_the_kind_of_a_text_outlasts_a_change_of_roles():
    assert parse_graph("g <- dagitty('mag { x -> y }')\nexposures(g) <- 'x'").kind == "MAG"


@pytest.mark.parametrize("text", [FORMULAS.replace(", ", "\n"), FORMULAS, TEXT])
def test_a_file_of_r_may_hold_a_graph_without_any_code(text, tmp_path):
    (tmp_path / "g.R").write_text(text)
    assert edges(read_graph(tmp_path / "g.R")) == EDGES


def test_the_format_lavaan_reads_r_code_too():
    assert edges(parse_graph(f"a <- {OTHER}\nb <- {D}", "lavaan", name="b")) == EDGES
    assert "a name picks one of several graphs" in refusal("y ~ x", name="b")
    assert "a name picks one of several graphs" in refusal(TEXT, name=2)


@pytest.mark.parametrize("title", ["From dagitty (the site)", "Output of sem(model)"])
def test_a_title_that_names_a_function_is_no_code(title):
    assert edges(parse_graph(f"{title}\n{TEXT}")) == EDGES
    assert edges(parse_graph(f"{title}\nfrom,to\na,b")) == {"a --> b"}


def test_the_options_of_the_commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.R").write_text(f"simple <- {OTHER}\nfull <- {D}")
    (tmp_path / "b.csv").write_text("from,to\nsoil,spray\nsoil,crop\nspray,crop")

    def run(command):
        return CliRunner().invoke(main, command.split())

    assert "--name full" in run("identify a.R -x spray -y crop").output
    assert "soil" in run("identify a.R -x spray -y crop --name full").output
    assert "MAG" in run("identify a.R -x spray -y crop --name 1 --kind mag").output
    warnings.simplefilter("always")
    output = run("distance a.R b.csv --name full --json").output
    assert "warning: --name is ignored for b.csv" in output
    assert json.loads(output.splitlines()[-1])["distances"]["shd"]["mistakes"] == 0
