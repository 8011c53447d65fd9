"""Makes a report from its sections."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ciflyc_runtime.internal.arguments import Nodes

from .._model.types import AnyGraph, TotalOrDirect
from .question import Question
from .result import Report
from .sections import find_sections
from .sections.base import USUAL_LENGTH


def report(
    g: AnyGraph,
    x: Nodes | None = None,
    y: Nodes | None = None,
    *,
    effect: TotalOrDirect = "total",
    adjust: Nodes | None = None,
    latent: Nodes | None = None,
    selected: Nodes | None = None,
    columns: Iterable[Any] | None = None,
) -> Report:
    """Return a report on whether data can give the effect of `x` on `y`, and how.

    The report is what `ciflyc identify` prints. `g` is a graph of any class. `x` holds the
    treatments and `y` the outcomes, each as one node or a set of nodes. By default they are the
    nodes with the roles `exposure` and `outcome`.

    `adjust` is your own adjustment set, which the report judges. By default it holds the nodes with
    the role `adjusted`. `latent` and `selected` add nodes to those roles. `columns` holds the names
    of your data's columns. Each node that is not among them is then latent, and the report says
    which. Other columns are passed over, but a near miss, as `BMI` for `bmi`, draws a warning.

    `effect` is "total" or "direct". The direct effect is the coefficient of the edge `x --> y` in a
    linear model, and needs a DAG or an ADMG.

    The report refuses a graph with a cycle, a graph without a member, and a MAG or a PAG with a
    selected node. It also refuses a treatment or an outcome that is latent or not among the
    `columns`, and a direct effect in a graph with selected nodes.

    A report shows up to five sets, five paths, five tests, ten cases and three instruments. Its
    text shortens long lists of names and long formulas. The command's option `--all` shows up to
    1,000 of each, and shortens nothing. These rules apply to the parts:

    - The minimal sets keep the nodes of your own set, if that is possible.
    - The assumptions need a total effect in a DAG or an ADMG without selected nodes.
    - For a direct effect, the report looks for instruments if no set is valid and the arrow is the
      only causal path.
    - The tests are the shortest among the first 2,000 implied independencies.
    - In a large graph, the searches for tests and for open paths stop after a bounded amount of
      work, and the report says so. It also leaves out a formula that needs over 150 further nodes.
      `implied_independencies`, `paths` and `identify` have no such bounds.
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
    return examine(Question.of(g, x, y, effect, adjust, latent, selected=selected, columns=columns))


def examine(q: Question, most: int = USUAL_LENGTH) -> Report:
    """Return the report, with at `most` so many sets, paths and implications."""
    data: dict[str, Any] = {}
    for section in find_sections(q, most):
        data |= section.data()
    return Report(**data, _graph=q.drawn)
