"""Stored pickles look for GraphError here."""

from ._core.errors import GraphError as GraphError
