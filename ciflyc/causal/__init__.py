"""Graphical causal inference, as set algebra around compiled rule tables.

A graph is a Graph, a dict of edge lists, or a networkx or pgmpy graph. With `<->` edges it is an
ADMG, with `---` edges a CPDAG, and otherwise a DAG.
"""

from ._distances import ancestor_aid, oset_aid, parent_aid, shd, sid

__all__ = ["ancestor_aid", "oset_aid", "parent_aid", "shd", "sid"]
