"""Graphs in a form that tests can compare with literals."""

import functools
import os
import shutil
import subprocess

import pytest
from hypothesis import HealthCheck, settings

from ciflyc.formats import parse_graph
from ciflyc.formats._catalogue import FORMATS
from ciflyc_runtime import GraphError

WRITABLE = [name for name, format in FORMATS.items() if format.write]

# The same examples on every run; CIFLYC_FUZZ_EXAMPLES raises their number for a long hunt.
seeded = settings(
    max_examples=int(os.environ.get("CIFLYC_FUZZ_EXAMPLES", "40")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def edges(graph):
    """Return the edges as text such as "a --> b", with a symmetric edge's ends in order."""
    found = []
    for kind in graph.edge_types:
        for pair in graph.edges(kind):
            a, b = sorted(map(str, pair)) if kind in ("<->", "---", "o-o") else pair
            found.append(f"{a} {kind} {b}")
    assert len(set(found)) == len(found)
    return set(found)


def facts(graph):
    return set(graph.nodes), edges(graph), dict(graph.roles)


def refusal(text, **options):
    """Return the message with which the text is refused."""
    with pytest.raises(GraphError) as caught:
        parse_graph(text, **options)
    return str(caught.value)


@functools.cache
def _has_r(package):
    command = ["Rscript", "-e", f"stopifnot(nzchar(system.file(package = '{package}')))"]
    return (
        bool(shutil.which("Rscript"))
        and not subprocess.run(command, capture_output=True).returncode
    )


def answers_of_r(function, texts, folder, package="base"):
    """Return the line that an R function gives for each text, or None where it fails."""
    if not _has_r(package):
        pytest.skip(f"R with {package} is not installed")
    (folder / "texts").write_text("\n".join(text.encode().hex() for text in texts) + "\n")
    (folder / "ask.R").write_text(f"""
        suppressMessages(library({package}))
        answer <- {function}
        for (hex in readLines("texts")) {{
          at <- seq(1, nchar(hex), 2)
          text <- rawToChar(as.raw(strtoi(substring(hex, at, at + 1), 16L)))
          Encoding(text) <- "UTF-8"
          writeLines(tryCatch(suppressWarnings(answer(text)), error = function(e) "FAILED"))
        }}""")
    output = subprocess.check_output(
        ["Rscript", "ask.R"], cwd=folder, env=os.environ | {"LC_ALL": "C.UTF-8"}, encoding="utf-8"
    )
    return [None if line == "FAILED" else line for line in output.splitlines()]
