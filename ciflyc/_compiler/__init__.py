"""The compiler. `pipeline.py` shows its stages in order."""
