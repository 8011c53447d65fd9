"""Keeps compiled kernels between processes, each in a file named by a hash of its inputs.

A kernel is machine code inside a pickle. So it is read only from a folder and a file that nobody
else can write to, and only if it still has the digest that is stored in front of it.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

_DIGEST_SIZE = 32


def read(key: str) -> bytes | None:
    """Return what was written under this key, or None if it is missing or not to be trusted."""
    with suppress(OSError, RuntimeError), open(_folder() / f"{key}.kernel", "rb") as file:
        digest, data = file.read(_DIGEST_SIZE), file.read()
        if _is_private(os.fstat(file.fileno())) and digest == _digest(key, data):
            return data
    return None


def write(key: str, data: bytes) -> None:
    """Store the data whole or, if there is no place for it, not at all."""
    with suppress(OSError, RuntimeError):
        folder = _folder()
        draft = NamedTemporaryFile(dir=folder, suffix=".draft", delete=False)
        try:
            with draft:
                draft.write(_digest(key, data) + data)
            os.replace(draft.name, folder / f"{key}.kernel")
        finally:
            Path(draft.name).unlink(missing_ok=True)


def _digest(key: str, data: bytes) -> bytes:
    return hashlib.sha256(key.encode() + data).digest()


def _folder() -> Path:
    """Return the folder, created if necessary. `Path.home` may raise RuntimeError."""
    if chosen := os.environ.get("CIFLYC_CACHE_DIR"):
        folder = Path(chosen)
    else:
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = Path(base or Path.home() / ".cache") / "ciflyc" / "kernels"
    folder.mkdir(0o700, parents=True, exist_ok=True)
    if not _is_private(folder.stat()):
        raise PermissionError(f"others can write to {folder}")
    return folder


def _is_private(status: os.stat_result) -> bool:
    if not hasattr(os, "geteuid"):  # Windows has other rules, and keeps LOCALAPPDATA private.
        return True
    return status.st_uid == os.geteuid() and not status.st_mode & 0o022
