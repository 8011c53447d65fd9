"""What this process can run."""

import os
import sys
from functools import cache

from ..errors import CannotRun

# Each target stands for a processor and a calling convention.
X86 = "x86_64"
X86_WINDOWS = "x86_64_windows"
ARM = "aarch64"


def check() -> None:
    """Raise CannotRun if no block could run here."""
    # Kernels read Python's objects, which is safe only under the GIL and with the usual layout.
    # Without the GIL, objects have a larger header.
    is_usual = sys.implementation.name == "cpython" and object.__basicsize__ == 16
    if not is_usual or sys.maxsize != 2**63 - 1:
        raise CannotRun("that needs CPython with 64 bits and the GIL")
    target()
    _check_process()


@cache
def target() -> str:
    if sys.platform == "win32":
        # The version names the processor that this Python was built for, which may be emulated.
        processor = "arm64" if "ARM64" in sys.version else X86_WINDOWS
    else:
        processor = os.uname().machine
    targets = {X86: X86, "amd64": X86, X86_WINDOWS: X86_WINDOWS, ARM: ARM, "arm64": ARM}
    # Cygwin reports the processor as Linux does, but has the calling convention of Windows.
    if processor not in targets or sys.byteorder != "little" or sys.platform == "cygwin":
        raise CannotRun("that needs an x86-64 or a little-endian Arm processor")
    return targets[processor]


def vector_widths() -> list[int]:
    """Return the words that a vector can have on this processor, widest first.

    A folder may be shared between computers, so each process asks again. Only sweeps use vectors,
    and they have loaded numpy, which knows what both the processor and the system support.
    """
    import numpy  # noqa: F401

    features: dict[str, bool] = {}
    for name in ("numpy._core._multiarray_umath", "numpy.core._multiarray_umath"):
        features = features or getattr(sys.modules.get(name), "__cpu_features__", {})
    needs = {8: "AVX512_SKX", 4: "AVX2"}
    # Every processor with 64 bits has room for two words.
    return [*(width for width, feature in needs.items() if features.get(feature)), 2]


@cache
def _check_process() -> None:
    try:
        import ctypes

        from .memory import Executable
    except ImportError as error:
        raise CannotRun(f"that needs the modules ctypes and mmap: {error}") from None
    if not hasattr(getattr(ctypes, "pythonapi", None), "PyCFunction_NewEx"):
        raise CannotRun("this Python does not export its C functions")
    Executable(b"\0")
