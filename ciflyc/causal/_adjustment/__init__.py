"""Covariate adjustment: valid and optimal sets, the paths that bias, and possible effects."""
