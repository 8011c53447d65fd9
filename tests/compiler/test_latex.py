"""`ciflyc explain --latex`. No test needs LaTeX."""

import re

import pytest
from click.testing import CliRunner

from ciflyc._cli import main
from ciflyc._compiler.latex import typeset
from ciflyc._compiler.pipeline import analyse


def latex(text):
    return typeset(analyse(text, "t").document)


def test_the_papers_first_table():
    assert CliRunner().invoke(main, ["explain", "dconnected_admg", "--latex"]).output == (
        r"""% Needs \usepackage{booktabs}.
\begin{tabular}{rrr}
  \multicolumn{3}{@{}l}{\textbf{Sets}: $X$, $Z$} \\
  \multicolumn{3}{@{}l}{\textbf{Start}: ($X$, $\leftarrow$)} \\
  \multicolumn{3}{@{}l}{\textbf{Return}: any} \\
  \addlinespace[0.25em] \toprule
  current & next & rule \\
  \midrule
  $\rightarrow$, $\leftrightarrow$ & $\leftarrow$, $\leftrightarrow$ & current $\in$ $Z$ \\
  any & any & current $\notin$ $Z$ \\
  \bottomrule
\end{tabular}
"""
    )


def test_colours():
    text = latex(
        "EDGES ---, e\nCOLORS a, any\nSETS X, Y\nSTART --- [a] AT X, Y\nOUTPUT ... [a]\n"
        "OUTPUT e []\n--- [a, any] | e | TRUE"
    )
    assert r"Start}: ($\{$$X$, $Y$$\}$, $-$, a)}" in text
    assert r"Return}: a, (\texttt{e}, any)}" in text
    assert r"  $-$ & a, \texttt{any} & \texttt{e} & any & true \\" in text


def test_grouping_from_the_left_is_written_out():
    text = latex("EDGES e\nSETS X\nSTART e AT X\nOUTPUT e\ne | e | true or not false and (true)")
    assert r"& (true or not false) and (true) \\" in text


@pytest.mark.parametrize(
    "name, expected",
    [
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("a#$%&_", r"a\#\$\%\&\_"),
        ("^^41~", r"\textasciicircum{}\textasciicircum{}41\textasciitilde{}"),
        ("a---b-c", "a-{}-{}-b-c"),
        ("<>", r"\textless{}\textgreater{}"),
        ("é🔴", r"\ciflychar{é}{00E9}\ciflychar{🔴}{1F534}"),
        ("a\x1b", r"a\textbackslash{}x1b"),
    ],
)
def test_names_stay_text(name, expected):
    table = "EDGES N\nCOLORS N\nSETS N\nSTART N [N] AT N\nOUTPUT ...\nN [N] | ... | next in N"
    text = latex(table.replace("N", name))
    row = rf"\texttt{{{expected}}} & {expected} & any & any & next $\in$ \textit{{{expected}}} \\"
    assert row in text
    assert text.count(expected) == 7
    assert bool(re.search(r"^\\providecommand", text, re.M)) == (not name.isascii())


@pytest.mark.parametrize(
    "name, expected",
    [
        ("C_A", "$C_{A}$"),
        ("X_12", "$X_{12}$"),
        ("W_opt", r"$W_{\mathit{opt}}$"),
        ("An_Y", r"$\mathit{An}_{Y}$"),
        ("my_set", r"\textit{my\_set}"),
        ("C_A_B", r"\textit{C\_A\_B}"),
        ("C_", r"\textit{C\_}"),
        ("C_$", r"\textit{C\_\$}"),
        ("C_é", r"\textit{C\_\ciflychar{é}{00E9}}"),
    ],
)
def test_subscripts(name, expected):
    text = latex(f"EDGES e\nSETS {name}\nSTART e AT {name}\nOUTPUT e\ne | e | next in {name}")
    assert rf"next $\in$ {expected} \\" in text
