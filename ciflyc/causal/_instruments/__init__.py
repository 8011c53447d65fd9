"""Conditional instruments in linear models: the criterion, and the search for an instrument."""

# Stored pickles look for these classes here.
from .criterion import Instrument, OptimalInstrument

__all__ = ["Instrument", "OptimalInstrument"]
