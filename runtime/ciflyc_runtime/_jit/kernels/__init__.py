"""Code in the subset of `../language.py`. It is compiled from source, and Python never runs it."""
