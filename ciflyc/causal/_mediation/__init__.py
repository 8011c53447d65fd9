"""Natural direct and indirect effects.

criterion.py  the two routes from x to y, the verdict on them, and mediation sets
formula.py    the formula for the outcome across two worlds
query.py      the public function, and the words of its answer
"""
