"""Paint the shares of the loci on an overview: as bars that are the branches themselves, or as pies at the nodes.

Places are in local coordinates: pixels across the species, and along time from the tips toward the root.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.labels.tree_labels import LEADER_COLOR, LEADER_DOT_RADIUS
from toytree_msc.draw.overview.branch_texts import over_side
from toytree_msc.draw.overview.free_room import SEARCH_STEP, TakenBoxes, box_around, points_around
from toytree_msc.draw.overview.lines import BranchLines
from toytree_msc.draw.page.coordinates import LocalBox, PanelTransform
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.trees.concordance_shares import BarSegment, concordance_shares
from toytree_msc.draw.trees.expected_marks import (
    MARK_COLOR,
    RANGE_THICKNESS,
    ExpectedRange,
    expected_legend,
    expected_ranges,
    paint_range_around_pie,
    paint_range_beside_bar,
)
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.model.embedding import Embedding

BAR_START_GAP = 0.1
"""A bar starts this share of its branch's length after the parent's node, so that the fork stays in sight."""
BORDER_WIDTH = 0.45
"""The width in pixels of the line around a bar or a pie."""
COLORED_BORDER_WIDTH = 1.0
"""That width where the line has the colour that `edge_colors` gives its branch."""
PIE_GAP = 0.6
"""The least pixels between two pies."""
PIE_SEARCH_DIAMETERS = 6
"""Room for a pie is looked for up to this many diameters from its node."""
ARC_STEP = math.radians(10)
"""The rim of a slice is drawn in straight pieces of at most this angle, since a PDF gets no filled curves."""


class PlacedShares(NamedTuple):
    """The bar or the pie of one branch."""

    box: LocalBox
    leads_to: Point | None = None
    """The node of a pie that had to move off its branch, to which a thin line leads."""


class BranchShares:
    """What the loci say of each inner branch. `segments` is empty if that is not shown."""

    def __init__(self, embedding: Embedding, concordance_bars: Any, *, expected: bool, hover: bool) -> None:
        """Count the loci, unless the option `concordance_bars` is False. With `expected`, simulate them too."""
        self._hover = hover
        self.segments: dict[int, list[BarSegment]] = {}
        self.legend: list[LegendItem] = []
        self._ranges = expected_ranges(embedding) if expected else {}
        if concordance_bars is False or not embedding.loci:
            return
        shares = concordance_shares(embedding, concordance_bars)
        self.segments = _once_at_the_root(embedding, shares.segments)
        if self.segments:
            self.legend += [shares.legend, *expected_legend(self._ranges)]

    def numbers(self) -> dict[int, str]:
        """Return the percentage that agrees with the species tree, with any marks, for each bar or pie."""
        marks = self.marks()
        numbers = {}
        for branch, segments in self.segments.items():
            share = sum(segment.share for segment in segments if segment.color == palettes.CONCORDANT)
            numbers[branch] = f"{100 * share:.0f}{marks.get(branch, '')}"
        return numbers

    def marks(self) -> dict[int, str]:
        """Return the signs of the branches that lineage sorting alone does not explain."""
        marked = {branch: expected.marks for branch, expected in self._ranges.items() if expected.marks}
        return {branch: marks for branch, marks in marked.items() if branch in self.segments}

    def number_legend(self) -> list[LegendItem]:
        """Return the remark that explains the `numbers`."""
        return [LegendEntry.remark("Numbers: % as the species tree")] if self.segments else []

    def place_bars(
        self, transform: PanelTransform, geometry: PanelGeometry, thickness: float, marker_reach: float
    ) -> dict[int, PlacedShares]:
        """Return a bar along each branch. All are equally long, and leave `marker_reach` pixels to a node's marker."""
        level = transform.along(1)
        end_gap = min(marker_reach, level / 4)
        length = level - end_gap - BAR_START_GAP * level
        bars = {}
        for branch in self.segments:
            x, y = geometry.nodes[branch]
            center = transform.across(x), transform.along(y) + end_gap + length / 2
            bars[branch] = PlacedShares(box_around(center, thickness, length))
        return bars

    def place_pies(
        self, transform: PanelTransform, geometry: PanelGeometry, diameter: float, obstacles: Iterable[LocalBox]
    ) -> dict[int, PlacedShares]:
        """Return a pie for each node in the drawing, clear of the others and of the `obstacles`.

        As many as can stand on their nodes do so. The rest slide up their own branches, or else stand nearby. A pie
        that finds no room at all is left out.
        """
        if self._ranges:  # The expected range lies around a pie, and counts as part of it.
            diameter += 2 * RANGE_THICKNESS
        taken = TakenBoxes(obstacles)
        other_pies = TakenBoxes()
        pies = {}

        def take_first_free(branch: int, centers: Iterable[Point], leads_to: Point | None = None) -> None:
            """Put a branch's pie at the first of some points at which it has room, if it has no place yet."""
            if branch in pies:
                return
            for center in centers:
                room = box_around(center, diameter + 2 * PIE_GAP, diameter + 2 * PIE_GAP)
                distances = (math.dist(center, other.center) for other in other_pies.overlapping(room))
                if not taken.overlap(room) and all(distance >= diameter + PIE_GAP for distance in distances):
                    pies[branch] = PlacedShares(box_around(center, diameter, diameter), leads_to)
                    other_pies.add(pies[branch].box)
                    return

        nodes = {}
        lengths = {}
        for branch in self.segments:
            if outline := geometry.outlines[branch]:
                x, y = geometry.nodes[branch]
                nodes[branch] = transform.across(x), transform.along(y)
                lengths[branch] = transform.along(outline.ys[-1] - y)
        shortest_first = sorted(nodes, key=lengths.__getitem__)  # They have the least room to slide.
        for branch in shortest_first:
            take_first_free(branch, [nodes[branch]])
        for branch in shortest_first:
            take_first_free(branch, _points_up_branch(nodes[branch], lengths[branch] - diameter / 2))
        for branch in shortest_first:
            nearby = points_around(nodes[branch], PIE_SEARCH_DIAMETERS * diameter)
            take_first_free(branch, _within_drawing(nearby, transform, diameter / 2), leads_to=nodes[branch])
        return dict(sorted(pies.items()))

    def paint(
        self,
        parent: Element,
        transform: PanelTransform,
        places: dict[int, PlacedShares],
        lines: BranchLines,
        *,
        as_pies: bool,
    ) -> None:
        """Paint a group for each bar or pie, with its branch's number as `data-idx` and a border like its line."""
        if not places:
            return
        _paint_leaders(parent, transform, places)
        all_shares = svg.group(parent, "msc-concordance", "stroke:none")
        border_width = COLORED_BORDER_WIDTH if lines.are_colored else BORDER_WIDTH
        for branch, place in places.items():
            group = svg.group(all_shares, "msc-bar")
            group.set("data-idx", str(branch))
            segments = self.segments[branch]
            if not self._hover:
                segments = [segment._replace(hover="") for segment in segments]
            border = f"fill:none;{svg.color_style('stroke', lines.colors[branch])};stroke-width:{border_width:g}"
            expected = self._ranges.get(branch)
            if expected and expected.marks:
                border = f"fill:none;stroke:{MARK_COLOR};stroke-width:{COLORED_BORDER_WIDTH:g}"
            if as_pies:
                _paint_pie(group, transform.page_point(*place.box.center), self._radius(place.box), segments, border)
            else:
                _paint_bar(group, transform, place.box, segments, border)
            if expected:
                self._paint_expected(group, transform, place.box, expected, as_pies=as_pies)

    def _radius(self, box: LocalBox) -> float:
        """Return the radius of the pie in a box, which leaves room for an expected range if those are shown."""
        return box.breadth / 2 - RANGE_THICKNESS if self._ranges else box.breadth / 2

    def _paint_expected(
        self, group: Element, transform: PanelTransform, box: LocalBox, expected: ExpectedRange, *, as_pies: bool
    ) -> None:
        """Paint the expected range around a pie, or along the side of a bar that does not have its number."""
        if as_pies:
            center = transform.page_point(*box.center)
            paint_range_around_pie(group, expected, center=center, radius=self._radius(box), hover=self._hover)
            return
        under, over = (box.left, box.right) if over_side(transform.upright) > 0 else (box.right, box.left)
        paint_range_beside_bar(
            group,
            expected,
            start=transform.page_point(under, box.high),
            end=transform.page_point(under, box.low),
            far_side=transform.page_point(over, box.high),
            hover=self._hover,
        )


