"""The rows and columns of panels on a page.

Each panel has a *cell* of the grid, which holds its drawing and, in the margins around that, its title, its time axis
and its tip labels. An axis or names that several panels share stand outside the grid. All distances are in pixels.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from toytree_msc.draw.content import FigureContent
from toytree_msc.draw.page.choosing_grid import CELL_GAP, GridChoice
from toytree_msc.draw.page.coordinates import Box, DrawingSize, PageSize
from toytree_msc.draw.page.default_size import DefaultDrawingSize
from toytree_msc.draw.page.page_size import given_size, largest_size
from toytree_msc.draw.page.titles import page_title
from toytree_msc.options.drawing import PageOptions

MIN_DRAWING_SIZE = 20.0
"""The least breadth and length in which a tree is drawn."""

GUESSED_SIDE_MARGINS = 45
GUESSED_LENGTH_SHARE = 0.65
"""Until the margins are known: what they are taken to cost a cell's breadth, and the share of its length they leave."""


class PanelGrid:
    """The rows and columns that hold the fullest page of a figure, and first estimates of the size of each drawing."""

    given_size: PageSize
    """The size that the caller gave the page, less its padding. It is infinite in a direction that was left open."""
    largest_size: PageSize
    """The size that the page should keep within, unless the trees could then not be read."""
    default_size: DrawingSize
    """The size of a panel's drawing in a direction that was left open, as far as the page has room for it."""
    unlimited_length: float
    """The length that a drawing would have by default, if the page had room for it."""
    nominal_length: float
    """About how long a drawing is along time, if its labels take the usual room."""
    first_guess: DrawingSize
    """The size of a panel's drawing, as well as it can be told before the margins are known."""
    may_label_leaves: bool
    """False if the leaves' labels were given up, so that the trees fit the page."""

    def __init__(
        self, pages: Sequence[FigureContent], options: PageOptions, choice: GridChoice, default: DefaultDrawingSize
    ) -> None:
        """Set up the chosen grid for all `pages`. The `options` have the layout of that choice."""
        self._options = options
        self.choice = choice
        self.rows = choice.rows
        self.columns = choice.columns
        self._panel_count = max(len(page.panels) for page in pages)
        self.page_titles = [page_title(options.label, page.caption) for page in pages]
        self.panel_titles = [panel.title for page in pages for panel in page.panels]

        self.given_size = given_size(options)
        self.largest_size = largest_size(options)

        cell = self.to_drawing_size(self.cell_size(self.given_size))
        size_is_open = math.isinf(cell.breadth) and math.isinf(cell.length)
        self.default_size = choice.size if size_is_open else default.in_cell(cell, options.upright)
        self.unlimited_length = self.default_size.length
        if size_is_open:
            self.unlimited_length = max(choice.size.length, default.length_for(choice.size.breadth))
        self.may_label_leaves = choice.has_leaf_labels or not size_is_open
        if math.isinf(cell.length):
            self.nominal_length = self.default_size.length
        else:
            self.nominal_length = GUESSED_LENGTH_SHARE * cell.length
        if math.isinf(cell.breadth):
            guessed_breadth = self.default_size.breadth
        else:
            guessed_breadth = max(cell.breadth - GUESSED_SIDE_MARGINS, MIN_DRAWING_SIZE)
        self.first_guess = DrawingSize(guessed_breadth, max(self.nominal_length, MIN_DRAWING_SIZE))

    def to_page_size(self, size: DrawingSize) -> PageSize:
        """Convert a size across the species and along time to a width and a height."""
        if self._options.upright:
            return PageSize(width=size.breadth, height=size.length)
        return PageSize(width=size.length, height=size.breadth)

    def to_drawing_size(self, size: PageSize) -> DrawingSize:
        """Convert a width and a height to a size across the species and along time."""
        if self._options.upright:
            return DrawingSize(breadth=size.width, length=size.height)
        return DrawingSize(breadth=size.height, length=size.width)

    def cell_size(self, total: PageSize) -> PageSize:
        """Return the size of one cell, if the whole grid has the size `total`."""
        return PageSize(
            width=(total.width - CELL_GAP * (self.columns - 1)) / self.columns,
            height=(total.height - CELL_GAP * (self.rows - 1)) / self.rows,
        )

    def total_size(self, cell: PageSize) -> PageSize:
        """Return the size of the whole grid, if each cell has the size `cell`."""
        return PageSize(
            width=cell.width * self.columns + CELL_GAP * (self.columns - 1),
            height=cell.height * self.rows + CELL_GAP * (self.rows - 1),
        )

    def cell_box(self, grid_box: Box, cell_index: int) -> Box:
        """Return the box of a cell, if the whole grid fills `grid_box`. Cells count from 0, row by row."""
        width, height = self.cell_size(PageSize(grid_box.width, grid_box.height))
        row, column = divmod(cell_index, self.columns)
        left = grid_box.left + column * (width + CELL_GAP)
        top = grid_box.top + row * (height + CELL_GAP)
        return Box(left=left, right=left + width, top=top, bottom=top + height)

    def has_axis(self, cell_index: int) -> bool:
        """Return whether a panel shows the time axis. A shared axis is left of a row, or under a column."""
        side = "l" if self._options.upright else "d"
        return not self.choice.shares_axis or self._is_outermost(cell_index, side)

    def has_names(self, cell_index: int) -> bool:
        """Return whether a panel shows the species' names. Shared names are at the last tips of a row or a column."""
        return not self.choice.shares_names or self._is_outermost(cell_index, self._options.layout)

    def _is_outermost(self, cell_index: int, side: str) -> bool:
        """Return whether no panel lies beyond a cell in a direction: "d"own, "u"p, "r"ight or "l"eft."""
        row, column = divmod(cell_index, self.columns)
        if side == "d":
            return cell_index + self.columns >= self._panel_count
        if side == "u":
            return row == 0
        if side == "r":
            return column == self.columns - 1 or cell_index == self._panel_count - 1
        return column == 0
