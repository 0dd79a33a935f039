"""The tubes style. It is laid out in pixels, and x counts pitches: distances between lines at the tips."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from toytree_msc.geometry.branches.outline import Interval, Levels, Outline, Point
from toytree_msc.geometry.branches.shapes import epoch_rows, widths_at
from toytree_msc.geometry.branches.tip_widths import Wants, breadth_for, columns, largest
from toytree_msc.geometry.branches.tube_slant import Plan, Profile, exact_tubes, roomy_tubes
from toytree_msc.geometry.gene_flow_arrows import bridges
from toytree_msc.geometry.lines.even_spacing import EvenSpacing, width_for
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.panel_geometry import PanelGeometry, Trace
from toytree_msc.geometry.styles.base import AvailableSpace, GeometryOptions, StyleGeometry, tip_row_of
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.support.offsets import even_offset

WIDEST_PITCH = 22.0
INNER_PITCH = 4.5
"""However dense the leaves, the fewer lines above them get this many pixels if the species leave room."""
WHITE, LEAST_GAP, MOST_GAP = 0.42, 0.8, 2.4
"""The gaps between the tips take this much for each pixel of tube, within these many pitches each."""
WHITE_FOR_EVENTS = 0.6
"""Arrows need more."""
ROOMY = 24.0
"""With this many pixels a leaf, a gap is at least a pitch."""
FOR_NAMES = 0.72
"""Tubes narrow to this share, if that lets their names stand side by side."""
NOTCH, LEAST_NOTCH, MOST_NOTCH = 0.5, 2.5, 8.0
"""Between sisters where they part: in pitches, and its bounds in pixels."""
SLOPE = 1.6
"""The most that a wall moves sideways per pixel that it rises. It is up to twice that in a very broad figure."""
SLANT_ROOM = 1.2
"""A tube that shows a size gets this many times its width, to slant in."""
ROOT_WIDTH = 2.4
"""In pitches: the least at the top of the root."""
GHOST_WIDTH = 1.0
"""In pitches: what a ghost's top gains, so that its outline is seen beside its lines."""
CURVE_ROWS = 16
GOLDEN = 0.7548777


