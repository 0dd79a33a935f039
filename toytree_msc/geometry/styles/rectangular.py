"""The rectangular style: branches as wide as their leaves, and upright lines. x counts leaf slots."""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.geometry.branches.shapes import LANE, Rectangles
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.styles.base import SPACING, AvailableSpace, GeometryOptions, StyleGeometry, spread, tip_row_of
from toytree_msc.geometry.time.scale import TimeScale

GAP, LEAST_GAP = 0.6, 0.25
"""In leaf slots."""
GAP_PIXELS, GAP_SHARE = 14.0, 0.2
"""A gap grows to this many pixels, as long as all gaps take no more than this share of the breadth."""
FOR_EVENTS = 38.0, 0.4
"""The same two, where arrows cross the gaps."""
THIN = 4.3
"""The pixels that a branch with one leaf keeps, if a smaller gap can see to that."""
APART, MOST_SPACING = 5.0, 0.45
"""Lines keep this many pixels apart, but need no more than this many slots."""
GLOWING = 8.0
"""Transferred lines are wider, and keep this many, or a lane."""


class Rectangular(StyleGeometry):
    def __init__(
        self, views: Sequence[OrderedPanel], scales: Sequence[TimeScale], shape: GeometryOptions, room: AvailableSpace
    ) -> None:
        super().__init__(views, scales, shape, room)
        slots = max(view.problem.slots + LANE * sum(map(sum, view.margins(upright=True))) for view in views)
        gaps = max(len(view.species) for view in views) - 1
        gap = default_gap(views, slots, gaps, room) if shape.gap is None else shape.gap
        self._branches = [Rectangles(view, scale, gap) for view, scale in zip(views, scales, strict=True)]
        self._spacing = SPACING if shape.spacing is None else shape.spacing
        if shape.spacing is None and gap:
            apart, most = (GLOWING, LANE) if any(view.problem.transfers for view in views) else (APART, MOST_SPACING)
            self._spacing = min(max(apart * (slots + gap * gaps) / room.breadth, SPACING), most)
        self.tip_rows = []
        for view, branches in zip(views, self._branches, strict=True):
            feet = [lane.at(0.0) for lane in branches.lanes[: len(view.species)]]
            self.tip_rows.append(tip_row_of(view, feet, *branches.lanes[-1].at(0.0), even=False))

    def panel_geometries(self) -> list[PanelGeometry]:
        return [self._scene(index, branches) for index, branches in enumerate(self._branches)]

    def _scene(self, index: int, branches: Rectangles) -> PanelGeometry:
        ys, per_y = self._levels(index, branches.levels, branches.rows), self.room.length / self.scales[index].top
        u = spread(self.views[index], branches, self._spacing, [y * per_y for y in ys])
        return self._midpoint_scene(index, branches, u, ys)


def default_gap(views: Sequence[OrderedPanel], slots: float, gaps: int, room: AvailableSpace) -> float:
    """In leaf slots."""
    if not gaps:
        return GAP
    most, share = FOR_EVENTS if any(view.embedding.events for view in views) else (GAP_PIXELS, GAP_SHARE)
    pixels = min(most, share * room.breadth / gaps)
    gap = max(GAP, pixels * slots / (room.breadth - pixels * gaps))
    for least in (room.leaf_label, THIN):
        if least and (most := (room.breadth / least - slots) / gaps) >= LEAST_GAP:
            return min(gap, most)
    return gap
