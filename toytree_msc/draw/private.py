"""Every private name of toyplot and toytree that this package relies on, and the marks that need them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import toyplot.coordinates
import toyplot.html
import toyplot.mark
from toytree.drawing import ToyTreeMark

from toytree_msc.draw.frame import Box, Domain, Frame

Painter = Callable[[Element, Frame], None]


class PanelMark(toyplot.mark.Mark):
    """One layer of a panel: it claims the panel's domain and margins, and paints when it is rendered."""

    def setup(self, domain: Domain, margins: Box | None, painter: Painter) -> None:
        self._domain, self._margins, self._painter = domain, margins, painter

    def domain(self, axis: str) -> tuple[float, float]:
        low, high = sorted(corner["xy".index(axis)] for corner in self._domain.corners)
        return low, high

    def extents(self, axes: Sequence[str]) -> Any:
        if self._margins is None:
            return toyplot.mark.Mark.extents(self, axes)
        left, right, top, bottom = self._margins
        corners = tuple(np.array(self.domain(axis)) for axis in axes)
        return corners, tuple(np.full(2, side) for side in (-left, right, -top, bottom))


class GeneTreesMark(PanelMark):
    """The gene trees of one panel."""


class SpeciesTreeMark(PanelMark, ToyTreeMark):
    """The species tree of one panel. `order` is the LeafOrder that was drawn.

    As a ToyTreeMark it lets `tree.annotate` find the nodes, which stand in `idx` order.
    """

    order: Any

    def __init__(self, domain: Domain, nodes: Sequence[Any], parent: Sequence[int], ntips: int) -> None:
        table = np.array([domain.data(*node) for node in nodes])
        ToyTreeMark.__init__(
            self,
            ntable=table,
            ttable=table[:ntips],
            etable=np.array(list(enumerate(parent[:-1])), dtype=int).reshape(-1, 2),
            layout=domain.layout,
            edge_type="p",
            xbaseline=domain.baseline[0],
            ybaseline=domain.baseline[1],
            scale_bar=False,
            tip_labels=None,
            tip_labels_align=False,
            tip_labels_angles=np.full(ntips, -90.0 if domain.layout in "du" else 0.0),
            tip_labels_style={},
            _toytree_source_tree=None,
        )

    def drawn_from(self, tree: Any) -> None:
        """toytree 3.1 finds a tree's mark by this."""
        self._toytree_source_tree = tree


class Overlay:
    """Something painted on the canvas itself, in pixels, outside any axes."""

    def __init__(self, axes: Any, painter: Callable[[Element], None]) -> None:
        self.painter = painter
        scenegraph = axes._scenegraph
        scenegraph.add_edge(scenegraph.source("render", axes), "render", self)

    def _finalize(self) -> Overlay:
        return self


def pixel_box(axes: Any) -> Box:
    return Box(axes._xmin_range, axes._xmax_range, axes._ymin_range, axes._ymax_range)


def add_child(parent: Any, child: Any) -> None:
    parent._add_child(child)


def _paint_panel(axes: Any, mark: PanelMark, context: Any) -> None:
    xs, ys = zip(*mark._domain.corners, strict=True)
    first, opposite = zip(axes.project("x", xs).tolist(), axes.project("y", ys).tolist(), strict=True)
    mark._painter(context.parent, Frame(mark._domain, first, opposite))


def _paint_overlay(overlay: Overlay, context: Any) -> None:
    overlay.painter(context.parent)


_render = toyplot.html._namespace["_render"]
for _mark in (SpeciesTreeMark, GeneTreesMark):
    _render.add((toyplot.coordinates.Cartesian, _mark, toyplot.html.RenderContext), _paint_panel)
_render.add((Overlay, toyplot.html.RenderContext), _paint_overlay)
