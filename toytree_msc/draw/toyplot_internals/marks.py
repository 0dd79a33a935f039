"""Our marks, and how toyplot renders them."""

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

from toytree_msc.draw.page.frame import Box, Domain, Frame
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.geometry.panel_geometry import PanelGeometry

Painter = Callable[[Element, Frame], None]
_TIP_ROWS = bool(importlib.util.find_spec("toytree.annotate.src.add_tip_bars"))
"""toytree 3.1 starts bars and tiles at the tips' table. From a species that ends early they would cross the others."""


class PanelMark(toyplot.mark.Mark):
    """One layer of a panel: it claims the panel's domain and margins, and paints when it is rendered."""

    margins = Box(0.0, 0.0, 0.0, 0.0)

    def setup(self, domain: Domain, painter: Painter) -> None:
        self._domain, self._painter = domain, painter

    def domain(self, axis: str) -> tuple[float, float]:
        low, high = sorted(corner["xy".index(axis)] for corner in self._domain.corners)
        return low, high

    def extents(self, axes: Sequence[str]) -> Any:
        left, right, top, bottom = self.margins
        corners = tuple(np.array(self.domain(axis)) for axis in axes)
        return corners, tuple(np.full(2, side) for side in (-left, right, -top, bottom))


class GeneTreesMark(PanelMark):
    """The gene trees of one panel."""


class _Edges(np.ndarray):
    """toytree's table of edges, which also knows the point halfway up each branch, and its course from its parent."""

    middles: Any
    courses: Callable[[], list[Any]]


class SpeciesTreeMark(PanelMark, ToyTreeMark):
    """The species tree of one panel. `order` is the LeafOrder that was drawn.

    As a ToyTreeMark it lets `tree.annotate` find the nodes, which stand in `idx` order.
    """

    order: Any

    def __init__(self, domain: Domain, geometry: PanelGeometry, parent: Sequence[int], ntips: int) -> None:
        table = np.array(domain.data(geometry.nodes))
        edges = np.array(list(enumerate(parent[:-1])), dtype=int).reshape(-1, 2).view(_Edges)
        edges.middles = np.array(domain.data(geometry.middles))
        edges.courses = lambda: [np.array(domain.data(geometry.course(*edge))) for edge in enumerate(parent[:-1])]
        upright = all(outline is None or len(set(outline.lefts)) == 1 for outline in geometry.outlines)
        ToyTreeMark.__init__(
            self,
            ntable=table,
            ttable=np.array(domain.data(geometry.feet)) if _TIP_ROWS else table[:ntips],
            etable=edges,
            layout=domain.layout,
            edge_type="p" if upright else "c",
            xbaseline=domain.baseline[0],
            ybaseline=domain.baseline[1],
            scale_bar=False,
            tip_labels=None,
            tip_labels_align=False,
            tip_labels_angles=np.full(ntips, -90.0 if domain.layout in "du" else 0.0),
            tip_labels_style={"font-size": "12px", "text-anchor": "start"},
            node_markers=np.full(len(table), "o"),
            node_style={"stroke-width": 0},
            node_mask=np.full(len(table), True),
            _toytree_source_tree=None,
        )

    def host(self, receive: Callable[[Any], None], labels: float) -> None:
        """toytree 3.1 starts its tip bars past the tips' markers, so those stand for the depth of our `labels`."""
        self.receive, self.node_sizes = receive, np.full(len(self.ntable), 2 * labels)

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


class Shifted(toyplot.mark.Mark):
    """Another mark, painted some pixels from its place."""

    def __init__(self, mark: Any, by: Point) -> None:
        super().__init__()
        self.mark, self.by = mark, by


def add_child(parent: Any, child: Any) -> None:
    parent._add_child(child)


def frame_on(axes: Any, domain: Domain) -> Frame:
    xs, ys = zip(*domain.corners, strict=True)
    first, opposite = zip(axes.project("x", xs).tolist(), axes.project("y", ys).tolist(), strict=True)
    return Frame(domain, first, opposite)


def _paint_panel(axes: Any, mark: PanelMark, context: Any) -> None:
    mark._painter(context.parent, frame_on(axes, mark._domain))


def _paint_shifted(axes: Any, shifted: Shifted, context: Any) -> None:
    group = SubElement(context.parent, "g", transform="translate({:.4f},{:.4f})".format(*shifted.by))
    _render(axes, shifted.mark, context.copy(parent=group))


def _paint_overlay(overlay: Overlay, context: Any) -> None:
    overlay.painter(context.parent)


def _with_our_middles(find: Callable[..., Any]) -> Callable[..., Any]:
    """toytree puts edge annotations straight above a node, which misses a branch that slants."""

    def midpoints(etable: Any, *rest: Any, **keywords: Any) -> Any:
        return etable.middles.copy() if hasattr(etable, "middles") else find(etable, *rest, **keywords)

    return midpoints


def _with_our_courses(find: Callable[..., Any]) -> Callable[..., Any]:
    """For toytree 3.1's `add_edges`, whose lines would leave a branch that bends."""

    def polylines(axes: Any, mark: Any, **keywords: Any) -> Any:
        xs, ys, keys = find(axes, mark, **keywords)
        if isinstance(mark, SpeciesTreeMark) and keywords.get("space") == "data":
            xs, ys = ([course[:, axis] for course in mark.etable.courses()] for axis in (0, 1))
        return xs, ys, keys

    return polylines


_WRAPPERS = {"get_edge_midpoints": _with_our_middles, "get_tree_edge_polylines": _with_our_courses}
for _name in ("add_edge_markers", "add_pie_markers", "add_edges"):
    if importlib.util.find_spec(_path := f"toytree.annotate.src.{_name}"):
        _names = vars(importlib.import_module(_path))
        _names.update({name: wrap(_names[name]) for name, wrap in _WRAPPERS.items() if name in _names})

_render = toyplot.html._namespace["_render"]
for _mark in (SpeciesTreeMark, GeneTreesMark):
    _render.add((toyplot.coordinates.Cartesian, _mark, toyplot.html.RenderContext), _paint_panel)
_render.add((toyplot.coordinates.Cartesian, Shifted, toyplot.html.RenderContext), _paint_shifted)
_render.add((Overlay, toyplot.html.RenderContext), _paint_overlay)
