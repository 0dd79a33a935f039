"""Bend a time scale so that it magnifies the spans that are too short.

A *span* is an interval of time that a reader must be able to see, such as a branch (see `spans`). To *open* a span is
to give it the length that it wants. All other times shrink evenly to pay for that:

    before   |-----------|-|-----------|
    after    |---------|-----|---------|

Unless they are said to be pixels, positions and lengths here are shares of the axis, from 0 to 1.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.geometry.time.scale import FloatArray, TimeScale
from toytree_msc.geometry.time.spans import BRANCH, SpanTable


class Compromise(NamedTuple):
    """One way to share the axis between the short spans and all other times."""

    ambition: float
    """How far spans are opened: from 0 for their minimum length to 1 for the length that they want."""
    kept_share: float
    """All times keep at least this share of the length that they had."""


COMPROMISES = (
    Compromise(ambition=1.0, kept_share=0.55),
    Compromise(ambition=0.6, kept_share=0.55),
    Compromise(ambition=0.3, kept_share=0.5),
    Compromise(ambition=0.0, kept_share=0.5),
    Compromise(ambition=0.0, kept_share=0.3),
)
"""These are tried in turn, until one fits on the axis."""
BRANCH_PRIORITY = 1e9
"""Where not all spans can be opened, a branch costs this many times less than another span, and so comes first."""
FAIRNESS_ROUNDS = 4
"""How often the spans to open are picked, in search of a pick that is fair to all panels."""
OPEN_ENOUGH = 0.95
"""A span counts as open with this share of the length that it wants."""
SEARCH_RESOLUTION = 200
"""The number of spans that can be opened is found to within one in this many."""
MARKED_MAGNIFICATION = 1.5
"""Time that is magnified more than this is listed in `TimeScale.magnified`, for the axis to shade."""


class _Bend(NamedTuple):
    """A piecewise linear map of the axis, which moves each of the `knots` to its entry in `ys`."""

    knots: FloatArray
    """Positions on the unbent axis, from 0 to 1."""
    ys: FloatArray

    @property
    def fits(self) -> bool:
        """Whether the bent axis is no longer than the unbent one."""
        return bool(self.ys[-1] <= 1)

    @property
    def spare(self) -> float:
        """The share of the axis that is left over."""
        return float(1 - self.ys[-1])

    def filled(self) -> _Bend:
        """Return this bend with the spare length spread over all times, so that it ends at 1."""
        return _Bend(self.knots, self.ys + self.spare * self.knots)


def stretched_scale(spans: SpanTable, base: TimeScale, length: float) -> TimeScale:
    """Return the linear or log scale `base`, bent to open the spans that are too short on an axis of `length` pixels.

    If they are too many even for the last compromise, those that need the least magnifying are opened, branches first.
    """
    ends = base.project(spans.ends) / base.top
    for ambition, kept_share in COMPROMISES:
        target_pixels = spans.minimum_pixels + ambition * (spans.wanted_pixels - spans.minimum_pixels)
        bend = _open_all(ends, target_pixels / length, kept_share)
        if bend.fits:
            return _bent_scale(base, bend, kept_share)
    # Go on with the targets and the kept share of the last compromise.
    magnifications = target_pixels / spans.pixels(base, length)
    costs = magnifications / np.where(spans.is_of_kind(BRANCH), BRANCH_PRIORITY, 1)
    bend = _open_fairly(ends, target_pixels / length, kept_share, costs=costs, groups=spans.groups)
    return _bent_scale(base, bend, kept_share)


def _bent_scale(base: TimeScale, bend: _Bend, kept_share: float) -> TimeScale:
    """Return the time scale that applies `base` and then `bend`, and fills the axis. Its top is at y = 1."""
    knots, ys = bend.filled()
    is_magnified = np.diff(ys) > MARKED_MAGNIFICATION * np.diff(knots)
    magnified = [interval for interval, marked in zip(pairwise(ys.tolist()), is_magnified, strict=True) if marked]
    # A last knot, one axis beyond the top, makes the scale go on there as it does where nothing is opened.
    y_beyond_top = 1 + kept_share + bend.spare
    return TimeScale(
        "stretched",
        unit=base.unit,
        knots=tuple((np.append(knots, 2) * base.top).tolist()),
        knot_ys=tuple(np.append(ys, y_beyond_top).tolist()),
        top=1.0,
        magnified=tuple(magnified),
    )


def _open_fairly(
    ends: FloatArray, targets: FloatArray, kept_share: float, costs: FloatArray, groups: NDArray[np.intp]
) -> _Bend:
    """Return a bend that opens as many cheap spans as fit, without leaving one panel far worse off than the rest.

    `groups` tells whose each span is: 0 for the species tree's, and from 1 on a panel's. After each round, the spans
    of a group in which many stayed short get a discount, which shrinks from round to round. The round with the least
    sum of squares of the groups' short shares wins.
    """
    has_several_panels = groups.max() > 1
    rounds = FAIRNESS_ROUNDS if has_several_panels else 1
    unfairness_and_bend: list[tuple[float, _Bend]] = []
    for round_number in range(1, rounds + 1):
        bend = _open_cheapest(ends, targets, kept_share, costs)
        lengths = np.diff(np.interp(ends, bend.knots, bend.filled().ys)).ravel()
        is_short = lengths < OPEN_ENOUGH * targets
        short_shares = np.bincount(groups, weights=is_short) / np.bincount(groups).clip(min=1)
        unfairness_and_bend.append((float((short_shares**2).sum()), bend))
        relative_shares = short_shares[groups] / (short_shares.mean() + 1e-9)
        costs = costs / (1 + relative_shares) ** (2 / round_number)
    _, fairest = min(unfairness_and_bend, key=lambda pair: pair[0])
    return fairest


def _open_cheapest(ends: FloatArray, targets: FloatArray, kept_share: float, costs: FloatArray) -> _Bend:
    """Return a bend that opens about as many of the cheapest spans as fit on the axis, found by bisection."""
    sorted_costs = np.sort(costs)
    best = _open_all(ends, np.zeros_like(targets), kept_share)
    fitting_count = 0
    excessive_count = len(costs)
    while excessive_count - fitting_count > max(len(costs) // SEARCH_RESOLUTION, 1):
        count = (fitting_count + excessive_count) // 2
        bend = _open_all(ends, np.where(costs < sorted_costs[count], targets, 0), kept_share)
        if bend.fits:
            fitting_count = count
            best = bend
        else:
            excessive_count = count
    return best


def _open_all(ends: FloatArray, targets: FloatArray, kept_share: float) -> _Bend:
    """Return the shortest bend that gives each span its target length, and all times `kept_share` of theirs.

    `ends` has a row for each span, with its lower and upper position. The bend may be too long to fit.

    The least y of a knot is the longest path to it, where a path may step to the next knot or jump along a span. That
    puts all the added length at the far end of each span, so the paths are taken both ways and averaged.
    """
    is_short = targets > kept_share * (ends[:, 1] - ends[:, 0])
    knots, knot_indices = np.unique(np.append(ends[is_short], [0, 1]), return_inverse=True)
    lower_knots, upper_knots = knot_indices[:-2].reshape(-1, 2).T  # without the two ends of the axis
    steps = np.diff(knots) * kept_share
    jumps = targets[is_short]
    last = len(knots) - 1
    from_bottom = _longest_paths(steps, starts=lower_knots, stops=upper_knots, jumps=jumps)
    from_top = _longest_paths(steps[::-1], starts=last - upper_knots, stops=last - lower_knots, jumps=jumps)
    return _Bend(knots, (from_bottom + from_top[-1] - from_top[::-1]) / 2)


def _longest_paths(
    steps: FloatArray, starts: NDArray[np.intp], stops: NDArray[np.intp], jumps: FloatArray
) -> FloatArray:
    """Return the length of the longest path from knot 0 to each knot.

    A path may go from knot i to knot i + 1, which is `steps[i]` long, and from knot `starts[k]` to knot `stops[k]`,
    which is `jumps[k]` long.
    """
    # For each knot after the first, the ways to arrive: from which knot, and over what distance.
    arrivals = [[(knot, step)] for knot, step in enumerate(steps.tolist())]
    for start, stop, jump in zip(starts.tolist(), stops.tolist(), jumps.tolist(), strict=True):
        if start < stop:
            arrivals[stop - 1].append((start, jump))
    longest = [0.0]
    for ways in arrivals:
        longest.append(max([longest[start] + distance for start, distance in ways]))
    return np.array(longest)
