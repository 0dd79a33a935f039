"""Settle the size of a figure's drawings, together with their time scales, axes, labels and legend.

These depend on each other in a circle. The size of a drawing decides its time scale and where its tips stand. Those
decide the time axis and the tip labels, and so the margins; and the margins decide the size. So the layout starts from
a guess at the size, and is repeated until the size stops changing.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from toytree_msc.draw.content import PanelContent, distinct_embeddings
from toytree_msc.draw.labels.tip_row import PanelTips
from toytree_msc.draw.labels.tip_style import TipLabelStyle
from toytree_msc.draw.labels.tips import lay_out_tip_labels
from toytree_msc.draw.page.axis import TimeAxis
from toytree_msc.draw.page.coordinates import DrawingSize
from toytree_msc.draw.page.grid import PanelGrid
from toytree_msc.draw.page.layout import AxisRoom, PageLayout, lay_out_page
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.page.legend_scales import WidthKey, population_size_title
from toytree_msc.draw.page.time_scales import PanelTimeScales
from toytree_msc.draw.trees.painter import TreePainter
from toytree_msc.errors import warn
from toytree_msc.geometry.branches.log_widths import needs_log_widths
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.styles import lay_out_panels
from toytree_msc.geometry.styles.base import StyleGeometry
from toytree_msc.geometry.styles.inputs import AvailableSpace, GeometryOptions
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.options.drawing import DrawingOptions

MAX_ROUNDS = 5
"""The most times that the layout is made. The last one is used even if the size has not settled."""
SIZE_TOLERANCE = 0.75
"""The rounds end when the drawing's size changes by fewer pixels than this, both across the species and along time."""


