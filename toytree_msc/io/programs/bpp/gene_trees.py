"""Turn the lengths of BPP's gene trees into times.

The lengths are in substitutions, so they are times only if the locus has the rate 1. Since version 4.6, a trailer after
the semicolon gives the time of the root, TH, and the tree's total length:

    ((^a:0.3,^b:0.3):0.3,^c:0.6):0.000000; [TH=3.000000, TL=9]

This tree has the height 0.6, so its lengths are multiplied by 5.
"""

from __future__ import annotations

import re
from dataclasses import replace

from toytree_msc.model.trees.heights import heights_if_any, rounding_error
from toytree_msc.model.trees.inspection import share_of_level_tips
from toytree_msc.model.trees.tree import Timing, Tree

TRAILER = re.compile(rb"[ \t]*\[TH=[^\[\]\n]*\]")
"""What follows the semicolon: ` [TH=3.000000, TL=9]`."""

_TRAILER_AT_END = re.compile(r";[ \t]*\[TH=\s*(?P<root_time>[^,\]\s]*)[^\[\]]*\]$")
"""The semicolon and the trailer, at the end of a tree's text."""

_DECIMAL_NUMBER = re.compile(r"\d+\.?(?P<decimals>\d*)")
"""`3.000000` or `3`"""

# Why the lengths are no times, as the end of a sentence about them.
_RELAXED_CLOCK = "are substitutions under a relaxed clock, which cannot be turned back into times"
_UNRECORDED_RATE = "are substitutions at a rate that this version of BPP does not record"


def split_root_time(text: str) -> tuple[str, str]:
    """Return a tree's text without its trailer, and the root's time as it is written, or "" if there is no trailer."""
    if text.endswith("]") and (match := _TRAILER_AT_END.search(text)):
        return text[: match.start()], match["root_time"]
    return text, ""


def with_timing(tree: Tree, root_time: str, rates_vary: bool) -> Tree:
    """Return the tree with the factor that makes its lengths times, or with the reason why there is none.

    `root_time` is the trailer's, or "" before version 4.6. `rates_vary` says whether the run gave loci their own rates.
    """
    heights = heights_if_any(tree)
    if heights is None or heights[tree.root] == 0:
        return tree
    root_height = heights[tree.root]
    written_time = _DECIMAL_NUMBER.fullmatch(root_time)
    if written_time:
        half_last_digit = 10.0 ** -len(written_time["decimals"]) / 2
        if abs(float(root_time) - root_height) <= half_last_digit + rounding_error(tree, root_height):
            return tree  # The lengths are times already.
    if share_of_level_tips(tree) < 1:  # The leaves are not all at one height, so the branches had different rates.
        return replace(tree, timing=Timing(why_undated=_RELAXED_CLOCK))
    if written_time and float(root_time) != 0:
        return replace(tree, timing=Timing(scale=float(root_time) / root_height))
    if rates_vary:
        return replace(tree, timing=Timing(why_undated=_UNRECORDED_RATE))
    return tree
