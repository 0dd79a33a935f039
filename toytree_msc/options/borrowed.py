"""The keywords of `ToyTree.draw` that have no meaning for trees within a tree, and why."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from toytree_msc.errors import MSCError

_BASE = "toytree's base styles are for trees of lines. Choose style=, and pass the keywords that you liked."
REFUSED = {
    "tree_style": _BASE,
    "ts": _BASE,
    "edge_type": 'the branches are areas. Pass style="rectangular" for square ones, or style="tubes" for slanted ones.',
    "shrink": "the names are measured and get the room that they need. Change width= or height= instead.",
    "fixed_position": "a species stands where its lineages need room. Pass fixed_order= or gap= instead.",
    "interior_algorithm": "a node stands in the middle of its branch. Leave it out.",
    "admixture_edges": "gene flow is part of the model, so pass it to MSCTree() or to ToyTree.draw_msc().",
}


def without_borrowed(keywords: Mapping[str, Any], taken: Collection[str]) -> dict[str, Any]:
    """Refuses those that ask for something, unless a strategy has `taken` that name."""
    borrowed = [name for name in keywords if name in REFUSED and name not in taken]
    for name in borrowed:
        value = keywords[name]
        if value is not None and not (isinstance(value, int | float | list | tuple) and not value):
            raise MSCError(f"toytree's {name} has no meaning here: {REFUSED[name]}")
    return {name: value for name, value in keywords.items() if name not in borrowed}
