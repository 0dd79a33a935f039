"""What `expected=True` adds to a branch's bar or pie: the range that lineage sorting alone gives, and marks of alarm.

The range is that of the first segment, the share of loci that agree with the species tree. It lies beside the bar, or
around the pie, and a thin line at its mean runs through them.
"""

from __future__ import annotations

import math
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.errors import warn
from toytree_msc.model.coalescent.expected import expected_concordance
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.groups.whole_tree import whole_branches, whole_embedding

RANGE_COLOR = "#00c48c"
RANGE_THICKNESS = 2.6
MIN_RANGE_LENGTH = 1.6
"""In pixels. A shorter range is drawn this long."""
MEAN_STYLE = f"stroke:{RANGE_COLOR};stroke-width:0.9"
MARK_COLOR = "#c2005f"
OUTSIDE_MARK = "*"
LOPSIDED_MARK = "≠"
ARC_PIECES = 8
"""The range around a pie is drawn in this many straight pieces."""


class ExpectedRange(NamedTuple):
    """What lineage sorting alone gives for one branch. The three shares go from 0 to 1, and are NaN if unknown."""

    low: float
    mean: float
    high: float
    marks: str
    """The signs that the branch has earned; "" for none."""

    @property
    def hover(self) -> str:
        """Return the text that shows on hovering over the range."""
        return f"Expected by lineage sorting: {self.mean:.1%} ({self.low:.1%} to {self.high:.1%})"


def expected_ranges(embedding: Embedding) -> dict[int, ExpectedRange]:
    """Return the range of each inner branch, as in `MSCTree.expected()`. A collapsed clade has its ancestor's."""
    rows, notes = expected_concordance(whole_embedding(embedding))
    for note in notes:
        warn(note)
    ranges = {}
    for branch, whole_branch in enumerate(whole_branches(embedding)):
        row = rows.get(whole_branch)
        if row is None:
            continue
        marks = ""
        if row["outside"]:
            marks += OUTSIDE_MARK
        if row["lopsided"]:
            marks += LOPSIDED_MARK
        ranges[branch] = ExpectedRange(
            low=row["gcf_low"] / 100, mean=row["gcf_expected"] / 100, high=row["gcf_high"] / 100, marks=marks
        )
    return ranges


def expected_legend(ranges: dict[int, ExpectedRange]) -> list[LegendEntry]:
    """Return the entries that explain the ranges, and those marks that some branch has."""
    if not ranges:
        return []
    entries = [LegendEntry("expected by lineage sorting (95%)", RANGE_COLOR, "line")]
    if any(OUTSIDE_MARK in expected.marks for expected in ranges.values()):
        entries.append(LegendEntry.remark(f"{OUTSIDE_MARK} outside that range"))
    if any(LOPSIDED_MARK in expected.marks for expected in ranges.values()):
        entries.append(LegendEntry.remark(f"{LOPSIDED_MARK} unequal alternatives (corrected p < 0.05)"))
    return entries


def paint_range_beside_bar(
    bar: Element, expected: ExpectedRange, *, start: Point, end: Point, far_side: Point, hover: bool
) -> None:
    """Add the range to a bar's SVG group. It lies along the bar's side from the corner `start` to the corner `end`.

    `far_side` is the bar's other corner at its start. All three are on the page.
    """
    if math.isnan(expected.mean):
        return
    thickness = math.dist(start, far_side)

    def point_at(share: float, outward: float) -> Point:
        """Return the point at a share of the bar's length, and some pixels out from its side."""
        x = start[0] + share * (end[0] - start[0]) + outward * (start[0] - far_side[0]) / thickness
        y = start[1] + share * (end[1] - start[1]) + outward * (start[1] - far_side[1]) / thickness
        return x, y

    low, high = _visible_range(expected, math.dist(start, end))
    corners = [point_at(low, 0), point_at(high, 0), point_at(high, RANGE_THICKNESS), point_at(low, RANGE_THICKNESS)]
    group = svg.group(bar, "msc-expected")
    svg.polygon(group, corners, f"fill:{RANGE_COLOR}", expected.hover if hover else None)
    svg.line(group, point_at(expected.mean, 0), point_at(expected.mean, -thickness), MEAN_STYLE)


def paint_range_around_pie(pie: Element, expected: ExpectedRange, *, center: Point, radius: float, hover: bool) -> None:
    """Add the range to a pie's SVG group, as an arc outside its rim. Shares go clockwise from the top."""
    if math.isnan(expected.mean):
        return
    center_x, center_y = center

    def point_at(share: float, distance: float) -> Point:
        """Return the point at a share of the circle, and some pixels from its centre."""
        return center_x + distance * math.sin(share * math.tau), center_y - distance * math.cos(share * math.tau)

    low, high = _visible_range(expected, math.tau * radius)
    shares = [low + (high - low) * piece / ARC_PIECES for piece in range(ARC_PIECES + 1)]
    inner_arc = [point_at(share, radius) for share in shares]
    outer_arc = [point_at(share, radius + RANGE_THICKNESS) for share in reversed(shares)]
    group = svg.group(pie, "msc-expected")
    svg.polygon(group, inner_arc + outer_arc, f"fill:{RANGE_COLOR}", expected.hover if hover else None)
    svg.line(group, center, point_at(expected.mean, radius), MEAN_STYLE)


def _visible_range(expected: ExpectedRange, full_length: float) -> tuple[float, float]:
    """Return the two ends of a range as shares, moved apart if they would be too close on a bar of this length."""
    padding = max(MIN_RANGE_LENGTH / full_length - (expected.high - expected.low), 0) / 2
    return expected.low - padding, expected.high + padding
