"""ciflyc inside a zipapp, and the files that PyInstaller is told to take."""

import runpy
from pathlib import Path
from zipfile import ZipFile

from ciflyc._bundled import hook_folders
from support import ROOT, python

PROGRAM = """\
import ciflyc
assert ".pyz" in ciflyc.__file__
print(ciflyc.load("ancestors").reach({"-->": [(0, 1)]}, X=1))
"""


def test_a_zipapp_works_with_just_the_data_files_that_pyinstaller_takes(tmp_path):
    (folder,) = hook_folders()
    hook = runpy.run_path(str(Path(folder, "hook-ciflyc.py")))
    with ZipFile(tmp_path / "app.pyz", "w") as archive:
        archive.writestr("__main__.py", PROGRAM)
        for package in (ROOT / "ciflyc", ROOT / "runtime" / "ciflyc_runtime"):
            for path in package.rglob("*.py"):
                archive.write(path, path.relative_to(package.parent))
        for path, destination in hook["datas"]:
            archive.write(path, Path(destination, Path(path).name))
    (tmp_path / "temporary").mkdir()
    process = python(tmp_path / "app.pyz", env={"TMPDIR": str(tmp_path / "temporary")})
    assert process.stdout == "{0, 1}\n", process.stderr
    assert not list((tmp_path / "temporary").iterdir())
