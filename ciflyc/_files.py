"""Reading text as people save it, and writing files so that a failure loses nothing."""

from __future__ import annotations

import codecs
import os
import shutil
from collections.abc import Mapping
from pathlib import Path

# The UTF-32 marks come first because the little-endian one begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_at_most(path: str | os.PathLike[str], limit: int) -> bytes | None:
    """Return the file's bytes, or None if there are more than `limit`."""
    with open(path, "rb") as file:
        data = file.read(limit + 1)
    return data if len(data) <= limit else None


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252; raise UnicodeDecodeError for anything else."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    head = data[:4096]
    if 8 * head.count(0) > len(head):
        # Unmarked UTF-16: the high byte of each ASCII character is zero.
        little = head[1::2].count(0) > head[::2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        if not data.decode("utf-8", "ignore").isascii():
            raise  # damaged UTF-8: any other reading would garble its intact characters
        return data.decode("cp1252")


def write_all(files: Mapping[Path, str]) -> None:
    """Write each text to its path as UTF-8. No file is replaced until every one is on disk."""
    staged: dict[Path, Path] = {}
    try:
        for path, text in files.items():
            target = Path(os.path.realpath(path))  # a symbolic link stays one
            draft = target.with_name(f".ciflyc-{os.urandom(8).hex()}.tmp")
            staged[draft] = target
            with open(draft, "xb") as file:
                file.write(text.encode("utf-8"))
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for draft, path in staged.items():
            os.replace(draft, path)
    except OSError as error:
        # Name the file that was asked for, not its draft.
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        for draft in staged:
            if os.path.lexists(draft):
                draft.unlink()
