"""Share out a page: the panels' margins, the title and the legend."""

from __future__ import annotations

import math
from collections.abc import Callable
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import FigureContent
from toytree_msc.draw.labels.tips import TipLabels
from toytree_msc.draw.page import legend
from toytree_msc.draw.page.frame import Box, Frame
from toytree_msc.draw.page.grid import PANEL_ROW, SMALLEST_DRAWING, Grid
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.markup import marked
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.toyplot_internals.axes import pixel_box
from toytree_msc.errors import MSCError
from toytree_msc.options.drawing import PageOptions

TITLE_FONT, PANEL_FONT = Font(13), Font(11)
TREE_SHARE = 0.57
"""Of a page of a given size, labels leave this much to the trees if they can."""


class Page:
    """The labels, the margins and the size of the page, each of which needs the one before."""

    def __init__(
        self,
        grid: Grid,
        options: PageOptions,
        axis: float,
        overhang: float,
        labels: Callable[[float, float, float], TipLabels],
        items: Callable[[float], list[legend.Item]],
    ) -> None:
        """`labels` takes the breadth, the room for labels and tree, and the depth that leaves the tree its share.

        `items` gives the legend's for a breadth.
        """
        self._grid, self._options, (width, height) = grid, options, grid.given
        sides = 0.0, 0.0
        usual = grid.total_size(*grid.oriented(grid.breadth, grid.length))[0]
        self._legend = legend.Legend(items(grid.first_guess[0]), min(width, usual))
        for _ in range(4):  # the legend's height depends on the width, and the labels on that height
            bare = grid.margins(axis, overhang, 0.0, sides)
            cell = grid.cell_size(width, height - grid.heading - self._legend.height)
            breadth, room = grid.oriented(cell[0] - bare.left - bare.right, cell[1] - bare.top - bare.bottom)
            if min(breadth, room) < SMALLEST_DRAWING:
                raise MSCError("The figure is too small to draw in. Enlarge it, or pass legend=False.")
            spare = 0.42 * grid.length if math.isinf(room) else 0.32 * room
            if not math.isinf(breadth + room) and grid.rows * grid.columns == 1:
                area = (width + 2 * options.padding) * (height + 2 * options.padding)
                spare = min(spare, max(room - TREE_SHARE * area / breadth, 0.15 * room))
            breadth = grid.breadth if math.isinf(breadth) else breadth
            self.labels = labels(breadth, room, spare)
            narrower = any(new > old + 0.5 for old, new in zip(sides, self.labels.sides, strict=True))
            sides = max(sides[0], self.labels.sides[0]), max(sides[1], self.labels.sides[1])
            self.margins = margins = grid.margins(axis, overhang, self.labels.depth, sides)
            inner = grid.oriented(breadth, grid.length)
            natural = grid.total_size(inner[0] + margins.left + margins.right, inner[1] + margins.top + margins.bottom)
            listed = items(breadth)
            page_width = max(natural[0], legend.least_width(listed)) if math.isinf(width) else width
            before, self._legend = self._legend.height, legend.Legend(listed, page_width)
            if (before == self._legend.height or math.isinf(height)) and not narrower:
                break
        page_height = natural[1] + grid.heading + self._legend.height if math.isinf(height) else height
        pad = options.padding
        self.size = page_width + 2 * pad, page_height + 2 * pad
        self.content = Box(pad, pad + page_width, pad, pad + page_height)
        if options.axes is not None:
            self.content = pixel_box(options.axes)
        self._area = self.content.inset(Box(0, 0, grid.heading, self._legend.height))
        self.drawing = grid.oriented(self.plot(0).width, self.plot(0).height)
        """The breadth and length of a panel's drawing."""
        self._legend = legend.Legend(items(self.drawing[0]), page_width)

    def cell(self, place: int) -> Box:
        return self._grid.cell(self._area, place)

    def plot(self, place: int) -> Box:
        return self.cell(place).inset(self.margins)

    def paint_panel_title(self, parent: Element, frame: Frame, cell: Box, title: str) -> None:
        box = frame.box
        at = (box.left + box.right) / 2, cell.top + PANEL_ROW / 2
        svg.text(svg.text_group(parent, "msc-panel-title"), at, title, PANEL_FONT.fitted(title, box.width), 0.5)

    def paint(self, sheet: FigureContent, parent: Element) -> None:
        """The title and the legend."""
        box = self.content
        title = ": ".join(filter(None, (marked(str(self._options.label or "")), sheet.caption)))
        if title:
            at = (box.left + box.right) / 2, box.top + 8
            svg.text(svg.text_group(parent, "msc-title"), at, title, TITLE_FONT.fitted(title, box.width), 0.5)
        self._legend.paint(parent, box.left, self._area.bottom)
