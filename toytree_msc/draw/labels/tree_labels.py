"""Labels on the tree itself: at the species' nodes, on the branches, and beside the arrows of gene flow.

This module says what such labels are and paints them; `placement` finds room for them. A label that has to stand away
from what it belongs to gets a *leader*, a thin line that leads back there.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.page.coordinates import Box
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.styling.css import TextStyle

TREE_LABEL_FONT = Font(8.5)
"""The default font of the labels at nodes and on branches."""
LEADER_COLOR = "#6b6b6b"
LEADER_DOT_RADIUS = 1.1
"""The radius, in pixels, of the dot at the end of a leader."""
NO_BRANCH = -1
"""Stands for the branch of a label that belongs to none."""


class BranchBoxes(NamedTuple):
    """A request for an empty box near the nodes of some branches, in which the caller will paint, say, a small bar."""

    branches: Sequence[int]
    size: Point
    """The width and height of each box on the page, in pixels."""


class ArrowLabel(NamedTuple):
    """A request for text beside an arrow of gene flow. Other labels keep off the arrow, even if the text is empty.

    The boxes are in the panel's local pixels: `left` and `right` across the species, and `top` and `bottom` along time,
    with `top` the nearer to the present.
    """

    text: str
    arrow: Box
    """The arrow's shaft, from its tail to its tip."""
    heads: Sequence[Box]


class PointLabel(NamedTuple):
    """A request for text beside a dot on the tree, such as one at a coalescence."""

    text: str
    point: Point
    """The middle of the dot, in the geometry's coordinates."""
    font: Font
    dot_radius: float
    """In pixels."""


class PlacedLabel(NamedTuple):
    """A label that has its place on the page. One without text is a box that was reserved through `BranchBoxes`."""

    box: Box
    text: str
    font: Font
    turned: bool = False
    """Whether the text reads upward."""
    leader: tuple[Point, Point] | None = None
    """The start of its leader at the label, and the end at its branch or arrow; None if it needs none."""
    background_opacity: float = 0.0
    """The opacity of the white behind it."""
    branch: int = NO_BRANCH
    """The branch at which room was found for it. Labels of arrows and labels at fixed points have none."""


def label_at_point(text: str, point: Point, style: TextStyle) -> PlacedLabel:
    """Return a label at a point on the page, whatever lies there, shifted and anchored as toytree would do it."""
    x, y = point
    width = style.font.width(text)
    anchor = 0.5 if style.anchor is None else style.anchor
    left = x + (style.shift or 0) - width * anchor
    middle = y - style.rise
    half_height = style.font.size / 2
    box = Box(left=left, right=left + width, top=middle - half_height, bottom=middle + half_height)
    return PlacedLabel(box, text, style.font)


def paint_leader(parent: Element, label: PlacedLabel) -> None:
    """Add a label's leader, if it has one, to the SVG element `parent`."""
    if label.leader is None:
        return
    start, end = label.leader
    svg.line(parent, start, end, f"stroke:{LEADER_COLOR};stroke-width:0.5")
    svg.circle(parent, end, LEADER_DOT_RADIUS, f"fill:{LEADER_COLOR};stroke:none")


def paint_labels(parent: Element, labels: Sequence[PlacedLabel]) -> None:
    """Add labels to the SVG element `parent`, with all leaders and backgrounds under all of the text."""
    if not labels:
        return
    background_group = svg.group(parent, "msc-label-backs")
    text_group = svg.text_group(parent, "msc-branch-labels")
    for label in labels:
        box = label.box
        paint_leader(background_group, label)
        if label.background_opacity:
            style = f"fill:#ffffff;fill-opacity:{label.background_opacity};stroke:none"
            svg.rect(background_group, box.left, box.top, box.width, box.height, style)
        svg.text(text_group, box.center, label.text, label.font, anchor=0.5, angle=90 if label.turned else 0)
