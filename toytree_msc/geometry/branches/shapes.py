"""The branches of the rectangular and the proportional style, and the course of a line through them.

A line is known by its `u`: its x in the ordering problem. Both map u to x monotonically at every y, so
lines cross in the picture exactly where they do in the problem.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence

import numpy as np

from toytree_msc.geometry.branches.outline import Interval, Levels, Outline, Point, interpolate
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.model.embedding import Embedding

Part = tuple[float, float, float, float]
"""A stretch of u, from and to, and where its two ends are drawn."""
WidthOf = Callable[[float], float]
"""From a population size to its width."""
LANE = 0.7
"""In leaf slots: what a species gains for each line that a transfer puts beside its leaves."""
RAMP = 0.015
"""Of the time axis: half the height over which a wall goes from one epoch's width to the next."""
CURVE_ROWS = 48
"""Extra rows for sizes that are linear in time, but widths that are not so in y."""


class Branches:
    """What both styles share: the y and the stretch of u of every branch."""

    lanes: list[Outline]
    """The outlines, with those of species that end early continued down to the present."""

    def __init__(self, view: OrderedPanel, scale: TimeScale, margins: Sequence[Interval] = ()) -> None:
        """`margins` widen the species' stretches on their two sides, and `u` has the vertices' places in those."""
        self.tree = tree = view.embedding.species
        self.levels = Levels(view.embedding, scale)
        self.floors, self.ceilings = self.levels.floors, self.levels.ceilings
        self.rows: list[float] = []
        """Where lines may bend."""
        self.u_low = view.problem.edges(view.species)
        self.u_high = [low + width for low, width in zip(self.u_low, view.problem.width, strict=True)]
        self.u = view.u
        if any(map(any, margins)):
            self._widen(view, margins)
        for kids in tree.children[tree.ntips :]:
            self.u_low.append(min(self.u_low[child] for child in kids))
            self.u_high.append(max(self.u_high[child] for child in kids))

    def _widen(self, view: OrderedPanel, margins: Sequence[Interval]) -> None:
        knots, added = [(0.0, 0.0)], 0.0
        for tip in view.species:
            low, high, (left, right), half = self.u_low[tip], self.u_high[tip], margins[tip], view.problem.slot[tip] / 2
            leaves = (low + half, high - half) if view.problem.members[tip] else ()
            knots += [*((u, u + added + left) for u in leaves), (high, high + added + left + right)]
            self.u_low[tip], self.u_high[tip] = low + added, knots[-1][1]
            added += left + right
        self.u = np.interp(view.u, list(dict(knots)), list(dict(knots).values())).tolist()

    def line(self, branch: int, u: float, low: float, high: float) -> list[Point]:
        """The line at `u` from one y to another, starting in or above `branch`."""
        raise NotImplementedError

    def slot(self, branch: int) -> float:
        """How much u is drawn as wide as an average leaf slot, where the branch is narrowest."""
        raise NotImplementedError


class Rectangles(Branches):
    """Branches as wide as their leaves. x counts leaf slots."""

    def __init__(self, view: OrderedPanel, scale: TimeScale, gap: float) -> None:
        super().__init__(view, scale, [(LANE * left, LANE * right) for left, right in view.margins(upright=True)])
        ends = ((self.u_low[tip], self.u_high[tip]) for tip in view.species)
        self._parts = [(low, high, low + i * gap, high + i * gap) for i, (low, high) in enumerate(ends)]
        lefts, rights = {p[0]: p[2] for p in self._parts}, {p[1]: p[3] for p in self._parts}
        self.lanes = [
            Outline([floor, ceiling], [lefts[low]] * 2, [rights[high]] * 2)
            for floor, ceiling, low, high in zip(
                self.levels.starts, self.ceilings, self.u_low, self.u_high, strict=True
            )
        ]

    def line(self, branch: int, u: float, low: float, high: float) -> list[Point]:
        x = _through(self._parts, u)
        return [(x, low), (x, high)]

    def slot(self, branch: int) -> float:
        return 1.0


