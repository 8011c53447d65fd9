"""The graphs in R scripts and notebooks. The code is followed, and never run.

    signs.py        tells R code from other text
    chunks.py       a script, a notebook or a console's transcript, cut into pieces of code
    tokens.py       R's tokens
    syntax.py       R's expressions
    script.py       follows the statements, and gives each expression one of the `values.py`
    calls.py        the value of a call, with `vectors.py` for `c` and `paste`
    variables.py    what each name holds, and so which graphs the code has in the end
    vocabulary.py   what the functions of R's packages do to a graph
    definitions.py  the calls and strings that define a graph, with `dagify.py` for formulas
    fits.py         the arguments with which lavaan fits a model
    reading.py      picks one graph and reads it

Only the graph that is picked is read, so a fault in another one does no harm.
"""
