"""What all functions share: the graphs that they take, their errors and their warnings."""

import inspect
import re
import subprocess
import sys
import warnings
from itertools import takewhile

import numpy as np
import pytest

from causal.samples import KINDS, graph, queries
from ciflyc import causal
from ciflyc_runtime import Graph, GraphError, use_engine
from ciflyc_runtime._arrays import search as large_search
from ciflyc_runtime._core import structure
from support import ROOT

DISTANCES = {"ancestor_aid", "oset_aid", "parent_aid", "shd", "sid"}
TRANSFORMATIONS = ["cpdag", "latent_projection", "moralize", "transitive_closure"]
TRANSFORMATIONS += ["canonical_dag", "consistent_extension", "mag", "mark_cycles", "mpdag", "pag"]
COMPARISONS = {*DISTANCES, "distances", "edge_scores"}
RESULTS = {name for name in causal.__all__ if name[0].isupper()}
NAMES = sorted(set(causal.__all__) - COMPARISONS - RESULTS)
QUESTIONS = [name for name in NAMES if name not in [*TRANSFORMATIONS, "graph_class", "members"]]
SEE_EVERY_NODE = {"is_markov_equivalent", "report"}


def parameters(name):
    return inspect.signature(getattr(causal, name)).parameters


def taking(parameter):
    return [name for name in NAMES if parameter in parameters(name)]


def call(name, g, **given):
    """Call with those of `given` that the function takes; x, y, z and w stand for themselves."""
    given = {key: key for key in "xyzw"} | {"h": g} | given
    return getattr(causal, name)(g, **{k: v for k, v in given.items() if k in parameters(name)})


def answer(name, g, **given):
    """Return the result in a form that can be compared."""
    try:
        result = call(name, g, **given)
    except GraphError as error:
        return str(error)
    return comparable(result)


def comparable(result):
    if isinstance(result, Graph):
        return result.nodes, {kind: result.edges(kind) for kind in result.edge_types}
    if isinstance(result, causal.PossibleEffect):
        return result.assumed, result.has_effect, result.adjustment_set
    return list(map(comparable, result)) if inspect.isgenerator(result) else result


def example(extra="", **roles):
    return graph(f"y <-- w --> z --> x --> y <-- u; {extra}", **roles)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("edges", ["a o-- x", "a --o x", "a --- x o-> b"])
def test_selection_bias_is_refused_by_name(name, edges):
    with pytest.raises(GraphError, match=f"selection bias, which the edge {edges[:7]} means"):
        call(name, example(edges))


TAKE_CYCLES = {"consistent_extension", "is_sigma_separated", "mark_cycles", "transitive_closure"}


@pytest.mark.parametrize("name", sorted({*NAMES} - TAKE_CYCLES))
def test_a_cycle_is_shown(name):
    with pytest.raises(GraphError, match=r"cycle: (x --> a --> b --> x|a --> b --> x --> a)"):
        call(name, example("x --> a --> b --> x"))


EXAMPLES = {
    "DAG": graph("x --> y <-- z; w --> z"),
    "ADMG": graph("x --> y <-- z; w <-> z"),
    "CPDAG": graph("x --> y <-- z; w --- z"),
    "MPDAG": graph("x --> y; w --- z"),
    "MAG": graph("x --> y <-- z; w <-> z", kind="MAG"),
    "PAG": graph("x o-> y <-o z; w o-o z"),
}


def documented_classes():
    """Read the table in the docs: for each function, the classes that it takes."""
    text = (ROOT / "docs" / "causal.md").read_text("utf-8")
    header, _, *rows = (line.split("|")[2:-1] for line in re.findall(r"^\|.*", text, re.M))
    kinds = [cell.strip() for cell in header[1:]]
    return {
        name: {kind for kind, cell in zip(kinds, cells, strict=True) if cell.strip()}
        for names, *cells in takewhile(lambda row: len(row) == len(header), rows)
        for name in re.findall(r"`(\w+)`", names)
    }


@pytest.mark.parametrize("name", NAMES)
def test_the_docs_say_which_classes_a_function_takes(name):
    taken = set()
    for kind, g in EXAMPLES.items():
        assert causal.graph_class(g) == kind
        try:
            call(name, g)
            taken.add(kind)
        except GraphError as error:
            assert re.match(rf"{name} covers only .*(edge \w \S+ \w|declared a MAG)", str(error))
    assert taken == documented_classes()[name]


