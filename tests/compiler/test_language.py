"""What the language accepts, and what it says about the rest."""

import warnings

import pytest

import ciflyc
from support import COLLIDER, DSEP, quietly

HEAD = "EDGES --> <--\nCOLORS red, blue\nSETS X, Zone\nSTART --> [red] AT X\nOUTPUT ... [blue]\n"
CHAIN = {"-->": [(0, 1), (1, 2)]}


def errors(text):
    with pytest.raises(ciflyc.TableError) as caught:
        ciflyc.compile_table(text, name="t.txt")
    return str(caught.value)


def doubts(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ciflyc.compile_table(text, name="t.txt")
    assert all(warning.category is ciflyc.TableWarning for warning in caught)
    return [str(warning.message) for warning in caught]


def assert_is_dsep(module):
    assert module.reach(COLLIDER, X="z") == {"z", "x"}
    assert module.reach(COLLIDER, X="z", Z="x") == {"z", "x", "u", "y"}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, newline, tmp_path):
    text = "# Größe – “quoted”\n" + DSEP.replace(" ", "\N{NO-BREAK SPACE}")
    (tmp_path / "t.txt").write_bytes(text.replace("\n", newline).encode(encoding))
    module = ciflyc.load(tmp_path / "t.txt")
    assert_is_dsep(module)
    assert module.__doc__ == "Größe – “quoted”"
    assert [path.name for path in tmp_path.iterdir()] == ["t.txt"]


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff" + DSEP,
        DSEP.replace(" AT ", "\tAT\t"),
        DSEP.replace("\n", "  # a comment | with, [marks]\n"),
        DSEP.replace(" AT ", " FOR "),
        DSEP.lower().replace("x", "X").replace("z", "Z"),
        DSEP.upper(),
        DSEP.replace("OUTPUT ", "OUTPUT").replace("EDGES ", "EDGES,").replace("START ", "START"),
        "\n".join(DSEP.splitlines()[4:] + DSEP.splitlines()[3::-1]),
        DSEP.replace(" | ", "|").replace(", ", ","),
        DSEP.replace("... |", "... [...] |").replace("<-> |", "<->[] |"),
        DSEP.replace("<->\nSETS", "<->,\nSETS"),
        DSEP.replace("current in Z", "((current) in (Z))"),
        DSEP.replace("current in Z", "not not not(current not  in Z)"),
        DSEP.replace("OUTPUT ...", "OUTPUT -->\nOUTPUT <--, <->\nSTART <-- AT X"),
    ],
)
def test_other_spellings(text):
    assert_is_dsep(ciflyc.loads(text))


@pytest.mark.parametrize(
    "name", "in not and OR true False current Next AT for EDGES start a#b 🙂 ...".split()
)
def test_a_declared_name_wins_over_a_keyword(name):
    other = "e" if name == "..." else name
    text = f"""
        EDGES {other}
        COLORS {other}
        SETS X, {name}
        START {other} [{other}] AT X
        OUTPUT {other} [{other}]
        {other} [{other}] | {other} [{other}] | true and next not in {name} and true
    """
    assert ciflyc.loads(text).reach({other: CHAIN["-->"]}, X=0, **{name: 2}) == {0, 1}


def test_a_non_ascii_edge_before_a_colour():
    text = "EDGES → ←\nCOLORS é\nSETS X\nSTART → [é] AT X\nOUTPUT →[é]\n→ [é] | → [é] | true"
    assert ciflyc.loads(text).reach({"→": CHAIN["-->"]}, X=1) == {1, 2}


def test_only_the_first_match_counts_even_if_false():
    assert quietly(HEAD + "--> | --> | false\n... | ... | true").reach(CHAIN, X=0) == set()


@pytest.mark.parametrize(
    "expression, value",
    [
        ("true or false and false", False),
        ("true or (false and false)", True),
        ("false and false or true", True),
        ("not true or true", True),
        ("not current in Zone and false", False),
    ],
)
def test_grouping(expression, value):
    assert quietly(f"{HEAD}--> | --> | {expression}").reaches(CHAIN, 1, X=0) is value


