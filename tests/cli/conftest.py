import json
from pathlib import Path

import pytest

from support import COLLIDER, DSEP


@pytest.fixture
def dsep_folder(tmp_path, monkeypatch):
    """Work in a folder that holds the table `dsep.txt` and the graph `g.json`."""
    monkeypatch.chdir(tmp_path)
    Path("dsep.txt").write_text(DSEP)
    Path("g.json").write_text(json.dumps(COLLIDER))
