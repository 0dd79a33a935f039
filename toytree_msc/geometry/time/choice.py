"""Choose the time scale that bends least and can still be read."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from toytree_msc.geometry.branches.outline import parted_heights
from toytree_msc.geometry.lines.transfer_stacks import flow_spans
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import LOG_DECADES, FloatArray, TimeScale, log_scale, tallest_of
from toytree_msc.model.embedding import Embedding

BRANCH, EDGE, OVERLAP, SPLIT = KINDS = range(4)
"""A span is a species branch, a gene edge, the step between two horizontals of which one lies over the other,
or that between a coalescence and an end of its branch. The next three tables go by these kinds."""
LEAST = np.array([4.5, 2.1, 2.1, 0.0])
"""The pixels below which it cannot be read."""
OPEN = np.array([16.0, 4.0, 4.0, 2.5])
"""The pixels that stretching tries to give it."""
AMPLE = np.array([36.0, 9.0, np.inf, np.inf])
"""The pixels beyond which more is no better."""
TIGHT = 0.65
"""An event can be read with this share of the room that it would like."""
THIN_BRANCHES, SHORT_EDGES = 0.01, 0.02
"""The shares that may be unreadable on a scale that can be read."""
FUNNELLED = np.array([2.5, 1, 1, 1])
"""Where widths show sizes, lines must change their course within each branch, which takes this much more."""
FLOWING = np.array([1.7, 1.4, 1.2, 1])
"""Transfers add turns to the lines, and need more room where time is stretched anyway."""
NEARLY_BEST, NEARLY_BEST_BASE = 0.9, 0.96
"""A scale that bends less is preferred if it gives this share of the best one's room: as it is, or to stretch."""
COMPROMISES = ((1.0, 0.55), (0.6, 0.55), (0.3, 0.5), (0.0, 0.5), (0.0, 0.3))
"""Tried in turn: how far to open, from LEAST to OPEN, and the share of their room that other times keep."""
BRANCH_WORTH, FAIR_ROUNDS = 1e9, 4
"""Where not all spans can be opened, branches come first, and the panels take turns."""
STEEP = 1.5
"""Time that is magnified this much is marked as stretched."""
NOISE = 1e-9
"""Heights that differ by less than this share are equal, and cannot be parted."""


