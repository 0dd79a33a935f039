"""Find room for the numbers and labels on an overview, so that none hides a name, a bar, a pie or another text.

A branch's text stands over it, and a node's text in the fork beyond it. One that has no room there takes the nearest
free place. Places are in local coordinates: pixels across the species, and along time from the tips toward the root.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from toytree_msc.draw.labels.tree_labels import PlacedLabel
from toytree_msc.draw.overview.free_room import TakenBoxes, box_around, points_around
from toytree_msc.draw.page.coordinates import LocalBox, PanelTransform
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.draw.primitives.text import ASCENT, DESCENT, Font
from toytree_msc.draw.trees.expected_marks import LOPSIDED_MARK, OUTSIDE_MARK

TEXT_GAP = 0.9
"""The pixels between a text and the bar, pie or line that it stands by."""
DIGIT_HEIGHT = 0.72
"""In font sizes. Digits have no tails, and so can stand nearer to a bar than letters can."""
DIGIT_RISE = DIGIT_HEIGHT / 2 - (ASCENT - DESCENT) / 2
"""The middle of a digit lies this many font sizes above the middle of its line of text."""
NEAR_RADIUS = 8.0
"""A text up to this many pixels from its best place is still seen to belong there."""
FAR_RADIUS = 40.0
"""A text may go this many pixels away, and then gets a thin line that leads back."""
BACKGROUND_OPACITY = 0.85
"""The opacity of the white behind a text that lies on lines."""


class TextRequest(NamedTuple):
    """A text that needs a place."""

    text: str
    branch: int
    beside: LocalBox
    """What it belongs to: a bar, a pie, a piece of line or a node's marker."""
    kind: str
    """One of "branch" for a text over a bar or a line, "pie" and "node"."""


