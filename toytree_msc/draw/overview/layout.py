"""Settle the shape and the size of an overview's tree, with its fonts, its time axis and its page.

The height of the page decides the *pitch*, which is the distance between two species, and so the fonts. The width that
the names then leave goes to the branches. For an upright tree, height and width change places. An undated tree is
measured in *levels*, of which each inner branch is one long. All distances are in pixels.
"""

from __future__ import annotations

from dataclasses import replace

from toytree_msc.draw.overview.branch_texts import DIGIT_HEIGHT, TEXT_GAP, over_side
from toytree_msc.draw.overview.groups import OverviewGroups
from toytree_msc.draw.overview.page import OverviewPage, check_drawing_size
from toytree_msc.draw.overview.parts import OverviewParts
from toytree_msc.draw.overview.tip_names import TipNames, least_pitch
from toytree_msc.draw.overview.tree_shape import (
    SHORT_TIP,
    TreeShape,
    aligned_shape,
    dated_shape,
    levels_past_texts,
    ragged_shape,
)
from toytree_msc.draw.page.axis import TimeAxis
from toytree_msc.draw.page.coordinates import Box, PageSize, PanelDomain, PanelTransform, TreeMargins
from toytree_msc.draw.page.time_scales import PanelTimeScales
from toytree_msc.draw.primitives.text import MIN_LEGIBLE_SIZE, Font
from toytree_msc.geometry.time.scale import TimeScale

ROUNDS = 3
"""The layout is made this many times, since the axis and the legend depend on the size that they help to decide."""
MIN_MARGIN = 2.0
CORNER_GAP = 20.0
"""The least distance between the tree and a legend in its corner."""
EASY_LEVEL = 46.0
"""The length of a bar's branch where the page has room."""
EASY_BARE_LEVEL = 24.0
"""The length of an inner branch without a bar where the page has room."""
MIN_BAR_LEVEL = 11.0
"""Shorter branches than this cannot be read as bars, so a deeper tree gets pies."""
EASY_TIME_PER_SPECIES = 30.0
"""Where the page has room, a tree with pies is this long for each species."""
BAR_PER_PITCH = 0.56
MIN_BAR_THICKNESS = 4.0
MAX_BAR_THICKNESS = 10.0
PIE_PER_PITCH = 0.8
MIN_PIE_DIAMETER = 10.0
MAX_PIE_DIAMETER = 17.0
TEXT_PER_NAME_SIZE = 0.8
"""Numbers and labels on the tree have this share of the names' font size, if that can be read."""
LEVEL_TEXT_PITCH = 30.0
"""In an upright tree, numbers and labels are level if the pitch is at least this, and otherwise read upward."""
DATED_STEM_SHARE = 0.02
"""The drawing of a dated tree goes on past the root, or the highest node bar, by this share of its length."""


