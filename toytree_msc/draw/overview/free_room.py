"""Keep track of what is taken in a drawing, so that pies and texts can be put where they hide nothing.

Boxes and points are in local coordinates: pixels across the species, and along time from the tips toward the root.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product

from toytree_msc.draw.page.coordinates import LocalBox
from toytree_msc.draw.primitives.svg import Point

CELL_SIZE = 24.0
"""Boxes are filed by the squares of this size that they touch, so that only those nearby are compared."""
SEARCH_STEP = 2.0
"""The distance between the places that are tried around a point."""


class TakenBoxes:
    """A set of boxes that can be asked quickly whether another box overlaps any of them."""

    def __init__(self, boxes: Iterable[LocalBox] = ()) -> None:
        """Start with these boxes taken."""
        self._boxes_by_cell: dict[tuple[int, int], list[LocalBox]] = defaultdict(list)
        for box in boxes:
            self.add(box)

    def add(self, box: LocalBox) -> None:
        """Mark a box as taken."""
        for cell in _cells_of(box):
            self._boxes_by_cell[cell].append(box)

    def overlap(self, box: LocalBox) -> bool:
        """Return whether a box overlaps any that is taken."""
        return next(self.overlapping(box), None) is not None

    def overlapping(self, box: LocalBox) -> Iterator[LocalBox]:
        """Yield the taken boxes that a box overlaps, some of them more than once. Boxes that only touch do not."""
        for cell in _cells_of(box):
            for taken in self._boxes_by_cell.get(cell, ()):
                if taken.left < box.right and box.left < taken.right and taken.low < box.high and box.low < taken.high:
                    yield taken


def box_around(center: Point, breadth: float, length: float) -> LocalBox:
    """Return the box of this size, across and along, that has its middle at a point."""
    across, along = center
    return LocalBox(
        left=across - breadth / 2, right=across + breadth / 2, low=along - length / 2, high=along + length / 2
    )


def points_around(center: Point, radius: float) -> Iterator[Point]:
    """Yield points on a grid within `radius` of a point, the nearest first."""
    across, along = center
    for steps_across, steps_along in _steps_outward(math.ceil(radius / SEARCH_STEP)):
        yield across + steps_across * SEARCH_STEP, along + steps_along * SEARCH_STEP


@cache
def _steps_outward(reach: int) -> list[tuple[int, int]]:
    """Return the pairs of whole numbers within `reach` of (0, 0), the nearest first, and of those the most rootward."""
    pairs = product(range(-reach, reach + 1), repeat=2)
    within_reach = [(across, along) for across, along in pairs if math.hypot(across, along) <= reach]
    return sorted(within_reach, key=lambda steps: (math.hypot(*steps), -steps[1]))


def _cells_of(box: LocalBox) -> Iterator[tuple[int, int]]:
    """Return the squares that a box touches."""
    columns = range(math.floor(box.left / CELL_SIZE), math.floor(box.right / CELL_SIZE) + 1)
    rows = range(math.floor(box.low / CELL_SIZE), math.floor(box.high / CELL_SIZE) + 1)
    return product(columns, rows)
