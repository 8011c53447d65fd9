"""A guess that is an array with labels, as gCastle's learners return it."""

import numpy as np
import pytest

from ciflyc import causal
from ciflyc_runtime import Graph

pytestmark = pytest.mark.filterwarnings("error")


class Tensor(np.ndarray):
    """As in gCastle, a copy gets the labels 0, 1, 2 and so on."""

    def __array_finalize__(self, source):
        self.index = self.columns = range(len(self))


def tensor(rows, labels):
    array = np.array(rows).view(Tensor)
    array.index = array.columns = labels
    return array


def mistakes(true, guess):
    return [d.mistakes for d in causal.distances(true, [guess], "shd", convention="row-to-column")]


CHAIN = [[0, 1, 0], [0, 0, 1], [0, 0, 0]]


@pytest.mark.parametrize("labels", [[2, 1, 0], ["c", "b", "a"]])
def test_labels_are_matched(labels):
    first, second, third = labels
    true = Graph({"-->": [(first, second), (second, third)]}, sorted(labels))
    guess = tensor(CHAIN, labels)
    assert mistakes(true, guess) == [0]
    assert mistakes(guess, guess) == [0]
    assert mistakes(true, tensor(CHAIN, sorted(labels))) == [2]


def test_other_labels_go_by_position():
    true = Graph({"-->": [("a", "b"), ("b", "c")]}, ["a", "b", "c"])
    assert mistakes(true, tensor(CHAIN, range(3))) == [0]
    with pytest.warns(match="go by position"):
        assert mistakes(true, tensor(CHAIN, ["b", "y", "z"])) == [0]
