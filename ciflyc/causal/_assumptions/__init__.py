"""The single changes to a graph that would make a valid adjustment set invalid.

criterion.py    the ten searches, and the products of their results that hold those changes
pairs.py        the products as sets of pairs, which are expanded only on demand
summary.py      the products as plain data, and as sentences
"""

from .criterion import Assumptions, assumptions, summarise
from .summary import Summary

__all__ = ["Assumptions", "Summary", "assumptions", "summarise"]
