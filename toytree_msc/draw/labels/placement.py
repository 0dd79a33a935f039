"""Find room on the tree for text and bars, clear of each other and of the gene lines."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from toytree_msc.draw.labels.notes import Boxes, Note, Tag
from toytree_msc.draw.page.frame import Box, Frame
from toytree_msc.draw.primitives.text import Font
from toytree_msc.geometry.branches.outline import Outline, Point
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.time.scale import FloatArray

CLEARANCE = 1.0
REACH = 70.0
"""How many pixels from its place a label is looked for."""
ASTRAY, TURNED, OVERHANG, ON_OTHERS, HIDING = 200.0, 18.0, 120.0, 90.0, 2000.0
"""Costs, in pixels away from its place: for a label with its middle outside its branch, for a turned one, for
one that is wholly outside, or wholly on other branches, and for each line that it hides."""
TAG_FONT, TAG_APART, NEAR = Font(9.5, "#8f1d50"), 1.5, 7.0
"""For an arrow's text: the cost of each pixel between the two, and the distance from which it gets a leader."""
Mask = NDArray[np.bool_]
Costs = Callable[[FloatArray, FloatArray, int, int, bool], FloatArray]
"""At these middles, of a box so wide and so tall, which may be turned."""


def place(
    layers: Sequence[tuple[Sequence[str], Sequence[Point]]],
    boxes: Boxes,
    tags: Sequence[Tag],
    font: Font,
    taken: Sequence[Box],
    geometry: PanelGeometry,
    frame: Frame,
) -> tuple[list[Note], int]:
    """Of the tags, the boxes and each layer's texts for the branches, those that find room near their spots; and how
    many do not. A box is a note without text.
    """
    if not (tags or boxes.branches or any(any(texts) for texts, _ in layers)):
        return [], 0
    board = _Board(
        geometry, frame, font, [*map(frame.local, taken), *(box for tag in tags for box in (tag.arrow, *tag.heads))]
    )
    missed = sum(not board.tag(tag) for tag in sorted(tags, key=lambda tag: tag.arrow.width) if tag.text)
    for branch in sorted((branch for branch in boxes.branches if geometry.outlines[branch]), key=board.size_of):
        missed += not board.add("", branch, geometry.nodes[branch], boxes.size)
    for texts, spots in layers:
        wanted = [branch for branch, text in enumerate(texts) if text and geometry.outlines[branch]]
        for branch in sorted(wanted, key=board.size_of):  # small branches have the least choice
            missed += not board.add(
                texts[branch], branch, spots[branch], (font.width(texts[branch]) + 2, font.size + 1)
            )
    return sorted(board.notes, key=lambda note: note.branch), missed


