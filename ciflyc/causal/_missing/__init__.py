"""What complete cases and selected data can give.

criteria.py  the separations that each estimate needs, and the mechanism of missingness
search.py    finds a set of covariates that meets a criterion
query.py     the public function, and the words of its answer
"""
