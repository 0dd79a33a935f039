"""Put an overview on a toyplot canvas: the species tree in thin lines, with the loci summed up on its branches."""

from __future__ import annotations

from typing import Any

import toyplot

from toytree_msc.draw.figure import DrawnPage, PanelMarks
from toytree_msc.draw.overview.direction import with_chosen_layout
from toytree_msc.draw.overview.layout import OverviewLayout
from toytree_msc.draw.overview.on_axes import OverviewOnAxes
from toytree_msc.draw.overview.painter import OverviewPainter
from toytree_msc.draw.overview.parts import OverviewParts
from toytree_msc.draw.page.choosing_grid import CELL_GAP
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.primitives.text import MIN_LEGIBLE_SIZE
from toytree_msc.draw.toyplot_internals.axes import apply_time_scale
from toytree_msc.draw.toyplot_internals.marks import add_canvas_overlay
from toytree_msc.errors import MSCError, warn
from toytree_msc.model.embedding import Embedding
from toytree_msc.options.drawing import DrawingOptions
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import OrderRequest


class OverviewFigure:
    """An overview that is styled and laid out, and ready to be drawn."""

    def __init__(
        self,
        embedding: Embedding,
        options: DrawingOptions,
        request: OrderRequest,
        order: LeafOrder | None = None,
        remark: str = "",
        caption: str = "",
    ) -> None:
        """Settle how the tree looks and where everything goes, and warn of whatever found no room.

        Of `request` and `order`, only what they say of the order of the species is used. `remark` is text for the
        legend, and `caption` for the title.
        """
        axes = options.page.axes
        if axes is not None and not isinstance(axes, toyplot.coordinates.Cartesian):
            raise MSCError(f"axes= takes the Cartesian axes of a toyplot canvas, not {axes!r}.")
        options = with_chosen_layout(options, embedding.species.names[: embedding.species.ntips])
        self._page_options = options.page
        self._parts = OverviewParts(embedding, options, request, order, remark)
        self._layout = OverviewLayout(self._parts, caption)
        self._warn_of_small_names()
        for message in self._layout.groups.layout.warnings():
            warn(message)
        self._warn_of_unplaced_labels()

    def draw(self) -> DrawnPage:
        """Draw the overview, on a new canvas or on the caller's axes. The page has one set of axes and one mark."""
        page = self._layout.page
        canvas = None
        axes: Any = self._page_options.axes
        if axes is None:
            width, height = page.canvas_size
            canvas = toyplot.Canvas(width, height, style={"background-color": "white"})
            axes = canvas.cartesian(bounds=tuple(page.tree_box), padding=min(self._page_options.padding, CELL_GAP / 2))
        axes.x.show = False
        axes.y.show = False
        if not apply_time_scale(axes, self._layout.domain):
            warn("These axes already have another time scale, which their coordinates keep. Leave out time_scale=.")
        drawing = OverviewOnAxes(self._parts, self._layout)
        drawing.add_to(axes)
        add_canvas_overlay(axes, page.paint_title_and_legend)

        marks = PanelMarks([drawing.mark])
        marks.order = self._parts.order
        return DrawnPage(canvas, [axes], marks)

    def _warn_of_small_names(self) -> None:
        """Warn if the size that the caller gave the figure has made the names too small to read."""
        names = self._layout.names
        if self._parts.label_style.species_may_shrink and any(names.texts) and names.font.size < MIN_LEGIBLE_SIZE:
            option = "width" if self._page_options.upright else "height"
            warn(f"The species' names were shrunk to {0.75 * names.font.size:.1f} points. Pass a larger {option}=.")

    def _warn_of_unplaced_labels(self) -> None:
        """Warn if pies or texts find no room. They are placed for good only when the figure is rendered."""
        transform = PanelTransform.onto_box(self._layout.domain, self._layout.drawing_box)
        unplaced_count = OverviewPainter(self._parts, self._layout).place(transform).unplaced_count
        if unplaced_count:
            warn(f"{unplaced_count} label(s) or pie(s) on the tree found no room. Pass a larger width= or height=.")
