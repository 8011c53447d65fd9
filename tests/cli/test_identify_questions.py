"""The options of `ciflyc identify` for mediators, missing values and selection."""

import json

import pytest
from click.testing import CliRunner

from ciflyc._cli import main


@pytest.fixture
def identify(tmp_path):
    file = tmp_path / "study.txt"
    file.write_text("dag { c->x c->y x->m->y x->y c->r }")

    def run(options, status=0):
        result = CliRunner().invoke(main, ["identify", str(file), *f"-x x -y y {options}".split()])
        assert result.exit_code == status, result.output
        return " ".join(result.output.split())

    return run


def test_selection_is_no_dead_end(identify):
    assert "give the effect within levels of {c}" in identify("--selected r")
    assert "Your set {c} is valid for the conditional" in identify("--selected r --adjust c")


def test_json_and_markdown(identify):
    options = "--missing y=r --mediators m"
    found = json.loads(identify(f"{options} --json"))
    assert found["complete_cases"]["sets"]["standardised"] == ["c"]
    assert found["mediation"]["adjustment_set"] == ["c"]
    document = identify(f"{options} --markdown")
    assert "## Missing or selected data" in document and r"P(m \mid c, {x^{*}})" in document
    assert "the mediation set {c}" in identify(f"{options} --dot")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--missing y", "takes pairs"),
        ("--missing y=R_y", "draw it"),
        ("--missing y=r,y=m", "two indicators"),
        ("--missing y=r --effect direct", "only for the total effect"),
        ("--mediators m --adjust m", "cannot be both"),
        ("--mediators c", "no causal path"),
    ],
)
def test_errors(identify, options, message):
    assert message in identify(options, status=1)