class _Tubes(StyleGeometry):
    """Panels with the same species tree in the same order form a group, which has one set of tubes."""

    _leeway = 0.0
    """In pitches: the range over which layers are set aside, so that a bundle of many lines looks like one."""

    def __init__(
        self, views: Sequence[OrderedPanel], scales: Sequence[TimeScale], shape: GeometryOptions, room: AvailableSpace
    ) -> None:
        super().__init__(views, scales, shape, room)
        groups: dict[object, list[int]] = {}
        for index, view in enumerate(views):
            groups.setdefault((view.embedding, view.species), []).append(index)
        self._groups = {group[0]: group for group in groups.values()}
        self._level = {first: Levels(views[first].embedding, scales[first]) for first in self._groups}
        self._columns: dict[int, tuple[list[Interval], float]] = {}
        """For each group, those of its branches, and the gap between them."""

    def _fit(
        self, widths: Callable[[int, float], list[float]], gap: Callable[[float], float], most: float, least: float
    ) -> float:
        """Place the columns, with `widths(group, unit)` and `gap(unit)` for the largest unit that fits.

        It is at most `most`. Names may bring it down to `least`.
        """
        room, asked = self.room, self.shape.gap is not None

        def wants(first: int, unit: float, size: int | None) -> Wants:
            return Wants(widths(first, unit), gap(unit), () if size is None else room.names[first][size])

        def fits(size: int | None, unit: float) -> bool:
            return all(breadth_for(self.views[i].children, wants(i, unit, size)) <= room.breadth for i in self._groups)

        unit = largest(partial(fits, None), 0.0, most)
        least = min(max(least, FOR_NAMES * unit), unit)
        size = next((size for size in range(len(room.names[0])) if not asked and fits(size, least)), None)
        unit = unit if size is None else largest(partial(fits, size), least, unit)
        for first in self._groups:
            children, wanted = self.views[first].children, wants(first, unit, size)

            def has_room(gap: float, children: Sequence[Sequence[int]] = children, wanted: Wants = wanted) -> bool:
                return breadth_for(children, wanted._replace(gap=gap)) <= room.breadth

            wanted = wanted if asked else wanted._replace(gap=largest(has_room, wanted.gap, room.breadth))
            self._columns[first] = columns(children, wanted, room.breadth), wanted.gap
        return unit

    def _lanes(self, first: int, profiles: Sequence[Profile], exact: bool) -> list[Outline]:
        """Slant tubes of these widths in pixels, given at these ys."""
        room, per_y = self.room, self.room.length / self.scales[first].top
        placed, gap = self._columns[first]
        notch = min(max(NOTCH * min(self.slot, WIDEST_PITCH), LEAST_NOTCH), MOST_NOTCH, gap)
        plan = Plan(
            self.views[first].children,
            placed,
            [Profile([y * per_y for y in ys], widths) for ys, widths in profiles],
            notch,
            min(2 * notch, gap),
            min(max(SLOPE, 1.1 * room.breadth / room.length), 2 * SLOPE),
            room.length,
            [(one, other, y * per_y) for one, other, y in bridges(self.views[first], self.scales[first])],
        )
        lanes = exact_tubes(plan, across=self.shape.style == "tubes") if exact else roomy_tubes(plan)
        for lane, (ys, _), (scaled, _) in zip(lanes, profiles, plan.profiles, strict=True):
            exactly = dict(zip(scaled, ys, strict=True))
            lane.ys[:] = [exactly.get(y, y / per_y) for y in lane.ys]
            for side in (lane.lefts, lane.rights):
                side[:] = [x / self.slot for x in side]
        return lanes

    def _set_grounds(self, widths: Callable[[int], Sequence[float]]) -> None:
        """`widths` gives those of a group's tips, in pixels."""
        feet: dict[int, list[Interval]] = {}
        for first, (placed, _) in self._columns.items():
            ends = zip(placed[: len(self.views[first].species)], widths(first), strict=False)
            feet[first] = [
                ((sum(pair) - wide) / 2 / self.slot, (sum(pair) + wide) / 2 / self.slot) for pair, wide in ends
            ]
        first_of = {index: first for first, group in self._groups.items() for index in group}
        right = self.room.breadth / self.slot
        self.tip_rows = [
            tip_row_of(view, feet[first_of[i]], 0.0, right, even=True) for i, view in enumerate(self.views)
        ]

    def _scene(
        self, index: int, levels: Levels, lanes: Sequence[Outline], ys: Sequence[float], flow: EvenSpacing
    ) -> PanelGeometry:
        trace = partial(flow.lines, lanes, self._aspect(index))
        if self.room.layered:
            trace = partial(_aside, trace, self._leeway * even_offset(index + 0.5, GOLDEN))
        return self._built(index, self.tip_rows[index], lanes, levels, ys, trace)


class LineageTubes(_Tubes):
    """As wide as the lines in them need."""

    _leeway = 0.8

    def __init__(
        self, views: Sequence[OrderedPanel], scales: Sequence[TimeScale], shape: GeometryOptions, room: AvailableSpace
    ) -> None:
        super().__init__(views, scales, shape, room)
        self._tips = {
            first: [max(widths) for widths in zip(*(_feet_of(views[i]) for i in group), strict=True)]
            for first, group in self._groups.items()
        }
        filled, gaps = max(map(sum, self._tips.values())), max(len(views[0].species) - 1, 1)
        if shape.gap is None:
            gap = min(max(WHITE * filled / gaps, LEAST_GAP, min(self.slot / ROOMY, 1.5)), MOST_GAP)
            gap = max(gap, WHITE_FOR_EVENTS * filled / gaps) if any(view.embedding.events for view in views) else gap
            labelled = min(room.leaf_label, room.breadth / (filled + LEAST_GAP * gaps))
            pitch = max(min(room.breadth / (filled + gap * gaps), WIDEST_PITCH), labelled)
            gap = min((room.breadth / pitch - filled) / gaps, 1.2)
        else:
            gap, pitch, labelled = shape.gap, room.breadth / (filled + shape.gap * (len(views[0].species) - 1)), 0.0
        self.slot = pitch
        self.slot = self._fit(self._widths, lambda pitch: gap * pitch, pitch * (1 - 1e-9), labelled)
        self._set_grounds(lambda first: self._widths(first, self.slot))

    def panel_geometries(self) -> list[PanelGeometry]:
        panel_geometries: dict[int, PanelGeometry] = {}
        for first, group in self._groups.items():
            levels = self._level[first]
            ys = {index: self._levels(index, levels, sorted({*levels.floors})) for index in group}
            flows = {index: self._flow(index, ys[index], levels, levels.floors) for index in group}
            tops = [max(*needs, width_for(1)) for needs in zip(*(flow.needs for flow in flows.values()), strict=True)]
            tops = [
                top + GHOST_WIDTH * (branch in self.views[first].embedding.ghosts) for branch, top in enumerate(tops)
            ]
            tops[-1] = max(tops[-1], ROOT_WIDTH)
            pitch = max(self.slot, min(INNER_PITCH, self.room.breadth / len(self._tips[first]) / 4))
            feet = self._tips[first] + tops[len(self._tips[first]) :]
            rows = zip(levels.floors, levels.ceilings, feet, tops, strict=True)
            profiles = [Profile([low, high], [foot * self.slot, top * pitch]) for low, high, foot, top in rows]
            lanes = self._lanes(first, profiles, exact=False)
            panel_geometries |= {index: self._scene(index, levels, lanes, ys[index], flows[index]) for index in group}
        return [panel_geometries[index] for index in range(len(self.views))]

    def _widths(self, first: int, pitch: float) -> list[float]:
        return [width * pitch for width in self._tips[first]]


