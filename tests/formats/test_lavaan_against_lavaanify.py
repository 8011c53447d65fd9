"""Edges and default covariances are those in lavaan's own table of parameters."""

import os
import random
import re
import warnings

from ciflyc.formats import parse_graph
from ciflyc.formats._text import lavaan
from formats.facts import answers_of_r, edges

COUNT = 2 * int(os.environ.get("CIFLYC_FUZZ_EXAMPLES", "40"))

# Each row is `lhs op rhs`, whether the user wrote it, and whether it is fixed to zero.
ROWS = """function(text) {
  t <- lavaanify(text, auto = TRUE)
  t <- t[t$op %in% c("~", "~~", "=~", "<~") & t$lhs != t$rhs, ]
  paste(t$lhs, t$op, t$rhs, t$user == 1, t$free == 0 & t$ustart %in% 0, collapse = ";")
}"""
MODIFIERS = ["", "", "", "", "0*", "0L*", "0.0*", "-0*", "(0)*", "c(0)*", "rep(0,1)*", "NA*"]
MODIFIERS += ["0.5*", "-1e-3*", "(-2)*", "p*", 'label("q")*', "lower(0)*"]
STARTS = ["start(0)*", "0?"]  # not for loadings, since lavaan fixes the first one to its start
EXTRAS = ["r := p**2", "prop := (p*p)/((p*p)+1)", "p > 0", "(p + 1) < 9", "# y ~ z", "! it's"]
BY_HAND = [
    "care =~ c1 + c2; land =~ l1 + l2; spray ~ care; crop ~ spray + land",
    "y ~ x + z + x:z\nx:z ~~ x:z",
    "y ~ x + z + 0*x:z",
    "y ~ x + + z",
    "y ~ + x\nz ~ x",
    "f =~ a + b\ng =~ c + d\nh =~ f + g\nphantom =~ 0",
    "y ~ x + z\nx ~ 1",
    "f =~ a + b\ng <~ c + d\ny ~ f + g",
    "a + b ~ x + z\na ~~ 0*b\na | t1",
]


def generated(rng):
    def terms(names, modifiers=MODIFIERS + STARTS):
        chosen = rng.sample(names, rng.randint(1, min(3, len(names))))
        return rng.choice([" + ", "+", " +\n  ", "\n + "]).join(
            rng.choice(modifiers) + name for name in chosen
        )

    observed = list("abcdeuv")
    factors = rng.sample(["f", "g", "h"], rng.randint(0, 3))
    lines = [f"{factor} =~ {terms(observed[:4], MODIFIERS)}" for factor in factors]
    names = rng.sample(observed + factors, 6)
    lines += [f"{names[i]} ~ {terms(names[:i])}" for i in rng.sample(range(1, 6), 3)]
    lines += [
        f"{names[i]} ~~ {terms(names[:i])}" for i in rng.sample(range(1, 6), rng.randint(0, 1))
    ]
    lines += rng.sample(EXTRAS, 2)
    rng.shuffle(lines)
    return "\n".join(lines) + "\n"


def expected(rows):
    stated, defaults = set(), set()
    for left, operator, right, is_users, is_zero in map(str.split, rows.split(";")):
        if is_users == "FALSE":
            if ":" not in left + right:
                defaults.add(frozenset((left, right)))
        elif is_zero == "FALSE":
            for name in right.split(":"):
                a, b = sorted((left, name))
                by_operator = {"=~": f"{left} --> {name}", "~~": f"{a} <-> {b}"}
                stated.add(by_operator.get(operator, f"{name} --> {left}"))
    return stated, defaults


def ours(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graph = parse_graph(f"sem(r'---({text})---', data)")
    listed = "".join(str(warning.message).partition("; to settle")[0] for warning in caught)
    return edges(graph), set(map(frozenset, re.findall(r"(\w+) ~~ (\w+)", listed)))


def test_edges_and_default_covariances(tmp_path, monkeypatch):
    monkeypatch.setattr(lavaan, "_MOST_NAMED", 100)
    rng = random.Random(0)
    texts = [*BY_HAND, *(generated(rng) for _ in range(COUNT))]
    tables = dict(zip(texts, answers_of_r(ROWS, texts, tmp_path, "lavaan"), strict=True))
    valid = {text: rows for text, rows in tables.items() if rows}
    assert BY_HAND[0] in valid and len(valid) > len(texts) / 2
    for text, rows in valid.items():
        assert ours(text) == expected(rows), text
