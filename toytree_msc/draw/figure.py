"""Put panels on canvases. All sheets of one Figure share their scales, colours and page layout."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import toyplot

from toytree_msc.draw import legend, page, private, svg
from toytree_msc.draw.axis import TimeAxis
from toytree_msc.draw.frame import Box, Domain, Frame
from toytree_msc.draw.genes import GeneStyle
from toytree_msc.draw.labels import Names, TipLabels, fonts
from toytree_msc.draw.options import Options
from toytree_msc.draw.species import SpeciesStyle
from toytree_msc.draw.text import pixels
from toytree_msc.draw.view import Sheet
from toytree_msc.errors import MSCError, warn
from toytree_msc.geometry.scene import Shape, build_scene
from toytree_msc.geometry.timescale import time_scale
from toytree_msc.order.named import LeafOrder

SMALLEST_DRAWING = 20.0


class PanelMarks(tuple[private.SpeciesTreeMark, ...]):
    """The mark of each panel. `order` is the LeafOrder of them all."""

    order: LeafOrder | None


class Drawing(NamedTuple):
    canvas: Any
    axes: list[Any]
    marks: PanelMarks


class Figure:
    def __init__(self, sheets: Sequence[Sheet], options: Options, style: str, min_width: float) -> None:
        self._sheets, self._options = sheets, options
        self._views = views = [view for sheet in sheets for view in sheet.views]
        self._starts = list(accumulate((len(sheet.views) for sheet in sheets), initial=0))
        count = max(len(sheet.views) for sheet in sheets)
        if options.axes is not None and count > 1:
            raise MSCError("axes= holds one panel. Pass panels=False, or choose one locus with loci=.")
        if not (options.axes is None or isinstance(options.axes, toyplot.coordinates.Cartesian)):
            raise MSCError(f"axes= takes the Cartesian axes of a toyplot canvas, not {options.axes!r}.")
        self._proportional = style == "proportional"
        stretch = 1.35 if self._proportional else 1.0  # its rows seldom fill the width
        self._grid = grid = page.Grid(views, count, options, fonts(options)[1].size, stretch)
        self._given = self._given_size()
        given_breadth, given_length = grid.oriented(*grid.cell_size(*self._given))
        breadth = grid.breadth if math.isinf(given_breadth) else given_breadth
        length = grid.length if math.isinf(given_length) else 0.65 * given_length
        if (
            options.upright and math.isinf(given_length) and not math.isinf(given_breadth)
        ):  # a narrow figure should not turn out as a strip
            length = grid.length = min(max(0.85 * breadth, 150.0), grid.length)

        trees = [sheet.views[0].msc for sheet in sheets]
        if options.time_scale == "rank":  # ranks belong to one species tree
            scales = [time_scale("rank", [msc], options.max_time) for msc in trees]
        else:
            scales = [time_scale(options.time_scale, trees, options.max_time)] * len(sheets)
        self._scales = [scale for scale, sheet in zip(scales, sheets, strict=True) for _ in sheet.views]
        timed = options.scale_bar and all(msc.timed for msc in trees)
        self._axes = {scale: TimeAxis(scale, options, length) for scale in set(scales) if timed}
        shape = Shape(style, options.gap, min_width, options.spacing)
        self._scenes = [
            build_scene(view.msc, view.panel, view.species, view.leaves, scale, shape, scale.top / max(length, 1))
            for view, scale in zip(views, self._scales, strict=True)
        ]
        self._span = max(scene.right - scene.left for scene in self._scenes)
        self._names = [Names.of(view, options) for view in views]
        slot = breadth / max(view.panel.slots for view in views)
        wall = 1.2 if self._proportional or options.gap else round(min(max(slot / 4, 1.4), 2.6), 2)
        self._species = SpeciesStyle(views, options, wall)
        self._genes = GeneStyle(views, options, round(min(max(slot / 9, 0.5), 1.4), 2))
        self._share_out()

    def draw(self, number: int = 0) -> Drawing:
        """One sheet, on a new canvas or on the caller's axes."""
        options, sheet = self._options, self._sheets[number]
        canvas = None
        if options.axes is None:
            canvas = toyplot.Canvas(self._page.right, self._page.bottom, style={"background-color": "white"})
        panels = range(self._starts[number], self._starts[number + 1])
        every_axes, marks = [], []
        for place, index in enumerate(panels):
            domain, cell = self._domain(index), self._grid.cell(self._area, place)
            axes = options.axes or _exact_axes(canvas, cell, cell.inset(self._margins), domain, options.padding)
            axes.x.show = axes.y.show = False
            marks.append(self._add_marks(axes, index, domain))
            marks[-1].order = sheet.order
            every_axes.append(axes)
        private.Overlay(every_axes[0], partial(self._paint_page, sheet))
        result = PanelMarks(marks)
        result.order = sheet.order
        return Drawing(canvas, every_axes, result)

    def _given_size(self) -> tuple[float, float]:
        """The page less its padding; infinite in a direction that is ours to choose."""
        options = self._options
        if options.axes is not None:
            box = private.pixel_box(options.axes)
            return box.width, box.height
        width, height = (
            math.inf if size is None else pixels(name, size) - 2 * options.padding
            for name, size in (("width", options.width), ("height", options.height))
        )
        return width, height

    def _share_out(self) -> None:
        """Settle the labels, the margins and the size of the page, each of which needs the one before."""
        options, grid, (width, height) = self._options, self._grid, self._given
        items = [*self._species.legend, *self._genes.legend] if options.legend else []
        axis = max((axis.depth for axis in self._axes.values()), default=0.0)
        overhang = max((axis.overhang for axis in self._axes.values()), default=0.0)
        titled = any(view.title for view in self._views)
        heading = page.TITLE_ROW * any(options.label or sheet.caption for sheet in self._sheets)
        panels = list(zip(self._views, self._names, self._scenes, strict=True))
        self._legend = legend.Legend(items, min(width, grid.total_size(*grid.oriented(grid.breadth, grid.length))[0]))
        for _ in range(2):  # the legend's height depends on the width, and the labels on that height
            self._margins = grid.margins(axis, overhang, 0.0, titled)
            cell = grid.cell_size(width, height - heading - self._legend.height)
            breadth, room = grid.oriented(*_inner_size(cell, self._margins))
            if min(breadth, room) < SMALLEST_DRAWING:
                raise MSCError("The figure is too small to draw in. Enlarge it, or pass legend=False.")
            breadth = grid.breadth if math.isinf(breadth) else breadth
            self._labels = TipLabels(panels, options, breadth, self._span if self._proportional else None, room)
            self._margins = margins = grid.margins(axis, overhang, self._labels.depth, titled)
            inner = grid.oriented(breadth, grid.length)
            natural = grid.total_size(inner[0] + margins.left + margins.right, inner[1] + margins.top + margins.bottom)
            page_width = max(natural[0], legend.least_width(items)) if math.isinf(width) else width
            before, self._legend = self._legend.height, legend.Legend(items, page_width)
            if before == self._legend.height or math.isinf(height):
                break
        page_height = natural[1] + heading + self._legend.height if math.isinf(height) else height
        pad = options.padding
        if options.axes is None:
            self._page = Box(0, page_width + 2 * pad, 0, page_height + 2 * pad)
            self._content = self._page.inset(Box(pad, pad, pad, pad))
        else:
            self._content = private.pixel_box(options.axes)
        self._area = self._content.inset(Box(0, 0, heading, self._legend.height))
        self._labels.warn()
        self._warn_of_missing_notes()

    def _warn_of_missing_notes(self) -> None:
        box = self._grid.cell(self._area, 0).inset(self._margins)
        frames = (Frame(self._domain(i), (box.left, box.bottom), (box.right, box.top)) for i in range(len(self._views)))
        missed = sum(self._species.placed_notes(frame, i, self._scenes[i])[1] for i, frame in enumerate(frames))
        if missed:
            warn(f'{missed} label(s) on the tree found no room. Enlarge the figure, or try time_scale="rank".')

    def _domain(self, index: int) -> Domain:
        scene, options = self._scenes[index], self._options
        spare = (self._span - (scene.right - scene.left)) / 2 if self._proportional else 0.0
        baseline = options.xbaseline, options.ybaseline
        return Domain(options.layout, scene.left - spare, scene.right + spare, self._scales[index].top, baseline)

    def _add_marks(self, axes: Any, index: int, domain: Domain) -> private.SpeciesTreeMark:
        view, scene, scale = self._views[index], self._scenes[index], self._scales[index]

        def paint_species(parent: Element, frame: Frame) -> None:
            self._species.paint(parent, frame, index, scene, scale)
            self._labels.paint(parent, frame, view, self._names[index], scene, self._species.tip_colors[index])
            if scale in self._axes:
                self._axes[scale].paint(parent, frame)
            if view.title:
                box = frame.box
                at = (box.left + box.right) / 2, box.top - self._margins.top + page.PANEL_ROW / 2
                font = page.PANEL_FONT.fitted(view.title, box.width)
                svg.text(svg.text_group(parent, "msc-panel-title"), at, view.title, font, 0.5)

        def paint_genes(parent: Element, frame: Frame) -> None:
            self._genes.paint(parent, frame, index, scene)
            self._species.paint_over(parent, frame, index, scene)

        room = None
        if self._options.axes is not None:  # toyplot fits these axes itself, so it must know the margins
            plot, box = self._area.inset(self._margins), self._content
            room = Box(plot.left - box.left, box.right - plot.right, plot.top - box.top, box.bottom - plot.bottom)
        tree = view.msc.species
        species, genes = (
            private.SpeciesTreeMark(domain, scene.nodes, tree.parent, tree.ntips),
            private.GeneTreesMark(),
        )
        species.setup(domain, room, paint_species)
        genes.setup(domain, None, paint_genes)
        axes.add_mark(species)
        axes.add_mark(genes)
        return species

    def _paint_page(self, sheet: Sheet, parent: Element) -> None:
        box = self._content
        title = ": ".join(str(part) for part in (self._options.label, sheet.caption) if part)
        if title:
            at = (box.left + box.right) / 2, box.top + 8
            font = page.TITLE_FONT.fitted(title, box.width)
            svg.text(svg.text_group(parent, "msc-title"), at, title, font, 0.5)
        self._legend.paint(parent, box.left, self._area.bottom)


def _inner_size(size: tuple[float, float], margins: Box) -> tuple[float, float]:
    return size[0] - margins.left - margins.right, size[1] - margins.top - margins.bottom


def _exact_axes(canvas: Any, cell: Box, plot: Box, domain: Domain, padding: float) -> Any:
    """Axes over the whole cell, with limits that put the domain exactly on `plot`."""
    (x0, x1), (y0, y1) = (sorted(pair) for pair in zip(*domain.corners, strict=True))
    per_x, per_y = (x1 - x0) / plot.width, (y1 - y0) / plot.height
    return canvas.cartesian(
        bounds=tuple(cell),
        padding=min(padding, page.BETWEEN_PANELS / 2),
        xmin=x0 - (plot.left - cell.left) * per_x,
        xmax=x1 + (cell.right - plot.right) * per_x,
        ymin=y0 - (cell.bottom - plot.bottom) * per_y,
        ymax=y1 + (plot.top - cell.top) * per_y,
    )