class Trapezoids(Branches):
    """Branches as wide as their populations, in rows centred on x = 0. x is in the unit of their widths.

    Where a branch is not as wide as its children together, a short funnel at its foot joins them. A
    species that ends before the present keeps its room down to the present.
    """

    def __init__(
        self,
        view: OrderedPanel,
        scale: TimeScale,
        gap: float,
        width_of: WidthOf,
        curved: bool,
        funnel: tuple[float, float],
    ) -> None:
        """A `funnel` is at most this tall in y, and takes at most this share of its branch."""
        super().__init__(view, scale)
        embedding = view.embedding
        self._msc, self._scale, self._width_of = embedding, scale, width_of
        tips = range(self.tree.ntips)
        self._mean_slot = sum(self._own(tip, [0.0])[0] for tip in tips) / view.problem.slots
        self._gap = gap * self._mean_slot
        self._entry: list[list[Part]] = []
        """For each branch, how the picture just below it places u, from the branch's left edge."""
        self.funnel_tops: list[float] = []
        for branch in range(len(self.tree)):
            self._join(branch, *funnel)
        rows = {0.0, *self.floors, *self.funnel_tops, self.ceilings[-1], *scale.y([embedding.tops[-1]])}
        rows.update(y for branch in embedding.sizes.epochs for y in epoch_rows(embedding, branch, scale))
        if curved:
            rows.update(np.linspace(0, self.ceilings[-1], CURVE_ROWS).tolist())
        self.rows = sorted(rows)
        self.lanes = self._pack(self.rows)

    def line(self, branch: int, u: float, low: float, high: float) -> list[Point]:
        points: list[Point] = []
        while True:
            last = branch == self.tree.root or high <= self.ceilings[branch]
            if last or (low < self.ceilings[branch] and self.floors[branch] < self.ceilings[branch]):
                ys, xs = self._trace(branch, u, low, high)
                if not points:
                    points.append((interpolate(ys, xs, low), low))
                start = max(bisect_right(ys, low), 1)
                points += [(x, y) for x, y in zip(xs[start:], ys[start:], strict=True) if y < high]
                if last:
                    return [*points, (interpolate(ys, xs, high), high)]
            branch = self.tree.parent[branch]

    def slot(self, branch: int) -> float:
        narrowest = self._width_of(min(self._msc.sizes.along(branch)))
        return self._mean_slot * (self.u_high[branch] - self.u_low[branch]) / narrowest

    def _own(self, branch: int, ys: Sequence[float]) -> list[float]:
        return widths_at(self._msc, branch, self._scale, self._width_of, ys)

    def _join(self, branch: int, tallest: float, share: float) -> None:
        floor, ceiling = self.floors[branch], self.ceilings[branch]
        parts: list[Part] = []
        for child in sorted(self.tree.children[branch], key=self.u_low.__getitem__):
            left = parts[-1][3] + self._gap if parts else 0.0
            below = self._entry[child]
            if self.floors[child] < floor:
                below = [(self.u_low[child], self.u_high[child], 0.0, self._own(child, [floor])[0])]
            parts += [(low, high, left + start, left + stop) for low, high, start, stop in below]
        own = self._own(branch, [floor])[0]
        parts = parts or [(self.u_low[branch], self.u_high[branch], 0.0, own)]
        span = self.u_high[branch] - self.u_low[branch]
        smooth = all(abs(stop - own * (high - self.u_low[branch]) / span) < 1e-7 * own for _, high, _, stop in parts)
        room = min(tallest, share * (min(ceiling, max(self._scale.top, floor)) - floor))
        self._entry.append(parts)
        self.funnel_tops.append(floor + (0.0 if smooth else room))

    def _opened(self, branch: int, ys: Sequence[float]) -> list[float]:
        """How far through the funnel each y is, from 0 to 1."""
        floor, top = self.floors[branch], self.funnel_tops[branch]
        return [0.0 if y <= floor else 1.0 if y >= top else (y - floor) / (top - floor) for y in ys]

    def _pack(self, rows: list[float]) -> list[Outline]:
        """Lay the branches that are alive in each row side by side."""
        count, number = len(self.tree), {y: row for row, y in enumerate(rows)}
        first = [0 if branch < self.tree.ntips else number[self.floors[branch]] for branch in range(count)]
        last = [number[ceiling] for ceiling in self.ceilings]
        widths = []
        for branch in range(count):
            ys = rows[first[branch] : last[branch] + 1]
            opened = np.array(self._opened(branch, ys))
            widths.append(self._entry[branch][-1][3] * (1 - opened) + opened * self._own(branch, ys))
        used, lefts = np.zeros(len(rows)), [np.zeros(0)] * count
        for branch in sorted(range(count), key=lambda branch: (self.u_low[branch], -branch)):
            # At a node's row the parent holds its children's room, so only the root counts its last row.
            alive = slice(first[branch], last[branch] + (branch == self.tree.root))
            lefts[branch] = used[alive].copy()
            used[alive] += widths[branch][: len(lefts[branch])] + self._gap
        outlines: dict[int, Outline] = {}
        for branch in reversed(range(count)):
            span = slice(first[branch], first[branch] + len(lefts[branch]))
            left = (lefts[branch] - (used[span] - self._gap) / 2).tolist()
            if branch != self.tree.root:
                up = self.tree.parent[branch]
                inset = next(start for low, _, start, _ in self._entry[up] if low >= self.u_low[branch])
                left.append(outlines[up].lefts[0] + inset)
            outlines[branch] = Outline(rows[first[branch] : last[branch] + 1], left, (left + widths[branch]).tolist())
        return [outlines[branch] for branch in range(count)]

    def _trace(self, branch: int, u: float, low: float, high: float) -> tuple[list[float], list[float]]:
        """The rows of a branch from below `low` to above `high`, and the x of a line at each."""
        lane = self.lanes[branch]
        span = slice(max(bisect_right(lane.ys, low) - 1, 0), bisect_right(lane.ys, high) + 1)
        ys, lefts, rights = (column[span] for column in lane)
        entering = _through(self._entry[branch], u) / self._entry[branch][-1][3]
        own = (u - self.u_low[branch]) / (self.u_high[branch] - self.u_low[branch])
        rows = zip(lefts, rights, self._opened(branch, ys), strict=True)
        return ys, [left + (right - left) * (entering + (own - entering) * opened) for left, right, opened in rows]


