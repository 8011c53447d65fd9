"""Lists of edges and arrays of edges hold the same, and so do the blocks of a batch."""

import random
from operator import lt

import numpy as np
import pytest

from ciflyc.causal._model import arcs
from ciflyc.causal._model.blocks import blocks
from ciflyc_runtime import Graph
from ciflyc_runtime.internal.structures import structure_of


@pytest.mark.parametrize("few, form", [(0, np.ndarray), (1000, list)])
def test_both_forms_select_the_same_edges(few, form, monkeypatch):
    monkeypatch.setattr(arcs, "_FEW", few)
    rng = random.Random(0)
    for count in range(20):
        pairs = [(rng.randrange(6), rng.randrange(6)) for _ in range(count)]
        key = rng.sample(range(6), 6)
        structure = structure_of(Graph({"-->": pairs[::2], "<--": pairs[1::2]}, 6))
        expected = sorted({*pairs[::2], *((w, v) for v, w in pairs[1::2])})
        found = arcs.arcs_of(structure, "-->")
        assert isinstance(found, form)
        assert arcs.listed(found) == expected
        rising = [(v, w) for v, w in expected if v < w]
        by_key = [(v, w) for v, w in expected if key[v] < key[w]]
        both = arcs.joined(arcs.where(found, lt), arcs.where(found, lt, key))
        assert arcs.listed(both) == rising + by_key


@pytest.mark.parametrize("form", [list, iter, np.array])
def test_blocks_grow_to_their_width_and_hold_each_query_once(form):
    found = list(blocks(form(range(100)), width=30, first=2))
    assert [len(block) for block in found] == [2, 16, 30, 30, 22]
    assert [v for block in found for v in block] == list(range(100))
    assert list(blocks(form([]), width=30)) == []
