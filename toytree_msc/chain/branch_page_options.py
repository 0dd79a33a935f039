"""Share out the drawing options between the overview and the pages of single branches, for `per="branch"`.

The overview has the species tree and no gene lines. A branch's page has gene lines, but its tips are the four groups
around the branch, so that nothing which names a species, a node or a feature has a meaning there.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from toytree_msc.draw.arguments import GENE_LINE_OPTIONS
from toytree_msc.draw.styling.colors import is_color
from toytree_msc.draw.styling.item_values import is_number
from toytree_msc.options.clades import CladeOptions
from toytree_msc.options.drawing import NodeOptions, TimeOptions

_FOR_OVERVIEW_ALONE = (
    *TimeOptions.options(),
    *NodeOptions.options(),
    *CladeOptions.options(),
    "colormap",
    "color_range",
    "color_scale",
    "color_label",
    "node_hover",
    "fixed_order",
)
_IS_ONE_VALUE = {
    "edge_colors": is_color,
    "edge_widths": is_number,
    "tip_labels_colors": is_color,
    "tip_labels_angles": is_number,
    "tip_labels": lambda value: isinstance(value, bool),
}
"""The options that reach a branch's page only as one value for the whole tree, each with the test for that."""


def overview_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of the user's keywords that apply to the overview. By default its text is horizontal."""
    kept = {name: value for name, value in keywords.items() if name not in GENE_LINE_OPTIONS}
    if kept.get("layout") is None:
        kept["layout"] = "r"
    return kept


def resolution_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of the user's keywords that apply to the three resolutions of a branch."""
    kept = {}
    for name, value in keywords.items():
        if name in _FOR_OVERVIEW_ALONE:
            continue
        if name not in _IS_ONE_VALUE or _IS_ONE_VALUE[name](value):
            kept[name] = value
    return kept
