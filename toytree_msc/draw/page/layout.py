"""The size of a page, and the place on it of the title, each panel and the legend.

From top to bottom a page has its title, a grid of cells and the legend. Each cell holds a panel's drawing, with the
time axis and the tip labels in its margins. In a direction for which the caller gave a size, the drawings get what the
rest leaves. In the other they have their default size, and the page grows around them, up to its largest size.

A drawing's *breadth* is its size across the species, and its *length* is its size along time. The *depth* of labels or
of an axis is how far they reach out from the drawing. All distances are in pixels.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.labels.species_labels import SideOverhang
from toytree_msc.draw.labels.tips import LabelSpace, TipLabelLayout
from toytree_msc.draw.page.coordinates import Box, DrawingSize, Margins, PageSize, TreeMargins
from toytree_msc.draw.page.grid import MIN_DRAWING_SIZE, PanelGrid
from toytree_msc.draw.page.legend import Legend, LegendItem, min_legend_width
from toytree_msc.draw.page.titles import Titles, page_title
from toytree_msc.draw.toyplot_internals.axes import axes_box
from toytree_msc.errors import MSCError
from toytree_msc.options.drawing import PageOptions

MIN_MARGIN = 4.0
"""The least margin on any side of a drawing."""
MAX_ROUNDS = 4
"""The most times that the labels and the legend are adjusted to each other."""
OVERHANG_TOLERANCE = 0.5
"""Labels that reach less than this further past the drawing's sides do not call for another round."""
LEAST_LENGTH_TOLERANCE = 0.6
"""To keep within the page, a drawing can do with this share of the least length that the grid was chosen for."""

LABEL_DEPTH_PER_DEFAULT_LENGTH = 0.42
"""Where the length is not given, labels are comfortable up to this share of the drawing's default length."""
LABEL_SHARE_OF_GIVEN_LENGTH = 0.32
"""Where the length is given, labels are comfortable up to this share of it; and so of the largest page."""
TREE_SHARE_OF_PAGE = 0.57
"""Of a page of a given size with one panel, labels leave this share of the area to the trees if they can."""
MIN_LABEL_SHARE = 0.15
"""The share of the length that is comfortable for labels even if it leaves the trees less than that."""


class AxisRoom(NamedTuple):
    """The room that is kept for the time axis in every cell."""

    depth: float
    """How far the axis reaches out from the side of the drawing."""
    overhang: float
    """How far a tick's label can reach past an end of the axis."""


class _TextHeights(NamedTuple):
    """The heights of the texts that take more lines on a narrower page."""

    page_title: float
    panel_title: float
    legend: float


class _Surroundings(NamedTuple):
    """The room that everything but the drawings takes on a page."""

    margins: Margins
    """Between each cell and its drawing."""
    shared_axis: Margins
    shared_names: Margins
    """Outside the grid, for an axis and for names that several panels share. Each is on one side."""
    title_height: float
    legend_height: float

    @property
    def around_grid(self) -> Margins:
        """Return the margins between the page's content and its grid."""
        title_and_legend = Margins(left=0, right=0, top=self.title_height, bottom=self.legend_height)
        return title_and_legend.plus(self.shared_axis).plus(self.shared_names)


@dataclass(frozen=True)
class PageLayout:
    """Where everything goes on a page. All pages of a figure have the same layout."""

    options: PageOptions
    grid: PanelGrid
    canvas_size: PageSize
    content_box: Box
    """The page inside its padding, or the caller's axes."""
    surroundings: _Surroundings
    drawing_size: DrawingSize
    """The size of each panel's drawing."""
    tip_labels: TipLabelLayout
    page_titles: Titles
    panel_titles: Titles
    legend: Legend

    def cell_box(self, cell_index: int) -> Box:
        """Return the box of a panel together with its title, axis and labels. Cells count from 0, row by row."""
        box = self._cell_of_grid(cell_index)
        if self.grid.has_axis(cell_index):
            box = box.outset(self.surroundings.shared_axis)
        if self.grid.has_names(cell_index):
            box = box.outset(self.surroundings.shared_names)
        return box

    def drawing_box(self, cell_index: int) -> Box:
        """Return the box of the trees alone in a cell."""
        return self._cell_of_grid(cell_index).inset(self.surroundings.margins)

    def paint_panel_title(self, parent: Element, title: str, cell_index: int, drawing_box: Box) -> None:
        """Add a panel's title to the SVG element `parent`: at the top of its cell, and centred over `drawing_box`."""
        x, _ = drawing_box.center
        self.panel_titles.paint(parent, "msc-panel-title", title, middle=x, top=self.cell_box(cell_index).top)

    def paint_title_and_legend(self, parent: Element, caption: str) -> None:
        """Add the page's title and legend to the SVG element `parent`. The title is `label=`, and then `caption`."""
        content = self.content_box
        x, _ = content.center
        self.page_titles.paint(parent, "msc-title", page_title(self.options.label, caption), middle=x, top=content.top)
        self.legend.paint(parent, left=content.left, top=content.bottom - self.surroundings.legend_height)

    def _cell_of_grid(self, cell_index: int) -> Box:
        """Return the box of a cell, without the axis and the names that its panel shows for others too."""
        return self.grid.cell_box(self.content_box.inset(self.surroundings.around_grid), cell_index)


