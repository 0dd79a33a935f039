"""The size of a page, and the place on it of the title, each panel and the legend.

From top to bottom a page has its title, a grid of cells and the legend. Each cell holds a panel's drawing, with the
time axis and the tip labels in its margins. In a direction for which the caller gave a size, the drawings get what the
rest leaves. In the other they have their default size, and the page grows around them.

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
from toytree_msc.draw.page.coordinates import Box, DrawingSize, Margins, PageSize
from toytree_msc.draw.page.grid import MIN_DRAWING_SIZE, PANEL_TITLE_HEIGHT, PanelGrid
from toytree_msc.draw.page.legend import Legend, LegendItem, min_legend_width
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.markup import encode_tags
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.toyplot_internals.axes import axes_box
from toytree_msc.errors import MSCError
from toytree_msc.options.drawing import PageOptions

PAGE_TITLE_FONT = Font(13)
PANEL_TITLE_FONT = Font(11)
PAGE_TITLE_DROP = 8
"""The distance from the top of the page's content to the middle of its title."""
MIN_MARGIN = 4.0
"""The least margin on any side of a drawing."""
MAX_ROUNDS = 4
"""The most times that the labels and the legend are adjusted to each other."""
OVERHANG_TOLERANCE = 0.5
"""Labels that reach less than this further past the drawing's sides do not call for another round."""

LABEL_DEPTH_PER_DEFAULT_LENGTH = 0.42
"""Where the length is not given, labels are comfortable up to this share of the drawing's default length."""
LABEL_SHARE_OF_GIVEN_LENGTH = 0.32
"""Where the length is given, labels are comfortable up to this share of it."""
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


