"""The keywords of `ToyTree.draw` that have no meaning for gene trees inside a species tree.

Users bring their habits from toytree, so these keywords get an error that says why, and what to pass instead.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from toytree_msc.errors import MSCError

_BASE_STYLE_REASON = (
    "toytree's base styles are for trees of lines. Choose style=, and pass the keywords that you liked."
)

_REASON_FOR_REFUSING = {
    "tree_style": _BASE_STYLE_REASON,
    "ts": _BASE_STYLE_REASON,
    "edge_type": 'the branches are areas. Pass style="rectangular" for square ones, or style="tubes" for slanted ones.',
    "shrink": "the names are measured and get the room that they need. Change width= or height= instead.",
    "fixed_position": "a species stands where its lineages need room. Pass fixed_order= or gap= instead.",
    "interior_algorithm": "a node stands in the middle of its branch. Leave it out.",
    "admixture_edges": "gene flow is part of the model, so pass it to MSCTree() or to ToyTree.draw_msc().",
}
"""For each such keyword, the end of its error message."""


def drop_toytree_keywords(keywords: Mapping[str, Any], taken: Collection[str]) -> dict[str, Any]:
    """Return the keywords without those of toytree that mean nothing here. Raise an MSCError if one asks for something.

    `taken` are the names of the ordering strategy's own parameters. Those are kept, even if toytree has them too.
    """
    kept = {}
    for name, value in keywords.items():
        if name not in _REASON_FOR_REFUSING or name in taken:
            kept[name] = value
        elif not _asks_for_nothing(value):
            raise MSCError(f"toytree's {name} has no meaning here: {_REASON_FOR_REFUSING[name]}")
    return kept


def _asks_for_nothing(value: Any) -> bool:
    """Return whether a value is None, False, zero, or an empty list or tuple."""
    return value is None or (isinstance(value, int | float | list | tuple) and not value)
