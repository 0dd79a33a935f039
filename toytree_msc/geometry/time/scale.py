"""From heights to y and back, on every time scale."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from toytree_msc.model.embedding import Embedding

STEM, BARE_STEM = 0.04, 0.1
"""The least share of y that is added above the tallest root, and above the species root."""
LOG_DECADES = 7
ROOT_RANKS = 0.25
"""On the rank scale, the root branch's share of the ranks below it."""
FloatArray = NDArray[np.float64]


@dataclass(frozen=True)
class TimeScale:
    """y is the height, or with a `unit` log10(1 + height / unit), and then bent at the knots if there are any."""

    kind: str
    unit: float | None = None
    knots: tuple[float, ...] = ()
    images: tuple[float, ...] = ()
    top: float = 1.0
    """The y where the drawing ends."""
    opened: tuple[tuple[float, float], ...] = ()
    """On a stretched scale, the stretches of y that were opened."""

    def project(self, heights: ArrayLike) -> FloatArray:
        ys = np.asarray(heights, dtype=float)
        ys = ys if self.unit is None else np.log1p(ys / self.unit) / np.log(10)
        return _along(ys, self.knots, self.images)

    def invert(self, ys: ArrayLike) -> FloatArray:
        heights = _along(np.asarray(ys, dtype=float), self.images, self.knots)
        return heights if self.unit is None else self.unit * np.expm1(heights * np.log(10))

    def y(self, heights: Sequence[float]) -> list[float]:
        return list(self.project(heights).tolist())

    def height(self, ys: Sequence[float]) -> list[float]:
        return list(self.invert(ys).tolist())

    def over(self, trees: Sequence[Embedding], max_time: float | None) -> TimeScale:
        """This scale, ending at `max_time` or else a little above all the trees."""
        tallest, root = self.y([tallest_of(trees, max_time), max(embedding.heights[-1] for embedding in trees)])
        return replace(self, top=tallest if max_time else max(tallest * (1 + STEM), root * (1 + BARE_STEM)))


def tallest_of(trees: Sequence[Embedding], max_time: float | None) -> float:
    return max_time or max(embedding.tops[-1] for embedding in trees) or 1.0


def log_scale(trees: Sequence[Embedding], max_time: float | None) -> TimeScale:
    """With the youngest split as the unit."""
    tallest = tallest_of(trees, max_time)
    splits = [height for embedding in trees for height in embedding.heights[embedding.species.ntips :] if height > 0]
    unit = min(max(min(splits, default=tallest / 100), tallest / 10**LOG_DECADES), tallest / 10)
    return TimeScale("log", unit).over(trees, max_time)


def rank_scale(embedding: Embedding, max_time: float | None) -> TimeScale:
    """With the species' nodes evenly spaced."""
    tallest = tallest_of([embedding], max_time)
    heights = sorted({0.0, *(height for height in embedding.heights if height <= tallest)})
    ranks = [float(rank) for rank in range(len(heights))]
    if tallest > heights[-1]:
        heights.append(tallest)
        ranks.append(ranks[-1] + max(1.0, ROOT_RANKS * ranks[-1]))
    return TimeScale("rank", None, tuple(heights), tuple(ranks)).over([embedding], max_time)


def _along(values: FloatArray, knots: Sequence[float], images: Sequence[float]) -> FloatArray:
    """Piecewise linear through the knots, and straight on past the last."""
    if not knots:
        return values
    slope = (images[-1] - images[-2]) / (knots[-1] - knots[-2])
    return np.interp(values, knots, images) + np.maximum(values - knots[-1], 0) * slope
