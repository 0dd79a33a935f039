"""Choose round numbers for the ticks of the time axis and of colour bars."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Sequence
from itertools import pairwise

from toytree_msc.geometry.time.scale import TimeScale

PIXELS_PER_TICK = 48
"""The distance that ticks aim for on a linear axis."""
MIN_TICK_PIXELS = PIXELS_PER_TICK / 2.4
"""The least distance of ticks on a log or stretched axis, however small their labels."""
MAX_DIGITS = 5
"""How many powers of ten are searched for a round number to put in a gap between two ticks."""
TOLERANCE = 1e-9
"""A tick that misses the end of its range by this share, through rounding, is still inside."""


def time_ticks(scale: TimeScale, length: float, room: float) -> list[float]:
    """Return round heights for the ticks of an axis of `length` pixels, the more important first.

    `room` is the pixels that a label needs. On a log or stretched scale, ticks are at least that far apart.
    """
    highest = scale.height([scale.axis_top])[0] * (1 + TOLERANCE)
    if scale.kind == "rank":
        node_heights = (float(f"{height:.3g}") for height in scale.knots if height <= highest)
        end_of_drawing = scale.height([scale.top])[0] * (1 + TOLERANCE)
        return [tick for tick in dict.fromkeys(node_heights) if tick <= end_of_drawing]
    if scale.unit is None:
        candidates = round_ticks(0, highest, round(length * scale.axis_top / scale.top / PIXELS_PER_TICK))
        if not scale.knots:
            return candidates
    else:
        candidates = _log_axis_candidates(scale.unit, highest)
    min_distance = scale.top * max(room, MIN_TICK_PIXELS) / length
    ticks, ys = _drop_crowded(scale, candidates, highest, min_distance)
    return ticks + _ticks_for_gaps(scale, ys, min_distance)


def round_ticks(low: float, high: float, about: int) -> list[float]:
    """Return evenly spaced ticks from `low` to `high`, with at most about `about` steps between them.

    The step is 1, 2 or 5 times a power of ten, and each tick is a multiple of it.
    """
    min_step = (high - low) / max(about, 2)
    power = 10.0 ** math.floor(math.log10(min_step))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= min_step * 0.999)
    multiples = range(math.ceil(low / step - TOLERANCE), math.floor(high / step + TOLERANCE) + 1)
    return [_without_float_noise(multiple * step) for multiple in multiples]


def log_ticks(low: float, high: float, about: int) -> list[float]:
    """Return the powers of ten from `low` to `high`.

    Their fivefolds and then their doubles follow, if that makes no more than about `about` steps in all.
    """
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    has_room_for_three_a_decade = 3 * math.log10(high / low) <= about + 1
    factors = (1, 5, 2) if has_room_for_three_a_decade else (1,)
    ticks = (float(f"{factor}e{power}") for factor in factors for power in powers)
    return [tick for tick in ticks if low <= tick <= high]


def round_below(value: float) -> float:
    """Return the largest number of the form 1, 2 or 5 times a power of ten that is no more than `value`."""
    return max(log_ticks(value / 3, value * (1 + TOLERANCE), about=9))


def _log_axis_candidates(unit: float, highest: float) -> list[float]:
    """Return zero, the powers of ten from `highest` to a hundredth of `unit`, their fivefolds, and their doubles."""
    powers = range(math.floor(math.log10(highest)), math.floor(math.log10(unit)) - 3, -1)
    return [0.0] + [float(f"{factor}e{power}") for factor in (1, 5, 2) for power in powers]


def _drop_crowded(
    scale: TimeScale, candidates: Sequence[float], highest: float, min_distance: float
) -> tuple[list[float], list[float]]:
    """Take each candidate in turn that is on the axis and `min_distance` in y away from those taken before.

    Return the ticks in the order in which they were taken, and their ys in increasing order.
    """
    ticks: list[float] = []
    ys: list[float] = []
    for tick, y in zip(candidates, scale.y(candidates), strict=True):
        index = bisect_left(ys, y)
        neighbours = ys[max(index - 1, 0) : index + 1]
        if tick <= highest and all(abs(y - neighbour) >= min_distance for neighbour in neighbours):
            ticks.append(tick)
            ys.insert(index, y)
    return ticks, ys


def _ticks_for_gaps(scale: TimeScale, ys: Sequence[float], min_distance: float) -> list[float]:
    """Return further ticks for the gaps between the sorted `ys` that are over four times `min_distance` long.

    Such gaps are left where time is magnified. Each gets a round height in its middle half, which splits it into two
    gaps that are looked at again.
    """
    ticks = []
    gaps = deque(pairwise([*ys, scale.axis_top + min_distance]))
    while gaps:
        low, high = gaps.popleft()
        if high - low > 4 * min_distance:
            margin = max(min_distance, (high - low) / 4)
            youngest, middle, oldest = scale.height([low + margin, (low + high) / 2, high - margin])
            tick = _roundest_between(youngest, oldest, near=middle)
            if tick:
                ticks.append(tick)
                y = scale.y([tick])[0]
                gaps.extend([(low, y), (y, high)])
    return ticks


def _roundest_between(low: float, high: float, near: float) -> float | None:
    """Return `near`, rounded to the largest round step that leaves it between the positive `low` and `high`.

    Return None if that takes more than `MAX_DIGITS` powers of ten.
    """
    first_power = math.floor(math.log10(high)) + 1
    for power in range(first_power, first_power - MAX_DIGITS, -1):
        for step in (10.0**power, 10.0**power / 2, 10.0**power / 5):
            rounded = round(near / step) * step
            if low <= rounded <= high:
                return _without_float_noise(rounded)
    return None


def _without_float_noise(value: float) -> float:
    """Return the value rounded to 12 digits, so that 3 * 0.1 is 0.3."""
    return float(f"{value:.12g}")
