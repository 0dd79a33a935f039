"""The branches of the rectangular style: each is as wide as its leaves, with a gap between each two species.

    +-------------------+
    |                   |
    +-----------+  +----+
    |           |  |    |
    +----+  +---+  |    |
    | A  |  | B |  | C  |

x counts slots, the width of one leaf. A line's *position* is its x in the ordering problem, which has no gaps.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from toytree_msc.geometry.branches.outline import Interval, Outline, Point
from toytree_msc.geometry.branches.positioned_branches import (
    PositionedBranches,
    PositionStrip,
    tip_position_ranges,
    x_in_strips,
)
from toytree_msc.geometry.ordered_panel import ExtraLines, OrderedPanel
from toytree_msc.geometry.time.scale import TimeScale

EXTRA_LINE_SLOTS = 0.7
"""In slots: what a species gains in width for each line that a transfer puts beside its leaves."""


class RectangularBranches(PositionedBranches):
    """The rectangles of one panel, in which every line is upright."""

    def __init__(self, panel: OrderedPanel, scale: TimeScale, gap: float) -> None:
        """Lay the species side by side, `gap` slots apart."""
        extra_lines = panel.extra_lines(upright=True)
        if any(extra.left or extra.right for extra in extra_lines):
            positions, tip_ranges = _widen_for_extra_lines(panel, extra_lines)
        else:
            positions = panel.positions
            tip_ranges = tip_position_ranges(panel)
        super().__init__(panel, scale, positions, tip_ranges)

        self._strips = []
        for place, tip in enumerate(panel.species):
            start, end = tip_ranges[tip]
            self._strips.append(PositionStrip(start, end, left=start + place * gap, right=end + place * gap))

        left_of_start = {strip.start: strip.left for strip in self._strips}
        right_of_end = {strip.end: strip.right for strip in self._strips}
        self.outlines = []
        for branch, bottom in enumerate(self.branch_ys.outline_bottoms):
            left = left_of_start[self.starts[branch]]
            right = right_of_end[self.ends[branch]]
            self.outlines.append(Outline([bottom, self.branch_ys.tops[branch]], [left, left], [right, right]))

    def line(self, branch: int, position: float, low: float, high: float) -> list[Point]:
        """Return the two ends of the upright line at a position, from the y `low` to the y `high`."""
        x = x_in_strips(self._strips, position)
        return [(x, low), (x, high)]

    def slot_width(self, branch: int) -> float:
        """Return 1, since in this style positions count slots in every branch."""
        return 1.0


def _widen_for_extra_lines(
    panel: OrderedPanel, extra_lines: Sequence[ExtraLines]
) -> tuple[list[float], list[Interval]]:
    """Return the vertices' positions and the tips' ranges, with room added beside the leaves of each species.

    The room goes between a species' edges and its outermost leaves, which is where transfers land. The leaves stay a
    slot apart.
    """
    problem = panel.problem
    tip_ranges = tip_position_ranges(panel)
    new_position = {0.0: 0.0}  # for some old positions, from the left; the rest are interpolated
    added = 0.0
    for tip in panel.species:
        start, end = tip_ranges[tip]
        left_room = EXTRA_LINE_SLOTS * extra_lines[tip].left
        right_room = EXTRA_LINE_SLOTS * extra_lines[tip].right
        if problem.species_leaves[tip]:
            half_slot = problem.slot_width[tip] / 2
            for outer_leaf in (start + half_slot, end - half_slot):
                new_position[outer_leaf] = outer_leaf + added + left_room
        new_position[end] = end + added + left_room + right_room
        tip_ranges[tip] = (start + added, new_position[end])
        added += left_room + right_room
    positions = np.interp(panel.positions, list(new_position), list(new_position.values())).tolist()
    return positions, tip_ranges
