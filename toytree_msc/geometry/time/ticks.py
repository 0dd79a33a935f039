"""Round numbers for axes and colour bars."""

from __future__ import annotations

import math
from bisect import bisect_left
from itertools import pairwise

from toytree_msc.geometry.time.scale import TimeScale

PIXELS_PER_TICK = 48
MOST_DIGITS = 5


def time_ticks(scale: TimeScale, length: float, room: float) -> list[float]:
    """Round heights on an axis of `length` pixels, the more important first. A label needs `room` pixels."""
    highest = scale.height([scale.top])[0] * (1 + 1e-9)
    if scale.kind == "rank":
        rounded = (float(f"{height:.3g}") for height in scale.knots)
        return [tick for tick in dict.fromkeys(rounded) if tick <= highest]
    if scale.unit is None:
        wanted = round_ticks(0, highest, round(length / PIXELS_PER_TICK))
        if not scale.knots:
            return wanted
    else:
        wanted = [0.0]
        powers = range(math.floor(math.log10(highest)), math.floor(math.log10(scale.unit)) - 3, -1)
        wanted += [float(f"{factor}e{power}") for factor in (1, 5, 2) for power in powers]
    least = scale.top * max(room, PIXELS_PER_TICK / 2.4) / length
    ticks: list[float] = []
    ys: list[float] = []
    for tick, y in zip(wanted, scale.y(wanted), strict=True):
        i = bisect_left(ys, y)
        if tick <= highest and all(abs(y - other) >= least for other in ys[max(i - 1, 0) : i + 1]):
            ticks.append(tick)
            ys.insert(i, y)
    gaps = list(pairwise([*ys, scale.top + least]))
    for low, high in gaps:  # grows as it goes
        margin = max(least, (high - low) / 4)
        if high - low > 4 * least and (
            found := _roundest(*scale.height([low + margin, (low + high) / 2, high - margin]))
        ):
            ticks.append(found)
            gaps += [(low, y := scale.y([found])[0]), (y, high)]
    return ticks


def round_ticks(low: float, high: float, about: int) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten; at most about `about` steps."""
    least = (high - low) / max(about, 2)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * 0.999)
    steps = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [float(f"{i * step:.12g}") for i in steps]


def log_ticks(low: float, high: float, about: int) -> list[float]:
    """Powers of ten, followed by their fivefolds and doubles if there is room for those."""
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    factors = (1, 5, 2) if 3 * math.log10(high / low) <= about + 1 else (1,)
    ticks = (float(f"{factor}e{power}") for factor in factors for power in powers)
    return [tick for tick in ticks if low <= tick <= high]


def round_below(value: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is no more than the value."""
    return max(log_ticks(value / 3, value * (1 + 1e-9), 9))


def _roundest(low: float, middle: float, high: float) -> float | None:
    """The multiple of the largest round step that lies between two positive numbers, nearest the middle."""
    first = math.floor(math.log10(high)) + 1
    for power in range(first, first - MOST_DIGITS, -1):
        for step in (10.0**power, 10.0**power / 2, 10.0**power / 5):
            if low <= (found := round(middle / step) * step) <= high:
                return float(f"{found:.12g}")
    return None
