"""Our toyplot marks, and how toyplot renders them.

A *mark* is toyplot's word for something that is drawn on axes. A panel has two: the species tree, and over it the gene
trees. They hold no shapes, but a function that writes SVG elements once toyplot knows where the axes lie on the page.

Importing this module registers the marks with toyplot's renderer.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import toyplot.coordinates
import toyplot.html
import toyplot.mark

from toytree_msc.draw.page.coordinates import Margins, PanelDomain, PanelTransform
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.geometry.panel_geometry import PanelGeometry

PaintLayer = Callable[[Element, PanelTransform], None]
"""A function that adds one layer of a panel to an SVG element, where the transform puts it."""

_render = toyplot.html._namespace["_render"]
"""toyplot's function for rendering anything, which chooses an implementation by the types of its arguments."""


class PanelMark(toyplot.mark.Mark):
    """One layer of a panel. It tells toyplot the panel's range and margins, and paints when it is rendered."""

    margins = Margins(left=0.0, right=0.0, top=0.0, bottom=0.0)
    """The pixels that toyplot must keep free around the drawing, if it is the one to choose the limits of the axes."""

    def setup(self, domain: PanelDomain, paint: PaintLayer) -> None:
        """Give the mark the range that it covers and the function that paints it, before it is added to axes."""
        self._domain = domain
        self._paint = paint

    def domain(self, axis: str) -> tuple[float, float]:
        """Return the least and greatest data coordinate on the axis "x" or "y". toyplot calls this."""
        return self._domain.data_range(axis)

    def extents(self, axes: Sequence[str]) -> Any:
        """Return the drawing's two corners, and the pixels that the mark reaches from them. toyplot calls this.

        The result has toyplot's form: an array of coordinates for each named axis, and then arrays of the offsets to
        the left, right, top and bottom.
        """
        corners = tuple(np.array(self.domain(axis)) for axis in axes)
        offsets = (-self.margins.left, self.margins.right, -self.margins.top, self.margins.bottom)
        return corners, tuple(np.full(2, offset) for offset in offsets)


class GeneTreesMark(PanelMark):
    """The gene trees of one panel."""


class SpeciesTreeMark(PanelMark):
    """The species tree of one panel. `order` is the LeafOrder that was drawn."""

    order: Any

    def host(self, make_room: Callable[[Any], None], label_depth: float) -> None:
        """Prepare the mark for annotations, beyond labels that reach `label_depth` pixels from the tips.

        `make_room` becomes the mark's `receive`, which the axes call with themselves after something has been added to
        them.
        """
        self.receive = make_room

    def drawn_from(self, tree: Any) -> None:
        """Record the ToyTree that this mark shows, by which toytree 3.1 finds the mark for that tree's annotations."""
        self._toytree_source_tree = tree


def make_species_mark(
    domain: PanelDomain, geometry: PanelGeometry, parents: Sequence[int], tip_count: int
) -> SpeciesTreeMark:
    """Return the mark of a species tree. `parents` has each node's parent, with the root last.

    It is one that toytree can annotate if toytree is loaded. A command that only writes a file never loads it, which
    would take longer than all the rest.
    """
    if "toytree" not in sys.modules:
        return SpeciesTreeMark()
    from toytree_msc.draw.toyplot_internals.toytree_mark import AnnotatableMark

    return AnnotatableMark(domain, geometry, parents, tip_count)


def register_panel_mark(mark_type: type[PanelMark]) -> None:
    """Tell toyplot how to render the marks of one class."""
    _render.add((toyplot.coordinates.Cartesian, mark_type, toyplot.html.RenderContext), _render_panel_mark)


class ShiftedMark(toyplot.mark.Mark):
    """Stands in for another mark on its axes, and has it painted some pixels from its place."""

    def __init__(self, mark: Any, shift: Point) -> None:
        """Wrap a mark. `shift` is the pixels by which it moves to the right and down."""
        super().__init__()
        self.mark = mark
        self.shift = shift


class _CanvasOverlay:
    """Something that is painted on the canvas itself, in pixels, outside any axes."""

    def __init__(self, paint: Callable[[Element], None]) -> None:
        """Keep the function that adds the overlay to an SVG element."""
        self.paint = paint

    def _finalize(self) -> _CanvasOverlay:
        """Return the overlay as it is. toyplot calls this on everything that it is about to render."""
        return self


def add_canvas_overlay(axes: Any, paint: Callable[[Element], None]) -> None:
    """Have `paint` called with the SVG element of the canvas that holds these axes, whenever that is rendered."""
    scenegraph = axes._scenegraph
    canvas = scenegraph.source("render", axes)
    scenegraph.add_edge(canvas, "render", _CanvasOverlay(paint))


def add_child(parent: Any, child: Any) -> None:
    """Make one toytree Node a child of another, which toytree's public interface does not offer."""
    parent._add_child(child)


def transform_on_axes(axes: Any, domain: PanelDomain) -> PanelTransform:
    """Return the transform that puts a panel where toyplot's axes now project its data coordinates."""
    origin_x, opposite_x = axes.project("x", [x for x, _ in domain.corners]).tolist()
    origin_y, opposite_y = axes.project("y", [y for _, y in domain.corners]).tolist()
    return PanelTransform(domain, origin=(origin_x, origin_y), opposite=(opposite_x, opposite_y))


def _render_panel_mark(axes: Any, mark: PanelMark, context: Any) -> None:
    """Paint one layer of a panel into the SVG element that toyplot is filling."""
    mark._paint(context.parent, transform_on_axes(axes, mark._domain))


def _render_shifted_mark(axes: Any, shifted: ShiftedMark, context: Any) -> None:
    """Have toyplot render the wrapped mark inside an SVG group that moves it."""
    dx, dy = shifted.shift
    group = SubElement(context.parent, "g", transform=f"translate({dx:.4f},{dy:.4f})")
    _render(axes, shifted.mark, context.copy(parent=group))


def _render_overlay(overlay: _CanvasOverlay, context: Any) -> None:
    """Paint an overlay into the canvas's SVG element."""
    overlay.paint(context.parent)


def _register_renderers() -> None:
    """Tell toyplot which function renders each of our classes."""
    axes_type = toyplot.coordinates.Cartesian
    context_type = toyplot.html.RenderContext
    register_panel_mark(SpeciesTreeMark)
    register_panel_mark(GeneTreesMark)
    _render.add((axes_type, ShiftedMark, context_type), _render_shifted_mark)
    _render.add((_CanvasOverlay, context_type), _render_overlay)


_register_renderers()
