"""Reading text as people save it, and writing files so that a failure loses nothing."""

from __future__ import annotations

import codecs
import errno
import os
import shutil
import signal
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

# The UTF-32 marks come first because the little-endian one begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# These end a process without running its `finally` blocks. Windows has only the first.
_FATAL_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def read_at_most(path: str | os.PathLike[str], limit: int) -> bytes | None:
    """Return the file's bytes, or None if there are more than `limit`."""
    with open(path, "rb") as file:
        data = file.read(limit + 1)
    return data if len(data) <= limit else None


def marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark states."""
    return next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def guess_encoding(data: bytes) -> str:
    """Tell UTF-8, UTF-16 and UTF-32 apart. What is none of them is taken for Windows-1252."""
    if marked := marked_encoding(data):
        return marked
    head = data[:4096]
    if 8 * head.count(0) > len(head):
        # Unmarked UTF-16: the high byte of each ASCII character is zero.
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    # If some of it is UTF-8, the rest is damage: any other reading would garble what is intact.
    return "utf-8" if data.isascii() or not data.decode("utf-8", "ignore").isascii() else "cp1252"


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252; raise UnicodeDecodeError for anything else."""
    return data.decode(guess_encoding(data))


def write_all(files: Mapping[Path, str]) -> None:
    """Write each text to its path as UTF-8. No file is replaced until every one is on disk."""
    # A pipe or a device has nothing to lose, and may keep us waiting for its reader.
    streams = [path for path in files if path.exists() and not path.is_file()]
    for path in streams:
        with _named(path):
            path.write_bytes(files[path].encode("utf-8"))
    with _fatal_signals_delayed():
        _replace_all({path: text for path, text in files.items() if path not in streams})


def _replace_all(files: Mapping[Path, str]) -> None:
    staged: dict[Path, Path] = {}
    try:
        for path, text in files.items():
            target = Path(os.path.realpath(path))  # a symbolic link stays one
            draft = target.with_name(f".ciflyc-{os.urandom(8).hex()}.tmp")
            staged[draft] = target
            with _named(path):
                _write_draft(draft, target, text)
        for draft, target in staged.items():
            with _named(target):
                os.replace(draft, target)
    finally:
        for draft in staged:
            if os.path.lexists(draft):
                draft.unlink()


def _write_draft(draft: Path, target: Path, text: str) -> None:
    # Replacing a file needs only the right to write its folder.
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with open(draft, "xb") as file:
        file.write(text.encode("utf-8"))
        file.flush()
        os.fsync(file.fileno())
    if target.exists():
        shutil.copymode(target, draft)


@contextmanager
def _named(path: Path) -> Iterator[None]:
    """Let an error name the file that was asked for, and not its draft."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def _fatal_signals_delayed() -> Iterator[None]:
    """Let such a signal end the process only after the block, so that no draft is left behind."""
    received: list[int] = []
    caught = []
    with suppress(ValueError):  # Only the main thread may set a handler.
        for number in _FATAL_SIGNALS:
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, lambda arrived, _: received.append(arrived))
                caught.append(number)
    try:
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
        for number in received:
            signal.raise_signal(number)
