"""The rows against ciflypy and gadjid that docs/performance.md shows, but for whole processes."""

from __future__ import annotations

from collections.abc import Iterator

from . import causal, distances, everyday, overheads, queries, samples, standalone
from .harness import Row


def rows() -> Iterator[Row]:
    yield from everyday.rows()
    for p, degree in ((20, 4), (100, 4), (500, 4), (500, 50), (10_000, 4)):
        curve = ("parent_aid against gadjid, degree 4", p) if degree == 4 else None
        yield distances.against_gadjid("parent_aid", p, degree, curve)
    yield distances.against_gadjid("oset_aid", 200, 20)
    for p in (10, 20, 50):
        yield samples.against_gadjid("parent_aid", samples.Sample.similar(p, 1000))
    for name in ("ancestor_aid", "oset_aid"):
        yield samples.against_gadjid(name, samples.Sample.similar(20, 1000))
    yield samples.against_gadjid("parent_aid", samples.Sample.unrelated("CPDAG", 20, 1000))
    for p, degree in ((64, 8), (200, 4)):
        sample = samples.Sample.unrelated("DAG", p, 16, degree)
        yield samples.against_our_loop("parent_aid", sample)
    yield queries.d_separation(500)
    yield causal.instrument_listing(500)
    for p, count in ((100, 1), (1000, 1), (100, 10)):
        yield standalone.new_graphs(standalone.dconnected_admg, "Z", p, count)
    for p in (20, 100, 500, 10**4, 10**6):
        yield queries.d_connection(p, 4, curve=("d-connection against ciflypy", p))
    yield from overheads.building(10**6)
    yield causal.adjustment_check(10**5, prebuilt=False)
