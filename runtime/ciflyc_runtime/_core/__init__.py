"""Everything that a query on a small graph needs. It uses only the standard library.

Begin with `search.py`, which is Algorithm 1 of the CIfly paper.
"""
