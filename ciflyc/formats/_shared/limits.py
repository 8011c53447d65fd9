"""How much a graph file may hold. Each format's size in bytes is beside it in `_catalogue`."""

from __future__ import annotations

from dataclasses import dataclass

from ciflyc_runtime import GraphError


@dataclass(frozen=True)
class Limit:
    most: int
    unit: str

    def check(self, count: int) -> None:
        if count > self.most:
            raise self.error()

    def error(self) -> GraphError:
        return GraphError(f"over the limit of {self.most:,} {self.unit}")


NODES = Limit(1_000_000, "nodes in a graph file")
EDGES = Limit(2_000_000, "edges in a graph file")
LINES = Limit(4_000_000, "lines in a graph file")
VALUES = Limit(10_000_000, "cells or values in a graph file")
EDGE_ROWS = Limit(2_000_000, "lines under the header of an edge list")
MATRIX_ROWS = Limit(3_100, "rows in a CSV matrix")
NESTING = Limit(50, "levels of nesting")
ASSIGNMENTS = Limit(1_000_000, "assignments in R code, counting each graph in a list")
ATTRIBUTES = Limit(100, "attributes of one node or edge")
