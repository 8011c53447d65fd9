"""`ciflyc run --trace`, held to a reading of the tables that does not use ciflyc."""

import json
import random
from pathlib import Path

import pytest
from click.testing import CliRunner

import reference
from ciflyc._cli import main
from ciflyc._compiler.pipeline import analyse
from ciflyc._compiler.trace import trace
from support import COLLIDER

# The optimiser would merge the first two colours, and drop the third.
TABLE = """\
EDGES --> <--
COLORS odd, even, lost
SETS X, Z
START <-- [even] AT X
OUTPUT ... [odd, even]
... [even] | --> [odd]  | true
... [odd]  | --> [even] | true
--> [odd]  | <-- [lost] | next in Z
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.txt").write_text(TABLE)

    def run(options, edges=COLLIDER):
        Path("g.json").write_text(json.dumps(edges))
        return CliRunner().invoke(main, f"run t.txt g.json --trace {options}").output

    return run


def test_it_shows_states_that_the_optimiser_drops(run):
    assert run("-s X=z -s Z=u").splitlines() == [
        "node  state       from          in state    line  output",
        "z     <-- [even]  (start at X)              4     yes",
        "x     --> [odd]   z             <-- [even]  6     yes",
        "u     <-- [lost]  x             --> [odd]   8",
    ]


def test_with_why_it_shows_one_walk(run):
    start = {"node": "u", "type": "<--", "color": "even"}
    end = {"node": "y", "type": "-->", "color": "odd"}
    assert json.loads(run("-s X=u --why y --json")) == [
        start | {"from": None, "start": "X", "line": 4, "output": True},
        end | {"from": start, "start": None, "line": 6, "output": True},
    ]
    assert run("-s X=z -s Z=u --why u") == "u is not reached\n"


def test_bad_input_and_awkward_names(run):
    assert "unknown node 'q'" in run("-s X=q")
    assert "'<->' edges" in run("-s X=a", {"<->": [("a", "b")]})
    assert run("-s X=体重体", {"-->": [("体重体", "a\nb")]}).splitlines()[1:] == [
        "体重体  <-- [even]  (start at X)              4     yes",
        "a b     --> [odd]   体重体        <-- [even]  6     yes",
    ]


def state(visit):
    return visit.node, visit.case.neighbour, visit.case.color or None


def test_random_tables():
    """Each visit follows from the line that it names, and no further state can be reached."""
    for seed in range(100):
        rng = random.Random(seed)
        spec = reference.random_spec(rng)
        edges = reference.random_edges(rng, spec, 6)
        sets = reference.random_sets(rng, spec, 6)
        visits = list(trace(analyse(spec.text, "t").table, edges, sets))
        states = set(map(state, visits))
        adjacent = reference.neighbours(spec, edges)
        first_rule = len(spec.text.splitlines()) - len(spec.rules) + 1
        assert len(states) == len(visits) and states >= reference.start_states(spec, sets)
        for visit in visits:
            here = state(visit)
            if visit.previous:
                before = state(visit.previous)
                matches = [
                    before[1:] in spec.cases(current) and here[1:] in spec.cases(next)
                    for current, next, _ in spec.rules
                ]
                assert visit.line == first_rule + matches.index(True)
                assert (here[1], here[0]) in adjacent[before[0]]
                assert reference.phi(spec, sets, before, here)
            else:
                pattern, names = spec.starts[visit.line - 3 - bool(spec.colors)]
                assert here[1:] in spec.cases(pattern) and visit.start_set in names
                assert visit.node in sets[visit.start_set]
            for kind, w in adjacent.get(visit.node, ()):
                for after in ((w, kind, color) for color in spec.colors or [None]):
                    assert after in states or not reference.phi(spec, sets, here, after)
        lengths = {v.node: len(v.history()) - 1 for v in reversed(visits) if v.is_output}
        assert lengths == reference.distances(spec, edges, sets)
