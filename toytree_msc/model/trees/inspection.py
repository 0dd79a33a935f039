"""What a tree itself shows of how it was made: whether its lengths are times, and whether its root means anything.

Files seldom say either. The evidence is whether the tips are level (end at one height), how many branches meet at the
base, and the annotations that are typical of certain programs.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from toytree_msc.model.trees.heights import heights_if_any, rounding_error
from toytree_msc.model.trees.population_sizes import SIZE_FEATURES
from toytree_msc.model.trees.rooting import is_unrooted
from toytree_msc.model.trees.tree import Tree

LEVEL_TOLERANCE = 1e-4
"""Tips are level to within this share of the tree's height, beyond the rounding of its lengths."""
FEW_LEVEL_TIPS = 0.5
"""If no more than this share of the tips are level, the others are too many to be taken for fossils."""
SUMMARY_FEATURES = (
    # TreeAnnotator and BPP
    "posterior",
    "height_median",
    "height_95%_HPD",
    "dmv1",
    # RevBayes
    "age_95%_HPD",
    "ccp",
    # MrBayes
    "prob",
    "height_95%HPD",
    "age_95%HPD",
)
"""The annotations that mark a summary of a posterior."""
DATED_FEATURES = (
    *SIZE_FEATURES,
    "dmv1",
    "height",
    "height_95%_HPD",
    "age_95%_HPD",
    "height_95%HPD",
    "age_95%HPD",
    "95%",
    "95%HPD",
    "CI_height",
)
"""The annotations that mark a tree whose lengths are times."""
SUPPORT_FEATURES = ("support", "support1", "q1", "pp1", "localPP")
"""The annotations that mark a tree from a likelihood or quartet method."""


def is_summary(tree: Tree) -> bool:
    """Return whether a tree summarises a posterior. Its heights are then averages, which need not fit another tree."""
    return tree.timing.summary or tree.has_feature(SUMMARY_FEATURES)


def share_of_level_tips(tree: Tree, expected_heights: Sequence[float] | None = None) -> float:
    """Return the share of the tips that are level with the youngest one; 0 if the lengths give no heights.

    With `expected_heights`, one for each tip, a tip is measured from its expected height. The leaves of a fossil
    species can thus count as level with the others.
    """
    heights = heights_if_any(tree)
    if heights is None:
        return 0.0
    tolerance = 2 * rounding_error(tree, max(heights)) + LEVEL_TOLERANCE * max(heights)
    offsets = heights[: tree.ntips]
    if expected_heights:
        offsets = [height - expected for height, expected in zip(offsets, expected_heights, strict=True)]
    lowest = min(offsets)
    return sum(offset - lowest <= tolerance for offset in offsets) / tree.ntips


def why_species_tree_is_undated(tree: Tree) -> str:
    """Return why a species tree's lengths are no times, as words to follow "the species tree"; "" if they may be.

    Tips that are not level are taken for fossils, unless the tree has the marks of a likelihood or quartet method:
    it is unrooted, or has support values.
    """
    if tree.timing.why_undated:
        return f"has lengths that {tree.timing.why_undated}"
    if _lacks_lengths(tree):
        return "lacks branch lengths"
    if tree.timing.is_absolute:
        return ""
    unrooted = is_unrooted(tree)
    has_supports = tree.has_feature(SUPPORT_FEATURES)
    if not (unrooted or has_supports) or tree.has_feature(DATED_FEATURES):
        return ""
    level_share = share_of_level_tips(tree)
    if not 0 < level_share < 1:
        return ""
    if level_share <= FEW_LEVEL_TIPS or tree.rooted is False or (unrooted and has_supports):
        return "has lengths that are not times"
    return ""


def why_gene_tree_is_undated(tree: Tree, species_heights: Sequence[float]) -> str:
    """Return why a gene tree's lengths are no times, as words to follow the locus's name; "" if they may be.

    `species_heights` has, for each leaf, the height of the tip of its species. If the file gives the leaves' ages,
    it means nothing that they are not level.
    """
    if tree.timing.why_undated:
        return f"has lengths that {tree.timing.why_undated}"
    if _lacks_lengths(tree):
        return "lacks branch lengths"
    if tree.timing.is_absolute:
        return ""
    if tree.rooted is False and is_unrooted(tree):
        return "is unrooted"
    level_share = max(share_of_level_tips(tree), share_of_level_tips(tree, species_heights))
    if not 0 < level_share < 1:
        return ""
    if is_unrooted(tree):
        return "is unrooted"
    if tree.has_feature(DATED_FEATURES):
        return ""
    if level_share <= FEW_LEVEL_TIPS or tree.has_feature(SUPPORT_FEATURES):
        return "is not clock-like"
    return ""


def has_arbitrary_root(tree: Tree) -> bool:
    """Return whether the root of an undated species tree means nothing.

    That is so if the tree is unrooted, or is written as ASTRAL does, from the branch of one species: (A,(B,(C,D))).
    The marks of the latter are tips without lengths, or supports on inner branches but not on the sister of A.
    """
    if tree.ntips < 4 or tree.rooted:
        return False
    if is_unrooted(tree):
        return True
    children = tree.children[tree.root]
    starts_from_one_species = len(children) == 2 and min(children) < tree.ntips
    if not starts_from_one_species:
        return False
    if lacks_tip_lengths(tree):
        return True
    sister = max(children)
    supported = [node for node in tree.inner[:-1] if any(key in tree.features[node] for key in SUPPORT_FEATURES)]
    return bool(supported) and sister not in supported


def lacks_tip_lengths(tree: Tree) -> bool:
    """Return whether some tip has no length although some inner branch has one, as in a tree from ASTRAL."""
    tip_lengths, inner_lengths = tree.lengths[: tree.ntips], tree.lengths[tree.ntips : -1]
    return any(map(math.isnan, tip_lengths)) and not all(map(math.isnan, inner_lengths))


def _lacks_lengths(tree: Tree) -> bool:
    """Return whether any branch below the root has no length."""
    return any(map(math.isnan, tree.lengths[:-1]))
