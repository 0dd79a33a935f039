"""An overview on its toyplot axes: it paints itself when the canvas is rendered, and makes room for annotations.

An *annotation* is a mark that the caller adds to the axes afterwards, usually with `tree.annotate`. Going out from
each tip there are the added markers, then our name, and then any added names. A *depth* is a distance in pixels out
from the end of a tip.
"""

from __future__ import annotations

from typing import Any
from xml.etree.ElementTree import Element

from toytree_msc.draw.annotation_layout import SAME_POINT_TOLERANCE, align_tip_names, repeats_names, widen_margins
from toytree_msc.draw.labels.tip_row import LABEL_GAP
from toytree_msc.draw.overview.layout import OverviewLayout
from toytree_msc.draw.overview.painter import OverviewPainter
from toytree_msc.draw.overview.parts import OverviewParts
from toytree_msc.draw.page.axis import TimeAxis
from toytree_msc.draw.page.coordinates import Box, LocalBox, PanelTransform
from toytree_msc.draw.panel import MAX_ROUNDS, MIN_DRAWING_SHARE
from toytree_msc.draw.toyplot_internals.annotations import (
    AddedMark,
    find_annotations,
    has_annotations,
    hide_scale_bar,
    shift_on_page,
    undo_box_outline_shift,
    visible_axes,
)
from toytree_msc.draw.toyplot_internals.axes import axes_box, set_axis_limits, update_projections
from toytree_msc.draw.toyplot_internals.marks import make_species_mark, transform_on_axes
from toytree_msc.errors import warn


