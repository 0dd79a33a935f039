"""A legend in the corner that a ladderized tree leaves empty: under its root, where it costs the species no height."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.page.legend import FONT, ROW_HEIGHT, LegendItem
from toytree_msc.draw.page.legend_entries import LegendGroup
from toytree_msc.draw.page.legend_scales import TICK_ROW_HEIGHT, ColorBar
from toytree_msc.draw.primitives import svg


class CornerLegend:
    """Legend items in one column. `width` and `height` are the pixels that they take."""

    def __init__(self, items: Sequence[LegendItem]) -> None:
        """Give a row to each item, and to each entry of a group. Equal items are shown once."""
        self._rows: list[LegendItem] = []
        for item in dict.fromkeys(items):
            self._rows += item.entries if isinstance(item, LegendGroup) else [item]
        self.width = max((row.width(FONT) for row in self._rows), default=0.0)
        self.height = sum(_row_height(row) for row in self._rows)

    def paint(self, parent: Element, left: float, top: float) -> None:
        """Add the legend to the SVG element `parent`, with its top left corner at (`left`, `top`)."""
        shape_group = svg.group(parent, "msc-legend")
        text_group = svg.text_group(shape_group, "msc-legend-text")
        for row in self._rows:
            row.paint(shape_group, text_group, left, top + ROW_HEIGHT / 2, FONT)
            top += _row_height(row)


def _row_height(item: LegendItem) -> float:
    """Return the height of an item's row, which is greater for a colour bar with its ticks."""
    return ROW_HEIGHT + TICK_ROW_HEIGHT if isinstance(item, ColorBar) else ROW_HEIGHT
