"""Paint `concordance_bars`: a small stacked bar at each inner branch, of how the loci or their quartets resolve it.

`concordance_shares` says what the segments of a bar are.
"""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.tree_labels import BranchBoxes, PlacedLabel, paint_leader
from toytree_msc.draw.page.coordinates import Box
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.trees.concordance_shares import BarSegment, ConcordanceShares, concordance_shares
from toytree_msc.draw.trees.expected_marks import (
    MARK_COLOR,
    RANGE_THICKNESS,
    ExpectedRange,
    expected_legend,
    expected_ranges,
    paint_range_beside_bar,
)
from toytree_msc.model.embedding import Embedding

LENGTH_IN_SPECIES = 1.1
"""A bar is as long as the mean room of this many species, within the two bounds below."""
MIN_LENGTH = 14.0
"""In pixels."""
MAX_LENGTH = 30.0
"""In pixels."""
EXPECTED_LENGTH_FACTOR = 1.3
"""A bar with an expected range is this many times as long, so that the two can be told apart."""
THICKNESS_SHARE = 0.2
"""A bar is this share of its length thick, and half a pixel more."""
MARKS_FONT = Font(10, color=MARK_COLOR, bold=True)
MARKS_LENGTH = 12.0
"""The pixels after a bar that the marks of `expected=True` take."""
_BORDER = 0.7
"""The white margin in pixels between a bar's segments and its outline."""
_BORDER_STYLE = "fill:#ffffff;stroke:#4a4a4a;stroke-width:0.4"


class ConcordanceBarPainter:
    """Paints the concordance bars in all panels. They find their places together with the labels on the tree."""

    def __init__(
        self,
        panels: Sequence[PanelContent],
        *,
        shown: bool | str,
        expected: bool,
        hover: bool,
        breadth: float,
        upright: bool,
    ) -> None:
        """Count the loci if bars are `shown`: True, "loci" or "quartets", as in the option `concordance_bars`.

        With `expected`, each bar also shows what lineage sorting alone would give.

        `breadth` is a panel's size in pixels across the species. A bar lies across its tube, so that it stays within a
        short one: level if the tree is `upright`, and otherwise on end.
        """
        self._hover = hover
        self._upright = upright
        self._shares = _shares_of_panels(panels, shown) if shown else []
        length = min(max(LENGTH_IN_SPECIES * breadth / len(panels[0].species), MIN_LENGTH), MAX_LENGTH)
        thickness = THICKNESS_SHARE * length + 0.5
        if expected:
            length *= EXPECTED_LENGTH_FACTOR
        self._length = length
        self._thickness = thickness
        self.legend: list[LegendItem] = []
        legends = [shares.legend for shares in self._shares if shares.segments]
        if legends:  # the longest has the entries of all the others
            self.legend.append(max(legends, key=lambda legend: len(legend.entries)))
        self._ranges: list[dict[int, ExpectedRange]] = [{} for _ in panels]
        if expected:
            embeddings = dict.fromkeys(panel.full_embedding for panel in panels)
            ranges_of_embedding = {embedding: expected_ranges(embedding) for embedding in embeddings}
            self._ranges = [ranges_of_embedding[panel.full_embedding] for panel in panels]
            self.legend += [entry for ranges in ranges_of_embedding.values() for entry in expected_legend(ranges)]

    def room_needed(self, panel_index: int) -> BranchBoxes:
        """Return which branches of a panel get a bar, and the size of one with its expected range and its marks."""
        branches = list(self._shares[panel_index].segments) if self._shares else []
        length, thickness = self._length, self._thickness
        ranges = self._ranges[panel_index].values()
        if ranges:
            thickness += RANGE_THICKNESS + _BORDER
        if any(expected.marks for expected in ranges):
            length += MARKS_LENGTH
            thickness = max(thickness, MARKS_LENGTH)
        return BranchBoxes(branches, (length, thickness) if self._upright else (thickness, length))

    def paint(self, parent: Element, panel_index: int, places: Sequence[PlacedLabel]) -> None:
        """Paint one panel's bars in the `places` that were found for them, each a box with its branch."""
        if not places:
            return
        group = svg.group(parent, "msc-concordance", "stroke:none")
        for place in places:
            bar = svg.group(group, "msc-bar")
            bar.set("data-idx", str(place.branch))
            paint_leader(bar, place)
            expected = self._ranges[panel_index].get(place.branch)
            box = self._bar_box(place.box, has_marks=bool(expected and expected.marks))
            svg.rect(
                bar,
                x=box.left - _BORDER,
                y=box.top - _BORDER,
                width=box.width + 2 * _BORDER,
                height=box.height + 2 * _BORDER,
                style=_BORDER_STYLE,
            )
            self._paint_segments(bar, self._shares[panel_index].segments[place.branch], box)
            if expected:
                self._paint_expected(bar, expected, box)

    def _bar_box(self, room: Box, *, has_marks: bool) -> Box:
        """Return the box of a bar in the room that was found for it: in the middle, or at the start if marks follow."""
        width, height = (self._length, self._thickness) if self._upright else (self._thickness, self._length)
        left = room.left + (room.width - width) / 2
        top = room.top + (room.height - height) / 2
        if has_marks and self._upright:
            left = room.left
        elif has_marks:
            top = room.top
        return Box(left=left, right=left + width, top=top, bottom=top + height)

    def _paint_expected(self, bar: Element, expected: ExpectedRange, box: Box) -> None:
        """Paint the expected range under a level bar or left of one on end, and the marks after the bar's end."""
        if self._upright:
            start, end, far_side = (box.left, box.bottom), (box.right, box.bottom), (box.left, box.top)
            marks_at = box.right + MARKS_LENGTH / 2 + _BORDER, box.center[1]
        else:
            start, end, far_side = (box.left, box.top), (box.left, box.bottom), (box.right, box.top)
            marks_at = box.center[0], box.bottom + MARKS_LENGTH / 2 + _BORDER
        paint_range_beside_bar(bar, expected, start=start, end=end, far_side=far_side, hover=self._hover)
        if expected.marks:
            svg.circle(bar, marks_at, MARKS_LENGTH / 2, "fill:#ffffff;fill-opacity:0.85")
            svg.text(svg.text_group(bar, "msc-expected-marks"), marks_at, expected.marks, MARKS_FONT, anchor=0.5)

    def _paint_segments(self, bar: Element, segments: Sequence[BarSegment], box: Box) -> None:
        """Fill a bar's box with its segments, from left to right or from the top down."""
        filled = 0.0
        for segment in segments:
            if self._upright:
                x, y = box.left + filled * box.width, box.top
                width, height = segment.share * box.width, box.height
            else:
                x, y = box.left, box.top + filled * box.height
                width, height = box.width, segment.share * box.height
            svg.rect(
                bar,
                x=x,
                y=y,
                width=width,
                height=height,
                style=f"fill:{segment.color}",
                hover=segment.hover if self._hover else None,
            )
            filled += segment.share


def _shares_of_panels(panels: Sequence[PanelContent], concordance_bars: bool | str) -> list[ConcordanceShares]:
    """Return the bars of each panel. One legend serves them all, so all show the kind of share that the first does."""
    shares_of_embedding: dict[Embedding, ConcordanceShares] = {}
    kind = concordance_bars
    for embedding in dict.fromkeys(panel.full_embedding for panel in panels):
        shares_of_embedding[embedding] = concordance_shares(embedding, kind)
        kind = shares_of_embedding[embedding].kind
    return [shares_of_embedding[panel.full_embedding] for panel in panels]