class OverviewOnAxes:
    """One drawing of an overview, with the state that annotations can change. `mark` is what the caller gets back."""

    def __init__(self, parts: OverviewParts, layout: OverviewLayout) -> None:
        """Make the mark."""
        self._parts = parts
        self._layout = layout
        self._domain = layout.domain
        self._axes_are_ours = parts.options.page.axes is None

        # Annotations can change these three.
        self._painter = OverviewPainter(parts, layout)
        self._time_axis = layout.time_axis
        outer_box = layout.page.tree_box if self._axes_are_ours else layout.page.content_box
        self._margins = outer_box.margins_to(layout.drawing_box)

        species = parts.panel.embedding.species
        self.mark = make_species_mark(self._domain, layout.shape.geometry, species.parent, species.ntips)
        self.mark.setup(self._domain, self._paint)
        self.mark.host(self._make_room_for_annotations, label_depth=layout.margins.tipward)
        self.mark.order = parts.order

    def add_to(self, axes: Any) -> None:
        """Add the mark to toyplot axes."""
        axes.add_mark(self.mark)
        self._apply_margins(axes)

    def _paint(self, parent: Element, transform: PanelTransform) -> None:
        """Add the tree and its time axis to the SVG element `parent`."""
        self._painter.paint(parent, transform)
        if self._time_axis is not None:
            self._time_axis.paint(parent, transform)

    def _apply_margins(self, axes: Any) -> None:
        """Make the axes keep the current margins: ours by exact limits, and the caller's through the mark."""
        if self._axes_are_ours:
            set_axis_limits(axes, self._domain, self._margins)
        else:
            self.mark.margins = self._margins

    def _make_room_for_annotations(self, axes: Any) -> None:
        """Adjust the drawing to what the axes now hold. They call this before they are used, after any addition."""
        if self._axes_are_ours:
            undo_box_outline_shift(axes, self._layout.page.tree_box, upright=self._layout.domain.upright)
            if axes.x.domain.min is None or axes.y.domain.min is None:  # Sharing an axis clears its limits.
                self._apply_margins(axes)
        self._replace_scale_bars(axes)
        if has_annotations(axes) or self._time_axis is not self._layout.time_axis:
            update_projections(axes)
            if self._parts.panel.embedding.species_are_dated:
                align_tip_names(axes, transform_on_axes(axes, self._domain), self._layout.shape.geometry)
            self._shrink_until_annotations_fit(axes)

    def _replace_scale_bars(self, axes: Any) -> None:
        """Hide the scale bars that were added to the axes, and show their ticks on our own time axis."""
        embedding = self._parts.panel.embedding
        for axis in visible_axes(axes, self._domain.time_axis_name):
            is_callers_axis = axis in (axes.x, axes.y) and not self._axes_are_ours
            if is_callers_axis and self._time_axis is None:
                continue
            request = hide_scale_bar(axis)
            if embedding.species_are_dated:
                self._time_axis = TimeAxis.for_scale_bar(
                    request, self._domain, self._parts.options.time, self._layout.length, embedding.time_unit
                )
            else:
                warn("This tree is drawn by its topology, so a scale bar would be false. It was left out.")

    def _shrink_until_annotations_fit(self, axes: Any) -> None:
        """Widen the margins until all annotations lie within the axes, or warn if too little would be left."""
        for _ in range(MAX_ROUNDS):
            update_projections(axes)
            transform = transform_on_axes(axes, self._domain)
            outer_box = axes_box(axes)
            margins = widen_margins(self._margins, outer_box, transform.drawing_box, self._arrange(axes, transform))
            if margins is None:
                return
            remaining = outer_box.inset(margins)
            if min(remaining.width / outer_box.width, remaining.height / outer_box.height) < MIN_DRAWING_SHARE:
                warn("An annotation reaches beyond the figure. Enlarge the figure, or make the annotation smaller.")
                return
            self._margins = margins
            self._apply_margins(axes)

    def _arrange(self, axes: Any, transform: PanelTransform) -> list[Box]:
        """Stack the annotations and our names at the tips, and return the boxes that must lie within the axes."""
        boxes = []
        added_names = []
        self._painter.name_offset = 0.0
        for annotation in find_annotations(axes):
            depths = self._depths_at_tips(annotation, transform)
            if annotation.texts and len(depths) == len(annotation.anchors):
                added_names.append((annotation, depths))
                continue
            boxes += annotation.boxes
            for near, far in depths:
                if near < min(self._layout.names.depths):  # What starts beyond the names is not in their way.
                    self._painter.name_offset = max(self._painter.name_offset, far)

        names = self._layout.names
        groups_depth = self._layout.groups.layout.depth
        self._painter.shows_names = not any(repeats_names(annotation, names.texts) for annotation, _ in added_names)
        used_depth = self._painter.name_offset
        if self._painter.shows_names or groups_depth:
            used_depth += max(names.depths) + groups_depth
        for annotation, depths in added_names:
            shift = max(used_depth + LABEL_GAP - min(near for near, _ in depths), 0.0)
            boxes += _shift_outward(axes, annotation, transform, shift)
            used_depth = shift + max(far for _, far in depths)

        own_boxes = self._painter.name_boxes(transform)
        if axis := self._time_axis:
            own_boxes.append(LocalBox(-axis.depth, 0, low=-axis.overhang, high=transform.length + axis.overhang))
        return boxes + [transform.page_box(box) for box in own_boxes]

    def _depths_at_tips(self, annotation: AddedMark, transform: PanelTransform) -> list[tuple[float, float]]:
        """Return the depths at which an annotation starts and ends, for each of its items that is attached to a tip."""
        tip_ends = [(transform.across(x), transform.along(y)) for x, y in self._layout.shape.name_points]
        panel = self._parts.panel
        depths = []
        for anchor, page_box in zip(annotation.anchors, annotation.boxes, strict=True):
            across, along = transform.local_point(anchor)
            place = int(across / transform.breadth * len(tip_ends))
            if not 0 <= place < len(tip_ends):
                continue
            tip_across, tip_along = tip_ends[panel.species[place]]
            if abs(across - tip_across) + abs(along - tip_along) < SAME_POINT_TOLERANCE:
                box = transform.local_box(page_box)
                depths.append((along - box.high, along - box.low))
        return depths


def _shift_outward(axes: Any, annotation: AddedMark, transform: PanelTransform, shift: float) -> list[Box]:
    """Have an annotation painted `shift` pixels farther from the tips, and return its new boxes."""
    origin_x, origin_y = transform.page_point(0, 0)
    shifted_x, shifted_y = transform.page_point(0, -shift)
    dx = shifted_x - origin_x
    dy = shifted_y - origin_y
    shift_on_page(axes, annotation, (dx, dy))
    return [box.shifted(dx, dy) for box in annotation.boxes]