class OverviewLayout:
    """Where everything goes in an overview, and how large it is."""

    shape: TreeShape
    names: TipNames
    groups: OverviewGroups
    has_pies: bool
    """Whether the shares of the loci are pies at the nodes, and not bars along the branches."""
    pitch: float
    length: float
    """The size of the drawing along time, from the outermost tip to the top of the root's branch."""
    margins: TreeMargins
    time_axis: TimeAxis | None

    def __init__(self, parts: OverviewParts, caption: str) -> None:
        """Lay out the page. `caption` is text for its title."""
        self._parts = parts
        self._options = parts.options
        self._is_dated = parts.panel.embedding.species_are_dated
        self._tips_have_bars = any(tip in parts.shares.segments for tip in parts.panel.embedding.collapsed_clades)
        page_options = parts.options.page
        may_use_corner = not (self._is_dated or page_options.upright) and page_options.axes is None
        self._lay_out(OverviewPage(page_options, parts.legend, caption, use_corner=may_use_corner))
        if not self._corner_is_free():
            self._lay_out(OverviewPage(page_options, parts.legend, caption, use_corner=False))

    @property
    def bar_thickness(self) -> float:
        """Return the size of a bar across its branch."""
        thickness = min(BAR_PER_PITCH * self.pitch, MAX_BAR_THICKNESS)
        if self._tips_have_bars:  # The bars of neighbouring tips leave room for a number between them.
            room = self.pitch - DIGIT_HEIGHT * self.text_font.size - 4 * TEXT_GAP
            return min(thickness, max(room, MIN_BAR_THICKNESS))
        return thickness

    @property
    def pie_diameter(self) -> float:
        """Return the size of a pie."""
        return min(max(PIE_PER_PITCH * self.pitch, MIN_PIE_DIAMETER), MAX_PIE_DIAMETER)

    @property
    def text_font(self) -> Font:
        """Return the font of the numbers and labels on the tree."""
        style = self._parts.nodes.label_style
        if style.size_is_given:
            return style.font
        return style.font.sized(round(max(TEXT_PER_NAME_SIZE * self.names.font.size, MIN_LEGIBLE_SIZE), 2))

    @property
    def texts_are_turned(self) -> bool:
        """Return whether the numbers and labels on the tree read upward."""
        return self._options.page.upright and self.pitch < LEVEL_TEXT_PITCH

    @property
    def domain(self) -> PanelDomain:
        """Return the range of coordinates that the drawing shows."""
        page = self._options.page
        tip_row = self.shape.geometry.tip_row
        return PanelDomain(
            layout=page.layout,
            left=tip_row.left,
            right=tip_row.right,
            scale=self.shape.scale,
            baseline=(page.xbaseline, page.ybaseline),
        )

    @property
    def drawing_box(self) -> Box:
        """Return the box of the lines alone."""
        return self.page.tree_box.inset(self.margins.on_page(self._options.page.layout))

    def _lay_out(self, page: OverviewPage) -> None:
        """Make the layout on this page."""
        self.page = page
        self.length = page.most_length
        self.margins = TreeMargins(first=MIN_MARGIN, last=MIN_MARGIN, tipward=0.0, rootward=MIN_MARGIN)
        for _ in range(ROUNDS):
            self._lay_out_once()

    def _corner_is_free(self) -> bool:
        """Return whether the legend, if it stands in the corner under the root, is well clear of the tree."""
        legend = self.page.corner_legend
        if legend is None:
            return True
        top = self.shape.scale.top
        last_x = (legend.height + CORNER_GAP) / self.pitch
        outlines = [outline for outline in self.shape.geometry.outlines if outline and outline.lefts[0] < last_x]
        free_length = (top - max(outline.ys[-1] for outline in outlines)) / top * self.length
        return free_length >= legend.width + CORNER_GAP

    def _lay_out_once(self) -> None:
        """Make the layout, with the margins, the length and the page's width from the round before as guesses."""
        species_count = self._parts.panel.embedding.species.ntips
        sides = self.margins.first + self.margins.last
        self.pitch = self.page.pitch_for(
            species_count, sides, least_pitch(self._parts.label_style), widest=self._tips_have_bars
        )
        self._choose_shape()
        check_drawing_size(self.length)
        self.time_axis = self._make_time_axis()
        self.margins = self._needed_margins()

        breadth = self.margins.first + self.pitch * species_count + self.margins.last
        length = self.margins.rootward + self.length + self.margins.tipward
        upright = self._options.page.upright
        self.page.fit_around(PageSize(breadth, length) if upright else PageSize(length, breadth))

    def _choose_shape(self) -> None:
        """Set the shape with its names and length: dated, or else with bars, or with pies if those are too short."""
        parts = self._parts
        easy_pie_length = EASY_TIME_PER_SPECIES * parts.panel.embedding.species.ntips
        self.has_pies = self._is_dated
        self.names = self._make_names()
        if self._is_dated:
            self._set_shape(dated_shape(parts.panel, self._time_scale()))
            self.length = self._length_near(easy_pie_length)
            return

        self._set_shape(self._shape_for_bars())
        self.length = self._length_near(self._easy_level() * self.shape.scale.top)
        if self.length < MIN_BAR_LEVEL * self.shape.scale.top:
            self.has_pies = True
            self.names = self._make_names()
            self._set_shape(aligned_shape(parts.panel))
            self.length = self._length_near(easy_pie_length)

    def _set_shape(self, shape: TreeShape) -> None:
        """Set the shape, and the marks of the groups beyond its names."""
        parts = self._parts
        self.shape = shape
        are_ragged = len({y for _, y in shape.name_points}) > 1
        self.groups = OverviewGroups(parts.panel, parts.label_style, self.names, self.pitch, tips_are_ragged=are_ragged)

    def _make_names(self) -> TipNames:
        """Return the names, clear of markers at the tips and of the pies of the youngest nodes."""
        parts = self._parts
        start_depth = parts.nodes.tipward_reach(self._options.page.upright)
        if self.has_pies and parts.shares.segments:
            start_depth = max(start_depth, self.pie_diameter / 2 - parts.label_style.species_gap + TEXT_GAP)
        return TipNames(parts.panel, parts.label_style, self.pitch, start_depth)

    def _shape_for_bars(self) -> TreeShape:
        """Return the undated tree with short tips, each long enough for its name to clear the texts on the tree."""
        parts = self._parts
        if self._options.labels.tip_labels_angles is not None:  # Slanted names would run into their neighbours' lines.
            return aligned_shape(parts.panel)
        species = parts.panel.embedding.species
        edge_labels = parts.nodes.edge_labels(0)
        branches = [*parts.numbers, *(branch for branch, text in enumerate(edge_labels) if text)]
        short_tips = [tip for tip in range(species.ntips) if tip not in parts.shares.segments]
        tips_carry_texts = any(branch in short_tips for branch in branches) or any(parts.nodes.node_labels(0))

        text_height = self.text_font.size * (DIGIT_HEIGHT if parts.numbers else 1)
        clearance = self.bar_thickness / 2 + 2 * TEXT_GAP + text_height + self.names.font.size / 2
        side = over_side(self._options.page.upright)
        least_levels = levels_past_texts(parts.panel, branches, side=side, clearance=clearance / self.pitch)
        return ragged_shape(parts.panel, 1.0 if tips_carry_texts else SHORT_TIP, least_levels)

    def _easy_level(self) -> float:
        """Return the length of an inner branch that holds its bar and its labels with ease."""
        nodes = self._parts.nodes
        texts = [*nodes.edge_labels(0), *nodes.node_labels(0)]
        widest = max(map(self.text_font.width, texts), default=0.0)
        return max(EASY_LEVEL if self._parts.shares.segments else EASY_BARE_LEVEL, widest + 8 * TEXT_GAP)

    def _length_near(self, easy_length: float) -> float:
        """Return the length of the drawing that is nearest to `easy_length`, of those that suit the page."""
        longest = self._length_filling(self.page.most_length)
        if self.page.length_is_given:
            return longest
        # Names that are nearly as long as the page is wide make it wider, rather than crush the tree.
        longest = max(longest, self.page.most_length / 4)
        return min(max(easy_length, self._length_filling(self.page.least_length)), longest)

    def _length_filling(self, room: float) -> float:
        """Return the length of the drawing at which, with its margins, the name that reaches farthest fills `room`."""
        top = self.shape.scale.top
        lengths = []
        for (_, y), depth in zip(self.shape.name_points, self._tip_depths(), strict=True):
            lengths.append((room - self.margins.rootward - depth) * top / (top - y))
        return min(lengths)

    def _tip_depths(self) -> list[float]:
        """Return the room that is needed beyond each tip."""
        least = max(self.margins.rootward, MIN_MARGIN)  # The last label of an axis reaches as far as the first.
        return [max(name + marks, least) for name, marks in zip(self.names.depths, self.groups.depths, strict=True)]

    def _needed_margins(self) -> TreeMargins:
        """Return the margins that hold the names, the time axis, and the markers and texts at the drawing's edges."""
        parts = self._parts
        shape = self.shape
        tipward = max(
            depth - y / shape.scale.top * self.length
            for (_, y), depth in zip(shape.name_points, self._tip_depths(), strict=True)
        )
        breadth = self.pitch * len(shape.name_points)
        size = PageSize(breadth, self.length) if self._options.page.upright else PageSize(self.length, breadth)
        transform = PanelTransform.onto_box(self.domain, Box(left=0, right=size.width, top=0, bottom=size.height))
        name_boxes = self.names.boxes(transform, shape, offset=0.0)

        around_nodes = max(MIN_MARGIN, parts.nodes.marker_reach())
        first = max(MIN_MARGIN, around_nodes - self.pitch / 2, -min(box.left for box in name_boxes))
        last = max(MIN_MARGIN, around_nodes - self.pitch / 2, max(box.right for box in name_boxes) - breadth)
        edge_labels = parts.nodes.edge_labels(0)
        if any(edge_labels):
            first = max(first, self.text_font.size + 2 * TEXT_GAP - self.pitch / 2)
            last = max(last, first)
        rootward = around_nodes
        if edge_labels and edge_labels[-1]:  # The root's branch is too short for its label.
            font = self.text_font
            rootward = max(rootward, font.size if self._options.page.upright else font.width(edge_labels[-1]))
        if self.time_axis is not None:
            first = max(first, self.time_axis.depth)
            rootward = max(rootward, self.time_axis.overhang)
        return TreeMargins(first=first, last=last, tipward=tipward, rootward=rootward)

    def _time_scale(self) -> TimeScale:
        """Return the scale of a dated tree. It is linear unless another is asked for, since no gene lines crowd it."""
        parts = self._parts
        time = self._options.time
        if time.time_scale == "auto":
            time = replace(time, time_scale="linear")
        scales = PanelTimeScales(
            [parts.panel],
            time,
            axes=self._options.page.axes,
            highest_node_bar=parts.node_bars.max_height,
            widths_show_sizes=False,
        )
        (scale,) = scales.for_length(self.length)
        (oldest_y,) = scale.y([max(parts.panel.embedding.heights[-1], parts.node_bars.max_height)])
        if time.max_time is not None or not oldest_y:
            return scale
        return replace(scale, top=oldest_y * (1 + DATED_STEM_SHARE))

    def _make_time_axis(self) -> TimeAxis | None:
        """Return the time axis, or None if the tree is undated or the axis is turned off."""
        time = self._options.time
        if not (self._is_dated and time.scale_bar):
            return None
        return TimeAxis(
            self.shape.scale,
            name=time.time_label,
            time_unit=self._parts.panel.embedding.time_unit,
            unit=float(time.scale_bar),  # True is a unit of 1.
            upright=self._options.page.upright,
            length=self.length,
        )
