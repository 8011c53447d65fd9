"""Decides whether two machines agree on every graph, and which rules a table can do without."""
