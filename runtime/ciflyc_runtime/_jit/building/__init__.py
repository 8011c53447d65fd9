"""The half of the engine that builds blocks, with llvmlite.

`language.py` states the subset of Python that can be compiled, `lowering` translates it to LLVM IR,
and `machine.py` turns that into a block. `kernels` holds the code that all tables share, and
`units.py` says what goes into each block. `blocks.py` is the way in: it builds what is missing,
holds the `trials.py`, and only then writes the files.
"""
