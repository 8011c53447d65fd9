"""Translates the subset of Python in `../language.py` to the text of LLVM IR.

`unit.py` is the way in. For each function, `source.py` finds the syntax tree, and `statements.py`
and `expressions.py` walk it. They ask the `kinds.py` of the values to write instructions into a
`code.py`. All of it needs only the standard library.
"""