@pytest.mark.parametrize("name", sorted(DISTANCES - {"shd"}))
@pytest.mark.parametrize("validate", [True, False])
def test_distances_refuse_mags_and_pags(name, validate):
    for g in (graph("a --> b", kind="MAG"), graph("a o-o b"), graph("a --> b", kind="PAG")):
        with pytest.raises(GraphError, match=f"{name} covers only .* may hide confounding"):
            getattr(causal, name)(graph("a --> b"), g, validate=validate)


def test_distances_take_an_mpdag_only_unvalidated_even_once_it_is_known_as_one():
    g = EXAMPLES["MPDAG"]
    assert causal.graph_class(g) == "MPDAG"
    assert causal.parent_aid(g, g, validate=False).mistakes == 0
    with pytest.raises(GraphError, match="not a CPDAG: x --> y should be undirected"):
        causal.parent_aid(g, g)


@pytest.mark.parametrize("name", ["moralize", "transitive_closure"])
def test_a_mag_with_only_directed_edges_is_a_directed_graph(name):
    text = "a --> b --> c <-- d"
    assert answer(name, graph(text, kind="MAG")) == answer(name, graph(text))


def test_cpdag_of_a_graph_with_latent_nodes_points_to_pag():
    with pytest.warns(UserWarning, match=r"latent nodes 'u' as observed; pag\(g\)") as caught:
        assert causal.cpdag(example(latent="u")).nodes == example().nodes
    assert caught[0].filename == __file__


@pytest.mark.parametrize("parameter", ["x", "y", "z", "w", "include", "allowed", "latent"])
def test_an_unknown_node_is_named_at_the_call(parameter):
    for name in taking(parameter):
        with pytest.raises(GraphError, match=f"unknown node 'U' in {parameter}; did you mean 'u'"):
            call(name, example(), **{parameter: "U"})


@pytest.mark.parametrize("parameter", ["y", "z", "w", "include"])
def test_overlapping_sets(parameter):
    for name in taking(parameter):
        with pytest.raises(GraphError, match=f"x and {parameter} must not overlap.*hold 'x'$"):
            call(name, example(), **{parameter: ["x"]})


def test_an_overlap_names_the_two_sets_that_have_it():
    with pytest.raises(GraphError, match="z and w must not overlap, but both hold 'u'"):
        causal.is_instrument(example(), "x", "y", ["z", "u"], ["u", "w"])


@pytest.mark.parametrize("name", taking("include"))
def test_include_must_be_allowed_and_observed(name):
    with pytest.raises(GraphError, match="include holds nodes that are not in allowed: 'w'"):
        call(name, example(), include="w", allowed="z")
    with pytest.raises(GraphError, match="include holds latent nodes: 'u'"):
        call(name, example(latent="u"), include="u")


@pytest.mark.parametrize(
    "name", [n for n in taking("y") if "separat" not in n and n != "open_walk"]
)
@pytest.mark.parametrize("parameter", ["x", "y"])
def test_an_effect_needs_a_treatment_and_an_outcome(name, parameter):
    with pytest.raises(GraphError, match=rf"\b{parameter} .*is empty"):
        call(name, example(), **{parameter: []})


@pytest.mark.parametrize("name", [name for name in NAMES if "instrument" in name])
def test_instruments_take_one_treatment(name):
    with pytest.raises(GraphError, match="x to be one node, but it holds 'x', 'u'"):
        call(name, example(), x=["x", "u"])


@pytest.mark.parametrize("role", ["adjusted", "selected"])
@pytest.mark.parametrize("name", QUESTIONS)
def test_a_role_that_is_not_honoured_draws_a_warning(name, role):
    is_about_relatives = re.search("ancestors|descendants|parents|children|_nodes", name)
    takes_no_set = re.search("implied|markov|controls", name)
    if is_about_relatives or (takes_no_set and role == "adjusted"):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert answer(name, example(**{role: "u"})) == answer(name, example())
        return
    if name == "report":
        pytest.skip("a report deals with both roles")
    if role == "selected" and re.search("identif|adjustment|implied|effects|assum|controls", name):
        pytest.skip("selection is refused or honoured")
    g = example(**{role: "u"})
    for _ in range(2):
        with pytest.warns(UserWarning, match=f"{name} ignores the role '{role}' of 'u'") as caught:
            call(name, g, h=example())
        assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("name", TRANSFORMATIONS)
