"""The size of an overview's page, and the place on it of the title, the tree and the legend.

By default the page is no larger than a journal's, and grows past that only where the species need it for their names.
A drawing's *breadth* is its size across the species, its *length* is its size along time, and the *pitch* is the
distance between two species. All distances are in pixels.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.overview.corner_legend import CornerLegend
from toytree_msc.draw.page.coordinates import Box, Margins, PageSize
from toytree_msc.draw.page.grid import MIN_DRAWING_SIZE
from toytree_msc.draw.page.legend import Legend, LegendItem
from toytree_msc.draw.page.page_size import given_size, largest_size
from toytree_msc.draw.page.titles import Titles, page_title
from toytree_msc.draw.toyplot_internals.axes import axes_box
from toytree_msc.errors import MSCError
from toytree_msc.options.drawing import PageOptions

COLUMN_WIDTH = 321.0
"""85 mm, the width of one column of a journal. A small tree is drawn this wide."""
WIDEST_PITCH = 22.0
GROWN_PITCH_FACTOR = 1.1
"""Species that outgrow the largest page anyway stand this many times their least distance apart."""
FEW_SPECIES = 10
"""Up to this many species have the widest pitch. For more it narrows, with the cube root of their number."""


class OverviewPage:
    """Shares out the page. `content_size` is that of the page inside its padding, which `fit_around` settles."""

    def __init__(
        self, options: PageOptions, legend_items: Sequence[LegendItem], caption: str, *, use_corner: bool
    ) -> None:
        """Start with the largest page that is allowed.

        The title is `label=`, and then `caption`. The legend stands under the tree, or with `use_corner` beside it.
        """
        self._options = options
        self._legend_items = list(legend_items) if options.legend else []
        self.corner_legend = None
        if use_corner and self._legend_items:
            self.corner_legend = CornerLegend(self._legend_items)
            self._legend_items = []
        self._title = page_title(options.label, caption)
        self._given = given_size(options)
        self._largest = largest_size(options)
        self.content_size = self._largest

    @property
    def length_is_given(self) -> bool:
        """Return whether the caller has fixed the page's size along time."""
        return math.isfinite(self._given.height if self._options.upright else self._given.width)

    @property
    def most_length(self) -> float:
        """Return the most room along time for the tree with its names and margins."""
        return self._room.height if self._options.upright else self._room.width

    @property
    def least_length(self) -> float:
        """Return the room along time that even a small tree fills, with its names and margins."""
        if self.length_is_given:
            return self.most_length
        return 0.0 if self._options.upright else COLUMN_WIDTH - 2 * self._options.padding

    def pitch_for(self, species_count: int, side_margins: float, least_pitch: float, *, widest: bool) -> float:
        """Return the distance between the species. Unless the caller fixed the size, it is `least_pitch` or more.

        With `widest`, many species stand as far apart as few do, if the page has room.
        """
        upright = self._options.upright
        breadth = (self._room.width if upright else self._room.height) - side_margins
        if math.isfinite(self._given.width if upright else self._given.height):
            check_drawing_size(breadth)
            return breadth / species_count
        easy_pitch = WIDEST_PITCH
        if not widest:
            easy_pitch *= min(FEW_SPECIES / species_count, 1) ** (1 / 3)
        if upright:
            easy_pitch = max(easy_pitch, (COLUMN_WIDTH - 2 * self._options.padding - side_margins) / species_count)
        if breadth / species_count < least_pitch:
            return GROWN_PITCH_FACTOR * least_pitch
        return max(min(easy_pitch, breadth / species_count), least_pitch)

    def fit_around(self, tree_size: PageSize) -> None:
        """Make the page as large as a tree of this size needs, with its names and margins, the title and the legend."""
        width = _given_or(self._given.width, tree_size.width)
        height = tree_size.height + self._titles(width).height + self._legend(width).height
        self.content_size = PageSize(width, _given_or(self._given.height, height))

    @property
    def canvas_size(self) -> PageSize:
        """Return the size of the whole page."""
        padding = self._options.padding
        return PageSize(self.content_size.width + 2 * padding, self.content_size.height + 2 * padding)

    @property
    def content_box(self) -> Box:
        """Return the page inside its padding, or the caller's axes."""
        if self._options.axes is not None:
            return axes_box(self._options.axes)
        padding = self._options.padding
        width, height = self.content_size
        return Box(left=padding, right=padding + width, top=padding, bottom=padding + height)

    @property
    def tree_box(self) -> Box:
        """Return the part of the content that lies between the title and the legend."""
        legend_height = self._legend(self.content_size.width).height
        title_height = self._titles(self.content_size.width).height
        return self.content_box.inset(Margins(left=0, right=0, top=title_height, bottom=legend_height))

    def paint_title_and_legend(self, parent: Element) -> None:
        """Add the title and the legend to the SVG element `parent`."""
        content = self.content_box
        x, _ = content.center
        self._titles(content.width).paint(parent, "msc-title", self._title, middle=x, top=content.top)
        self._legend(content.width).paint(parent, left=content.left, top=self.tree_box.bottom)
        if corner := self.corner_legend:
            left = content.left if self._options.layout == "r" else content.right - corner.width
            corner.paint(parent, left=left, top=content.bottom - corner.height)

    @property
    def _room(self) -> PageSize:
        """Return the most room for the tree, beside the legend as that is set at the page's present width."""
        legend_height = self._legend(self.content_size.width).height
        title_height = self._titles(self.content_size.width).height
        return PageSize(self._largest.width, self._largest.height - title_height - legend_height)

    def _legend(self, width: float) -> Legend:
        """Return the legend for a page of this width."""
        return Legend(self._legend_items, width)

    def _titles(self, width: float) -> Titles:
        """Return the title for a page of this width."""
        return Titles.of_pages([self._title], width)


def check_drawing_size(pixels: float) -> None:
    """Refuse a breadth or a length in which no tree can be drawn."""
    if pixels < MIN_DRAWING_SIZE:
        raise MSCError(
            "The figure is too small to draw in. Pass a larger width= or height=, or make room with legend=False."
        )


def _given_or(given: float, default: float) -> float:
    """Return a size that the caller gave, or the default if it is infinite because none was given."""
    return given if math.isfinite(given) else default
