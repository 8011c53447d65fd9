"""What the kernels and their callers must agree on. The kernels compile these from their source."""

NOT_READ = -1  # `read_edges` returns this for input that is unusual or wrong.
CACHE_LINE = 64
# A hash table that has room for a label at each end of so many edges is still small.
FEW_EDGES = 4096
# The work of a query, in the units of `_batch.py`: for the call, and for each visit of a node.
QUERY_COST = 1500
VISIT_COST = 15


def workspace_size(queue_count: int, size: int) -> int:
    """Return the bytes that a search needs. A queue has a flag and a place for each node."""
    return queue_count * (5 * size + 4) + 3