class FigureLayout:
    """The time scales, time axes, geometry and page layout that all panels of a figure are drawn with."""

    time_scales: list[TimeScale]
    """The scale of each panel."""
    time_axes: dict[TimeScale, TimeAxis]
    """The axis for each of those scales; empty if the figure shows no time axis."""
    time_unit: str
    """The unit that all panels' heights have, such as "generations"; "" if it is unknown or they differ."""
    page: PageLayout

    def __init__(
        self,
        panels: Sequence[PanelContent],
        options: DrawingOptions,
        *,
        geometry_options: GeometryOptions,
        label_style: TipLabelStyle,
        grid: PanelGrid,
        painter: TreePainter,
        remarks: Sequence[str],
    ) -> None:
        """Lay out the `panels` of all pages.

        The `painter` tells how far its markers and bars reach, and what it needs in the legend. The `remarks` are
        lines of text that go first in the legend.
        """
        self.options = options
        self._panels = panels
        self._embeddings = distinct_embeddings(panels)
        time_units = {embedding.time_unit for embedding in self._embeddings}
        self.time_unit = time_units.pop() if len(time_units) == 1 else ""
        self._geometry_options = geometry_options
        self._label_style = label_style
        self._grid = grid
        self._legend_items = [*(LegendEntry.remark(text) for text in remarks), *painter.legend]
        self._marker_depth = painter.nodes.tipward_reach(options.page.upright)
        self._species_name_rooms = label_style.species_name_rooms()
        self._scale_chooser = PanelTimeScales(
            panels,
            options.time,
            axes=options.page.axes,
            highest_node_bar=painter.node_bars.max_height,
            widths_show_sizes=geometry_options.width_scale is not None,
        )
        self._axis_room = AxisRoom(depth=0.0, overhang=0.0)
        self._repeat_until_settled()

    def panel_geometries(self) -> list[PanelGeometry]:
        """Return the branches and gene lines of each panel. They are costly, and so are no part of the rounds."""
        geometries = self._style_geometry.panel_geometries()
        # A cloud (many loci overlaid in one species tree) is the only panel of its figure. Its loci follow it.
        if self._panels[0].layers:
            species_tree, *loci = geometries
            return [replace(species_tree, layers=loci)]
        return geometries

    def warn_of_illegible_labels(self) -> None:
        """Warn of tip labels that were shrunk or left out."""
        for message in self.page.tip_labels.warnings:
            warn(message)

    def warn_of_thin_branches(self) -> None:
        """Warn if widths show population sizes, and the small ones are too thin to be read."""
        width_scale = self._geometry_options.width_scale
        if width_scale is None:
            return
        min_width = self._geometry_options.min_width
        pixels_per_width = self._style_geometry.pixels_per_width
        if needs_log_widths(self._panels, self.time_scales, width_scale, min_width, pixels_per_width):
            warn(
                f"The population sizes differ {width_scale.largest / width_scale.smallest:,.0f}-fold, so at true "
                'widths the small ones cannot be read. Pass width_scale="log".'
            )

    def _repeat_until_settled(self) -> None:
        """Lay the figure out until its drawings come out at the size that was assumed for them.

        If the leaf labels turn out not to fit, the following rounds keep no room for them.
        """
        size = self._grid.first_guess
        leaf_label_room = self._label_style.min_leaf_label_room() if self._grid.may_label_leaves else 0.0
        for _ in range(MAX_ROUNDS):
            self._lay_out_once(size, leaf_label_room)
            new_size = self.page.drawing_size
            if leaf_label_room and self.page.tip_labels.leaves.font is None:
                leaf_label_room = 0.0
            elif all(abs(old - new) < SIZE_TOLERANCE for old, new in zip(size, new_size, strict=True)):
                break
            size = new_size

    def _lay_out_once(self, size: DrawingSize, leaf_label_room: float) -> None:
        """Set the scales, axes, geometry and page on the assumption that the drawings have this size.

        `leaf_label_room` is the pixels that a leaf's label needs across the species; zero to leave those labels out.
        """
        self.time_scales = self._scale_chooser.for_length(size.length)
        self.time_axes = self._make_time_axes(size.length)
        for axis in self.time_axes.values():  # The room for the axis never shrinks from one round to the next.
            self._axis_room = AxisRoom(
                depth=max(self._axis_room.depth, axis.depth), overhang=max(self._axis_room.overhang, axis.overhang)
            )
        self._style_geometry = self._make_style_geometry(size, leaf_label_room)

        tip_rows = self._style_geometry.tip_rows
        panel_tips = [
            PanelTips(panel, self._label_style.texts[index], tip_rows[index])
            for index, panel in enumerate(self._panels)
        ]
        lay_out_labels = partial(
            lay_out_tip_labels,
            panel_tips,
            self._label_style,
            marker_depth=self._marker_depth,
            try_leaf_labels=bool(leaf_label_room),
        )
        legend_items_for = partial(self._legend_items_for, assumed_breadth=size.breadth)
        self.page = lay_out_page(self._grid, self.options.page, self._axis_room, lay_out_labels, legend_items_for)

    def _make_time_axes(self, length: float) -> dict[TimeScale, TimeAxis]:
        """Return an axis for each scale; or none, if they are turned off or some species tree has no dates."""
        time_options = self.options.time
        if not (time_options.scale_bar and all(embedding.species_are_dated for embedding in self._embeddings)):
            return {}
        unit = float(time_options.scale_bar)  # True is a unit of 1.
        upright = self.options.page.upright
        return {
            scale: TimeAxis(
                scale, name=time_options.time_label, time_unit=self.time_unit, unit=unit, upright=upright, length=length
            )
            for scale in set(self.time_scales)
        }

    def _make_style_geometry(self, size: DrawingSize, leaf_label_room: float) -> StyleGeometry:
        """Return the style's geometry for drawings of this size. The loci of a cloud are added as further panels."""
        cloud_layers = self._panels[0].layers
        space = AvailableSpace(
            size.breadth,
            size.length,
            self._grid.nominal_length,
            leaf_label_room,
            self._species_name_rooms,
            layered=bool(cloud_layers),
        )
        scales = self.time_scales + [self.time_scales[0]] * len(cloud_layers)
        return lay_out_panels([*self._panels, *cloud_layers], scales, self._geometry_options, space)

    def _legend_items_for(self, breadth: float, assumed_breadth: float) -> list[LegendItem]:
        """Return the legend's items for drawings of `breadth` pixels, whose geometry was made for `assumed_breadth`."""
        if not self.options.page.legend:
            return []
        items = list(self._legend_items)
        width_scale = self._geometry_options.width_scale
        if width_scale is not None:
            title = population_size_title(self._embeddings[0].sizes.feature)
            pixels_per_width = self._style_geometry.pixels_per_width * breadth / assumed_breadth
            items.append(WidthKey.for_scale(title, width_scale, pixels_per_width))
        # A scale that is not linear, and that the caller did not ask for, needs a remark if no axis shows it.
        is_unexpected_scale = self.options.time.time_scale == "auto" and self.time_scales[0].kind != "linear"
        if (
            is_unexpected_scale
            and not self.time_axes
            and any(embedding.species_are_dated for embedding in self._embeddings)
        ):
            items.append(LegendEntry.remark("branch lengths not to scale"))
        return items
