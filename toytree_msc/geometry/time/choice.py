"""Choose the time scale that bends least and can still be read: linear, else log, else stretched.

A scale is judged by its *spans*: the intervals of time that a reader must be able to see, such as branches and gene
edges (see `spans`). It is readable if nearly all of them are a few pixels long. A *stretched* scale is a linear or log
scale, its *base*, on which the spans that are too short are magnified (see `stretching`). Among scales that
will do, the *room* decides: how near the spans come to the length beyond which more is no better.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import LOG_DECADES, TimeScale, log_scale, tallest_height
from toytree_msc.geometry.time.spans import BRANCH, EDGE, OVERLAP, SpanTable
from toytree_msc.geometry.time.stretching import stretched_scale

MAX_UNREADABLE_BRANCHES = 0.01
"""The share of the branches that may be too short on a readable scale."""
MAX_UNREADABLE_EDGES = 0.02
"""The share of the gene edges that may be too short on a readable scale. Horizontals that run together count too."""
LOG_UNITS_PER_DECADE = 4
"""How many log scales are tried for each power of ten of their unit."""
GOOD_ENOUGH_LOG = 0.9
"""Of the readable log scales, one that bends less is preferred if it gives the spans this share of the most room."""
GOOD_ENOUGH_BASE = 0.96
"""As the base of a stretched scale, one that bends less is preferred if it gives this share of the most room."""
WORTH_STRETCHING = 0.8
"""An unreadable base is stretched only if that leaves less than this share of its unreadable spans."""


class TimeScaleChooser:
    """Chooses one time scale for any number of panels.

    The spans are listed once, since a figure is fitted to its page in several rounds that each need a scale.
    """

    def __init__(
        self, panels: Sequence[OrderedPanel], max_time: float | None, sized: bool, is_cloud: bool = False
    ) -> None:
        """Prepare for a drawing that ends at `max_time`, if any. `sized` says that widths show population sizes."""
        self._embeddings = list(dict.fromkeys(panel.embedding for panel in panels))
        self._max_time = max_time
        self._spans = SpanTable(panels, self._embeddings, max_time, sized=sized, is_cloud=is_cloud)
        self._linear = TimeScale("linear").covering(self._embeddings, max_time)

    def choose(self, length: float, stretch: bool) -> TimeScale:
        """Return the scale for an axis of `length` pixels. With `stretch` it is a stretched one, needed or not."""
        if stretch:
            return stretched_scale(self._spans, self._best_base(length), length)
        if self._is_readable(self._linear, length):
            return self._linear
        log = self._best_readable_log(length)
        if log is not None:
            return self._log_or_stretched_linear(log, length)
        return self._stretched_if_it_helps(self._best_base(length), length)

    def _is_readable(self, scale: TimeScale, length: float) -> bool:
        """Return whether few enough spans are too short on this scale.

        Horizontals that run together look like a polytomy. So a scale that bends has to part them all.
        """
        unreadable = self._spans.count_unreadable(scale, length)
        if unreadable[OVERLAP] and scale.kind != "linear":
            return False
        return (
            unreadable[BRANCH] <= MAX_UNREADABLE_BRANCHES * self._spans.branch_count
            and unreadable[EDGE] + unreadable[OVERLAP] <= MAX_UNREADABLE_EDGES * self._spans.edge_count
        )

    def _best_readable_log(self, length: float) -> TimeScale | None:
        """Return the readable log scale that bends least among those with good room, or None if none is readable."""
        readable = [scale for scale in self._log_scales if self._is_readable(scale, length)]
        if not readable:
            return None
        return self._first_with_good_room(readable, length, GOOD_ENOUGH_LOG)

    def _log_or_stretched_linear(self, log: TimeScale, length: float) -> TimeScale:
        """Return a readable log scale, unless the stretched linear scale is readable too and gives more room.

        For the sake of one very young split, a log scale would squash all the rest of the tree. A single population
        has no tree to squash.
        """
        if all(len(embedding.species) == 1 and not embedding.loci for embedding in self._embeddings):
            return log
        stretched = stretched_scale(self._spans, self._linear, length)
        has_more_room = self._spans.room_score(log, length) < self._spans.room_score(stretched, length)
        if has_more_room and self._is_readable(stretched, length):
            return stretched
        return log

    def _best_base(self, length: float) -> TimeScale:
        """Return the scale to stretch: the linear one, or a log scale if that gives the spans clearly more room."""
        return self._first_with_good_room([self._linear, *self._log_scales], length, GOOD_ENOUGH_BASE)

    def _stretched_if_it_helps(self, base: TimeScale, length: float) -> TimeScale:
        """Return `base` stretched, or as it is if stretching would leave most of its unreadable spans unreadable."""
        stretched = stretched_scale(self._spans, base, length)
        before = self._spans.unreadable_score(base, length)
        after = self._spans.unreadable_score(stretched, length)
        if after < WORTH_STRETCHING * before:
            return stretched
        return base

    def _first_with_good_room(self, scales: Sequence[TimeScale], length: float, share: float) -> TimeScale:
        """Return the first scale that gives the spans this share of the room that the best of the scales gives."""
        scores = [self._spans.room_score(scale, length) for scale in scales]
        good_score = share * max(scores)
        return next(scale for scale, score in zip(scales, scores, strict=True) if score >= good_score)

    @cached_property
    def _log_scales(self) -> list[TimeScale]:
        """The log scales to try, from the one that bends least, which has the largest unit.

        There are none if the heights of coalescences only express a topology: those are no times to take the log of.
        """
        if not all(embedding.coalescences_are_dated for embedding in self._embeddings):
            return []
        tallest = tallest_height(self._embeddings, self._max_time)
        divisors = np.logspace(0, LOG_DECADES, LOG_UNITS_PER_DECADE * LOG_DECADES + 1)
        units = (tallest / divisors).tolist()
        units.append(log_scale(self._embeddings, self._max_time).unit)
        return [
            TimeScale("log", unit=unit).covering(self._embeddings, self._max_time)
            for unit in sorted(units, reverse=True)
        ]
