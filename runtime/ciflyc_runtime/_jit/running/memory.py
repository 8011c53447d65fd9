"""Copies machine code into memory that can run. That memory is never writable at the same time."""

import ctypes
import mmap
import os
import sys
import weakref
from ctypes import c_int, c_size_t, c_uint32, c_void_p
from functools import cache
from typing import Any

from ..errors import CannotRun


def _function(library: Any, name: str, result: Any, *parameters: Any) -> Any:
    function = library[name]  # An item, unlike an attribute, is not shared with other callers.
    function.restype = result
    function.argtypes = parameters
    return function


def _refusal(cause: object) -> CannotRun:
    return CannotRun(f"this process may not run new machine code: {cause}")


if sys.platform == "win32":
    _COMMIT_AND_RESERVE = 0x3000
    _RELEASE = 0x8000
    _READ_AND_WRITE = 0x04
    _READ_AND_EXECUTE = 0x20
    _THIS_PROCESS = -1

    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _allocate = _function(_kernel, "VirtualAlloc", c_void_p, c_void_p, c_size_t, c_uint32, c_uint32)
    _protect = _function(_kernel, "VirtualProtect", c_int, c_void_p, c_size_t, c_uint32, c_void_p)
    _flush = _function(_kernel, "FlushInstructionCache", c_int, c_void_p, c_void_p, c_size_t)
    _free = _function(_kernel, "VirtualFree", c_int, c_void_p, c_size_t, c_uint32)

    # Pages are freed when the next code is loaded. A finalizer could swallow the exception of a
    # signal handler.
    _owners: dict[int, "weakref.ref[Executable]"] = {}

    class Executable:
        """A copy of some code, whose `address` holds while this object lives.

        No unwind table is registered. Windows reads one only to pass an exception of C++ or of the
        system through a function, and neither the kernels nor Python's C API raise any.
        """

        def __init__(self, code: bytes) -> None:
            for address in [address for address, owner in _owners.items() if owner() is None]:
                del _owners[address]
                _free(address, 0, _RELEASE)
            # Windows would not make the pages of `mmap` executable, as they begin as data.
            self.address: int = _allocate(None, len(code), _COMMIT_AND_RESERVE, _READ_AND_WRITE)
            _check(self.address)
            _owners[self.address] = weakref.ref(self)
            ctypes.memmove(self.address, code, len(code))
            _check(_protect(self.address, len(code), _READ_AND_EXECUTE, ctypes.byref(c_uint32())))
            _check(_flush(_THIS_PROCESS, self.address, len(code)))

    def _check(result: int | None) -> None:
        if not result:
            raise _refusal(ctypes.FormatError(ctypes.get_last_error()))

else:
    _libc = ctypes.CDLL(None, use_errno=True)
    _protect = _function(_libc, "mprotect", c_int, c_void_p, c_size_t, c_int)

    class Executable:
        """A copy of some code, whose `address` holds while this object lives."""

        def __init__(self, code: bytes) -> None:
            self._pages = mmap.mmap(-1, len(code), flags=mmap.MAP_PRIVATE)
            self._pages.write(code)
            self.address = ctypes.addressof(ctypes.c_char.from_buffer(self._pages))
            _flush(self.address, len(code))
            if _protect(self.address, len(code), mmap.PROT_READ | mmap.PROT_EXEC) != 0:
                raise _refusal(os.strerror(ctypes.get_errno()))

    def _flush(address: int, length: int) -> None:
        """Empty the instruction cache, which only on x86 follows writes by itself."""
        if sys.platform == "darwin":
            _function(_libc, "sys_icache_invalidate", None, c_void_p, c_size_t)(address, length)
        elif os.uname().machine not in ("x86_64", "amd64"):
            _clear_cache()(address, address + length)

    @cache
    def _clear_cache() -> Any:
        try:
            library = ctypes.CDLL("libgcc_s.so.1")
            return _function(library, "__clear_cache", None, c_void_p, c_void_p)
        except (OSError, AttributeError) as error:
            raise _refusal(error) from None