def test_transformations_pass_roles_on(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert call(name, example(adjusted="u")).roles == {"adjusted": {"u"}}


@pytest.mark.parametrize("name", ["mag", "pag"])
def test_an_ancestral_graph_does_not_ignore_selection_in_silence(name):
    with pytest.warns(UserWarning, match=f"{name} ignores the role 'selected' of 'hired'"):
        found = call(name, graph("skill --> hired <-- looks", selected="hired"))
    assert found.roles == {"selected": {"hired"}}


@pytest.mark.parametrize("name", ["latent_projection", "mag", "pag"])
def test_projecting_away_a_selected_node_draws_a_warning(name):
    with pytest.warns(UserWarning, match=f"{name} ignores the role 'selected' of 'u'") as caught:
        assert call(name, example(selected="u"), latent="u").roles == {}
    assert caught[0].filename == __file__


@pytest.mark.parametrize("name", NAMES)
def test_dicts_and_networkx_graphs(name):
    nx = pytest.importorskip("networkx")
    g = example()
    other = nx.DiGraph()
    other.add_nodes_from(g.nodes)
    other.add_edges_from(g.edges("-->"))
    assert answer(name, {"-->": g.edges("-->")}) == answer(name, other) == answer(name, g)


def test_node_sets_may_be_any_iterable():
    g = Graph({"-->": np.array([(2, 0), (2, 1), (0, 1)])})
    assert causal.is_adjustment_set(g, np.int64(0), iter([1]), np.array([2]))
    assert causal.adjustment_set(g, (0,), {1}, include=iter([2]), allowed=iter([2])) == {2}


@pytest.mark.parametrize("kind", KINDS)
def test_answers_are_the_same_on_large_graphs(kind, engine, monkeypatch):
    """Isolated latent nodes make a graph large, and no more. Here 500 of them are enough."""
    padding, searches = range(500), []
    search = large_search._Search
    monkeypatch.setattr(structure, "LARGE", len(padding))
    monkeypatch.setattr(large_search, "_Search", lambda *a: searches.append(1) or search(*a))
    for _, d, X, Y, rest in queries(kind, 6):
        edges = {edge: d.graph.edges(edge) for edge in d.graph.edge_types}
        large = Graph(edges, [*d.nodes, *padding], {"latent": [*d.latent, *padding]})
        given = {"x": X, "y": Y, "z": sorted(rest)[:1], "w": sorted(rest)[1:2]}
        for name in sorted({*QUESTIONS, "latent_projection", "pag"} - SEE_EVERY_NODE):
            with use_engine("python"):
                expected = answer(name, d.graph, **given)
            assert answer(name, large, allowed=large.nodes, **given) == expected
    assert bool(searches) == (engine == "python")


def test_large_answers(engine):
    confounders, mediators = set(range(2, 5000)), set(range(5000, 10000))
    arcs = [(c, v) for c in confounders for v in (0, 1)]
    g = Graph({"-->": arcs + [arc for v in mediators for arc in ((0, v), (v, 1))]})
    assert causal.forbidden_nodes(g, 0, 1) == {0, 1} | mediators
    assert causal.adjustment_set(g, 0, 1) == causal.optimal_adjustment_set(g, 0, 1) == confounders
    assert list(causal.minimal_adjustment_sets(g, 0, 1, include=confounders)) == [confounders]
    assert causal.minimal_separator(g, 0, 1) == confounders | mediators
    assert causal.frontdoor_set(g, 0, 1) == mediators
    assert str(causal.explain_adjustment_set(g, 0, 1, confounders - {77})) == (
        "{2, 3, 4, 5, 6, 7, 8, 9 and 4989 more} is not a valid adjustment set for the effect of 0 "
        "on 1: the non-causal walk 0 <-- 77 --> 1 is open."
    )


def test_importing_loads_no_compiler():
    heavy = "{'lark', 'jinja2', 'click', 'llvmlite'}"
    code = f"import sys; from ciflyc.causal import *; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
