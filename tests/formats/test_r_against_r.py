"""The tokeniser and the parser give the trees that R's own parser gives."""

import os
import random

from ciflyc.formats._r.syntax import Chain, Mistake, Name, Number, String, operation, statements
from formats.facts import answers_of_r

COUNT = 10 * int(os.environ.get("CIFLYC_FUZZ_EXAMPLES", "40"))

# Both sides spell a tree as `(function name=argument ...)`, with names and strings as their bytes.
SPELL = """function(text) {
  hex <- function(s) paste(charToRaw(s), collapse = "")
  spell <- function(e) {
    if (is.call(e)) {
      parts <- as.list(e)
      if (identical(parts[[1]], quote(`function`)) && length(parts) == 4)
        parts <- c(parts[1], as.list(parts[[2]]), parts[3])
      keys <- if (is.null(names(parts))) character(length(parts)) else names(parts)
      words <- vapply(seq_along(parts), function(i) {
        word <- if (identical(parts[[i]], quote(expr = ))) "" else spell(parts[[i]])
        if (nzchar(keys[i])) paste0(hex(keys[i]), "=", word) else word
      }, "")
      paste0("(", paste(words[nzchar(words)], collapse = " "), ")")
    } else if (is.name(e)) hex(as.character(e))
    else if (is.character(e) && !is.na(e)) paste0("'", hex(e))
    else "constant"
  }
  paste(vapply(parse(text = text, keep.source = FALSE), spell, ""), collapse = " ")
}"""
CONSTANTS = {"TRUE", "FALSE", "NULL", "NA", "Inf", "NaN", "NA_integer_", "NA_real_"}
CONSTANTS |= {"NA_character_", "NA_complex_"}


def spell(tree):
    if isinstance(tree, Number) or (isinstance(tree, Name) and tree.text in CONSTANTS):
        return "constant"
    if isinstance(tree, Name | String):
        return "'" * isinstance(tree, String) + tree.text.encode().hex()
    if isinstance(tree, Chain):
        spelled = spell(tree.first)
        for operator, operand in tree.links:
            if operator == "|>":  # R's parser makes a call of it at once.
                spelled = spell_call(operand, spelled)
            else:
                spelled = f"({operator.encode().hex()} {spelled} {spell(operand)})"
        return spelled
    return spell_call(tree)


def spell_call(call, *piped):
    is_string = isinstance(call.function, String)  # R takes "f"(x) for f(x).
    words = [spell(call.function)[is_string:], *piped]
    for name, value in call.arguments:
        words.append((f"{name.encode().hex()}=" if name else "") + (spell(value) if value else ""))
    return f"({' '.join(filter(None, words))})"


def ours(text):
    trees = list(statements(text, 1))
    return None if any(isinstance(t, Mistake) for t in trees) else " ".join(map(spell, trees))


ATOMS = [
    *("a", "b.c", ".x", "é_1", "r", "R2", "iffy", "...", "..1", "NULL", "TRUE", "`a b`", r"`a\`#`"),
    *("1", "1.", ".5e-3", "0x1Fp2", "10L", "2i", "1E+5"),
    *('"#"', "'\"'", r'"a\"b\\"', r"'\n\t\u00e9'", r'"\x41\101"'),
    *(r'"\u{e9}\U0001F600"', '"two\nlines"', '"a\\\nb"', r'"\xc3\xa9"', "'(~'"),
    *(r'r"(a\n")"', "R'--[ ]-' ]--'", 'r"{\n)"}"', 'r"()"'),
]
OPERATORS = "+ - * / ^ ** : ~ | || & && == < >= != <- <<- := = %in% %>% %% %#%".split()
FORMS = [
    *("{e}{o}{n}{e}", "{e} {o}{n}{e} {o} {e}", "{e} -> a", "{e} ->> b", "{e} |>{n}f({e})"),
    *("-{e}", "!{n}{e}", "~{e}", "+{e}", "({n}{e}{n})", "{{{n}{e}\n{e};{e}{n}}}", "{{{n}}}"),
    *("f({n}{e}{n},{n}k{n}={n}{e})", "p::f('k' = {e}, , j = )", "f()({e})", "'f'({e},)"),
    *("a[{e}, ]", "a[[{n}{e}]]", "a[b[{e}]]", "a[[b[[1]]]]", "a${n}b@c", "a$'b'({e})"),
    *("if{n}({e}){n}{e}", "if ({e}) {e}{n}else{n}{e}", "{{if (a) {e}\n\n{e}}}", "repeat {e}"),
    *("for{n}(i in{n}{e}){n}{e}", "while ({e}) {e}", "function(a, b = {e}){n}{e}", "\\(a) {e}"),
]


def generated(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(ATOMS)

    class Holes:
        def __getitem__(self, hole):
            if hole == "e":
                return generated(rng, depth - 1)
            return rng.choice(OPERATORS if hole == "o" else [" ", " ", "\n", " # it's (\n"])

    return rng.choice(FORMS).format_map(Holes())


BY_HAND = [
    "x ~~ y + z",
    "y ~ a + ~b + c",
    "a<-1; a< -1; a<<--1; a->-b; ?a; a ? b",
    "-a^b; -a:b; !a == b; a^-b^c; a^-b * c; 2**3",
    "f <- function(x) x + 1 -> g",
    "if (a) b = 1 else c = 2",
    "a\n-b\n(c)\n",
    "f(a\n-b\n(c))",
    "{if (a) b\n# why\n\nelse c}",
    "f(function() {a\n(b)}\n, 1)",
    "d %>%\n  # a step\n  f() +\n  g()",
    "latents(d)[2] <- dags[['a']]$b",
]
NOT_R = ["a b", "f(a b)", "f(a", "a)", "'a", "if (a) b\nelse c", "a[[1]", "a +", "{a", "a % b"]


def test_the_trees_are_those_of_r(tmp_path):
    rng = random.Random(0)
    pairs = [f"a {first} b {second} c" for first in OPERATORS for second in OPERATORS]
    pairs += [f"{prefix}a {operator} b" for prefix in "-!~" for operator in OPERATORS]
    texts = [*BY_HAND, *NOT_R, *pairs, *(generated(rng, 3) for _ in range(COUNT))]
    answers = dict(zip(texts, answers_of_r(SPELL, texts, tmp_path), strict=True))
    assert all(answers[text] for text in BY_HAND)
    assert [(answers[text], ours(text)) for text in NOT_R] == [(None, None)] * len(NOT_R)
    valid = {text: tree for text, tree in answers.items() if tree}
    assert len(valid) > len(answers) / 2
    for text, tree in valid.items():
        assert ours(text) == tree, text


def test_each_statement_knows_its_line():
    code = "a <- 'two\nlines'\n\n# a comment\nb(r'(\n)',\n  c)\nd"
    assert [tree.line for tree in statements(code, 10)] == [10, 14, 17]
    assert operation(list(statements(code, 10))[1])[1][1].line == 16
