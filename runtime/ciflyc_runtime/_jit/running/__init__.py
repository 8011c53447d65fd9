"""The half of the engine that finds, loads and calls blocks. It needs no LLVM.

`conversion.py`, `search.py`, `sweep.py` and `loop.py` each hold the compiled form of one kind of
work, and name the blocks that it needs. `store.py` finds those by their `keys.py`, and `blocks.py`
loads them into `memory.py`.
"""
