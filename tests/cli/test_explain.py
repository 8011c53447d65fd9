"""`ciflyc explain`."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from cli.calling import cli
from support import DSEP

pytestmark = pytest.mark.usefixtures("dsep_folder")


def test_explain():
    Path("t.txt").write_text(
        "EDGES --> <--, <->\nCOLORS a, b\nSETS X, Z\nSTART <-- [a] AT X\nOUTPUT ... [a]\n"
        "-->, <-> [a] | <--, <-> [a] | current in Z\n... [a] | ... [a] | current not in Z\n"
        "... [a] | --> [b] | true"
    )
    text = cli("explain", "t.txt")
    assert "current in Z\n    from --> [a] to <-- [a], <-> [a]\n" in text
    assert "turned 6 states into 2" in text
    assert "no walk gets there: <-- [b], <-> [b]" in text
    assert "no output follows: --> [b]" in text
    assert "behave alike: --> [a], <-> [a]" in text
    assert "to state 1 along <-- if current in Z (line 6)" in text


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_the_state_diagram_keeps_names_as_text():
    Path("t.txt").write_text(DSEP.replace("<->", '"\\N{&amp;').replace("Z", 'Z";\\'))
    source = cli("explain", "t.txt", "--dot")
    drawn = json.loads(subprocess.check_output(["dot", "-Tjson"], input=source, text=True))
    texts = {
        op.get("text")
        for part in drawn["objects"] + drawn["edges"]
        for op in part.get("_ldraw_", ())
    }
    assert len(drawn["objects"]) == 3
    assert {'"\\N{&amp;', '<-- if current in Z";\\'} <= texts


def test_one_form_at_a_time():
    cli("explain", "parents", "--latex", "--dot", status=2)


def test_each_move_names_only_its_own_lines():
    head = "EDGES --> <--, <->\nSETS X\nSTART --> AT X\nOUTPUT ...\n"
    Path("t.txt").write_text(head + "--> | --> | true\n--> | <-> | true")
    text = cli("explain", "t.txt")
    assert "along --> (line 5)" in text and "along <-> (line 6)" in text
    Path("t.txt").write_text(head + "... | --> | true\n... | <-> | true")
    assert "along -->, <-> (lines 5, 6)" in cli("explain", "t.txt")


def test_the_verdict_comes_first_and_unreachable_states_are_listed_once():
    head = "EDGES --> <--\nSETS X\nSTART --> AT X\nOUTPUT ...\n"
    Path("t.txt").write_text(head + "... | --> | true")
    text = cli("explain", "t.txt")
    assert text.startswith("No rule or test can be removed")
    assert "from --> to -->" in text and text.count("<--") == 1
    Path("t.txt").write_text(head + "<-- | --> | true")
    assert "decides nothing: no walk gets there" in cli("explain", "t.txt")