def lay_out_page(
    grid: PanelGrid,
    options: PageOptions,
    axis_room: AxisRoom,
    lay_out_labels: Callable[[LabelSpace], TipLabelLayout],
    legend_items_for: Callable[[float], list[LegendItem]],
) -> PageLayout:
    """Return the layout of a page.

    `lay_out_labels` sets the tip labels in a given space. `legend_items_for` returns the legend's items for a drawing
    of a given breadth, on which the key to widths depends.

    This goes in rounds, because the labels decide the margins, the margins the page's width, the width the height of
    the legend and of the titles, and that height the space for the labels.
    """
    given = grid.given_size
    drawing = grid.first_guess
    width = min(given.width, grid.total_size(grid.to_page_size(grid.default_size)).width)
    heights = _TextHeights(
        page_title=Titles.of_pages(grid.page_titles, math.inf).height,
        panel_title=Titles.of_panels(grid.panel_titles, math.inf).height,
        legend=Legend(legend_items_for(drawing.breadth), width).height,
    )
    overhang = SideOverhang(first=0.0, last=0.0)
    for _ in range(MAX_ROUNDS):
        without_labels = _surroundings(grid, options.layout, axis_room, heights, labels=None, overhang=overhang)
        labels = lay_out_labels(_label_space(grid, without_labels, options.padding))

        needed = labels.species.overhang
        overhang_grew = (
            needed.first > overhang.first + OVERHANG_TOLERANCE or needed.last > overhang.last + OVERHANG_TOLERANCE
        )
        overhang = SideOverhang(first=max(overhang.first, needed.first), last=max(overhang.last, needed.last))
        surroundings = _surroundings(grid, options.layout, axis_room, heights, labels=labels, overhang=overhang)
        drawing = _drawing_size(grid, surroundings)

        legend_items = legend_items_for(drawing.breadth)
        width = given.width
        if math.isinf(width):
            for_legend = min(min_legend_width(legend_items), grid.largest_size.width)
            width = max(_page_size(grid, drawing, surroundings).width, for_legend)
        page_titles = Titles.of_pages(grid.page_titles, width)
        panel_titles = Titles.of_panels(grid.panel_titles, max(grid.to_page_size(drawing).width, MIN_DRAWING_SIZE))
        previous_heights = heights
        heights = _TextHeights(page_titles.height, panel_titles.height, legend=Legend(legend_items, width).height)
        if heights == previous_heights and not overhang_grew:
            break

    surroundings = _surroundings(grid, options.layout, axis_room, heights, labels=labels, overhang=overhang)
    height = given.height
    if math.isinf(height):
        height = _page_size(grid, _drawing_size(grid, surroundings), surroundings).height
    drawing = _room_for_drawing(grid, PageSize(width, height), surroundings)
    return PageLayout(
        options=options,
        grid=grid,
        canvas_size=PageSize(width + 2 * options.padding, height + 2 * options.padding),
        content_box=_content_box(options, PageSize(width, height)),
        surroundings=surroundings,
        drawing_size=drawing,
        tip_labels=labels,
        page_titles=page_titles,
        panel_titles=panel_titles,
        legend=Legend(legend_items_for(drawing.breadth), width),
    )


