"""The shape of one branch, in coordinates with x across the species and y toward the root."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

Point = tuple[float, float]
"""An x and a y."""
Interval = tuple[float, float]
"""The lower and the upper end of a range, such as a left and a right x."""


class Outline(NamedTuple):
    r"""A branch as a stack of trapezoids: a left and a right x at each of some increasing ys.

    Each y with its two xs is a *row*. The two sides, or *walls*, run straight from row to row:

        ys[2]      lefts[2] +-----+ rights[2]
                            |     |
        ys[1]      lefts[1] +     + rights[1]
                           /       \
        ys[0]    lefts[0] +---------+ rights[0]
    """

    ys: list[float]
    lefts: list[float]
    rights: list[float]

    def at(self, y: float) -> Interval:
        """Return the left and the right x at a y. Beyond the outline's ends, they are those of the nearer end."""
        return interpolate(self.ys, self.lefts, y), interpolate(self.ys, self.rights, y)

    def centre_at(self, y: float) -> Point:
        """Return the point midway between the walls at a y."""
        left, right = self.at(y)
        return (left + right) / 2, y

    def centre_line(self) -> list[Point]:
        """Return the point midway between the walls in each row, from the lowest."""
        return [((left + right) / 2, y) for y, left, right in zip(self.ys, self.lefts, self.rights, strict=True)]

    def between(self, low: float, high: float) -> Outline:
        """Return the part of the outline from the y `low` to the y `high`."""
        if low < high and low == self.ys[0] < self.ys[1] and self.ys[-2] < self.ys[-1] == high:
            return self
        inner = slice(bisect_right(self.ys, low), bisect_left(self.ys, high))
        low_left, low_right = self.at(low)
        high_left, high_right = self.at(high)
        return Outline(
            ys=[low, *self.ys[inner], high],
            lefts=[low_left, *self.lefts[inner], high_left],
            rights=[low_right, *self.rights[inner], high_right],
        )


def interpolate(ys: Sequence[float], xs: Sequence[float], y: float) -> float:
    """Return the x at `y` on the straight lines through the points (xs, ys), or beyond their ends the nearer end's x.

    `ys` must be sorted. Where several of them equal `y`, the first counts.
    """
    above = bisect_left(ys, y)
    if above == len(ys):
        return xs[-1]
    if above == 0 or ys[above] == y:
        return xs[above]
    below = above - 1
    return xs[below] + (xs[above] - xs[below]) * (y - ys[below]) / (ys[above] - ys[below])
