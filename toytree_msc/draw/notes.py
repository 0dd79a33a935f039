"""Text on the species tree, placed clear of other text and, where it can be, of the gene lines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from toytree_msc.draw import svg
from toytree_msc.draw.frame import Box, Frame
from toytree_msc.draw.text import Font
from toytree_msc.geometry.branches import Outline
from toytree_msc.geometry.scene import Scene

FONT = Font(8.5)
SPOTS = (0.5, 0.7, 0.3, 0.85, 0.15, 1.0, 0.0)
"""Shares of a branch's free length and width to try, the best first."""


class Note(NamedTuple):
    box: Box
    text: str
    turned: bool


def place(at_nodes: Sequence[str], on_branches: Sequence[str], scene: Scene, frame: Frame) -> tuple[list[Note], int]:
    """The texts that find room inside the drawing, and how many do not."""
    if not any(at_nodes) and not any(on_branches):
        return [], 0
    segments = np.array([pair for line in scene.lines for pair in pairwise(frame.points(line))]).reshape(-1, 2, 2)
    (left, top), (right, bottom) = segments.min(axis=1).T, segments.max(axis=1).T

    def lines_hidden(note: Note) -> int:
        box = note.box
        return int(((left < box.right) & (right > box.left) & (top < box.bottom) & (bottom > box.top)).sum())

    placed: list[Note] = []
    missed = 0
    for texts, heights in ((at_nodes, (0.0,)), (on_branches, SPOTS)):
        for text, outline in zip(texts, scene.outlines, strict=False):
            if text and outline:
                free = [note for note in _candidates(text, outline, heights, frame) if _is_clear(note.box, placed)]
                placed += [min(free, key=lines_hidden)] if free else []
                missed += not free
    return placed, missed


def paint(parent: Element, notes: Sequence[Note]) -> None:
    if notes:
        backs, texts = svg.group(parent, "msc-label-backs"), svg.text_group(parent, "msc-branch-labels")
        for box, text, turned in notes:
            svg.rect(backs, box.left, box.top, box.width, box.height, "fill:#ffffff;fill-opacity:0.7;stroke:none")
            svg.text(texts, ((box.left + box.right) / 2, (box.top + box.bottom) / 2), text, FONT, 0.5, turned)


def _candidates(text: str, outline: Outline, heights: Sequence[float], frame: Frame) -> Iterator[Note]:
    """Spots within a branch, with the text turned where it then overhangs less."""
    long, short, bounds = FONT.width(text) + 3, FONT.size + 2, frame.box
    foot, head = frame.along(outline.ys[0]), frame.along(outline.ys[-1])
    waist = outline.at((outline.ys[0] + outline.ys[-1]) / 2)
    room = [frame.across(waist[1]) - frame.across(waist[0]), head - foot]
    wide, tall = room if frame.upright else room[::-1]
    turned = wide < long and tall > wide
    width, height = (short, long) if turned else (long, short)
    breadth, length = (width, height) if frame.upright else (height, width)
    for up, over in product(heights, SPOTS) if width <= bounds.width and height <= bounds.height else ():
        along = _within(foot, head, length, up)
        left, right = map(frame.across, outline.at(along / frame.length * frame.domain.top))
        x, y = frame.at(_within(left, right, breadth, over), along)
        start = max(min(x - width / 2, bounds.right - width), bounds.left)
        top = max(min(y - height / 2, bounds.bottom - height), bounds.top)
        yield Note(Box(start, start + width, top, top + height), text, turned)


def _within(low: float, high: float, size: float, share: float) -> float:
    """The centre of something of this size, `share` of the way through the play that it has."""
    return (low + high) / 2 + (share - 0.5) * max(high - low - size - 2, 0)


def _is_clear(box: Box, placed: Sequence[Note]) -> bool:
    others = (note.box for note in placed)
    return all(o.right <= box.left or o.left >= box.right or o.bottom <= box.top or o.top >= box.bottom for o in others)