def _once_at_the_root(embedding: Embedding, segments: dict[int, list[BarSegment]]) -> dict[int, list[BarSegment]]:
    """Return the segments with only the larger of a root's two children, which are one branch of the unrooted tree."""
    children = embedding.species.children[embedding.species.root]
    if len(children) != 2 or not all(child in segments for child in children):
        return segments
    smaller = min(children, key=lambda child: len(embedding.clade(child)))
    return {branch: of_branch for branch, of_branch in segments.items() if branch != smaller}


def _points_up_branch(node: Point, length: float) -> list[Point]:
    """Return points on a branch, from its node to `length` pixels rootward of that."""
    across, along = node
    return [(across, along + step * SEARCH_STEP) for step in range(1, int(length / SEARCH_STEP) + 1)]


def _within_drawing(points: Iterable[Point], transform: PanelTransform, margin: float) -> Iterator[Point]:
    """Yield the points that lie at least `margin` pixels inside the drawing."""
    for across, along in points:
        if margin <= across <= transform.breadth - margin and margin <= along <= transform.length - margin:
            yield across, along


def _paint_leaders(parent: Element, transform: PanelTransform, places: dict[int, PlacedShares]) -> None:
    """Paint a thin line from each pie that stands off its branch to a dot at its node."""
    moved = [(place.box.center, place.leads_to) for place in places.values() if place.leads_to]
    if not moved:
        return
    group = svg.group(parent, "msc-leaders")
    for center, node in moved:
        end = transform.page_point(*node)
        svg.line(group, transform.page_point(*center), end, f"stroke:{LEADER_COLOR};stroke-width:0.5")
        svg.circle(group, end, LEADER_DOT_RADIUS, f"fill:{LEADER_COLOR};stroke:none")


