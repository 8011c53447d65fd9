"""`Report.markdown`, as a parser of Markdown reads it."""

import pickle
from dataclasses import asdict
from random import Random

import pytest

from causal.samples import graph, scaled
from ciflyc import causal
from ciflyc.causal._report.sections.markup import prose, table
from support import FROZEN


def test_adjustment():
    g = graph("x <-- c --> y <-- m <-- x <-- i; x <-> k <-> y")
    text = causal.report(g, "x", "y").markdown()
    assert text.startswith("## Identification\n\nThe effect of x on y is identified by adjustment.")
    assert "| c | needed |\n| i | optional |\n| m | forbidden |\n| k | harmful |\n" in text
    assert "With **w** for the values of {c}:\n\n$$\nP(y \\mid \\mathrm{do}(x)) = " in text
    assert r"= \sum_{\mathbf{w}} P(\mathbf{w})\, P(y \mid x, \mathbf{w})" in text
    sources = text.partition("## Sources")[2]
    assert "Perković" in sources and "Runge" in sources and "Shpitser" not in sources


def test_other_methods():
    g = graph("z --> x --> m --> y; x <-> y")
    text = causal.report(g, "x", "y").markdown()
    assert f"$$\n{causal.identify(g, 'x', 'y').formula.latex()}\n$$" in text
    assert "## Covariates" not in text
    assert all(word in text for word in ("front-door criterion", "Shpitser", "instrumental sets"))


def test_a_stored_report():
    stored = pickle.loads((FROZEN / "0.3/pickles/report.pickle").read_bytes())
    assert "| z | needed |" in stored.markdown()
    assert "## Adjustment" in causal.Report(**asdict(stored)).markdown()


def test_labels_stay_text():
    parser = pytest.importorskip("markdown_it").MarkdownIt("commonmark", {"typographer": True})
    parser.enable(["table", "strikethrough", "replacements", "smartquotes"])
    pieces = [*"*_`|#$~^\\<>&[]()!-+=.:'\" a1", "<b>", "&amp;", "[a](b)", "1. ", "--", "...", "```"]
    rng = Random(0)
    for _ in range(scaled(300)):
        label = "".join(rng.choices(pieces, k=rng.randint(1, 5))).strip() or "a"
        blocks = [*prose([label, f"  {label}"]), table(["h"], [[label]])]
        inline = [t.children for t in parser.parse("\n\n".join(blocks)) if t.type == "inline"]
        assert {child.type for children in inline for child in children} == {"text"}
        shown = ["".join(child.content for child in children) for children in inline]
        assert shown == [label, label, "h", label]


def test_a_line_break_in_a_label_starts_no_block():
    label = "c\n\n# <b>"
    text = causal.report({"-->": [(label, "x"), (label, "y"), ("x", "y")]}, "x", "y").markdown()
    assert "\n# " not in text and "<b>" not in text
