"""What the text formats can hold of a graph's labels and roles."""

from __future__ import annotations

import re
import warnings
from collections.abc import Hashable

from ciflyc_runtime import Graph

from ._errors import cannot_hold, show
from ._vocabulary import ROLES

_NOT_TEXT = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def text_names(graph: Graph, format: str) -> dict[Hashable, str]:
    """Return each node's name in a format whose names are text and whose roles are the usual."""
    for role in graph.roles:
        if role not in ROLES:
            raise cannot_hold(format, f"the role {show(role)}")
    owners: dict[str, Hashable] = {}
    for node in graph.nodes:
        name = str(node)
        if name in owners:
            raise cannot_hold(format, f"both {show(owners[name])} and {show(node)} as nodes")
        check_text(name, format)
        owners[name] = node
    for name, node in owners.items():
        if not isinstance(node, str):
            message = (
                f"{format} holds names as text, so the node {show(node)} will be read back as "
                f"{show(name)}; JSON keeps numbers and tuples"
            )
            warnings.warn(message, stacklevel=5)  # the caller of write_graph
            break
    return {node: name for name, node in owners.items()}


def check_text(name: str, format: str) -> None:
    if _NOT_TEXT.search(name):
        raise cannot_hold(format, f"{show(name)}, which has a character that is not text")