def test_a_diagnostic_in_full():
    assert errors(HEAD + "--> | --> | current in zone  # why") == (
        "t.txt:6:24: error: unknown set `zone`\n"
        "    --> | --> | current in zone  # why\n"
        "                           ^^^^\n"
        "    help: did you mean `Zone`?"
    )


@pytest.mark.parametrize(
    "line, column, message, remedy",
    [
        ("--> | --> | true | false", 18, "only three columns", "remove the fourth"),
        ("--> | --> | true |", 18, "only three columns", "remove the fourth"),
        ("--> | --> | true) and false", 17, "closes nothing", "add the missing `(`"),
        ("--> | --> | (true", 18, "`(` is not closed", "add the missing `)`"),
        ("--> [red | --> | true", 10, "`[` is not closed", "add `]`"),
        ("--> | -->", 10, "needs three columns", "the form is"),
        ("--> | --> |", 12, "ends too early", "the form is"),
        ("--> <-- | --> | true", 5, "unexpected `<--`", "names hold no spaces"),
        ("--> | --> | true false", 18, "unexpected `false`", "the form is"),
        ("-> | --> | true", 1, "unknown neighbour type `->`", "did you mean `-->`?"),
        ("… | --> | true", 1, "unknown neighbour type `…`", "did you mean `...`?"),
        ("..., --> | --> | true", 1, "cannot stand in a list", "alone"),
        ("--> [bleu] | --> | true", 6, "unknown colour `bleu`", "did you mean `blue`?"),
        ("--> | --> | next in Q", 21, "unknown set `Q`", "which declares `X`, `Zone`"),
        ("--> | --> | X in current", 13, "only `current` or `next`", "write `current in X`"),
        ("--> | --> | curent in X", 13, "not `curent`", "write `current in X`"),
        ("--> | --> | true and X", 22, "the set `X` is not a condition", "`next in X`"),
        ("--> | --> | yes", 13, "`yes` is not a condition", "write `true`"),
        ("EDGES <->", 1, "a second EDGES line", "on one line"),
        ("SETS X", 1, "a second SETS line", "on one line"),
        ("colors green", 1, "a second COLORS line", "on one line"),
        ("COLOURS green", 1, "unknown keyword `COLOURS`", "did you mean `COLORS`?"),
        ("START --> X", 11, "unexpected `X`", "START --> [colour] AT X"),
        ("START <-- AT X and not Zone", 16, "START takes no condition", "pass `X - Zone`"),
        ("START <-- AT X - Zone", 16, "START takes no condition", "pass `X - Zone`"),
        ("start <-- for X | next not in Zone", 17, "START takes no condition", "`X - Zone`"),
        ("START <-- AT X if current in Zone", 16, "START takes no condition", "`X & Zone`"),
        ("START <-- AT X or Zone", 16, "START takes no condition", "put commas"),
        ("START <-- AT not X", 14, "START takes no condition", "name one set"),
        ("START <-- AT X Zone", 16, "unexpected `Zone`", "commas separate them"),
        ("OUTPUT ... [red] if current in X", 18, "OUTPUT takes no condition", "`reach(...) - Z`"),
        ("my table", 1, "neither a header nor a rule", "begin it with"),
    ],
)
def test_a_mistake_is_reported_once(line, column, message, remedy):
    report = errors(HEAD + line)
    assert report.count("error:") == 1
    assert report.startswith(f"t.txt:6:{column}: error: ")
    assert message in report.splitlines()[0]
    assert remedy in report.splitlines()[-1]


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("START <-- AT X\n", "", "no START line"),
        ("OUTPUT ...\n", "", "no OUTPUT line"),
        ("SETS X, Z\n", "", "no SETS line"),
        ("EDGES --> <--, <->\n", "", "no EDGES line"),
        ("SETS X, Z", "SETS X, Z, X", "`X` is declared twice"),
        ("SETS X, Z", "SETS X, Z, f(x)", "cannot hold parentheses"),
        ("SETS X, Z", "SETS X Z", "unexpected `Z`"),
        ("--> <--, <->", "--> <-- <->", "at most two names"),
        ("--> <--, <->", "--> <--, <->, ...", "cannot be declared"),
        ("OUTPUT ...", "OUTPUT ... [red]", "declare it on a COLORS line"),
    ],
)
def test_a_bad_header_causes_no_further_errors(old, new, message):
    report = errors(DSEP.replace(old, new))
    assert message in report
    assert report.count("error:") == 1


