"""The jit engine: machine code that is built once from Python source, and stored like bytecode.

A *block* is the machine code of one unit. `running` finds, loads and calls blocks, and needs only
the standard library. `building` makes them with llvmlite, and is imported only if one is missing.
`lazy.py` decides when either step pays, and `apart.py` keeps signal handlers out of both.
"""

from .lazy import LazyCompiled as LazyCompiled
from .lazy import require as require
