"""Which nodes a graph connects or separates: relatives, paths, separators and independencies."""
