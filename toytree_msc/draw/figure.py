"""Put panels on canvases. All sheets of one Figure share their scales, colours and page layout."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import toyplot

from toytree_msc.draw import private
from toytree_msc.draw.labels.lettering import Lettering
from toytree_msc.draw.page.fitting import Fitting, shape_for
from toytree_msc.draw.page.frame import Box, Domain, Frame
from toytree_msc.draw.page.grid import BETWEEN_PANELS, Grid
from toytree_msc.draw.trees.painter import Painter
from toytree_msc.draw.view import Sheet
from toytree_msc.errors import MSCError, warn
from toytree_msc.options.drawing import Drawing
from toytree_msc.options.ordering import OrderOptions
from toytree_msc.order.problem.leaf_order import LeafOrder


class PanelMarks(tuple[private.SpeciesTreeMark, ...]):
    """The mark of each panel. `order` is the LeafOrder of them all."""

    order: LeafOrder | None


class Drawn(NamedTuple):
    canvas: Any
    axes: list[Any]
    marks: PanelMarks


class Figure:
    """`Painter` settles how the trees look, and `Fitting` their scales, geometry and page."""

    def __init__(self, sheets: Sequence[Sheet], drawing: Drawing, request: OrderOptions) -> None:
        self._sheets, self._options = sheets, (options := drawing.page)
        self._views = views = [view for sheet in sheets for view in sheet.views]
        self._starts = list(accumulate((len(sheet.views) for sheet in sheets), initial=0))
        if options.axes is not None and len(views) > len(sheets):
            raise MSCError("axes= holds one panel. Pass panels=False, or choose one locus with loci=.")
        if not (options.axes is None or isinstance(options.axes, toyplot.coordinates.Cartesian)):
            raise MSCError(f"axes= takes the Cartesian axes of a toyplot canvas, not {options.axes!r}.")
        shape, self._lettering = (
            shape_for(views, drawing.space, request),
            Lettering(views, drawing.labels, options.upright),
        )
        grid = Grid(sheets, options, shape, self._lettering)
        self._painter = Painter(views, drawing, shape, grid.first_guess[0], self._lettering.species.color)
        self._fit = Fitting(views, self._lettering, options, drawing.time, shape, grid, self._painter.legend)
        self._page, self._scenes = self._fit.page, self._fit.stage.scenes()
        self._fit.warn()
        self._warn_of_missing_notes()

    def draw(self, number: int = 0) -> Drawn:
        """One sheet, on a new canvas or on the caller's axes."""
        options, sheet, laid = self._options, self._sheets[number], self._page
        canvas = None
        if options.axes is None:
            canvas = toyplot.Canvas(*laid.size, style={"background-color": "white"})
        every_axes, marks = [], []
        for place, index in enumerate(range(self._starts[number], self._starts[number + 1])):
            domain = self._domain(index)
            axes = options.axes or _exact_axes(canvas, laid.cell(place), laid.plot(place), domain, options.padding)
            axes.x.show = axes.y.show = False
            if not private.keep_time(axes, domain):
                warn("These axes already have another time scale, which their coordinates keep. Leave out time_scale=.")
            marks.append(self._add_marks(axes, index, domain))
            marks[-1].order = sheet.order
            every_axes.append(axes)
        private.Overlay(every_axes[0], partial(laid.paint, sheet))
        result = PanelMarks(marks)
        result.order = sheet.order
        return Drawn(canvas, every_axes, result)

    def _warn_of_missing_notes(self) -> None:
        box = self._page.plot(0)
        frames = (Frame.over(self._domain(index), box) for index in range(len(self._views)))
        missed = sum(self._painter.nodes.placed_notes(frame, i, self._scenes[i])[1] for i, frame in enumerate(frames))
        if missed:
            warn(f"{missed} label(s) on the tree found no room. Enlarge the figure.")

    def _domain(self, index: int) -> Domain:
        ground, options = self._scenes[index].ground, self._options
        baseline = options.xbaseline, options.ybaseline
        return Domain(options.layout, ground.left, ground.right, self._fit.scales[index], baseline)

    def _add_marks(self, axes: Any, index: int, domain: Domain) -> private.SpeciesTreeMark:
        view, scene, scale, fit = self._views[index], self._scenes[index], domain.scale, self._fit

        def paint_species(parent: Element, frame: Frame) -> None:
            self._painter.branches.paint(parent, frame, index, scene, scale)
            fit.labels.paint(
                parent, frame, view, self._lettering.names[index], scene, self._painter.nodes.tip_colors[index]
            )
            if scale in fit.axes:
                fit.axes[scale].paint(parent, frame)
            if view.title:
                self._page.paint_panel_title(parent, frame, view.title)

        def paint_genes(parent: Element, frame: Frame) -> None:
            self._painter.genes.paint(parent, frame, index, scene)
            self._painter.nodes.paint(parent, frame, index, scene)

        room = None
        if self._options.axes is not None:  # toyplot fits these axes itself, so it must know the margins
            plot, box = self._page.plot(0), self._page.content
            room = Box(plot.left - box.left, box.right - plot.right, plot.top - box.top, box.bottom - plot.bottom)
        tree = view.msc.species
        species = private.SpeciesTreeMark(domain, scene.nodes, scene.middles, tree.parent, tree.ntips)
        genes = private.GeneTreesMark()
        species.setup(domain, room, paint_species)
        genes.setup(domain, None, paint_genes)
        axes.add_mark(species)
        axes.add_mark(genes)
        return species


def _exact_axes(canvas: Any, cell: Box, plot: Box, domain: Domain, padding: float) -> Any:
    """Axes over the whole cell, with limits that put the domain exactly on `plot`."""
    (x0, x1), (y0, y1) = (sorted(pair) for pair in zip(*domain.corners, strict=True))
    per_x, per_y = (x1 - x0) / plot.width, (y1 - y0) / plot.height
    return canvas.cartesian(
        bounds=tuple(cell),
        padding=min(padding, BETWEEN_PANELS / 2),
        xmin=x0 - (plot.left - cell.left) * per_x,
        xmax=x1 + (cell.right - plot.right) * per_x,
        ymin=y0 - (cell.bottom - plot.bottom) * per_y,
        ymax=y1 + (plot.top - cell.top) * per_y,
    )
