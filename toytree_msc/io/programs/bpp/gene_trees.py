"""BPP writes a gene tree's lengths in substitutions, and the time of its root after it: `; [TH=0.0015, TL=0.05]`."""

from __future__ import annotations

import re
from dataclasses import replace

from toytree_msc.model.trees.heights import heights_if_any, rounding
from toytree_msc.model.trees.inspection import level_share
from toytree_msc.model.trees.tree import Timing, Tree

TRAILER = re.compile(rb"[ \t]*\[TH=[^\[\]\n]*\]")
"""What follows the semicolon."""
_ROOT_TIME = re.compile(r";[ \t]*\[TH=\s*([^,\]\s]*)[^\[\]]*\]$")
_NUMBER = re.compile(r"\d+\.?(\d*)")
RELAXED = "are substitutions under a relaxed clock, which cannot be turned back into times"
UNRECORDED = "are substitutions at a rate that this version of BPP does not record"


def split_root_time(text: str) -> tuple[str, str]:
    """A tree's text without its trailer, and the root's time as it is written; "" if it has none."""
    found = _ROOT_TIME.search(text) if text.endswith("]") else None
    return (text[: found.start()], found[1]) if found else (text, "")


def timed(tree: Tree, root_time: str, rates_vary: bool) -> Tree:
    """The tree with the factor that makes its lengths times. Before version 4.6 there is no `root_time`."""
    heights, written = heights_if_any(tree), _NUMBER.fullmatch(root_time)
    if heights is None or not heights[-1]:
        return tree
    if written and abs(float(root_time) - heights[-1]) <= 10.0 ** -len(written[1]) / 2 + rounding(tree, heights[-1]):
        return tree
    if level_share(tree) < 1:
        return replace(tree, timing=Timing(untimed=RELAXED))
    if written and float(root_time):
        return replace(tree, timing=Timing(scale=float(root_time) / heights[-1]))
    return replace(tree, timing=Timing(untimed=UNRECORDED)) if rates_vary else tree
