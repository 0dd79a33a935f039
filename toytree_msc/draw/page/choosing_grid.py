"""Choose how the panels stand on the page: the direction of their tips, the number of columns, and what they share.

Every possible grid is sized by rough estimates and rated, and the best is taken. A grid that fits the page is better
than one that grows in height, and that is better than one that grows in width. Among those that fit, the best gives
the trees most of the room that they would like, and keeps the names level and the leaves labelled.

A drawing's *breadth* is its size across the species, and its *length* is its size along time. An *upright* drawing has
its tips at the bottom or the top, and a *sideways* one at a side. All distances are in pixels.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.draw.content import FigureContent
from toytree_msc.draw.labels.tip_style import TipLabelStyle
from toytree_msc.draw.page.coordinates import DrawingSize
from toytree_msc.draw.page.default_size import DefaultDrawingSize
from toytree_msc.draw.page.label_needs import LabelNeeds
from toytree_msc.draw.page.page_size import given_size, largest_size
from toytree_msc.draw.page.titles import PAGE_TITLE_HEIGHT, PANEL_TITLE_HEIGHT
from toytree_msc.geometry.styles.inputs import GeometryOptions
from toytree_msc.options.drawing import PageOptions, TimeOptions
from toytree_msc.options.types import Layout

CELL_GAP = 14.0
"""The distance between neighbouring panels, with their labels."""

LEGEND_HEIGHT = 34.0
UPRIGHT_AXIS_DEPTH = 52.0
SIDEWAYS_AXIS_DEPTH = 33.0
BARE_MARGINS = 8.0
"""What the legend, a time axis, and the two margins of a drawing without labels are reckoned to take."""

SIDEWAYS_RATING = 0.7
TURNED_NAMES_RATING = 0.55
NO_LEAF_LABELS_RATING = 0.65
SHARED_NAMES_RATING = 0.95
"""A grid's rating is multiplied by each of these that applies to it."""
PREFERRED_ASPECT = 1.4
"""Of equally good grids, the one is taken whose ratio of width to height is nearest to this."""
MAX_PANELS_IN_ONE_ROW = 3
"""But up to this many panels stand in one row if that is as good."""
MAX_LENGTH_PER_BREADTH = 1.2
"""A drawing that the page makes narrower keeps its length, up to this multiple of its breadth."""


class GridChoice(NamedTuple):
    """One way to set the panels on the page."""

    layout: Layout
    """The direction in which the tips point: "d", "u", "r" or "l"."""
    columns: int
    rows: int
    size: DrawingSize
    """The size of each drawing. Where the margins turn out larger than was reckoned, the page makes it smaller."""
    least_size: DrawingSize
    """The size under which a drawing cannot be read, so that the page has to grow instead."""
    has_leaf_labels: bool
    shares_axis: bool
    """Whether panels that stand side by side across the species have one time axis."""
    shares_names: bool
    """Whether panels that follow each other along time have the species' names only at the last tips."""
    name_depth: float
    """About how far the species' names reach out from the tips."""
    excess_width: float
    excess_height: float
    """About how much larger than the page the figure has to be."""
    rating: float
    """From 0 to 1, which is for trees that have all they would like."""


