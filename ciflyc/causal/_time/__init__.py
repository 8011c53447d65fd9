"""From a stationary graph with an infinite past to a finite ADMG.

nodes.py       the label of a variable at one time
stationary.py  the edges that repeat at every time step, checked
sources.py     reads those edges from triples, and from tigramite's and DoWhy's objects
windows.py     the public functions, which unroll the edges and sum up the past
"""
