"""The distances of a whole sample of graphs from one truth.

guesses.py    reads a block of guesses, and puts the plain ones in a stack
stack.py      searches all graphs of a stack at once, on the sets of bits.py
mistakes.py   collects their claims, and has the true graph judge each distinct one
scoring.py    leaves every other guess to the function for one, which also words the errors
"""

from .scoring import distances

__all__ = ["distances"]
