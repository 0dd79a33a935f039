"""Find the y at which each branch of the species tree starts and ends, which is the same in all styles."""

from __future__ import annotations

from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.geometry.time.size_changes import oldest_change
from toytree_msc.model.embedding import Embedding

INSTANT = 1e-7
"""A share of a node's height that is below the precision of any rounded file."""
VISIBLE_SHARE = 0.002
"""A branch that is longer than this share of the time axis can be seen."""
ROOT_OVERSHOOT = 1.1
"""The root's branch reaches at least this many times the y of the tallest tree, even if `max_time` cuts it off."""


class BranchYs:
    """The ys of the two ends of each branch."""

    bottoms: list[float]
    """The y of each branch's own node."""
    tops: list[float]
    """The y of each branch's parent. The root's branch ends above all the trees, and not below the drawing's top."""
    outline_bottoms: list[float]
    """As `bottoms`, but 0 for every tip: a species that ends before the present keeps its room down to the present."""

    def __init__(self, embedding: Embedding, scale: TimeScale) -> None:
        """Put the species tree on a time scale.

        A branch whose length was rounded to zero gets a length if the scale magnifies it enough to be seen.
        """
        tree = embedding.species
        self.bottoms = scale.y(embedding.heights)
        if scale.magnified:
            for node, lowered_y in enumerate(scale.y(separated_heights(embedding))):
                if self.bottoms[node] - lowered_y > VISIBLE_SHARE * scale.top:
                    self.bottoms[node] = lowered_y
        tallest = max(embedding.tops[-1], oldest_change(embedding))
        root_top = max(scale.top, ROOT_OVERSHOOT * scale.y([tallest])[0])
        self.tops = [self.bottoms[parent] for parent in tree.parent[:-1]] + [root_top]
        self.outline_bottoms = [0.0] * tree.ntips + self.bottoms[tree.ntips :]


def separated_heights(embedding: Embedding) -> list[float]:
    """Return the heights of the species tree's nodes, with an instant for each inner branch that was rounded to zero.

    A program that writes a very short branch as 0.000000 still means a branch. Its node is lowered by `INSTANT`, which
    gives a stretched time scale something to magnify. No node is lowered below one of its children.
    """
    tree = embedding.species
    heights = list(embedding.heights)
    if embedding.lengths_are_rounded:
        for node in reversed(tree.inner[:-1]):  # from the root's children down
            lowered = heights[tree.parent[node]] * (1 - INSTANT)
            if all(embedding.heights[child] < lowered for child in tree.children[node] if child < tree.ntips):
                heights[node] = min(heights[node], lowered)
    for node in tree.inner:
        heights[node] = max(heights[node], *(heights[child] for child in tree.children[node]))
    return heights
