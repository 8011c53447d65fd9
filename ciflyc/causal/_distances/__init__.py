"""How far a learned graph is from the true one, for one guess or for a whole sample of them."""

# Stored pickles look for this class here.
from .result import Distance

__all__ = ["Distance"]
