"""Every private name of toyplot and toytree that this package relies on, and the marks that need them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import toyplot.coordinates
import toyplot.html
import toyplot.mark
import toyplot.projection
import toytree.annotate
from toytree.drawing import ToyTreeMark

from toytree_msc.draw.page.frame import Box, Domain, Frame
from toytree_msc.geometry.timescale import TimeScale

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


class _Edges(np.ndarray):
    """toytree's table of edges, which also knows the point halfway up each branch."""

    middles: Any


class SpeciesTreeMark(PanelMark, ToyTreeMark):
    """The species tree of one panel. `order` is the LeafOrder that was drawn.

    As a ToyTreeMark it lets `tree.annotate` find the nodes, which stand in `idx` order.
    """

    order: Any

    def __init__(
        self, domain: Domain, nodes: Sequence[Any], middles: Sequence[Any], parent: Sequence[int], ntips: int
    ) -> None:
        table = np.array(domain.data(nodes))
        edges = np.array(list(enumerate(parent[:-1])), dtype=int).reshape(-1, 2).view(_Edges)
        edges.middles = np.array(domain.data(middles))
        ToyTreeMark.__init__(
            self,
            ntable=table,
            ttable=table[:ntips],
            etable=edges,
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


class _Bent(toyplot.projection.Projection):
    """A linear projection, after a time scale that keeps the two ends of the drawing and all beyond in place."""

    _segments = ()  # toyplot's read-out of coordinates under the pointer knows only its own kinds

    def __init__(self, linear: Any, domain: Domain) -> None:
        self._linear, self._scale, self._sign = linear, domain.scale, domain.time_sign
        self._zero, self._end = domain.baseline[domain.layout in "du"], domain.scale.height([domain.scale.top])[0]

    def __call__(self, values: Any) -> Any:
        return self._linear(
            self._within(values, lambda times: self._scale.project(times) / self._scale.top * self._end)
        )

    def inverse(self, values: Any) -> Any:
        return self._within(
            self._linear.inverse(values), lambda ys: self._scale.invert(ys / self._end * self._scale.top)
        )

    def _within(self, values: Any, bend: Callable[[Any], Any]) -> Any:
        times = (np.ma.array(values, dtype=float) - self._zero) * self._sign
        inside = np.clip(np.ma.filled(times, 0.0), 0, self._end)
        return (times + bend(inside) - inside) * self._sign + self._zero


class _TimeAxes(toyplot.coordinates.Cartesian):
    """Axes whose data coordinate is time, however the scale is bent."""

    _time: Domain

    def _finalize_once(self) -> Any:
        if self._finalized is None and super()._finalize_once() and self._time.scale.kind != "linear":
            name = "xy"[self._time.layout in "du"]
            for owner, attribute in ((self, f"_{name}_projection"), (getattr(self, name), "projection")):
                if not isinstance(linear := getattr(owner, attribute), _Bent):
                    setattr(owner, attribute, _Bent(linear, self._time))
        return self._finalized


def time_scale_of(axes: Any) -> TimeScale | None:
    """That of an earlier drawing on these axes."""
    return axes._time.scale if isinstance(axes, _TimeAxes) else None


def keep_time(axes: Any, domain: Domain) -> bool:
    """Make the axes place times as the domain does. False if an earlier drawing has them place times otherwise."""
    if not isinstance(axes, _TimeAxes):
        axes.__class__, axes._time = _TimeAxes, domain
        return True
    old, new = axes._time, domain
    if old.scale.kind == new.scale.kind == "linear":
        return True
    upright = new.layout in "du"
    same = (old.layout, old.baseline[upright]) == (new.layout, new.baseline[upright])
    if not same or replace(old.scale, top=new.scale.top) != new.scale:
        return False
    axes._time = max(old, new, key=lambda each: each.scale.top)
    return True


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


def _with_our_middles(find: Callable[..., Any]) -> Callable[..., Any]:
    """toytree puts edge annotations straight above a node, which misses a branch that slants."""

    def midpoints(etable: Any, *rest: Any, **keywords: Any) -> Any:
        return etable.middles.copy() if hasattr(etable, "middles") else find(etable, *rest, **keywords)

    return midpoints


for _name, _module in list(sys.modules.items()):
    if _name.startswith(toytree.annotate.__name__) and "get_edge_midpoints" in vars(_module):
        vars(_module)["get_edge_midpoints"] = _with_our_middles(_module.get_edge_midpoints)

_render = toyplot.html._namespace["_render"]
for _mark in (SpeciesTreeMark, GeneTreesMark):
    _render.add((toyplot.coordinates.Cartesian, _mark, toyplot.html.RenderContext), _paint_panel)
_render.add((Overlay, toyplot.html.RenderContext), _paint_overlay)