class SizeTubes(_Tubes):
    """As wide as their populations."""

    def __init__(
        self, views: Sequence[OrderedPanel], scales: Sequence[TimeScale], shape: GeometryOptions, room: AvailableSpace
    ) -> None:
        super().__init__(views, scales, shape, room)
        profiles = {first: self._profiles(first) for first in self._groups}
        spare = SLANT_ROOM if shape.style == "tubes" else 1.0
        widest = {first: [spare * max(widths) for _, widths in made] for first, made in profiles.items()}
        gaps, slots = max(len(views[0].species) - 1, 1), max(view.problem.slots for view in views)
        white = 0.3 if any(view.embedding.events for view in views) else 0.2
        gap = (
            white * room.breadth / gaps if shape.gap is None else shape.gap * room.breadth / (slots + shape.gap * gaps)
        )
        most = room.breadth / max(map(max, widest.values())) / (3 if shape.gap is None else 1)
        self.pixels_per_width = unit = self._fit(
            lambda i, unit: [w * unit for w in widest[i]], lambda _: gap, most, 0.0
        )
        self._made = {
            first: self._lanes(first, [Profile(ys, [w * unit for w in widths]) for ys, widths in made], exact=True)
            for first, made in profiles.items()
        }
        self._set_grounds(self._feet)

    def panel_geometries(self) -> list[PanelGeometry]:
        panel_geometries: dict[int, PanelGeometry] = {}
        for first, group in self._groups.items():
            levels, lanes, tips = self._level[first], self._made[first], len(self.views[first].species)
            funnels = levels.floors[:tips] + [lane.ys[len(lane.ys) > 2] for lane in lanes[tips:]]
            bends = sorted({y for lane in lanes for y in lane.ys})
            for index in group:
                ys = self._levels(index, levels, bends)
                panel_geometries[index] = self._scene(index, levels, lanes, ys, self._flow(index, ys, levels, funnels))
        return [panel_geometries[index] for index in range(len(self.views))]

    def _feet(self, first: int) -> list[float]:
        lanes = zip(self._made[first], self._level[first].floors, strict=True)
        return [(right - left) * self.slot for left, right in (lane.at(floor) for lane, floor in lanes)]

    def _profiles(self, first: int) -> list[Profile]:
        embedding, scale, levels = self.views[first].embedding, self.scales[first], self._level[first]
        width_of, profiles = self.shape.width_of(embedding), []
        rows = CURVE_ROWS if self.shape.curves(embedding, scale) or scale.kind == "rank" else 2
        for branch, (floor, ceiling) in enumerate(zip(levels.floors, levels.ceilings, strict=True)):
            ys = [floor, ceiling]
            if embedding.sizes.varies(branch) and floor < ceiling:
                end = min(scale.y([embedding.tops[branch]])[0], ceiling)
                steps = epoch_rows(embedding, branch, scale)
                even = (y for y in np.linspace(floor, end, rows).tolist() if not bisect(steps, y) % 2)
                ys = sorted({*ys, *steps, *even})
            profiles.append(Profile(ys, widths_at(embedding, branch, scale, width_of, ys)))
        return profiles


def _feet_of(view: OrderedPanel) -> list[float]:
    """In pitches."""
    return [
        width_for(len(own)) + sum(more) for own, more in zip(view.problem.members, view.margins(False), strict=True)
    ]


def _aside(trace: Trace, by: float, ends: Sequence[float]) -> list[list[Point]]:
    return [[(x + by, y) for x, y in line] for line in trace(ends)]
