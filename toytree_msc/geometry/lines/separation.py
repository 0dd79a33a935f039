"""Push lines apart to given distances, keeping their order and keeping them near where they were.

Lines are known by their index in a list of xs. The first few are fixed. A *gap* is the least distance that a line is to
keep from one on its left. Where there is too little room between two fixed lines, the gaps between them shrink.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from toytree_msc.geometry.branches.outline import Interval

Gaps = Sequence[dict[int, float]]
"""`gaps[right][left]` is the distance that line `right` is to keep from line `left`."""

MAX_SHRINK_ROUNDS = 200
"""How often at most the gaps are shrunk."""
MIN_SHRINK_FACTOR = 1e-9
"""A gap that has no room at all shrinks by this factor, and not to zero, so that its lines keep their order."""
SHRINK_MARGIN = 0.9999
"""A gap that does not fit shrinks by this factor more than it must, so that rounding does not leave it too large."""
SHRINK_PER_ROUND = 0.98
"""It shrinks by this factor again for each round that has gone before, so that the rounds come to an end."""


class _Limits(NamedTuple):
    """How far each line can go to one side, if all gaps on that side are kept."""

    xs: list[float]
    gap_sums: list[float]
    """The sum of the gaps that set each limit, on the way from a line that is fixed or at its bound."""


def push_apart(
    xs: Sequence[float], *, fixed_count: int, order: Sequence[int], gaps: Gaps, bounds: Mapping[int, Interval]
) -> list[float]:
    """Return xs near the given ones that keep the `gaps`. Gaps that do not fit are shrunk in place.

    The first `fixed_count` lines stay put, and those in `bounds` stay within their bounds. `order` has all lines from
    left to right. So that neither side is favoured, the result is the mean of pushing right and of pushing left.
    """
    for round_number in range(MAX_SHRINK_ROUNDS):
        leftmost, rightmost = _limits(xs, fixed_count=fixed_count, order=order, gaps=gaps, bounds=bounds)
        any_shrunk = _shrink_gaps(gaps, leftmost, rightmost, round_number)
        if not any_shrunk:
            break

    bounded = list(xs)
    for line, (low, high) in bounds.items():
        bounded[line] = min(max(bounded[line], low), high)

    pushed_right = list(bounded)
    for line in order:
        for left, gap in gaps[line].items():
            pushed_right[line] = max(pushed_right[line], pushed_right[left] + gap)
        pushed_right[line] = min(pushed_right[line], rightmost.xs[line])

    pushed_left = list(bounded)
    for line in reversed(order):
        pushed_left[line] = max(pushed_left[line], leftmost.xs[line])
        for left, gap in gaps[line].items():
            pushed_left[left] = min(pushed_left[left], pushed_left[line] - gap)

    return [(right_x + left_x) / 2 for right_x, left_x in zip(pushed_right, pushed_left, strict=True)]


def _limits(
    xs: Sequence[float], *, fixed_count: int, order: Sequence[int], gaps: Gaps, bounds: Mapping[int, Interval]
) -> tuple[_Limits, _Limits]:
    """Return how far left the gaps and bounds let each line go, and how far right."""
    free_count = len(xs) - fixed_count
    leftmost = [*xs[:fixed_count], *[-math.inf] * free_count]
    rightmost = [*xs[:fixed_count], *[math.inf] * free_count]
    for line, (low, high) in bounds.items():
        leftmost[line] = low
        rightmost[line] = high

    gaps_on_left = [0.0] * len(xs)
    for line in order:
        if line < fixed_count:
            continue
        for left, gap in gaps[line].items():
            if leftmost[left] + gap > leftmost[line]:
                leftmost[line] = leftmost[left] + gap
                gaps_on_left[line] = gaps_on_left[left] + gap

    gaps_on_right = [0.0] * len(xs)
    for line in reversed(order):
        for left, gap in gaps[line].items():
            if left >= fixed_count and rightmost[line] - gap < rightmost[left]:
                rightmost[left] = rightmost[line] - gap
                gaps_on_right[left] = gaps_on_right[line] + gap

    return _Limits(leftmost, gaps_on_left), _Limits(rightmost, gaps_on_right)


def _shrink_gaps(gaps: Gaps, leftmost: _Limits, rightmost: _Limits, round_number: int) -> bool:
    """Shrink each gap that does not fit, and return whether there was any.

    Such a gap is part of a chain of gaps that is too long for its room. It shrinks by the factor that would make the
    whole chain fit.
    """
    any_shrunk = False
    for right, gaps_of_line in enumerate(gaps):
        for left, gap in gaps_of_line.items():
            excess = leftmost.xs[left] + gap - rightmost.xs[right]
            if excess > 0:
                chain_length = leftmost.gap_sums[left] + gap + rightmost.gap_sums[right]
                factor = max(1 - excess / chain_length, MIN_SHRINK_FACTOR)
                gaps_of_line[left] = gap * factor * SHRINK_MARGIN * SHRINK_PER_ROUND**round_number
                any_shrunk = True
    return any_shrunk
