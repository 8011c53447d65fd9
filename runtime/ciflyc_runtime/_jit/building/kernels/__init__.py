"""Code in the subset of `../language.py`. The jit engine compiles it from its source."""
