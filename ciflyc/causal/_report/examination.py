"""The steps of a report, in order."""

from __future__ import annotations

from itertools import islice

from ciflyc_primitives import parents
from ciflyc_runtime.internal.arguments import Nodes

from .._adjustment.biasing import biasing_paths
from .._model.types import AnyGraph, TotalOrDirect
from .._separation.implications import implied_independencies
from . import adjustment, other_ways
from .question import Question
from .result import Report, walk_as_data

# A usual report has so many sets, paths and implications.
_USUAL_LENGTH = 5
# A missing case could hold the true effect, so a report has room for more cases than sets.
_USUAL_CASES = 10
# There can be very many implications, so the shortest are picked from the first ones.
_IMPLICATIONS_TRIED = 2000


def report(
    g: AnyGraph,
    x: Nodes | None = None,
    y: Nodes | None = None,
    *,
    effect: TotalOrDirect = "total",
) -> Report:
    """Return a report on whether data can give the effect of `x` on `y`, and how.

    The report is what `ciflyc identify` prints. `g` is a graph of any class. `x` holds the
    treatments and `y` the outcomes, each as one node or a set of nodes. By default they are the
    nodes with the roles `exposure` and `outcome`. If some nodes have the role `adjusted`, the
    report also judges them as your own adjustment set.

    `effect` is "total" or "direct". The direct effect is the coefficient of the edge `x --> y` in a
    linear model, and needs a DAG or an ADMG.

    The report refuses a graph with a cycle, a graph without a member, and a MAG or a PAG with a
    selected node. It also refuses a treatment or an outcome that is latent, and a direct effect in
    a graph with selected nodes.

    A report shows up to five sets, five paths, five tests, ten cases and three instruments. Its
    text shortens long lists of names and long formulas. The command's option `--all` shows up to
    1,000 sets, paths, tests and cases, and shortens nothing. These rules apply to the parts:

    - The minimal sets keep the nodes of your own set, if that is possible.
    - The assumptions need a total effect in a DAG or an ADMG without selected nodes.
    - For a direct effect, the report looks for instruments if no set is valid and the arrow is the
      only causal path.
    - The tests are the shortest among the first 2,000 implied independencies.
    - Open paths are listed only if the graph is amenable. In a CPDAG, an MPDAG or a PAG, each
      listed path is open in some member. Other members may have other open paths.
    - The list of open paths can be incomplete if a mediator, or a descendant of a mediator, is in
      your set or is selected. A biasing path can then begin like a causal path, as in
      `x --> m <-- u --> y` with m in the set. The search for such paths gives up after about 100
      causal paths.
    - If the graph has more or fewer marks than its class, the report names the edges that it took
      as your background knowledge.

    >>> found = report({"-->": [("c", "x"), ("c", "y"), ("x", "y")]}, "x", "y")
    >>> found.identified, found.method, found.minimal_sets
    (True, 'adjustment', [['c']])
    """
    return examine(Question.of(g, x, y, effect))


def examine(q: Question, most: int = _USUAL_LENGTH) -> Report:
    """Return the report, with at `most` so many sets, paths and implications."""
    found = _describe(q)
    adjustment.judge_own_set(q, found)
    if adjustment.list_sets(q, found, most):
        adjustment.find_most_precise(q, found)
        adjustment.list_assumptions(q, found)
    else:
        adjustment.explain_failure(q, found)
        other_ways.list_cases(q, found, max(most, _USUAL_CASES))
        other_ways.try_methods(q, found)
    _list_biasing_paths(q, found, most)
    _list_implications(q, found, most)
    return found


def _describe(q: Question) -> Report:
    m = q.m
    has_causal_path = not m.possible_descendants(q.X).isdisjoint(q.Y)
    is_direct = q.effect == "direct"
    return Report(
        graph_class=m.kind,
        node_count=m.size,
        edge_count=sum(len(q.g.edges(name)) for name in q.g.edge_types),
        exposure=q.x,
        outcome=q.y,
        latent=q.labels(m.latent),
        selected=q.labels(m.selection()),
        has_causal_path=has_causal_path,
        effect=q.effect,
        has_effect=parents.reaches(m.indexed, q.X, X=q.Y) if is_direct else has_causal_path,
        amenable=m.is_amenable(q.X, q.Y),
        as_it_stands=m.as_it_stands,
        knowledge=[str(edge) for edge in m.knowledge()],
        markov_classes=len(m.cases),
        _graph=q.drawn,
    )


def _list_biasing_paths(q: Question, found: Report, most: int) -> None:
    if not found.amenable:  # A path may then be causal in one member, and bias in another.
        return
    paths = biasing_paths(q.g, q.x, q.y, q.adjusted or [], most=most, effect=q.effect)
    found.biasing_paths = [walk_as_data(walk) for walk in paths.walks]
    found.more_biasing_paths = None if paths.gave_up else paths.has_more


def _list_implications(q: Question, found: Report, most: int) -> None:
    tried = islice(implied_independencies(q.g), _IMPLICATIONS_TRIED)
    asked = {*q.x, *q.y}
    # Short statements are the easiest to test, and those about the effect matter most.
    ranked = sorted(tried, key=lambda each: (len(each.given), asked.isdisjoint(each.a | each.b)))
    found.implications = [
        {"a": [*a], "b": [*b], "given": q.ordered(given)} for a, b, given in ranked[:most]
    ]
    found.more_implications = len(ranked) > most
