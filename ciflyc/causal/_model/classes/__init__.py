"""The classes of graph. Each is a subclass of `Model` that holds the rules which are its own.

    Model                 base.py         DAGs and ADMGs, and the defaults for all others
      Cpdag               cpdag.py        the same tables read its undirected edges directly
      RepresentedModel    represented.py  tests amenability, and leaves the rest to one member
        Mpdag             mpdag.py        with Meek's rules, and Dor and Tarsi's search for a member
        Mag               mag.py          with the MAG of an ADMG, and visible edges
        Pag               pag.py          with the search for a member, and zhang.py's rules

A graph stands for a set of members. Separated or valid means so in all of them, and a possible
ancestor or descendant is one in some member. Selection bias is not covered.

A graph that has members, but more or fewer marks than its class, is answered as it stands. The
package `knowledge` holds the models for that.
"""
