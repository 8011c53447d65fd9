"""The code that uses numpy: large graphs, wide frontiers, batches, and edges in arrays."""
