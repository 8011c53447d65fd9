"""Any text is a table or a TableError. CIFLYC_FUZZ_EXAMPLES raises the number of tries."""

import random
import re
from itertools import islice

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import ciflyc
import reference
from ciflyc._compiler import guards
from ciflyc._compiler.explain import diagram, explain
from ciflyc._compiler.pipeline import analyse
from ciflyc_runtime import Graph, NodeSets
from support import COSTLY_EXAMPLES, quietly

fuzz = settings(
    max_examples=2 * COSTLY_EXAMPLES,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
WORDS = "EDGES SETS COLORS START OUTPUT AT for current next in not and or true false ...".split()
PIECES = st.sampled_from([*WORDS, *"|,[]()#\n\r\t \xa0", "-->", "X", ""]) | st.text(max_size=3)


@st.composite
def damaged_tables(draw):
    text = reference.random_spec(random.Random(draw(st.integers(0, 10**9)))).text
    parts = re.split(r"([\s,|\[\]()])", text)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(parts) - 1))
        parts[at : at + draw(st.integers(0, 2))] = [draw(PIECES | st.sampled_from(parts))]
    return "".join(parts)


def as_spec(table):
    """Write a checked table in the reference's terms, to test all that comes after the checker."""

    def pattern(cases):
        return list({c.neighbour for c in cases}), list({c.color or None for c in cases})

    def expression(guard):
        if isinstance(guard, guards.Test):
            return (guard.subject, "in" if guard.member else "not in", guard.set)
        rest = [(guard.operator, expression(operand)) for operand in guard.operands]
        return ("chain", guard.operator == "and", rest)

    return reference.Spec(
        table.edges,
        sorted({case.color for case in table.states} - {""}),
        table.sets,
        [(pattern([case]), [name]) for case, name in table.starts],
        [pattern([case]) for case in table.outputs],
        [(pattern(r.current), pattern(r.next), expression(r.guard)) for r in table.rules],
    )


@fuzz
@given(damaged_tables() | damaged_tables() | st.lists(PIECES).map(" ".join) | st.text())
def test_text_is_refused_or_follows_algorithm_1(text):
    check(text)


def test_altered_tables_that_are_accepted_follow_algorithm_1():
    """Most damage is refused, so this goes on until enough tables have been run."""
    rng = random.Random(0)
    accepted = filter(check, (mutated_table(rng) for _ in range(40 * COSTLY_EXAMPLES)))
    assert len(list(islice(accepted, COSTLY_EXAMPLES))) == COSTLY_EXAMPLES


def mutated_table(rng):
    """Return a table with one word replaced by another of its own, which often makes sense."""
    parts = re.split(r"([\s,|\[\]()])", reference.random_spec(rng).text)
    words = [i for i, part in enumerate(parts) if part.strip(" \n,|[]()")]
    at = rng.choice(words)
    parts[at] = rng.choice([parts[i] for i in words if parts[i] != parts[at]])
    return "".join(parts)


def check(text):
    """Return whether the text was a table, and so was compared."""
    try:
        compiled = analyse(text, "t")
    except ciflyc.TableError as error:
        assert re.match(r"t:\d+:\d+: (error|warning): ", str(error))
        return False
    assert explain(compiled) and diagram(compiled)
    spec, module, rng = as_spec(compiled.table), quietly(text), random.Random(0)
    edges, sets = reference.random_edges(rng, spec, 6), reference.random_sets(rng, spec, 6)
    g, expected = Graph(edges, 6), reference.reach(spec, edges, sets)
    assert module.reach(g, **sets) == expected
    batch = {name: NodeSets(g, [nodes] * 70) for name, nodes in sets.items()}
    assert module.reach_many(g, **batch)[69] == expected
    return True