def test_all_errors_come_at_once():
    report = errors(HEAD + "a [b] | c | next in D and X\n--> | (\n--> | --> | current in E")
    places = [line.split(": error")[0] for line in report.splitlines() if ": error" in line]
    assert [place[6:] for place in places] == ["6:1", "6:4", "6:9", "6:21", "6:27", "7:8", "8:24"]


@pytest.mark.parametrize("line", ["1,2", "a | --> | true"])
def test_a_flood_of_errors_is_cut_short(line):
    report = errors(HEAD + f"{line}\n" * 999)
    assert report.count("error:") == 200
    assert report.endswith("stopped after 200; is this a rule table?")


def test_a_diagnostic_cannot_steer_the_terminal():
    report = errors(HEAD + "--> | --> | next in \x1b[2J")
    assert "\x1b" not in report
    assert "\\x1b" in report


@pytest.mark.parametrize("data", [b"\x81\x8d\xff", DSEP.replace("Z", "é").encode() + b"# \xe9"])
def test_a_binary_or_damaged_file(data, tmp_path):
    (tmp_path / "t.txt").write_bytes(data)
    with pytest.raises(ciflyc.TableError, match="not a text file"):
        ciflyc.load(tmp_path / "t.txt")


def test_a_clean_table_draws_no_warning():
    assert doubts(DSEP) == []


def test_a_shadowed_rule_points_at_the_rules_before_it():
    (warning,) = doubts(DSEP + "--> | ... | true")
    assert warning.startswith("t.txt:7:1: warning: this rule is shadowed")
    assert "t.txt:5:1: note" in warning
    assert "t.txt:6:1: note" in warning


def test_grouping_that_python_would_read_differently():
    (warning,) = doubts(DSEP.replace("current in Z", "true or next in Z and false"))
    assert "`(true or next in Z) and false`" in warning
    assert "`true or (next in Z and false)`" in warning
    assert doubts(DSEP.replace("current in Z", "true and next in Z or false")) == []


@pytest.mark.parametrize(
    "text, start",
    [
        (DSEP.replace("X, Z", "X, Z, W"), "t.txt:2:12: warning: the set `W` is unused"),
        (DSEP + "COLORS a", "t.txt:7:8: warning: the colour `a` is unused"),
        (
            HEAD + "--> | --> | next in Zone\n<-- | --> | true",
            "t.txt:7:1: warning: this rule is never reached",
        ),
        (
            HEAD + "--> | --> | next in Zone and next not in Zone",
            "t.txt:5:1: warning: the output is never reached",
        ),
    ],
)
def test_what_does_nothing_draws_a_warning(text, start):
    (warning,) = doubts(text)
    assert warning.startswith(start)


def with_edges(declaration):
    return f"EDGES {declaration}\nSETS X\nSTART ... AT X\nOUTPUT ...\n... | ... | true"


@pytest.mark.parametrize(
    "declaration, mended",
    [
        ("-->, <--, <->", "--> <--"),
        ("<--, ---, -->", "--> <--"),
        ("-->", "--> <--"),
        ("<-o, --> <--", "o-> <-o"),
        ("==>", "==> <=="),
        ("o--", "o-- --o"),
        ("-+, +-", "-+ +-"),
        ("causes->", "causes-> <-causes"),
        ("←", "→ ←"),
    ],
)
def test_an_unordered_type_that_looks_directed_draws_one_warning(declaration, mended):
    (warning,) = doubts(with_edges(declaration))
    assert f"write `{mended}`" in warning
    assert doubts(with_edges(mended)) == []


def test_a_name_without_a_direction_may_be_unordered():
    assert doubts(with_edges("<->, ---, o-o, -, <=>, ↔, ⇄, e1, on, no, non-causal, <b>")) == []
