"""The class that every style extends, with the steps that the styles share.

For each panel, a style shapes the branches, finds the y of each vertex, runs the lines through the branches, and puts
these together. Lines run in one of two ways. They keep near their *positions*, their xs in the ordering problem. Or
they are evenly spaced, one *pitch* apart: the usual distance between two lines in their branch.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from toytree_msc.geometry.branches.branch_ys import BranchYs
from toytree_msc.geometry.branches.outline import Outline, Point
from toytree_msc.geometry.branches.positioned_branches import PositionedBranches
from toytree_msc.geometry.gene_flow_arrows import place_arrows
from toytree_msc.geometry.lines.even_spacing import EvenSpacing
from toytree_msc.geometry.lines.stagger import staggered_ys
from toytree_msc.geometry.lines.transfer_stacks import stacked_ys
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.panel_geometry import (
    DrawnBranches,
    LineMaker,
    PanelGeometry,
    TipRow,
    build_geometry,
    cut_branches,
)
from toytree_msc.geometry.styles.inputs import AvailableSpace, GeometryOptions
from toytree_msc.geometry.time.scale import TimeScale

SQUEEZE_PIXELS = 5.5
"""Evenly spaced lines that are about to meet stay this many pixels apart, within the next two limits."""
MIN_SQUEEZE = 0.45
"""In pitches: lines that are about to meet stay at least this far apart."""
MAX_SQUEEZE = 0.85
"""In pitches: lines that are about to meet may always come this near."""
STAGGER_LENGTH_SHARE = 0.9
"""Horizontals are raised as for an axis this share of the real length, so their steps are a little larger."""


class StyleGeometry:
    """The geometry of all panels of a figure in one style, at one size. Panels are known by their index.

    A figure is fitted to its page in several rounds, which need only the tip rows. So those are made at once, and the
    rest, which costs more, on request.
    """

    tip_rows: list[TipRow]
    """Where things are at the present in each panel."""
    slot_pixels: float
    """About how many pixels of the breadth a leaf has."""
    pixels_per_width: float = 0.0
    """Where widths show population sizes, how many pixels wide one unit of the width scale is drawn."""

    def __init__(
        self,
        panels: Sequence[OrderedPanel],
        scales: Sequence[TimeScale],
        options: GeometryOptions,
        space: AvailableSpace,
    ) -> None:
        """Keep the arguments, of which `scales` has one for each panel. A subclass goes on to set `tip_rows`."""
        self.panels = panels
        self.scales = scales
        self.options = options
        self.space = space
        self.slot_pixels = space.breadth / max(panel.problem.nslots for panel in panels)

    def panel_geometries(self) -> list[PanelGeometry]:
        """Return the branches, lines and arrows of each panel."""
        raise NotImplementedError

    def _y_per_pixel(self, index: int) -> float:
        """Return how much y one pixel is in a panel."""
        return self.scales[index].top / self.space.length

    def _aspect(self, index: int) -> float:
        """Return how many units of x are as many pixels long as one unit of y, in a panel."""
        tip_row = self.tip_rows[index]
        return self.space.length / self.scales[index].top * (tip_row.right - tip_row.left) / self.space.breadth

    def _vertex_ys(self, index: int, branch_ys: BranchYs, bend_ys: Sequence[float]) -> list[float]:
        """Return the y at which each vertex of a panel is drawn.

        That is the y of its height, moved a little so that no horizontal lies on another, or on one of the sorted
        `bend_ys` at which lines may bend.
        """
        panel = self.panels[index]
        scale = self.scales[index]
        if panel.problem.transfers:
            ys = stacked_ys(panel, scale, branch_ys, self._y_per_pixel(index)).vertex_ys
        else:
            ys = scale.y(panel.heights)
        length = self.space.nominal_length if self.options.gap == 0 else STAGGER_LENGTH_SHARE * self.space.length
        return staggered_ys(
            panel,
            ys,
            branch_bottoms=branch_ys.bottoms,
            top=scale.top,
            bend_ys=bend_ys,
            y_per_pixel=scale.top / max(length, 1),
            visible_steps=self.options.spacing != 0,
        )

    def _even_spacing(
        self, index: int, vertex_ys: Sequence[float], branch_ys: BranchYs, funnel_tops: Sequence[float]
    ) -> EvenSpacing:
        """Return a panel's evenly spaced lines. `funnel_tops` has the y up to which each branch is a funnel."""
        wanted = max(SQUEEZE_PIXELS / self.slot_pixels, self.options.spacing or 0)
        squeeze = min(max(wanted, MIN_SQUEEZE), MAX_SQUEEZE)
        return EvenSpacing(
            self.panels[index], vertex_ys=vertex_ys, branch_ys=branch_ys, funnel_tops=funnel_tops, squeeze=squeeze
        )

    def _assemble_at_positions(
        self, index: int, branches: PositionedBranches, positions: Sequence[float], vertex_ys: Sequence[float]
    ) -> PanelGeometry:
        """Return the geometry of a panel in which each vertex's line runs where `branches` draws its position."""
        vertex_branches = self.panels[index].problem.branch
        top = self.scales[index].top

        def make_lines(line_tops: Sequence[float]) -> list[list[Point]]:
            """Return each vertex's line up to its y in `line_tops`. A vertex above the drawing has none."""
            return [
                branches.line(branch, position, low, high) if low <= top else []
                for branch, position, low, high in zip(vertex_branches, positions, vertex_ys, line_tops, strict=True)
            ]

        return self._assemble(
            index,
            tip_row=self.tip_rows[index],
            outlines=branches.outlines,
            branch_ys=branches.branch_ys,
            vertex_ys=vertex_ys,
            make_lines=make_lines,
        )

    def _assemble(
        self,
        index: int,
        *,
        tip_row: TipRow,
        outlines: Sequence[Outline],
        branch_ys: BranchYs,
        vertex_ys: Sequence[float],
        make_lines: LineMaker,
        drawn_branches: DrawnBranches | None = None,
    ) -> PanelGeometry:
        """Return the geometry of a panel from its branches and lines, with the arrows of its gene flow added.

        Panels that share their `outlines` can pass them as `drawn_branches` too, so that they are cut only once.
        """
        panel = self.panels[index]
        scale = self.scales[index]
        if drawn_branches is None:
            drawn_branches = cut_branches(panel.embedding, outlines, branch_bottoms=branch_ys.bottoms, top=scale.top)
        geometry = build_geometry(
            panel, tip_row=tip_row, branches=drawn_branches, top=scale.top, vertex_ys=vertex_ys, make_lines=make_lines
        )
        if not panel.embedding.events:
            return geometry
        y_per_pixel = self._y_per_pixel(index)
        pulse_ys = stacked_ys(panel, scale, branch_ys, y_per_pixel).pulse_ys
        arrows = place_arrows(
            panel, scale, outlines=outlines, vertex_ys=vertex_ys, pulse_ys=pulse_ys, y_per_pixel=y_per_pixel
        )
        return replace(geometry, arrows=arrows)