class GridChooser:
    """Sizes and rates the grids that the options allow for the pages of one figure."""

    def __init__(
        self,
        pages: Sequence[FigureContent],
        page_options: PageOptions,
        time_options: TimeOptions,
        geometry_options: GeometryOptions,
        label_style: TipLabelStyle,
    ) -> None:
        """Find out what the trees and their labels would like."""
        panels = [panel for page in pages for panel in page.panels]
        self._options = page_options
        self._label_style = label_style
        self._panel_count = max(len(page.panels) for page in pages)
        self.default_size = DefaultDrawingSize(panels, geometry_options, label_style, self._panel_count)
        self._labels = LabelNeeds(panels, label_style)
        self._is_tubes = geometry_options.style == "tubes"
        self._may_share = all(len(page.panels) == self._panel_count for page in pages)
        self._has_axis = bool(time_options.scale_bar) and all(panel.embedding.species_are_dated for panel in panels)
        self._panel_title_height = PANEL_TITLE_HEIGHT if any(panel.title for panel in panels) else 0.0
        self._given = given_size(page_options)
        # A single panel that may not turn grows instead, rather than lose the labels of its leaves.
        may_not_turn = page_options.layout != "auto"
        self._grows_for_leaf_labels = may_not_turn and self._panel_count == 1 and self.default_size.leaves_are_labelled

        largest = largest_size(page_options)
        self._page_width = largest.width
        self._page_height = largest.height
        if page_options.legend:
            self._page_height -= LEGEND_HEIGHT
        if page_options.label or any(page.caption for page in pages):
            self._page_height -= PAGE_TITLE_HEIGHT

    def choose(self) -> GridChoice:
        """Return the best grid."""
        choices = [
            self._size_and_rate(layout, columns, has_leaf_labels=has_leaf_labels)
            for layout in self._possible_layouts()
            for columns in self._possible_columns()
            for has_leaf_labels in self._possible_leaf_labels()
        ]
        return min(choices, key=self._badness)

    def _possible_layouts(self) -> list[Layout]:
        """Return the directions for the tips. A figure turns by itself only if nothing was given for an upright one."""
        options = self._options
        if options.layout != "auto":
            return [options.layout]
        has_given_size = math.isfinite(self._given.width) or math.isfinite(self._given.height)
        if has_given_size or options.xbaseline or options.ybaseline or self._label_style.has_given_angles:
            return ["d"]
        return ["d", "r"]

    def _possible_columns(self) -> list[int]:
        """Return the numbers of columns, each the least that its rows need: 6 panels in 4 columns might be in 3."""
        count = self._panel_count
        if self._options.columns is not None:
            return [min(self._options.columns, count)]
        if count == MAX_PANELS_IN_ONE_ROW:  # Two columns would leave a quarter of the page empty.
            return [1, count]
        return sorted({math.ceil(count / rows) for rows in range(1, count + 1)})

    def _possible_leaf_labels(self) -> list[bool]:
        """Return whether the leaves may be labelled, and whether they may be left without labels."""
        if not self._label_style.has_leaf_labels:
            return [False]
        if self._label_style.leaf_labels_requested or self._grows_for_leaf_labels:
            return [True]
        return [True, False]

    def _badness(self, choice: GridChoice) -> tuple[float, ...]:
        """Return numbers by which grids sort from best to worst. Each decides only where those before it are equal."""
        width, height = choice.size if choice.layout in "du" else reversed(choice.size)
        aspect = (width * choice.columns) / (height * choice.rows)
        oddness = abs(math.log(aspect / PREFERRED_ASPECT))
        if choice.rows == 1 and choice.columns <= MAX_PANELS_IN_ONE_ROW:
            oddness = 0.0
        return choice.excess_width, choice.excess_height, -round(choice.rating, 2), oddness

    def _size_and_rate(self, layout: Layout, columns: int, *, has_leaf_labels: bool) -> GridChoice:
        """Return the grid with this layout and these columns, with the size that its drawings can have."""
        upright = layout in "du"
        rows = math.ceil(self._panel_count / columns)
        count_across = columns if upright else rows
        count_along = rows if upright else columns
        least = DrawingSize(self._labels.least_breadth, self.default_size.least_length())
        wanted_breadth = self.default_size.breadth(with_leaf_labels=has_leaf_labels, upright=upright)
        if has_leaf_labels:
            wanted_breadth = max(wanted_breadth, self._labels.leaf_label_breadth)
        if self._grows_for_leaf_labels:
            least = least._replace(breadth=max(least.breadth, self._labels.leaf_label_breadth))

        # Across the species: the time axis, and then the names, which are level if there is room for that.
        level_breadths = self._labels.level_name_breadths(with_leaf_labels=has_leaf_labels) if upright else []
        most_room = self._breadth_room(upright, count_across, shares_axis=self._may_share)
        level_breadths = [breadth for breadth in level_breadths if breadth <= most_room]
        if self._is_tubes and level_breadths and level_breadths[-1] > wanted_breadth:
            wanted_breadth = level_breadths[max(len(level_breadths) - 2, 0)]
        own_axis_room = self._breadth_room(upright, count_across, shares_axis=False)
        shares_axis = own_axis_room < min(wanted_breadth, most_room)
        breadth_room = most_room if shares_axis else own_axis_room
        breadth = min(wanted_breadth, breadth_room)
        if breadth < least.breadth:
            breadth = max(least.breadth, self.default_size.outgrown_breadth())
        names_are_level = bool(level_breadths) and level_breadths[-1] <= breadth

        # Along time: the leaves' labels, and then the names.
        name_depth = self._labels.level_name_depth if names_are_level else self._labels.outward_name_depth
        leaf_depth = self._labels.leaf_label_depth if has_leaf_labels else 0.0
        easy_length = self.default_size.length_for(breadth)
        kept_length = min(self.default_size.length_for(wanted_breadth), MAX_LENGTH_PER_BREADTH * breadth)
        wanted_length = max(easy_length, kept_length)
        length_room = self._length_room(upright, count_along, own_depth=leaf_depth + name_depth, shared_depth=0.0)
        # Only tubes have their tips at the same places in all panels, whatever leaves the loci have.
        may_share_names = self._may_share and self._is_tubes and count_along > 1
        names_are_deep = not (names_are_level or self._labels.names_are_short)
        shares_names = may_share_names and names_are_deep and length_room < wanted_length
        if shares_names:
            length_room = self._length_room(upright, count_along, own_depth=leaf_depth, shared_depth=name_depth)
        length = max(min(wanted_length, length_room), least.length)

        easy_breadth = self.default_size.breadth(with_leaf_labels=False, upright=upright)
        rating = min(breadth / easy_breadth, 1) * min(length / easy_length, 1)
        rating *= math.sqrt(self._panel_count / (rows * columns))  # Empty cells are a smaller fault than small trees.
        if not upright:
            rating *= SIDEWAYS_RATING
        elif self._is_tubes and names_are_deep:
            rating *= TURNED_NAMES_RATING
        if shares_names:
            rating *= SHARED_NAMES_RATING
        if has_leaf_labels and breadth < self._labels.leaf_label_breadth:
            rating = 0.0
        elif self.default_size.leaves_are_labelled and not has_leaf_labels:
            rating *= NO_LEAF_LABELS_RATING

        excess_across = count_across * max(breadth - breadth_room, 0.0)
        excess_along = count_along * max(length - length_room, 0.0)
        return GridChoice(
            layout=layout,
            columns=columns,
            rows=rows,
            size=DrawingSize(breadth, length),
            least_size=least,
            has_leaf_labels=has_leaf_labels,
            shares_axis=shares_axis,
            shares_names=shares_names,
            name_depth=name_depth,
            excess_width=excess_across if upright else excess_along,
            excess_height=excess_along if upright else excess_across,
            rating=rating,
        )

    def _breadth_room(self, upright: bool, count: int, *, shares_axis: bool) -> float:
        """Return the most breadth that each of `count` drawings can have, side by side across the page."""
        axis_depth = 0.0
        if self._has_axis:
            axis_depth = UPRIGHT_AXIS_DEPTH if upright else SIDEWAYS_AXIS_DEPTH
        room = self._page_width if upright else self._page_height - count * self._panel_title_height
        room -= axis_depth if shares_axis else count * axis_depth
        return (room - (count - 1) * CELL_GAP) / count - BARE_MARGINS

    def _length_room(self, upright: bool, count: int, *, own_depth: float, shared_depth: float) -> float:
        """Return the most length that each of `count` drawings can have, one after the other along time.

        Each has labels of `own_depth`, and they have labels of `shared_depth` in common.
        """
        room = self._page_height - count * self._panel_title_height if upright else self._page_width
        return (room - shared_depth - (count - 1) * CELL_GAP) / count - own_depth - BARE_MARGINS
