"""One panel on its toyplot axes: it paints itself when the canvas is rendered, and makes room for annotations.

A *panel* is one drawing of the species tree with gene trees inside it. An *annotation* is a mark that the caller adds
to the axes afterwards, usually with `tree.annotate`. The page was laid out without it, so the panel moves its labels
aside and shrinks its drawing until the annotation fits.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

from toytree_msc.draw.annotation_layout import align_tip_names, stack_at_tips, widen_margins
from toytree_msc.draw.labels.tip_row import PanelTips
from toytree_msc.draw.page.axis import TimeAxis
from toytree_msc.draw.page.coordinates import Box, LocalBox, PanelDomain, PanelTransform
from toytree_msc.draw.page.figure_layout import FigureLayout
from toytree_msc.draw.toyplot_internals.annotations import (
    has_annotations,
    hide_scale_bar,
    raise_above_branches,
    undo_box_outline_shift,
    visible_axes,
)
from toytree_msc.draw.toyplot_internals.axes import axes_box, set_axis_limits, update_projections
from toytree_msc.draw.toyplot_internals.marks import GeneTreesMark, make_species_mark, transform_on_axes
from toytree_msc.draw.trees.painter import TreePainter
from toytree_msc.errors import warn
from toytree_msc.geometry.panel_geometry import PanelGeometry

MAX_ROUNDS = 12
"""The most times that the drawing is shrunk to make room for annotations."""
MIN_DRAWING_SHARE = 0.25
"""Annotations leave the drawing at least this share of the width of its axes, and of their height."""


class PanelOnAxes:
    """One panel of a figure, with the state that annotations can change. `mark` is what the caller gets back."""

    def __init__(
        self,
        *,
        tips: PanelTips,
        geometry: PanelGeometry,
        domain: PanelDomain,
        layout: FigureLayout,
        painter: TreePainter,
        panel_index: int,
        cell_index: int,
    ) -> None:
        """Make the panel's mark.

        `layout` and `painter` serve the whole figure. `panel_index` is the panel's number among those of all pages, and
        `cell_index` its place on its own page.
        """
        self._panel = tips.panel
        self._tips = tips
        self._geometry = geometry
        self._domain = domain
        self._page = layout.page
        self._time_options = layout.options.time
        self._painter = painter
        self._panel_index = panel_index
        self._cell_index = cell_index
        self._axes_are_ours = layout.options.page.axes is None
        self._original_time_axis = layout.time_axes.get(domain.scale) if self._page.grid.has_axis(cell_index) else None

        # Annotations can change these four.
        outer_box = self._page.cell_box(cell_index) if self._axes_are_ours else self._page.content_box
        self._margins = outer_box.margins_to(self._page.drawing_box(cell_index))
        self._time_axis = self._original_time_axis
        self._label_offset = 0.0
        self._shows_species_names = True

        species_tree = self._panel.embedding.species
        self.mark = make_species_mark(domain, geometry, species_tree.parent, species_tree.ntips)
        self.mark.setup(domain, self._paint_species_layer)
        self.mark.host(self._make_room_for_annotations, label_depth=self._page.tip_labels.depth)

    def add_to(self, axes: Any) -> None:
        """Add the panel's two layers to toyplot axes: the species tree, and over it the gene trees."""
        gene_mark = GeneTreesMark()
        gene_mark.setup(self._domain, self._paint_gene_layer)
        axes.add_mark(self.mark)
        axes.add_mark(gene_mark)
        self._apply_margins(axes)

    def _paint_species_layer(self, parent: Element, transform: PanelTransform) -> None:
        """Add the species tree, the tip labels, the time axis and the title to the SVG element `parent`."""
        self._painter.paint_species(parent, transform, self._panel_index, self._geometry)
        tips = self._tips
        no_names = [""] * len(tips.texts.species)
        if not self._page.grid.has_names(self._cell_index):
            tips = tips._replace(texts=replace(tips.texts, species=no_names, groups=()))
        elif not self._shows_species_names:
            tips = tips._replace(texts=replace(tips.texts, species=no_names))
        self._page.tip_labels.paint(
            parent,
            transform,
            tips,
            guides=self._geometry.guides,
            species_colors=self._painter.nodes.tip_colors[self._panel_index],
            offset=self._label_offset,
        )
        if self._time_axis is not None:
            self._time_axis.paint(parent, transform)
        if self._panel.title:
            self._page.paint_panel_title(parent, self._panel.title, self._cell_index, transform.drawing_box)

    def _paint_gene_layer(self, parent: Element, transform: PanelTransform) -> None:
        """Add the gene trees, and the markers and labels that lie on top of them, to the SVG element `parent`."""
        self._painter.paint_genes(parent, transform, self._panel_index, self._geometry)

    def _apply_margins(self, axes: Any) -> None:
        """Make the axes keep the current margins around the drawing.

        Our own axes get exact limits. The caller's may hold other marks too, so toyplot chooses their limits, and is
        told the margins through the mark.
        """
        if self._axes_are_ours:
            set_axis_limits(axes, self._domain, self._margins)
        else:
            self.mark.margins = self._margins

    def _make_room_for_annotations(self, axes: Any) -> None:
        """Adjust the panel to what the axes now hold. They call this before they are used, after any addition."""
        raise_above_branches(axes)
        if self._axes_are_ours:
            undo_box_outline_shift(axes, self._page.cell_box(self._cell_index), upright=self._domain.upright)
            if axes.x.domain.min is None or axes.y.domain.min is None:  # Sharing an axis clears its limits.
                self._apply_margins(axes)
        self._replace_scale_bars(axes)
        if has_annotations(axes) or self._time_axis is not self._original_time_axis:
            update_projections(axes)
            align_tip_names(axes, transform_on_axes(axes, self._domain), self._geometry)
            self._shrink_until_annotations_fit(axes)

    def _replace_scale_bars(self, axes: Any) -> None:
        """Hide the scale bars that were added to the axes, and show their ticks on our own time axis.

        toyplot's axis would stand outside the page, and knows nothing of a stretched time scale. But if the caller made
        the axes and we show no time axis, their own axis is left as it is.
        """
        for axis in visible_axes(axes, self._domain.time_axis_name):
            is_callers_axis = axis in (axes.x, axes.y) and not self._axes_are_ours
            if is_callers_axis and self._time_axis is None:
                continue
            request = hide_scale_bar(axis)
            if self._panel.embedding.species_are_dated:
                length = self._page.drawing_size.length
                self._time_axis = TimeAxis.for_scale_bar(
                    request, self._domain, self._time_options, length, time_unit=self._panel.embedding.time_unit
                )
            else:
                warn("These trees are drawn by their topology, so a scale bar would be false. It was left out.")

    def _shrink_until_annotations_fit(self, axes: Any) -> None:
        """Widen the margins until all annotations lie within the axes, or warn if too little would be left.

        This goes in rounds, since an annotation that is given in times, such as a bar, moves as the drawing shrinks.
        """
        for _ in range(MAX_ROUNDS):
            update_projections(axes)
            transform = transform_on_axes(axes, self._domain)
            outer_box = axes_box(axes)
            boxes = self._arrange_annotations(axes, transform)
            margins = widen_margins(self._margins, outer_box, transform.drawing_box, boxes)
            if margins is None:
                return
            remaining = outer_box.inset(margins)
            too_narrow = remaining.width < MIN_DRAWING_SHARE * outer_box.width
            too_low = remaining.height < MIN_DRAWING_SHARE * outer_box.height
            if too_narrow or too_low:
                warn("An annotation reaches beyond the figure. Enlarge the figure, or make the annotation smaller.")
                return
            self._margins = margins
            self._apply_margins(axes)

    def _arrange_annotations(self, axes: Any, transform: PanelTransform) -> list[Box]:
        """Keep the annotations and our labels off each other, and return the boxes that the page had no room for."""
        stack = stack_at_tips(axes, transform, self._geometry, self._tips.texts.species, self._page.tip_labels)
        self._label_offset = stack.label_offset
        self._shows_species_names = stack.shows_species_names
        axis = self._time_axis
        if axis is None or axis is self._original_time_axis:
            return stack.boxes
        axis_box = LocalBox(left=-axis.depth, right=0, low=-axis.overhang, high=transform.length + axis.overhang)
        return [*stack.boxes, transform.page_box(axis_box)]
