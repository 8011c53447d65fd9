"""The jit engine: kernels that are written in a subset of Python and compiled by llvmlite.

`language.py` states the subset, `lowering` translates it to LLVM IR, and `machine.py` turns that
into machine code. `kernels` holds the code that all tables share. `intake.py`, `search.py`,
`sweep.py` and `loop.py` call it. Each of these four is the twin of some Python code, and is built
when `_engine.py` first asks for it.
"""
