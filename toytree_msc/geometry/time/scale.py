"""Convert heights (times before the present) to the y at which they are drawn, and back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from toytree_msc.geometry.time.size_changes import oldest_change, size_change_heights
from toytree_msc.model.embedding import Embedding

FloatArray = NDArray[np.float64]

STEM_SHARE = 0.04
"""The drawing goes on above the tallest root for at least this share of that root's y."""
SPECIES_STEM_SHARE = 0.1
"""The drawing goes on above the oldest split or change of size for at least this share of its y."""
LOG_DECADES = 7
"""The unit of a log scale is at most this many powers of ten below the tallest height."""
ROOT_BRANCH_RANK_SHARE = 0.25
"""On the rank scale, the root's branch is this share of the ranks below it long, and at least one rank."""


@dataclass(frozen=True)
class TimeScale:
    """An increasing function from heights to y, and the y at which the drawing ends.

    It has two steps, each of which may be absent. With a `unit`, a height first becomes log10(1 + height / unit), so
    that the present keeps a place. With `knots`, the result is then bent: each knot goes to its entry in `knot_ys`,
    and the values between two knots are interpolated.
    """

    kind: str
    """One of "linear", "log", "stretched" and "rank"."""
    unit: float | None = None
    """The height below which a log scale is nearly linear. None if no logarithm is taken."""
    knots: tuple[float, ...] = ()
    """The values at which the scale bends, in increasing order: heights, or their logarithms if there is a unit."""
    knot_ys: tuple[float, ...] = ()
    """The y of each knot."""
    top: float = 1.0
    """The y where the drawing ends."""
    magnified: tuple[tuple[float, float], ...] = ()
    """On a stretched scale, the lower and upper y of each interval in which time is markedly magnified."""
    oldest_date: float | None = field(default=None, compare=False)
    """If the root's branch is made up, the greatest height that is still a time. The axis ends there."""

    @property
    def axis_top(self) -> float:
        """The y where the time axis ends: at the top of the drawing, or below it where the dates end."""
        if self.oldest_date is None:
            return self.top
        return min(self.y([self.oldest_date])[0], self.top)

    def project(self, heights: ArrayLike) -> FloatArray:
        """Return the y of each height, as an array of the same shape."""
        values = np.asarray(heights, dtype=float)
        if self.unit is not None:
            values = np.log1p(values / self.unit) / np.log(10)
        return _piecewise_linear(values, self.knots, self.knot_ys)

    def invert(self, ys: ArrayLike) -> FloatArray:
        """Return the height that is drawn at each y, as an array of the same shape."""
        values = _piecewise_linear(np.asarray(ys, dtype=float), self.knot_ys, self.knots)
        if self.unit is None:
            return values
        return self.unit * np.expm1(values * np.log(10))

    def y(self, heights: Sequence[float]) -> list[float]:
        """Return the y of each height, as a list of plain floats."""
        return list(self.project(heights).tolist())

    def height(self, ys: Sequence[float]) -> list[float]:
        """Return the height that is drawn at each y, as a list of plain floats."""
        return list(self.invert(ys).tolist())

    def covering(self, embeddings: Sequence[Embedding], max_time: float | None) -> TimeScale:
        """Return this scale with its top at `max_time`, or without one a little above all the trees."""
        oldest = max(oldest_change(embedding) for embedding in embeddings)
        tallest_y, oldest_y = self.y([tallest_height(embeddings, max_time), oldest])
        if max_time:
            return replace(self, top=tallest_y)
        return replace(self, top=max(tallest_y * (1 + STEM_SHARE), oldest_y * (1 + SPECIES_STEM_SHARE)))


def tallest_height(embeddings: Sequence[Embedding], max_time: float | None) -> float:
    """Return the greatest height to be drawn: `max_time` if there is one, or else the top of the tallest tree.

    A tree reaches at least to its root's oldest change of size. Trees without any height get 1,
    so that a scale always has a length.
    """
    if max_time:
        return max_time
    return max(max(embedding.tops[-1], oldest_change(embedding)) for embedding in embeddings) or 1.0


def log_scale(embeddings: Sequence[Embedding], max_time: float | None) -> TimeScale:
    """Return the log scale whose unit is the height of the youngest split of the species trees.

    A single population has no split, so its youngest change of size serves.
    The unit is kept between one and `LOG_DECADES` powers of ten below the tallest height.
    """
    tallest = tallest_height(embeddings, max_time)
    split_heights = [height for embedding in embeddings for height in embedding.heights[embedding.species.ntips :]]
    if not split_heights:
        split_heights = [height for embedding in embeddings for height in size_change_heights(embedding, 0)]
    youngest = min((height for height in split_heights if height > 0), default=tallest / 100)
    unit = min(max(youngest, tallest / 10**LOG_DECADES), tallest / 10)
    return TimeScale("log", unit=unit).covering(embeddings, max_time)


def rank_scale(embedding: Embedding, max_time: float | None) -> TimeScale:
    """Return the scale on which the distinct heights of the species tree's nodes are evenly spaced."""
    tallest = tallest_height([embedding], max_time)
    heights = sorted({0.0, *(height for height in embedding.heights if height <= tallest)})
    ranks = [float(rank) for rank in range(len(heights))]
    if tallest > heights[-1]:
        heights.append(tallest)
        ranks.append(ranks[-1] + max(1.0, ROOT_BRANCH_RANK_SHARE * ranks[-1]))
    return TimeScale("rank", knots=tuple(heights), knot_ys=tuple(ranks)).covering([embedding], max_time)


def _piecewise_linear(values: FloatArray, inputs: Sequence[float], outputs: Sequence[float]) -> FloatArray:
    """Map values by straight lines through the points (input, output), going straight on past the last point.

    Without any points, the values are returned as they are.
    """
    if not inputs:
        return values
    last_slope = (outputs[-1] - outputs[-2]) / (inputs[-1] - inputs[-2])
    return np.interp(values, inputs, outputs) + np.maximum(values - inputs[-1], 0) * last_slope
