"""What every style is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from toytree_msc.geometry.branches.outline import Interval, Levels, Outline
from toytree_msc.geometry.branches.shapes import LANE, Branches, WidthOf
from toytree_msc.geometry.gene_flow_arrows import events_of
from toytree_msc.geometry.lines import minimum_spacing as spacing
from toytree_msc.geometry.lines.even_spacing import EvenSpacing, evenly
from toytree_msc.geometry.lines.stagger import stagger
from toytree_msc.geometry.lines.transfer_stacks import fanned
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.panel_geometry import PanelGeometry, TipRow, Trace, build_geometry
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.trees.size_widths import WidthScale, least_size

SPACING = 0.2
"""In leaf slots: the least distance of lines that keep to their midpoints."""
INSIDE = 0.45
"""In leaf slots: how far within its branch a transfer lands, where lines are upright."""
CLEAR, LEAST_SQUEEZE, MOST_SQUEEZE = 5.5, 0.45, 0.85
"""Lines that are about to meet stay this many pixels apart, within these shares of their usual distance."""


@dataclass(frozen=True)
class GeometryOptions:
    """The drawing options that geometry depends on. None leaves a choice to the style."""

    style: str
    gap: float | None
    spacing: float | None
    min_width: float
    width: WidthScale | None
    """Where widths show sizes."""

    def width_of(self, embedding: Embedding) -> WidthOf:
        width, least = self.width, least_size(embedding, self.min_width)
        assert width is not None
        return lambda size: width(max(size, least))

    def curves(self, embedding: Embedding, scale: TimeScale) -> bool:
        """Whether walls that show a changing size are not straight between the species' nodes."""
        bent = scale.kind in ("log", "stretched") or (self.width is not None and self.width.kind != "linear")
        return (bent or bool(embedding.sizes.epochs)) and embedding.sizes.linear


@dataclass(frozen=True)
class AvailableSpace:
    """A panel's size in pixels, and what its labels would like."""

    breadth: float
    length: float
    nominal_length: float
    """What the length would be with labels of the usual depth. Small offsets are measured by it."""
    leaf_label: float
    """The room that a leaf's label takes across the species; 0 without them."""
    names: Sequence[Sequence[Sequence[float]]]
    """The room of the species' names side by side: by view, then from the largest type to the smallest."""
    layered: bool = False
    """Whether all views lie on top of each other."""


class StyleGeometry:
    """The grounds are made at once, and the scenes, which cost more, on request."""

    tip_rows: list[TipRow]
    slot: float
    """About how many pixels a leaf has."""
    pixels_per_width: float = 0.0
    """Where widths show sizes."""

    def __init__(
        self, views: Sequence[OrderedPanel], scales: Sequence[TimeScale], shape: GeometryOptions, room: AvailableSpace
    ) -> None:
        self.views, self.scales, self.shape, self.room = views, scales, shape, room
        self.slot = room.breadth / max(view.problem.slots for view in views)

    def panel_geometries(self) -> list[PanelGeometry]:
        raise NotImplementedError

    def _levels(self, index: int, levels: Levels, bends: Sequence[float]) -> list[float]:
        """The y of each vertex."""
        view, scale, room = self.views[index], self.scales[index], self.room
        pixel = scale.top / max(room.nominal_length if self.shape.gap == 0 else 0.9 * room.length, 1)
        floors, visible = [*levels.floors, scale.top], self.shape.spacing != 0
        ys = self._fanned(index, levels)[0] if view.problem.transfers else scale.y(view.heights)
        return stagger(view, ys, floors, bends, pixel, visible)

    def _fanned(self, index: int, levels: Levels) -> tuple[list[float], dict[int, Interval]]:
        scale = self.scales[index]
        return fanned(self.views[index], scale, levels, scale.top / self.room.length)

    def _built(
        self, index: int, tip_row: TipRow, lanes: Sequence[Outline], levels: Levels, ys: Sequence[float], trace: Trace
    ) -> PanelGeometry:
        view, scale = self.views[index], self.scales[index]
        geometry = build_geometry(view, tip_row, lanes, levels.floors, scale.top, ys, trace)
        if not view.embedding.events:
            return geometry
        pulses, pixel = self._fanned(index, levels)[1], scale.top / self.room.length
        return replace(geometry, events=events_of(view, scale, lanes, ys, pulses, pixel))

    def _flow(self, index: int, ys: Sequence[float], levels: Levels, funnels: Sequence[float]) -> EvenSpacing:
        squeeze = min(max(CLEAR / self.slot, self.shape.spacing or 0, LEAST_SQUEEZE), MOST_SQUEEZE)
        return EvenSpacing(self.views[index], ys, levels, funnels, squeeze)

    def _aspect(self, index: int) -> float:
        """How much x is as many pixels as a unit of y."""
        tip_row, room = self.tip_rows[index], self.room
        return room.length / self.scales[index].top * (tip_row.right - tip_row.left) / room.breadth

    def _midpoint_scene(self, index: int, branches: Branches, u: Sequence[float], ys: Sequence[float]) -> PanelGeometry:
        """With each line where its `u` is drawn."""
        view, top = self.views[index], self.scales[index].top

        def trace(ends: Sequence[float]) -> list[list[tuple[float, float]]]:
            lines = zip(view.problem.branch, u, ys, ends, strict=True)
            return [branches.line(*line) if line[2] <= top else [] for line in lines]

        return self._built(index, self.tip_rows[index], branches.lanes, branches.levels, ys, trace)


def spread(view: OrderedPanel, branches: Branches, slots: float, pixels: Sequence[float] = ()) -> list[float]:
    """The view's `u`, with neighbours this many leaf slots apart. Transfers need the vertices' heights in `pixels`."""
    panel, top, root = view.problem, len(view.u), view.embedding.species.root
    widths = [branches.slot(branch) for branch in range(root + 1)]

    def slot_in(a: int, b: int) -> float:
        """The wider of where the later of two lines starts and where the earlier one ends."""
        end = min(panel.parent[a], panel.parent[b])
        return max(widths[panel.branch[max(a, b)]], widths[root if end == top else panel.branch[end]])

    landings = ((vertex, panel.branch[vertex]) for vertex in panel.transfers)
    bounds = {vertex: (branches.u_low[b] + INSIDE, branches.u_high[b] - INSIDE) for vertex, b in landings}
    return spacing.spread(panel, branches.u, view.order, slots, slot_in, bounds, pixels)


def tip_row_of(view: OrderedPanel, feet: list[Interval], left: float, right: float, even: bool) -> TipRow:
    """With the leaves placed as `even` lines have them, or else in the middles of equal slots."""
    leaves, members = [0.0] * view.problem.nleaves, view.problem.members
    for (start, stop), tips, margins in zip(feet, members, view.margins(upright=not even), strict=True):
        first, last = start + LANE * margins[0], stop - LANE * margins[1]
        slots = [first + (last - first) * (i + 0.5) / len(tips) for i in range(len(tips))]
        xs = evenly(start, stop, len(tips), margins) if even else slots
        for leaf, x in zip(sorted(tips, key=view.u.__getitem__), xs, strict=True):
            leaves[leaf] = x
    return TipRow(feet, leaves, left, right)