@dataclass(frozen=True)
class PageLayout:
    """Where everything goes on a page. All pages of a figure have the same layout."""

    options: PageOptions
    grid: PanelGrid
    canvas_size: PageSize
    content_box: Box
    """The page inside its padding, or the caller's axes."""
    grid_box: Box
    """The part of the content that lies between the title and the legend."""
    margins: Margins
    """The margins between each cell and its drawing."""
    drawing_size: DrawingSize
    """The size of each panel's drawing."""
    tip_labels: TipLabelLayout
    legend: Legend

    def cell_box(self, cell_index: int) -> Box:
        """Return the box of a panel together with its title, axis and labels. Cells count from 0, row by row."""
        return self.grid.cell_box(self.grid_box, cell_index)

    def drawing_box(self, cell_index: int) -> Box:
        """Return the box of the trees alone in a cell."""
        return self.cell_box(cell_index).inset(self.margins)

    def paint_panel_title(self, parent: Element, title: str, cell_index: int, drawing_box: Box) -> None:
        """Add a panel's title to the SVG element `parent`: at the top of its cell, and centred over `drawing_box`."""
        x, _ = drawing_box.center
        y = self.cell_box(cell_index).top + PANEL_TITLE_HEIGHT / 2
        font = PANEL_TITLE_FONT.fitted(title, drawing_box.width)
        svg.text(svg.text_group(parent, "msc-panel-title"), (x, y), title, font, anchor=0.5)

    def paint_title_and_legend(self, parent: Element, caption: str) -> None:
        """Add the page's title and legend to the SVG element `parent`. The title is `label=`, and then `caption`."""
        label = encode_tags(str(self.options.label or ""))
        title = ": ".join(part for part in (label, caption) if part)
        if title:
            x, _ = self.content_box.center
            y = self.content_box.top + PAGE_TITLE_DROP
            font = PAGE_TITLE_FONT.fitted(title, self.content_box.width)
            svg.text(svg.text_group(parent, "msc-title"), (x, y), title, font, anchor=0.5)
        self.legend.paint(parent, left=self.content_box.left, top=self.grid_box.bottom)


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

    This goes in rounds, because the labels decide the margins, the margins the page's width, the width the legend's
    height, and that height the space for the labels.
    """
    given = grid.given_size
    default_width = grid.total_size(grid.to_page_size(grid.default_size)).width
    legend_height = Legend(legend_items_for(grid.first_guess.breadth), min(given.width, default_width)).height
    overhang = SideOverhang(first=0.0, last=0.0)
    for _ in range(MAX_ROUNDS):
        bare_margins = _cell_margins(grid, options.layout, axis_room, label_depth=0.0, label_overhang=overhang)
        space = _label_space(grid, bare_margins, legend_height, options.padding)
        labels = lay_out_labels(space)

        needed = labels.species.overhang
        overhang_grew = (
            needed.first > overhang.first + OVERHANG_TOLERANCE or needed.last > overhang.last + OVERHANG_TOLERANCE
        )
        overhang = SideOverhang(first=max(overhang.first, needed.first), last=max(overhang.last, needed.last))
        margins = _cell_margins(grid, options.layout, axis_room, label_depth=labels.depth, label_overhang=overhang)

        previous_legend_height = legend_height
        natural = _natural_grid_size(grid, space.breadth, margins)
        legend_items = legend_items_for(space.breadth)
        width = max(natural.width, min_legend_width(legend_items)) if math.isinf(given.width) else given.width
        legend_height = Legend(legend_items, width).height
        legend_changed_the_space = legend_height != previous_legend_height and not math.isinf(given.height)
        if not (overhang_grew or legend_changed_the_space):
            break

    height = natural.height + grid.page_title_height + legend_height if math.isinf(given.height) else given.height
    content_box = _content_box(options, PageSize(width, height))
    grid_box = content_box.inset(Margins(left=0, right=0, top=grid.page_title_height, bottom=legend_height))
    drawing_box = grid.cell_box(grid_box, 0).inset(margins)
    drawing_size = grid.to_drawing_size(PageSize(drawing_box.width, drawing_box.height))
    return PageLayout(
        options=options,
        grid=grid,
        canvas_size=PageSize(width + 2 * options.padding, height + 2 * options.padding),
        content_box=content_box,
        grid_box=grid_box,
        margins=margins,
        drawing_size=drawing_size,
        tip_labels=labels,
        legend=Legend(legend_items_for(drawing_size.breadth), width),
    )


def _cell_margins(
    grid: PanelGrid, layout: str, axis_room: AxisRoom, *, label_depth: float, label_overhang: SideOverhang
) -> Margins:
    """Return the margins around a drawing that hold its time axis, its tip labels and its title."""
    first_side = max(axis_room.depth, label_overhang.first, MIN_MARGIN)
    last_side = max(label_overhang.last, MIN_MARGIN)
    tipward = max(label_depth, axis_room.overhang, MIN_MARGIN)
    rootward = max(axis_room.overhang, MIN_MARGIN)
    margins = {
        "d": Margins(left=first_side, right=last_side, top=rootward, bottom=tipward),
        "u": Margins(left=first_side, right=last_side, top=tipward, bottom=rootward),
        "r": Margins(left=rootward, right=tipward, top=last_side, bottom=first_side),
        "l": Margins(left=tipward, right=rootward, top=last_side, bottom=first_side),
    }[layout]
    return margins._replace(top=margins.top + grid.panel_title_height)


def _label_space(grid: PanelGrid, bare_margins: Margins, legend_height: float, padding: float) -> LabelSpace:
    """Return the space that a cell has for a tree and its tip labels, inside margins that hold everything else."""
    given = grid.given_size
    cell = grid.cell_size(PageSize(given.width, given.height - grid.page_title_height - legend_height))
    inside = PageSize(
        width=cell.width - bare_margins.left - bare_margins.right,
        height=cell.height - bare_margins.top - bare_margins.bottom,
    )
    breadth, length = grid.to_drawing_size(inside)
    if min(breadth, length) < MIN_DRAWING_SIZE:
        raise MSCError(
            "The figure is too small to draw in. Pass a larger width= or height=, or make room with legend=False."
        )

    if math.isinf(length):
        comfortable_depth = LABEL_DEPTH_PER_DEFAULT_LENGTH * grid.default_size.length
    else:
        comfortable_depth = LABEL_SHARE_OF_GIVEN_LENGTH * length
    if math.isfinite(breadth) and math.isfinite(length) and grid.rows * grid.columns == 1:
        page_area = (given.width + 2 * padding) * (given.height + 2 * padding)
        left_by_tree = length - TREE_SHARE_OF_PAGE * page_area / breadth
        comfortable_depth = min(comfortable_depth, max(left_by_tree, MIN_LABEL_SHARE * length))
    if math.isinf(breadth):
        breadth = grid.default_size.breadth
    return LabelSpace(breadth=breadth, length=length, comfortable_depth=comfortable_depth)


def _natural_grid_size(grid: PanelGrid, breadth: float, margins: Margins) -> PageSize:
    """Return the size of the grid if each drawing has this breadth, its default length, and these margins."""
    drawing = grid.to_page_size(DrawingSize(breadth, grid.default_size.length))
    cell = PageSize(drawing.width + margins.left + margins.right, drawing.height + margins.top + margins.bottom)
    return grid.total_size(cell)


def _content_box(options: PageOptions, size: PageSize) -> Box:
    """Return the box that is drawn in: the caller's axes, or else one of this size inside the page's padding."""
    if options.axes is not None:
        return axes_box(options.axes)
    padding = options.padding
    return Box(left=padding, right=padding + size.width, top=padding, bottom=padding + size.height)
