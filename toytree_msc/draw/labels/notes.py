"""Text on the species tree and by the arrows of gene flow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.page.frame import Box
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.styling.css import Type
from toytree_msc.geometry.branches.outline import Point

FONT = Font(8.5)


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


class Tag(NamedTuple):
    """Text for an arrow, whose shaft and heads are boxes in pixels across and along."""

    text: str
    arrow: Box
    heads: Sequence[Box]


def pinned(text: str, at: Point, style: Type) -> Note:
    """At a pixel, as toytree would put it."""
    width, half = style.font.width(text), style.font.size / 2
    left, y = at[0] + (style.shift or 0) - width * (0.5 if style.anchor is None else style.anchor), at[1] - style.rise
    return Note(Box(left, left + width, y - half, y + half), text, style.font)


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
