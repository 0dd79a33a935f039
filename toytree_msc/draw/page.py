"""Share out a page: the grid of panels, their margins, the title and the legend."""

from __future__ import annotations

import math
from collections.abc import Sequence

from toytree_msc.draw.frame import Box
from toytree_msc.draw.options import Options
from toytree_msc.draw.text import LEADING, Font, pixels
from toytree_msc.draw.view import View

TITLE_FONT, PANEL_FONT = Font(13), Font(11)
TITLE_ROW, PANEL_ROW = 22.0, 17.0
BETWEEN_PANELS = 14.0
LABELLED_LEAVES = 120
"""Up to this many leaves, the default size has room for their labels."""


class Grid:
    """Rows and columns for the fullest sheet, and the size that suits its trees."""

    def __init__(self, views: Sequence[View], count: int, options: Options, leaf_size: float, stretch: float) -> None:
        self._options = options
        slots = max(view.panel.slots + options.gap * (len(view.species) - 1) for view in views)
        species = max(len(view.species) for view in views)
        labelled = options.leaf_labels is not False and (slots <= LABELLED_LEAVES or options.leaf_labels is not None)
        per_slot = leaf_size * LEADING + (3.5 if count == 1 and slots <= 50 else 0.2)
        least, most = (260.0, 1500.0) if count == 1 else (150.0, 700.0)
        breadth = slots * per_slot if labelled else min(max(slots * 2.6, min(slots * 12, most * 0.6)), most)
        self.breadth = max(
            min(stretch * breadth, max(breadth, most / 2)),
            stretch * least,
            min(species * 48, least * 1.6),
            species * (14.5 if count == 1 else 11),
        )
        """The default size of a panel's drawing, across the species and along time."""
        self.length = min(max(0.45 * self.breadth, 340.0), 620.0) if count == 1 else max(215.0, 0.4 * self.breadth)
        width, height = self.oriented(self.breadth + 50, self.length + 100)
        self.columns = min(options.columns or max(round(math.sqrt(count * 1.4 * height / width)), 1), count)
        if options.columns is None:
            if options.width is not None:
                self.columns = min(self.columns, max(int(pixels("width", options.width) / (0.6 * width)), 1))
            self.columns = math.ceil(count / math.ceil(count / self.columns)) if count > 3 or options.width else count
        self.rows = math.ceil(count / self.columns)

    def oriented(self, breadth: float, length: float) -> tuple[float, float]:
        """(across, along time) as (width, height), or the other way round."""
        return (breadth, length) if self._options.upright else (length, breadth)

    def cell_size(self, width: float, height: float) -> tuple[float, float]:
        return (
            (width - BETWEEN_PANELS * (self.columns - 1)) / self.columns,
            (height - BETWEEN_PANELS * (self.rows - 1)) / self.rows,
        )

    def total_size(self, width: float, height: float) -> tuple[float, float]:
        return (
            width * self.columns + BETWEEN_PANELS * (self.columns - 1),
            height * self.rows + BETWEEN_PANELS * (self.rows - 1),
        )

    def cell(self, area: Box, index: int) -> Box:
        width, height = self.cell_size(area.width, area.height)
        row, column = divmod(index, self.columns)
        left, top = area.left + column * (width + BETWEEN_PANELS), area.top + row * (height + BETWEEN_PANELS)
        return Box(left, left + width, top, top + height)

    def margins(self, axis: float, overhang: float, labels: float, titled: bool) -> Box:
        """Around a panel's drawing, given the room for its time axis and its tip labels."""
        side, tipward, rootward = max(axis, 4.0), max(labels, overhang, 4.0), max(overhang, 4.0)
        left, right, top, bottom = {
            "d": (side, 4.0, rootward, tipward),
            "u": (side, 4.0, tipward, rootward),
            "r": (rootward, tipward, 4.0, side),
            "l": (tipward, rootward, 4.0, side),
        }[self._options.layout]
        return Box(left, right, top + PANEL_ROW * titled, bottom)
