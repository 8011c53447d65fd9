"""The compiler. `pipeline.py` shows its stages in order. `emit/` and `proofs/` build on them."""
