"""Put panels on canvases. All sheets of one Figure share their scales, colours and page layout."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

import toyplot

from toytree_msc.draw.content import FigureContent
from toytree_msc.draw.labels.lettering import Lettering
from toytree_msc.draw.page.fitting import Fitting, shape_for
from toytree_msc.draw.page.frame import Domain, Frame
from toytree_msc.draw.page.grid import BETWEEN_PANELS, Grid
from toytree_msc.draw.page.legend import Entry
from toytree_msc.draw.panel import Panel
from toytree_msc.draw.toyplot_internals.axes import keep_time
from toytree_msc.draw.toyplot_internals.marks import Overlay, SpeciesTreeMark
from toytree_msc.draw.trees.painter import Painter
from toytree_msc.errors import MSCError, warn
from toytree_msc.options.drawing import DrawingOptions
from toytree_msc.options.ordering import OrderOptions
from toytree_msc.order.problem.leaf_order import LeafOrder


class PanelMarks(tuple[SpeciesTreeMark, ...]):
    """The mark of each panel. `order` is the LeafOrder of them all."""

    order: LeafOrder | None


class Drawn(NamedTuple):
    canvas: Any
    axes: list[Any]
    marks: PanelMarks


class Figure:
    """`Painter` settles how the trees look, and `Fitting` their scales, geometry and page."""

    def __init__(self, sheets: Sequence[FigureContent], drawing: DrawingOptions, request: OrderOptions) -> None:
        self._sheets, self._options = sheets, (options := drawing.page)
        self._views = views = [view for sheet in sheets for view in sheet.views]
        self._starts = list(accumulate((len(sheet.views) for sheet in sheets), initial=0))
        if options.axes is not None and len(views) > len(sheets):
            raise MSCError("axes= holds one panel. Pass panels=False, or choose one locus with loci=.")
        if not (options.axes is None or isinstance(options.axes, toyplot.coordinates.Cartesian)):
            raise MSCError(f"axes= takes the Cartesian axes of a toyplot canvas, not {options.axes!r}.")
        shape = shape_for(views, drawing.space, request)
        self._lettering = Lettering(views, drawing.labels, options.layout)
        grid = Grid(sheets, options, shape, self._lettering)
        self._painter = Painter(views, drawing, shape, grid.first_guess[0], self._lettering.species.color)
        self._painter.legend[:0] = [Entry(sheet.remark, "", "") for sheet in sheets if sheet.remark]
        self._fit = Fitting(views, self._lettering, options, drawing.time, shape, grid, self._painter)
        self._page, self._geometries = self._fit.page, self._fit.panel_geometries()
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
            axes: Any = options.axes
            if canvas is not None:
                axes = canvas.cartesian(
                    bounds=tuple(laid.cell(place)), padding=min(options.padding, BETWEEN_PANELS / 2)
                )
            axes.x.show = axes.y.show = False
            if not keep_time(axes, domain):
                warn("These axes already have another time scale, which their coordinates keep. Leave out time_scale=.")
            parts = self._views[index], self._geometries[index], self._lettering.names[index]
            marks.append(Panel(index, *parts, domain, self._fit, self._painter).add_to(axes, place, canvas is not None))
            marks[-1].order = sheet.order
            every_axes.append(axes)
        Overlay(every_axes[0], partial(laid.paint, sheet))
        result = PanelMarks(marks)
        result.order = sheet.order
        return Drawn(canvas, every_axes, result)

    def _warn_of_missing_notes(self) -> None:
        box = self._page.plot(0)
        frames = (Frame.over(self._domain(index), box) for index in range(len(self._views)))
        missed = sum(self._painter.placed(frame, i, self._geometries[i])[1] for i, frame in enumerate(frames))
        if missed:
            warn(f"{missed} label(s) on the tree found no room. Enlarge the figure.")

    def _domain(self, index: int) -> Domain:
        tip_row, options = self._geometries[index].tip_row, self._options
        baseline = options.xbaseline, options.ybaseline
        return Domain(options.layout, tip_row.left, tip_row.right, self._fit.scales[index], baseline)