def epoch_rows(embedding: Embedding, branch: int, scale: TimeScale) -> list[float]:
    """Just below and above each change of epoch, so that a wall ramps from one size to the next."""
    ys = scale.y([*(epoch.low for epoch in embedding.epochs(branch)), embedding.tops[branch]])
    ramps = (
        (y, min(RAMP * scale.top, (y - low) / 3, (high - y) / 3))
        for low, y, high in zip(ys, ys[1:], ys[2:], strict=False)
    )
    return [y + side * ramp for y, ramp in ramps if ramp > 0 for side in (-1, 1)]


def widths_at(
    embedding: Embedding, branch: int, scale: TimeScale, width_of: WidthOf, ys: Sequence[float]
) -> list[float]:
    if not embedding.sizes.varies(branch):
        return [width_of(embedding.sizes.bottom[branch])] * len(ys)
    return [width_of(embedding.size_at(branch, height)) for height in scale.height(ys)]


def _through(parts: Sequence[Part], u: float) -> float:
    """Where u is drawn. On the border of two parts, that is in the middle of the gap between them."""
    i = max(bisect_right(parts, (u, np.inf)) - 1, 0)
    low, high, start, stop = parts[i]
    if u == low and i:
        return (parts[i - 1][3] + start) / 2
    return start + (stop - start) * (u - low) / (high - low)
