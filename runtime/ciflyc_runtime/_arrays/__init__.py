"""The numpy floor: large graphs, wide frontiers, batches, and edges that come as arrays."""
