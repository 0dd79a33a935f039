"""Put panels on toyplot canvases.

A *panel* is one drawing of the species tree with gene trees inside it. A figure has one page of panels, or many for a
book or a viewer. All its pages share their scales, colours and layout, so that they can be compared.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

import toyplot

from toytree_msc.draw.content import FigureContent, PanelContent, distinct_embeddings
from toytree_msc.draw.labels.tip_row import PanelTips
from toytree_msc.draw.labels.tip_style import TipLabelStyle
from toytree_msc.draw.page.choosing_grid import CELL_GAP, GridChooser
from toytree_msc.draw.page.coordinates import PanelDomain, PanelTransform
from toytree_msc.draw.page.figure_layout import FigureLayout
from toytree_msc.draw.page.grid import PanelGrid
from toytree_msc.draw.panel import PanelOnAxes
from toytree_msc.draw.root_remarks import root_remarks
from toytree_msc.draw.toyplot_internals.axes import apply_time_scale
from toytree_msc.draw.toyplot_internals.marks import SpeciesTreeMark, add_canvas_overlay
from toytree_msc.draw.trees.painter import TreePainter
from toytree_msc.errors import MSCError, warn
from toytree_msc.geometry.styles.inputs import GeometryOptions
from toytree_msc.model.trees.size_widths import WidthScale, check_sizes, is_bare_model, readable_scale_kind
from toytree_msc.options.drawing import DrawingOptions, SpaceOptions
from toytree_msc.options.ordering import OrderOptions
from toytree_msc.order.problem.leaf_order import LeafOrder

_FIXED_WIDTHS = {"rectangular": "lineages", "proportional": "size"}
"""What the branches' widths show in the styles that leave no choice."""


class PanelMarks(tuple[SpeciesTreeMark, ...]):
    """The mark of each panel. `order` is the LeafOrder of them all."""

    order: LeafOrder | None


class DrawnPage(NamedTuple):
    """The toyplot objects of one page."""

    canvas: Any
    """None if the page was drawn on the caller's axes."""
    axes: list[Any]
    """The axes of each panel."""
    marks: PanelMarks