def _paint_bar(
    group: Element, transform: PanelTransform, box: LocalBox, segments: Sequence[BarSegment], border_style: str
) -> None:
    """Fill a box with the segments from its rootward end on, and draw its border."""
    start = box.high
    for segment in segments:
        end = start - segment.share * box.length
        part = transform.page_box(box._replace(low=end, high=start))
        svg.rect(group, part.left, part.top, part.width, part.height, f"fill:{segment.color}", hover=segment.hover)
        start = end
    whole = transform.page_box(box)
    svg.rect(group, whole.left, whole.top, whole.width, whole.height, border_style)


def _paint_pie(group: Element, center: Point, radius: float, segments: Sequence[BarSegment], border_style: str) -> None:
    """Fill a circle on the page with the segments, clockwise from the top, and draw its border."""
    center_x, center_y = center
    start = 0.0
    for segment in segments:
        sweep = segment.share * math.tau
        piece_count = math.ceil(sweep / ARC_STEP)
        angles = [start + sweep * piece / piece_count for piece in range(piece_count + 1)]
        rim = [(center_x + radius * math.sin(angle), center_y - radius * math.cos(angle)) for angle in angles]
        svg.polygon(group, [(center_x, center_y), *rim], f"fill:{segment.color}", segment.hover)
        start += sweep
    svg.circle(group, (center_x, center_y), radius, border_style)
