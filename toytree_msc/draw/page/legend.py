"""The legend under the panels: its entries and scales, set in centred rows as words are in a paragraph.

All distances are in pixels.
"""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.page.legend_entries import LegendEntry, LegendGroup
from toytree_msc.draw.page.legend_scales import TICK_ROW_HEIGHT, ColorBar, WidthKey
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.primitives.wrapping import wrap_text

LegendItem = LegendEntry | LegendGroup | ColorBar | WidthKey
"""Anything that a legend can hold. Each has the methods `width` and `paint`."""

FONT = Font(10)
MIN_FONT_SIZE = 2
FONT_SIZE_STEP = 0.5
"""The font shrinks in steps of this size until every item fits in a row."""
ROW_HEIGHT = 15.0
"""The height of a row that has no scale with ticks."""
ITEM_GAP = 16.0
"""The distance between the items of a row."""
TOP_MARGIN = 6.0
"""The distance from the panels to the first row."""


class Legend:
    """Legend items in centred rows. `height` is the room that they take, which is zero if there are none."""

    def __init__(self, items: Sequence[LegendItem], width: float) -> None:
        """Set the items in rows no wider than `width`, in their order, and equal ones only once.

        A group or a remark that is too wide for a row of its own takes several. If another item is too wide, the font
        of the whole legend shrinks.
        """
        self._width = width
        self._font = FONT
        items = [part for item in items for part in _split_to_fit(item, width)]
        while self._font.size > MIN_FONT_SIZE and any(item.width(self._font) > width for item in items):
            self._font = self._font.sized(self._font.size - FONT_SIZE_STEP)

        self._rows: list[list[LegendItem]] = []
        for item in dict.fromkeys(items):
            if self._rows and self._row_width([*self._rows[-1], item]) <= width:
                self._rows[-1].append(item)
            else:
                self._rows.append([item])

        self.height = 0.0
        if self._rows:
            self.height = sum(_row_height(row) for row in self._rows) + TOP_MARGIN

    def paint(self, parent: Element, left: float, top: float) -> None:
        """Add the legend to the SVG element `parent`, with its top left corner at (`left`, `top`)."""
        if not self._rows:
            return
        shape_group = svg.group(parent, "msc-legend")
        text_group = svg.text_group(shape_group, "msc-legend-text")
        row_top = top + TOP_MARGIN
        for row in self._rows:
            x = left + (self._width - self._row_width(row)) / 2
            for item in row:
                item.paint(shape_group, text_group, x, row_top + ROW_HEIGHT / 2, self._font)
                x += item.width(self._font) + ITEM_GAP
            row_top += _row_height(row)

    def _row_width(self, row: Sequence[LegendItem]) -> float:
        """Return the width of some items side by side."""
        return sum(item.width(self._font) + ITEM_GAP for item in row) - ITEM_GAP


def min_legend_width(items: Sequence[LegendItem]) -> float:
    """Return the least width at which a legend of these items has each in one row, in its full font."""
    return max((item.width(FONT) for item in items), default=0.0)


def _split_to_fit(item: LegendItem, width: float) -> Sequence[LegendItem]:
    """Return an item as it is if it fits a row, and else the entries of a group or the lines of a remark."""
    if item.width(FONT) <= width:
        return [item]
    if isinstance(item, LegendGroup):
        return item.entries
    if isinstance(item, LegendEntry) and not item.symbol:
        return [LegendEntry.remark(line) for line in wrap_text(item.label, FONT, width)]
    return [item]


def _row_height(row: Sequence[LegendItem]) -> float:
    """Return the height of a row, which is greater if it holds a scale with labelled ticks."""
    if any(isinstance(item, ColorBar | WidthKey) for item in row):
        return ROW_HEIGHT + TICK_ROW_HEIGHT
    return ROW_HEIGHT