class TextPlacer:
    """Places texts one by one, and remembers the room that they have taken."""

    def __init__(
        self,
        transform: PanelTransform,
        font: Font,
        *,
        turned: bool,
        bounds: LocalBox,
        texts: Iterable[LocalBox],
        shapes: Iterable[LocalBox],
        lines: Iterable[LocalBox],
    ) -> None:
        """Start with the boxes of other `texts`, of `shapes` such as bars, and of `lines`, which alone may be hidden.

        Texts stay within `bounds`, and read upward if `turned` is set.
        """
        self._transform = transform
        self._font = font
        self._turned = turned
        self._bounds = bounds
        self._texts = TakenBoxes(texts)
        self._shapes = TakenBoxes(shapes)
        self._lines = TakenBoxes(lines)
        self._runs_along = turned == transform.upright
        self._over = over_side(transform.upright)

    def place_all(self, requests: Sequence[TextRequest]) -> list[PlacedLabel]:
        """Return the texts that find room. All try their best places before any of them looks further."""
        placed: dict[TextRequest, PlacedLabel] = {}
        for request in requests:
            if label := self._take_first_free(request, self._best_centers(request)[:1], may_hide_lines=False):
                placed[request] = label
        for request in requests:
            if request not in placed and (label := self._place_anywhere(request)):
                placed[request] = label
        return [placed[request] for request in requests if request in placed]

    def _place_anywhere(self, request: TextRequest) -> PlacedLabel | None:
        """Return a text in the best place that is left: close by, even on lines, before one that needs a leader."""
        best = self._best_centers(request)
        near = [*best, *(point for point in points_around(best[0], NEAR_RADIUS) if self._touches(request, point))]
        label = self._take_first_free(request, near, may_hide_lines=False)
        label = label or self._take_first_free(request, near, may_hide_lines=True)
        if label:
            return label
        for may_hide_lines in (False, True):
            far = points_around(request.beside.center, FAR_RADIUS)
            if label := self._take_first_free(request, far, may_hide_lines=may_hide_lines):
                return label._replace(leader=self._leader(label, request.beside))
        return None

    def _best_centers(self, request: TextRequest) -> list[Point]:
        """Return the places for the middle of a text that are next to what it belongs to, the best first."""
        across, along = request.beside.center
        breadth, length = self._ink_size(request.text)
        sideways = self._over * ((request.beside.breadth + breadth) / 2 + TEXT_GAP)
        lengthways = (request.beside.length + length) / 2 + 1.5 * TEXT_GAP
        over = across + sideways, along
        under = across - sideways, along
        in_fork = across, along - lengthways
        if request.kind == "branch":
            return [over, under]
        off_line = self._over * (breadth / 2 + 1.5 * TEXT_GAP)
        over_branch = across + off_line, along + lengthways
        under_branch = across - off_line, along + lengthways
        if request.kind == "pie":
            return [over_branch, under_branch, in_fork, (across, along + lengthways), over, under]
        return [in_fork, over_branch, under_branch]

    def _touches(self, request: TextRequest, center: Point) -> bool:
        """Return whether a text at this place would be right next to what it belongs to."""
        ink = box_around(center, *self._ink_size(request.text))
        beside = request.beside
        gap_across = max(ink.left - beside.right, beside.left - ink.right, 0)
        gap_along = max(ink.low - beside.high, beside.low - ink.high, 0)
        return math.hypot(gap_across, gap_along) <= 2 * TEXT_GAP

    def _take_first_free(
        self, request: TextRequest, centers: Iterable[Point], *, may_hide_lines: bool
    ) -> PlacedLabel | None:
        """Take the first of some places at which a text has room, and return it there; None if it has room at none."""
        breadth, length = self._ink_size(request.text)
        bounds = self._bounds
        for center in centers:
            ink = box_around(center, breadth, length)
            if ink.left < bounds.left or ink.right > bounds.right or ink.low < bounds.low or ink.high > bounds.high:
                continue
            if self._shapes.overlap(ink):
                continue
            hides_lines = self._lines.overlap(ink)
            if hides_lines and not may_hide_lines:
                continue
            whole = self._whole_box(request.text, center)
            if self._texts.overlap(whole):
                continue
            self._texts.add(box_around(whole.center, whole.breadth + TEXT_GAP, whole.length + 2 * TEXT_GAP))
            return PlacedLabel(
                box=self._transform.page_box(whole),
                text=request.text,
                font=self._font,
                turned=self._turned,
                background_opacity=BACKGROUND_OPACITY if hides_lines else 0.0,
                branch=request.branch,
            )
        return None

    def _ink_size(self, text: str) -> tuple[float, float]:
        """Return the pixels that a text's characters cover, across the species and along time."""
        height = self._font.size * (DIGIT_HEIGHT if _is_number(text) else ASCENT + DESCENT)
        width = self._font.width(text)
        return (height, width) if self._runs_along else (width, height)

    def _whole_box(self, text: str, ink_center: Point) -> LocalBox:
        """Return the box of a line of text, with the room for tails, whose characters are centred on a point."""
        x, y = self._transform.page_point(*ink_center)
        drop = DIGIT_RISE * self._font.size if _is_number(text) else 0.0
        center = self._transform.local_point((x + drop, y) if self._turned else (x, y + drop))
        height = (ASCENT + DESCENT) * self._font.size
        width = self._font.width(text)
        return box_around(center, height, width) if self._runs_along else box_around(center, width, height)

    def _leader(self, label: PlacedLabel, beside: LocalBox) -> tuple[Point, Point]:
        """Return the ends on the page of the shortest line from a text to what it belongs to."""
        box = label.box
        target = self._transform.page_box(beside)
        label_x, label_y = box.center
        end_x = min(max(label_x, target.left), target.right)
        end_y = min(max(label_y, target.top), target.bottom)
        start = min(max(end_x, box.left), box.right), min(max(end_y, box.top), box.bottom)
        return start, (end_x, end_y)


def _is_number(text: str) -> bool:
    """Return whether a text is digits, perhaps with the marks of `expected=True`, and so has no tails."""
    return text.rstrip(OUTSIDE_MARK + LOPSIDED_MARK).isdigit()


def over_side(upright: bool) -> int:
    """Return 1 if a text over a branch stands toward the last species, and -1 if toward the first.

    The last species is at the top of a tree on its side. In an upright tree, such a text stands at the left.
    """
    return -1 if upright else 1
