"""Fit the trees, their axis, labels and legend to the page. Each needs the others, so this goes in rounds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.lettering import Lettering
from toytree_msc.draw.labels.tips import TipLabels
from toytree_msc.draw.page.axis import TimeAxis
from toytree_msc.draw.page.grid import Grid
from toytree_msc.draw.page.layout import Page
from toytree_msc.draw.page.legend import Entry, Item, WidthKey, size_title
from toytree_msc.draw.toyplot_internals.axes import time_scale_of
from toytree_msc.draw.trees.painter import Painter
from toytree_msc.errors import MSCError, warn
from toytree_msc.geometry.branches.log_widths import needs_log_widths
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.styles import stage
from toytree_msc.geometry.styles.base import AvailableSpace, GeometryOptions
from toytree_msc.geometry.time.choice import Spans
from toytree_msc.geometry.time.scale import STEM, TimeScale, log_scale, rank_scale, tallest_of
from toytree_msc.model.trees.size_widths import WidthScale, check_sizes
from toytree_msc.options.drawing import PageOptions, SpaceOptions, TimeOptions
from toytree_msc.options.ordering import OrderOptions

ROUNDS, SETTLED = 5, 0.75
"""Rounds end when the drawing's size changes by fewer pixels than this."""


def shape_for(views: Sequence[PanelContent], options: SpaceOptions, request: OrderOptions) -> GeometryOptions:
    style, trees = request.style, list(dict.fromkeys(view.embedding for view in views))
    own = {"rectangular": "lineages", "proportional": "size"}.get(style, options.widths or "lineages")
    if options.widths not in (None, own):
        raise MSCError(f'The {style} style cannot have widths="{options.widths}". Pass style="tubes".')
    for embedding in trees if style == "tubes" and own == "size" else ():
        check_sizes(embedding, request.min_width, 'widths="size"', 'widths="lineages"')
    width = WidthScale.of(request.width_scale, trees, request.min_width) if own == "size" else None
    return GeometryOptions(style, options.gap, options.spacing, request.min_width, width)


class Fitting:
    def __init__(
        self,
        views: Sequence[PanelContent],
        lettering: Lettering,
        options: PageOptions,
        time: TimeOptions,
        shape: GeometryOptions,
        grid: Grid,
        painter: Painter,
    ) -> None:
        self._views, self._options, self.time, self._shape = views, options, time, shape
        self._trees = list(dict.fromkeys(view.embedding for view in views))
        beyond = painter.bars.reach * (1 + STEM) if painter.bars.reach > tallest_of(self._trees, None) else None
        self._max_time = time.max_time or beyond
        inset = painter.nodes.tipward_reach(options.upright)
        leaf_label, species_labels = lettering.wishes()
        layers = views[0].layers
        size, depth, overhang = grid.first_guess, 0.0, 0.0
        for _ in range(ROUNDS):
            self.scales = self._time_scales(size[1])
            timed = time.scale_bar and all(embedding.timed for embedding in self._trees)
            self.axes = {scale: TimeAxis(scale, time, options.upright, size[1]) for scale in set(self.scales) if timed}
            depth = max([depth, *(axis.depth for axis in self.axes.values())])
            overhang = max([overhang, *(axis.overhang for axis in self.axes.values())])
            room = AvailableSpace(*size, grid.nominal_length, leaf_label, species_labels, layered=bool(layers))
            self.stage = stage([*views, *layers], self.scales + self.scales[:1] * len(layers), shape, room)
            panels = list(zip(views, lettering.names, self.stage.tip_rows, strict=False))
            labels = partial(TipLabels, panels, lettering, inset, bool(leaf_label))
            self.page = Page(grid, options, depth, overhang, labels, partial(self._legend, painter.legend, size[0]))
            self.labels = self.page.labels
            dropped = leaf_label and not self.labels.leaf_font
            if not dropped and all(abs(a - b) < SETTLED for a, b in zip(size, self.page.drawing, strict=True)):
                break
            size, leaf_label = self.page.drawing, 0.0 if dropped else leaf_label

    def panel_geometries(self) -> list[PanelGeometry]:
        """Each view's. A cloud is alone in its figure."""
        panel_geometries = self.stage.panel_geometries()
        return (
            [replace(panel_geometries[0], layers=panel_geometries[1:])] if self._views[0].layers else panel_geometries
        )

    def warn(self) -> None:
        for complaint in self.labels.complaints:
            warn(complaint)
        width, pixels = self._shape.width, self.stage.pixels_per_width
        if width and needs_log_widths(self._views, self.scales, width, self._shape.min_width, pixels):
            warn(
                f"The population sizes differ {width.largest / width.smallest:,.0f}-fold, so at true widths "
                'the small ones cannot be read. Pass width_scale="log".'
            )

    @cached_property
    def _spans(self) -> Spans:
        return Spans(self._views, self._max_time, sized=self._shape.width is not None)

    def _time_scales(self, length: float) -> list[TimeScale]:
        """Each view's. Only ranks, which belong to one species tree, differ between views."""
        options, trees = self._options, self._trees
        kind, max_time = self.time.time_scale, self._max_time
        if kind == "rank":
            ranked = {embedding: rank_scale(embedding, max_time) for embedding in trees}
            return [ranked[view.embedding] for view in self._views]
        if kind == "auto" and options.axes is not None and (earlier := time_scale_of(options.axes)):
            scale = earlier.over(trees, max_time)
        elif kind in ("auto", "stretched"):
            scale = self._spans.scale(length, stretch=kind == "stretched")
        else:
            scale = log_scale(trees, max_time) if kind == "log" else TimeScale(kind).over(trees, max_time)
        return [scale] * len(self._views)

    def _legend(self, items: list[Item], staged: float, breadth: float) -> list[Item]:
        """For a drawing of this breadth, when the stage was made for another."""
        if not self._options.legend:
            return []
        extra: list[Item] = []
        if self._shape.width:
            pixels = self.stage.pixels_per_width * breadth / staged
            extra.append(WidthKey.of(size_title(self._trees[0].sizes.feature), self._shape.width, pixels))
        unasked = self.time.time_scale == "auto" and self.scales[0].kind != "linear"
        if unasked and not self.axes and any(embedding.dated for embedding in self._trees):  # no axis says so
            extra.append(Entry("branch lengths not to scale", "", ""))
        return items + extra
