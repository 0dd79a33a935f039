"""The rectangular style: branches as wide as their leaves, and upright lines. x counts slots, the width of one leaf."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.geometry.branches.rectangles import EXTRA_LINE_SLOTS, RectangularBranches
from toytree_msc.geometry.lines.minimum_spacing import DEFAULT_SPACING, spaced_positions
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.styles.base import StyleGeometry
from toytree_msc.geometry.styles.inputs import AvailableSpace, GeometryOptions
from toytree_msc.geometry.styles.tip_row import build_tip_row
from toytree_msc.geometry.time.scale import TimeScale


class _GapTarget(NamedTuple):
    """A gap between species grows to `pixels`, as long as all gaps take no more than `breadth_share` of the breadth."""

    pixels: float
    breadth_share: float


class _SpacingTarget(NamedTuple):
    """Lines keep `pixels` apart, but need no more than `max_slots`."""

    pixels: float
    max_slots: float


USUAL_GAP = 0.6
"""In slots: the gap between species, unless it can grow to its target or has to shrink for the leaves."""
MIN_GAP = 0.25
"""In slots: a gap shrinks for the sake of the leaves only if it can stay this wide."""
PLAIN_GAP = _GapTarget(pixels=14.0, breadth_share=0.2)
"""The gap to aim for in a figure without gene flow."""
GAP_FOR_ARROWS = _GapTarget(pixels=38.0, breadth_share=0.4)
"""The gap to aim for where arrows of gene flow cross the gaps."""
MIN_SLOT_PIXELS = 4.3
"""The width that a branch with one leaf keeps, if a smaller gap can see to that."""
PLAIN_SPACING = _SpacingTarget(pixels=5.0, max_slots=0.45)
"""The distance of lines to aim for in a figure without transfers."""
SPACING_FOR_TRANSFERS = _SpacingTarget(pixels=8.0, max_slots=EXTRA_LINE_SLOTS)
"""The distance of lines to aim for in a figure with transfers, whose lines are painted wider."""


class RectangularGeometry(StyleGeometry):
    """The panels of a figure in the rectangular style."""

    def __init__(
        self,
        panels: Sequence[OrderedPanel],
        scales: Sequence[TimeScale],
        options: GeometryOptions,
        space: AvailableSpace,
    ) -> None:
        """Choose one gap and one spacing for all panels, and make their branches and tip rows."""
        super().__init__(panels, scales, options, space)
        slots = max(_slots_with_extra_lines(panel) for panel in panels)
        gap_count = max(len(panel.species) for panel in panels) - 1
        gap = default_gap(panels, slots, gap_count, space) if options.gap is None else options.gap
        self._spacing = self._choose_spacing(gap, breadth_in_slots=slots + gap * gap_count)
        self._branches = [RectangularBranches(panel, scale, gap) for panel, scale in zip(panels, scales, strict=True)]
        self.tip_rows = []
        for panel, branches in zip(panels, self._branches, strict=True):
            extents = [outline.at(0.0) for outline in branches.outlines[: len(panel.species)]]
            root_extent = branches.outlines[-1].at(0.0)
            self.tip_rows.append(build_tip_row(panel, extents, sides=root_extent, evenly_spaced=False))

    def panel_geometries(self) -> list[PanelGeometry]:
        """Return the branches, lines and arrows of each panel."""
        geometries = []
        for index, branches in enumerate(self._branches):
            vertex_ys = self._vertex_ys(index, branches.branch_ys, branches.bend_ys)
            pixels_per_y = self.space.length / self.scales[index].top
            vertex_pixels = [y * pixels_per_y for y in vertex_ys]
            positions = spaced_positions(self.panels[index], branches, self._spacing, vertex_pixels)
            geometries.append(self._assemble_at_positions(index, branches, positions, vertex_ys))
        return geometries

    def _choose_spacing(self, gap: float, breadth_in_slots: float) -> float:
        """Return the least distance between lines, in slots: the user's, or else one that suits the figure's size.

        With `gap=0`, which asks for the drawing of the paper, the spacing does not depend on the size.
        """
        if self.options.spacing is not None:
            return self.options.spacing
        if not gap:
            return DEFAULT_SPACING
        has_transfers = any(panel.problem.transfers for panel in self.panels)
        target = SPACING_FOR_TRANSFERS if has_transfers else PLAIN_SPACING
        wanted_slots = target.pixels * breadth_in_slots / self.space.breadth
        return min(max(wanted_slots, DEFAULT_SPACING), target.max_slots)


def default_gap(panels: Sequence[OrderedPanel], slots: float, gap_count: int, space: AvailableSpace) -> float:
    """Return the gap between species, in slots, for panels that are `slots` wide and have `gap_count` gaps.

    The gap grows toward its target in pixels. It gives way again if that lets each leaf have room for its label, or
    failing that at least `MIN_SLOT_PIXELS`.
    """
    if not gap_count:
        return USUAL_GAP
    target = GAP_FOR_ARROWS if any(panel.embedding.events for panel in panels) else PLAIN_GAP
    gap_pixels = min(target.pixels, target.breadth_share * space.breadth / gap_count)
    gap = max(USUAL_GAP, gap_pixels * slots / (space.breadth - gap_pixels * gap_count))
    for slot_pixels in (space.leaf_label_width, MIN_SLOT_PIXELS):
        if slot_pixels:
            largest_gap = (space.breadth / slot_pixels - slots) / gap_count
            if largest_gap >= MIN_GAP:
                return min(gap, largest_gap)
    return gap


def _slots_with_extra_lines(panel: OrderedPanel) -> float:
    """Return the width of all a panel's species in slots, with the room for the lines that transfers bring."""
    extra_count = sum(extra.left + extra.right for extra in panel.extra_lines(upright=True))
    return panel.problem.nslots + EXTRA_LINE_SLOTS * extra_count
