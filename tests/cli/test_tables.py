"""`ciflyc tables`."""

import sys

import pytest

from ciflyc._cli import main
from cli.calling import cli
from support import ROOT

pytestmark = pytest.mark.usefixtures("dsep_folder")


def test_the_bundled_tables_are_listed_and_clean():
    lines = [line.split(maxsplit=1) for line in cli("tables").splitlines()]
    assert [name for name, _ in lines] == sorted(p.stem for p in (ROOT / "tables").glob("*.txt"))
    assert cli("check", "--strict", *(name for name, _ in lines)) == ""


def test_the_list_of_tables_is_whole_and_wraps_on_a_terminal(monkeypatch, capsys):
    (line,) = (line for line in cli("tables").splitlines() if line.startswith("conditions_admg"))
    assert " Y, X, Z " in line and line.endswith("(Shpitser and Pearl, 2006).")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "60")
    main.commands["tables"].callback()
    shown = capsys.readouterr().out
    assert "conditions_admg  (sets Y, X, Z)\n    The nodes" in shown
    assert max(map(len, shown.splitlines())) <= 60
