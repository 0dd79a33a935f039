r"""The branches of the proportional style: each is as wide as its population.

At each of a list of ys, the *rows*, the branches that exist there are packed side by side and centred on x = 0. Where a
branch is not as wide as its children together, a short *funnel* at its bottom joins them:

         |     |
         |     |        the parent, at its own width
        /       \       its funnel
       +---+ +---+
       | A | | B |      its children

x is in the unit of the widths. A line's *position* is its x in the ordering problem. Above the funnel, a line is as far
across its branch as its position is across the branch's positions.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from toytree_msc.geometry.branches.outline import Outline, Point, interpolate
from toytree_msc.geometry.branches.population_widths import (
    SizeToWidth,
    epoch_curve_ys,
    epoch_ramp_ys,
    population_widths,
)
from toytree_msc.geometry.branches.positioned_branches import (
    PositionedBranches,
    PositionStrip,
    tip_position_ranges,
    x_in_strips,
)
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import FloatArray, TimeScale

CURVE_ROWS = 48
"""The number of evenly spaced rows that are added where the sides of branches are curves."""
WIDTH_TOLERANCE = 1e-7
"""A branch needs no funnel if its children fit it to within this share of its width."""


class FunnelLimit(NamedTuple):
    """How long a funnel may be."""

    length: float
    """At most this, in y."""
    share: float
    """At most this share of the part of its branch that is drawn."""


class ProportionalBranches(PositionedBranches):
    """The branches of one panel. A species that ends before the present keeps its room down to the present."""

    funnel_tops: list[float]
    """The y where each branch's funnel ends, which is the branch's bottom if it has none."""

    def __init__(
        self,
        panel: OrderedPanel,
        scale: TimeScale,
        *,
        gap: float,
        size_to_width: SizeToWidth,
        curved: bool,
        funnel_limit: FunnelLimit,
    ) -> None:
        """Pack the branches, with `gap` times an average leaf's slot between neighbours.

        `curved` says that a changing size does not give straight sides on this time scale, which takes more rows.
        """
        super().__init__(panel, scale, panel.positions, tip_position_ranges(panel))
        self._embedding = panel.embedding
        self._tree = panel.embedding.species
        self._scale = scale
        self._size_to_width = size_to_width
        tips_width = sum(self._own_widths(tip, [0.0])[0] for tip in range(self._tree.ntips))
        self._mean_slot = tips_width / panel.problem.nslots
        self._gap = gap * self._mean_slot

        # For each branch, how the picture just below it draws the positions, with x counted from its left side.
        self._entry_strips: list[list[PositionStrip]] = []
        self.funnel_tops = []
        for branch in range(len(self._tree)):  # children before their parents
            self._entry_strips.append(self._strips_below(branch))
            self.funnel_tops.append(self._funnel_top(branch, funnel_limit))
        self.bend_ys = self._row_ys(curved)
        self.outlines = self._pack(self.bend_ys)

    def line(self, branch: int, position: float, low: float, high: float) -> list[Point]:
        """Return the points of the line at a position from the y `low` to the y `high`.

        It starts in or above `branch`, and is followed through that branch's ancestors.
        """
        points: list[Point] = []
        while True:
            top = self.branch_ys.tops[branch]
            ends_here = branch == self._tree.root or high <= top
            passes_through = low < top and self.branch_ys.bottoms[branch] < top
            if ends_here or passes_through:
                ys, xs = self._line_in_branch(branch, position, low, high)
                if not points:
                    points.append((interpolate(ys, xs, low), low))
                first = max(bisect_right(ys, low), 1)  # row 0 is at or below the last point that the line has
                points += [(x, y) for x, y in zip(xs[first:], ys[first:], strict=True) if y < high]
                if ends_here:
                    return [*points, (interpolate(ys, xs, high), high)]
            branch = self._tree.parent[branch]

    def slot_width(self, branch: int) -> float:
        """Return how much position is drawn as wide as an average leaf's slot, where the branch is narrowest."""
        narrowest = self._size_to_width(min(self._embedding.sizes.of_branch(branch)))
        return self._mean_slot * (self.ends[branch] - self.starts[branch]) / narrowest

    def _own_widths(self, branch: int, ys: Sequence[float]) -> list[float]:
        """Return the width of a branch's population at each of the `ys`, without regard to its funnel."""
        return population_widths(self._embedding, branch, ys, scale=self._scale, size_to_width=self._size_to_width)

    def _whole_strip(self, branch: int, y: float) -> PositionStrip:
        """Return the strip that spreads all positions of a branch over its own width at a y, from x = 0."""
        return PositionStrip(self.starts[branch], self.ends[branch], left=0.0, right=self._own_widths(branch, [y])[0])

    def _strips_below(self, branch: int) -> list[PositionStrip]:
        """Return a strip for the top of each of a branch's children, side by side with gaps, from x = 0.

        A child without length is replaced by what lies below it. A tip has one strip, for its own bottom.
        """
        bottom = self.branch_ys.bottoms[branch]
        children = sorted(self._tree.children[branch], key=self.starts.__getitem__)
        if not children:
            return [self._whole_strip(branch, bottom)]
        strips: list[PositionStrip] = []
        for child in children:
            offset = strips[-1].right + self._gap if strips else 0.0
            has_length = self.branch_ys.bottoms[child] < bottom
            child_strips = [self._whole_strip(child, bottom)] if has_length else self._entry_strips[child]
            for start, end, left, right in child_strips:
                strips.append(PositionStrip(start, end, left=offset + left, right=offset + right))
        return strips

    def _funnel_top(self, branch: int, limit: FunnelLimit) -> float:
        """Return the y where a branch's funnel ends.

        That is its bottom if it needs none, because its children already draw each position where it would itself.
        """
        bottom = self.branch_ys.bottoms[branch]
        own_width = self._own_widths(branch, [bottom])[0]
        start = self.starts[branch]
        position_range = self.ends[branch] - start
        if all(
            abs(strip.right - own_width * (strip.end - start) / position_range) < WIDTH_TOLERANCE * own_width
            for strip in self._entry_strips[branch]
        ):
            return bottom
        drawn_top = min(self.branch_ys.tops[branch], max(self._scale.top, bottom))
        return bottom + min(limit.length, limit.share * (drawn_top - bottom))

    def _funnel_progress(self, branch: int, ys: Sequence[float]) -> list[float]:
        """Return how far through a branch's funnel each y is: 0 up to the branch's bottom, and 1 above the funnel."""
        bottom = self.branch_ys.bottoms[branch]
        funnel_top = self.funnel_tops[branch]
        progress = []
        for y in ys:
            if y <= bottom:
                progress.append(0.0)
            elif y >= funnel_top:
                progress.append(1.0)
            else:
                progress.append((y - bottom) / (funnel_top - bottom))
        return progress

    def _row_ys(self, curved: bool) -> list[float]:
        """Return the ys of the rows in increasing order: all those at which some branch's outline has a corner."""
        root_top = self.branch_ys.tops[-1]
        ys = {0.0, *self.branch_ys.bottoms, *self.funnel_tops, root_top, *self._scale.y([self._embedding.tops[-1]])}
        for branch in self._embedding.sizes.epochs:
            ys.update(epoch_ramp_ys(self._embedding, branch, self._scale))
            ys.update(epoch_curve_ys(self._embedding, branch, self._scale))
        if curved:
            ys.update(np.linspace(0, root_top, CURVE_ROWS).tolist())
        return sorted(ys)

    def _drawn_widths(self, branch: int, ys: Sequence[float]) -> FloatArray:
        """Return a branch's width at each y: its children's at its bottom, and its own from the funnel's top on."""
        progress = np.array(self._funnel_progress(branch, ys))
        entry_width = self._entry_strips[branch][-1].right
        return entry_width * (1 - progress) + progress * self._own_widths(branch, ys)

    def _pack(self, row_ys: list[float]) -> list[Outline]:
        """Return the outline of each branch, from laying the branches in each row side by side and centring the row.

        In the row of a node, the parent takes up the room of its children. So a branch's top row is not packed, but
        placed within its parent's bottom row. Only the root has no parent to do that.
        """
        tree = self._tree
        branches = range(len(tree))
        row_at = {y: row for row, y in enumerate(row_ys)}
        own_rows = [
            slice(row_at[bottom], row_at[top] + 1)
            for bottom, top in zip(self.branch_ys.outline_bottoms, self.branch_ys.tops, strict=True)
        ]
        packed_rows = [slice(rows.start, rows.stop - 1) for rows in own_rows]
        packed_rows[tree.root] = own_rows[tree.root]
        widths = [self._drawn_widths(branch, row_ys[own_rows[branch]]) for branch in branches]

        row_widths = np.zeros(len(row_ys))  # each with a gap after its last branch
        offsets: dict[int, FloatArray] = {}  # from the left end of each row
        for branch in sorted(branches, key=lambda branch: (self.starts[branch], -branch)):
            rows = packed_rows[branch]
            offsets[branch] = row_widths[rows].copy()
            row_widths[rows] += widths[branch][: len(offsets[branch])] + self._gap

        outlines: dict[int, Outline] = {}
        for branch in reversed(branches):  # parents before their children
            lefts = (offsets[branch] - (row_widths[packed_rows[branch]] - self._gap) / 2).tolist()
            if branch != tree.root:
                parent = tree.parent[branch]
                strip = next(strip for strip in self._entry_strips[parent] if strip.start >= self.starts[branch])
                lefts.append(outlines[parent].lefts[0] + strip.left)
            outlines[branch] = Outline(row_ys[own_rows[branch]], lefts, (lefts + widths[branch]).tolist())
        return [outlines[branch] for branch in branches]

    def _line_in_branch(self, branch: int, position: float, low: float, high: float) -> tuple[list[float], list[float]]:
        """Return the ys of a branch's rows from just below `low` to just above `high`, and a line's x in each.

        Within the funnel, the line goes from the share of the width at which it enters to the share of its position.
        """
        outline = self.outlines[branch]
        rows = slice(max(bisect_right(outline.ys, low) - 1, 0), bisect_right(outline.ys, high) + 1)
        ys = outline.ys[rows]
        strips = self._entry_strips[branch]
        entry_share = x_in_strips(strips, position) / strips[-1].right
        own_share = (position - self.starts[branch]) / (self.ends[branch] - self.starts[branch])
        walls = zip(outline.lefts[rows], outline.rights[rows], self._funnel_progress(branch, ys), strict=True)
        xs = [
            left + (right - left) * (entry_share + (own_share - entry_share) * progress)
            for left, right, progress in walls
        ]
        return ys, xs
