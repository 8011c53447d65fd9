"""All that `ciflyc` uses of the runtime beyond its public names. It may change in any release."""

from ._errors import brief, listing, near_match, type_name
from ._graph import GraphLike
from ._labels import Nodes

__all__ = ["GraphLike", "Nodes", "brief", "listing", "near_match", "type_name"]