class _Board:
    """The drawing in pixels across and along, and the labels on it so far."""

    def __init__(self, geometry: PanelGeometry, frame: Frame, font: Font, taken: Sequence[Box]) -> None:
        self._frame, self._font, self._taken = frame, font, list(taken)
        self.notes: list[Note] = []
        self._clouded = bool(geometry.layers)
        self._outlines = [
            outline and Outline([*map(frame.along, outline.ys)], *([*map(frame.across, side)] for side in outline[1:]))
            for outline in geometry.outlines
        ]
        self._bounds = np.array(
            [(min(o.lefts), max(o.rights), o.ys[0], o.ys[-1]) if o else (math.inf,) * 4 for o in self._outlines]
        )
        points = ([(frame.across(x), frame.along(y)) for x, y in line] for line in geometry.lines)
        self._segments = np.array([pair for line in points for pair in pairwise(line)]).reshape(-1, 2, 2)

    def size_of(self, branch: int) -> float:
        left, right, low, high = self._bounds[branch]
        return float((right - left) * (high - low))

    def add(self, text: str, branch: int, spot: Point, size: Point) -> bool:
        """False if it finds no room."""
        frame, outline = self._frame, self._outlines[branch]
        assert outline is not None
        x, y = frame.across(spot[0]), frame.along(spot[1])
        if (found := self._cheapest((x, y), size, bool(text), partial(self._branch_costs, branch, (x, y)))) is None:
            return False
        box, turned, hides = found
        at, leader = ((box.left + box.right) / 2, (box.top + box.bottom) / 2), None
        walls = outline.at(at[1])
        if not (outline.ys[0] - 1 <= at[1] <= outline.ys[-1] + 1 and walls[0] - 1 <= at[0] <= walls[1] + 1):
            walls = outline.at(y)
            inset = min(2.5, (walls[1] - walls[0]) / 2)
            leader = self._leader(box, (min(max(at[0], walls[0] + inset), walls[1] - inset), y))
        self._put(Note(box, text, self._font, turned, leader, 0.85 if hides else 0.6, branch))
        return True

    def tag(self, tag: Tag) -> bool:
        """Right beside its arrow, where it hides least. False if it finds no room."""
        arrow, size = tag.arrow, (TAG_FONT.width(tag.text) + 2, TAG_FONT.size + 1)
        middle = (arrow.left + arrow.right) / 2, (arrow.top + arrow.bottom) / 2
        found = self._cheapest(middle, size, True, partial(self._tag_costs, arrow), max(arrow.width, arrow.height) / 2)
        if found is None:
            return False
        box, turned, hides = found
        apart = max(arrow.left - box.right, box.left - arrow.right, arrow.top - box.bottom, box.top - arrow.bottom)
        end = min(max((box.left + box.right) / 2, arrow.left + 3), arrow.right - 3), middle[1]
        leader = self._leader(box, end) if apart > NEAR else None
        self._put(Note(box, tag.text, TAG_FONT, turned, leader, 0.85 if hides or self._clouded else 0.0))
        return True

    def _cheapest(
        self, spot: Point, size: Point, turns: bool, costs: Callable[[FloatArray, FloatArray], Costs], more: float = 0.0
    ) -> tuple[Box, bool, bool] | None:
        """Of all whole pixels near a spot: the box there, whether it is turned, and whether it hides a line."""
        frame, (long, short), (x, y) = self._frame, size, spot
        reach = REACH + long / 2 + more
        xs = np.arange(max(math.floor(x - reach), 0), min(x + reach, frame.breadth - 1)) + 0.5
        ys = np.arange(max(math.floor(y - reach), 0), min(y + reach, frame.length - 1)) + 0.5
        if not (len(xs) and len(ys)):
            return None
        cost_of, lines, taken = costs(xs, ys), self._lines(xs, ys), np.zeros((len(ys), len(xs)), bool)
        for left, right, low, high in self._taken:
            taken |= ((ys > low - 1) & (ys < high + 1))[:, None] & (xs > left - 1) & (xs < right + 1)
        best: tuple[float, bool, float, float, bool] | None = None
        for turned in (False, True) if turns else (False,):
            wide, tall = (math.ceil(side) for side in ((long, short) if turned != frame.upright else (short, long)))
            if wide > len(xs) or tall > len(ys):
                continue
            at_xs, at_ys = xs[: len(xs) - wide + 1] + (wide - 1) / 2, ys[: len(ys) - tall + 1] + (tall - 1) / 2
            hidden, cost = _sums(lines, tall, wide), cost_of(at_xs, at_ys, wide, tall, turned)
            cost += HIDING * ((hidden > 0) + hidden / (wide * tall)) + np.where(_sums(taken, tall, wide), np.inf, 0)
            row, column = np.unravel_index(cost.argmin(), cost.shape)
            found = float(cost[row, column]), turned, float(at_xs[column]), float(at_ys[row]), bool(hidden[row, column])
            best = min(best or found, found)
        if best is None or math.isinf(best[0]):
            return None
        _, turned, x, y, hides = best
        across, along = (long, short) if turned != frame.upright else (short, long)
        return Box(x - across / 2, x + across / 2, y - along / 2, y + along / 2), turned, hides

    def _branch_costs(self, branch: int, spot: Point, xs: FloatArray, ys: FloatArray) -> Costs:
        own, others = self._branches(branch, xs, ys)

        def costs(at_xs: FloatArray, at_ys: FloatArray, wide: int, tall: int, turned: bool) -> FloatArray:
            inside, astray = _sums(own, tall, wide) / (wide * tall), ~own[tall // 2 :, wide // 2 :]
            cost = np.hypot(at_xs - spot[0], at_ys[:, None] - spot[1]) + TURNED * turned + OVERHANG * (1 - inside)
            cost += ASTRAY * astray[: len(at_ys), : len(at_xs)] + ON_OTHERS * _sums(others, tall, wide) / (wide * tall)
            return np.asarray(cost)

        return costs

    def _tag_costs(self, arrow: Box, xs: FloatArray, ys: FloatArray) -> Costs:
        branches = self._branches(-1, xs, ys)[1]

        def costs(at_xs: FloatArray, at_ys: FloatArray, wide: int, tall: int, turned: bool) -> FloatArray:
            aside, above = at_xs - (arrow.left + arrow.right) / 2, at_ys[:, None] - (arrow.top + arrow.bottom) / 2
            beyond = (np.abs(aside) - max(arrow.width - wide, 0) / 2).clip(0)
            apart = (np.abs(above) - (arrow.height + tall) / 2).clip(0)
            cost = TAG_APART * np.hypot(beyond, apart) + np.abs(aside) / 20 + (above < 0) + 3 * TURNED * turned
            return np.asarray(cost + ON_OTHERS * _sums(branches, tall, wide) / (wide * tall))

        return costs

    def _leader(self, box: Box, end: Point) -> tuple[Point, Point]:
        start = min(max(end[0], box.left), box.right), min(max(end[1], box.top), box.bottom)
        return self._frame.at(*start), self._frame.at(*end)

    def _put(self, note: Note) -> None:
        """Its box is across and along so far."""
        left, right, low, high = note.box
        self._taken.append(note.box)
        self.notes.append(note._replace(box=self._frame.between((left, low), (right, high))))

    def _branches(self, branch: int, xs: FloatArray, ys: FloatArray) -> tuple[Mask, Mask]:
        """The pixels of this branch, and of all others."""
        left, right, low, high = self._bounds.T
        masks = [np.zeros((len(ys), len(xs)), bool) for _ in range(2)]
        for near in np.flatnonzero((left <= xs[-1]) & (right >= xs[0]) & (low <= ys[-1]) & (high >= ys[0])).tolist():
            outline = self._outlines[near]
            assert outline is not None  # its bounds would be infinite
            lefts, rights = (np.interp(ys, outline.ys, side, np.nan, np.nan)[:, None] for side in outline[1:])
            masks[near != branch] |= (lefts <= xs) & (xs <= rights)
        return masks[0], masks[1]

    def _lines(self, xs: FloatArray, ys: FloatArray) -> Mask:
        """The pixels on or right beside a gene line."""
        corner, opposite = np.array([xs[0], ys[0]]) - 2, np.array([xs[-1], ys[-1]]) + 2
        near = ((self._segments.max(axis=1) >= corner) & (self._segments.min(axis=1) <= opposite)).all(axis=1)
        mask = np.zeros((len(ys), len(xs)), bool)
        for start, stop in self._segments[near]:
            points = np.linspace(start, stop, int(2 * math.dist(start, stop)) + 2) - (xs[0], ys[0])
            for shift in ((-1, -1), (-1, 1), (1, -1), (1, 1), (0, 0)):
                columns, rows = np.rint(points + np.multiply(shift, CLEARANCE)).astype(int).T
                seen = (columns >= 0) & (columns < len(xs)) & (rows >= 0) & (rows < len(ys))
                mask[rows[seen], columns[seen]] = True
        return mask


def _sums(mask: Mask, tall: int, wide: int) -> NDArray[np.int64]:
    """The true pixels in a box of this size, at each place where it fits."""
    total = np.pad(mask.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    return total[tall:, wide:] - total[:-tall, wide:] - total[tall:, :-wide] + total[:-tall, :-wide]
