"""The rows and columns of panels on a page.

Each panel has a *cell* of the grid, which holds its drawing and, in the margins around that, its title, its time axis
and its tip labels. All distances are in pixels.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from toytree_msc.draw.content import FigureContent
from toytree_msc.draw.labels.tip_style import TipLabelStyle
from toytree_msc.draw.page.coordinates import Box, DrawingSize, PageSize
from toytree_msc.draw.page.default_size import DefaultDrawingSize
from toytree_msc.draw.primitives.lengths import to_pixels
from toytree_msc.draw.toyplot_internals.axes import axes_box
from toytree_msc.geometry.styles.inputs import GeometryOptions
from toytree_msc.options.drawing import PageOptions

CELL_GAP = 14.0
"""The distance between neighbouring cells."""
PAGE_TITLE_HEIGHT = 22.0
PANEL_TITLE_HEIGHT = 17.0
MIN_DRAWING_SIZE = 20.0
"""The least breadth and length in which a tree is drawn."""

TYPICAL_MARGINS = DrawingSize(breadth=50, length=100)
"""What margins are assumed to add to a drawing when the number of columns is chosen."""
PREFERRED_ASPECT = 1.4
"""The ratio of width to height that the default number of columns aims at."""
MIN_CELL_SHARE = 0.6
"""On a page of a given width, there are few enough columns to leave each this share of its default width."""
MAX_PANELS_IN_ONE_ROW = 3
"""Up to this many panels stand in one row, unless the page's width is given."""

GUESSED_SIDE_MARGINS = 45
GUESSED_LENGTH_SHARE = 0.65
"""Until the margins are known: what they are taken to cost a cell's breadth, and the share of its length they leave."""


class PanelGrid:
    """The rows and columns that hold the fullest page of a figure, and first estimates of the size of each drawing."""

    rows: int
    columns: int
    given_size: PageSize
    """The size that the caller gave the page, less its padding. It is infinite in a direction that was left open."""
    default_size: DrawingSize
    """The size of a panel's drawing, for use in a direction that was left open."""
    nominal_length: float
    """About how long a drawing is along time, if its labels take the usual room."""
    first_guess: DrawingSize
    """The size of a panel's drawing, as well as it can be told before the margins are known."""
    page_title_height: float
    panel_title_height: float
    """The room for the title above all panels, and for that in each cell; zero where there is none."""

    def __init__(
        self,
        pages: Sequence[FigureContent],
        options: PageOptions,
        geometry_options: GeometryOptions,
        label_style: TipLabelStyle,
    ) -> None:
        """Choose one grid for all `pages`."""
        self._options = options
        panels = [panel for page in pages for panel in page.panels]
        panels_per_page = max(len(page.panels) for page in pages)
        has_page_title = any(options.label or page.caption for page in pages)
        self.page_title_height = PAGE_TITLE_HEIGHT if has_page_title else 0.0
        self.panel_title_height = PANEL_TITLE_HEIGHT if any(panel.title for panel in panels) else 0.0

        default = DefaultDrawingSize(panels, geometry_options, label_style, panels_per_page)
        self.columns = self._choose_columns(panels_per_page, default.unconstrained())
        self.rows = math.ceil(panels_per_page / self.columns)

        self.given_size = _given_page_size(options)
        cell = self.to_drawing_size(self.cell_size(self.given_size))
        self.default_size = default.in_cell(cell, options.upright)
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

    def _choose_columns(self, panel_count: int, drawing: DrawingSize) -> int:
        """Return the number of columns: the caller's, or one that gives the page a good shape and full rows."""
        options = self._options
        if options.columns is not None:
            return min(options.columns, panel_count)
        if options.width is None and panel_count <= MAX_PANELS_IN_ONE_ROW:
            return panel_count

        cell = self.to_page_size(
            DrawingSize(drawing.breadth + TYPICAL_MARGINS.breadth, drawing.length + TYPICAL_MARGINS.length)
        )
        preferred = round(math.sqrt(panel_count * PREFERRED_ASPECT * cell.height / cell.width))
        columns = min(max(preferred, 1), panel_count)
        if options.width is not None:
            most_that_fit = int(to_pixels("width", options.width) / (MIN_CELL_SHARE * cell.width))
            columns = min(columns, max(most_that_fit, 1))
        # Use no more columns than these rows need: 6 panels in 4 columns take two rows, and so do 3 columns.
        rows = math.ceil(panel_count / columns)
        return math.ceil(panel_count / rows)


def _given_page_size(options: PageOptions) -> PageSize:
    """Return the size of the caller's axes, or else of the page less its padding, with infinity where none is given."""
    if options.axes is not None:
        box = axes_box(options.axes)
        return PageSize(box.width, box.height)
    width = height = math.inf
    if options.width is not None:
        width = to_pixels("width", options.width) - 2 * options.padding
    if options.height is not None:
        height = to_pixels("height", options.height) - 2 * options.padding
    return PageSize(width, height)
