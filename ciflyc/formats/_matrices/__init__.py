"""Adjacency matrices: in memory, in the cells of a CSV file, and as Matrix Market."""
