"""The ground floor: all that a query on a small graph needs, on the standard library alone.

Begin with `search.py`, which is Algorithm 1 of the CIfly paper.
"""
