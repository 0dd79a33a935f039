"""From heights to y, and ticks that are true on each scale."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from toytree_msc.errors import check_choice
from toytree_msc.model.embedding import Embedding

TIME_SCALES = ("linear", "log", "rank")
STEM, BARE_STEM = 0.04, 0.1
"""The least share of y that is added above the tallest root, and above the species root."""
LOG_DECADES = 7
ROOT_RANKS = 0.25
"""On the rank scale, the root branch's share of the ranks below it."""


@dataclass(frozen=True)
class TimeScale:
    """Linear: y is the height. Log: y is log10(1 + height / unit), so zero has a place. Rank: by knots."""

    kind: str
    unit: float = 1.0
    heights: tuple[float, ...] = ()
    ranks: tuple[float, ...] = ()
    top: float = 1.0
    """The y where the drawing ends."""

    def y(self, heights: Sequence[float]) -> list[float]:
        if self.kind == "log":
            return [math.log10(1 + height / self.unit) for height in heights]
        return _along(heights, self.heights, self.ranks) if self.kind == "rank" else list(heights)

    def height(self, ys: Sequence[float]) -> list[float]:
        if self.kind == "log":
            return [self.unit * (10**y - 1) for y in ys]
        return _along(ys, self.ranks, self.heights) if self.kind == "rank" else list(ys)

    def ticks(self, about: int) -> list[float]:
        """Round heights within the drawing, the more important first."""
        highest = self.height([self.top])[0] * (1 + 1e-9)
        if self.kind == "rank":
            ticks = [float(f"{height:.3g}") for height in self.heights]
        elif self.kind == "log":
            ticks = [0.0, *log_ticks(self.unit / 2, highest, about)]
        else:
            ticks = round_ticks(0, highest, about)
        return [tick for tick in dict.fromkeys(ticks) if tick <= highest]


def time_scale(kind: str, trees: Sequence[Embedding], max_time: float | None) -> TimeScale:
    """One scale for all the trees. The rank scale takes its knots from the first."""
    check_choice("time_scale", kind, TIME_SCALES)
    root = max(msc.heights[-1] for msc in trees)
    tallest = max_time or max(msc.tops[-1] for msc in trees) or 1.0
    scale = TimeScale(kind)
    if kind == "log":
        splits = [height for msc in trees for height in msc.heights[msc.species.ntips :] if height > 0]
        unit = min(max(min(splits, default=tallest / 100), tallest / 10**LOG_DECADES), tallest / 10)
        scale = TimeScale(kind, unit)
    elif kind == "rank":
        heights = sorted({0.0, *(height for height in trees[0].heights if height <= tallest)})
        ranks = [float(rank) for rank in range(len(heights))]
        if tallest > heights[-1]:
            heights.append(tallest)
            ranks.append(ranks[-1] + max(1.0, ROOT_RANKS * ranks[-1]))
        scale = TimeScale(kind, 1.0, tuple(heights), tuple(ranks))
    y_tallest, y_root = scale.y([tallest, root])
    top = y_tallest if max_time else max(y_tallest * (1 + STEM), y_root * (1 + BARE_STEM))
    return TimeScale(kind, scale.unit, scale.heights, scale.ranks, top)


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


def _along(values: Sequence[float], knots: Sequence[float], images: Sequence[float]) -> list[float]:
    """Piecewise linear through the knots, and straight on past the last."""
    slope = (images[-1] - images[-2]) / (knots[-1] - knots[-2])
    beyond = np.maximum(np.subtract(values, knots[-1]), 0) * slope
    return list((np.interp(values, knots, images) + beyond).tolist())
