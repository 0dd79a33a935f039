"""The proportional style: branches as wide as their populations, packed into centred rows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from toytree_msc.geometry.branches.shapes import Trapezoids
from toytree_msc.geometry.lines.minimum_spacing import neighbours
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.styles.base import SPACING, AvailableSpace, GeometryOptions, StyleGeometry, spread, tip_row_of
from toytree_msc.geometry.styles.rectangular import default_gap
from toytree_msc.geometry.time.scale import TimeScale

MOST_PACKED_SPECIES = 300
"""Every node shifts all that is in its row, which costs the square of the species. More are drawn as tubes."""
FUNNEL, EVEN_FUNNEL, LONG_FUNNEL = (16.0, 0.22), (60.0, 0.29), (60.0, 0.5)
"""A funnel's most pixels, and its largest share of the branch: as a rule, with even lines, and with bent widths."""
COINCIDENT = 2e-4
"""In pixels: about the precision of an SVG."""


class Proportional(StyleGeometry):
    """Lines keep their share of a branch's width if a spacing or no gap is asked for. Else they run evenly.

    So do they with transfers, whose landings have no share.
    """

    def __init__(
        self, views: Sequence[OrderedPanel], scales: Sequence[TimeScale], shape: GeometryOptions, room: AvailableSpace
    ) -> None:
        super().__init__(views, scales, shape, room)
        assert shape.width is not None
        true = shape.width.kind == "linear"
        flows = any(view.problem.transfers for view in views)
        self._even = flows or not true or (shape.gap != 0 and shape.spacing is None)
        slots, gaps = max(view.problem.slots for view in views), max(len(view.species) for view in views) - 1
        gap = default_gap(views, slots, gaps, room) if shape.gap is None else shape.gap
        pixels, share = LONG_FUNNEL if not true else EVEN_FUNNEL if self._even else FUNNEL
        length = max(room.length if self._even else room.nominal_length, 1)
        self._branches = [
            Trapezoids(view, scale, gap, shape.width_of(view.embedding), shape.curves(view.embedding, scale), funnel)
            for view, scale in zip(views, scales, strict=True)
            for funnel in [(pixels * (scale.top / length), share)]
        ]
        sides = []
        for branches, scale in zip(self._branches, scales, strict=True):
            lanes = (lane for lane in branches.lanes if lane.ys[0] < scale.top)
            shown = [lane.between(lane.ys[0], min(lane.ys[-1], scale.top)) for lane in lanes]
            sides.append((min(min(lane.lefts) for lane in shown), max(max(lane.rights) for lane in shown)))
        span = max(right - left for left, right in sides)
        self.pixels_per_width, self.tip_rows = room.breadth / span, []
        for view, branches, (left, right) in zip(views, self._branches, sides, strict=True):
            feet, spare = [lane.at(0.0) for lane in branches.lanes[: len(view.species)]], (span - right + left) / 2
            self.tip_rows.append(tip_row_of(view, feet, left - spare, right + spare, self._even))

    def panel_geometries(self) -> list[PanelGeometry]:
        return [self._scene(index, branches) for index, branches in enumerate(self._branches)]

    def _scene(self, index: int, branches: Trapezoids) -> PanelGeometry:
        view, tip_row, spacing = self.views[index], self.tip_rows[index], self.shape.spacing
        ys = self._levels(index, branches.levels, branches.rows)
        if not self._even:
            u = spread(view, branches, SPACING if spacing is None else spacing)
            if spacing == 0 or not self._coincide(view, branches, u):
                return self._midpoint_scene(index, branches, u, ys)
            tip_row = tip_row_of(view, tip_row.feet, tip_row.left, tip_row.right, even=True)
        flow = self._flow(index, ys, branches.levels, branches.funnel_tops)
        trace = partial(flow.lines, branches.lanes, self._aspect(index))
        return self._built(index, tip_row, branches.lanes, branches.levels, ys, trace)

    def _coincide(self, view: OrderedPanel, branches: Trapezoids, u: Sequence[float]) -> bool:
        """Whether a tiny population leaves lines so small a share of its ancestors that they fall together."""
        panel, root = view.problem, view.embedding.species.root
        for a, b, _ in neighbours(panel, view.order):
            end = min(panel.parent[a], panel.parent[b])
            branch = root if end == len(u) else panel.branch[end]
            if (u[b] - u[a]) / branches.slot(branch) * self.slot < COINCIDENT:
                return True
        return False