def _surroundings(
    grid: PanelGrid,
    layout: str,
    axis_room: AxisRoom,
    heights: _TextHeights,
    *,
    labels: TipLabelLayout | None,
    overhang: SideOverhang,
) -> _Surroundings:
    """Return the room that the time axes, the titles, the legend and the tip labels take, or all but those labels."""
    first = max(overhang.first, MIN_MARGIN)
    shared_axis = 0.0
    if grid.choice.shares_axis:
        shared_axis = max(axis_room.depth - first, 0.0)
    else:
        first = max(first, axis_room.depth)

    rootward = max(axis_room.overhang, MIN_MARGIN)
    tipward = rootward
    shared_names = 0.0
    if labels is not None and grid.choice.shares_names:
        tipward = max(tipward, labels.leaves.depth)
        shared_names = max(labels.depth - tipward, 0.0)
    elif labels is not None:
        tipward = max(tipward, labels.depth)

    margins = TreeMargins(first=first, last=max(overhang.last, MIN_MARGIN), tipward=tipward, rootward=rootward)
    return _Surroundings(
        margins=margins.on_page(layout).plus(Margins(left=0, right=0, top=heights.panel_title, bottom=0)),
        shared_axis=TreeMargins(first=shared_axis, last=0, tipward=0, rootward=0).on_page(layout),
        shared_names=TreeMargins(first=0, last=0, tipward=shared_names, rootward=0).on_page(layout),
        title_height=heights.page_title,
        legend_height=heights.legend,
    )


def _room_for_drawing(grid: PanelGrid, page: PageSize, surroundings: _Surroundings) -> DrawingSize:
    """Return what is left for each drawing on a page of this size, which may be infinite."""
    cell = grid.cell_size(page.inset(surroundings.around_grid))
    return grid.to_drawing_size(cell.inset(surroundings.margins))


def _page_size(grid: PanelGrid, drawing: DrawingSize, surroundings: _Surroundings) -> PageSize:
    """Return the size that a page needs for drawings of this size."""
    cell = grid.to_page_size(drawing).outset(surroundings.margins)
    return grid.total_size(cell).outset(surroundings.around_grid)


def _drawing_size(grid: PanelGrid, surroundings: _Surroundings) -> DrawingSize:
    """Return the size of each drawing: what a given size leaves, or else its default.

    The default is cut down to what the largest page has room for, unless that would be too little to read.
    """
    breadth, length = _room_for_drawing(grid, grid.given_size, surroundings)
    room = _room_for_drawing(grid, grid.largest_size, surroundings)
    least = grid.choice.least_size
    if math.isinf(breadth):
        breadth = grid.default_size.breadth
        if least.breadth <= room.breadth < breadth:
            breadth = room.breadth
    if math.isinf(length):
        length = grid.default_size.length
        if LEAST_LENGTH_TOLERANCE * least.length <= room.length < length:
            length = room.length
    return DrawingSize(breadth, length)


def _label_space(grid: PanelGrid, without_labels: _Surroundings, padding: float) -> LabelSpace:
    """Return the space that a cell has for a tree and its tip labels, inside the room for everything else."""
    given = grid.given_size
    breadth, length = _room_for_drawing(grid, given, without_labels)
    if min(breadth, length) < MIN_DRAWING_SIZE:
        raise MSCError(
            "The figure is too small to draw in. Pass a larger width= or height=, or make room with legend=False."
        )
    if grid.choice.shares_names:  # A panel has to give up only its share of their room.
        sharing_count = grid.to_drawing_size(PageSize(grid.columns, grid.rows)).length
        length += grid.choice.name_depth * (1 - 1 / sharing_count)

    if math.isinf(length):
        page_length = grid.to_drawing_size(grid.largest_size).length
        comfortable_depth = min(
            LABEL_DEPTH_PER_DEFAULT_LENGTH * grid.unlimited_length, LABEL_SHARE_OF_GIVEN_LENGTH * page_length
        )
    else:
        comfortable_depth = LABEL_SHARE_OF_GIVEN_LENGTH * length
    if math.isfinite(breadth) and math.isfinite(length) and grid.rows * grid.columns == 1:
        page_area = (given.width + 2 * padding) * (given.height + 2 * padding)
        left_by_tree = length - TREE_SHARE_OF_PAGE * page_area / breadth
        comfortable_depth = min(comfortable_depth, max(left_by_tree, MIN_LABEL_SHARE * length))
    breadth = _drawing_size(grid, without_labels).breadth
    return LabelSpace(breadth=breadth, length=length, comfortable_depth=comfortable_depth)


def _content_box(options: PageOptions, size: PageSize) -> Box:
    """Return the box that is drawn in: the caller's axes, or else one of this size inside the page's padding."""
    if options.axes is not None:
        return axes_box(options.axes)
    padding = options.padding
    return Box(left=padding, right=padding + size.width, top=padding, bottom=padding + size.height)
