"""`ciflyc check`."""

import re
from pathlib import Path

import pytest

from cli.calling import cli
from support import DSEP

pytestmark = pytest.mark.usefixtures("dsep_folder")


def test_check_and_strict():
    assert cli("check", "--strict", "dsep.txt") == ""
    Path("dsep.txt").write_text(DSEP + "... | ... | true")
    assert "dsep.txt:7:1: warning" in cli("check", "dsep.txt")
    cli("check", "--strict", "dsep.txt", status=1)


def test_a_colour_that_leads_to_no_output_draws_only_a_note():
    head = "EDGES --> <--\nCOLORS on, off\nSETS X\nSTART --> [on] AT X\nOUTPUT ... [on]\n"
    Path("t.txt").write_text(head + "--> [on] | --> [on, off] | true\n")
    text = cli("check", "--strict", "t.txt")
    assert text.startswith("t.txt:2:12: note: the colour `off` leads to no output")
    assert "note" not in cli("compile", "t.txt")
    Path("t.txt").write_text(head + "--> [on] | --> [off] | true\n--> [off] | <-- [on] | true")
    assert cli("check", "t.txt") == ""


def test_standard_input():
    assert cli("check", "-", stdin=DSEP.encode("utf-16")) == ""
    wrong = DSEP.replace("not in Z", "not in Q")
    assert cli("check", "-", stdin=wrong, status=1).startswith("<stdin>:6:28: error: unknown set")
    program = f"x = 1\nt = '''{wrong}'''"
    assert cli("check", "-", stdin=program, status=1).startswith("<stdin>:7:28: error: unknown set")
    assert "no EDGES line" in cli("check", "-", stdin="", status=1)
    assert "limit of 1 MB" in cli("check", "-", stdin="#" * 1_000_001, status=1)


WRONG = DSEP.replace("not in Z", "not in QQ")
ESCAPED = repr(WRONG)


@pytest.mark.parametrize("newline, encoding", [("\n", "utf-8"), ("\r\n", "utf-8-sig")])
@pytest.mark.parametrize(
    "literal",
    [
        f"'''\n{WRONG}'''",
        f'r"""# a \\n and a \\\n{WRONG}"""',
        f"'''\\\n{WRONG}'''",
        f"f'''# {{{{x}}}}\n{WRONG}'''",
        "textwrap.dedent('''\n    " + WRONG.replace("\n", "\n    ") + "''')",
        ESCAPED,
        ESCAPED.replace("\\n", "\\r\\n"),
        r"'\ufeff# \x41\101\u00e9\U0001F534\N{DEGREE SIGN}\d\\\'\n' " + ESCAPED,
        "(\n" + "".join(f"  {line!r}  # it's 'é'\n" for line in WRONG.splitlines(True)) + ")",
        f"ciflypy.reach(g, sets, {ESCAPED}, table_as_string=True)",
    ],
)
def test_a_fault_is_shown_at_its_place_in_a_python_file(literal, newline, encoding):
    program = f"open('ran', 'w')\ngood = {DSEP!r}\ngröße = {literal}\n"
    Path("t.py").write_text(program, encoding, newline=newline)
    lines = program.split("\n")
    (number,) = (n for n, line in enumerate(lines, 1) if "QQ" in line)
    column = lines[number - 1].index("QQ") + 1
    headline, excerpt, underline, _ = cli("check", "t.py", status=1).splitlines()
    assert headline == f"t.py:{number}:{column}: error: unknown set `QQ`"
    assert (excerpt.index("QQ"), underline.strip()) == (underline.index("^"), "^^")
    assert not Path("ran").exists()


def test_every_table_of_a_python_file_is_checked():
    shadowed = DSEP + "... | ... | true"
    lacking = DSEP.lower().partition("\n")[2]
    Path("t.py").write_text(f"a = '''{WRONG}'''\nb = '''{shadowed}'''\nc = '''{lacking}'''")
    found = re.findall(r"^t.py:(\d+):\d+: (\w+)", cli("check", "t.py", status=1), re.M)
    assert " ".join(map(":".join, found)) == "6:error 14:warning 12:note 13:note 15:error"


@pytest.mark.parametrize(
    "program",
    [
        "t = f'''{HEAD}{{rule}}'''",
        "t = '''{HEAD}''' + rule",
        "t = '''{HEAD}%s''' % rule",
        "t = '''{HEAD}{{}}'''\nu = t.format(rule)",
        "t: str = '''{HEAD}'''\nt += rule",
    ],
)
def test_a_table_that_the_program_completes_is_not_passed_in_silence(program):
    Path("t.py").write_text(program.format(HEAD=DSEP + "... | ... | "))
    text = cli("check", "t.py", "dsep.txt")
    assert "warning: this table is not checked" in text and "error" not in text
    cli("check", "--strict", "t.py", "dsep.txt", status=1)
    cli("check", "t.py", status=1)


def test_other_strings_are_no_tables():
    prose = "Sets the value of x.\nStart here, and go on.\nOutput goes to a file.\nEdges are lines"
    Path("t.py").write_text(f"'''Use it so:\n{DSEP}'''\nhelp = {prose!r}")
    assert "no string in this file holds a table" in cli("check", "--strict", "t.py", "dsep.txt")
    assert "found no table to check" in cli("check", "t.py", status=1)


@pytest.mark.parametrize(
    "data",
    [b"x = (", b"x = '\xff'", b"\0", b"# coding: hex\n", b"x = " + b"-" * 100_000 + b"1"],
    ids=range(5),
)
def test_a_file_that_is_not_python(data):
    Path("t.py").write_bytes(data)
    (line,) = cli("check", "t.py", status=1).splitlines()
    assert "error: not valid Python" in line


def test_other_commands_refuse_a_python_file_in_one_line():
    Path("t.py").write_text(f"import ciflypy\nt = '''{DSEP}'''")
    (line,) = cli("explain", "t.py", status=1).splitlines()
    assert "only `ciflyc check` reads tables in a Python file" in line
