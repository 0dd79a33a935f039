"""What the branches of the rectangular and the proportional style share.

A line's *position* is its x in the ordering problem, where the species stand side by side without gaps and each branch
covers the positions of its tips. These two styles draw a line by mapping its position to an x at every y. The map
never reverses two positions, so lines cross in the picture exactly where they do in the problem.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from toytree_msc.geometry.branches.branch_ys import BranchYs
from toytree_msc.geometry.branches.outline import Interval, Outline, Point
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import TimeScale


class PositionStrip(NamedTuple):
    """A range of positions from `start` to `end`, which is drawn evenly from the x `left` to the x `right`."""

    start: float
    end: float
    left: float
    right: float


class PositionedBranches:
    """The branches of one panel, with a map from positions to x. Each of the two styles has a subclass."""

    positions: Sequence[float]
    """The position of each vertex."""
    starts: list[float]
    ends: list[float]
    """The first and the last position that each branch covers."""
    branch_ys: BranchYs
    outlines: list[Outline]
    """The outline of each branch. That of a species which ends before the present goes on down to the present."""
    bend_ys: list[float]
    """The ys at which lines may bend, in increasing order."""

    def __init__(
        self, panel: OrderedPanel, scale: TimeScale, positions: Sequence[float], tip_ranges: Sequence[Interval]
    ) -> None:
        """Find the ys and the positions of all branches. `tip_ranges` has the first and last position of each tip."""
        tree = panel.embedding.species
        self.positions = positions
        self.branch_ys = BranchYs(panel.embedding, scale)
        self.bend_ys = []
        self.starts = [start for start, _ in tip_ranges]
        self.ends = [end for _, end in tip_ranges]
        for children in tree.children[tree.ntips :]:
            self.starts.append(min(self.starts[child] for child in children))
            self.ends.append(max(self.ends[child] for child in children))

    def line(self, branch: int, position: float, low: float, high: float) -> list[Point]:
        """Return the points of the line at a position, from the y `low` in or above `branch` to the y `high`."""
        raise NotImplementedError

    def slot_width(self, branch: int) -> float:
        """Return how much position is drawn as wide as an average leaf's slot, where the branch is narrowest."""
        raise NotImplementedError


def tip_position_ranges(panel: OrderedPanel) -> list[Interval]:
    """Return the first and the last position of each tip in the ordering problem."""
    starts = panel.problem.species_lefts(panel.species)
    return [(start, start + width) for start, width in zip(starts, panel.problem.species_width, strict=True)]


def x_in_strips(strips: Sequence[PositionStrip], position: float) -> float:
    """Return the x at which a position is drawn by these strips, which are in order from the left.

    A position on the border of two strips is drawn in the middle of the gap between them.
    """
    index = max(bisect_right(strips, position, key=attrgetter("start")) - 1, 0)
    start, end, left, right = strips[index]
    if position == start and index > 0:
        return (strips[index - 1].right + left) / 2
    return left + (right - left) * (position - start) / (end - start)
