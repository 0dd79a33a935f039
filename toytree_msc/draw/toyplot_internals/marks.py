"""Our toyplot marks, and how toyplot renders them.

A *mark* is toyplot's word for something that is drawn on axes. A panel has two: the species tree, and over it the gene
trees. They hold no shapes, but a function that writes SVG elements once toyplot knows where the axes lie on the page.

Importing this module registers the marks with toyplot's renderer, and patches toytree as `toytree_edges` describes.
"""

from __future__ import annotations

import importlib.util
from collections.abc import Callable, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import toyplot.coordinates
import toyplot.html
import toyplot.mark
from toytree.drawing import ToyTreeMark

from toytree_msc.draw.page.coordinates import Margins, PanelDomain, PanelTransform
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.draw.toyplot_internals.toytree_edges import make_edge_table, patch_toytree_edge_functions
from toytree_msc.geometry.panel_geometry import PanelGeometry

PaintLayer = Callable[[Element, PanelTransform], None]
"""A function that adds one layer of a panel to an SVG element, where the transform puts it."""

_TOYTREE_HAS_TIP_BARS = importlib.util.find_spec("toytree.annotate.src.add_tip_bars") is not None
"""Whether this is toytree 3.1 or later, which can put rows of bars and tiles beyond the tips."""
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


class SpeciesTreeMark(PanelMark, ToyTreeMark):
    """The species tree of one panel. `order` is the LeafOrder that was drawn.

    As a ToyTreeMark it lets `tree.annotate` find the nodes, which stand in `idx` order.
    """

    order: Any

    def __init__(self, domain: PanelDomain, geometry: PanelGeometry, parents: Sequence[int], tip_count: int) -> None:
        """Fill in the tables that toytree's annotations read. `parents` has each node's parent, with the root last."""
        node_table = np.array(domain.to_data(geometry.nodes))
        node_count = len(node_table)
        tip_table = node_table[:tip_count]
        if _TOYTREE_HAS_TIP_BARS:
            # Bars and tiles start at this table's points. From a species that ends early they would cross the others,
            # so the points are all at the present.
            tip_table = np.array(domain.to_data(geometry.tip_points))
        branches_are_straight = all(outline is None or len(set(outline.lefts)) == 1 for outline in geometry.outlines)
        x_baseline, y_baseline = domain.baseline
        ToyTreeMark.__init__(
            self,
            ntable=node_table,
            ttable=tip_table,
            etable=make_edge_table(domain, geometry, parents),
            layout=domain.layout,
            edge_type="p" if branches_are_straight else "c",  # toytree's phylogram and cladogram
            xbaseline=x_baseline,
            ybaseline=y_baseline,
            scale_bar=False,
            tip_labels=None,
            tip_labels_align=False,
            tip_labels_angles=np.full(tip_count, -90.0 if domain.upright else 0.0),
            tip_labels_style={"font-size": "12px", "text-anchor": "start"},
            node_markers=np.full(node_count, "o"),
            node_style={"stroke-width": 0},
            node_mask=np.full(node_count, fill_value=True),
            _toytree_source_tree=None,
        )

    def host(self, make_room: Callable[[Any], None], label_depth: float) -> None:
        """Prepare the mark for annotations.

        `make_room` becomes the mark's `receive`, which the axes call with themselves after something has been added to
        them. `label_depth` is the pixels that our labels reach from the tips. toytree 3.1 starts its tip bars past the
        tips' markers, so the mark claims to have markers of that radius.
        """
        self.receive = make_room
        self.node_sizes = np.full(len(self.ntable), 2 * label_depth)

    def drawn_from(self, tree: Any) -> None:
        """Record the ToyTree that this mark shows, by which toytree 3.1 finds the mark for that tree's annotations."""
        self._toytree_source_tree = tree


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
    _render.add((axes_type, SpeciesTreeMark, context_type), _render_panel_mark)
    _render.add((axes_type, GeneTreesMark, context_type), _render_panel_mark)
    _render.add((axes_type, ShiftedMark, context_type), _render_shifted_mark)
    _render.add((_CanvasOverlay, context_type), _render_overlay)


patch_toytree_edge_functions()
_register_renderers()
