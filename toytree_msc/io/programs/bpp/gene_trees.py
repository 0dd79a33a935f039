"""Turn the lengths of BPP's gene trees into times.

The lengths are in substitutions, so they are times only if the locus has the rate 1. Since version 4.6, a trailer after
the semicolon gives the time of the root, TH, and the tree's total length:

    ((^a:0.3,^b:0.3):0.3,^c:0.6):0.000000; [TH=3.000000, TL=9]

This tree has the height 0.6, so its lengths are multiplied by 5. But if the run has tip dates, the lengths are times
as they stand, and the same trailer says that the youngest leaf has the age 2.4.
"""

from __future__ import annotations

import re
from dataclasses import replace

from toytree_msc.io.programs.bpp.clock import Clock
from toytree_msc.io.programs.bpp.species_tree import with_time_unit
from toytree_msc.model.trees.heights import heights_if_any, rounding_error
from toytree_msc.model.trees.inspection import share_of_level_tips
from toytree_msc.model.trees.tree import Tree

TRAILER = re.compile(rb"[ \t]*\[TH=[^\[\]\n]*\]")
"""What follows the semicolon: ` [TH=3.000000, TL=9]`."""

_TRAILER_AT_END = re.compile(r";[ \t]*\[TH=\s*(?P<root_time>[^,\]\s]*)[^\[\]]*\]$")
"""The semicolon and the trailer, at the end of a tree's text."""

_DECIMAL_NUMBER = re.compile(r"\d+\.?(?P<decimals>\d*)")
"""`3.000000` or `3`"""

# Why the lengths are no times, as the end of a sentence about them.
_RELAXED_CLOCK = "are substitutions under a relaxed clock, which cannot be turned back into times"
_UNRECORDED_RATE = "are substitutions at a rate that this version of BPP does not record"
_UNEXPLAINED = (
    "come from a relaxed clock, which cannot be turned back into times, or from tip dates, which BPP's mcmc.txt, main "
    "output or control file would show if it were beside them"
)
_TOO_TALL = "add up to more than the root's time, TH, which cannot be in a run with tip dates"


def split_root_time(text: str) -> tuple[str, str]:
    """Return a tree's text without its trailer, and the root's time as it is written, or "" if there is no trailer."""
    if text.endswith("]") and (match := _TRAILER_AT_END.search(text)):
        return text[: match.start()], match["root_time"]
    return text, ""


def with_times(tree: Tree, root_time: str, clock: Clock) -> Tree:
    """Return the tree with what turns its lengths into times, or with the reason why nothing does.

    `root_time` is the trailer's, or "" before version 4.6.
    """
    heights = heights_if_any(tree)
    if heights is None or heights[tree.root] == 0:
        return tree
    if clock is Clock.RELAXED:
        return _undated(tree, _RELAXED_CLOCK)
    leaves_are_level = share_of_level_tips(tree) == 1
    written_time = _DECIMAL_NUMBER.fullmatch(root_time)
    if not written_time:
        if not leaves_are_level:
            return _undated(tree, _RELAXED_CLOCK)
        return _undated(tree, _UNRECORDED_RATE) if clock is Clock.LOCUS_RATES else with_time_unit(tree)

    root_height = heights[tree.root]
    tolerance = 10.0 ** -len(written_time["decimals"]) / 2 + rounding_error(tree, root_height)
    excess = float(root_time) - root_height
    if abs(excess) <= tolerance:  # The lengths are times already, and the youngest leaf is at the present.
        if clock is Clock.TIP_DATES or not leaves_are_level:
            return _with_ages(tree, youngest_age=0.0, rounding=tolerance)
        return with_time_unit(tree)
    if clock is Clock.TIP_DATES:
        return _with_ages(tree, youngest_age=excess, rounding=tolerance) if excess > 0 else _undated(tree, _TOO_TALL)
    if not leaves_are_level:
        return _undated(tree, _UNEXPLAINED if excess > 0 else _RELAXED_CLOCK)
    if float(root_time) == 0:
        return _undated(tree, _UNRECORDED_RATE) if clock is Clock.LOCUS_RATES else with_time_unit(tree)
    return with_time_unit(replace(tree, timing=tree.timing._replace(scale=float(root_time) / root_height)))


def _with_ages(tree: Tree, youngest_age: float, rounding: float) -> Tree:
    """Return the tree with heights that are ages. Their `rounding` is mostly that of TH, which has fewer decimals."""
    timing = tree.timing._replace(is_absolute=True, youngest_tip_height=youngest_age, rounding=rounding)
    return with_time_unit(replace(tree, timing=timing))


def _undated(tree: Tree, reason: str) -> Tree:
    """Return the tree with the reason why its lengths are no times."""
    return replace(tree, timing=tree.timing._replace(why_undated=reason))