class Figure:
    """The pages of one figure, styled and laid out together, and ready to be drawn one at a time."""

    def __init__(self, pages: Sequence[FigureContent], options: DrawingOptions, order_options: OrderOptions) -> None:
        """Settle how the trees look and where everything goes, and warn of whatever found no room.

        `order_options` are those that the pages were ordered with, which name the style and its scale of widths.
        """
        self._pages = pages
        self._page_options = options.page
        # The panels of all pages are kept in one list, in which each page starts at one of these indices.
        self._panels = [panel for page in pages for panel in page.panels]
        self._page_starts = list(accumulate((len(page.panels) for page in pages), initial=0))
        self._check_given_axes()

        geometry_options = _geometry_options(self._panels, options.space, order_options)
        first_layout = "d" if options.page.layout == "auto" else options.page.layout
        self._label_style = TipLabelStyle(self._panels, options.labels, first_layout)
        chooser = GridChooser(pages, options.page, options.time, geometry_options, self._label_style)
        choice = chooser.choose()
        if choice.layout != first_layout:
            self._label_style = self._label_style.turned_to_the_right()
        self._page_options = replace(options.page, layout=choice.layout)
        options = options._replace(page=self._page_options)
        grid = PanelGrid(pages, options.page, choice, chooser.default_size)

        name_color = self._label_style.species_font.color
        self._painter = TreePainter(self._panels, options, geometry_options, grid.first_guess.breadth, name_color)
        self._layout = FigureLayout(
            self._panels,
            options,
            geometry_options=geometry_options,
            label_style=self._label_style,
            grid=grid,
            painter=self._painter,
            remarks=[*(page.remark for page in pages if page.remark), *root_remarks(self._panels)],
        )
        self._geometries = self._layout.panel_geometries()
        self._layout.warn_of_illegible_labels()
        if not _may_choose_width_scale(options.space, order_options):
            self._layout.warn_of_thin_branches()
        self._warn_of_unplaced_labels()

    def draw(self, page_index: int = 0) -> DrawnPage:
        """Draw one page, on a new canvas or on the caller's axes."""
        page = self._pages[page_index]
        page_layout = self._layout.page
        canvas = None
        if self._page_options.axes is None:
            width, height = page_layout.canvas_size
            canvas = toyplot.Canvas(width, height, style={"background-color": "white"})

        all_axes = []
        marks = []
        for cell_index in range(len(page.panels)):
            axes = self._page_options.axes if canvas is None else self._add_axes(canvas, cell_index)
            mark = self._add_panel(axes, self._page_starts[page_index] + cell_index, cell_index)
            mark.order = page.order
            all_axes.append(axes)
            marks.append(mark)
        add_canvas_overlay(all_axes[0], partial(page_layout.paint_title_and_legend, caption=page.caption))

        panel_marks = PanelMarks(marks)
        panel_marks.order = page.order
        return DrawnPage(canvas, all_axes, panel_marks)

    def _check_given_axes(self) -> None:
        """Refuse an `axes=` that is not one set of toyplot axes for one panel."""
        axes = self._page_options.axes
        if axes is None:
            return
        if len(self._panels) > len(self._pages):
            raise MSCError("axes= holds one panel. Pass panels=False, or choose one locus with loci=.")
        if not isinstance(axes, toyplot.coordinates.Cartesian):
            raise MSCError(f"axes= takes the Cartesian axes of a toyplot canvas, not {axes!r}.")

    def _add_axes(self, canvas: Any, cell_index: int) -> Any:
        """Add axes to the canvas that fill one cell of the page's grid, and return them."""
        bounds = tuple(self._layout.page.cell_box(cell_index))
        return canvas.cartesian(bounds=bounds, padding=min(self._page_options.padding, CELL_GAP / 2))

    def _add_panel(self, axes: Any, panel_index: int, cell_index: int) -> SpeciesTreeMark:
        """Put a panel on axes and return its mark. `panel_index` counts over all pages, `cell_index` within one."""
        domain = self._domain(panel_index)
        axes.x.show = False
        axes.y.show = False
        if not apply_time_scale(axes, domain):
            warn("These axes already have another time scale, which their coordinates keep. Leave out time_scale=.")
        geometry = self._geometries[panel_index]
        panel = PanelOnAxes(
            tips=PanelTips(self._panels[panel_index], self._label_style.texts[panel_index], geometry.tip_row),
            geometry=geometry,
            domain=domain,
            layout=self._layout,
            painter=self._painter,
            panel_index=panel_index,
            cell_index=cell_index,
        )
        panel.add_to(axes)
        return panel.mark

    def _warn_of_unplaced_labels(self) -> None:
        """Warn if labels on the trees find no room.

        Placing them now, and not when the figure is rendered, lets the warning come from `draw_msc`.
        """
        cell_indices = [cell_index for page in self._pages for cell_index in range(len(page.panels))]
        unplaced_count = 0
        for panel_index, (cell_index, geometry) in enumerate(zip(cell_indices, self._geometries, strict=True)):
            drawing_box = self._layout.page.drawing_box(cell_index)
            transform = PanelTransform.onto_box(self._domain(panel_index), drawing_box)
            _, unplaced_in_panel = self._painter.place_labels(transform, panel_index, geometry)
            unplaced_count += unplaced_in_panel
        if unplaced_count:
            warn(f"{unplaced_count} label(s) on the tree found no room. Pass a larger width= or height=.")

    def _domain(self, panel_index: int) -> PanelDomain:
        """Return the range of coordinates that a panel shows."""
        tip_row = self._geometries[panel_index].tip_row
        options = self._page_options
        return PanelDomain(
            layout=options.layout,
            left=tip_row.left,
            right=tip_row.right,
            scale=self._layout.time_scales[panel_index],
            baseline=(options.xbaseline, options.ybaseline),
        )


def _may_choose_width_scale(space_options: SpaceOptions, order_options: OrderOptions) -> bool:
    """Return whether the caller asked neither for widths that show sizes nor for their scale, itself or by an order."""
    scale_is_given = order_options.width_scale_was_passed or order_options.width_scale != "linear"
    return order_options.style == "tubes" and space_options.widths is None and not scale_is_given


def _geometry_options(
    panels: Sequence[PanelContent], space_options: SpaceOptions, order_options: OrderOptions
) -> GeometryOptions:
    """Return the options that shape the branches, with one scale for all panels if widths show population sizes."""
    style = order_options.style
    min_width = order_options.min_width
    embeddings = distinct_embeddings(panels)
    default_widths = "size" if all(map(is_bare_model, embeddings)) else "lineages"
    widths = _FIXED_WIDTHS.get(style, space_options.widths or default_widths)
    if space_options.widths not in (None, widths):
        raise MSCError(f'The {style} style cannot have widths="{space_options.widths}". Pass style="tubes".')

    width_scale = None
    if widths == "size":
        if style == "tubes":  # The proportional style has had its sizes checked for ordering.
            for embedding in embeddings:
                check_sizes(embedding, min_width, 'widths="size"', 'widths="lineages"')
        kind: str = order_options.width_scale
        if _may_choose_width_scale(space_options, order_options):
            kind = readable_scale_kind(embeddings, min_width)
        width_scale = WidthScale.for_embeddings(kind, embeddings, min_width)
    return GeometryOptions(style, space_options.gap, space_options.spacing, min_width, width_scale)
