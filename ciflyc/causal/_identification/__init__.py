"""Whether P(y | do(x), given) follows from the observed distribution, and by what formula.

`decision` runs the ID algorithm on node sets alone. Where that succeeds, `derivation` follows its
steps to build an equation out of `expressions`, for `printing` and `evaluation` to read.
`frontdoor` has the front-door criterion, which is one such formula.
"""
