"""`ciflyc check`."""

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
