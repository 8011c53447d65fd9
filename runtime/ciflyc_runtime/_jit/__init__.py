"""The code that uses numba. Each `compile_...` returns the compiled twin of some Python code."""

from .compiler import IS_SUPPORTED as IS_SUPPORTED
from .compiler import NotCached as NotCached
from .intake import compile_intake as compile_intake
from .loop import compile_loop as compile_loop
from .search import compile_search as compile_search
from .sweep import compile_sweep as compile_sweep
