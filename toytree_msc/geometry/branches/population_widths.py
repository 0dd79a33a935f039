"""Find the width of a branch at each y, where widths show population sizes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.model.embedding import Embedding

SizeToWidth = Callable[[float], float]
"""A function from a population size to the width that shows it."""

RAMP_SHARE = 0.015
"""A branch goes from one epoch's width to the next within this share of the time axis on either side of the change."""
STEP_SHARE = 0.0005
"""The same share where no gene lines have to follow the walls, so that a sudden change looks sudden."""
ROWS_PER_EPOCH = 14
"""The number of evenly spaced ys at which an epoch of growth or decline is given its width."""


def population_widths(
    embedding: Embedding, branch: int, ys: Sequence[float], *, scale: TimeScale, size_to_width: SizeToWidth
) -> list[float]:
    """Return the width that shows a branch's population size at each of the `ys`."""
    if not embedding.sizes.varies(branch):
        return [size_to_width(embedding.sizes.bottom[branch])] * len(ys)
    return [size_to_width(embedding.size_at(branch, height)) for height in scale.height(ys)]


def epoch_ramp_ys(embedding: Embedding, branch: int, scale: TimeScale) -> list[float]:
    """Return a y just below and one just above each change of epoch in a branch, in increasing order.

    An outline with corners at these ys ramps from one size to the next, and does not jump. A ramp
    takes at most a third of either epoch.
    """
    borders = scale.y([*(epoch.low for epoch in embedding.epochs(branch)), embedding.tops[branch]])
    if branch == embedding.species.root:  # its last epoch has no end
        borders[-1] = max(borders[-1], scale.covering([embedding], max_time=None).top)
    share = RAMP_SHARE if embedding.loci else STEP_SHARE
    ys = []
    for index in range(1, len(borders) - 1):
        change = borders[index]
        half_ramp = min(share * scale.top, (change - borders[index - 1]) / 3, (borders[index + 1] - change) / 3)
        if half_ramp > 0:
            ys += [change - half_ramp, change + half_ramp]
    return ys


def epoch_curve_ys(embedding: Embedding, branch: int, scale: TimeScale) -> list[float]:
    """Return ys within each epoch of a branch in which the size changes, enough for its walls to look curved."""
    ys = []
    for epoch in embedding.sizes.epochs.get(branch, ()):
        if epoch.size_low != epoch.size_high and math.isfinite(epoch.high):
            low, high = scale.y([epoch.low, epoch.high])
            ys += np.linspace(low, high, ROWS_PER_EPOCH)[1:-1].tolist()
    return ys
