"""Text on the species tree, placed clear of other text and of the gene lines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from toytree_msc.draw.ink import svg
from toytree_msc.draw.ink.text import Font
from toytree_msc.draw.page.frame import Box, Frame
from toytree_msc.draw.styling.css import Type
from toytree_msc.geometry.outline import Outline, Point
from toytree_msc.geometry.scene import Scene
from toytree_msc.geometry.timescale import Floats

FONT = Font(8.5)
CLEARANCE = 1.0
REACH = 70.0
"""How many pixels from its place a label is looked for."""
ASTRAY, TURNED, OVERHANG, ON_OTHERS, HIDING = 200.0, 18.0, 120.0, 90.0, 2000.0
"""Costs, in pixels away from its place: for a label with its middle outside its branch, for a turned one, for
one that is wholly outside, or wholly on other branches, and for each line that it hides."""
Mask = NDArray[np.bool_]


class Note(NamedTuple):
    box: Box
    text: str
    font: Font
    turned: bool = False
    leader: tuple[Point, Point] | None = None
    """To its branch, from a label that stands outside it."""
    backing: float = 0.0
    """The opacity of the white behind it."""
    branch: int = -1


class Boxes(NamedTuple):
    """Room that is wanted at some branches, for what is no text."""

    branches: Sequence[int]
    size: Point


def pinned(text: str, at: Point, style: Type) -> Note:
    """At a pixel, as toytree would put it."""
    width, half = style.font.width(text), style.font.size / 2
    left, y = at[0] + (style.shift or 0) - width * (0.5 if style.anchor is None else style.anchor), at[1] - style.rise
    return Note(Box(left, left + width, y - half, y + half), text, style.font)


def place(
    layers: Sequence[tuple[Sequence[str], Sequence[Point]]],
    boxes: Boxes,
    font: Font,
    taken: Sequence[Box],
    scene: Scene,
    frame: Frame,
) -> tuple[list[Note], int]:
    """Of the boxes and each layer's texts for the branches, those that find room near their spots; and how many
    do not. A box is a note without text.
    """
    if not (boxes.branches or any(any(texts) for texts, _ in layers)):
        return [], 0
    board, missed = _Board(scene, frame, font, taken), 0
    for branch in sorted((branch for branch in boxes.branches if scene.outlines[branch]), key=board.size_of):
        missed += not board.add("", branch, scene.nodes[branch], boxes.size)
    for texts, spots in layers:
        wanted = [branch for branch, text in enumerate(texts) if text and scene.outlines[branch]]
        for branch in sorted(wanted, key=board.size_of):  # small branches have the least choice
            missed += not board.add(
                texts[branch], branch, spots[branch], (font.width(texts[branch]) + 2, font.size + 1)
            )
    return sorted(board.notes, key=lambda note: note.branch), missed


def paint_leader(parent: Element, note: Note) -> None:
    if note.leader:
        svg.line(parent, *note.leader, "stroke:#6b6b6b;stroke-width:0.5")
        svg.circle(parent, note.leader[1], 1.1, "fill:#6b6b6b;stroke:none")


def paint(parent: Element, notes: Sequence[Note]) -> None:
    if notes:
        backs, texts = svg.group(parent, "msc-label-backs"), svg.text_group(parent, "msc-branch-labels")
        for note in notes:
            box, text, font, turned, _, backing, _ = note
            paint_leader(backs, note)
            if backing:
                style = f"fill:#ffffff;fill-opacity:{backing};stroke:none"
                svg.rect(backs, box.left, box.top, box.width, box.height, style)
            svg.text(texts, ((box.left + box.right) / 2, (box.top + box.bottom) / 2), text, font, 0.5, 90 * turned)


class _Board:
    """The drawing in pixels across and along, and the labels on it so far."""

    def __init__(self, scene: Scene, frame: Frame, font: Font, taken: Sequence[Box]) -> None:
        self._frame, self._font, self._taken = frame, font, [frame.local(box) for box in taken]
        self.notes: list[Note] = []
        self._outlines = [
            outline and Outline([*map(frame.along, outline.ys)], *([*map(frame.across, side)] for side in outline[1:]))
            for outline in scene.outlines
        ]
        self._bounds = np.array(
            [(min(o.lefts), max(o.rights), o.ys[0], o.ys[-1]) if o else (math.inf,) * 4 for o in self._outlines]
        )
        points = ([(frame.across(x), frame.along(y)) for x, y in line] for line in scene.lines)
        self._segments = np.array([pair for line in points for pair in pairwise(line)]).reshape(-1, 2, 2)

    def size_of(self, branch: int) -> float:
        left, right, low, high = self._bounds[branch]
        return float((right - left) * (high - low))

    def add(self, text: str, branch: int, spot: Point, size: Point) -> bool:
        """Put a text at the cheapest of all whole pixels near its spot. False if all are taken."""
        frame, (long, short) = self._frame, size
        x, y, reach = frame.across(spot[0]), frame.along(spot[1]), REACH + long / 2
        xs = np.arange(max(math.floor(x - reach), 0), min(x + reach, frame.breadth - 1)) + 0.5
        ys = np.arange(max(math.floor(y - reach), 0), min(y + reach, frame.length - 1)) + 0.5
        if not (len(xs) and len(ys)):
            return False
        own, others = self._branches(branch, xs, ys)
        lines, taken = self._lines(xs, ys), np.zeros_like(own)
        for left, right, low, high in self._taken:
            taken |= ((ys > low - 1) & (ys < high + 1))[:, None] & (xs > left - 1) & (xs < right + 1)
        best: tuple[float, bool, float, float, bool] | None = None
        for turned in (False, True) if text else (False,):
            wide, tall = (math.ceil(side) for side in ((long, short) if turned != frame.upright else (short, long)))
            if wide > len(xs) or tall > len(ys):
                continue
            at_xs, at_ys = xs[: len(xs) - wide + 1] + (wide - 1) / 2, ys[: len(ys) - tall + 1] + (tall - 1) / 2
            inside, hidden = _sums(own, tall, wide) / (wide * tall), _sums(lines, tall, wide)
            astray = ~own[tall // 2 :, wide // 2 :][: len(at_ys), : len(at_xs)]
            cost = np.hypot(at_xs - x, at_ys[:, None] - y) + TURNED * turned + OVERHANG * (1 - inside)
            cost += ASTRAY * astray + ON_OTHERS * _sums(others, tall, wide) / (wide * tall)
            cost += HIDING * ((hidden > 0) + hidden / (wide * tall)) + np.where(_sums(taken, tall, wide), np.inf, 0)
            row, column = np.unravel_index(cost.argmin(), cost.shape)
            found = float(cost[row, column]), turned, float(at_xs[column]), float(at_ys[row]), bool(hidden[row, column])
            best = min(best or found, found)
        if best is None or math.isinf(best[0]):
            return False
        _, turned, at_x, at_y, hides = best
        wide_tall = (long, short) if turned != frame.upright else (short, long)
        self._put(text, branch, (x, y), (at_x, at_y), wide_tall, turned, hides)
        return True

    def _put(self, text: str, branch: int, spot: Point, at: Point, size: Point, turned: bool, hides: bool) -> None:
        frame, outline = self._frame, self._outlines[branch]
        assert outline is not None
        left, right, low, high = at[0] - size[0] / 2, at[0] + size[0] / 2, at[1] - size[1] / 2, at[1] + size[1] / 2
        self._taken.append(Box(left, right, low, high))
        walls, leader = outline.at(at[1]), None
        if not (outline.ys[0] - 1 <= at[1] <= outline.ys[-1] + 1 and walls[0] - 1 <= at[0] <= walls[1] + 1):
            walls = outline.at(spot[1])
            inset = min(2.5, (walls[1] - walls[0]) / 2)
            end = min(max(at[0], walls[0] + inset), walls[1] - inset), spot[1]
            leader = frame.at(min(max(end[0], left), right), min(max(end[1], low), high)), frame.at(*end)
        box = frame.between((left, low), (right, high))
        self.notes.append(Note(box, text, self._font, turned, leader, 0.85 if hides else 0.6, branch))

    def _branches(self, branch: int, xs: Floats, ys: Floats) -> tuple[Mask, Mask]:
        """The pixels of this branch, and of all others."""
        left, right, low, high = self._bounds.T
        masks = [np.zeros((len(ys), len(xs)), bool) for _ in range(2)]
        for near in np.flatnonzero((left <= xs[-1]) & (right >= xs[0]) & (low <= ys[-1]) & (high >= ys[0])).tolist():
            outline = self._outlines[near]
            assert outline is not None  # its bounds would be infinite
            lefts, rights = (np.interp(ys, outline.ys, side, np.nan, np.nan)[:, None] for side in outline[1:])
            masks[near != branch] |= (lefts <= xs) & (xs <= rights)
        return masks[0], masks[1]

    def _lines(self, xs: Floats, ys: Floats) -> Mask:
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
