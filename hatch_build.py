"""The build hook, which puts machine code into the wheel, or else leaves it pure Python."""

from __future__ import annotations

import os
import platform
import subprocess
import sys
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_FOLDERS = ("ciflyc", "runtime", "generated")
_BLOCKS = f"__blocks__/*.{sys.implementation.cache_tag}-*"
_MOST_SECONDS = 900


def llvmlite_with_a_wheel() -> str | None:
    """Return a requirement that has a wheel here. Building llvmlite would fail the install.

    It has no lower bound, so that it cannot clash with a user's constraint, such as one for numba.
    With a version that is too old, the wheel is pure.
    """
    is_usual = sys.implementation.name == "cpython" and sys.maxsize > 2**32
    if not is_usual or sysconfig.get_config_var("Py_GIL_DISABLED"):
        return None
    python = sys.version_info[:2]
    system = (sys.platform, platform.machine().lower())
    if sys.platform == "win32":  # An emulated Python does not match its processor.
        system = (sys.platform, sysconfig.get_platform().removeprefix("win-"))
    if system == ("darwin", "x86_64"):
        has_wheel = python <= (3, 13) and _numbers(platform.mac_ver()[0]) >= (10, 15)
        return "llvmlite<0.46" if has_wheel else None
    if system == ("darwin", "arm64"):
        has_wheel = _numbers(platform.mac_ver()[0]) >= (12,)
    elif system in (("linux", "x86_64"), ("linux", "aarch64")):
        library, version = platform.libc_ver()
        has_wheel = library == "glibc" and _numbers(version) >= (2, 28)
    elif system == ("win32", "arm64"):
        has_wheel = (3, 12) <= python <= (3, 14)
    else:
        has_wheel = system == ("win32", "amd64")
    return "llvmlite<0.51" if has_wheel and python <= (3, 15) else None


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(int(part) for part in version.split(".") if part.isdigit())


def _is_pure_by_choice() -> bool:
    return os.environ.get("CIFLYC_PURE_PYTHON", "") not in ("", "0")


class BlocksHook(BuildHookInterface):
    def dependencies(self) -> list[str]:
        llvmlite = llvmlite_with_a_wheel()
        if llvmlite is None or _is_pure_by_choice():
            return []
        # The trials run ciflyc itself.
        return [llvmlite, *self.metadata.core.dependencies]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        if version == "editable":
            if not self._build_into(root):
                for folder in _FOLDERS:
                    for block in (root / folder).rglob(_BLOCKS):
                        block.unlink()
            return
        # The folder is removed when this hook is dropped.
        self._staging = TemporaryDirectory()
        staging = Path(self._staging.name)
        if self._build_into(staging):
            for block in staging.rglob(_BLOCKS):
                build_data["force_include"][str(block)] = block.relative_to(staging).as_posix()
            build_data["pure_python"] = False
            build_data["infer_tag"] = True

    def _build_into(self, folder: Path) -> bool:
        """A child process does the work, so that not even a crash can fail the install."""
        if _is_pure_by_choice():
            return False
        command = [sys.executable, "-B", str(Path(self.root, "build_blocks.py")), str(folder)]
        try:
            subprocess.run(command, check=True, capture_output=True, timeout=_MOST_SECONDS)
        except (OSError, subprocess.SubprocessError) as error:
            output = (getattr(error, "stderr", None) or b"").decode(errors="replace")
            cause = output.strip().rpartition("\n")[2] or error
            self.app.display_warning(f"ciflyc is built as pure Python, which is slower: {cause}")
            return False
        return True
