"""Graphs drawn for Graphviz."""
