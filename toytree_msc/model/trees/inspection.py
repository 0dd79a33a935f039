"""What a tree itself shows of how it was made: whether its lengths are times, and its root means anything."""

from __future__ import annotations

import math
from collections.abc import Sequence

from toytree_msc.model.trees.heights import heights_if_any, rounding
from toytree_msc.model.trees.population_sizes import SIZE_FEATURES
from toytree_msc.model.trees.rooting import is_unrooted
from toytree_msc.model.trees.tree import Tree

LEVEL = 1e-4
"""Tips are level to within this share of the tree's height, beyond the rounding of its lengths."""
SUMMARY_FEATURES = (
    *("posterior", "height_median", "height_95%_HPD", "dmv1"),  # TreeAnnotator, BPP
    *("age_95%_HPD", "ccp"),  # RevBayes
    *("prob", "height_95%HPD", "age_95%HPD"),  # MrBayes
)
DATED_FEATURES = (*SIZE_FEATURES, "dmv1", "height", "height_95%_HPD", "age_95%_HPD", "height_95%HPD", "age_95%HPD")
SUPPORT_FEATURES = ("support", "q1", "pp1", "localPP")


def is_summary(tree: Tree) -> bool:
    """Whether its heights are averages, which need not agree with those of another tree."""
    return tree.timing.summary or tree.has_feature(SUMMARY_FEATURES)


def lacks_lengths(tree: Tree) -> bool:
    return any(map(math.isnan, tree.lengths[:-1]))


def level_share(tree: Tree, floors: Sequence[float] | None = None) -> float:
    """The largest share of the tips that end at one height, or that far above their own `floors`."""
    heights = heights_if_any(tree)
    if heights is None:
        return 0.0
    slack = 2 * rounding(tree, max(heights)) + LEVEL * max(heights)
    ends = [height - floor for height, floor in zip(heights, floors or [0.0] * tree.ntips, strict=False)]
    return sum(end - min(ends) <= slack for end in ends) / tree.ntips


def untimed_species(tree: Tree) -> str:
    """Why a species tree's lengths are no times, as the end of a sentence; "" if they may be.

    Tips that are not level are fossils, unless the tree has the marks of a likelihood or quartet method.
    """
    if lacks_lengths(tree):
        return "lacks branch lengths"
    inferred = is_unrooted(tree) or tree.has_feature(SUPPORT_FEATURES)
    if inferred and not tree.has_feature(DATED_FEATURES) and 0 < (share := level_share(tree)) < 1:
        return "has lengths that are not times" * (share <= 0.5 or tree.rooted is False or _is_plain_ml(tree))
    return ""


def untimed_gene(tree: Tree, floors: Sequence[float]) -> str:
    """Why a gene tree's lengths are no times, given the heights of its leaves' species."""
    if tree.timing.untimed:
        return f"has lengths that {tree.timing.untimed}"
    if lacks_lengths(tree):
        return "lacks branch lengths"
    if tree.rooted is False and is_unrooted(tree):
        return "is unrooted"
    share = max(level_share(tree), level_share(tree, floors))
    if 0 < share < 1 and is_unrooted(tree):
        return "is unrooted"
    unlevel = 0 < share <= 0.5 or (0 < share < 1 and tree.has_feature(SUPPORT_FEATURES))
    return "is not clock-like" * (unlevel and not tree.has_feature(DATED_FEATURES))


def has_arbitrary_root(tree: Tree) -> bool:
    """For an undated species tree: whether it is unrooted, or written as ASTRAL does, from one species' branch."""
    if tree.ntips < 4 or tree.rooted:
        return False
    kids = tree.children[tree.root]
    if is_unrooted(tree) or len(kids) != 2 or min(kids) >= tree.ntips:
        return is_unrooted(tree)
    supported = [node for node in tree.inner[:-1] if any(key in tree.features[node] for key in SUPPORT_FEATURES)]
    return has_bare_tips(tree) or (bool(supported) and max(kids) not in supported)


def has_bare_tips(tree: Tree) -> bool:
    """Whether inner branches have lengths but some tips do not, as from ASTRAL."""
    inner = tree.lengths[tree.ntips : -1]
    return any(map(math.isnan, tree.lengths[: tree.ntips])) and not all(map(math.isnan, inner))


def _is_plain_ml(tree: Tree) -> bool:
    """Three branches at the base, and supports."""
    return is_unrooted(tree) and tree.has_feature(SUPPORT_FEATURES)
