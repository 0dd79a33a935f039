"""Place the marks of the groups of `clades=` beside the names of an overview's species.

Where the tips end raggedly, each mark stands right beyond the names of its own species, so that no eye has to cross
the page to find it. Otherwise all stand in one line. A *depth* is a distance in pixels out from the end of a tip.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.group_bars import GroupRow
from toytree_msc.draw.labels.group_marks import GroupMark, lay_out_group_marks
from toytree_msc.draw.labels.tip_row import LabelSpan
from toytree_msc.draw.labels.tip_style import TipLabelStyle
from toytree_msc.draw.overview.tip_names import TipNames
from toytree_msc.draw.page.coordinates import LocalBox, PanelTransform

ROW_OVERLAP_SHARE = 0.1
"""A mark may reach this share of the way into the row of the next species, where no letter of that species' name is."""


class _MarkBlock(NamedTuple):
    """Marks that stand in one line, and the tips whose names they must clear."""

    marks: list[GroupMark]
    tips: Sequence[int]


class OverviewGroups:
    """The marks of an overview's groups. `depths` says for each tip how far they reach beyond its name, at least."""

    def __init__(
        self, panel: PanelContent, style: TipLabelStyle, names: TipNames, pitch: float, *, tips_are_ragged: bool
    ) -> None:
        """Lay out the marks for species that are `pitch` pixels apart."""
        self._panel = panel
        self._groups = style.texts[0].groups
        row = self._row(pitch * len(panel.species))
        self.layout = lay_out_group_marks([row], names.font, upright=style.upright)
        self._follow_the_tips = tips_are_ragged and len(self.layout.name_depths) == 1
        self.depths = [0.0] * len(panel.species)
        for block in self._blocks(row):
            for tip in block.tips:
                self.depths[tip] = max(self.depths[tip], *map(self.layout.depth_of, block.marks))

    def boxes(self, transform: PanelTransform, name_boxes: Sequence[LocalBox]) -> list[LocalBox]:
        """Return the box of each mark, given that of each tip's name."""
        boxes = []
        for mark, start in zip(*self._marks_and_starts(transform, name_boxes), strict=True):
            boxes.append(LocalBox(mark.span.left, mark.span.right, low=start - self.layout.depth_of(mark), high=start))
        return boxes

    def paint(self, parent: Element, transform: PanelTransform, name_boxes: Sequence[LocalBox]) -> None:
        """Add the marks to the SVG element `parent`, beyond these boxes of the tips' names."""
        marks, starts = self._marks_and_starts(transform, name_boxes)
        self.layout.paint(parent, transform, marks, starts)

    def _marks_and_starts(
        self, transform: PanelTransform, name_boxes: Sequence[LocalBox]
    ) -> tuple[list[GroupMark], list[float]]:
        """Return the marks, and for each the distance along time at which the names beside it end."""
        marks = []
        starts = []
        for block in self._blocks(self._row(transform.breadth)):
            marks += block.marks
            starts += [min(name_boxes[tip].low for tip in block.tips)] * len(block.marks)
        return marks, starts

    def _row(self, breadth: float) -> GroupRow:
        """Return the groups and the species' intervals in a drawing that is `breadth` pixels across."""
        pitch = breadth / len(self._panel.species)
        spans = [LabelSpan(place * pitch, (place + 1) * pitch) for place in self._panel.tip_place]
        return GroupRow(panel=self._panel, groups=self._groups, spans=spans, breadth=breadth)

    def _blocks(self, row: GroupRow) -> list[_MarkBlock]:
        """Return the marks in blocks. Those that follow the tips share one only if they would run into each other."""
        marks = sorted(self.layout.name_format.place(row), key=lambda mark: mark.span.left)
        if not marks:
            return []
        if not self._follow_the_tips:
            return [_MarkBlock(marks, self._panel.species)]

        clusters: list[list[GroupMark]] = []
        for mark in marks:
            if clusters and mark.span.left < max(other.span.right for other in clusters[-1]):
                clusters[-1].append(mark)
            else:
                clusters.append([mark])
        pitch = row.breadth / len(self._panel.species)
        blocks = []
        for cluster in clusters:
            first = math.floor(cluster[0].span.left / pitch + ROW_OVERLAP_SHARE)
            stop = math.ceil(max(mark.span.right for mark in cluster) / pitch - ROW_OVERLAP_SHARE)
            blocks.append(_MarkBlock(cluster, self._panel.species[first:stop]))
        return blocks
