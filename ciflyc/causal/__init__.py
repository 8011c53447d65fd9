"""Graphical causal inference, as set algebra around compiled rule tables.

A graph is a `Graph`, a dict of edge lists, or a graph of networkx, pgmpy or a similar library.
The edges tell its class. A graph with `<->` edges is an ADMG, a graph with `---` edges is a CPDAG
or an MPDAG, a graph with circles is a PAG, and any other graph is a DAG. To declare a MAG, write
`Graph(..., kind="MAG")`. A `Graph` is checked and indexed only once, and other inputs at each call.

Where a function takes a set of nodes, you may pass one node or any iterable of nodes. A function
that finds a set never picks a latent node. It returns None if no set exists. The empty set is a
different answer, which says that no node is needed.
"""

from typing import TYPE_CHECKING

from .._lazy import on_first_use

__all__ = [
    "Assumptions",
    "Distance",
    "EdgeScores",
    "Explanation",
    "Formula",
    "Hedge",
    "Identification",
    "Independence",
    "Instrument",
    "OptimalInstrument",
    "Path",
    "PossibleEffect",
    "Report",
    "adjustment_set",
    "adjustment_sets",
    "ancestor_aid",
    "ancestors",
    "assumptions",
    "canonical_dag",
    "causal_nodes",
    "children",
    "consistent_extension",
    "controls",
    "cpdag",
    "d_connected",
    "descendants",
    "distances",
    "edge_scores",
    "explain_adjustment_set",
    "explain_frontdoor_set",
    "explain_instrument",
    "find_instrument",
    "forbidden_nodes",
    "frontdoor_set",
    "graph_class",
    "identify",
    "implied_independencies",
    "instrumented_outcomes",
    "instruments",
    "is_adjustment_set",
    "is_d_separated",
    "is_frontdoor_set",
    "is_identifiable",
    "is_instrument",
    "is_markov_equivalent",
    "is_sigma_separated",
    "latent_projection",
    "mag",
    "mark_cycles",
    "markov_blanket",
    "members",
    "minimal_adjustment_set",
    "minimal_adjustment_sets",
    "minimal_separator",
    "minimal_separators",
    "minimum_adjustment_set",
    "minimum_separator",
    "moralize",
    "mpdag",
    "nearest_separator",
    "open_walk",
    "optimal_adjustment_set",
    "optimal_instrument",
    "oset_aid",
    "pag",
    "parent_aid",
    "parents",
    "paths",
    "possible_ancestors",
    "possible_descendants",
    "possible_effects",
    "report",
    "shd",
    "sid",
    "transitive_closure",
]

if TYPE_CHECKING:
    from ._adjustment.covariates import controls
    from ._adjustment.optimal import optimal_adjustment_set
    from ._adjustment.possibilities import PossibleEffect, members, possible_effects
    from ._adjustment.sets import (
        adjustment_set,
        adjustment_sets,
        explain_adjustment_set,
        is_adjustment_set,
        minimal_adjustment_set,
        minimal_adjustment_sets,
        minimum_adjustment_set,
    )
    from ._assumptions import Assumptions, assumptions
    from ._conversions.between_classes import (
        consistent_extension,
        graph_class,
        is_markov_equivalent,
        mag,
        mpdag,
        pag,
    )
    from ._conversions.transformations import (
        canonical_dag,
        cpdag,
        latent_projection,
        moralize,
        transitive_closure,
    )
    from ._distances.aids import ancestor_aid, oset_aid, parent_aid, sid
    from ._distances.hamming import shd
    from ._distances.result import Distance
    from ._distances.samples import distances
    from ._distances.scores import EdgeScores, edge_scores
    from ._explanation import Explanation
    from ._identification.frontdoor import explain_frontdoor_set, frontdoor_set, is_frontdoor_set
    from ._identification.queries import identify, is_identifiable
    from ._identification.results import Formula, Hedge, Identification
    from ._instruments.criterion import (
        Instrument,
        OptimalInstrument,
        explain_instrument,
        find_instrument,
        instrumented_outcomes,
        instruments,
        is_instrument,
        optimal_instrument,
    )
    from ._report import Report, report
    from ._separation.implications import Independence, implied_independencies
    from ._separation.neighbourhood import children, markov_blanket, parents
    from ._separation.paths import Path, paths
    from ._separation.queries import (
        d_connected,
        is_d_separated,
        minimal_separator,
        minimal_separators,
        minimum_separator,
        nearest_separator,
        open_walk,
    )
    from ._separation.relatives import (
        ancestors,
        causal_nodes,
        descendants,
        forbidden_nodes,
        possible_ancestors,
        possible_descendants,
    )
    from ._separation.sigma import is_sigma_separated, mark_cycles
else:
    # A script that asks one small question should load neither the other subjects nor numpy.
    _NAMES_IN = {
        "._adjustment.covariates": "controls",
        "._adjustment.optimal": "optimal_adjustment_set",
        "._adjustment.possibilities": "PossibleEffect members possible_effects",
        "._adjustment.sets": (
            "adjustment_set adjustment_sets explain_adjustment_set is_adjustment_set "
            "minimal_adjustment_set minimal_adjustment_sets minimum_adjustment_set"
        ),
        "._assumptions": "Assumptions assumptions",
        "._conversions.between_classes": (
            "consistent_extension graph_class is_markov_equivalent mag mpdag pag"
        ),
        "._conversions.transformations": (
            "canonical_dag cpdag latent_projection moralize transitive_closure"
        ),
        "._distances.aids": "ancestor_aid oset_aid parent_aid sid",
        "._distances.hamming": "shd",
        "._distances.result": "Distance",
        "._distances.samples": "distances",
        "._distances.scores": "EdgeScores edge_scores",
        "._explanation": "Explanation",
        "._identification.frontdoor": "explain_frontdoor_set frontdoor_set is_frontdoor_set",
        "._identification.queries": "identify is_identifiable",
        "._identification.results": "Formula Hedge Identification",
        "._instruments.criterion": (
            "Instrument OptimalInstrument explain_instrument find_instrument "
            "instrumented_outcomes instruments is_instrument optimal_instrument"
        ),
        "._report": "Report report",
        "._separation.implications": "Independence implied_independencies",
        "._separation.neighbourhood": "children markov_blanket parents",
        "._separation.paths": "Path paths",
        "._separation.queries": (
            "d_connected is_d_separated minimal_separator minimal_separators minimum_separator "
            "nearest_separator open_walk"
        ),
        "._separation.relatives": (
            "ancestors causal_nodes descendants forbidden_nodes possible_ancestors "
            "possible_descendants"
        ),
        "._separation.sigma": "is_sigma_separated mark_cycles",
    }
    __getattr__, __dir__ = on_first_use(globals(), _NAMES_IN)
