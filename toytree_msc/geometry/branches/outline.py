"""The shape of one branch, and the heights that all styles share."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.model.embedding import Embedding

Point = tuple[float, float]
Interval = tuple[float, float]
INSTANT = 1e-7
"""A share of a node's height that is below the precision of any rounded file."""
VISIBLE = 0.002
"""Of the time axis."""


class Outline(NamedTuple):
    """A branch as a stack of trapezoids."""

    ys: list[float]
    lefts: list[float]
    rights: list[float]

    def at(self, y: float) -> Interval:
        return interpolate(self.ys, self.lefts, y), interpolate(self.ys, self.rights, y)

    def between(self, low: float, high: float) -> Outline:
        inner = slice(bisect_right(self.ys, low), bisect_left(self.ys, high))
        rows = zip((low, *self.at(low)), self, (high, *self.at(high)), strict=True)
        return Outline(*([first, *column[inner], last] for first, column, last in rows))


class Levels:
    """The y at which each branch starts and ends."""

    def __init__(self, embedding: Embedding, scale: TimeScale) -> None:
        tree = embedding.species
        self.floors = scale.y(embedding.heights)
        if scale.opened:
            parted = zip(self.floors, scale.y(parted_heights(embedding)), strict=True)
            self.floors = [lower if floor - lower > VISIBLE * scale.top else floor for floor, lower in parted]
        roof = max(scale.top, 1.1 * scale.y([embedding.tops[-1]])[0])  # above all of the tree, for max_time
        self.ceilings = [*(self.floors[up] for up in tree.parent[:-1]), roof]
        self.starts = [0.0] * tree.ntips + self.floors[tree.ntips :]
        """Where each lane starts: a species that ends early keeps its room down to the present."""


def parted_heights(embedding: Embedding) -> list[float]:
    """The species' heights, with an instant for each inner branch whose length was rounded to zero."""
    tree, heights = embedding.species, list(embedding.heights)
    for node in reversed(tree.inner[:-1]) if embedding.rounded else ():
        lower = heights[tree.parent[node]] * (1 - INSTANT)
        if all(embedding.heights[child] < lower for child in tree.children[node] if child < tree.ntips):
            heights[node] = min(heights[node], lower)
    for node in tree.inner:
        heights[node] = max(heights[node], *(heights[child] for child in tree.children[node]))
    return heights


def interpolate(ys: Sequence[float], xs: Sequence[float], y: float) -> float:
    i = bisect_left(ys, y)
    if i == len(ys) or i == 0 or ys[i] == y:
        return xs[min(i, len(ys) - 1)]
    return xs[i - 1] + (xs[i] - xs[i - 1]) * (y - ys[i - 1]) / (ys[i] - ys[i - 1])
