"""Graphs in and out: files, matrices, other libraries' objects and pictures.

    _files.py      read_graph, parse_graph and write_graph
    _catalogue.py  the list of file formats
    _text/         one module for each text format
    _r/            the graphs in R scripts and notebooks
    _matrices/     arrays, data frames and files that hold an adjacency matrix
    _objects/      other libraries' graphs, which all come in through `recognition.py`
    _pictures/     drawings for Graphviz, which `_notebook.py` shows
    _shared/       what they all use: the builder, the meaning of marks, names and limits

A reader only finds nodes, edges and their attributes, and hands them to a `Builder`.
"""

from ._files import parse_graph, read_graph, write_graph
from ._matrices.arrays import from_matrix
from ._matrices.writing import to_matrix
from ._objects.recognition import from_networkx
from ._objects.writing import to_networkx
from ._pictures.highlight import to_dot

__all__ = [
    "from_matrix",
    "from_networkx",
    "parse_graph",
    "read_graph",
    "to_dot",
    "to_matrix",
    "to_networkx",
    "write_graph",
]
