"""The proportional style: branches as wide as their populations, packed side by side and centred at every height.

A *funnel* at the bottom of a branch joins it to its children, where they are not as wide as it is.

Lines are evenly spaced, unless the user passes a `spacing` or `gap=0`. Then each keeps its share of its branch's width,
which its *position* (its x in the ordering problem) gives it. That takes true widths and a figure without transfers,
since a line that a transfer brings has no share.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from toytree_msc.geometry.branches.outline import Interval, Outline
from toytree_msc.geometry.branches.trapezoids import FunnelLimit, ProportionalBranches
from toytree_msc.geometry.lines.minimum_spacing import (
    DEFAULT_SPACING,
    last_shared_branch,
    neighbouring_lines,
    spaced_positions,
)
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.styles.base import StyleGeometry
from toytree_msc.geometry.styles.inputs import AvailableSpace, GeometryOptions
from toytree_msc.geometry.styles.rectangular import default_gap
from toytree_msc.geometry.styles.tip_row import build_tip_row
from toytree_msc.geometry.time.scale import TimeScale


class _FunnelSize(NamedTuple):
    """A funnel is at most `pixels` long, and takes at most `share` of its branch."""

    pixels: float
    share: float


MAX_PACKED_SPECIES = 300
"""More species are drawn as tubes. Every node shifts all that is beside it, which costs the square of the species."""
SHORT_FUNNEL = _FunnelSize(pixels=16.0, share=0.22)
"""The funnel for lines that keep their shares."""
EVEN_FUNNEL = _FunnelSize(pixels=60.0, share=0.29)
"""The funnel for evenly spaced lines in true widths."""
LONG_FUNNEL = _FunnelSize(pixels=60.0, share=0.5)
"""The funnel for widths that show the square root or the logarithm of the sizes."""
COINCIDENT_PIXELS = 2e-4
"""Lines that are nearer than this fall together. It is about the precision of an SVG."""


class ProportionalGeometry(StyleGeometry):
    """The panels of a figure in the proportional style. They all show sizes on one scale."""

    def __init__(
        self,
        panels: Sequence[OrderedPanel],
        scales: Sequence[TimeScale],
        options: GeometryOptions,
        space: AvailableSpace,
    ) -> None:
        """Make each panel's branches and tip row. The widest panel fills the breadth, and the others are centred."""
        super().__init__(panels, scales, options, space)
        assert options.width_scale is not None
        self._has_true_widths = options.width_scale.kind == "linear"
        has_transfers = any(panel.problem.transfers for panel in panels)
        asks_for_shares = options.gap == 0 or options.spacing is not None
        self._keeps_shares = asks_for_shares and self._has_true_widths and not has_transfers

        slots = max(panel.problem.nslots for panel in panels)
        gap_count = max(len(panel.species) for panel in panels) - 1
        gap = default_gap(panels, slots, gap_count, space) if options.gap is None else options.gap
        self._branches = [
            ProportionalBranches(
                panel,
                scale,
                gap=gap,
                size_to_width=options.size_to_width(panel.embedding),
                curved=options.has_curved_sides(panel.embedding, scale),
                funnel_limit=self._funnel_limit(scale),
            )
            for panel, scale in zip(panels, scales, strict=True)
        ]

        drawn_extents = [
            _drawn_extent(branches.outlines, scale.top) for branches, scale in zip(self._branches, scales, strict=True)
        ]
        widest = max(right - left for left, right in drawn_extents)
        self.pixels_per_width = space.breadth / widest
        self.tip_rows = []
        for panel, branches, (left, right) in zip(panels, self._branches, drawn_extents, strict=True):
            species_extents = [outline.at(0.0) for outline in branches.outlines[: len(panel.species)]]
            margin = (widest - right + left) / 2
            sides = (left - margin, right + margin)
            self.tip_rows.append(build_tip_row(panel, species_extents, sides, evenly_spaced=not self._keeps_shares))

    def panel_geometries(self) -> list[PanelGeometry]:
        """Return the branches, lines and arrows of each panel."""
        return [self._panel_geometry(index) for index in range(len(self.panels))]

    def _funnel_limit(self, scale: TimeScale) -> FunnelLimit:
        """Return how long funnels may be on a time scale."""
        if self._keeps_shares:
            size = SHORT_FUNNEL
            axis_pixels = self.space.nominal_length
        else:
            size = EVEN_FUNNEL if self._has_true_widths else LONG_FUNNEL
            axis_pixels = self.space.length
        y_per_pixel = scale.top / max(axis_pixels, 1)
        return FunnelLimit(length=size.pixels * y_per_pixel, share=size.share)

    def _panel_geometry(self, index: int) -> PanelGeometry:
        """Return the geometry of one panel.

        If lines that keep their shares would fall together, they are evenly spaced after all, unless `spacing` is 0.
        """
        panel = self.panels[index]
        branches = self._branches[index]
        tip_row = self.tip_rows[index]
        vertex_ys = self._vertex_ys(index, branches.branch_ys, branches.bend_ys)
        if self._keeps_shares:
            spacing = DEFAULT_SPACING if self.options.spacing is None else self.options.spacing
            positions = spaced_positions(panel, branches, spacing)
            if spacing == 0 or not self._lines_coincide(panel, branches, positions):
                return self._assemble_at_positions(index, branches, positions, vertex_ys)
            sides = (tip_row.left, tip_row.right)
            tip_row = build_tip_row(panel, tip_row.species_extents, sides, evenly_spaced=True)
        even_spacing = self._even_spacing(index, vertex_ys, branches.branch_ys, branches.funnel_tops)
        return self._assemble(
            index,
            tip_row=tip_row,
            outlines=branches.outlines,
            branch_ys=branches.branch_ys,
            vertex_ys=vertex_ys,
            make_lines=partial(even_spacing.lines, branches.outlines, self._aspect(index)),
        )

    def _lines_coincide(self, panel: OrderedPanel, branches: ProportionalBranches, positions: Sequence[float]) -> bool:
        """Return whether any two lines at these positions fall together.

        That happens when a tiny population leaves its lines a very small share of the width of its ancestors.
        """
        for left, right in neighbouring_lines(panel):
            slot_width = branches.slot_width(last_shared_branch(panel, left, right))
            if (positions[right] - positions[left]) / slot_width * self.slot_pixels < COINCIDENT_PIXELS:
                return True
        return False


def _drawn_extent(outlines: Sequence[Outline], top: float) -> Interval:
    """Return the leftmost and the rightmost x that the outlines reach below `top`, the y where the drawing ends."""
    drawn = [outline.between(outline.ys[0], min(outline.ys[-1], top)) for outline in outlines if outline.ys[0] < top]
    return min(min(outline.lefts) for outline in drawn), max(max(outline.rights) for outline in drawn)
