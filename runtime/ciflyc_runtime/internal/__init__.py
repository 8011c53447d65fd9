"""All that `ciflyc` uses of the runtime beyond its public names. It may change in any release.

There is one module for each purpose. `tests/test_interface.py` says who may import which.
"""
