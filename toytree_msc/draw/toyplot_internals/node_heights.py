"""Give a ToyTree heights that do not start at zero, for which toytree has no public way."""

from __future__ import annotations

from typing import Any


def raise_node_heights(tree: Any, youngest_height: float) -> None:
    """Add the height of a ToyTree's youngest tip to that of each node. toytree measures heights from that tip."""
    for node in tree.traverse():
        node._height += youngest_height