class Spans:
    """The intervals of time that a reader must be able to see, in any number of panels."""

    def __init__(self, panels: Sequence[OrderedPanel], max_time: float | None, sized: bool) -> None:
        factor = FUNNELLED if sized and any(panel.heights for panel in panels) else 1
        self._trees, self._max_time = list(dict.fromkeys(panel.embedding for panel in panels)), max_time
        self._tallest = tallest_of(self._trees, max_time)
        branches = [(*ends, BRANCH) for embedding in self._trees for ends in _branch_spans(embedding)]
        flows = [span for panel in panels for span in flow_spans(panel)]
        groups = [[*((low, high, BRANCH) for low, high, _ in flows), *branches], *map(_gene_spans, panels)]
        table = np.reshape([span for group in groups for span in group], (-1, 3))
        ends, kinds = table[:, :2], table[:, 2].astype(int)
        shown = (ends[:, 1] <= self._tallest) & (ends[:, 1] - ends[:, 0] > NOISE * ends[:, 1])
        self._ends, self._kinds = ends[shown], kinds[shown]
        more = np.maximum(
            factor, FLOWING if any(embedding.events and embedding.loci for embedding in self._trees) else 1
        )
        pixels = np.array([LEAST, LEAST * factor, OPEN * more, AMPLE * more])[:, kinds]
        pixels[:, : len(flows)] = np.outer([TIGHT, TIGHT, 1, 1], [wanted for *_, wanted in flows])
        self._floor, self._least, self._open, self._ample = pixels[:, shown]
        self._groups = np.repeat(range(len(groups)), [len(group) for group in groups])[shown]
        self._counts = np.bincount(self._kinds, minlength=len(KINDS)).clip(1)
        self._fault_weights = 1 / self._counts[[BRANCH, EDGE, EDGE, EDGE]]
        self._branches, self._edges = len(branches), sum(len(panel.heights) for panel in panels)

    def scale(self, length: float, stretch: bool) -> TimeScale:
        """For an axis of `length` pixels: linear, else log, else stretched. With `stretch`, always the last."""
        linear = TimeScale("linear").over(self._trees, self._max_time)
        if not stretch and self._is_readable(linear, length):
            return linear
        logs = self._log_scales()
        if readable := [scale for scale in logs if not stretch and self._is_readable(scale, length)]:
            log, opened = self._least_bent(readable, length, NEARLY_BEST), self._stretched(linear, length)
            # For one very young split, a log scale would squash all the rest.
            squashes = self._room(log, length) < self._room(opened, length) and self._is_readable(opened, length)
            return opened if squashes else log
        base = self._least_bent([linear, *logs], length, NEARLY_BEST_BASE)
        opened = self._stretched(base, length)
        before, after = (self._faults(scale, length) @ self._fault_weights for scale in (base, opened))
        return opened if stretch or after < 0.8 * before else base

    def _least_bent(self, scales: Sequence[TimeScale], length: float, share: float) -> TimeScale:
        """The first that has this share of the best one's room."""
        room = [self._room(scale, length) for scale in scales]
        return next(scale for scale, found in zip(scales, room, strict=True) if found >= share * max(room))

    def _log_scales(self) -> list[TimeScale]:
        """From the one that bends least. Where the times are unknown there is nothing to take the log of."""
        if not all(embedding.timed for embedding in self._trees):
            return []
        units = [*(self._tallest / np.logspace(0, LOG_DECADES, 4 * LOG_DECADES + 1)).tolist()]
        units.append(log_scale(self._trees, self._max_time).unit)
        return [TimeScale("log", unit).over(self._trees, self._max_time) for unit in sorted(units, reverse=True)]

    def _pixels(self, scale: TimeScale, length: float) -> FloatArray:
        return np.diff(scale.project(self._ends)).ravel() * length / scale.top

    def _faults(self, scale: TimeScale, length: float) -> NDArray[np.intp]:
        return np.bincount(self._kinds[self._pixels(scale, length) < self._least], minlength=len(KINDS))

    def _is_readable(self, scale: TimeScale, length: float) -> bool:
        """Horizontals that run together look like a polytomy, so once a scale bends, it is to part them all."""
        branches, edges, overlaps, _ = self._faults(scale, length).tolist()
        fused = overlaps and scale.kind != "linear"
        return bool(
            branches <= THIN_BRANCHES * self._branches and edges + overlaps <= SHORT_EDGES * self._edges and not fused
        )

    def _room(self, scale: TimeScale, length: float) -> float:
        """How near the spans come to AMPLE, with branches and edges counting alike."""
        shares = np.minimum(self._pixels(scale, length) / self._ample, 1)
        return float((shares / self._counts[self._kinds]).sum())

    def _stretched(self, base: TimeScale, length: float) -> TimeScale:
        """Open every span that is too short, or if they are too many, those that need the least magnifying."""
        ends, pixels = base.project(self._ends) / base.top, self._pixels(base, length)
        for ambition, kept in COMPROMISES:
            wanted = self._floor + ambition * (self._open - self._floor)
            knots, images = _opened(ends, wanted / length, kept)
            if images[-1] <= 1:
                break
        else:
            costs = wanted / pixels / np.where(self._kinds == BRANCH, BRANCH_WORTH, 1)
            knots, images = self._opened_fairly(ends, wanted / length, kept, costs)
        spare = 1 - images[-1]
        images = images + spare * knots
        steep = np.diff(images) > STEEP * np.diff(knots)
        opened = tuple(pair for pair, is_steep in zip(pairwise(images.tolist()), steep, strict=True) if is_steep)
        beyond = 1 + kept + spare  # past the top, it goes on unstretched
        knots, images = np.append(knots, 2) * base.top, np.append(images, beyond)
        return TimeScale("stretched", base.unit, tuple(knots.tolist()), tuple(images.tolist()), 1.0, opened)

    def _opened_fairly(
        self, ends: FloatArray, wanted: FloatArray, slope: float, costs: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Open some of the spans, and try again in favour of the panels that were left with most unread."""
        tries = []
        for _ in range(FAIR_ROUNDS if self._groups.max() > 1 else 1):
            knots, images = _opened_in_part(ends, wanted, slope, costs)
            short = np.diff(np.interp(ends, knots, images + (1 - images[-1]) * knots)).ravel() < 0.95 * wanted
            shares = np.bincount(self._groups, short) / np.bincount(self._groups).clip(1)
            tries.append((float((shares**2).sum()), knots, images))
            costs = costs / (1 + shares[self._groups] / (shares.mean() + 1e-9)) ** (2 / len(tries))
        return min(tries, key=lambda each: each[0])[1:]


def _branch_spans(embedding: Embedding) -> list[tuple[float, float]]:
    heights = parted_heights(embedding)
    return [(heights[node], heights[up]) for node, up in enumerate(embedding.species.parent[:-1])]


def _gene_spans(view: OrderedPanel) -> list[tuple[float, float, int]]:
    embedding, panel, heights = view.embedding, view.problem, view.heights
    spans = [(heights[v], heights[up], EDGE) for v, up in enumerate(panel.parent) if up < len(heights)]
    skyline = np.full(len(heights), -np.inf)
    for vertex in panel.inner:
        height, branch, (first, last) = heights[vertex], panel.branch[vertex], view.span(vertex)
        under = skyline[first : last + 1]
        if (below := float(under.max())) > max(heights[child] for child in panel.children[vertex]):
            spans.append((below, height, OVERLAP))
        under[:] = height
        spans += [(embedding.heights[branch], height, SPLIT), (height, embedding.tops[branch], SPLIT)]
    return spans


def _opened(ends: FloatArray, wanted: FloatArray, slope: float) -> tuple[FloatArray, FloatArray]:
    """Knots from 0 to 1, and their least images that give each span what it wants and all else the slope.

    That is a longest path. It adds the room at the end of each span, so it is taken both ways and averaged.
    """
    short = wanted > slope * (ends[:, 1] - ends[:, 0])
    knots, places = np.unique(np.append(ends[short], [0, 1]), return_inverse=True)
    low, high = places[:-2].reshape(-1, 2).T
    upward = _longest_paths(np.diff(knots) * slope, low, high, wanted[short])
    downward = _longest_paths(np.diff(knots)[::-1] * slope, len(knots) - 1 - high, len(knots) - 1 - low, wanted[short])
    return knots, (upward + downward[-1] - downward[::-1]) / 2


def _longest_paths(
    steps: FloatArray, starts: NDArray[np.intp], stops: NDArray[np.intp], jumps: FloatArray
) -> FloatArray:
    arriving: list[list[tuple[int, float]]] = [[(i, step)] for i, step in enumerate(steps.tolist())]
    for start, stop, jump in zip(starts.tolist(), stops.tolist(), jumps.tolist(), strict=True):
        if start < stop:
            arriving[stop - 1].append((start, jump))
    reached = [0.0]
    for ways in arriving:
        reached.append(max([reached[start] + jump for start, jump in ways]))
    return np.array(reached)


def _opened_in_part(
    ends: FloatArray, wanted: FloatArray, slope: float, costs: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Like `_opened`, for about as many of the cheapest spans as fit below 1."""
    limits, low, high = np.sort(costs), 0, len(costs)
    found = _opened(ends, np.zeros_like(wanted), slope)
    while high - low > max(len(costs) // 200, 1):
        middle = (low + high) // 2
        knots, images = _opened(ends, np.where(costs < limits[middle], wanted, 0), slope)
        low, high, found = (middle, high, (knots, images)) if images[-1] <= 1 else (low, middle, found)
    return found
